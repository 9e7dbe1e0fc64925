//! The terms of one degree in the deviations, for every node: `K` coefficients in time, in doubles.

use super::centre::Centre;
use super::program::Program;
use super::tape::Op;
use crate::number::kernel::bounds::{Norm, gamma, up};
use crate::number::kernel::rows::Rows;
use crate::number::precise::Real;

/// Bounds on one node's part of a block, or on its centre.
#[derive(Debug, Clone, Copy)]
pub(super) struct Size<const K: usize> {
    /// The norm of each coefficient in time.
    pub(super) each: [f64; K],
    /// The norms of all later coefficients, which only a centre has.
    pub(super) beyond: f64,
    /// The sum of all those norms.
    pub(super) total: f64,
    /// The largest magnitude at any time in [0, 1].
    pub(super) peak: f64,
}

impl<const K: usize> Size<K> {
    pub(super) const ZERO: Self = Self { each: [0.0; K], beyond: 0.0, total: 0.0, peak: 0.0 };

    pub(super) fn of_centre<R: Real>(centre: &Centre<R>, node: usize) -> Self {
        Self {
            each: std::array::from_fn(|k| up(centre.rounded(node)[k].abs())),
            beyond: centre.norm_from(node, K),
            total: centre.norm_from(node, 0),
            peak: centre.ranges[node].magnitude(),
        }
    }

    /// Bounds the terms of a product whose degree in time is `K` or more.
    #[inline]
    pub(super) fn product_tail(&self, other: &Self) -> f64 {
        let (mut tail, mut later) = (self.beyond * other.total, other.beyond);
        for k in 0..K {
            tail += self.each[k] * later;
            later += other.each[K - 1 - k];
        }
        up(tail)
    }
}

pub(super) struct Block<const K: usize> {
    /// Row `node * K + k` holds the coefficients of time^k.
    pub(super) rows: Rows,
    pub(super) sizes: Vec<Size<K>>,
}

impl<const K: usize> Block<K> {
    pub(super) fn new(nodes: usize, width: usize) -> Self {
        Self { rows: Rows::zeros(nodes * K, width), sizes: vec![Size::ZERO; nodes] }
    }

    /// Clears the block, and gives the coordinates their values at time 0.
    pub(super) fn start(&mut self, state: &Rows, dimension: usize) {
        self.rows.clear();
        for node in 0..dimension {
            self.rows.row_mut(node * K).copy_from_slice(state.row(node));
        }
    }

    /// Solves the equations linearised about the centre, with the rows' present values as forcing.
    pub(super) fn solve<R: Real>(&mut self, program: &Program<R>, centre: &Centre<R>, step: f64, norm: Norm) {
        let varying = || (0..program.ops.len()).filter(|&node| program.varies[node]);
        for k in 0..K {
            let step_over_k = step / k.max(1) as f64;
            for node in varying() {
                let target = node * K + k;
                match program.ops[node] {
                    Op::State if k > 0 => {
                        self.rows.combine(target, std::iter::once((step_over_k, program.rates[node] * K + k - 1)));
                    }
                    Op::Linear { .. } => {
                        let terms = program.weights[node].terms.iter();
                        self.rows.combine(target, terms.map(|&(factor, operand)| (factor, operand * K + k)));
                    }
                    _ => {
                        for (sign, multiplier, operand) in program.slopes(node) {
                            let series = centre.rounded(multiplier)[..=k].iter().rev();
                            self.rows.combine(target, series.map(|c| sign * c).zip(operand * K..));
                        }
                    }
                }
            }
        }
        let mut partial = vec![0.0; self.rows.padded(0).len()];
        for node in varying() {
            self.sizes[node] = self.measure(node, norm, &mut partial);
        }
    }

    /// The value at any time is a convex combination of partial sums, so the largest bounds it.
    fn measure(&self, node: usize, norm: Norm, partial: &mut [f64]) -> Size<K> {
        partial.fill(0.0);
        let mut peak: f64 = 0.0;
        let each: [f64; K] = std::array::from_fn(|k| {
            let row = self.rows.padded(node * K + k);
            partial.iter_mut().zip(row).for_each(|(sum, x)| *sum += x);
            peak = peak.max(norm.of(partial));
            norm.of(row)
        });
        let total = up(each.iter().sum());
        Size { each, beyond: 0.0, total, peak: up(peak + gamma(K) * total) }
    }

    /// Writes a node's row at `time` in [0, 1], and returns a bound on the norm of its error.
    pub(super) fn evaluate(&self, node: usize, time: f64, out: &mut [f64]) -> f64 {
        out.fill(0.0);
        for k in (0..K).rev() {
            for (sum, &x) in out.iter_mut().zip(self.rows.row(node * K + k)) {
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
