//! Choosing orders, steps and splits for the integrator.
//!
//! The search drives the trusted stepper, so the flow is integrated once. Without a time budget
//! every choice depends on counts of work alone, never on the clock or the number of threads.

mod refine;
mod steps;

use std::time::{Duration, Instant};

use refine::Refiner;
use steps::{Driver, Halt};

use crate::flow::{Engine, Flowpipe, Problem, Scheme};
use crate::number::rational::brief;
use crate::rejection::Rejection;

/// How the set of solutions is represented.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A box, wrapped anew at every step.
    Naive,
    /// A parallelepiped in a moving frame.
    Lohner,
    /// Taylor models, split where that helps.
    #[default]
    Taylor,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings<'a> {
    /// Bits of precision; doubles if absent.
    pub(crate) precision: Option<u32>,
    pub(crate) method: Method,
    pub(crate) budget: Option<Duration>,
    /// Told the share of the work done, from 0 to 1.
    pub(crate) progress: Option<&'a (dyn Fn(f64) + Sync)>,
    /// Told one line for each step.
    pub(crate) trace: Option<&'a (dyn Fn(&str) + Sync)>,
}

pub(crate) struct Enclosed {
    pub(crate) pipe: Flowpipe,
    /// Why the run ended before its final time, and what to try.
    pub(crate) stopped: Option<String>,
}

/// Encloses the flow as far as it can.
pub(crate) fn enclose(problem: &Problem, settings: &Settings) -> Enclosed {
    enclose_with_effort(problem, settings, 1.0)
}

/// As [`enclose`], with the limits on work multiplied by `effort`, which is at most 1.
///
/// At full effort a hopeless box is given up after some 20 seconds of one core.
pub(crate) fn enclose_with_effort(problem: &Problem, settings: &Settings, effort: f64) -> Enclosed {
    if problem.start == problem.until {
        return Enclosed { pipe: Flowpipe::at_start(problem), stopped: None };
    }
    search(problem, settings, effort.min(1.0))
        .unwrap_or_else(|reason| Enclosed { pipe: Flowpipe::at_start(problem), stopped: Some(reason.to_string()) })
}

fn search(problem: &Problem, settings: &Settings, effort: f64) -> Result<Enclosed, Rejection> {
    let deadline = settings.budget.and_then(|budget| Instant::now().checked_add(budget));
    // Each step is cheapest for its length when a term gains about three bits.
    let accuracy = settings.precision.map_or(62, |bits| bits.clamp(72, 850) - 10);
    let scheme = Scheme {
        order: (accuracy as usize / 3).min(160),
        precision: settings.precision,
        logarithmic: settings.method == Method::Taylor,
        boxed: settings.method == Method::Naive,
    };
    let engine = Engine::new(problem, scheme)?;
    let driver = Driver::new(&engine, problem, settings, scheme.order, accuracy, deadline);
    let attempts = Refiner::new(&driver, effort).refine(settings.method)?;
    if let Some(trace) = settings.trace {
        for (number, attempt) in attempts.iter().enumerate() {
            let (pieces, cell) = (attempts.len(), String::from(attempt.run.cell().clone()));
            let place = if pieces > 1 { format!(" (halves {cell})") } else { String::new() };
            trace(&format!(
                "piece {} of {pieces}{place}: degree {}, order {}",
                number + 1,
                attempt.degree,
                scheme.order
            ));
            attempt.trace.iter().for_each(|line| trace(line));
        }
    }
    let halt = attempts.iter().min_by_key(|attempt| attempt.run.elapsed()).and_then(|attempt| attempt.halt);
    let halt = halt.map(|halt| if driver.out_of_time() { Halt::Time } else { halt });
    let pipe = engine.assemble(attempts.into_iter().map(|attempt| attempt.run).collect())?;
    let stopped = halt.map(|halt| explain(halt, settings, engine.variables() > 0, &pipe));
    Ok(Enclosed { pipe, stopped })
}

fn explain(halt: Halt, settings: &Settings, from_box: bool, pipe: &Flowpipe) -> String {
    match halt {
        Halt::Time => "the time budget ran out".into(),
        Halt::Work => "the limit on work was reached; the system may be stiff, or the final time too far".into(),
        Halt::Burst if settings.method != Method::Taylor => {
            "the enclosure grew too wide to go on; the default method, taylor, holds it best".into()
        }
        Halt::Burst if from_box => "the enclosure grew too wide to go on; try a smaller box or an earlier time".into(),
        Halt::Burst => "rounding errors grew too large to go on; try more bits with --precision".into(),
        Halt::Fault(fault) => format!(
            "no step could be proved past t = {}: {fault}; a solution may blow up or leave the equations' domain there",
            brief(pipe.reached())
        ),
    }
}
