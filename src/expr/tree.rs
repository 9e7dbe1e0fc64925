//! The expression tree. Its constructors fold constants and never enlarge an expression's domain.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use crate::number::{Range, Rational};

/// A real-valued expression; cheap to clone.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Expr(Arc<Measured>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Measured {
    node: Node,
    size: u32,
    depth: u16,
    traits: u8,
}

const TIME: u8 = 1;
const VAR: u8 = 2;
const PARAM: u8 = 4;
const UNKNOWN: u8 = 8;
const PARTIAL: u8 = 16;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Const(Rational),
    Pi,
    Time,
    /// A state variable.
    Var(usize),
    /// A constant known only to lie in an interval.
    Param(usize),
    /// A continuous function of time known only by its bounds.
    Unknown(usize),
    Neg(Expr),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Div(Expr, Expr),
    /// A whole power, with `0^0 = 1`.
    Pow(Expr, i32),
    Call(Function, Expr),
}

/// A quantity that an expression may depend on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Leaf {
    Var(usize),
    Time,
    Param(usize),
    Unknown(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Function {
    Sin,
    Cos,
    Exp,
    Ln,
    Sqrt,
}

impl Function {
    pub(crate) const ALL: [Self; 5] = [Self::Sin, Self::Cos, Self::Exp, Self::Ln, Self::Sqrt];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Exp => "exp",
            Self::Ln => "ln",
            Self::Sqrt => "sqrt",
        }
    }

    /// The value at `argument`, where that is defined and rational.
    pub(crate) fn rational_value(self, argument: &Rational) -> Option<Rational> {
        match self {
            Self::Sin => (*argument == 0).then(Rational::new),
            Self::Cos | Self::Exp => (*argument == 0).then(|| Rational::from(1)),
            Self::Ln => (*argument == 1).then(Rational::new),
            Self::Sqrt => Range::point(argument).sqrt().ok()?.as_point().cloned(),
        }
    }
}

impl Node {
    pub(crate) fn children(&self) -> impl Iterator<Item = &Expr> {
        let (list, last): (&[Expr], _) = match self {
            Self::Sum(list) | Self::Product(list) => (list, None),
            Self::Div(top, bottom) => (std::slice::from_ref(top), Some(bottom)),
            Self::Neg(inner) | Self::Pow(inner, _) | Self::Call(_, inner) => (&[], Some(inner)),
            _ => (&[], None),
        };
        list.iter().chain(last)
    }
}

impl Expr {
    fn new(node: Node) -> Self {
        let mut traits = match node {
            Node::Time => TIME,
            Node::Var(_) => VAR,
            Node::Param(_) => PARAM,
            Node::Unknown(_) => UNKNOWN,
            Node::Div(..) | Node::Pow(_, ..0) | Node::Call(Function::Ln | Function::Sqrt, _) => PARTIAL,
            _ => 0,
        };
        let (mut size, mut depth) = (1u32, 0u16);
        for child in node.children() {
            traits |= child.0.traits;
            size = size.saturating_add(child.0.size);
            depth = depth.max(child.0.depth.saturating_add(1));
        }
        Self(Arc::new(Measured { node, size, depth, traits }))
    }

    pub(crate) fn constant(value: impl Into<Rational>) -> Self {
        Self::new(Node::Const(value.into()))
    }

    pub(crate) fn pi() -> Self {
        Self::new(Node::Pi)
    }

    pub(crate) fn time() -> Self {
        Self::new(Node::Time)
    }

    pub(crate) fn var(index: usize) -> Self {
        Self::new(Node::Var(index))
    }

    pub(crate) fn param(index: usize) -> Self {
        Self::new(Node::Param(index))
    }

    pub(crate) fn unknown(index: usize) -> Self {
        Self::new(Node::Unknown(index))
    }

