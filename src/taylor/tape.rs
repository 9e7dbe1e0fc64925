//! Expressions as a list of simple operations, in which equal parts are computed once.

use std::collections::BTreeMap;

use crate::expr::{Expr, Function, Leaf, Node};
use crate::number::rational::bits;
use crate::number::{Rational, Undefined};

/// Rational factors and summands are merged only while they stay this short.
const MERGED_BITS: u64 = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unary {
    Exp,
    Sin,
    Cos,
    Ln,
    Recip,
}

impl Unary {
    /// Whether the derivative is minus the slope node.
    pub(super) fn falls(self) -> bool {
        matches!(self, Self::Cos | Self::Recip)
    }
}

/// One node. Its operands are earlier nodes; only a `slope` may be a later one.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Op {
    /// A coordinate of the solution. Coordinate i is node i.
    State,
    /// A constant known to lie in an interval.
    Input(usize),
    Time,
    Pi,
    Linear {
        constant: Rational,
        terms: Vec<(Rational, usize)>,
    },
    Mul(usize, usize),
    /// `function(argument)`, whose derivative is node `slope` up to sign.
    Apply {
        function: Unary,
        argument: usize,
        slope: usize,
    },
}

/// The counts that decide how much work a tape is.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Census {
    pub(crate) nodes: usize,
    pub(crate) linear_terms: usize,
    pub(crate) products: usize,
    pub(crate) functions: usize,
}

/// No node is ever dropped, so a tape is defined only where all of its expressions are.
#[derive(Debug, Default)]
pub(crate) struct Tape {
    pub(super) ops: Vec<Op>,
    /// Whether each node depends on the state or on an input.
    pub(super) varies: Vec<bool>,
    known: BTreeMap<Op, usize>,
    applied: BTreeMap<(Unary, usize), usize>,
    leaves: BTreeMap<Leaf, usize>,
}

/// A rational factor times a product of nodes.
type Monomial = (Rational, Vec<usize>);

impl Tape {
    /// A tape whose first nodes are the `states` coordinates of a solution.
    pub(crate) fn new(states: usize) -> Self {
        Self { ops: vec![Op::State; states], varies: vec![true; states], ..Self::default() }
    }

    /// Makes `leaf` stand for `node` in the expressions compiled from now on.
    pub(crate) fn bind(&mut self, leaf: Leaf, node: usize) {
        self.leaves.insert(leaf, node);
    }

    /// The node that computes `op`.
    pub(crate) fn node(&mut self, op: Op) -> usize {
        if let Some(&node) = self.known.get(&op) {
            return node;
        }
        self.known.insert(op.clone(), self.ops.len());
        self.push(op)
    }

    fn push(&mut self, op: Op) -> usize {
        self.varies.push(match &op {
            Op::State | Op::Input(_) => true,
            Op::Time | Op::Pi => false,
            Op::Linear { terms, .. } => terms.iter().any(|&(_, node)| self.varies[node]),
            &Op::Mul(a, b) => self.varies[a] || self.varies[b],
            &Op::Apply { argument, .. } => self.varies[argument],
        });
        self.ops.push(op);
        self.ops.len() - 1
    }

    pub(crate) fn constant(&mut self, constant: Rational) -> usize {
        self.node(Op::Linear { constant, terms: Vec::new() })
    }

    /// The node that computes `function(argument)`; its slope is added with it.
    pub(crate) fn apply(&mut self, function: Unary, argument: usize) -> usize {
        if !self.applied.contains_key(&(function, argument)) {
            let next = self.ops.len();
            match function {
                Unary::Exp => self.push_apply(function, argument, next),
                Unary::Sin | Unary::Cos => {
                    self.push_apply(Unary::Sin, argument, next + 1);
                    self.push_apply(Unary::Cos, argument, next);
                }
                Unary::Ln => {
                    let slope = self.apply(Unary::Recip, argument);
                    self.push_apply(function, argument, slope);
                }
                Unary::Recip => {
                    self.push_apply(function, argument, next + 1);
                    self.node(Op::Mul(next, next));
                }
            }
        }
        self.applied[&(function, argument)]
    }

    fn push_apply(&mut self, function: Unary, argument: usize, slope: usize) {
        let node = self.push(Op::Apply { function, argument, slope });
        self.applied.insert((function, argument), node);
    }

    /// The node that computes `expr`; fails on a leaf that is not bound.
    pub(crate) fn compile(&mut self, expr: &Expr) -> Result<usize, Undefined> {
        let (mut constant, mut terms) = (Rational::new(), Vec::new());
        self.add_terms(expr, false, &mut constant, &mut terms)?;
        Ok(match terms.as_slice() {
            [(factor, node)] if *factor == 1 && constant == 0 => *node,
            _ => self.node(Op::Linear { constant, terms }),
        })
    }

