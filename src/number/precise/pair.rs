//! Double-double numbers with a compensated dot product.

use rug::Float;

use super::Real;
use crate::number::kernel::bounds::power_of_two;

/// The number `hi + lo`, where `hi` is the double nearest to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    hi: f64,
    lo: f64,
}

impl Pair {
    /// The working precision to use with this type.
    pub(crate) const BITS: u32 = 106;

    /// `a + b` exactly, by Knuth's two-sum.
    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let hi = a + b;
        let from_b = hi - a;
        let lo = (a - (hi - from_b)) + (b - from_b);
        Self { hi, lo }
    }
}

impl Real for Pair {
    fn error(_: u32, length: usize) -> f64 {
        let count = (length + 4) as f64;
        count * count * power_of_two(-104)
    }

    fn round(value: &Float, _: u32) -> Self {
        let hi = value.to_f64();
        Self::sum(hi, Float::with_val(53, value - hi).to_f64())
    }

    #[inline(always)]
    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)>, _: u32) -> Self {
        let (sum, correction) = terms.fold((0.0, 0.0), |(sum, correction), (a, b)| {
            let product = a.hi * b.hi;
            let rest = a.hi.mul_add(b.lo, a.lo.mul_add(b.hi, a.hi.mul_add(b.hi, -product)));
            let next = Self::sum(sum, product);
            (next.hi, correction + (next.lo + rest))
        });
        Self::sum(sum, correction)
    }

    fn to_float(&self) -> Float {
        let exponent = |x: f64| (x.to_bits() >> 52 & 0x7ff) as u32;
        let gap = if self.lo == 0.0 { 0 } else { exponent(self.hi).abs_diff(exponent(self.lo)) };
        Float::with_val(gap + 54, self.hi) + self.lo
    }

    #[inline(always)]
    fn nearest(&self) -> f64 {
        // The sum is `hi`, unless an overflow inside the two-sum has left a NaN in `lo`.
        self.hi + self.lo
    }
}
