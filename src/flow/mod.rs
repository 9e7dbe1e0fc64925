//! Validated integration: one step, and a flowpipe from a given plan of steps. Trusted.
//!
//! The mathematics is in proofs/flow-step.md.

mod chart;
pub(crate) mod clock;
mod engine;
mod pipe;
mod plan;
mod set;
mod step;
#[cfg(test)]
mod tests;

pub(crate) use engine::Engine;
pub(crate) use pipe::{Flowpipe, Slice};
pub(crate) use plan::{Cell, MOST_DEPTH, Plan, Scheme, TERMS};
use rayon::prelude::*;
pub(crate) use step::{Errors, Fault, Run};

use crate::model::System;
use crate::number::{Range, Rational};
use crate::rejection::{Rejection, require};

/// All solutions of `system` that are in the box `initial` at time `start`, up to time `until >= start`.
#[derive(Debug, Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) system: &'a System,
    pub(crate) start: Rational,
    pub(crate) initial: Vec<Range>,
    pub(crate) until: Rational,
}

/// Validates every step of `plan`.
pub(crate) fn replay(problem: &Problem, plan: &Plan) -> Result<Flowpipe, Rejection> {
    replay_finely(problem, plan, 0)
}

/// As [`replay`], with a tight tube whose slices end at each step and at `slices` evenly spaced times.
pub(crate) fn replay_finely(problem: &Problem, plan: &Plan, slices: usize) -> Result<Flowpipe, Rejection> {
    require!(problem.start <= problem.until, "the enclosure ends before it starts");
    require!(problem.initial.len() == problem.system.dimension(), "the initial box has the wrong number of sides");
    let Some(scheme) = plan.scheme else {
        require!(plan.pieces.is_empty(), "the plan has pieces but no scheme");
        return Ok(Flowpipe::at_start(problem));
    };
    let engine = Engine::new(problem, scheme)?;
    engine.admit(&plan.pieces)?;
    let reached = plan.pieces.iter().map(|piece| clock::total(&piece.steps.0)).min().unwrap_or(0);
    let slices = slices.min(engine.most_steps() / plan.pieces.len()) as u128;
    let spacing = (slices > 0).then(|| reached.div_ceil(slices).max(1));
    let runs: Vec<Result<Run, Rejection>> = map_in_parallel(&plan.pieces, |piece| {
        let mut stepper = engine.stepper(&piece.cell, piece.degree, spacing)?;
        for (index, &step) in piece.steps.0.iter().enumerate() {
            if let Err(fault) = stepper.advance(step, None) {
                return Err(Rejection::new(format!("step {} of the enclosure is not proved: {fault}", index + 1)));
            }
        }
        Ok(stepper.finish())
    });
    engine.assemble(runs.into_iter().collect::<Result<_, _>>()?)
}

/// The results in order. A single item is done on this thread, which spares starting the others.
pub(crate) fn map_in_parallel<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
    match items {
        [only] => vec![work(only)],
        _ => items.par_iter().with_max_len(1).map(work).collect(),
    }
}
