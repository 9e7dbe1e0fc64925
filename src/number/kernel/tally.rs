//! Norms of a polynomial in time whose coefficients are long rows (proofs/kernel-rows.md).

use super::bounds::{Norm, gamma, power_of_two, up};
use super::lanes::Lanes;
use super::rows::Rows;

/// Bounds on a polynomial in time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Size<const K: usize> {
    /// The norm of each of the first `K` coefficients.
    pub(crate) each: [f64; K],
    /// The sum of the norms of all later coefficients.
    pub(crate) beyond: f64,
    /// The sum of the norms of all coefficients. It is not finite if any of them is not.
    pub(crate) total: f64,
    /// The largest norm at any time in [0, 1].
    pub(crate) peak: f64,
}

impl<const K: usize> Size<K> {
    pub(crate) const ZERO: Self = Self { each: [0.0; K], beyond: 0.0, total: 0.0, peak: 0.0 };

    /// Bounds the terms of a product whose degree in time is `K` or more.
    #[inline]
    pub(crate) fn product_tail(&self, other: &Self) -> f64 {
        let (mut tail, mut later) = (self.beyond * other.total, other.beyond);
        for k in 0..K {
            tail += self.each[k] * later;
            later += other.each[K - 1 - k];
        }
        up(tail)
    }
}

/// Collects the [`Size`] of a polynomial from its columns, some at a time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tally<const K: usize> {
    /// For each coefficient and each partial sum of coefficients.
    magnitudes: [[f64; 2]; K],
    /// The same, for the columns that are measured by their squares.
    squares: [[f64; 2]; K],
    has_squares: bool,
}

impl<const K: usize> Tally<K> {
    pub(crate) const EMPTY: Self = Self { magnitudes: [[0.0; 2]; K], squares: [[0.0; 2]; K], has_squares: false };

    /// Takes in more columns: their coefficients are the `K` rows from `first`.
    #[inline]
    pub(crate) fn add(&mut self, rows: &Rows, first: usize, norm: Norm) {
        let add = |totals: &mut [[f64; 2]; K], sums: [[f64; 2]; K]| {
            totals.as_flattened_mut().iter_mut().zip(sums.as_flattened()).for_each(|(total, sum)| *total += sum);
        };
        if norm == Norm::Euclid {
            let squares = rows.sums::<K>(first, Lanes::add_square);
            // Outside this range the squares overflow, or are swamped by the floor of the bounds.
            if (power_of_two(-600)..power_of_two(900)).contains(&squares.iter().map(|pair| pair[0]).sum::<f64>()) {
                self.has_squares = true;
                return add(&mut self.squares, squares);
            }
        }
        add(&mut self.magnitudes, rows.sums::<K>(first, Lanes::add_magnitude));
    }

    /// The value at any time is a convex combination of partial sums, so the largest bounds it.
    #[inline]
    pub(crate) fn size(&self) -> Size<K> {
        let mut norms = self.magnitudes;
        if self.has_squares {
            let squares = self.squares.as_flattened();
            norms.as_flattened_mut().iter_mut().zip(squares).for_each(|(norm, &sum)| *norm += up(sum).sqrt());
        }
        let mut size = Size::ZERO;
        for (each, [coefficient, partial]) in size.each.iter_mut().zip(norms) {
            *each = up(coefficient);
            size.total += *each;
            if partial > size.peak {
                size.peak = partial;
            }
        }
        size.total = up(size.total);
        size.peak = up(size.peak + gamma(K) * size.total);
        size
    }
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;
    use crate::number::kernel::testing::{exact, scaled, scales};

    #[test]
    fn sizes_bound_exact_norms_at_exact_times() {
        let mut rng = fastrand::Rng::with_seed(10);
        for (first, second) in scales() {
            let tiles = [first, second].map(|scale| {
                let mut rows = Rows::zeros(4, rng.usize(1..10));
                (0..4).for_each(|k| rows.row_mut(k).fill_with(|| scaled(&mut rng, scale)));
                rows
            });
            let time = Rational::from((rng.i32(0..=8), 8));
            let value =
                |rows: &Rows, j: usize| (0..4).rfold(Rational::new(), |sum, k| sum * &time + exact(rows.row(k)[j]));
            let values: Vec<_> = tiles.iter().flat_map(|rows| (0..rows.width()).map(|j| value(rows, j))).collect();
            let last: Vec<_> = tiles.iter().flat_map(|rows| rows.row(3)).map(|&x| exact(x)).collect();
            for norm in [Norm::Sum, Norm::Euclid] {
                let mut tally = Tally::<4>::EMPTY;
                tiles.iter().for_each(|rows| tally.add(rows, 0, norm));
                let power = if norm == Norm::Sum { Rational::abs } else { Rational::square };
                for (bound, entries) in [(tally.size().peak, &values), (tally.size().each[3], &last)] {
                    assert!(power(exact(bound)) >= entries.iter().cloned().map(power).sum::<Rational>());
                }
            }
        }
    }

    #[test]
    fn the_tail_of_a_product_counts_exactly_the_dropped_terms() {
        // (1 + 2t + 7t^2)(3 + 5t + 11t^2) less its terms 3 + 11t is 42t^2 + 57t^3 + 77t^4.
        let a = Size { each: [1.0, 2.0], beyond: 7.0, total: 10.0, peak: 10.0 };
        let b = Size { each: [3.0, 5.0], beyond: 11.0, total: 19.0, peak: 19.0 };
        assert!((176.0..176.001).contains(&a.product_tail(&b)));
    }
}