    fn add_terms(
        &mut self,
        expr: &Expr,
        negated: bool,
        constant: &mut Rational,
        terms: &mut Vec<(Rational, usize)>,
    ) -> Result<(), Undefined> {
        match expr.node() {
            Node::Neg(inner) => self.add_terms(inner, !negated, constant, terms),
            Node::Sum(parts) => parts.iter().try_for_each(|part| self.add_terms(part, negated, constant, terms)),
            _ => {
                let mut monomial = (Rational::from(if negated { -1 } else { 1 }), Vec::new());
                self.add_factors(expr, &mut monomial)?;
                let (factor, mut nodes) = monomial;
                // Factors of time alone come first, so that few products involve the deviations.
                nodes.sort_by_key(|&node| (self.varies[node], node));
                match nodes.into_iter().reduce(|a, b| self.node(Op::Mul(a, b))) {
                    Some(node) => terms.push((factor, node)),
                    None if bits(constant) <= MERGED_BITS => *constant += factor,
                    None => terms.push((factor, self.constant(Rational::from(1)))),
                }
                Ok(())
            }
        }
    }

    fn add_factors(&mut self, expr: &Expr, monomial: &mut Monomial) -> Result<(), Undefined> {
        let node = match expr.node() {
            Node::Const(value) if bits(&monomial.0) <= MERGED_BITS => {
                monomial.0 *= value;
                return Ok(());
            }
            Node::Const(value) => self.constant(value.clone()),
            Node::Neg(inner) => {
                monomial.0 *= -1;
                return self.add_factors(inner, monomial);
            }
            Node::Product(factors) => return factors.iter().try_for_each(|part| self.add_factors(part, monomial)),
            Node::Div(top, bottom) => {
                self.add_factors(top, monomial)?;
                let bottom = self.compile(bottom)?;
                self.apply(Unary::Recip, bottom)
            }
            Node::Pow(base, exponent) => {
                let base = self.compile(base)?;
                let base = if *exponent < 0 { self.apply(Unary::Recip, base) } else { base };
                self.power(base, exponent.unsigned_abs())
            }
            Node::Call(function, argument) => {
                let argument = self.compile(argument)?;
                self.call(*function, argument)
            }
            Node::Sum(_) => self.compile(expr)?,
            Node::Pi => self.node(Op::Pi),
            Node::Time | Node::Var(_) | Node::Param(_) | Node::Unknown(_) => {
                *expr.as_leaf().and_then(|leaf| self.leaves.get(&leaf)).ok_or(Undefined::Unbound)?
            }
        };
        monomial.1.push(node);
        Ok(())
    }

    fn power(&mut self, base: usize, exponent: u32) -> usize {
        match exponent {
            0 => self.constant(Rational::from(1)),
            1 => base,
            _ => {
                let root = self.power(base, exponent / 2);
                let square = self.node(Op::Mul(root, root));
                if exponent.is_multiple_of(2) { square } else { self.node(Op::Mul(base, square)) }
            }
        }
    }

    fn call(&mut self, function: Function, argument: usize) -> usize {
        match function {
            Function::Sin => self.apply(Unary::Sin, argument),
            Function::Cos => self.apply(Unary::Cos, argument),
            Function::Exp => self.apply(Unary::Exp, argument),
            Function::Ln => self.apply(Unary::Ln, argument),
            Function::Sqrt => {
                let terms = vec![(Rational::from((1, 2)), self.apply(Unary::Ln, argument))];
                let half = self.node(Op::Linear { constant: Rational::new(), terms });
                self.apply(Unary::Exp, half)
            }
        }
    }

    pub(crate) fn census(&self) -> Census {
        let mut census = Census { nodes: self.ops.len(), ..Census::default() };
        for op in &self.ops {
            match op {
                Op::Linear { terms, .. } => census.linear_terms += terms.len(),
                Op::Mul(..) => census.products += 1,
                Op::Apply { .. } => census.functions += 1,
                _ => {}
            }
        }
        census
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::expression;

    #[test]
    fn equal_parts_share_a_node_whatever_their_factor() {
        let mut tape = Tape::new(2);
        tape.bind(Leaf::Var(0), 0);
        tape.bind(Leaf::Var(1), 1);
        for text in ["2*x*y + sin(x)", "cos(x) - y*x/3"] {
            tape.compile(&expression(text)).unwrap();
        }
        let census = tape.census();
        assert_eq!((census.products, census.functions), (1, 2));
        assert_eq!(tape.compile(&expression("z")), Err(Undefined::Unbound));
    }
}