    /// The sum, with its rational terms gathered in front.
    pub(crate) fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let mut constant = Rational::new();
        let mut rest = Vec::new();
        for term in terms {
            match term.as_rational() {
                Some(value) => constant += value,
                None => rest.push(term),
            }
        }
        if constant != 0 || rest.is_empty() {
            rest.insert(0, Self::constant(constant));
        }
        Self::list(rest, Node::Sum)
    }

    /// The product, with its rational factors gathered in front. Zero absorbs only factors defined everywhere.
    pub(crate) fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut constant = Rational::from(1);
        let mut rest = Vec::new();
        for factor in factors {
            match factor.as_rational() {
                Some(value) => constant *= value,
                None => rest.push(factor),
            }
        }
        if constant == 0 {
            rest.retain(|factor| !factor.is_total());
        }
        if constant != 1 || rest.is_empty() {
            rest.insert(0, Self::constant(constant));
        }
        Self::list(rest, Node::Product)
    }

    fn list(mut items: Vec<Self>, node: fn(Vec<Self>) -> Node) -> Self {
        if items.len() == 1 { items.remove(0) } else { Self::new(node(items)) }
    }

    pub(crate) fn powi(&self, exponent: i32) -> Self {
        let folded = (self.as_rational()).and_then(|base| Range::point(base).powi(exponent).ok());
        match (folded, exponent) {
            (Some(power), _) => Self::constant(power.lo()),
            (None, 1) => self.clone(),
            (None, 0) if self.is_total() => Self::constant(1),
            _ => Self::new(Node::Pow(self.clone(), exponent)),
        }
    }

    pub(crate) fn call(function: Function, argument: Self) -> Self {
        match argument.as_rational().and_then(|value| function.rational_value(value)) {
            Some(value) => Self::constant(value),
            None => Self::new(Node::Call(function, argument)),
        }
    }

    pub(crate) fn node(&self) -> &Node {
        &self.0.node
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match self.node() {
            Node::Const(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn as_leaf(&self) -> Option<Leaf> {
        match *self.node() {
            Node::Time => Some(Leaf::Time),
            Node::Var(index) => Some(Leaf::Var(index)),
            Node::Param(index) => Some(Leaf::Param(index)),
            Node::Unknown(index) => Some(Leaf::Unknown(index)),
            _ => None,
        }
    }

    /// Whether this is the literal 0. For identities use the normal form.
    pub(crate) fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(|value| *value == 0)
    }

    /// Whether `t` or an unknown function of it occurs.
    pub(crate) fn uses_time(&self) -> bool {
        self.0.traits & (TIME | UNKNOWN) != 0
    }

    pub(crate) fn uses_variables(&self) -> bool {
        self.0.traits & VAR != 0
    }

    pub(crate) fn uses_parameters(&self) -> bool {
        self.0.traits & PARAM != 0
    }

    pub(crate) fn uses_unknowns(&self) -> bool {
        self.0.traits & UNKNOWN != 0
    }

    /// Whether no [`Leaf`] occurs, so that this is one real number if it is defined.
    pub(crate) fn is_number(&self) -> bool {
        self.0.traits & !PARTIAL == 0
    }

    /// Whether no division, logarithm or root occurs, so that this is defined everywhere.
    pub(crate) fn is_total(&self) -> bool {
        self.0.traits & PARTIAL == 0
    }

    /// Nodes in the tree, with shared parts counted each time; saturates.
    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    pub(crate) fn depth(&self) -> u32 {
        self.0.depth.into()
    }

    /// Replaces each leaf for which `value` gives an expression.
    pub(crate) fn substitute(&self, value: &impl Fn(Leaf) -> Option<Self>) -> Self {
        let inner = |child: &Self| child.substitute(value);
        match self.node() {
            Node::Neg(child) => -inner(child),
            Node::Sum(terms) => Self::sum(terms.iter().map(inner)),
            Node::Product(factors) => Self::product(factors.iter().map(inner)),
            Node::Div(top, bottom) => inner(top) / inner(bottom),
            Node::Pow(base, exponent) => inner(base).powi(*exponent),
            Node::Call(function, argument) => Self::call(*function, inner(argument)),
            _ => self.as_leaf().and_then(value).unwrap_or_else(|| self.clone()),
        }
    }

    /// The leaves that occur, in order, each once.
    pub(crate) fn leaves(&self) -> std::collections::BTreeSet<Leaf> {
        let mut found = std::collections::BTreeSet::new();
        let mut pending = vec![self];
        while let Some(expr) = pending.pop() {
            found.extend(expr.as_leaf());
            pending.extend(expr.node().children());
        }
        found
    }
}

impl From<Leaf> for Expr {
    fn from(leaf: Leaf) -> Self {
        match leaf {
            Leaf::Var(index) => Self::var(index),
            Leaf::Time => Self::time(),
            Leaf::Param(index) => Self::param(index),
            Leaf::Unknown(index) => Self::unknown(index),
        }
    }
}

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        match self.node() {
            Node::Const(value) => Self::constant(-value.clone()),
            Node::Neg(inner) => inner.clone(),
            _ => Self::new(Node::Neg(self)),
        }
    }
}

impl Add for Expr {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::sum([self, other])
    }
}

impl Sub for Expr {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::sum([self, -other])
    }
}

impl Mul for Expr {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::product([self, other])
    }
}

impl Div for Expr {
    type Output = Self;
    fn div(self, divisor: Self) -> Self {
        match divisor.as_rational() {
            Some(value) if *value != 0 => Self::product([Self::constant(value.clone().recip()), self]),
            _ => Self::new(Node::Div(self, divisor)),
        }
    }
}
