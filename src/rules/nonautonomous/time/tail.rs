//! An expression for large `t`: a scale `exp(rate s) s^power (1 + ln s)^log`, in `s = t - t0 + 1`, times a body.
//!
//! Time enters the body only through atoms, which are its variables. For `s >= 1` the body and its atoms are
//! defined exactly where the expression is, and the product equals the expression.

use std::iter::once;

use super::waves::affine;
use super::{bounds, simplified};
use crate::expr::{Expr, Function, Leaf, Node};
use crate::model::Case;
use crate::number::rational::round_down;
use crate::number::{Interval, Rational, Undefined};

/// The deepest argument that is taken apart. Its parts are converted twice, which nesting would multiply.
const DEEPEST_SPLIT: u32 = 6;

/// The exponents of a scale. The derived order is the order of growth; the default is the scale 1.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Order {
    pub(crate) rate: Rational,
    power: Rational,
    log: Rational,
}

impl Order {
    fn power(power: i32) -> Self {
        Self { power: power.into(), ..Self::default() }
    }

    fn plus(self, other: &Self) -> Self {
        Self { rate: self.rate + &other.rate, power: self.power + &other.power, log: self.log + &other.log }
    }

    fn times(&self, factor: impl Into<Rational>) -> Self {
        let factor = factor.into();
        Self { rate: factor.clone() * &self.rate, power: factor.clone() * &self.power, log: factor * &self.log }
    }

    pub(crate) fn grows(&self) -> bool {
        *self > Self::default()
    }

    /// Encloses the scale for `s >= 1` in an interval, which may be unbounded.
    pub(super) fn over(&self, s: Interval) -> Result<Interval, Undefined> {
        if self.rate == 0 && self.log == 0 && self.power.is_integer() {
            return s.powi(self.power.numer().to_i32().ok_or(Undefined::Overflow)?);
        }
        let [rate, power, log] = [&self.rate, &self.power, &self.log].map(Interval::around);
        if self.power == 0 && self.log == 0 {
            return Ok((rate * s).exp());
        }
        let value = |s: Interval| Ok((rate * s + power * s.ln()? + log * (Interval::ONE + s.ln()?).ln()?).exp());
        let falls = (rate * s + power + log.div(Interval::ONE + s.ln()?)?).hi() <= 0.0;
        if !falls {
            return value(s);
        }
        let last = Interval::point(s.hi()).map_or(Ok(Interval::ZERO), value)?;
        Ok(value(Interval::point(s.lo())?)?.hull(last))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Scaled {
    pub(super) order: Order,
    pub(super) body: Expr,
}

impl From<Expr> for Scaled {
    fn from(body: Expr) -> Self {
        Self { order: Order::default(), body }
    }
}

/// A function of time. Its parts mention earlier atoms only.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Atom {
    /// A scale that tends to 0.
    Fading(Order),
    /// The sine or cosine of `slope t + offset`.
    Wave { function: Function, slope: Expr, offset: Expr },
    /// `sin(x)/x` or `ln(1 + x)/x`, for an `x` of fading scale whose body is a factor beside this atom.
    Chord { function: Function, argument: Scaled },
    /// Any other function of an argument that may be unbounded; `vanishes` if it is proved to tend to 0.
    Other { function: Function, argument: Scaled, vanishes: bool },
}

pub(super) struct Tail<'a> {
    case: &'a Case,
    pub(super) atoms: Vec<Atom>,
}

/// Whether this is 0 wherever it is defined, as the terms are that only keep a domain.
fn is_nil(expr: &Expr) -> bool {
    expr.is_zero() || matches!(expr.node(), Node::Product(factors) if factors.iter().any(is_nil))
}

impl<'a> Tail<'a> {
    pub(super) fn new(case: &'a Case) -> Self {
        Self { case, atoms: Vec::new() }
    }

    fn atom(&mut self, atom: Atom) -> Expr {
        Expr::var(self.atoms.iter().position(|known| *known == atom).unwrap_or_else(|| {
            self.atoms.push(atom);
            self.atoms.len() - 1
        }))
    }

    /// `t - s`.
    fn shift(&self) -> Expr {
        Expr::constant(self.case.start.clone() - 1u32)
    }

    /// The body of `part` at the scale `top`, which is at least its own.
    fn body_at(&mut self, part: Scaled, top: &Order) -> Expr {
        if part.order == *top || is_nil(&part.body) {
            return part.body;
        }
        part.body * self.atom(Atom::Fading(part.order.plus(&top.times(-1))))
    }

    fn sum(&mut self, parts: Vec<Scaled>) -> Scaled {
        let orders = parts.iter().filter(|part| !is_nil(&part.body)).map(|part| &part.order);
        let order = orders.max().cloned().unwrap_or_default();
        Scaled { body: Expr::sum(parts.into_iter().map(|part| self.body_at(part, &order))), order }
    }

    fn product(parts: Vec<Scaled>) -> Scaled {
        let order = parts.iter().fold(Order::default(), |order, part| order.plus(&part.order));
        Scaled { order, body: Expr::product(parts.into_iter().map(|part| part.body)) }
    }

