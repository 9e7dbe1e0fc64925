//! The goals that make a claim true, and those that make a counterexample one. See proofs/sign-condition.md.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::calculus::at;
use super::goal::{Cell, Goal, Want, signed};
use super::path::Path;
use super::span::Span;
use crate::expr::normal::Budget;
use crate::expr::{Expr, Leaf, Relation};
use crate::flow::Plan;
use crate::model::{Region, SignCondition, Statement, System};
use crate::number::{Exact, Range, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::Context;

/// A value for each of some quantities.
pub(crate) type Values = BTreeMap<Leaf, Expr>;

/// A sign condition, as a sign that one expression has.
pub(crate) struct Question<'a> {
    pub(crate) context: Context<'a>,
    pub(crate) condition: &'a SignCondition,
    /// The side that should be larger minus the other. It is defined just where both sides are.
    pub(crate) margin: Expr,
    pub(crate) want: Want,
}

/// The sides of the interval parameters and the unknown functions.
pub(super) fn constants(system: &System) -> impl Iterator<Item = (Leaf, Span)> {
    let parameters = system.parameters().iter().enumerate().map(|(i, own)| (Leaf::Param(i), (&own.range).into()));
    let bounds = system.unknowns().iter().map(|own| own.bounds.as_ref().map_or_else(Span::positive, Span::from));
    parameters.chain(bounds.enumerate().map(|(i, side)| (Leaf::Unknown(i), side)))
}

impl<'a> Question<'a> {
    pub(crate) fn of(context: &Context<'a>) -> Result<Self, Rejection> {
        let Statement::Sign(condition) = &context.claim.statement else {
            return Err(Rejection::new("the claim is no sign condition"));
        };
        let (want, reversed) = match condition.relation {
            Relation::Less => (Want::Positive, true),
            Relation::AtMost => (Want::NonNegative, true),
            Relation::Equal => (Want::Zero, false),
            Relation::AtLeast => (Want::NonNegative, false),
            Relation::Greater => (Want::Positive, false),
        };
        let margin = signed(condition.left.clone() - condition.right.clone(), reversed);
        Ok(Self { context: *context, condition, margin, want })
    }

    /// The times of which the claim speaks, if it is about solutions.
    pub(crate) fn times(&self) -> Option<Range> {
        let case = self.context.case;
        match self.condition.region {
            Region::Flow => Some(Range::between(case.start.clone(), case.until.clone()?)),
            Region::End => case.until.as_ref().map(Range::point),
            Region::Positive | Region::Box(_) => None,
        }
    }

