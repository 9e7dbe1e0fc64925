//! Square-free factorisation of polynomials in several atoms.

use super::algebra::atoms;
use crate::expr::Expr;
use crate::expr::normal::{Atom, Budget, Polynomial};
use crate::number::Rational;

fn constant(value: impl Into<Rational>) -> Polynomial {
    Polynomial::constant(value.into())
}

fn is_constant(polynomial: &Polynomial) -> bool {
    polynomial.as_rational().is_some()
}

fn quotient(top: &Polynomial, bottom: &Polynomial, work: &mut Budget) -> Option<Polynomial> {
    top.exact_quotient(bottom, work).ok()?
}

/// `polynomial * atom^power`.
fn raised(polynomial: &Polynomial, atom: &Atom, power: u32, work: &mut Budget) -> Option<Polynomial> {
    polynomial.times_power(&Polynomial::atom(atom.clone()), power, work).ok()
}

fn derivative(polynomial: &Polynomial, atom: &Atom, work: &mut Budget) -> Option<Polynomial> {
    let mut sum = Polynomial::default();
    for (power, coefficient) in polynomial.in_powers_of(atom).into_iter().filter(|(power, _)| *power > 0) {
        sum.add(raised(&coefficient.times(&constant(power), work).ok()?, atom, power - 1, work)?, work).ok()?;
    }
    Some(sum)
}

/// The greatest divisor that is free of `atom`, and the quotient by it, scaled to leading coefficient 1.
fn content(polynomial: &Polynomial, atom: &Atom, work: &mut Budget) -> Option<(Polynomial, Polynomial)> {
    let coefficients = polynomial.in_powers_of(atom);
    let common = coefficients.values().try_fold(Polynomial::default(), |common, next| gcd(&common, next, work))?;
    let rest = quotient(polynomial, &common, work)?;
    let leading = constant(rest.terms().last()?.1);
    Some((common, quotient(&rest, &leading, work)?))
}

/// A greatest common divisor, by Euclid's algorithm on primitive parts.
fn gcd(a: &Polynomial, b: &Polynomial, work: &mut Budget) -> Option<Polynomial> {
    work.spend(2 + (a.terms().count() + b.terms().count()) as u64).ok()?;
    if a.is_zero() || b.is_zero() {
        return Some(if a.is_zero() { b } else { a }.clone());
    }
    let (Some(&atom), false) = (atoms(a).first(), is_constant(b)) else { return Some(constant(1)) };
    let ((first, mut high), (second, mut low)) = (content(a, atom, work)?, content(b, atom, work)?);
    while let Some((degree @ 1.., leading)) = low.in_powers_of(atom).pop_last() {
        while let Some((power, top)) = high.in_powers_of(atom).pop_last().filter(|(power, _)| *power >= degree) {
            let multiple = raised(&top.times(&constant(-1), work).ok()?, atom, power - degree, work)?;
            high = high.times(&leading, work).ok()?;
            high.add(multiple.times(&low, work).ok()?, work).ok()?;
        }
        if high.is_zero() {
            break;
        }
        (high, low) = (low, content(&high, atom, work)?.1);
    }
    gcd(&first, &second, work)?.times(&low, work).ok()
}

/// Non-constant factors without repeated roots, each with its power. Their product is a multiple of the polynomial.
pub(super) fn square_free(polynomial: &Polynomial, work: &mut Budget) -> Option<Vec<(Polynomial, u32)>> {
    let (_, monomial, rest) = polynomial.split_content()?;
    let mut factors: Vec<_> = monomial.powers().map(|(atom, power)| (Polynomial::atom(atom.clone()), power)).collect();
    let mut pending = vec![rest];
    while let Some(next) = pending.pop() {
        let all = atoms(&next);
        let Some(&atom) = all.first() else { continue };
        let split = all.iter().find_map(|atom| content(&next, atom, work).filter(|(common, _)| !is_constant(common)));
        if let Some((common, primitive)) = split {
            pending.extend([common, primitive]);
            continue;
        }
        let Some(mut repeated) = derivative(&next, atom, work).and_then(|slope| gcd(&next, &slope, work)) else {
            factors.push((next.clone(), 1));
            continue;
        };
        let mut distinct = quotient(&next, &repeated, work)?;
        for power in 1.. {
            let higher = gcd(&distinct, &repeated, work)?;
            let factor = quotient(&distinct, &higher, work)?.split_content()?.2;
            factors.extend(Some((factor, power)).filter(|(factor, _)| !is_constant(factor)));
            if is_constant(&higher) {
                break;
            }
            (repeated, distinct) = (quotient(&repeated, &higher, work)?, higher);
        }
    }
    Some(factors)
}

/// The polynomial as a product, unless no factor is found.
pub(super) fn factored(polynomial: &Polynomial, work: &mut Budget) -> Option<Expr> {
    let factors = square_free(polynomial, work).filter(|factors| factors.iter().map(|own| own.1).sum::<u32>() > 1)?;
    let leading = |polynomial: &Polynomial| polynomial.terms().last().map(|(_, coefficient)| coefficient.clone());
    let mut parts = vec![Expr::constant(leading(polynomial)?)];
    for (factor, power) in factors {
        parts.push((factor.to_expr() / Expr::constant(leading(&factor)?)).powi(power as i32));
    }
    Some(Expr::product(parts))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::normal::Normal;
    use crate::testing::expression;

    #[test]
    fn repeated_and_separate_factors_are_recovered() {
        for (text, powers) in [
            ("3*(x - 1/3)^2*(1 + y)", vec![1, 2]),
            ("-x*(x^2 - 2)^2*(x*y - z)^3*(x + y + 1)", vec![1, 1, 2, 3]),
            ("(x - y)^2*(x + y)", vec![1, 2]),
        ] {
            let form = Normal::of(&expression(text)).unwrap();
            let factors = square_free(form.numerator(), &mut Budget::default()).unwrap();
            let mut found: Vec<_> = factors.iter().map(|(_, power)| *power).collect();
            found.sort_unstable();
            assert_eq!(found, powers, "{text}");
            assert_eq!(Normal::of(&factored(form.numerator(), &mut Budget::default()).unwrap()), Ok(form));
        }
    }
}