    pub(super) fn scaled(&mut self, expr: &Expr) -> Scaled {
        if let Some(small) = self.near_zero(expr) {
            return small;
        }
        let mut parts = |list: &[Expr]| list.iter().map(|part| self.scaled(part)).collect();
        match expr.node() {
            _ if !expr.uses_time() => expr.clone().into(),
            Node::Time => {
                self.sum(vec![Scaled { order: Order::power(1), body: Expr::constant(1) }, self.shift().into()])
            }
            Node::Neg(inner) => Self::product(vec![Expr::constant(-1).into(), self.scaled(inner)]),
            Node::Sum(terms) => {
                let parts = parts(terms);
                self.sum(parts)
            }
            Node::Product(factors) => Self::product(parts(factors)),
            Node::Div(top, bottom) => {
                let (top, bottom) = (self.scaled(top), self.scaled(bottom));
                Scaled { order: top.order.plus(&bottom.order.times(-1)), body: top.body / bottom.body }
            }
            Node::Pow(base, exponent) => {
                let base = self.scaled(base);
                Scaled { order: base.order.times(*exponent), body: base.body.powi(*exponent) }
            }
            Node::Call(Function::Sqrt, argument) => {
                let argument = self.scaled(argument);
                Scaled { order: argument.order.times((1, 2)), body: Expr::call(Function::Sqrt, argument.body) }
            }
            Node::Call(Function::Ln, argument) => self.logarithm(argument),
            Node::Call(Function::Exp, argument) => self.exponential(argument),
            Node::Call(function, argument) => self.wave(*function, argument).into(),
            _ => expr.clone().into(),
        }
    }

    /// `sin(x)` or `ln(1 + x)` at the scale of `x`, if that fades.
    fn near_zero(&mut self, expr: &Expr) -> Option<Scaled> {
        let Node::Call(function, argument) = expr.node() else { return None };
        let small = match (function, argument.node()) {
            _ if argument.depth() > DEEPEST_SPLIT || affine(argument).is_some() => return None,
            (Function::Sin, _) => argument.clone(),
            (Function::Ln, Node::Sum(terms)) if terms[0] == Expr::constant(1) => Expr::sum(terms[1..].iter().cloned()),
            _ => return None,
        };
        let argument = Some(self.scaled(&small)).filter(|small| small.order < Order::default())?;
        let chord = self.atom(Atom::Chord { function: *function, argument: argument.clone() });
        Some(Scaled { order: argument.order, body: argument.body * chord })
    }

    /// `function(argument)` as a body.
    fn call(&mut self, function: Function, argument: Scaled) -> Expr {
        if argument.order.grows() {
            return self.atom(Atom::Other { function, argument, vanishes: false });
        }
        Expr::call(function, self.body_at(argument, &Order::default()))
    }

    fn logarithm(&mut self, argument: &Expr) -> Scaled {
        let argument = self.scaled(argument);
        let Order { rate, power, log } = argument.order.clone();
        if log != 0 {
            return self.atom(Atom::Other { function: Function::Ln, argument, vanishes: false }).into();
        }
        self.sum(vec![
            Scaled { order: Order::power(1), body: Expr::constant(rate) },
            Scaled { order: Order { log: 1.into(), ..Order::default() }, body: Expr::constant(&power) },
            (Expr::call(Function::Ln, argument.body) - Expr::constant(power)).into(),
        ])
    }

    fn exponential(&mut self, argument: &Expr) -> Scaled {
        if let Some((slope, offset)) = affine(argument)
            && let Some(rate) = slope.as_rational()
        {
            let body = Expr::call(Function::Exp, offset + slope.clone() * self.shift());
            return Scaled { order: Order { rate: rate.clone(), ..Order::default() }, body };
        }
        match argument.node() {
            Node::Sum(terms)
                if argument.depth() <= DEEPEST_SPLIT
                    && terms.iter().filter(|term| self.scaled(term).order.grows()).count() == 1 =>
            {
                return Self::product(terms.iter().map(|term| self.exponential(term)).collect());
            }
            Node::Product(factors)
                if let [power, logarithm] = &factors[..]
                    && let (Some(exponent), Node::Call(Function::Ln, base)) =
                        (power.as_rational(), logarithm.node()) =>
            {
                let base = self.scaled(base);
                let body = Expr::call(Function::Exp, power.clone() * Expr::call(Function::Ln, base.body));
                return Scaled { order: base.order.times(exponent), body };
            }
            _ => {}
        }
        let argument = self.scaled(argument);
        let highest = self.highest_limit(&argument.body).filter(|highest| argument.order.grows() && *highest < 0);
        let Some(highest) = highest else {
            return self.call(Function::Exp, argument).into();
        };
        // The argument falls faster than `-decay s`, so what is left after that scale still tends to 0.
        let decay = match argument.order.cmp(&Order::power(1)) {
            std::cmp::Ordering::Less => Rational::new(),
            std::cmp::Ordering::Equal => round_down(&(highest * Rational::from((-9, 10))), 2),
            std::cmp::Ordering::Greater => Rational::from(1),
        };
        let argument = self.sum(vec![argument, Scaled { order: Order::power(1), body: Expr::constant(&decay) }]);
        let body = self.atom(Atom::Other { function: Function::Exp, argument, vanishes: true });
        Scaled { order: Order { rate: -decay, ..Order::default() }, body }
    }

