//! The range of a polynomial in one variable on part of [0, 1] (proofs/kernel-rows.md).

use super::bounds::{Ends, Norm, gamma, up};

/// Contains p([0, 1]) for every p whose coefficients round to `coefficients`.
///
/// Each value of p is a convex combination of the partial sums of its coefficients.
pub(crate) fn range(coefficients: &[f64]) -> Ends {
    let mut sum = coefficients[0];
    let mut ends = Ends { lo: sum, hi: sum };
    for &c in &coefficients[1..] {
        sum += c;
        ends = ends.hull(Ends { lo: sum, hi: sum });
    }
    ends.widen(up(gamma(coefficients.len()) * Norm::Sum.of(coefficients)))
}

/// Contains p([from, from + length]), which must lie in [0, 1], for the same p.
pub(crate) fn range_on(coefficients: &[f64], from: f64, length: f64) -> Ends {
    let mut shifted = coefficients.to_vec();
    let count = shifted.len();
    for pass in 0..count {
        // Multiplying out p(from + length * x) by Horner's rule, from the top coefficient down.
        for k in count - 1 - pass..count - 1 {
            shifted[k] = from.mul_add(shifted[k + 1], shifted[k]);
            shifted[k + 1] *= length;
        }
    }
    range(&shifted).widen(up(gamma(3 * count) * Norm::Sum.of(coefficients)))
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;
    use crate::number::kernel::testing::{exact, scaled, scales};

    #[test]
    fn ranges_contain_exact_values() {
        let mut rng = fastrand::Rng::with_seed(5);
        for (scale, _) in scales() {
            let p: Vec<_> = (0..rng.usize(1..22)).map(|_| scaled(&mut rng, scale)).collect();
            let from = f64::from(rng.u8(0..16)) / 16.0;
            let length = (1.0 - from) / f64::from(1 << rng.u8(0..12));
            for eighths in 0..=8 {
                let x = exact(from) + exact(length) * Rational::from((eighths, 8));
                let value = p.iter().rfold(Rational::new(), |sum, &c| sum * &x + exact(c));
                for ends in [range(&p), range_on(&p, from, length)] {
                    assert!(ends.lo <= value && value <= ends.hi);
                }
            }
        }
    }

    #[test]
    fn a_short_stretch_has_a_narrow_range() {
        let ends = range_on(&[0.0, 1.0, -1.0], 0.5, 1.0 / 1024.0);
        assert!(ends.lo > 0.249_999 && ends.hi < 0.250_001);
    }
}
