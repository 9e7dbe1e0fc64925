//! Intervals of doubles, over inari, in which a domain error is an error.
//!
//! inari follows set semantics: `ln([-1, 4])` clips and `ln([-2, -1])` is empty, so that a check on the result
//! could pass vacuously. No value of this type is empty or holds a NaN.

use std::ops::{Add, Mul, Neg, Sub};

use rug::float::Round;
use rug::{Float, Rational};

use super::{Range, Undefined};

/// A non-empty closed set of reals. After an overflow an end may be infinite; the enclosure still holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Interval(inari::Interval);

fn directed(value: &Rational, round: Round) -> f64 {
    Float::with_val_round(53, value, round).0.to_f64_round(round)
}

impl Interval {
    pub(crate) const ZERO: Self = Self(inari::const_interval!(0.0, 0.0));
    pub(crate) const ONE: Self = Self(inari::const_interval!(1.0, 1.0));
    pub(crate) const PI: Self = Self(inari::Interval::PI);

    /// `[lo, hi]`; fails if that is empty or an end is NaN.
    pub(crate) fn new(lo: f64, hi: f64) -> Result<Self, Undefined> {
        inari::interval!(lo, hi).map(Self).map_err(|_| Undefined::Overflow)
    }

    /// `{value}`; fails unless it is finite.
    pub(crate) fn point(value: f64) -> Result<Self, Undefined> {
        Self::new(value, value)
    }

    /// The tightest interval that holds `value`.
    pub(crate) fn around(value: &Rational) -> Self {
        Self::from_ends(value, value)
    }

    /// The tightest interval that holds `range`.
    pub(crate) fn enclosing(range: &Range) -> Self {
        Self::from_ends(range.lo(), range.hi())
    }

    fn from_ends(lo: &Rational, hi: &Rational) -> Self {
        Self::new(directed(lo, Round::Down), directed(hi, Round::Up)).unwrap_or(Self(inari::Interval::ENTIRE))
    }

    /// The same set with rational ends; fails if it is unbounded.
    pub(crate) fn to_range(self) -> Result<Range, Undefined> {
        let end = |value| Rational::from_f64(value).ok_or(Undefined::Overflow);
        Ok(Range::between(end(self.lo())?, end(self.hi())?))
    }

    pub(crate) fn lo(self) -> f64 {
        self.0.inf()
    }

    pub(crate) fn hi(self) -> f64 {
        self.0.sup()
    }

    /// A finite member near the middle.
    pub(crate) fn mid(self) -> f64 {
        self.0.mid()
    }

    /// An upper bound on the distance from [`Self::mid`] to any member.
    pub(crate) fn radius(self) -> f64 {
        self.0.rad()
    }

    /// An upper bound on `hi - lo`.
    pub(crate) fn width(self) -> f64 {
        self.0.wid()
    }

    /// `max |x|`.
    pub(crate) fn magnitude(self) -> f64 {
        self.0.mag()
    }

    pub(crate) fn is_finite(self) -> bool {
        self.0.is_common_interval()
    }

    pub(crate) fn contains(self, value: f64) -> bool {
        self.0.contains(value)
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        Self(self.0.convex_hull(other.0))
    }

    /// The common part, if there is one.
    pub(crate) fn intersect(self, other: Self) -> Option<Self> {
        Some(Self(self.0.intersection(other.0))).filter(|common| !common.0.is_empty())
    }

    /// Encloses `{x/y}`; fails if the divisor holds 0.
    pub(crate) fn div(self, divisor: Self) -> Result<Self, Undefined> {
        if divisor.contains(0.0) {
            return Err(Undefined::Division);
        }
        Ok(Self(self.0 / divisor.0))
    }

    /// Encloses `{x^n}`, with `0^0 = 1`; fails on a negative power of an interval that holds 0.
    pub(crate) fn powi(self, exponent: i32) -> Result<Self, Undefined> {
        match exponent {
            2 => Ok(Self(self.0.sqr())),
            ..0 if self.contains(0.0) => Err(Undefined::Division),
            _ => Ok(Self(self.0.powi(exponent))),
        }
    }

    /// Encloses `{ln x}`; fails unless every member is positive.
    pub(crate) fn ln(self) -> Result<Self, Undefined> {
        if self.lo() <= 0.0 {
            return Err(Undefined::Logarithm);
        }
        Ok(Self(self.0.ln()))
    }

    /// Encloses `{sqrt x}`; fails on a negative member.
    pub(crate) fn sqrt(self) -> Result<Self, Undefined> {
        if self.lo() < 0.0 {
            return Err(Undefined::SquareRoot);
        }
        Ok(Self(self.0.sqrt()))
    }

    pub(crate) fn exp(self) -> Self {
        Self(self.0.exp())
    }

    pub(crate) fn sin(self) -> Self {
        Self(self.0.sin())
    }

    pub(crate) fn cos(self) -> Self {
        Self(self.0.cos())
    }
}

impl Add for Interval {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Interval {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul for Interval {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }
}

impl Neg for Interval {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{q, rationals, seeded};

    fn holds(interval: Interval, value: Rational) -> bool {
        interval.to_range().unwrap().contains(&value)
    }

    #[test]
    fn a_domain_error_is_never_a_smaller_set() {
        let crossing = Interval::new(-1.0, 4.0).unwrap();
        assert_eq!(crossing.ln(), Err(Undefined::Logarithm));
        assert_eq!(Interval::new(-2.0, -1.0).unwrap().sqrt(), Err(Undefined::SquareRoot));
        assert_eq!(Interval::ONE.div(crossing), Err(Undefined::Division));
        assert_eq!(crossing.powi(-2), Err(Undefined::Division));
        assert!(Interval::new(f64::NAN, 1.0).is_err() && Interval::new(2.0, 1.0).is_err());
    }

    #[test]
    fn a_decimal_is_not_one_float() {
        assert!(Interval::around(&q("0.1")).width() > 0.0);
        assert!(Interval::around(&q("0.99999999999999999999")).lo() < 1.0);
        for text in ["1e-320", "1e-400", "-1e-400"] {
            assert!(holds(Interval::around(&q(text)), q(text)));
        }
    }

    #[test]
    fn overflow_is_an_error_when_the_bound_is_used() {
        let huge = Interval::around(&q("1e400"));
        assert_eq!((huge.lo(), huge.hi()), (f64::MAX, f64::INFINITY));
        assert_eq!((huge - huge).to_range(), Err(Undefined::Overflow));
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn operations_contain_the_exact_result(x in rationals(), y in rationals()) {
            let (a, b) = (Interval::around(&x), Interval::around(&y));
            prop_assert!(holds(a + b, x.clone() + &y));
            prop_assert!(holds(a - b, x.clone() - &y));
            prop_assert!(holds(a * b, x.clone() * &y));
            prop_assert!(holds(a.powi(3).unwrap(), x.clone().square() * &x));
            prop_assert!(holds(a.powi(2).unwrap().sqrt().unwrap(), x.clone().abs()));
            if y != 0 {
                prop_assert!(holds(a.div(b).unwrap(), x / &y));
                prop_assert!(holds((b * b).ln().unwrap().exp(), y.square()));
            }
        }
    }
}
