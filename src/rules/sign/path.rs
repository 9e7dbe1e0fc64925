//! Goals about the points that solutions pass through. See proofs/sign-flow.md.

use std::borrow::Cow;
use std::rc::Rc;

use super::goal::{Cell, Goal, Want};
use super::region;
use super::span::Span;
use crate::expr::normal::Budget;
use crate::expr::{Expr, Leaf, Node};
use crate::flow::{self, Flowpipe, Plan, Problem, Slice};
use crate::model::Case;
use crate::number::rational::brief;
use crate::number::{Interval, Range, Rational};
use crate::rejection::{Rejection, require};

/// The work of any enclosure; it limits their number in one proof.
pub(crate) const ENCLOSURE_WORK: u64 = 200_000;
const MOST_SLICES: usize = 100_000;

/// The solutions from the box `initial`, during the stretch `times`.
#[derive(Clone)]
pub(crate) struct Path<'a> {
    case: &'a Case,
    initial: Vec<Range>,
    times: Range,
    /// Encloses these solutions, and perhaps others, to the end of `times` at least.
    pipe: Rc<Cow<'a, Flowpipe>>,
}

pub(super) fn of<'g, 'a>(goal: &'g Goal<'a>) -> Result<&'g Path<'a>, Rejection> {
    goal.path.as_deref().ok_or_else(|| Rejection::new("this step needs a goal about solutions"))
}

impl<'a> Path<'a> {
    /// `pipe` must enclose the case's solutions from `initial`.
    pub(super) fn new(
        case: &'a Case,
        initial: Vec<Range>,
        times: Range,
        pipe: Cow<'a, Flowpipe>,
    ) -> Result<Self, Rejection> {
        require!(case.start <= *times.lo(), "the time is before the start");
        require!(
            times.hi() <= pipe.reached(),
            "the enclosure stopped at t = {}, so nothing is known of the solutions after that",
            brief(pipe.reached())
        );
        Ok(Self { case, initial, times, pipe: Rc::new(pipe) })
    }

    /// The solutions from `initial` during `times`, enclosed by a plan from a witness.
    pub(super) fn planned(
        case: &'a Case,
        initial: Vec<Range>,
        times: Range,
        (plan, slices): (&Plan, usize),
        work: &mut Budget,
    ) -> Result<Self, Rejection> {
        require!(slices <= MOST_SLICES, "a tube may have at most {MOST_SLICES} slices");
        work.spend(ENCLOSURE_WORK + ((plan.steps() + slices) * initial.len()) as u64)?;
        let pipe = flow::replay_finely(&problem(case, initial.clone(), times.hi()), plan, slices)?;
        Self::new(case, initial, times, Cow::Owned(pipe))
    }

    pub(super) fn enclosed(&self, plan: &Plan, slices: usize, work: &mut Budget) -> Result<Self, Rejection> {
        Self::planned(self.case, self.initial.clone(), self.times.clone(), (plan, slices), work)
    }

