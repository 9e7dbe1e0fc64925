//! A tape with its constants rounded to the working precision.

use rug::Float;
use rug::float::Constant;

use super::tape::{Op, Tape};
use crate::number::Rational;
use crate::number::kernel::bounds::up;
use crate::number::precise::{GUARD_BITS, Real};

/// The coefficients of a linear node; empty for any other node.
pub(super) struct Weights<R> {
    /// The constant, then the factor of each term.
    pub(super) precise: Vec<R>,
    /// Each term's factor as a double, and its node.
    pub(super) terms: Vec<(f64, usize)>,
}

impl<R> Weights<R> {
    /// Bounds the sum of |factor| times `size(node)` over the terms.
    #[inline]
    pub(super) fn weigh(&self, size: impl Fn(usize) -> f64) -> f64 {
        up(self.terms.iter().map(|&(factor, node)| up(factor.abs()) * size(node)).sum())
    }
}

pub(crate) struct Program<R> {
    pub(super) ops: Vec<Op>,
    pub(super) varies: Vec<bool>,
    /// The nodes that vary, in order.
    pub(super) varying: Vec<usize>,
    /// The derivative of a non-linear node is the sum of `sign * multiplier * d(operand)` over
    /// these triples. Operands that cannot vary are left out.
    pub(super) slopes: Vec<Vec<(f64, usize, usize)>>,
    /// Polynomials are kept for this many nodes: the coordinates, or all nodes if there are none.
    pub(super) kept: usize,
    /// Whether each node is a factor of a product, or the argument or slope of a function.
    pub(super) multiplied: Vec<bool>,
    pub(super) weights: Vec<Weights<R>>,
    /// The node of each coordinate's derivative.
    pub(super) rates: Vec<usize>,
    pub(super) bits: u32,
    /// The degree in time of the centre.
    pub(super) order: usize,
    /// The relative error of any one operation on the centre.
    pub(super) rounding: f64,
    /// k, 1/k and -1/k for k up to the order; entry 0 holds zeros.
    pub(super) integers: Vec<[R; 3]>,
    pub(super) one: R,
    pub(super) pi: R,
}

impl<R: Real> Program<R> {
    pub(crate) fn new(tape: Tape, rates: Vec<usize>, order: usize, bits: u32) -> Self {
        let real = |value: &Rational| R::from_rational(value, bits);
        let weights: Vec<Weights<R>> = (tape.ops.iter())
            .map(|op| match op {
                Op::Linear { constant, terms } => {
                    let factors = terms.iter().map(|(factor, _)| factor);
                    let precise: Vec<R> = std::iter::once(constant).chain(factors).map(real).collect();
                    let terms = precise[1..].iter().zip(terms).map(|(r, term)| (r.nearest(), term.1)).collect();
                    Weights { precise, terms }
                }
                _ => Weights { precise: Vec::new(), terms: Vec::new() },
            })
            .collect();
        let longest = weights.iter().map(|linear| linear.precise.len()).fold(order + 1, usize::max);
        let integers = (0..=order as i64)
            .map(|k| [(k, 1), (k.signum(), k.max(1)), (-k.signum(), k.max(1))].map(|q| real(&q.into())))
            .collect();
        let mut multiplied = vec![false; tape.ops.len()];
        for op in &tape.ops {
            if let &(Op::Mul(a, b) | Op::Apply { argument: a, slope: b, .. }) = op {
                (multiplied[a], multiplied[b]) = (true, true);
            }
        }
        Self {
            multiplied,
            varying: (0..tape.ops.len()).filter(|&node| tape.varies[node]).collect(),
            slopes: tape.ops.iter().map(|op| slopes(op, &tape.varies)).collect(),
            kept: if rates.is_empty() { tape.ops.len() } else { rates.len() },
            ops: tape.ops,
            varies: tape.varies,
            weights,
            rates,
            bits,
            order,
            rounding: R::error(bits, longest),
            integers,
            one: real(Rational::ONE),
            pi: R::round(&Float::with_val(bits + GUARD_BITS, Constant::Pi), bits),
        }
    }

    pub(crate) fn bits(&self) -> u32 {
        self.bits
    }
}

fn slopes(op: &Op, varies: &[bool]) -> Vec<(f64, usize, usize)> {
    let mut slopes = match *op {
        Op::Mul(a, b) => vec![(1.0, b, a), (1.0, a, b)],
        Op::Apply { function, argument, slope } => vec![(if function.falls() { -1.0 } else { 1.0 }, slope, argument)],
        _ => Vec::new(),
    };
    slopes.retain(|&(_, _, operand)| varies[operand]);
    slopes
}
