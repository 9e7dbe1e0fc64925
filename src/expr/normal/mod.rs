//! An exact normal form: a quotient of polynomials in the leaves, `pi` and the function calls. See
//! proofs/normal-form.md.
//!
//! Wherever an expression is defined, every factor of its normal form's denominator is non-zero and the two have
//! the same value. The normal form may be defined where the expression is not, so callers check domains themselves.

mod identities;
mod polynomial;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

pub(crate) use polynomial::{Atom, Monomial, Polynomial};

use super::{Expr, Node};
use crate::limits::MAX_OPERATIONS;
use crate::number::Rational;
use crate::rejection::Rejection;

/// Why an expression has no normal form.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NoNormalForm {
    TooLarge,
    /// A divisor is identically zero, so the expression is defined nowhere.
    ZeroDivisor,
}

impl fmt::Display for NoNormalForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLarge => "the expression is too large to expand",
            Self::ZeroDivisor => "a divisor is identically zero",
        })
    }
}

impl From<NoNormalForm> for Rejection {
    fn from(cause: NoNormalForm) -> Self {
        Self::new(cause.to_string())
    }
}

/// The work that one normalisation may still do, counted in products of short terms.
pub(crate) struct Budget(u64);

impl Default for Budget {
    fn default() -> Self {
        Self(300_000)
    }
}

impl Budget {
    pub(crate) fn new(work: u64) -> Self {
        Self(work)
    }

    pub(crate) fn left(&self) -> u64 {
        self.0
    }

    pub(crate) fn spend(&mut self, work: u64) -> Result<(), NoNormalForm> {
        self.0 = self.0.checked_sub(work).ok_or(NoNormalForm::TooLarge)?;
        Ok(())
    }
}

/// `numerator / prod factor^power`. Each factor is non-constant with leading coefficient 1.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Normal {
    numerator: Polynomial,
    denominator: BTreeMap<Polynomial, u32>,
}

type Expanded = Result<Normal, NoNormalForm>;

impl From<Polynomial> for Normal {
    fn from(numerator: Polynomial) -> Self {
        Self { numerator, denominator: BTreeMap::new() }
    }
}

impl Normal {
    pub(crate) fn of(expr: &Expr) -> Expanded {
        Self::expand(expr, &mut Budget(Budget::default().0 + 8 * u64::from(expr.size().min(MAX_OPERATIONS))))
    }

    pub(crate) fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    pub(crate) fn denominator(&self) -> impl Iterator<Item = (&Polynomial, u32)> {
        self.denominator.iter().map(|(factor, power)| (factor, *power))
    }

    /// True proves that the expression is 0 wherever it is defined. False proves nothing.
    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(crate) fn as_rational(&self) -> Option<Rational> {
        self.numerator.as_rational().filter(|_| self.denominator.is_empty())
    }

    pub(crate) fn to_expr(&self) -> Expr {
        let factors = self.denominator().map(|(factor, power)| factor.to_expr().powi(power as i32));
        self.numerator.to_expr() / Expr::product(factors)
    }

    fn constant(value: impl Into<Rational>) -> Self {
        Polynomial::constant(value.into()).into()
    }

    /// As [`Self::of`], on the caller's budget.
    pub(crate) fn expand(expr: &Expr, budget: &mut Budget) -> Expanded {
        budget.spend(1)?;
        match expr.node() {
            Node::Const(value) => Ok(Self::constant(value)),
            Node::Neg(inner) => Self::expand(inner, budget)?.times(Self::constant(-1), budget),
            Node::Sum(terms) => {
                (terms.iter()).try_fold(Self::default(), |sum, term| sum.plus(Self::expand(term, budget)?, budget))
            }
            Node::Product(factors) => (factors.iter())
                .try_fold(Self::constant(1), |product, factor| product.times(Self::expand(factor, budget)?, budget)),
            Node::Div(top, bottom) => Self::expand(top, budget)?.times(Self::reciprocal(bottom, budget)?, budget),
            Node::Pow(base, power @ 0..) => Self::expand(base, budget)?.power(power.unsigned_abs(), budget),
            Node::Pow(base, power) => Self::reciprocal(base, budget)?.power(power.unsigned_abs(), budget),
            Node::Call(function, argument) => {
                let argument = Self::expand(argument, budget)?;
                Ok(match argument.as_rational().and_then(|value| function.rational_value(&value)) {
                    Some(value) => Self::constant(value),
                    None => Polynomial::atom(Atom::Call(*function, Arc::new(argument))).into(),
                })
            }
            _ => Ok(Polynomial::atom(expr.as_leaf().map_or(Atom::Pi, Atom::Leaf)).into()),
        }
    }

