//! An ellipsoid around the sum of an ellipsoid and a box (proofs/kernel-ellipsoid.md).
//!
//! The ellipsoid of a square matrix B is {B r : |r| <= 1}. A linear map takes ellipsoids to
//! ellipsoids, so errors carried in one do not suffer from wrapping.

use super::bounds::{Norm, gamma, up};
use super::rows::Rows;

/// A matrix whose ellipsoid contains that of `axes` plus the box of half-widths `radii`.
///
/// Every `growth` in [2^-40, 16] and all `shares` in [2^-40, 1] give a valid answer. The old
/// ellipsoid is enlarged by sqrt(1 + `growth`), and side i of the box by less when its share is
/// larger. `None` means overflow, or an argument outside these ranges.
pub(crate) fn enclose(axes: &Rows, radii: &[f64], growth: f64, shares: &[f64]) -> Option<Rows> {
    const LEAST: f64 = super::bounds::power_of_two(-40);
    let n = radii.len();
    if !(LEAST..=16.0).contains(&growth) || !shares.iter().all(|s| (LEAST..=1.0).contains(s)) {
        return None;
    }
    let total = up(shares.iter().sum());
    let box_factor = up(total * up(1.0 + 1.0 / growth));
    let axes_factor = (1.0 + growth).next_up();

    // Rows are scaled by powers of two, so that a coordinate of any size keeps its digits.
    let mut scales = Vec::with_capacity(n);
    let mut sides = Vec::with_capacity(n);
    // Rows 0..n hold the scaled matrix transposed; rows n..2n the Gram matrix, then its factor.
    let mut work = Rows::zeros(2 * n, n);
    for i in 0..n {
        let side = up(radii[i] * up(up(box_factor / shares[i]).sqrt()));
        let size = Norm::Euclid.of(axes.row(i)) + side;
        if size.is_nan() || size > 1e300 {
            return None;
        }
        let scale = f64::from_bits(size.to_bits() & (0x7ff << 52));
        let inverse = 1.0 / scale;
        for (j, x) in axes.row(i).iter().enumerate() {
            work.row_mut(j)[i] = x * inverse;
        }
        scales.push(scale);
        sides.push(side * inverse);
    }
    let mut factors = vec![0.0; n];
    let mut out = Rows::zeros(n, n);
    for i in 0..n {
        for (j, factor) in factors.iter_mut().enumerate() {
            *factor = axes_factor * work.row(j)[i];
        }
        work.combine(n + i, factors.iter().copied().zip(0..));
        let diagonal = &mut work.row_mut(n + i)[i];
        *diagonal += sides[i] * sides[i];
        // This margin outweighs every rounding here, that of the factorisation included.
        *diagonal += 8.0 * n as f64 * gamma(n) * (*diagonal + 1.0 / n as f64);

        for (j, factor) in factors[..i].iter_mut().enumerate() {
            *factor = -work.row(n + j)[i];
        }
        work.combine(n + i, factors[..i].iter().copied().zip(n..));
        let row = work.row_mut(n + i);
        if row[i].is_nan() || row[i] <= 0.0 {
            return None;
        }
        let pivot = row[i].sqrt();
        row[..i].fill(0.0);
        row[i] = pivot;
        row[i + 1..].iter_mut().for_each(|x| *x /= pivot);
        for (j, x) in out.row_mut(i)[..=i].iter_mut().enumerate() {
            *x = work.row(n + j)[i] * scales[i];
        }
    }
    Some(out)
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;
    use crate::number::kernel::testing::{exact, scaled, scales};

    /// Whether `point` is B r with |r| <= 1, for a lower triangular B, in exact arithmetic.
    fn contains(axes: &Rows, point: &[Rational]) -> bool {
        let mut r: Vec<Rational> = Vec::new();
        for (i, x) in point.iter().enumerate() {
            let known: Rational = r.iter().zip(axes.row(i)).map(|(r, &b)| exact(b) * r).sum();
            r.push((x.clone() - known) / exact(axes.row(i)[i]));
        }
        r.into_iter().map(Rational::square).sum::<Rational>() <= 1
    }

    #[test]
    fn the_result_contains_boundary_points_plus_corners() {
        let mut rng = fastrand::Rng::with_seed(7);
        let on_sphere = [2, -3, 6].map(|x| Rational::from((x, 7)));
        for (first, second) in scales() {
            let exponents = [first, second, first].map(|e| e.min(900));
            let mut axes = Rows::zeros(3, 3);
            for (i, &exponent) in exponents.iter().enumerate() {
                axes.row_mut(i).fill_with(|| scaled(&mut rng, exponent));
            }
            if rng.bool() {
                // A flat ellipsoid, whose Gram matrix is singular.
                let copy = axes.row(0).to_vec();
                axes.row_mut(2).copy_from_slice(&copy);
            }
            let thinness = [1.0, 1e-6, 0.0][rng.usize(0..3)];
            let radii = exponents.map(|e| thinness * scaled(&mut rng, e).abs());
            let growth = [1.0, 1e-3, 1e-12][rng.usize(0..3)];
            let out = enclose(&axes, &radii, growth, &[1.0, 0.5, 0.01]).expect("no overflow");
            for corner in 0..8 {
                let coordinate = |i: usize| -> Rational {
                    let terms = axes.row(i).iter().zip(&on_sphere).map(|(&b, r)| exact(b) * r);
                    terms.sum::<Rational>() + exact(radii[i]) * (1 - 2 * (corner >> i & 1))
                };
                assert!(contains(&out, &[0, 1, 2].map(coordinate)));
            }
        }
    }

    #[test]
    fn intervals_add_without_loss_at_the_best_growth() {
        let mut axes = Rows::zeros(1, 1);
        axes.row_mut(0)[0] = 4.0;
        let sum = enclose(&axes, &[1.0], 0.25, &[1.0]).expect("no overflow").row(0)[0];
        assert!((5.0..5.000_001).contains(&sum));
    }

    #[test]
    fn overflow_and_bad_weights_are_refused() {
        let axes = Rows::zeros(1, 1);
        assert!(enclose(&axes, &[f64::MAX], 1.0, &[1.0]).is_none());
        assert!(enclose(&axes, &[f64::NAN], 1.0, &[1.0]).is_none());
        assert!(enclose(&axes, &[1.0], -0.5, &[1.0]).is_none());
        assert!(enclose(&axes, &[1.0], 1.0, &[0.0]).is_none());
    }
}
