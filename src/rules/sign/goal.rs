//! What remains to be proved: a sign of an expression on a set of points.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::path::Path;
use super::span::Span;
use crate::expr::normal::Budget;
use crate::expr::{self, Expr, Leaf};
use crate::rejection::{Rejection, require};

/// A product of intervals, one for each quantity that may occur.
pub(crate) type Cell = BTreeMap<Leaf, Span>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Want {
    /// The expression is defined at every point. The others speak only of the points at which it is defined.
    Defined,
    Positive,
    NonNegative,
    Zero,
    NonZero,
}

impl Want {
    pub(super) fn sign(strict: bool) -> Self {
        if strict { Self::Positive } else { Self::NonNegative }
    }

    pub(crate) fn is_met_by(self, values: &Span) -> bool {
        match self {
            Self::Defined => true,
            Self::Positive => values.is_positive(),
            Self::NonNegative => values.is_non_negative(),
            Self::Zero => values.as_point().is_some_and(|value| *value == 0),
            Self::NonZero => values.is_non_zero(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Goal<'a> {
    pub(crate) expr: Expr,
    pub(crate) want: Want,
    pub(crate) cell: Rc<Cell>,
    /// If present, only the points of these solutions count. They all lie in the cell.
    pub(crate) path: Option<Rc<Path<'a>>>,
}

impl Goal<'_> {
    pub(super) fn on(cell: Cell, expr: Expr, want: Want) -> Self {
        Self { expr, want, cell: Rc::new(cell), path: None }
    }

    /// Another goal on the same points.
    pub(crate) fn about(&self, expr: Expr, want: Want) -> Self {
        Self { expr, want, ..self.clone() }
    }

    /// The same goal on the whole cell, with one side changed.
    pub(super) fn with_side(&self, leaf: Leaf, side: Span) -> Self {
        let mut cell = Cell::clone(&self.cell);
        cell.insert(leaf, side);
        Self::on(cell, self.expr.clone(), self.want)
    }

    pub(super) fn side(&self, leaf: Leaf) -> Result<&Span, Rejection> {
        self.cell.get(&leaf).ok_or_else(|| Rejection::new(format!("the claim does not use `{}`", Term::name(leaf))))
    }

    /// Proves `expr` defined on the cell, and encloses its values.
    pub(crate) fn values(&self, expr: &Expr, work: &mut Budget) -> Result<Span, Rejection> {
        Span::of(expr, &|leaf| self.cell.get(&leaf), work)
    }

    /// Whether the inequality is strict; fails if the goal is no inequality.
    pub(super) fn strictness(&self) -> Result<bool, Rejection> {
        require!(matches!(self.want, Want::Positive | Want::NonNegative), "this step proves inequalities only");
        Ok(self.want == Want::Positive)
    }

    /// The goals that `value` is defined and lies in `side`.
    pub(super) fn membership(&self, value: &Expr, side: &Span) -> Vec<Self> {
        let within = |upper| {
            let gap = value.clone() - Expr::constant(side.end(upper).value()?);
            Some(self.about(signed(gap, upper), Want::sign(side.end(upper).is_open())))
        };
        [Some(self.about(value.clone(), Want::Defined)), within(false), within(true)].into_iter().flatten().collect()
    }

    /// The expression that a witness spells; fails if it uses a quantity that the cell lacks.
    pub(super) fn read(&self, term: &Term, work: &mut Budget) -> Result<Expr, Rejection> {
        work.spend(term.0.len() as u64)?;
        let expr = (expr::parse(&term.0, &mut Numbered))
            .map_err(|error| Rejection::new(format!("an expression is malformed: {}", error.message)))?;
        for leaf in expr.leaves() {
            self.side(leaf)?;
        }
        Ok(expr)
    }

    pub(super) fn read_leaf(&self, term: &Term, work: &mut Budget) -> Result<Leaf, Rejection> {
        self.read(term, work)?.as_leaf().ok_or_else(|| Rejection::new("expected the name of one quantity"))
    }

    pub(super) fn read_point(&self, point: &Point, work: &mut Budget) -> Result<BTreeMap<Leaf, Expr>, Rejection> {
        point.iter().map(|(name, value)| Ok((self.read_leaf(name, work)?, self.read(value, work)?))).collect()
    }
}

pub(crate) fn signed(expr: Expr, negative: bool) -> Expr {
    if negative { -expr } else { expr }
}

/// An expression as a witness spells it: in `t`, the variables `v0, v1, ...`, the interval parameters `p0, ...` and
/// the unknown functions `f0, ...`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Term(String);

/// A value for each of some quantities.
pub(crate) type Point = BTreeMap<Term, Term>;

impl Term {
    fn name(leaf: Leaf) -> String {
        match leaf {
            Leaf::Time => "t".into(),
            Leaf::Var(index) => format!("v{index}"),
            Leaf::Param(index) => format!("p{index}"),
            Leaf::Unknown(index) => format!("f{index}"),
        }
    }
}

impl From<&Expr> for Term {
    fn from(expr: &Expr) -> Self {
        Self(expr.text(&Self::name))
    }
}

impl From<Leaf> for Term {
    fn from(leaf: Leaf) -> Self {
        Self(Self::name(leaf))
    }
}

struct Numbered;

impl expr::Scope for Numbered {
    fn lookup(&mut self, name: &str) -> Result<Expr, String> {
        match name.split_at_checked(1).map(|(letter, index)| (letter, index.parse())) {
            _ if name == "t" => Ok(Expr::time()),
            Some(("v", Ok(index))) => Ok(Expr::var(index)),
            Some(("p", Ok(index))) => Ok(Expr::param(index)),
            Some(("f", Ok(index))) => Ok(Expr::unknown(index)),
            _ => Err(format!("unknown name `{name}`")),
        }
    }
}
