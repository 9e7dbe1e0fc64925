//! Upper bounds from round-to-nearest arithmetic on non-negative numbers (proofs/kernel-bounds.md).
//!
//! Overflow gives an infinity or a NaN, which every function here passes on.

/// 2^`exponent`, for exponents from -1022 to 1023.
pub(crate) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The floor of every bound. It is far above all that underflow can lose in one formula.
pub(crate) const TINY: f64 = power_of_two(-900);

const SLACK: f64 = power_of_two(-28);

/// A bound on the exact value of a formula that evaluated to `x`.
///
/// The formula must be a sum of fewer than 2^23 non-negative products or quotients of two
/// numbers, each perhaps scaled by a constant below 2^20. Longer products nest `up`.
#[inline]
pub(crate) fn up(x: f64) -> f64 {
    x * (1.0 + SLACK) + TINY
}

/// A lower bound on one sum or difference that evaluated to `x`, provided the bound is positive.
#[inline]
pub(crate) fn down(x: f64) -> f64 {
    x * (1.0 - SLACK) - TINY
}

/// A bound on the relative error left by `count + 8` roundings.
#[inline]
pub(crate) fn gamma(count: usize) -> f64 {
    (count + 8) as f64 * f64::EPSILON
}

/// A bound on e^x for x >= 0, good to a few per cent for small x.
pub(crate) fn exp_up(x: f64) -> f64 {
    if x.is_nan() || x > 710.0 {
        return f64::INFINITY;
    }
    let (mut y, mut halvings) = (x, 0);
    while y > 0.25 {
        y *= 0.5;
        halvings += 1;
    }
    let base = up(1.0 + y * (1.0 + y * (0.5 + y * 0.25)));
    (0..halvings).fold(base, |value, _| up(value * value))
}

/// How the size of a row of coefficients is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Norm {
    /// The sum of magnitudes: bounds a linear form on a cube.
    Sum,
    /// The Euclidean length: bounds a linear form on a ball.
    Euclid,
}

impl Norm {
    /// A bound on the norm of `row`.
    #[inline]
    pub(crate) fn of(self, row: &[f64]) -> f64 {
        if self == Self::Euclid {
            let squares = row.iter().map(|x| x * x).sum::<f64>();
            // Outside this range the squares may have underflowed or overflowed.
            if (TINY..1.0 / TINY).contains(&squares) {
                return up(squares.sqrt());
            }
        }
        up(row.iter().map(|x| x.abs()).sum())
    }
}

/// A closed interval of doubles, cheap and unchecked: users test it for finiteness.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ends {
    pub(crate) lo: f64,
    pub(crate) hi: f64,
}

impl Ends {
    /// Contains every point within `radius` of the interval.
    #[inline]
    pub(crate) fn widen(self, radius: f64) -> Self {
        self.add(Self { lo: -radius, hi: radius })
    }

    /// Contains every sum of a point of each interval.
    #[inline]
    pub(crate) fn add(self, other: Self) -> Self {
        Self { lo: (self.lo + other.lo).next_down(), hi: (self.hi + other.hi).next_up() }
    }

    /// The hull of two finite intervals.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }

    /// The largest magnitude of a point of a finite interval.
    #[inline]
    pub(crate) fn magnitude(self) -> f64 {
        self.hi.max(-self.lo)
    }

    /// The distance from zero, or a number <= 0 if the interval contains zero.
    #[inline]
    pub(crate) fn clearance(self) -> f64 {
        self.lo.max(-self.hi)
    }

    pub(crate) fn is_finite(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }
}

#[cfg(test)]
mod tests {
    use rug::{Float, Rational};

    use super::*;
    use crate::number::kernel::testing::{exact, scaled, scales};

    #[test]
    fn up_bounds_sums_of_products_at_every_scale() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (left, right) in scales() {
            let mut draw = |scale| scaled(&mut rng, scale).abs();
            let pairs: Vec<_> = (0..50).map(|_| (draw(left), draw(right))).collect();
            let bound = up(pairs.iter().map(|(a, b)| a * b).sum());
            let sum: Rational = pairs.iter().map(|&(a, b)| exact(a) * exact(b)).sum();
            assert!(bound == f64::INFINITY || exact(bound) >= sum);
        }
    }

    #[test]
    fn norms_bound_the_exact_norms() {
        let mut rng = fastrand::Rng::with_seed(2);
        for (scale, _) in scales() {
            let row: Vec<_> = (0..11).map(|_| scaled(&mut rng, scale)).collect();
            let sum: Rational = row.iter().map(|&x| exact(x).abs()).sum();
            let squares: Rational = row.iter().map(|&x| exact(x).square()).sum();
            assert!(exact(Norm::Sum.of(&row)) >= sum);
            assert!(exact(Norm::Euclid.of(&row)).square() >= squares);
        }
        assert!(Norm::Euclid.of(&[3.0, 4.0]) < 5.000_001);
        assert!(Norm::Euclid.of(&[f64::NAN, 4.0]).is_nan());
    }

    #[test]
    fn exp_up_is_above_the_exponential() {
        for x in [0.0, 1e-300, 1e-9, 0.25, 0.26, 1.0, 7.3, 100.0, 700.0] {
            assert!(exp_up(x) >= Float::with_val(200, x).exp(), "{x}");
        }
        assert!(exp_up(1.0) < 2.74);
        assert_eq!(exp_up(f64::NAN), f64::INFINITY);
        assert_eq!(exp_up(1e300), f64::INFINITY);
    }
}
