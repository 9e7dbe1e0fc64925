//! Evaluation. Success proves that the expression is defined for all the given values, and encloses its image.

use super::{Expr, Function, Leaf, Node};
use crate::limits::MAX_CONSTANT_BITS;
use crate::number::rational::bits;
use crate::number::{Interval, Range, Undefined};

/// Keeps the cost of exact arithmetic bounded: long ends are rounded outward, and huge ones fail.
fn bounded(value: Range) -> Result<Range, Undefined> {
    let fits = |range: &Range| bits(range.lo()).max(bits(range.hi())) <= MAX_CONSTANT_BITS;
    if fits(&value) {
        return Ok(value);
    }
    Some(value.shortened()?).filter(fits).ok_or(Undefined::Overflow)
}

impl Expr {
    /// Evaluates on rational ranges: exactly, up to the elementary functions and numbers of great length.
    pub(crate) fn range(&self, leaf: &impl Fn(Leaf) -> Option<Range>) -> Result<Range, Undefined> {
        match self.node() {
            Node::Const(value) => Ok(Range::point(value)),
            Node::Pi => Ok(Range::pi()),
            Node::Neg(inner) => Ok(-&inner.range(leaf)?),
            Node::Sum(terms) => {
                (terms.iter()).try_fold(Range::point(0), |sum, term| bounded(&sum + &term.range(leaf)?))
            }
            Node::Product(factors) => {
                (factors.iter()).try_fold(Range::point(1), |product, factor| bounded(&product * &factor.range(leaf)?))
            }
            Node::Div(top, bottom) => bounded(top.range(leaf)?.div(&bottom.range(leaf)?)?),
            Node::Pow(base, exponent) => base.range(leaf)?.powi(*exponent),
            Node::Call(function, argument) => {
                let argument = argument.range(leaf)?;
                match function {
                    Function::Sin => argument.sin(),
                    Function::Cos => argument.cos(),
                    Function::Exp => argument.exp(),
                    Function::Ln => argument.ln(),
                    Function::Sqrt => argument.sqrt(),
                }
            }
            _ => self.as_leaf().and_then(leaf).ok_or(Undefined::Unbound),
        }
    }

    /// Evaluates on intervals of doubles.
    pub(crate) fn interval(&self, leaf: &impl Fn(Leaf) -> Option<Interval>) -> Result<Interval, Undefined> {
        match self.node() {
            Node::Const(value) => Ok(Interval::around(value)),
            Node::Pi => Ok(Interval::PI),
            Node::Neg(inner) => Ok(-inner.interval(leaf)?),
            Node::Sum(terms) => (terms.iter()).try_fold(Interval::ZERO, |sum, term| Ok(sum + term.interval(leaf)?)),
            Node::Product(factors) => {
                (factors.iter()).try_fold(Interval::ONE, |product, factor| Ok(product * factor.interval(leaf)?))
            }
            Node::Div(top, bottom) => top.interval(leaf)?.div(bottom.interval(leaf)?),
            Node::Pow(base, exponent) => base.interval(leaf)?.powi(*exponent),
            Node::Call(function, argument) => {
                let argument = argument.interval(leaf)?;
                match function {
                    Function::Sin => Ok(argument.sin()),
                    Function::Cos => Ok(argument.cos()),
                    Function::Exp => Ok(argument.exp()),
                    Function::Ln => argument.ln(),
                    Function::Sqrt => argument.sqrt(),
                }
            }
            _ => self.as_leaf().and_then(leaf).ok_or(Undefined::Unbound),
        }
    }

    /// Plain floating-point evaluation, for search only. NaN where undefined.
    pub(crate) fn approx_value(&self, leaf: &impl Fn(Leaf) -> f64) -> f64 {
        match self.node() {
            Node::Const(value) if bits(value) <= 106 => value.numer().to_f64() / value.denom().to_f64(),
            Node::Const(value) => value.to_f64(),
            Node::Pi => std::f64::consts::PI,
            Node::Neg(inner) => -inner.approx_value(leaf),
            Node::Sum(terms) => terms.iter().map(|term| term.approx_value(leaf)).sum(),
            Node::Product(factors) => factors.iter().map(|factor| factor.approx_value(leaf)).product(),
            Node::Div(top, bottom) => top.approx_value(leaf) / bottom.approx_value(leaf),
            Node::Pow(base, exponent) => base.approx_value(leaf).powi(*exponent),
            Node::Call(function, argument) => {
                let argument = argument.approx_value(leaf);
                match function {
                    Function::Sin => argument.sin(),
                    Function::Cos => argument.cos(),
                    Function::Exp => argument.exp(),
                    Function::Ln => argument.ln(),
                    Function::Sqrt => argument.sqrt(),
                }
            }
            _ => self.as_leaf().map_or(f64::NAN, leaf),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{expression, q};

    #[test]
    fn rational_expressions_evaluate_exactly() {
        let value = expression("(x^2 - 1)/(x + 2) - 0.1").range(&|_| Some(Range::point(q("1/3"))));
        assert_eq!(value, Ok(Range::point(q("-101/210"))));
    }

    #[test]
    fn a_zero_factor_does_not_hide_a_domain_error() {
        let crossing = Interval::new(-1.0, 1.0).unwrap();
        for text in ["0*ln(x)", "(1/x)^0", "x/x", "0/x", "sqrt(x) - sqrt(x)"] {
            assert!(expression(text).interval(&|_| Some(crossing)).is_err(), "{text}");
            assert!(expression(text).range(&|_| crossing.to_range().ok()).is_err(), "{text}");
        }
    }
}
