//! Elementary functions of rational ranges, by MPFR with directed rounding.

use rug::float::{Constant, Round};
use rug::{Float, Rational};

use super::{Interval, Range, Undefined};

const PRECISION: u32 = 128;
/// Past this argument `exp` is no longer stored as a rational.
const EXP_LIMIT: i32 = 20_000;

fn rounded(value: &Rational, round: Round) -> Float {
    Float::with_val_round(PRECISION, value, round).0
}

fn to_rational(value: &Float) -> Result<Rational, Undefined> {
    value.to_rational().ok_or(Undefined::Overflow)
}

impl Range {
    /// Encloses the image under an increasing function that MPFR rounds as told.
    fn increasing<T>(&self, function: impl Fn(&mut Float, Round) -> T) -> Result<Self, Undefined> {
        let image = |end, round| {
            let mut value = rounded(end, round);
            function(&mut value, round);
            to_rational(&value)
        };
        Ok(Self::between(image(self.lo(), Round::Down)?, image(self.hi(), Round::Up)?))
    }

    /// A superset whose ends have a bounded number of significant bits.
    pub(crate) fn shortened(&self) -> Result<Self, Undefined> {
        self.increasing(|_, _| ())
    }

    pub(crate) fn pi() -> Self {
        let end = |round| to_rational(&Float::with_val_round(PRECISION, Constant::Pi, round).0).expect("pi is finite");
        Self::between(end(Round::Down), end(Round::Up))
    }

    /// Encloses `{ln x}`; fails unless every member is positive.
    pub(crate) fn ln(&self) -> Result<Self, Undefined> {
        if *self.lo() <= 0 {
            return Err(Undefined::Logarithm);
        }
        self.increasing(Float::ln_round)
    }

    /// Encloses `{exp x}`; fails on a huge argument.
    pub(crate) fn exp(&self) -> Result<Self, Undefined> {
        if *self.hi() > EXP_LIMIT {
            return Err(Undefined::Overflow);
        }
        if *self.lo() < -EXP_LIMIT {
            let top = self.hi().clone().max(Rational::from(-EXP_LIMIT));
            return Ok(Self::point(top).exp()?.hull(&Self::point(0)));
        }
        self.increasing(Float::exp_round)
    }

    /// Encloses `{sqrt x}`, exactly for the square of a rational; fails on a negative member.
    pub(crate) fn sqrt(&self) -> Result<Self, Undefined> {
        if *self.lo() < 0 {
            return Err(Undefined::SquareRoot);
        }
        match self.as_point() {
            Some(x) if x.numer().is_perfect_square() && x.denom().is_perfect_square() => {
                Ok(Self::point((x.numer().clone().sqrt(), x.denom().clone().sqrt())))
            }
            _ => self.increasing(Float::sqrt_round),
        }
    }

    /// Encloses `{sin x}`.
    pub(crate) fn sin(&self) -> Result<Self, Undefined> {
        self.wave(Float::sin_round, Interval::sin)
    }

    /// Encloses `{cos x}`.
    pub(crate) fn cos(&self) -> Result<Self, Undefined> {
        self.wave(Float::cos_round, Interval::cos)
    }

    /// A narrow range takes the value at one point and the Lipschitz constant 1; a wide one uses doubles.
    fn wave<T>(
        &self,
        precise: impl Fn(&mut Float, Round) -> T,
        coarse: impl Fn(Interval) -> Interval,
    ) -> Result<Self, Undefined> {
        let base = rounded(self.lo(), Round::Down);
        let reach = self.hi() - to_rational(&base)?;
        if reach > 1e-18 || self.magnitude() > 1u64 << 60 {
            return coarse(Interval::enclosing(self)).to_range();
        }
        let value = |round| {
            let mut value = base.clone();
            precise(&mut value, round);
            to_rational(&value)
        };
        let low = (value(Round::Down)? - &reach).max(Rational::from(-1));
        Ok(Self::between(low, (value(Round::Up)? + reach).min(Rational::from(1))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::q;

    fn agrees(range: &Range, truncated: &str) -> bool {
        let low = q(truncated);
        range.is_subset_of(&Range::between(low.clone(), low + q("1e-20"))) && range.width() > 0
    }

    #[test]
    fn values_match_the_tables() {
        let (one, two) = (Range::point(1), Range::point(2));
        assert!(agrees(&Range::pi(), "3.14159265358979323846"));
        assert!(agrees(&one.exp().unwrap(), "2.71828182845904523536"));
        assert!(agrees(&two.ln().unwrap(), "0.69314718055994530941"));
        assert!(agrees(&two.sqrt().unwrap(), "1.41421356237309504880"));
        assert!(agrees(&one.sin().unwrap(), "0.84147098480789650665"));
        assert!(agrees(&one.cos().unwrap(), "0.54030230586813971740"));
        assert_eq!(Range::point(q("4/9")).sqrt(), Ok(Range::point(q("2/3"))));
        assert!(Range::pi().sin().unwrap().contains(&q("0")));
        assert!(Range::between(q("1"), q("2")).sin().unwrap().contains(&q("1")));
    }

    #[test]
    fn domain_errors_are_errors() {
        let crossing = Range::between(q("-1"), q("4"));
        assert_eq!(crossing.ln(), Err(Undefined::Logarithm));
        assert_eq!(crossing.sqrt(), Err(Undefined::SquareRoot));
        assert_eq!(Range::point(q("1e9")).exp(), Err(Undefined::Overflow));
        let tiny = Range::point(q("-1e9")).exp().unwrap();
        assert!(*tiny.lo() == 0 && *tiny.hi() > 0);
    }
}
