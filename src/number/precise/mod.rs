//! Numbers with more digits than a double, for the centre of a Taylor model
//! (proofs/kernel-precise.md).

mod pair;

pub(crate) use pair::Pair;
use rug::float::Round;
use rug::{Assign, Float, Rational};

use super::kernel::bounds::{TINY, power_of_two};

/// A floating-point type whose operations have a known relative error.
///
/// `bits` is the working precision, which types of a fixed size ignore. Overflow gives a value
/// whose `nearest` is not finite.
pub(crate) trait Real: Clone + Send + Sync {
    /// What `exp` adds to the relative error of `round`.
    const EXP_ERROR: f64 = 0.0;

    /// Bounds the relative error of `round`, and that of `dot` on `length` terms relative to
    /// the sum of their magnitudes. Underflow adds at most 2^-1070 for each term.
    fn error(bits: u32, length: usize) -> f64;

    fn round(value: &Float, bits: u32) -> Self;

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)>, bits: u32) -> Self
    where
        Self: 'a;

    /// The exact value.
    fn to_float(&self) -> Float;

    /// The nearest double.
    fn nearest(&self) -> f64;

    #[inline]
    fn times(&self, other: &Self, bits: u32) -> Self {
        Self::dot(std::iter::once((self, other)), bits)
    }

    /// `value`, with a relative error of at most `error`.
    fn from_rational(value: &Rational, bits: u32) -> Self {
        Self::round(&Float::with_val(bits + GUARD_BITS, value), bits)
    }

    /// What `function` writes, correctly rounded, from this number; it has the error of `round`.
    fn through_mpfr(&self, bits: u32, function: impl FnOnce(&Float, &mut Float)) -> Self {
        // No series is of use for an argument beyond the doubles, and reducing it could take for ever.
        let argument = if self.nearest().is_finite() { self.to_float() } else { Float::with_val(53, f64::NAN) };
        let mut value = Float::new(bits + GUARD_BITS);
        function(&argument, &mut value);
        Self::round(&value, bits)
    }

    fn exp(&self, bits: u32) -> Self {
        self.through_mpfr(bits, |x, out| out.assign(x.exp_ref()))
    }

    fn sin_cos(&self, bits: u32) -> (Self, Self) {
        let mut cosine = Float::new(bits + GUARD_BITS);
        let sine = self.through_mpfr(bits, |x, out| (out, &mut cosine).assign(x.sin_cos_ref()));
        (sine, Self::round(&cosine, bits))
    }
}

/// Extra bits for a value that MPFR computes on its way to `Real::round`.
pub(crate) const GUARD_BITS: u32 = 8;

impl Real for Float {
    fn error(bits: u32, length: usize) -> f64 {
        let unit = power_of_two(1 - bits.min(1000) as i32);
        ((length + 4) as f64 * unit).max(TINY)
    }

    fn round(value: &Float, bits: u32) -> Self {
        Float::with_val(bits, value)
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)>, bits: u32) -> Self {
        let (mut sum, mut product) = (Float::new(bits), Float::new(bits));
        for (a, b) in terms {
            product.assign(a * b);
            sum += &product;
        }
        sum
    }

    fn to_float(&self) -> Float {
        self.clone()
    }

    fn nearest(&self) -> f64 {
        self.to_f64()
    }
}

/// The numbers within `radius` of `centre`.
#[derive(Clone, Debug)]
pub(crate) struct Ball<R> {
    pub(crate) centre: R,
    pub(crate) radius: f64,
}

impl<R: Real> Ball<R> {
    /// A ball that contains [lo, hi]. Its radius is infinite if doubles cannot hold the ends.
    pub(crate) fn around(lo: &Rational, hi: &Rational, bits: u32) -> Self {
        let centre = R::from_rational(&(Rational::from(lo + hi) / 2), bits);
        let radius = centre.to_float().to_rational().map_or(f64::INFINITY, |middle| {
            let distance = Rational::from(hi - &middle).max(middle - lo);
            Float::with_val_round(53, distance, Round::Up).0.to_f64_round(Round::Up)
        });
        Self { centre, radius }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::kernel::testing::{exact, scaled, scales};

    fn value(x: &impl Real) -> Option<Rational> {
        x.to_float().to_rational()
    }

    fn check_dots<R: Real>(bits: u32) {
        let mut rng = fastrand::Rng::with_seed(8);
        for (left, right) in scales() {
            let length = rng.usize(1..40);
            let mut draw = |scale| R::from_rational(&(exact(scaled(&mut rng, scale)) / 3), bits);
            let mut terms: Vec<_> = (0..length).map(|_| (draw(left), draw(right))).collect();
            let product = |(a, b): &(R, R)| value(a).expect("finite") * value(b).expect("finite");
            // A last term that cancels the sum of the others down to rounding error.
            let sum: Rational = terms.iter().map(product).sum();
            if sum.clone().abs() < 1e300 {
                terms.push((R::from_rational(&-sum, bits), R::from_rational(Rational::ONE, bits)));
            }
            let sum: Rational = terms.iter().map(product).sum();
            let size: Rational = terms.iter().map(|term| product(term).abs()).sum();
            match value(&R::dot(terms.iter().map(|(a, b)| (a, b)), bits)) {
                Some(dot) => {
                    let underflow = Rational::from(terms.len()) >> 1070u32;
                    assert!((dot - sum).abs() <= size * exact(R::error(bits, terms.len())) + underflow);
                }
                None => assert!(size > 1e300),
            }
        }
    }

    #[test]
    fn dot_products_meet_their_error_bound() {
        check_dots::<Pair>(Pair::BITS);
        check_dots::<Float>(64);
        check_dots::<Float>(256);
    }

    #[test]
    fn the_exponential_of_a_pair_meets_its_error_bound() {
        let mut rng = fastrand::Rng::with_seed(11);
        for size in [1e-320, 1e-20, 0.35, 2.0, 40.0, 599.0, 709.0, -900.0].into_iter().cycle().take(700) {
            let x = Pair::from_rational(
                &(exact(size) * exact(rng.f64() * 3.0) / if size < 0.0 || rng.bool() { 3 } else { -3 }),
                Pair::BITS,
            );
            let truth = Float::with_val(400, x.to_float().exp_ref());
            let miss = Float::with_val(400, x.exp(Pair::BITS).to_float() - &truth).abs();
            assert!(miss <= truth * Pair::EXP_ERROR + 1e-322, "{x:?}");
        }
        for x in [1000, 1_000_000] {
            assert!(!Pair::from_rational(&x.into(), Pair::BITS).exp(Pair::BITS).nearest().is_finite());
        }
    }

    #[test]
    fn a_ball_holds_a_decimal_that_no_float_equals() {
        let tenth = Rational::from((1, 10));
        let ball = Ball::<Pair>::around(&tenth, &tenth, Pair::BITS);
        let miss = (value(&ball.centre).expect("finite") - tenth).abs();
        assert!(miss > 0 && miss <= ball.radius && ball.radius < 1e-32);
    }

    #[test]
    fn a_ball_beyond_the_doubles_is_infinite() {
        let huge = Rational::from(1) << 2000u32;
        assert_eq!(Ball::<Pair>::around(&huge, &huge, Pair::BITS).radius, f64::INFINITY);
    }
}
