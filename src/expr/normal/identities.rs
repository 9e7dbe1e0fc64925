//! The identities of the elementary functions, as a rewriting of normal forms. See proofs/elementary-identities.md.

use super::{Atom, Budget, Expanded, Monomial, NoNormalForm, Normal, Polynomial};
use crate::expr::{Expr, Function};
use crate::number::rational::bits;
use crate::number::{Integer, Rational};

const MOST_PASSES: usize = 6;
/// A whole number is split into its prime factors below this.
const SMALL_PRIMES: u32 = 1_000;
/// The largest whole power that is taken out of `exp(c ln u)`.
const MOST_POWER: u32 = 64;

/// Says true only of expressions that are positive at all the points of interest.
type Positivity<'a> = &'a dyn Fn(&Expr, &mut Budget) -> bool;

impl Normal {
    /// The normal form after products of `exp`, `sin`, `cos` and `sqrt` are merged and logarithms of products split.
    /// It equals `expr` at each point of interest where that is defined.
    pub(crate) fn simplified(expr: &Expr, is_positive: Positivity, work: &mut Budget) -> Expanded {
        let mut form = Self::expand(expr, work)?;
        for _ in 0..MOST_PASSES {
            let next = Self::expand(&Rewriter { is_positive, work }.normal(&form)?, work)?;
            if next == form {
                break;
            }
            form = next;
        }
        Ok(form)
    }
}

struct Rewriter<'a> {
    is_positive: Positivity<'a>,
    work: &'a mut Budget,
}

/// `weight * cos(angle)`, or `weight * sin(angle)`.
struct Wave {
    weight: Rational,
    sine: bool,
    angle: Expr,
}

impl Rewriter<'_> {
    fn normal(&mut self, form: &Normal) -> Result<Expr, NoNormalForm> {
        let mut divisors = Vec::new();
        let mut exponents = Vec::new();
        for (factor, power) in form.denominator() {
            match lone_atom(factor) {
                Some(Atom::Call(Function::Exp, exponent)) => exponents.push(-times(power, self.normal(exponent)?)),
                _ => divisors.push(self.polynomial(factor, &[])?.powi(power as i32)),
            }
        }
        Ok(self.polynomial(form.numerator(), &exponents)? / Expr::product(divisors))
    }

    /// The polynomial times `exp` of the sum of `exponents`.
    fn polynomial(&mut self, polynomial: &Polynomial, exponents: &[Expr]) -> Result<Expr, NoNormalForm> {
        let term = |(monomial, weight)| Ok(Expr::constant(weight) * self.monomial(monomial, exponents.to_vec())?);
        Ok(Expr::sum(polynomial.terms().map(term).collect::<Result<Vec<_>, NoNormalForm>>()?))
    }

    fn monomial(&mut self, monomial: &Monomial, mut exponents: Vec<Expr>) -> Result<Expr, NoNormalForm> {
        self.work.spend(2)?;
        let mut factors = Vec::new();
        let mut waves = vec![Wave { weight: 1.into(), sine: false, angle: Expr::constant(0) }];
        for (atom, power) in monomial.powers() {
            let Atom::Call(function, argument) = atom else {
                factors.push(atom.to_expr().powi(power as i32));
                continue;
            };
            let argument = self.normal(argument)?;
            match function {
                Function::Exp => exponents.push(times(power, argument)),
                Function::Ln => factors.push(self.logarithm(&argument)?.powi(power as i32)),
                Function::Sqrt => {
                    factors.extend([argument.powi(power as i32 / 2), self.root(&argument)?.powi(power as i32 % 2)])
                }
                Function::Sin | Function::Cos => {
                    for _ in 0..power {
                        self.work.spend(16 * waves.len() as u64)?;
                        waves =
                            waves.iter().flat_map(|wave| wave.times(*function == Function::Sin, &argument)).collect();
                    }
                }
            }
        }
        if !exponents.is_empty() {
            factors.push(self.exponential(&Expr::sum(exponents))?);
        }
        factors.push(Expr::sum(waves.iter().map(|wave| wave.reduced(self.work)).collect::<Result<Vec<_>, _>>()?));
        Ok(Expr::product(factors))
    }

    /// Takes whole and half powers of `u` out of `exp(c ln u + ...)`.
    fn exponential(&mut self, exponent: &Expr) -> Result<Expr, NoNormalForm> {
        let form = Normal::expand(exponent, self.work)?;
        let (mut factors, mut rest) = (Vec::new(), vec![form.to_expr()]);
        for (monomial, weight) in form.numerator().terms().filter(|_| form.denominator().next().is_none()) {
            let whole = weight.clone().floor().numer().to_i32().filter(|whole| whole.unsigned_abs() <= MOST_POWER);
            if let (Some(Atom::Call(Function::Ln, base)), Some(whole)) = (only_atom(monomial), whole) {
                let half = *weight.denom() == 2;
                factors.extend([base.to_expr().powi(whole)].into_iter().chain(half.then(|| root(base.to_expr()))));
                let taken = if half { weight.clone() } else { whole.into() };
                rest.push(Expr::constant(-taken) * monomial.to_expr());
            }
        }
        Ok(Expr::product(factors) * Expr::call(Function::Exp, Expr::sum(rest)))
    }

    /// Takes the positive atoms that divide a polynomial out of its root.
    fn root(&mut self, square: &Expr) -> Result<Expr, NoNormalForm> {
        let form = Normal::expand(square, self.work)?;
        let (mut factors, mut taken) = (Vec::new(), Vec::new());
        let common = form.numerator().split_content().map(|(_, monomial, _)| monomial).unwrap_or_default();
        for (atom, power) in common.powers().map(|(atom, power)| (atom.to_expr(), power as i32)) {
            if (self.is_positive)(&atom, self.work) {
                factors.extend([atom.powi(power / 2), root(atom.clone()).powi(power % 2)]);
                taken.push(atom.powi(power));
            }
        }
        let rest = Normal::expand(&(form.to_expr() / Expr::product(taken)), self.work)?;
        Ok(Expr::product(factors) * root(rest.to_expr()))
    }

    /// Splits the logarithm of a product whose factors are all positive on the cell.
    fn logarithm(&mut self, argument: &Expr) -> Result<Expr, NoNormalForm> {
        let form = Normal::expand(argument, self.work)?;
        let unsplit = Expr::call(Function::Ln, form.to_expr());
        let Some((weight, monomial, rest)) = form.numerator().split_content().filter(|(weight, ..)| *weight > 0) else {
            return Ok(unsplit);
        };
        let above = monomial.powers().map(|(atom, power)| (Polynomial::atom(atom.clone()), power as i32));
        let below = form.denominator().map(|(factor, power)| (factor.clone(), -(power as i32)));
        self.work.spend(u64::from(SMALL_PRIMES) * (1 + bits(&weight) / 64) / 8)?;
        let mut terms = vec![logarithm_of(weight.numer()), -logarithm_of(weight.denom())];
        for (factor, power) in above.chain([(rest, 1)]).chain(below) {
            if !(self.is_positive)(&factor.to_expr(), self.work) {
                return Ok(unsplit);
            }
            let logarithm = match lone_atom(&factor) {
                Some(Atom::Call(Function::Exp, exponent)) => exponent.to_expr(),
                Some(Atom::Call(Function::Sqrt, square)) => {
                    Expr::call(Function::Ln, square.to_expr()) / Expr::constant(2)
                }
                _ => Expr::call(Function::Ln, factor.to_expr()),
            };
            terms.push(times(power, logarithm));
        }
        Ok(Expr::sum(terms))
    }
}

