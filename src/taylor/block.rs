//! The terms of one degree in the deviations, for every node: `K` coefficients in time, in doubles.

use std::ops::Range;

use super::centre::Centre;
use super::program::Program;
use super::tape::Op;
use crate::number::kernel::bounds::{Norm, gamma, up};
use crate::number::kernel::rows::Rows;
use crate::number::kernel::tally::{Size, Tally};
use crate::number::precise::Real;

/// Columns computed at a time, so that the work stays in the cache.
const TILE: usize = 32;

/// A block has a column for each monomial. Columns do not affect each other, so they are computed
/// a tile at a time: [`Self::load`] and [`Self::solve`] for each tile, then [`Self::finish`].
pub(super) struct Block<const K: usize> {
    norm: Norm,
    /// Row `node * K + k` holds the coefficients of time^k, for the columns of the present tile.
    pub(super) tile: Rows,
    /// The same rows in full, for the nodes that the program keeps.
    kept: Rows,
    tallies: Vec<Tally<K>>,
    pub(super) sizes: Vec<Size<K>>,
}

impl<const K: usize> Block<K> {
    pub(super) fn new<R>(program: &Program<R>, width: usize, norm: Norm) -> Self {
        let nodes = program.ops.len();
        Self {
            norm,
            tile: Rows::zeros(nodes * K, if width <= 2 * TILE { width } else { TILE }),
            kept: Rows::zeros(program.kept * K, width),
            tallies: vec![Tally::EMPTY; nodes],
            sizes: vec![Size::ZERO; nodes],
        }
    }

    /// The columns of each tile.
    pub(super) fn tiles(&self) -> impl Iterator<Item = Range<usize>> + use<K> {
        let (width, step) = (self.kept.width(), self.tile.width().max(1));
        (0..width).step_by(step).map(move |first| first..width.min(first + step))
    }

    /// Clears the tile, and gives the coordinates their values at time 0.
    pub(super) fn load(&mut self, state: &Rows, dimension: usize, columns: &Range<usize>) {
        self.tile.clear();
        for node in 0..dimension {
            self.tile.row_mut(node * K)[..columns.len()].copy_from_slice(&state.row(node)[columns.clone()]);
        }
    }

    /// Solves the equations linearised about the centre, with the tile's present values as forcing.
    pub(super) fn solve<R: Real>(
        &mut self,
        program: &Program<R>,
        centre: &Centre<R>,
        step: f64,
        columns: &Range<usize>,
    ) {
        for k in 0..K {
            let step_over_k = step / k.max(1) as f64;
            for &node in &program.varying {
                let target = node * K + k;
                match program.ops[node] {
                    Op::State if k > 0 => {
                        self.tile.combine(target, std::iter::once((step_over_k, program.rates[node] * K + k - 1)));
                    }
                    Op::Linear { .. } => {
                        let terms = program.weights[node].terms.iter();
                        self.tile.combine(target, terms.map(|&(factor, operand)| (factor, operand * K + k)));
                    }
                    _ => {
                        for &(sign, multiplier, operand) in &program.slopes[node] {
                            let series = centre.rounded(multiplier)[..=k].iter().rev();
                            self.tile.combine(target, series.map(|c| sign * c).zip(operand * K..));
                        }
                    }
                }
            }
        }
        for &node in &program.varying {
            if columns.start == 0 {
                self.tallies[node] = Tally::EMPTY;
            }
            self.tallies[node].add(&self.tile, node * K, self.norm);
        }
        for row in 0..program.kept * K {
            self.kept.row_mut(row)[columns.clone()].copy_from_slice(&self.tile.row(row)[..columns.len()]);
        }
    }

    pub(super) fn finish<R>(&mut self, program: &Program<R>) {
        for &node in &program.varying {
            self.sizes[node] = self.tallies[node].size();
        }
    }

    /// Writes a kept node's row at `time` in [0, 1], and returns a bound on the norm of its error.
    pub(super) fn evaluate(&self, node: usize, time: f64, out: &mut [f64]) -> f64 {
        out.fill(0.0);
        for k in (0..K).rev() {
            for (sum, &x) in out.iter_mut().zip(self.kept.row(node * K + k)) {
                *sum = time.mul_add(*sum, x);
            }
        }
        up(gamma(K) * self.sizes[node].total)
    }

    /// Bounds the norm of the derivative in time, up to `time`.
    pub(super) fn speed(&self, node: usize, time: f64) -> f64 {
        let terms = self.sizes[node].each.iter().enumerate().skip(1).rev();
        terms.fold(0.0, |sum, (k, size)| up(sum * time + k as f64 * size))
    }

    /// Bounds the part of a coordinate's defect that the last coefficient and rounding cause,
    /// per unit of time. `rate` is the node of the coordinate's derivative.
    pub(super) fn integration_error(&self, rate: usize, with_rounding: bool) -> f64 {
        let size = &self.sizes[rate];
        up(size.each[K - 1] + if with_rounding { gamma(0) * size.total } else { 0.0 })
    }
}
