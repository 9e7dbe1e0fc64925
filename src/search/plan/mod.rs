//! Choosing orders, steps and splits for the integrator.
//!
//! The search drives the trusted stepper, so the flow is integrated once. Without a time budget
//! every choice depends on counts of work alone, never on the clock or the number of threads.

mod pace;
mod refine;
mod steps;

use std::time::{Duration, Instant};

use pace::Halt;
use refine::Refiner;
use steps::Driver;

use crate::flow::{Engine, Flowpipe, Problem, Scheme};

use crate::rejection::Rejection;

/// Bits of accuracy in a step, and the most that pairs of doubles give.
const USUAL_ACCURACY: u32 = 62;
const BEST_ACCURACY: u32 = 88;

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
/// At full effort and with no time budget, a hopeless box is given up after 4 to 20 seconds of one core.
pub(crate) fn enclose_with_effort(problem: &Problem, settings: &Settings, effort: f64) -> Enclosed {
    if problem.start == problem.until {
        return Enclosed { pipe: Flowpipe::at_start(problem), stopped: None };
    }
    let deadline = settings.budget.and_then(|budget| Instant::now().checked_add(budget));
    let search = |accuracy| search(problem, settings, accuracy, effort.min(1.0), deadline);
    let outcome = match settings.precision {
        Some(bits) => search(bits.clamp(USUAL_ACCURACY + 10, 850) - 10),
        None => search(USUAL_ACCURACY).map(|first| {
            // A sensitive solution may need every digit that pairs of doubles have.
            let second = first.wants_digits.then(|| search(BEST_ACCURACY).ok()).flatten();
            second.filter(|second| second.enclosed.pipe.reached() >= first.enclosed.pipe.reached()).unwrap_or(first)
        }),
    };
    match outcome {
        Ok(Outcome { enclosed, trace, .. }) => {
            settings.trace.into_iter().for_each(|tell| trace.iter().for_each(|line| tell(line)));
            enclosed
        }
        Err(reason) => Enclosed { pipe: Flowpipe::at_start(problem), stopped: Some(reason.to_string()) },
    }
}

struct Outcome {
    enclosed: Enclosed,
    trace: Vec<String>,
    /// Whether this is one solution, whose enclosure the errors of the steps have made wide.
    wants_digits: bool,
}

/// One search, in which each step has a relative error of about 2^-`accuracy`.
fn search(
    problem: &Problem,
    settings: &Settings,
    accuracy: u32,
    effort: f64,
    deadline: Option<Instant>,
) -> Result<Outcome, Rejection> {
    let from_point =
        problem.initial.iter().all(|side| side.as_point().is_some()) && problem.system.parameters().is_empty();
    // In a box the terms outside the centre limit the step, and a higher order would be wasted.
    let bits_per_term = if from_point && settings.precision.is_none() { 2.25 } else { 3.25 };
    let scheme = Scheme {
        order: ((f64::from(accuracy) / bits_per_term) as usize).min(160),
        precision: settings.precision,
        logarithmic: settings.method == Method::Taylor,
        boxed: settings.method == Method::Naive,
    };
    let engine = Engine::new(problem, scheme)?;
    let driver = Driver::new(&engine, problem, settings, scheme.order, accuracy, deadline);
    let mut attempts = Refiner::new(&driver, effort).refine(settings.method)?;
    let (pieces, mut trace) = (attempts.len(), Vec::new());
    for (attempt, number) in attempts.iter_mut().zip(1..).filter(|_| settings.trace.is_some()) {
        let cell = String::from(attempt.run.cell().clone());
        let place = if pieces > 1 { format!(" (halves {cell})") } else { String::new() };
        trace.push(format!("piece {number} of {pieces}{place}: degree {}, order {}", attempt.degree, scheme.order));
        trace.append(&mut attempt.trace);
    }
    let halt = attempts.iter().min_by_key(|attempt| attempt.run.elapsed()).and_then(|attempt| attempt.halt);
    let halt = halt.map(|halt| if driver.out_of_time() { Halt::Time } else { halt });
    let blurred = halt.map_or(attempts[0].relative_error > 1e-8, |halt| halt == Halt::Burst);
    let pipe = engine.assemble(attempts.into_iter().map(|attempt| attempt.run).collect())?;
    let stopped = halt.map(|halt| explain(halt, settings, from_point));
    let wants_digits = blurred && from_point && settings.method == Method::Taylor;
    Ok(Outcome { enclosed: Enclosed { pipe, stopped }, trace, wants_digits })
}

fn explain(halt: Halt, settings: &Settings, from_point: bool) -> String {
    match halt {
        Halt::Time => "the time budget ran out".into(),
        Halt::Work => "the limit on work was reached; the system may be stiff, or the final time too far".into(),
        Halt::Burst if settings.method != Method::Taylor => {
            "the enclosure grew too wide to go on; the default method, taylor, holds it best".into()
        }
        Halt::Burst if from_point => "rounding errors grew too large to go on; try more bits with --precision".into(),
        Halt::Burst => {
            let more = if settings.budget.is_none() { ", or allow more work with --time-budget" } else { "" };
            format!("the enclosure grew too wide to go on; unless a solution blows up, try a smaller box{more}")
        }
        Halt::Fault(fault) => {
            format!(
                "no further step could be proved, as {fault}; a solution may blow up or leave the equations' domain"
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::System;
    use crate::number::Range;
    use crate::testing::{expression, q};

    #[test]
    fn a_time_budget_buys_work_for_a_box_that_shears() {
        let system = System::from_field(vec![expression("y*(x^2 + y^2)"), expression("-x*(x^2 + y^2)")]);
        let initial = vec![Range::between(q("0.9"), q("1.1")), Range::point(0)];
        let problem = Problem { system: &system, start: q("0"), initial, until: q("20") };
        let search = |budget| enclose_with_effort(&problem, &Settings { budget, ..Settings::default() }, 0.002);
        assert!(search(None).stopped.is_some_and(|reason| reason.contains("--time-budget")));
        assert_eq!(search(Some(Duration::from_secs(86_400))).stopped, None);
    }
}
