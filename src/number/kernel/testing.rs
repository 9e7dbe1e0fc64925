//! Hard inputs for the kernels' property tests.

use rug::Rational;

use super::bounds::power_of_two;

/// The value of a finite double.
pub(crate) fn exact(x: f64) -> Rational {
    Rational::from_f64(x).expect("a finite number")
}

/// A random double of either sign, within a few binades below 2^`exponent` (at least -1060).
pub(crate) fn scaled(rng: &mut fastrand::Rng, exponent: i32) -> f64 {
    let half = exponent / 2;
    (2.0 * rng.f64() - 1.0) * power_of_two(half - rng.i32(0..8)) * power_of_two(exponent - half)
}

/// Pairs of exponents whose products are ordinary, subnormal, lost to underflow, or overflowing.
pub(crate) fn scales() -> impl Iterator<Item = (i32, i32)> {
    let pairs = [(0, 0), (40, -70), (-520, -520), (-1050, 0), (-1050, 1000), (-700, -700), (500, 500), (1010, 30)];
    pairs.into_iter().cycle().take(20 * pairs.len())
}
