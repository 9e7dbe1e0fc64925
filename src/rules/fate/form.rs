//! The sign of a quadratic form whose coefficients are enclosed. See proofs/fate-lyapunov.md.

use crate::number::linear::{Definiteness, definiteness};
use crate::number::rational::bits;
use crate::number::{Interval, Range, Rational};

/// Exact elimination is tried only on so many rows, with entries of so many bits.
const MOST_EXACT: usize = 60;
const MOST_BITS: u64 = 2_048;

/// What is proved of `x'Mx` for every member `M` of a square matrix of ranges; `No` if nothing is.
pub(super) fn sign(matrix: &[Vec<Range>]) -> Definiteness {
    let enclosed: Vec<Vec<_>> = matrix.iter().map(|row| row.iter().map(Interval::enclosing).collect()).collect();
    if is_positive(&enclosed) {
        return Definiteness::Positive;
    }
    let points =
        |row: &Vec<Range>| row.iter().map(|entry| entry.as_point().filter(|x| bits(x) <= MOST_BITS).cloned()).collect();
    let exact: Option<Vec<Vec<Rational>>> = matrix.iter().map(points).collect();
    exact.filter(|exact| exact.len() <= MOST_EXACT).map_or(Definiteness::No, |exact| definiteness(&exact))
}

/// `true` proves `x'Mx > 0` for all `x != 0` and every member `M`: rescaled, `M + M'` is a square `LL'` plus a
/// matrix with a dominant positive diagonal.
pub(in crate::rules) fn is_positive(matrix: &[Vec<Interval>]) -> bool {
    let size = matrix.len();
    let scale = |i: usize| Interval::point(1.0 / matrix[i][i].lo().sqrt()).ok().filter(|scale| scale.lo() > 0.0);
    let Some(scales) = (0..size).map(scale).collect::<Option<Vec<_>>>() else { return false };
    let row = |i: usize| (0..size).map(|j| (matrix[i][j] + matrix[j][i]) * scales[i] * scales[j]).collect();
    let symmetric: Vec<Vec<_>> = (0..size).map(row).collect();
    let Some(factor) = approx_cholesky(&symmetric) else { return false };
    let mut slack = vec![Interval::ZERO; size];
    for i in 0..size {
        for j in 0..=i {
            let rest = factor[i].iter().zip(&factor[j]).fold(symmetric[i][j], |rest, (&a, &b)| rest - a * b);
            let Ok(reach) = Interval::point(rest.magnitude()) else { return false };
            if i == j {
                slack[i] = slack[i] + rest;
            } else {
                (slack[i], slack[j]) = (slack[i] - reach, slack[j] - reach);
            }
        }
    }
    slack.iter().all(|slack| slack.lo() > 0.0)
}

/// The rows of a lower triangular `L` with `LL'` near the midpoints, less a diagonal that outweighs the radii.
fn approx_cholesky(matrix: &[Vec<Interval>]) -> Option<Vec<Vec<Interval>>> {
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (i, entries) in matrix.iter().enumerate() {
        let mut row: Vec<f64> = Vec::new();
        for (j, above) in rows.iter().enumerate() {
            row.push((entries[j].mid() - row.iter().zip(above).map(|(a, b)| a * b).sum::<f64>()) / above[j]);
        }
        let reserve = entries.iter().map(|entry| entry.radius() + 1e-13).sum::<f64>();
        row.push((entries[i].mid() - reserve - row.iter().map(|a| a * a).sum::<f64>()).sqrt());
        rows.push(row);
    }
    rows.iter().map(|row| row.iter().map(|&entry| Interval::point(entry).ok()).collect()).collect()
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{q, seeded};

    #[test]
    fn the_test_is_sharp_on_two_variables_of_any_scale() {
        let with = |reach: &str| {
            let off = Range::between(q("0"), q(reach));
            sign(&[vec![Range::point(q("1e6")), off.clone()], vec![off, Range::point(q("1e-6"))]])
        };
        assert_eq!(with("0.999999"), Definiteness::Positive);
        assert_eq!(with("1"), Definiteness::No);
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn a_positive_box_has_positive_corners(
            entries in vec((-6i32..7, 0i32..3, any::<bool>()), 9), diagonal in 0i32..12,
        ) {
            let low = |k: usize| entries[k].0 + if k.is_multiple_of(4) { diagonal } else { 0 };
            let range = |k: usize| Range::between(low(k).into(), (low(k) + entries[k].1).into());
            let corner = |k: usize| Rational::from(low(k) + entries[k].1 * i32::from(entries[k].2));
            let ranges: Vec<Vec<_>> = (0..3).map(|i| (3 * i..3 * i + 3).map(range).collect()).collect();
            let corners: Vec<Vec<_>> = (0..3).map(|i| (3 * i..3 * i + 3).map(corner).collect()).collect();
            prop_assert!(sign(&ranges) != Definiteness::Positive || definiteness(&corners) == Definiteness::Positive);
        }
    }
}