    fn wave(&mut self, function: Function, argument: &Expr) -> Expr {
        if let Some((slope, offset)) = affine(argument) {
            return self.atom(Atom::Wave { function, slope, offset });
        }
        if let Node::Sum(terms) = argument.node()
            && argument.depth() <= DEEPEST_SPLIT
        {
            let (linear, rest): (Vec<_>, Vec<_>) = terms.iter().cloned().partition(|term| affine(term).is_some());
            let (linear, rest) = (Expr::sum(linear), self.scaled(&Expr::sum(rest)));
            if linear.uses_time() && !rest.order.grows() {
                let [sin, cos] = [Function::Sin, Function::Cos]
                    .map(|function| (self.wave(function, &linear), self.call(function, rest.clone())));
                return match function {
                    Function::Sin => sin.0 * cos.1 + cos.0 * sin.1,
                    _ => cos.0 * cos.1 - sin.0 * sin.1,
                };
            }
        }
        let argument = self.scaled(argument);
        self.call(function, argument)
    }

    /// The body with every atom that tends to 0 or 1 set to that, and the waves written out. The variables that remain
    /// stand for values in [-1, 1]. `None` if an atom may be unbounded.
    fn limit(&self, body: &Expr) -> Option<Expr> {
        let atom = |leaf| if let Leaf::Var(index) = leaf { Some(&self.atoms[index]) } else { None };
        let wild =
            |atom: &Atom| matches!(atom, Atom::Other { function: Function::Exp | Function::Ln, vanishes: false, .. });
        (!body.leaves().into_iter().filter_map(atom).any(wild)).then(|| {
            body.substitute(&|leaf| match atom(leaf)? {
                Atom::Fading(_) | Atom::Other { vanishes: true, .. } => Some(Expr::constant(0)),
                Atom::Wave { function, slope, offset } => {
                    Some(Expr::call(*function, slope.clone() * Expr::time() + offset.clone()))
                }
                Atom::Chord { .. } => Some(Expr::constant(1)),
                Atom::Other { .. } => None,
            })
        })
    }

    /// At least the upper limit of the body.
    fn highest_limit(&self, body: &Expr) -> Option<Rational> {
        let system = &self.case.system;
        let values = self.limit(body)?.interval(&|leaf| match leaf {
            Leaf::Time => Interval::new(f64::NEG_INFINITY, f64::INFINITY).ok(),
            Leaf::Var(_) => Some(Interval::ONE.hull(-Interval::ONE)),
            Leaf::Param(index) => Some(Interval::enclosing(&system.parameters()[index].range)),
            Leaf::Unknown(index) => system.unknowns()[index].bounds.as_ref().map(Interval::enclosing),
        });
        Rational::from_f64(values.ok()?.hi())
    }
}

/// `expr = scale * (factor(t) + o(1))`, provided that `factor` is defined on the closure of its arguments' values.
/// Time occurs in `factor` only through waves and unknown functions.
#[derive(Debug, Clone)]
pub(crate) struct Lead {
    pub(crate) order: Order,
    pub(crate) factor: Expr,
}

impl Lead {
    /// What the expression approaches, unless it grows.
    pub(crate) fn limit(&self) -> Option<Expr> {
        let weight = Expr::constant(u8::from(self.order == Order::default()));
        (!self.order.grows()).then(|| weight * self.factor.clone())
    }
}

/// The leading terms of an expression as written and of its normal form.
pub(crate) fn leads<'a>(case: &'a Case, expr: &'a Expr) -> impl Iterator<Item = Lead> + 'a {
    once(expr.clone()).chain(std::iter::once_with(|| simplified(expr))).filter_map(|form| {
        let mut tail = Tail::new(case);
        let Scaled { order, body } = tail.scaled(&form);
        let factor = tail.limit(&body)?;
        (!factor.uses_variables()).then_some(Lead { order, factor })
    })
}

/// A function `b` of the waves alone with `expr - b -> 0`, defined at all times.
/// The caller has proved `expr` defined.
pub(crate) fn steady(case: &Case, expr: &Expr) -> Option<Expr> {
    [expr.clone(), simplified(expr)].iter().find_map(|form| {
        let mut tail = Tail::new(case);
        let scaled = Some(tail.scaled(form)).filter(|scaled| !scaled.order.grows())?;
        let body = tail.body_at(scaled, &Order::default());
        let limit = tail.limit(&body).filter(|limit| !limit.uses_variables())?;
        let simple = simplified(&limit);
        // Bounds prove the limit defined on the closure of the waves' values.
        (!simple.uses_unknowns() && bounds(case, &limit, 1.0).is_some()).then_some(simple)
    })
}
