//! The user's own sign conditions. A witness is a list of steps that closes the goals of a claim, or of a
//! counterexample to it. See proofs/sign-condition.md.

mod algebra;
mod calculus;
mod goal;
mod path;
mod region;
mod span;
mod step;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use algebra::{factors_of, summands};
pub(crate) use goal::{Goal, Point, Term, Want, signed};
pub(crate) use path::{ENCLOSURE_WORK, Path, problem};
pub(crate) use region::{Question, Values};
use serde::{Deserialize, Serialize};
pub(crate) use span::Span;
pub(crate) use step::{MOST_WORK, Step};

use super::{Context, Finding};
use crate::expr::normal::Budget;
use crate::flow::Plan;
use crate::number::Exact;
use crate::rejection::Rejection;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// The claim holds.
    Proof(Vec<Step>),
    /// It fails at a point of the orthant or the box.
    Point { at: Point, steps: Vec<Step> },
    /// The two sides differ by `factor * cofactor`, and the factor changes sign between two points.
    Root { below: Point, above: Point, factor: Term, cofactor: Term, steps: Vec<Step> },
    /// It fails at one time on one solution.
    Solution {
        start: Vec<Exact>,
        time: Exact,
        plan: Plan,
        #[serde(default, skip_serializing_if = "Point::is_empty")]
        functions: Point,
        steps: Vec<Step>,
    },
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    let question = Question::of(context)?;
    let (cell, work) = (question.on_cell(), &mut Budget::new(MOST_WORK));
    match witness {
        Witness::Proof(steps) => {
            step::replay(question.holds(work)?, steps, work)?;
            Ok(wording::proved(&question, steps))
        }
        Witness::Point { at, steps } => {
            let point = cell.read_point(at, work)?;
            step::replay(question.fails_at(&point, work)?, steps, work)?;
            Ok(wording::fails_at(&question, &point, steps))
        }
        Witness::Root { below, above, factor, cofactor, steps } => {
            let ends = [&cell.read_point(below, work)?, &cell.read_point(above, work)?];
            let factors = [cell.read(factor, work)?, cell.read(cofactor, work)?];
            step::replay(question.fails_between(ends, factors.clone(), work)?, steps, work)?;
            Ok(wording::fails_between(&question, ends, &factors[0], steps))
        }
        Witness::Solution { start, time, plan, functions, steps } => {
            let functions = cell.read_point(functions, work)?;
            let goals = question.fails_on_solution((start, time, plan), &functions, work)?;
            let finding = wording::fails_on_solution(&question, &goals[0], (start, time), &functions, steps);
            step::replay(goals, steps, work)?;
            Ok(finding)
        }
    }
}
