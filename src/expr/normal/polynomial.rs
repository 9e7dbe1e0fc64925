//! Sparse polynomials with rational coefficients.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use super::{Budget, NoNormalForm, Normal};
use crate::expr::{Expr, Function, Leaf};
use crate::number::Rational;
use crate::number::rational::bits;

/// An indeterminate. Atoms need not be independent: `sin x` and `cos x` are two atoms.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Leaf(Leaf),
    Pi,
    Call(Function, Arc<Normal>),
}

impl Atom {
    pub(crate) fn to_expr(&self) -> Expr {
        match self {
            Self::Leaf(leaf) => (*leaf).into(),
            Self::Pi => Expr::pi(),
            Self::Call(function, argument) => Expr::call(*function, argument.to_expr()),
        }
    }
}

pub(super) fn add_powers(a: u32, b: u32) -> Result<u32, NoNormalForm> {
    Some(a + b).filter(|sum| *sum <= 1 << 20).ok_or(NoNormalForm::TooLarge)
}

/// Positive powers of distinct atoms, sorted by atom. Monomials are ordered lexicographically.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Monomial(Vec<(Atom, u32)>);

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |(atom, power)| (Reverse(atom), power);
        self.powers().map(key).cmp(other.powers().map(key))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Monomial {
    pub(crate) fn powers(&self) -> impl Iterator<Item = (&Atom, u32)> {
        self.0.iter().map(|(atom, power)| (atom, *power))
    }

    pub(crate) fn to_expr(&self) -> Expr {
        Expr::product(self.powers().map(|(atom, power)| atom.to_expr().powi(power as i32)))
    }

    pub(crate) fn degree(&self) -> u32 {
        self.powers().fold(0, |sum, (_, power)| sum.saturating_add(power))
    }

    fn position(&self, atom: &Atom) -> Result<usize, usize> {
        self.0.binary_search_by(|(own, _)| own.cmp(atom))
    }

    fn times(&self, other: &Self) -> Result<Self, NoNormalForm> {
        let mut product = self.clone();
        for (atom, power) in other.powers() {
            match product.position(atom) {
                Ok(at) => product.0[at].1 = add_powers(product.0[at].1, power)?,
                Err(at) => product.0.insert(at, (atom.clone(), power)),
            }
        }
        Ok(product)
    }

    fn quotient(&self, divisor: &Self) -> Option<Self> {
        let mut quotient = self.clone();
        for (atom, power) in divisor.powers() {
            let own = &mut quotient.0[self.position(atom).ok()?].1;
            *own = own.checked_sub(power)?;
        }
        quotient.0.retain(|(_, power)| *power > 0);
        Some(quotient)
    }

    fn gcd(self, other: &Self) -> Self {
        let common = |(atom, power): (Atom, u32)| {
            let theirs = other.0[other.position(&atom).ok()?].1;
            Some((atom, power.min(theirs)))
        };
        Self(self.0.into_iter().filter_map(common).collect())
    }
}

/// No stored coefficient is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Polynomial(BTreeMap<Monomial, Rational>);

impl Polynomial {
    pub(crate) fn constant(value: Rational) -> Self {
        let mut polynomial = Self::default();
        polynomial.add_term(Monomial::default(), value);
        polynomial
    }

