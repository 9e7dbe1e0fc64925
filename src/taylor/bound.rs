//! The range of an expression on a box, from its Taylor model.

use super::basis::Basis;
use super::models::{Input, Models, Polynomials};
use super::program::Program;
use super::range::extent;
use super::remainder::Sources;
use super::tape::{Op, Tape};
use crate::expr::{Expr, Leaf};
use crate::number::kernel::bounds::up;
use crate::number::precise::{Ball, Pair, Real};
use crate::number::{Interval, Rational, Undefined};

const MOST_ORDER: usize = 16;
/// The order is lowered until the models take no more multiplications, or coefficients, than this.
const MOST_WORK: f64 = 2e6;
const BISECTIONS: usize = 8;

/// An expression prepared for bounding on many boxes.
pub(crate) struct Bounder {
    program: Program<Pair>,
    basis: Basis,
    leaves: usize,
    output: usize,
}

impl Bounder {
    /// Prepares models of at most this order in `leaves`; fails if the expression has another leaf.
    pub(crate) fn new(expr: &Expr, leaves: &[Leaf], order: usize) -> Result<Self, Undefined> {
        let mut tape = Tape::new(0);
        for (index, &leaf) in leaves.iter().enumerate() {
            let node = tape.node(Op::Input(index));
            tape.bind(leaf, node);
        }
        let output = tape.compile(expr)?;
        let nodes = tape.census().nodes as f64;
        let affordable = |&order: &usize| nodes * Basis::approx_count(2 * leaves.len(), order) <= MOST_WORK;
        let order = (1..=order.min(MOST_ORDER)).rev().find(affordable).filter(|_| !leaves.is_empty());
        let basis = Basis::new(leaves.len(), order.unwrap_or(0));
        Ok(Self { program: Program::new(tape, Vec::new(), 0, Pair::BITS), basis, leaves: leaves.len(), output })
    }

    /// Holds the expression's values when each leaf is in its range, and proves it defined there.
    ///
    /// Failure proves nothing: a smaller box may succeed. A square root needs a positive argument.
    pub(crate) fn bound(&self, ranges: &[Interval]) -> Result<Interval, Undefined> {
        if ranges.len() != self.leaves {
            return Err(Undefined::Unbound);
        }
        let input = |(index, range): (usize, &Interval)| {
            let range = range.to_range()?;
            let variable = (self.basis.degree() > 0).then_some(index);
            Ok(Input { value: Ball::around(range.lo(), range.hi(), Pair::BITS), variable })
        };
        let inputs = ranges.iter().enumerate().map(input).collect::<Result<Vec<_>, Undefined>>()?;
        let mut models = Models::<Pair, 1>::new(&self.program, &self.basis);
        let zero = Pair::from_rational(Rational::ZERO, Pair::BITS);
        models.expand(&Polynomials::constant(Vec::new(), &self.basis), &inputs, &zero, &zero);
        let remainder = models.remainders(&models.own_errors(Sources::All)?, &[])?[self.output];
        let (coefficients, rounding) = models.deviations_at(self.output, 0.0);
        let deviations = extent(&self.basis, &coefficients, BISECTIONS).outer.widen(up(remainder + rounding));
        let ends = models.centre.ranges[self.output].add(deviations);
        if !ends.is_finite() {
            return Err(Undefined::Overflow);
        }
        Interval::new(ends.lo, ends.hi)
    }
}
