//! Linear stability in floats.

use nalgebra::{DMatrix, Schur};

use crate::number::rational::round_down;
use crate::number::{Exact, Rational};

/// The greatest real part of an eigenvalue.
pub(in crate::search) fn abscissa(matrix: &DMatrix<f64>) -> Option<f64> {
    if matrix.is_empty() || !matrix.iter().all(|entry| entry.is_finite()) {
        return matrix.is_empty().then_some(-1.0);
    }
    let schur = Schur::try_new(matrix.clone(), 1e-14, 200 * matrix.nrows())?;
    schur.complex_eigenvalues().iter().map(|value| value.re).max_by(f64::total_cmp)
}

/// A symmetric `P` with `PA + A'P` negative definite, if no eigenvalue of `A` is imaginary. It is positive definite
/// exactly if `A` is stable.
pub(in crate::search) fn falling_metric(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let (sign, _) = sign_iteration(matrix.clone(), matrix.clone())?;
    let (_, metric) = sign_iteration(-(matrix * &sign), -(&sign + sign.transpose()))?;
    let metric = &metric + metric.transpose();
    Some(&metric / metric.amax())
}

/// Newton's iteration for the matrix sign. If `A` is stable, the second result `P` has `PA + A'P = -2Q`.
fn sign_iteration(mut a: DMatrix<f64>, mut q: DMatrix<f64>) -> Option<(DMatrix<f64>, DMatrix<f64>)> {
    for round in 0..100 {
        let inverse = a.clone().try_inverse()?;
        let scale = if round < 4 { (inverse.norm() / a.norm()).sqrt() } else { 1.0 };
        let next = (&a * scale + &inverse / scale) / 2.0;
        q = (&q * scale + inverse.transpose() * &q * inverse / scale) / 2.0;
        if (&next - std::mem::replace(&mut a, next.clone())).norm() <= 1e-9 * next.norm() {
            return Some((a, q));
        }
    }
    None
}

/// A decimal of so many digits near `value`; `None` unless that is finite.
pub(in crate::search) fn decimal(value: f64, digits: u32) -> Option<Exact> {
    let size = round_down(&Rational::from_f64(value.abs() * (1.0 + 1e-15))?, digits);
    Some(Exact(if value < 0.0 { -size } else { size }))
}

pub(in crate::search) fn decimals(matrix: &DMatrix<f64>, digits: u32) -> Option<Vec<Vec<Exact>>> {
    matrix.row_iter().map(|row| row.iter().map(|&entry| decimal(entry, digits)).collect()).collect()
}
