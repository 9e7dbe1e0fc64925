//! The coordinates in which a system is integrated, and the way back from them.

use rug::Float;
use rug::float::Round;

use crate::expr::{Expr, Leaf, Node};
use crate::number::kernel::bounds::Ends;
use crate::number::{Interval, Range, Rational, Undefined};
use crate::taylor::{Op, Tape, Unary};

use super::Problem;

/// A logarithm below this is reported as a value from 0 to its exponential, about 1e-8686.
const LEAST_LOGARITHM: i32 = -20_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Chart {
    Plain,
    /// Plain, for a variable that cannot become negative.
    NonNegative,
    /// The logarithm of a variable that stays positive.
    Logarithmic,
    /// A variable that stays at exactly 0.
    Zero,
}

/// The field in working coordinates.
pub(super) struct Field {
    pub(super) charts: Vec<Chart>,
    pub(super) tape: Tape,
    /// The node of each coordinate's derivative.
    pub(super) rates: Vec<usize>,
    /// The parameters that occur, in the order of the tape's inputs.
    pub(super) parameters: Vec<Range>,
}

impl Field {
    pub(super) fn new(problem: &Problem, logarithmic: bool) -> Result<Self, Undefined> {
        let field = problem.system.field();
        let mut tape = Tape::new(field.len());
        let mut charts = Vec::new();
        let mut equations = Vec::new();
        for (index, (equation, initial)) in field.iter().zip(&problem.initial).enumerate() {
            let (chart, equation) = match per_capita(equation, index).filter(|_| *initial.lo() >= 0) {
                None => (Chart::Plain, equation.clone()),
                Some(rate) if *initial.hi() == 0 => (Chart::Zero, rate),
                Some(rate) if logarithmic && *initial.lo() > 0 => (Chart::Logarithmic, rate),
                Some(_) => (Chart::NonNegative, equation.clone()),
            };
            let value = match chart {
                Chart::Plain | Chart::NonNegative => index,
                Chart::Logarithmic => tape.apply(Unary::Exp, index),
                Chart::Zero => tape.constant(Rational::new()),
            };
            tape.bind(Leaf::Var(index), value);
            charts.push(chart);
            equations.push(equation);
        }
        let time = tape.node(Op::Time);
        tape.bind(Leaf::Time, time);
        let uncertain = field.iter().filter(|equation| equation.uses_parameters());
        let leaves: std::collections::BTreeSet<Leaf> = uncertain.flat_map(Expr::leaves).collect();
        let mut parameters = Vec::new();
        for (index, parameter) in problem.system.parameters().iter().enumerate() {
            if leaves.contains(&Leaf::Param(index)) {
                let node = tape.node(Op::Input(parameters.len()));
                tape.bind(Leaf::Param(index), node);
                parameters.push(parameter.range.clone());
            }
        }
        let mut rates = Vec::new();
        for (equation, chart) in equations.iter().zip(&charts) {
            // An absent species' rate is compiled too: only if that is defined does the species stay absent.
            let rate = tape.compile(equation)?;
            rates.push(if *chart == Chart::Zero { tape.constant(Rational::new()) } else { rate });
        }
        Ok(Self { charts, tape, rates, parameters })
    }
}

/// An expression g with the same domain as `expr` and `expr = x * g`, where x is variable `index`.
fn per_capita(expr: &Expr, index: usize) -> Option<Expr> {
    let divided = |part: &Expr| per_capita(part, index);
    match expr.node() {
        Node::Var(variable) if *variable == index => Some(Expr::constant(1)),
        Node::Neg(inner) => Some(-divided(inner)?),
        Node::Sum(terms) => Some(Expr::sum(terms.iter().map(divided).collect::<Option<Vec<_>>>()?)),
        Node::Product(factors) => {
            let divisible = |(at, factor): (usize, &Expr)| Some((at, divided(factor)?));
            let (at, quotient) = factors.iter().enumerate().find_map(divisible)?;
            let mut factors = factors.clone();
            factors[at] = quotient;
            Some(Expr::product(factors))
        }
        Node::Div(top, bottom) => Some(divided(top)? / bottom.clone()),
        Node::Pow(base, exponent @ 1..) if base.as_leaf() == Some(Leaf::Var(index)) => Some(base.powi(exponent - 1)),
        _ => None,
    }
}

impl Chart {
    /// Holds the coordinate of every value in `range`.
    pub(super) fn coordinate(self, range: &Range, bits: u32) -> Result<Range, Undefined> {
        if self != Self::Logarithmic {
            return Ok(range.clone());
        }
        let logarithm = |value: &Rational, round| {
            let mut value = Float::with_val_round(bits, value, round).0;
            value.ln_round(round);
            value.to_rational().ok_or(Undefined::Overflow)
        };
        Ok(Range::between(logarithm(range.lo(), Round::Down)?, logarithm(range.hi(), Round::Up)?))
    }

    /// Holds the variable when its coordinate is in `centre + offsets`.
    pub(super) fn range(self, centre: &Float, offsets: Ends, bits: u32) -> Result<Range, Undefined> {
        let end = |offset: f64, round| {
            let mut value = Float::with_val_round(bits, centre + offset, round).0;
            if !value.to_f64().is_finite() {
                return Err(Undefined::Overflow);
            }
            match self {
                Self::Zero => return Ok(Rational::new()),
                Self::NonNegative if value < 0 => return Ok(Rational::new()),
                Self::Logarithmic if value > -LEAST_LOGARITHM => return Err(Undefined::Overflow),
                Self::Logarithmic if value < LEAST_LOGARITHM && round == Round::Down => return Ok(Rational::new()),
                Self::Logarithmic => {
                    value.max_mut(&Float::with_val(bits, LEAST_LOGARITHM));
                    value.exp_round(round);
                }
                Self::Plain | Self::NonNegative => {}
            }
            value.to_rational().ok_or(Undefined::Overflow)
        };
        Ok(Range::between(end(offsets.lo, Round::Down)?, end(offsets.hi, Round::Up)?))
    }

    /// Holds the variable when its coordinate is in `ends`.
    pub(super) fn interval(self, ends: Ends) -> Interval {
        let interval = |lo, hi| Interval::new(lo, hi).expect("the tube of a proved step is finite");
        match self {
            Self::Plain => interval(ends.lo, ends.hi),
            Self::NonNegative => interval(ends.lo.max(0.0), ends.hi.max(0.0)),
            Self::Logarithmic => interval(ends.lo, ends.hi).exp(),
            Self::Zero => Interval::ZERO,
        }
    }
}
