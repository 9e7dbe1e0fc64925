//! How small errors move during a step: the linearised flow, and bounds on the field's Jacobian.

use super::block::Block;
use super::models::Models;
use super::remainder::Sources;
use super::tape::Op;
use crate::number::kernel::bounds::{Norm, gamma, up};
use crate::number::kernel::rows::Rows;
use crate::number::precise::Real;

/// A polynomial matrix L(time) that nearly solves the equations linearised about the centre.
pub(crate) struct Tangent<const K: usize> {
    block: Block<K>,
    /// Rows `3 * node` on: the midpoint of the node's gradient, its magnitude, and its radius.
    gradients: Rows,
}

impl<const K: usize> Tangent<K> {
    pub(crate) fn new<R: Real>(models: &Models<R, K>) -> Self {
        let (nodes, dimension) = (models.program.ops.len(), models.program.rates.len());
        Self {
            block: Block::new(models.program, dimension, Norm::Euclid),
            gradients: Rows::zeros(3 * nodes, dimension),
        }
    }

    /// Computes L along the models' centre, from L(0) = `axes`.
    pub(crate) fn expand<R: Real>(&mut self, models: &Models<R, K>, axes: &Rows) {
        for columns in self.block.tiles() {
            self.block.load(axes, axes.width(), &columns);
            self.block.solve(models.program, &models.centre, models.step, &columns);
        }
        self.block.finish(models.program);
    }

    /// Bounds a coordinate of L(time) r, for all times and all r in the unit ball.
    pub(crate) fn peak(&self, coordinate: usize) -> f64 {
        self.block.sizes[coordinate].peak
    }

    /// Writes a row of L(1), and returns a bound on the length of its error.
    pub(crate) fn end(&self, coordinate: usize, out: &mut [f64]) -> f64 {
        self.block.evaluate(coordinate, 1.0, out)
    }

    /// Bounds each coordinate of (L' - h J L) r, for r in the unit ball and the Jacobian J at any
    /// state where the nodes have these `remainders`.
    pub(crate) fn defects<R: Real>(&self, models: &Models<R, K>, remainders: &[f64], sources: Sources) -> Vec<f64> {
        let (program, sizes, all) = (models.program, &self.block.sizes, sources == Sources::All);
        let mut errors: Vec<f64> = Vec::with_capacity(sizes.len());
        for (node, weights) in program.weights.iter().enumerate() {
            let rounding = if all { gamma(weights.terms.len().max(2 * K)) } else { 0.0 };
            let mut error = weights.weigh(|operand| up(errors[operand] + rounding * sizes[operand].total));
            for &(_, multiplier, operand) in &program.slopes[node] {
                let (centre, tangent) = (&models.centre_sizes[multiplier], &sizes[operand]);
                let off_centre = if all { up(models.spreads[multiplier] + remainders[multiplier]) } else { 0.0 };
                error += centre.product_tail(tangent)
                    + rounding * up(centre.total * tangent.total)
                    + off_centre * tangent.peak
                    + (centre.peak + off_centre) * errors[operand];
            }
            errors.push(up(error));
        }
        let defect = |&rate: &usize| up(up(models.step) * up(errors[rate] + self.block.integration_error(rate, all)));
        program.rates.iter().map(defect).collect()
    }

    /// The columns of a matrix that bounds h J on its diagonal and |h J| elsewhere, for the same J.
    pub(crate) fn comparison<R: Real>(&mut self, models: &Models<R, K>, remainders: &[f64]) -> Rows {
        let (program, rows) = (models.program, &mut self.gradients);
        rows.clear();
        for &node in &program.varying {
            let [middle, magnitude, radius] = [0, 1, 2].map(|part| 3 * node + part);
            if matches!(program.ops[node], Op::State) {
                rows.row_mut(middle)[node] = 1.0;
            }
            let terms = program.weights[node].terms.iter();
            let rounding = gamma(terms.len());
            rows.combine(middle, terms.clone().map(|&(factor, operand)| (factor, 3 * operand)));
            rows.combine(radius, terms.clone().map(|&(factor, operand)| (up(factor.abs()), 3 * operand + 2)));
            rows.combine(radius, terms.map(|&(factor, operand)| (up(rounding * factor.abs()), 3 * operand + 1)));
            for &(sign, multiplier, operand) in &program.slopes[node] {
                let range = models.range(multiplier).widen(remainders[multiplier]);
                let factor = range.lo / 2.0 + range.hi / 2.0;
                let slack = up((range.hi - factor).max(factor - range.lo) + rounding * factor.abs());
                rows.combine(middle, std::iter::once((sign * factor, 3 * operand)));
                rows.combine(radius, [(up(range.magnitude()), 3 * operand + 2), (slack, 3 * operand + 1)].into_iter());
            }
            rows.combine(magnitude, std::iter::once((1.0, middle)));
            rows.row_mut(magnitude).iter_mut().for_each(|x| *x = x.abs());
            rows.row_mut(radius).iter_mut().for_each(|x| *x = up(*x));
        }
        let dimension = program.rates.len();
        let mut columns = Rows::zeros(dimension, dimension);
        for (i, rate) in program.rates.iter().enumerate() {
            for (j, (&middle, &radius)) in rows.row(3 * rate).iter().zip(rows.row(3 * rate + 2)).enumerate() {
                let entry = (if i == j { middle } else { middle.abs() } + radius).next_up();
                // The exact step differs from the double by a rounding, which the second term covers.
                let slack = up(up(gamma(0) * models.step) * entry.abs());
                columns.row_mut(j)[i] = (models.step * entry + slack).next_up();
            }
        }
        columns
    }
}
