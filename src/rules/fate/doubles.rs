//! Upper bounds and matrices in outward-rounded doubles.

use crate::model::Community;
use crate::number::{Interval, Range};

/// An interval whose upper end is `bound`, which may be infinite. Only that end means anything afterwards, so use
/// it only where a larger value gives a larger result.
pub(super) fn at_most(bound: f64) -> Interval {
    let unknown = || Interval::new(f64::MAX, f64::INFINITY).expect("the ends are in order");
    Interval::point(bound.max(f64::MIN)).ok().filter(|_| !bound.is_nan()).unwrap_or_else(unknown)
}

/// At least `ln x`, for all `0 <= x <= bound`.
pub(super) fn log_at_most(bound: f64) -> Interval {
    at_most(at_most(bound.max(f64::MIN_POSITIVE)).ln().map_or(f64::INFINITY, Interval::hi))
}

/// At least `-ln x`, for all `x >= bound`.
pub(super) fn depth_at_most(bound: f64) -> Interval {
    at_most(Interval::point(bound).and_then(Interval::ln).map_or(f64::INFINITY, |log| -log.lo()))
}

/// At least `value / x`, for all `x >= divisor` and `value >= 0`.
pub(super) fn share_at_most(value: Interval, divisor: f64) -> Interval {
    let quotient = Interval::point(divisor.max(0.0)).and_then(|divisor| value.div(divisor));
    at_most(quotient.map_or(f64::INFINITY, Interval::hi))
}

pub(super) fn positive_part(value: Interval) -> Interval {
    at_most(value.hi().max(0.0))
}

pub(in crate::rules) fn total(terms: impl IntoIterator<Item = Interval>) -> Interval {
    terms.into_iter().fold(Interval::ZERO, |sum, term| sum + term)
}

pub(in crate::rules) fn enclosed(ranges: &[Range]) -> Vec<Interval> {
    ranges.iter().map(Interval::enclosing).collect()
}

impl Community {
    pub(super) fn in_doubles(&self) -> Community<Interval> {
        let competition = self.competition.iter().map(|row| enclosed(row)).collect();
        Community { growth: enclosed(&self.growth), competition }
    }
}

pub(in crate::rules) fn product(left: &[Vec<Interval>], right: &[Vec<Interval>]) -> Vec<Vec<Interval>> {
    let entry = |row: &[Interval], j: usize| total(row.iter().zip(right).map(|(&a, other)| a * other[j]));
    left.iter().map(|row| (0..right.first().map_or(0, Vec::len)).map(|j| entry(row, j)).collect()).collect()
}

/// Proves that every member of a square matrix is invertible, and encloses the inverses.
pub(in crate::rules) fn inverse(matrix: &[Vec<Interval>]) -> Option<Vec<Vec<Interval>>> {
    let size = matrix.len();
    let guess = approx_inverse(matrix)?;
    let mut rows: Vec<Vec<_>> =
        product(&guess, matrix).into_iter().zip(guess).map(|(near, guess)| [near, guess].concat()).collect();
    for k in 0..size {
        let pivot = rows[k][k];
        let scaled: Vec<_> = rows[k][k + 1..].iter().map(|entry| entry.div(pivot).ok()).collect::<Option<_>>()?;
        for (i, row) in rows.iter_mut().enumerate() {
            let factor = row[k];
            for (entry, &above) in row[k + 1..].iter_mut().zip(&scaled) {
                *entry = if i == k { above } else { *entry - factor * above };
            }
        }
    }
    Some(rows.iter().map(|row| row[size..].to_vec()).collect())
}

/// Gauss-Jordan on the midpoints. Any result would be sound; a good one makes [`inverse`] tight.
fn approx_inverse(matrix: &[Vec<Interval>]) -> Option<Vec<Vec<Interval>>> {
    let size = matrix.len();
    let augmented = |(i, row): (usize, &Vec<Interval>)| {
        row.iter().map(|entry| entry.mid()).chain((0..size).map(|j| f64::from(i == j))).collect()
    };
    let mut rows: Vec<Vec<f64>> = matrix.iter().enumerate().map(augmented).collect();
    for k in 0..size {
        let largest = (k..size).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()))?;
        rows.swap(k, largest);
        let scaled: Vec<_> = rows[k].iter().map(|entry| entry / rows[k][k]).collect();
        if !scaled.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        for row in &mut rows {
            let factor = row[k];
            row.iter_mut().zip(&scaled).for_each(|(entry, above)| *entry -= factor * above);
        }
        rows[k] = scaled;
    }
    rows.iter().map(|row| row[size..].iter().map(|&entry| Interval::point(entry).ok()).collect()).collect()
}
