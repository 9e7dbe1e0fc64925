//! The centre of every node's model: its Taylor series in time, in the working precision.

use rug::Assign;

use super::models::Input;
use super::program::Program;
use super::tape::{Op, Unary};
use crate::number::kernel::bounds::{Ends, up};
use crate::number::kernel::series;
use crate::number::kernel::tally::Size;
use crate::number::precise::Real;

pub(super) struct Centre<R> {
    /// Coefficients for each node.
    length: usize,
    precise: Vec<R>,
    /// For a function's node, k times coefficient k of its argument.
    derivatives: Vec<R>,
    rounded: Vec<f64>,
    /// Entry k bounds the sum of the magnitudes of coefficients k and up.
    tails: Vec<f64>,
    /// Holds each node's series on [0, 1].
    pub(super) ranges: Vec<Ends>,
}

impl<R: Real> Centre<R> {
    pub(super) fn new(program: &Program<R>) -> Self {
        let (nodes, length) = (program.ops.len(), program.order + 1);
        let zeros = vec![program.integers[0][0].clone(); nodes * length];
        Self {
            length,
            precise: zeros.clone(),
            derivatives: zeros,
            rounded: vec![0.0; nodes * length],
            tails: vec![0.0; nodes * length],
            ranges: vec![Ends::default(); nodes],
        }
    }

    /// Computes every series, for a step of length `step` from `state` at `time`.
    pub(super) fn expand(&mut self, program: &Program<R>, state: &[R], inputs: &[Input<R>], time: &R, step: &R) {
        let (length, bits) = (self.length, program.bits);
        for (node, op) in program.ops.iter().enumerate() {
            let first = |operand: usize| &self.precise[operand * length];
            self.precise[node * length] = match *op {
                Op::State => state[node].clone(),
                Op::Input(index) => inputs[index].value.centre.clone(),
                Op::Time => time.clone(),
                Op::Pi => program.pi.clone(),
                Op::Linear { .. } => {
                    let weights = &program.weights[node];
                    let values = weights.terms.iter().map(|&(_, operand)| first(operand));
                    R::dot(weights.precise.iter().zip(std::iter::once(&program.one).chain(values)), bits)
                }
                Op::Mul(a, b) => first(a).times(first(b), bits),
                Op::Apply { function, argument, .. } => match function {
                    Unary::Exp => first(argument).exp(bits),
                    Unary::Ln => first(argument).through_mpfr(bits, |x, out| out.assign(x.ln_ref())),
                    Unary::Recip => first(argument).through_mpfr(bits, |x, out| out.assign(x.recip_ref())),
                    Unary::Sin => {
                        let (sine, cosine) = first(argument).sin_cos(bits);
                        // The cosine is the next node.
                        self.precise[(node + 1) * length] = cosine;
                        sine
                    }
                    Unary::Cos => continue,
                },
            };
        }
        for k in 1..length {
            let [whole, reciprocal, negated] = &program.integers[k];
            let step_over_k = step.times(reciprocal, bits);
            for (node, op) in program.ops.iter().enumerate() {
                let (at, series) = (node * length, &self.precise);
                let up_to = |operand: usize, count: usize| series[operand * length..][..count].iter();
                self.precise[at + k] = match *op {
                    Op::State => step_over_k.times(&series[program.rates[node] * length + k - 1], bits),
                    Op::Time if k == 1 => step.clone(),
                    Op::Input(_) | Op::Time | Op::Pi => continue,
                    Op::Linear { .. } => {
                        let weights = &program.weights[node];
                        let values = weights.terms.iter().map(|&(_, operand)| &series[operand * length + k]);
                        R::dot(weights.precise[1..].iter().zip(values), bits)
                    }
                    Op::Mul(a, b) => R::dot(up_to(a, k + 1).zip(up_to(b, k + 1).rev()), bits),
                    Op::Apply { function, argument, slope } => {
                        self.derivatives[at + k] = whole.times(&series[argument * length + k], bits);
                        let terms = self.derivatives[at + 1..at + k + 1].iter().zip(up_to(slope, k).rev());
                        R::dot(terms, bits).times(if function.falls() { negated } else { reciprocal }, bits)
                    }
                };
            }
        }
        self.measure();
    }

    fn measure(&mut self) {
        for (rounded, precise) in self.rounded.iter_mut().zip(&self.precise) {
            *rounded = precise.nearest();
        }
        let rows = self.rounded.chunks_exact(self.length).zip(self.tails.chunks_exact_mut(self.length));
        for ((rounded, tails), range) in rows.zip(&mut self.ranges) {
            let mut sum = 0.0;
            for (tail, coefficient) in tails.iter_mut().zip(rounded).rev() {
                sum += coefficient.abs();
                *tail = up(sum);
            }
            *range = series::range(rounded);
        }
    }

    /// The series at time 1, with an error of at most `rounding` times its norm.
    pub(super) fn end(&self, program: &Program<R>, node: usize) -> R {
        let series = &self.precise[node * self.length..][..self.length];
        R::dot(series.iter().map(|coefficient| (coefficient, &program.one)), program.bits)
    }

    /// The coefficients, each rounded to the nearest double.
    #[inline]
    pub(super) fn rounded(&self, node: usize) -> &[f64] {
        &self.rounded[node * self.length..][..self.length]
    }

    /// Bounds the sum of the magnitudes of coefficients `from` and up.
    #[inline]
    pub(super) fn norm_from(&self, node: usize, from: usize) -> f64 {
        if from < self.length { self.tails[node * self.length + from] } else { 0.0 }
    }

    pub(super) fn size<const K: usize>(&self, node: usize) -> Size<K> {
        let mut each = [0.0; K];
        each.iter_mut().zip(self.rounded(node)).for_each(|(size, c)| *size = up(c.abs()));
        Size {
            each,
            beyond: self.norm_from(node, K),
            total: self.norm_from(node, 0),
            peak: self.ranges[node].magnitude(),
        }
    }

    /// Bounds the terms of the product of two series that lie beyond the order.
    pub(super) fn product_tail(&self, a: usize, b: usize) -> f64 {
        let tails = self.tails[b * self.length..][1..self.length].iter().rev();
        up(self.rounded(a)[1..].iter().zip(tails).map(|(c, tail)| up(c.abs()) * tail).sum())
    }
}