    pub(crate) fn problem(&self) -> Problem<'a> {
        problem(self.case, self.initial.clone(), self.times.hi())
    }

    pub(crate) fn times(&self) -> &Range {
        &self.times
    }

    /// Slices of the tube that cover the stretch, if that has positive length or is neither the start nor the end.
    pub(crate) fn slices(&self) -> &[Slice] {
        let tube = self.pipe.tube();
        let last = tube.partition_point(|slice| slice.to < *self.times.hi());
        let first = tube.partition_point(|slice| slice.to <= *self.times.lo()).min(last);
        tube.get(first..=last).unwrap_or_default()
    }

    /// A goal on these points, with a cell that holds them all.
    pub(super) fn goal(self, expr: Expr, want: Want, work: &mut Budget) -> Result<Goal<'a>, Rejection> {
        let system = &self.case.system;
        let sides: Vec<Span> = if *self.times.hi() == self.case.start {
            self.initial.iter().map(Span::from).collect()
        } else if self.times.lo() == self.pipe.reached() {
            self.pipe.end().iter().map(Span::from).collect()
        } else {
            let slices = self.slices();
            work.spend((slices.len() * system.dimension()) as u64 / 64)?;
            let hull = |i| Some(slices.iter().map(|slice| slice.bounds[i]).reduce(Interval::hull)?.into());
            (0..system.dimension())
                .map(hull)
                .collect::<Option<_>>()
                .ok_or_else(|| Rejection::new("the tube is empty"))?
        };
        let mut cell: Cell = region::constants(system).chain([(Leaf::Time, (&self.times).into())]).collect();
        for (index, side) in sides.into_iter().enumerate() {
            let kept = self.kept_sign(index).and_then(|sign| side.intersect(&sign));
            cell.insert(Leaf::Var(index), kept.unwrap_or(side));
        }
        work.spend(4 * cell.len() as u64)?;
        Ok(Goal { path: Some(Rc::new(self)), ..Goal::on(cell, expr, want) })
    }

    /// A variable that is a factor of its own equation keeps the sign that it starts with.
    fn kept_sign(&self, index: usize) -> Option<Span> {
        let start = Some(&self.initial[index]).filter(|_| has_factor(&self.case.system.field()[index], index))?;
        match (start.lo().cmp0().is_gt(), *start.lo() == 0, *start.hi() == 0) {
            (true, ..) => Some(Span::positive()),
            (_, true, true) => Some(Span::point(0)),
            (_, true, false) => Some(Span::from_value(Rational::new())),
            _ => (*start.hi() < 0).then(|| Span::positive().negated()),
        }
    }

    fn during(&self, from: &Rational, to: &Rational) -> Self {
        Self { times: Range::between(from.clone(), to.clone()), ..self.clone() }
    }

    pub(super) fn cut_time(&self, goal: &Goal, at: &Rational, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
        require!(self.times.lo() < at && at < self.times.hi(), "the cut misses the stretch of time");
        let part = |end| self.during(end, at).goal(goal.expr.clone(), goal.want, work);
        [self.times.lo(), self.times.hi()].into_iter().map(part).collect()
    }

    pub(super) fn cut_start(
        &self,
        goal: &Goal,
        leaf: Leaf,
        at: &Rational,
        work: &mut Budget,
    ) -> Result<Vec<Goal<'a>>, Rejection> {
        let Leaf::Var(index) = leaf else { return Err(Rejection::new("only a variable has a start")) };
        let side = &self.initial[index];
        require!(side.contains(at), "the cut misses the initial box");
        let part = |end: &Rational| {
            let mut part = self.clone();
            part.initial[index] = Range::between(end.clone(), at.clone());
            part.goal(goal.expr.clone(), goal.want, work)
        };
        [side.lo(), side.hi()].into_iter().map(part).collect()
    }

    /// `f' >= g f` keeps `f >= 0` and `f > 0`, and `f' = g f` keeps `f = 0`.
    pub(super) fn invariant(&self, goal: &Goal, rate: Expr, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
        let want = if goal.want == Want::Zero { Want::Zero } else { goal.strictness().map(|_| Want::NonNegative)? };
        let slope = (goal.expr.along(self.case.system.field()))
            .ok_or_else(|| Rejection::new("an unknown function has no known derivative"))?;
        let start = &self.case.start;
        let gain = self.during(start, self.times.hi()).goal(slope - rate * goal.expr.clone(), want, work)?;
        let first = self.during(start, start).goal(goal.expr.clone(), goal.want, work)?;
        Ok(vec![first, gain.about(gain.expr.clone(), Want::Defined), gain])
    }
}

pub(crate) fn problem<'a>(case: &'a Case, initial: Vec<Range>, until: &Rational) -> Problem<'a> {
    Problem { system: &case.system, start: case.start.clone(), initial, until: until.clone() }
}

/// Whether `expr` is written as the variable times something that is defined wherever `expr` is.
fn has_factor(expr: &Expr, variable: usize) -> bool {
    match expr.node() {
        Node::Var(index) => *index == variable,
        Node::Const(value) => *value == 0,
        Node::Neg(inner) | Node::Div(inner, _) | Node::Pow(inner, 1..) => has_factor(inner, variable),
        Node::Sum(terms) => terms.iter().all(|term| has_factor(term, variable)),
        Node::Product(factors) => factors.iter().any(|factor| has_factor(factor, variable)),
        _ => false,
    }
}
