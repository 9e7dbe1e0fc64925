//! How far a forced linear system can move in unit time (proofs/kernel-growth.md).

use super::bounds::{TINY, down, up};
use super::rows::Rows;

const MOST_TERMS: usize = 400;

/// Bounds |w(t)| on [0, 1], where w(0) = 0, w' = A(t) w + g(t) and |g| <= `forcing`.
///
/// Row j of `columns` bounds column j of A: A_jj itself from above, and |A_ij| for the rest.
/// `None` means that no finite bound was found.
pub(crate) fn reach(columns: &Rows, forcing: &[f64]) -> Option<Vec<f64>> {
    let n = forcing.len();
    let shift = (0..n).fold(0.0, |most: f64, j| most.max(-columns.row(j)[j]));
    let mut shifted = columns.clone();
    for j in 0..n {
        let diagonal = &mut shifted.row_mut(j)[j];
        *diagonal = up(*diagonal + shift);
    }
    let forcing: Vec<f64> = forcing.iter().map(|g| up(g + 4096.0 * TINY)).collect();
    // Multiplies (vector, weight) by the non-negative matrix [[shifted, forcing], [0, shift]] / k.
    let apply = |vector: &[f64], k: usize, out: &mut [f64]| {
        for (out, g) in out.iter_mut().zip(&forcing) {
            *out = g * vector[n];
        }
        shifted.combine_into(&mut out[..n], vector[..n].iter().copied().zip(0..));
        out[n] = shift * vector[n];
        out.iter_mut().for_each(|x| *x = up(*x / k as f64));
    };
    let mut term = vec![0.0; n + 1];
    term[n] = 1.0;
    let (mut sum, mut next) = (term.clone(), term.clone());
    let (mut exp_term, mut exp_sum) = (1.0, 1.0);
    for k in 1..MOST_TERMS {
        apply(&term, k, &mut next);
        std::mem::swap(&mut term, &mut next);
        sum.iter_mut().zip(&term).for_each(|(s, t)| *s = up(*s + t));
        exp_term *= shift / k as f64;
        exp_sum += exp_term;
        if !sum.iter().all(|s| s.is_finite()) {
            return None;
        }
        if term.iter().zip(&sum).all(|(t, s)| 64.0 * t <= *s) {
            apply(&sum, k + 1, &mut next);
            if next.iter().zip(&sum).all(|(t, s)| 2.0 * t <= *s) {
                let scale = up((1.0 + 1.0 / 64.0) / down(exp_sum));
                return Some(sum[..n].iter().map(|s| up(s * scale)).collect());
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;
    use crate::number::kernel::testing::{exact, scaled, scales};

    /// w(1) for w' = M w + g, from 60 exact terms of its series: the rest is below 1e-30 of g.
    fn solve(columns: &Rows, forcing: &[f64]) -> Vec<Rational> {
        let mut term: Vec<Rational> = forcing.iter().map(|&g| exact(g)).collect();
        let mut sum = term.clone();
        for k in 2..60 {
            let entry = |i: usize| -> Rational {
                let products = term.iter().enumerate().map(|(j, x)| exact(columns.row(j)[i]) * x);
                products.sum::<Rational>() / k
            };
            term = (0..forcing.len()).map(entry).collect();
            sum.iter_mut().zip(&term).for_each(|(s, t)| *s += t);
        }
        sum
    }

    #[test]
    fn the_bound_is_above_the_exact_solution_and_close_to_it() {
        let mut rng = fastrand::Rng::with_seed(6);
        for (scale, _) in scales().take(24) {
            let mut columns = Rows::zeros(3, 3);
            for j in 0..3 {
                columns.row_mut(j).fill_with(|| f64::from(rng.u8(0..8)) / 8.0);
                columns.row_mut(j)[j] = f64::from(rng.i8(-4..2));
            }
            let forcing: Vec<_> = (0..3).map(|_| scaled(&mut rng, scale).abs()).collect();
            let bound = reach(&columns, &forcing).expect("a bound");
            for (bound, value) in bound.into_iter().zip(solve(&columns, &forcing)) {
                assert!(bound >= value);
                assert!(bound <= value.to_f64() * 1.06 + 1e-260);
            }
        }
    }

    #[test]
    fn overflow_gives_no_bound() {
        for entry in [800.0, -1e300, f64::NAN] {
            let mut columns = Rows::zeros(1, 1);
            columns.row_mut(0)[0] = entry;
            assert_eq!(reach(&columns, &[1.0]), None);
        }
    }
}
