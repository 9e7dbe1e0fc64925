//! Double-double numbers with a compensated dot product.

use std::sync::LazyLock;

use rug::float::Constant;
use rug::{Assign, Float, Integer};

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

/// ln 2, and 1/k! for k from 0 to 20.
static EXP_CONSTANTS: LazyLock<(Pair, [Pair; 21])> = LazyLock::new(|| {
    let inverse_factorial =
        |k: usize| Pair::from_rational(&(1, Integer::from(Integer::factorial(k as u32))).into(), Pair::BITS);
    (Pair::round(&Float::with_val(128, Constant::Log2), Pair::BITS), std::array::from_fn(inverse_factorial))
});

impl Real for Pair {
    const EXP_ERROR: f64 = power_of_two(-86);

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

    /// MPFR takes ten times as long, and a step in logarithms needs one for each species.
    fn exp(&self, bits: u32) -> Self {
        if (f64::MIN..-760.0).contains(&self.nearest()) {
            return Self { hi: 0.0, lo: 0.0 };
        }
        if !(-600.0..=600.0).contains(&self.nearest()) {
            return self.through_mpfr(bits, |x, out| out.assign(x.exp_ref()));
        }
        let (ln_2, series @ [one, .., last]) = &*EXP_CONSTANTS;
        let twos = (self.hi * std::f64::consts::LOG2_E).round_ties_even();
        let rest = Self::dot([(self, one), (&Self { hi: -twos, lo: 0.0 }, ln_2)].into_iter(), bits);
        let value =
            series[..20].iter().rfold(*last, |sum, term| Self::dot([(&sum, &rest), (term, one)].into_iter(), bits));
        let scale = power_of_two(twos as i32);
        Self::sum(value.hi * scale, value.lo * scale)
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
