//! A tight range of a polynomial on the cube [-1, 1]^m, by monotonicity and bisection.

use super::basis::{Basis, Occurrence};
use crate::number::kernel::bounds::{Ends, Norm, gamma, power_of_two, up};

/// Bisection stops when a bound is within this share of the polynomial's norm from a value.
const CLOSE_ENOUGH: f64 = 1.0 / 1024.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    /// Holds every value. Not finite if the coefficients are too large.
    pub(crate) outer: Ends,
    /// Two values that the polynomial takes, up to rounding.
    pub(crate) approx_attained: Ends,
}

/// The range of the polynomial with these coefficients, with at most `bisections` for each end.
pub(crate) fn extent(basis: &Basis, coefficients: &[f64], bisections: usize) -> Extent {
    let (hi, highest) = maximum(basis, coefficients.to_vec(), bisections);
    let (lo, lowest) = maximum(basis, coefficients.iter().map(|c| -c).collect(), bisections);
    Extent { outer: Ends { lo: -lo, hi }, approx_attained: Ends { lo: -lowest, hi: highest } }
}

/// A polynomial whose maximum is within `error` of the original's on some part of the cube.
#[derive(Clone)]
struct Part {
    coefficients: Vec<f64>,
    error: f64,
    bound: f64,
    /// The variable with the most weight in the non-linear terms, if any has some.
    bent: Option<usize>,
}

/// An upper bound on the maximum, and the largest value met.
fn maximum(basis: &Basis, coefficients: Vec<f64>, bisections: usize) -> (f64, f64) {
    let norm = Norm::Sum.of(&coefficients);
    if norm.is_nan() || norm > 1e300 {
        return (f64::INFINITY, 0.0);
    }
    // No substitution enlarges the norm, so this covers the rounding of any one of them.
    let rounding = up(2.0 * gamma(2 * basis.degree()) * norm);
    let mut attained = f64::NEG_INFINITY;
    let mut settle = |mut part: Part| {
        part.fix_monotone_variables(basis, rounding);
        let terms = part.coefficients.iter().zip(&basis.even).skip(1);
        let rise = up(terms.map(|(c, &even)| if even { c.max(0.0) } else { c.abs() }).sum::<f64>() + part.error);
        part.bound = (part.coefficients[0] + rise).next_up();
        attained = attained.max(part.coefficients[0]);
        (part, attained)
    };
    let (whole, mut best) = settle(Part { coefficients, error: 0.0, bound: 0.0, bent: None });
    // Sorted by bound, so that the last part decides the answer.
    let mut parts = vec![whole];
    for _ in 0..bisections {
        let undecided = |part: &mut Part| part.bent.is_some() && part.bound - best > CLOSE_ENOUGH * norm;
        let Some(part) = parts.pop_if(undecided) else { break };
        for side in [-1.0, 1.0] {
            let mut half = part.clone();
            if let Some(variable) = part.bent {
                halve(&mut half.coefficients, &basis.occurrences[variable], basis.degree(), side);
            }
            half.error = up(half.error + rounding);
            (half, best) = settle(half);
            parts.insert(parts.partition_point(|other| other.bound < half.bound), half);
        }
    }
    (parts.last().map_or(f64::INFINITY, |part| part.bound), best)
}

impl Part {
    /// Moves each variable in which the polynomial is monotone to the end where it is largest.
    fn fix_monotone_variables(&mut self, basis: &Basis, rounding: f64) {
        let c = &mut self.coefficients;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let mut most = 0.0;
            self.bent = None;
            for (variable, list) in basis.occurrences.iter().enumerate() {
                let Some((linear, rest)) = list.split_first() else { continue };
                let bend: f64 = rest.iter().map(|entry| entry.power as f64 * c[entry.monomial].abs()).sum();
                let slope = c[linear.monomial];
                if slope.abs() >= up(bend) {
                    for entry in list.iter().rev() {
                        c[entry.lowered] += slope.signum() * std::mem::take(&mut c[entry.monomial]);
                    }
                    self.error = up(self.error + rounding);
                    changed = true;
                } else if bend > most {
                    (most, self.bent) = (bend, Some(variable));
                }
            }
        }
    }
}

/// Substitutes (s + side) / 2 for the variable s.
fn halve(c: &mut [f64], occurrences: &[Occurrence], degree: usize, side: f64) {
    for entry in occurrences {
        c[entry.monomial] *= power_of_two(-(entry.power as i32));
    }
    for pass in 0..degree {
        for entry in occurrences.iter().rev().filter(|entry| entry.power > pass) {
            c[entry.lowered] += side * c[entry.monomial];
        }
    }
}

#[cfg(test)]
mod tests {
    use rug::Rational;
    use rug::ops::Pow;

    use super::*;
    use crate::number::kernel::testing::{exact, scaled, scales};

    #[test]
    fn the_range_holds_exact_values_and_is_nearly_attained() {
        let mut rng = fastrand::Rng::with_seed(9);
        for (scale, _) in scales().take(64) {
            let (variables, degree) = (rng.usize(1..4), rng.usize(1..5));
            let basis = Basis::new(variables, degree);
            let powers = basis.powers();
            let c: Vec<f64> = powers.iter().map(|_| scaled(&mut rng, scale.min(900))).collect();
            let extents = [0, 200].map(|bisections| extent(&basis, &c, bisections));
            for _ in 0..40 {
                let point: Vec<_> =
                    (0..variables).map(|_| Rational::from((rng.i32(-12..=12).clamp(-8, 8), 8))).collect();
                let monomial = |powers: &Vec<usize>| -> Rational {
                    point.iter().zip(powers).map(|(s, &power)| s.clone().pow(power as u32)).product()
                };
                let value: Rational = c.iter().zip(&powers).map(|(&c, powers)| exact(c) * monomial(powers)).sum();
                assert!(extents.iter().all(|extent| extent.outer.lo <= value && value <= extent.outer.hi));
            }
            let gap = extents[1].outer.hi - extents[1].approx_attained.hi;
            assert!(gap <= 0.01 * Norm::Sum.of(&c) + 1e-260);
        }
    }

    #[test]
    fn an_inner_maximum_is_found() {
        // s - s^2 has the range [-2, 1/4], where the terms alone give [-2, 1].
        let outer = extent(&Basis::new(1, 2), &[0.0, 1.0, -1.0], 20).outer;
        assert!((0.25..0.253).contains(&outer.hi) && (-2.003..=-2.0).contains(&outer.lo));
    }
}
