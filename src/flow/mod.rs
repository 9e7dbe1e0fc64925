//! Validated integration: one step, and a flowpipe from a given plan of steps. Trusted.

use serde::{Deserialize, Serialize};

use crate::model::System;
use crate::number::{Interval, Range, Rational};
use crate::rejection::Rejection;

/// All solutions of `system` that are in the box `initial` at time `start`, up to time `until >= start`.
#[derive(Debug, Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) system: &'a System,
    pub(crate) start: Rational,
    pub(crate) initial: Vec<Range>,
    pub(crate) until: Rational,
}

/// The witness of an enclosure.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Plan {}

/// A box that holds every solution at every time in `[from, to]`.
#[derive(Debug, Clone)]
pub(crate) struct Slice {
    pub(crate) from: Rational,
    pub(crate) to: Rational,
    pub(crate) bounds: Vec<Interval>,
}

/// Proof that every solution of a problem exists up to `reached`, with enclosures.
#[derive(Debug, Clone)]
pub(crate) struct Flowpipe {
    plan: Plan,
    reached: Rational,
    end: Vec<Range>,
    tube: Vec<Slice>,
}

impl Flowpipe {
    pub(crate) fn plan(&self) -> &Plan {
        &self.plan
    }

    pub(crate) fn reached(&self) -> &Rational {
        &self.reached
    }

    /// Holds every solution at the time reached.
    pub(crate) fn end(&self) -> &[Range] {
        &self.end
    }

    /// Consecutive slices that cover `[start, reached]`; none if no step was taken.
    pub(crate) fn tube(&self) -> &[Slice] {
        &self.tube
    }
}

/// Validates every step of `plan`.
pub(crate) fn replay(problem: &Problem, plan: &Plan) -> Result<Flowpipe, Rejection> {
    Ok(Flowpipe { plan: plan.clone(), reached: problem.start.clone(), end: problem.initial.clone(), tube: Vec::new() })
}

/// As [`replay`], with a tube of about `slices` tight slices.
pub(crate) fn replay_finely(problem: &Problem, plan: &Plan, _slices: usize) -> Result<Flowpipe, Rejection> {
    replay(problem, plan)
}