    /// The claim on a cell: on its region or, for a claim about solutions, on the initial box at the initial time.
    pub(crate) fn on_cell(&self) -> Goal<'a> {
        let case = self.context.case;
        let (sides, time): (Vec<_>, _) = match &self.condition.region {
            Region::Positive => (vec![Span::positive(); case.system.dimension()], None),
            Region::Box(sides) => (sides.iter().map(Span::from).collect(), None),
            Region::Flow | Region::End => {
                let sides = case.initial.iter().flat_map(|initial| &initial.state);
                (sides.map(Span::from).collect(), Some(Span::point(&case.start)))
            }
        };
        let used = self.margin.leaves();
        let time = (Leaf::Time, time.unwrap_or_else(|| Span::from_value(case.start.clone())));
        let others = constants(&case.system).chain([time]).filter(|(leaf, _)| used.contains(leaf));
        let cell: Cell = (0..).map(Leaf::Var).zip(sides).chain(others).collect();
        Goal::on(cell, self.margin.clone(), self.want)
    }

    /// That both sides are defined on the region, and that the claim holds there.
    pub(crate) fn holds(&self, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
        let goal = match self.condition.region {
            Region::Positive | Region::Box(_) => self.on_cell(),
            Region::Flow | Region::End => {
                let (flow, times) = self.context.flow.zip(self.times()).ok_or_else(no_enclosure)?;
                let path = Path::new(self.context.case, flow.problem.initial.clone(), times, Cow::Borrowed(flow.pipe))?;
                path.goal(self.margin.clone(), self.want, work)?
            }
        };
        Ok(vec![goal.about(goal.expr.clone(), Want::Defined), goal])
    }

    /// That `values` lie in the cell, and that with them both sides are defined and the claim is false.
    fn fails(&self, place: &Goal<'a>, values: &Values, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
        let margin = at(&self.margin, values, work)?;
        let want = match self.want {
            Want::Positive => Want::NonNegative,
            Want::NonNegative => Want::Positive,
            _ => Want::NonZero,
        };
        let mut goals = vec![place.about(margin.clone(), Want::Defined), place.about(-margin, want)];
        for (&leaf, value) in values {
            require!(value.is_number(), "a counterexample's coordinates must be numbers");
            goals.extend(place.membership(value, place.side(leaf)?));
        }
        Ok(goals)
    }

    /// The claim on its cell, if that is its region and `point` gives every coordinate.
    fn cell_around(&self, point: &Values) -> Result<Goal<'a>, Rejection> {
        require!(
            matches!(self.condition.region, Region::Positive | Region::Box(_)),
            "a claim about solutions is refuted by a solution, not by a point"
        );
        let goal = self.on_cell();
        require!(point.keys().eq(goal.cell.keys()), "the point must give one value to each quantity");
        Ok(goal)
    }

    pub(crate) fn fails_at(&self, point: &Values, work: &mut Budget) -> Result<Vec<Goal<'a>>, Rejection> {
        self.fails(&self.cell_around(point)?, point, work)
    }

    /// That the two sides are equal between two points, where a factor of their difference changes sign.
    pub(crate) fn fails_between(
        &self,
        [below, above]: [&Values; 2],
        [factor, cofactor]: [Expr; 2],
        work: &mut Budget,
    ) -> Result<Vec<Goal<'a>>, Rejection> {
        require!(self.want == Want::Positive, "equality refutes only a strict inequality");
        self.cell_around(above)?;
        let mut cell = Cell::new();
        for ((&leaf, side), ends) in self.cell_around(below)?.cell.iter().zip(below.values().zip(above.values())) {
            let end = |value: &Expr| value.as_rational().filter(|value| side.contains(value)).cloned();
            let (a, b) = (end(ends.0).zip(end(ends.1)))
                .ok_or_else(|| Rejection::new("the two points must be rational and lie in the region"))?;
            cell.insert(leaf, (&Range::between(a, b)).into());
        }
        let goal = Goal::on(cell, self.margin.clone() - factor.clone() * cofactor, Want::Zero);
        Ok(vec![
            goal.about(-at(&factor, below, work)?, Want::NonNegative),
            goal.about(at(&factor, above, work)?, Want::NonNegative),
            goal.about(goal.expr.clone(), Want::Defined),
            goal,
        ])
    }

    /// The initial box of the one solution from `start`. A side that stands for an irrational number is kept whole.
    pub(crate) fn one_start(&self, start: &[Exact]) -> Result<Vec<Range>, Rejection> {
        let initial = self.context.case.initial.as_ref().ok_or_else(no_enclosure)?;
        require!(
            start.len() == initial.state.len() && initial.state.iter().zip(start).all(|(side, x)| side.contains(x)),
            "the start is not in the initial box"
        );
        let side = |i: usize| if initial.rounded[i] { initial.state[i].clone() } else { Range::point(&*start[i]) };
        Ok((0..start.len()).map(side).collect())
    }

    /// That the claim fails at `time` on the solution from `start`, when unknown functions have the given values.
    pub(crate) fn fails_on_solution(
        &self,
        (start, time, plan): (&[Exact], &Rational, &Plan),
        functions: &Values,
        work: &mut Budget,
    ) -> Result<Vec<Goal<'a>>, Rejection> {
        require!(self.times().is_some_and(|times| times.contains(time)), "the claim does not speak of this time");
        require!(functions.keys().all(|leaf| matches!(leaf, Leaf::Unknown(_))), "only unknown functions may be chosen");
        let path = Path::planned(self.context.case, self.one_start(start)?, Range::point(time), (plan, 0), work)?;
        self.fails(&path.goal(self.margin.clone(), self.want, work)?, functions, work)
    }
}

fn no_enclosure() -> Rejection {
    Rejection::new("the claim needs an enclosure of the flow")
}