    pub(crate) fn atom(atom: Atom) -> Self {
        Self(BTreeMap::from([(Monomial(vec![(atom, 1)]), Rational::from(1))]))
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn as_rational(&self) -> Option<Rational> {
        match self.0.last_key_value() {
            None => Some(Rational::new()),
            Some((leading, coefficient)) => leading.0.is_empty().then(|| coefficient.clone()),
        }
    }

    pub(crate) fn to_expr(&self) -> Expr {
        Expr::sum(self.0.iter().rev().map(|(monomial, coefficient)| {
            let powers = monomial.powers().map(|(atom, power)| atom.to_expr().powi(power as i32));
            Expr::product(powers.chain([Expr::constant(coefficient)]))
        }))
    }

    /// Writes this as `sum monomial * cofactor`, where the monomials hold just the atoms that `chosen` accepts.
    pub(crate) fn collect(&self, chosen: impl Fn(&Atom) -> bool) -> BTreeMap<Monomial, Self> {
        let mut cofactors = BTreeMap::<Monomial, Self>::new();
        for (monomial, coefficient) in self.terms() {
            let (inside, outside) = monomial.0.iter().cloned().partition(|(atom, _)| chosen(atom));
            (cofactors.entry(Monomial(inside)).or_default()).add_term(Monomial(outside), coefficient.clone());
        }
        cofactors
    }

    /// The non-zero coefficient of each power of `atom`.
    pub(crate) fn in_powers_of(&self, atom: &Atom) -> BTreeMap<u32, Self> {
        self.collect(|own| own == atom).into_iter().map(|(power, cofactor)| (power.degree(), cofactor)).collect()
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient == 0 => {}
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if *entry.get() == 0 {
                    entry.remove();
                }
            }
        }
    }

    pub(crate) fn add(&mut self, other: Self, budget: &mut Budget) -> Result<(), NoNormalForm> {
        budget.spend(other.0.len() as u64 / 4)?;
        for (monomial, coefficient) in other.0 {
            self.add_term(monomial, coefficient);
        }
        Ok(())
    }

    /// Adds `coefficient * monomial * other`.
    fn add_multiple(
        &mut self,
        monomial: &Monomial,
        coefficient: &Rational,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<(), NoNormalForm> {
        for (theirs, factor) in other.terms() {
            let (product, value) = (monomial.times(theirs)?, Rational::from(coefficient * factor));
            budget.spend(1 + product.0.len() as u64 / 8 + bits(&value) / 256 + (bits(&value) / 2048).pow(2))?;
            self.add_term(product, value);
        }
        Ok(())
    }

    pub(crate) fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, NoNormalForm> {
        let mut product = Self::default();
        for (monomial, coefficient) in self.terms() {
            product.add_multiple(monomial, coefficient, other, budget)?;
        }
        Ok(product)
    }

    pub(crate) fn times_power(&self, factor: &Self, power: u32, budget: &mut Budget) -> Result<Self, NoNormalForm> {
        (0..power).try_fold(self.clone(), |product, _| product.times(factor, budget))
    }

    /// The quotient, if the division leaves no remainder.
    pub(crate) fn exact_quotient(&self, divisor: &Self, budget: &mut Budget) -> Result<Option<Self>, NoNormalForm> {
        let (leading, leading_coefficient) = divisor.0.last_key_value().ok_or(NoNormalForm::ZeroDivisor)?;
        if self.0.last_key_value().is_some_and(|(top, _)| top.quotient(leading).is_none()) {
            return Ok(None);
        }
        budget.spend(self.0.len() as u64 / 4)?;
        let (mut remainder, mut quotient) = (self.clone(), Self::default());
        while let Some((top, top_coefficient)) = remainder.0.last_key_value() {
            let Some(monomial) = top.quotient(leading) else {
                return Ok(None);
            };
            let coefficient = Rational::from(top_coefficient / leading_coefficient);
            remainder.add_multiple(&monomial, &-coefficient.clone(), divisor, budget)?;
            quotient.add_term(monomial, coefficient);
        }
        Ok(Some(quotient))
    }

    /// Writes a non-zero polynomial as `coefficient * monomial * rest`, where `rest` has leading coefficient 1 and
    /// no atom common to its terms.
    pub(crate) fn split_content(&self) -> Option<(Rational, Monomial, Self)> {
        let (leading, coefficient) = self.0.last_key_value()?;
        let common = self.0.keys().fold(leading.clone(), Monomial::gcd);
        let rest =
            self.terms().map(|(monomial, own)| Some((monomial.quotient(&common)?, Rational::from(own / coefficient))));
        let rest = Self(rest.collect::<Option<_>>()?);
        Some((coefficient.clone(), common, rest))
    }
}
