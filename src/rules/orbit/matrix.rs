//! Small square matrices of intervals.

use crate::number::linear::solve;
use crate::number::{Interval, Rational, Undefined};

pub(super) type Matrix = Vec<Vec<Interval>>;

const SQUARINGS: u32 = 16;

pub(super) fn dot(left: &[Interval], right: impl IntoIterator<Item = Interval>) -> Interval {
    left.iter().zip(right).fold(Interval::ZERO, |sum, (a, b)| sum + *a * b)
}

pub(super) fn product(left: &Matrix, right: &Matrix) -> Matrix {
    let entry = |row: &[Interval], j: usize| dot(row, right.iter().map(|other| other[j]));
    left.iter().map(|row| (0..right.len()).map(|j| entry(row, j)).collect()).collect()
}

/// Encloses the inverse of the matrix of midpoints; `None` if that is singular.
pub(super) fn inverse_of_middle(matrix: &Matrix) -> Option<Matrix> {
    let size = matrix.len();
    let column = |j: usize| matrix.iter().map(|row| Rational::from_f64(row[j].mid())).collect();
    let transposed: Vec<Vec<Rational>> = (0..size).map(column).collect::<Option<_>>()?;
    let row = |i: usize| {
        let unit: Vec<_> = (0..size).map(|j| Rational::from(u8::from(i == j))).collect();
        Some(solve(&transposed, &unit)?.iter().map(Interval::around).collect())
    };
    (0..size).map(row).collect()
}

/// An interval whose upper end is at least the spectral radius of every member: the least root of a norm of a power.
pub(super) fn spectral_bound(mut power: Matrix) -> Result<Interval, Undefined> {
    let size = |entry: &Interval| Interval::point(entry.magnitude());
    // The true power is `power` times `scale^(2^squarings)`. Scaling keeps the entries from underflow.
    let (mut scale, mut best) = (Interval::ONE, f64::INFINITY);
    for squarings in 0..=SQUARINGS {
        let mut norm: f64 = 0.0;
        for row in &power {
            norm = norm.max(row.iter().try_fold(Interval::ZERO, |sum, entry| Ok(sum + size(entry)?))?.hi());
        }
        let norm = Interval::point(norm.max(1e-100))?;
        scale = scale * (0..squarings).try_fold(norm, |root, _| root.sqrt())?;
        best = best.min(scale.hi());
        let scaled = |row: &Vec<Interval>| row.iter().map(|entry| entry.div(norm)).collect();
        let unit: Matrix = power.iter().map(scaled).collect::<Result<_, _>>()?;
        power = product(&unit, &unit);
    }
    Interval::point(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matrix(rows: [[f64; 2]; 2]) -> Matrix {
        rows.iter().map(|row| row.iter().map(|&entry| Interval::point(entry).unwrap()).collect()).collect()
    }

    #[test]
    fn the_bound_is_above_the_spectral_radius_and_near_it() {
        for (rows, radius) in [
            ([[0.5, 1000.0], [0.0, -0.25]], 0.5),
            ([[0.75, -0.5], [0.5, 0.75]], 0.8125f64.sqrt()),
            ([[1.0, 1.0], [0.0, 1.0]], 1.0),
            ([[0.0, 4.0], [0.5, 0.0]], 2f64.sqrt()),
            ([[0.0, 0.0], [0.0, 0.0]], 0.0),
        ] {
            let bound = spectral_bound(matrix(rows)).unwrap().hi();
            assert!(radius <= bound && bound < radius + 0.01, "{rows:?}: {bound}");
        }
    }

    #[test]
    fn the_inverse_is_not_transposed() {
        assert_eq!(inverse_of_middle(&matrix([[1.0, 2.0], [0.0, 4.0]])), Some(matrix([[1.0, -0.5], [0.0, 0.25]])));
        assert_eq!(inverse_of_middle(&matrix([[1.0, 2.0], [2.0, 4.0]])), None);
    }
}