impl Wave {
    /// The product with `sin(angle)` or `cos(angle)`, as a sum.
    fn times(&self, sine: bool, angle: &Expr) -> [Self; 2] {
        let wave = |angle, negative| Self {
            weight: self.weight.clone() / if negative { -2 } else { 2 },
            sine: self.sine != sine,
            angle,
        };
        [
            wave(self.angle.clone() + angle.clone(), self.sine && sine),
            wave(self.angle.clone() - angle.clone(), !self.sine && sine),
        ]
    }

    /// The same wave, with a positive leading coefficient in its angle and no whole quarter turns.
    fn reduced(&self, work: &mut Budget) -> Result<Expr, NoNormalForm> {
        let form = Normal::expand(&self.angle, work)?;
        let flipped = form.numerator().terms().last().is_some_and(|(_, leading)| *leading < 0);
        let turn = (form.numerator().terms())
            .find(|(monomial, _)| only_atom(monomial) == Some(&Atom::Pi) && form.denominator().next().is_none());
        let direction: i32 = if flipped { -1 } else { 1 };
        let quarters = turn.map_or(Rational::new(), |(_, weight)| Rational::from(weight * (2 * direction)).floor());
        // cos(a) = sin(a + pi/2), so every wave is a sine moved by quarter turns.
        let phase = (quarters.numer().mod_u(4) + u32::from(!self.sine)) % 4;
        let angle = times(direction, form.to_expr()) - Expr::constant(quarters / 2u32) * Expr::pi();
        let value = Expr::call(if phase.is_multiple_of(2) { Function::Sin } else { Function::Cos }, angle);
        let negative = (phase >= 2) != (flipped && self.sine);
        Ok(times(&self.weight, if negative { -value } else { value }))
    }
}

fn times(count: impl Into<Rational>, expr: Expr) -> Expr {
    Expr::constant(count) * expr
}

/// The monomial's atom, if it is one atom to the first power.
fn only_atom(monomial: &Monomial) -> Option<&Atom> {
    monomial.powers().next().filter(|_| monomial.degree() == 1).map(|(atom, _)| atom)
}

