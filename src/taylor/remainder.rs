//! The remainder of every node's Taylor model: how far its true value is from its polynomial.

use super::models::{Input, Models};
use super::tape::{Op, Unary};
use crate::number::Undefined;
use crate::number::kernel::bounds::{down, exp_up, gamma, up};
use crate::number::kernel::tally::Size;
use crate::number::precise::Real;

/// Which errors to count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sources {
    /// Every error: the result is a proved bound.
    All,
    /// Only the terms dropped for their degree in time, which a shorter step shrinks. Proves nothing.
    TimeTruncation,
}

/// By how much a node's polynomial misses the recurrence that defines it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Residual {
    /// In the centre and outside it: terms dropped for their degree in time.
    truncation: [f64; 2],
    /// In the centre and outside it: rounding, and terms dropped for their degree in the deviations.
    rest: [f64; 2],
}

impl Residual {
    fn parts(&self, sources: Sources) -> [f64; 2] {
        match sources {
            Sources::All => [0, 1].map(|part| up(self.truncation[part] + self.rest[part])),
            Sources::TimeTruncation => self.truncation,
        }
    }

    fn total(&self, sources: Sources) -> f64 {
        up(self.parts(sources).iter().sum())
    }
}

impl<R: Real, const K: usize> Models<'_, R, K> {
    fn size(&self, node: usize, degree: usize) -> &Size<K> {
        if degree == 0 { &self.centre_sizes[node] } else { &self.blocks[degree - 1].sizes[node] }
    }

    /// Bounds the sum of the magnitudes of a node's coefficients outside the centre.
    fn deviation_norm(&self, node: usize) -> f64 {
        up(self.blocks.iter().map(|block| block.sizes[node].total).sum())
    }

    pub(super) fn residual(&self, node: usize, inputs: &[Input<R>]) -> Residual {
        let precise = self.program.rounding;
        let centre = |node: usize| self.centre_sizes[node].total;
        let only = |rest| Residual { rest, ..Residual::default() };
        match self.program.ops[node] {
            Op::State => Residual::default(),
            Op::Input(index) if inputs[index].variable.is_some() => Residual::default(),
            Op::Input(index) => only([inputs[index].value.radius, 0.0]),
            Op::Time | Op::Pi => only([up(2.0 * precise * centre(node)), 0.0]),
            Op::Linear { .. } => {
                let weights = &self.program.weights[node];
                let size = up(weights.precise[0].nearest().abs() + weights.weigh(centre));
                let deviations = weights.weigh(|operand| self.deviation_norm(operand));
                only([up(3.0 * precise * size), up(gamma(weights.terms.len()) * deviations)])
            }
            Op::Mul(a, b) => {
                let mut residual = self.product_residual(a, b, |_, _| 1.0);
                residual.rest[0] = up(precise * up(centre(a) * centre(b)));
                residual
            }
            Op::Apply { argument, slope, .. } => {
                let mut residual = self.product_residual(argument, slope, |d, e| d as f64 / (d + e) as f64);
                let first = up(2.0 * precise + R::EXP_ERROR) * up(self.centre.rounded(node)[0].abs());
                residual.rest[0] = up(first + 6.0 * precise * up(centre(argument) * centre(slope)));
                residual
            }
        }
    }

    /// The residual of a product whose part of degrees d and e has the weight `share(d, e) <= 1`,
    /// without the rounding of its centre.
    fn product_residual(&self, a: usize, b: usize, share: impl Fn(usize, usize) -> f64) -> Residual {
        let degree = self.basis.degree();
        let top = |node: usize| if self.program.varies[node] { degree } else { 0 };
        let (mut late, mut high, mut kept) = (0.0, 0.0, 0.0);
        for d in 0..=top(a) {
            for e in usize::from(d == 0)..=top(b) {
                let (left, right, share) = (self.size(a, d), self.size(b, e), share(d, e));
                if d + e > degree {
                    high += share * (left.peak * right.peak);
                } else {
                    late += share * left.product_tail(right);
                    kept += left.total * right.total;
                }
            }
        }
        let rounding = gamma(K * (self.basis.most_factors + 2));
        Residual { truncation: [self.centre.product_tail(a, b), up(late)], rest: [0.0, up(high + rounding * up(kept))] }
    }

    /// For each node, how far its polynomial is from its operation applied to its operands' polynomials.
    pub(crate) fn own_errors(&self, sources: Sources) -> Result<Vec<f64>, Undefined> {
        let mut own: Vec<f64> = Vec::with_capacity(self.residuals.len());
        for (node, residual) in self.residuals.iter().enumerate() {
            let total = residual.total(sources);
            let error = match self.program.ops[node] {
                Op::Apply { function, argument, slope } => {
                    // The argument's total variation, first in time and then along a ray of deviations.
                    let variation = up(self.centre.norm_from(argument, 1) + self.spreads[argument]);
                    let of_slope = self.residuals[slope].total(sources);
                    match function {
                        Unary::Exp => {
                            let [in_time, in_deviations] = residual.parts(sources);
                            let rise = up(self.centre.rounded(argument)[1..].iter().map(|c| c.max(0.0)).sum());
                            up(exp_up(self.spreads[argument]) * up(exp_up(rise) * in_time + in_deviations))
                        }
                        Unary::Sin | Unary::Cos => up(total + of_slope),
                        Unary::Ln => {
                            self.clearance(function, argument, 0.0)?;
                            up(total + own[slope] * variation)
                        }
                        Unary::Recip => {
                            let clearance = self.clearance(function, argument, 0.0)?;
                            let growth = exp_up(up(self.range(node).magnitude() * variation));
                            let ratio = up(self.range(argument).magnitude() / clearance);
                            up(up(growth * ratio) * up(total + of_slope * variation))
                        }
                    }
                }
                _ => total,
            };
            if !(error.is_finite() && self.range(node).is_finite()) {
                return Err(Undefined::Overflow);
            }
            own.push(error);
        }
        Ok(own)
    }

    /// A positive lower bound on the distance from zero of all within `error` of an argument's polynomial.
    fn clearance(&self, function: Unary, argument: usize, error: f64) -> Result<f64, Undefined> {
        let range = self.range(argument);
        let distance = if function == Unary::Ln { range.lo } else { range.clearance() };
        Some(down(distance - error)).filter(|&left| left > 0.0).ok_or_else(|| {
            // A logarithm's slope is a reciprocal, which fails first.
            let is_logarithm =
                |op: &Op| matches!(*op, Op::Apply { function: Unary::Ln, argument: of, .. } if of == argument);
            if self.program.ops.iter().any(is_logarithm) { Undefined::Logarithm } else { Undefined::Division }
        })
    }

    /// Every node's remainder, when each coordinate is within `margins` of its polynomial.
    ///
    /// Success proves that every node is defined and smooth at all those states.
    pub(crate) fn remainders(&self, own: &[f64], margins: &[f64]) -> Result<Vec<f64>, Undefined> {
        let mut errors: Vec<f64> = Vec::with_capacity(own.len());
        for (node, op) in self.program.ops.iter().enumerate() {
            let inherited = match *op {
                Op::State => margins[node],
                Op::Input(_) | Op::Time | Op::Pi => 0.0,
                Op::Linear { .. } => self.program.weights[node].weigh(|operand| errors[operand]),
                Op::Mul(a, b) => {
                    up((self.range(a).magnitude() + errors[a]) * errors[b] + self.range(b).magnitude() * errors[a])
                }
                Op::Apply { function, argument, .. } => {
                    let error = errors[argument];
                    match function {
                        Unary::Exp => up(up(self.range(node).magnitude() + own[node]) * up(error * exp_up(error))),
                        Unary::Sin | Unary::Cos => error,
                        Unary::Ln => up(error / self.clearance(function, argument, error)?),
                        Unary::Recip => {
                            let clearance = self.clearance(function, argument, error)?;
                            up(up(error / clearance) / clearance)
                        }
                    }
                }
            };
            let error = up(own[node] + inherited);
            if !error.is_finite() {
                return Err(Undefined::Overflow);
            }
            errors.push(error);
        }
        Ok(errors)
    }

    /// Bounds |P' - h f(P)| for each coordinate's polynomial P, where h is the length of the step.
    pub(crate) fn defects(&self, own: &[f64], sources: Sources) -> Result<Vec<f64>, Undefined> {
        let (program, all) = (self.program, sources == Sources::All);
        let remainders = self.remainders(own, &vec![0.0; program.rates.len()])?;
        let defect = |&rate: &usize| {
            let last = self.centre.norm_from(rate, program.order);
            let rounding = if all { 6.0 * program.rounding * self.centre_sizes[rate].total } else { 0.0 };
            let blocks: f64 = self.blocks.iter().map(|block| block.integration_error(rate, all)).sum();
            up(up(self.step) * up(remainders[rate] + last + rounding + blocks))
        };
        Ok(program.rates.iter().map(defect).collect())
    }
}