    /// `1/expr`, keeping the factors that `expr` is written with.
    fn reciprocal(expr: &Expr, budget: &mut Budget) -> Expanded {
        match expr.node() {
            Node::Product(factors) => (factors.iter()).try_fold(Self::constant(1), |product, factor| {
                product.times(Self::reciprocal(factor, budget)?, budget)
            }),
            Node::Pow(base, power @ 1..) => Self::reciprocal(base, budget)?.power(power.unsigned_abs(), budget),
            _ => {
                let Self { numerator, denominator } = Self::expand(expr, budget)?;
                let (coefficient, monomial, rest) = numerator.split_content().ok_or(NoNormalForm::ZeroDivisor)?;
                let mut top = Polynomial::constant(coefficient.recip());
                for (factor, power) in &denominator {
                    top = top.times_power(factor, *power, budget)?;
                }
                let atoms = monomial.powers().map(|(atom, power)| (Polynomial::atom(atom.clone()), power));
                let rest = rest.as_rational().is_none().then_some((rest, 1));
                Ok(Self { numerator: top, denominator: atoms.chain(rest).collect() })
            }
        }
    }

    fn plus(mut self, mut other: Self, budget: &mut Budget) -> Expanded {
        self.widen_to(&other.denominator, budget)?;
        other.widen_to(&self.denominator, budget)?;
        self.numerator.add(other.numerator, budget)?;
        self.cancelled(budget)
    }

    /// Makes the denominator a multiple of `wanted`, keeping the value.
    fn widen_to(&mut self, wanted: &BTreeMap<Polynomial, u32>, budget: &mut Budget) -> Result<(), NoNormalForm> {
        for (factor, &power) in wanted {
            let held = self.denominator.entry(factor.clone()).or_default();
            if power > *held {
                self.numerator = self.numerator.times_power(factor, power - *held, budget)?;
                *held = power;
            }
        }
        Ok(())
    }

    fn times(mut self, other: Self, budget: &mut Budget) -> Expanded {
        self.numerator = self.numerator.times(&other.numerator, budget)?;
        for (factor, power) in other.denominator {
            let held = self.denominator.entry(factor).or_default();
            *held = polynomial::add_powers(*held, power)?;
        }
        self.cancelled(budget)
    }

    fn power(self, power: u32, budget: &mut Budget) -> Expanded {
        (0..power).try_fold(Self::constant(1), |product, _| product.times(self.clone(), budget))
    }

    fn cancelled(mut self, budget: &mut Budget) -> Expanded {
        if self.is_zero() {
            return Ok(Self::default());
        }
        for (factor, power) in &mut self.denominator {
            while *power > 0
                && let Some(quotient) = self.numerator.exact_quotient(factor, budget)?
            {
                self.numerator = quotient;
                *power -= 1;
            }
        }
        self.denominator.retain(|_, power| *power > 0);
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::expr::Leaf;
    use crate::number::Range;
    use crate::testing::{expression, seeded};

    fn is_zero(text: &str) -> bool {
        Normal::of(&expression(text)).unwrap().is_zero()
    }

    #[test]
    fn identities_vanish_and_near_identities_do_not() {
        assert!(is_zero("(x^2 - y^2)/(x - y) - x - y"));
        assert!(is_zero("1/(t+1) - 1/(t+2) - 1/(t^2 + 3*t + 2)"));
        assert!(is_zero("sin(x + x) - sin(2*x)"));
        assert!(!is_zero("(x + y)^2 - x^2 - y^2"));
        assert!(!is_zero("sin(x) - sin(y)"));
    }

    #[test]
    fn hopeless_expressions_are_errors() {
        assert_eq!(Normal::of(&expression("1/(x - x)")), Err(NoNormalForm::ZeroDivisor));
        assert_eq!(Normal::of(&expression("(x + y + z + t + 1)^9999")), Err(NoNormalForm::TooLarge));
    }

    fn expressions() -> impl Strategy<Value = Expr> {
        let leaf = prop_oneof![(-3..4).prop_map(Expr::constant), (0usize..2).prop_map(Expr::var)];
        leaf.prop_recursive(4, 16, 2, |inner| {
            (inner.clone(), inner, 0..5, -2..3).prop_map(|(a, b, operation, power)| match operation {
                0 => a + b,
                1 => a - b,
                2 => a * b,
                3 => a / b,
                _ => a.powi(power),
            })
        })
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_value_is_kept(expr in expressions(), x in -5..5, y in -5..5) {
            let point = |leaf| Some(Range::point((if leaf == Leaf::Var(0) { x } else { y }, 2)));
            if let Ok(value) = expr.range(&point) {
                prop_assert_eq!(Normal::of(&expr).unwrap().to_expr().range(&point), Ok(value));
            }
        }
    }
}