/// The atom, if the polynomial is just that.
fn lone_atom(polynomial: &Polynomial) -> Option<&Atom> {
    let (monomial, _) = polynomial.terms().next()?;
    only_atom(monomial).filter(|atom| *polynomial == Polynomial::atom((*atom).clone()))
}

/// Small primes with their powers, and last what is left of a positive whole number.
fn small_factors(number: &Integer) -> Vec<(Integer, u32)> {
    let (mut rest, mut found) = (number.clone(), Vec::new());
    for prime in 2..SMALL_PRIMES {
        if rest > 1 && rest.is_divisible_u(prime) {
            found.push((prime.into(), rest.remove_factor_mut(&prime.into())));
        }
    }
    found.push((rest, 1));
    found
}

fn logarithm_of(number: &Integer) -> Expr {
    let term = |(base, power)| times(power, Expr::call(Function::Ln, Expr::constant(base)));
    Expr::sum(small_factors(number).into_iter().map(term))
}

/// `sqrt(square)`, with the root of a short positive rational split over its primes.
fn root(square: Expr) -> Expr {
    let Some(value) = square.as_rational().filter(|value| **value > 0 && bits(value) <= 64) else {
        return Expr::call(Function::Sqrt, square);
    };
    let part = |(base, power): (Integer, u32)| {
        let base = Expr::constant(base);
        base.powi(power as i32 / 2) * Expr::call(Function::Sqrt, base).powi(power as i32 % 2)
    };
    let parts = small_factors(&Integer::from(value.numer() * value.denom())).into_iter().map(part);
    Expr::product(parts) / Expr::constant(value.denom())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::expr::Leaf;
    use crate::number::Range;
    use crate::testing::{expression, seeded};

    /// With `x` known to be positive, and `y` of any sign.
    fn simplified(expr: &Expr) -> Expanded {
        let is_positive = |expr: &Expr, _: &mut Budget| {
            let side = |leaf| Some(Range::between((if leaf == Leaf::Var(0) { 1 } else { -9 }, 4).into(), 2.into()));
            expr.range(&side).is_ok_and(|range| *range.lo() > 0)
        };
        Normal::simplified(expr, &is_positive, &mut Budget::default())
    }

    #[test]
    fn the_identities_of_the_tables_vanish() {
        for text in [
            "sin(x)^2 + cos(x)^2 - 1",
            "sin(x - y) - sin(x)*cos(y) + cos(x)*sin(y)",
            "cos(3*y) - 4*cos(y)^3 + 3*cos(y)",
            "sin(pi/2 - y) - cos(y + 6*pi) + sin(pi)",
            "exp(x + y) - exp(x/2)^2/exp(-y)",
            "1/(1 + exp(-y)) - exp(y)/(1 + exp(y))",
            "ln(12*x^2/exp(y)) - 2*ln(2*x) - ln(3) + y",
            "x^1.5 - x*sqrt(x) + exp(ln(y)) - y",
            "sqrt(8)*sqrt(3) - 2*sqrt(6)",
            "sqrt(x^3*y) - x*sqrt(x)*sqrt(y)",
        ] {
            assert!(simplified(&expression(text)).unwrap().is_zero(), "{text}");
        }
        for text in ["sqrt(y^2) - y", "sin(y + pi) - sin(y)", "ln(x + 1) - ln(x)", "ln(y^2) - 2*ln(y)"] {
            assert!(!simplified(&expression(text)).unwrap().is_zero(), "{text}");
        }
    }

    fn expressions() -> impl Strategy<Value = Expr> {
        let constant = (-6..7).prop_map(|halves| Expr::constant((halves, 2)));
        let leaf =
            prop_oneof![constant.clone(), constant.prop_map(|c| c * Expr::pi()), (0usize..2).prop_map(Expr::var)];
        leaf.prop_recursive(4, 12, 2, |inner| {
            (inner.clone(), inner, 0usize..10, -2..4).prop_map(|(a, b, operation, power)| match operation {
                0 => a - b,
                1 => a * b,
                2 => a / b,
                3 => a.powi(power),
                4 => Expr::call(Function::Exp, b * Expr::call(Function::Ln, a)),
                _ => Expr::call(Function::ALL[operation - 5], a),
            })
        })
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn the_value_is_kept(expr in expressions(), x in 1..8, y in -8..8) {
            let point = |leaf| Some(Range::point((if leaf == Leaf::Var(0) { x } else { y }, 4)));
            if let (Ok(value), Ok(form)) = (expr.range(&point), simplified(&expr)) {
                match form.to_expr().range(&point) {
                    Ok(same) => prop_assert!((&same - &value).contains(Rational::ZERO)),
                    Err(cause) => prop_assert_eq!(cause, crate::number::Undefined::Overflow),
                }
            }
        }
    }
}
