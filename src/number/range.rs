//! Closed intervals with exact rational ends.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use rug::Rational;
use rug::ops::Pow;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::rational::{bits, brief, decimal, round_down, round_up};
use super::{Exact, Undefined};
use crate::limits::MAX_CONSTANT_BITS;

/// The set `{x : lo <= x <= hi}`, never empty. Arithmetic gives the exact image.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Range {
    lo: Rational,
    /// The upper end, where it exceeds `lo`. Most ranges are points, and large matrices hold millions of them.
    above: Option<Rational>,
}

impl Range {
    /// The range between two ends, given in either order.
    pub(crate) fn between(a: Rational, b: Rational) -> Self {
        match a.cmp(&b) {
            Ordering::Less => Self { lo: a, above: Some(b) },
            Ordering::Equal => Self::point(a),
            Ordering::Greater => Self { lo: b, above: Some(a) },
        }
    }

    pub(crate) fn point(value: impl Into<Rational>) -> Self {
        Self { lo: value.into(), above: None }
    }

    pub(crate) fn lo(&self) -> &Rational {
        &self.lo
    }

    pub(crate) fn hi(&self) -> &Rational {
        self.above.as_ref().unwrap_or(&self.lo)
    }

    /// The only member, if there is just one.
    pub(crate) fn as_point(&self) -> Option<&Rational> {
        self.above.is_none().then_some(&self.lo)
    }

    pub(crate) fn mid(&self) -> Rational {
        Rational::from(&self.lo + self.hi()) / 2u32
    }

    pub(crate) fn width(&self) -> Rational {
        Rational::from(self.hi() - &self.lo)
    }

    /// `max |x|` over the range.
    pub(crate) fn magnitude(&self) -> Rational {
        Rational::from(-&self.lo).max(self.hi().clone())
    }

    pub(crate) fn contains(&self, value: &Rational) -> bool {
        self.lo <= *value && *value <= *self.hi()
    }

    pub(crate) fn is_subset_of(&self, other: &Self) -> bool {
        other.lo <= self.lo && *self.hi() <= *other.hi()
    }

    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self::between(self.lo().min(other.lo()).clone(), self.hi().max(other.hi()).clone())
    }

    /// The range between the images of the two ends.
    fn map_ends(&self, map: impl Fn(&Rational) -> Rational) -> Self {
        match &self.above {
            Some(hi) => Self::between(map(&self.lo), map(hi)),
            None => Self::point(map(&self.lo)),
        }
    }

    pub(crate) fn scale(&self, factor: &Rational) -> Self {
        self.map_ends(|end| Rational::from(end * factor))
    }

    /// `{1/x}`; fails if the range holds 0.
    pub(crate) fn recip(&self) -> Result<Self, Undefined> {
        if self.lo <= 0 && *self.hi() >= 0 {
            return Err(Undefined::Division);
        }
        Ok(self.map_ends(|end| end.clone().recip()))
    }

    /// `{x/y}`; fails if the divisor holds 0.
    pub(crate) fn div(&self, divisor: &Self) -> Result<Self, Undefined> {
        Ok(self * &divisor.recip()?)
    }

    /// `{x^n}`, with `0^0 = 1`; fails on a negative power of 0 or an oversized result.
    pub(crate) fn powi(&self, exponent: i32) -> Result<Self, Undefined> {
        let power = exponent.unsigned_abs();
        if bits(&self.lo).max(bits(self.hi())) * u64::from(power) > MAX_CONSTANT_BITS {
            return Err(Undefined::Overflow);
        }
        let mut image = self.map_ends(|end| end.clone().pow(power));
        if power > 0 && power.is_multiple_of(2) && self.lo < 0 && *self.hi() > 0 {
            image = image.hull(&Self::default());
        }
        if exponent < 0 { image.recip() } else { Ok(image) }
    }

    /// A superset whose ends are decimals of `digits` significant digits.
    pub(crate) fn outward(&self, digits: u32) -> Self {
        Self::between(round_down(&self.lo, digits), round_up(self.hi(), digits))
    }
}

impl Add for &Range {
    type Output = Range;
    fn add(self, other: Self) -> Range {
        match other.as_point() {
            Some(term) => self.map_ends(|end| Rational::from(end + term)),
            None => Range::between(Rational::from(self.lo() + other.lo()), Rational::from(self.hi() + other.hi())),
        }
    }
}

impl Sub for &Range {
    type Output = Range;
    fn sub(self, other: Self) -> Range {
        self + &-other
    }
}

impl Mul for &Range {
    type Output = Range;
    fn mul(self, other: Self) -> Range {
        match other.as_point() {
            Some(factor) => self.scale(factor),
            None => self.scale(&other.lo).hull(&self.scale(other.hi())),
        }
    }
}

impl Neg for &Range {
    type Output = Range;
    fn neg(self) -> Range {
        self.map_ends(|end| Rational::from(-end))
    }
}

impl std::iter::Sum for Range {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |total, term| &total + &term)
    }
}

/// For prose: one number for a point, else the ends rounded outward.
impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(value) = self.as_point() {
            return f.write_str(&brief(value));
        }
        let shown = self.outward(6);
        write!(f, "[{}, {}]", decimal(&shown.lo), decimal(shown.hi()))
    }
}

impl Serialize for Range {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        [decimal(&self.lo), decimal(self.hi())].serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Range {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let [Exact(lo), Exact(hi)] = <[Exact; 2]>::deserialize(deserializer)?;
        if lo > hi {
            return Err(serde::de::Error::custom("an interval's ends are in the wrong order"));
        }
        Ok(Self::between(lo, hi))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{rationals, seeded};

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn operations_contain_every_result(
            ends in proptest::array::uniform4(rationals()),
            points in any::<[bool; 2]>(),
            power in -4i32..5,
        ) {
            let [a, b, c, d] = ends;
            let (b, c) = (if points[0] { a.clone() } else { b }, if points[1] { d.clone() } else { c });
            let (left, right) = (Range::between(a.clone(), b), Range::between(c, d.clone()));
            for (x, y) in [(a, d), (left.mid(), right.mid())] {
                prop_assert!((&left + &right).contains(&(x.clone() + &y)));
                prop_assert!((&left - &right).contains(&(x.clone() - &y)));
                prop_assert!((&left * &right).contains(&(x.clone() * &y)));
                match left.div(&right) {
                    Ok(quotient) => prop_assert!(quotient.contains(&(x.clone() / &y))),
                    Err(_) => prop_assert!(right.contains(&Rational::new())),
                }
                if let Ok(image) = left.powi(power) {
                    prop_assert!(image.contains(&x.pow(power)));
                }
            }
        }
    }
}
