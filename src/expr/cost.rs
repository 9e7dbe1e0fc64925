//! Estimates of the work of exact arithmetic, in operations on short numbers. They serve the limits only.

use super::{Expr, Node};
use crate::limits::MAX_CONSTANT_BITS;
use crate::number::rational::bits;

/// The length of an end of the enclosure of `pi` or of a function's value.
const ENCLOSED_BITS: u64 = 256;
/// The cost of one step on a range, which has two ends and may call MPFR.
const RANGE_STEP: u64 = 24;

/// What arithmetic on a number of this length costs beyond one operation. Reducing a fraction is quadratic.
pub(super) fn surcharge(bits: u64) -> u64 {
    let blocks = bits.min(MAX_CONSTANT_BITS) / 256;
    blocks + blocks * blocks / 32
}

impl Expr {
    /// The cost of [`Self::range`].
    pub(crate) fn evaluation_cost(&self) -> u64 {
        let mut cost = 0;
        self.estimated_bits(&mut cost);
        cost
    }

    fn estimated_bits(&self, cost: &mut u64) -> u64 {
        *cost += RANGE_STEP;
        let mut length = 0;
        for child in self.node().children() {
            length += child.estimated_bits(cost);
            *cost += 4 * surcharge(length);
        }
        let length = match self.node() {
            Node::Const(value) => bits(value),
            Node::Pow(_, exponent) => length * u64::from(exponent.unsigned_abs()),
            Node::Neg(_) | Node::Sum(_) | Node::Product(_) | Node::Div(..) => length,
            _ => ENCLOSED_BITS,
        };
        *cost += surcharge(length);
        length.min(MAX_CONSTANT_BITS)
    }
}
