//! The search for witnesses of `rules::orbit`: simulate to a cycle, then widen a box until the test passes.

mod cycle;

use cycle::Cycle;

use super::{GaveUp, plan};
use crate::flow::{Flowpipe, Problem};
use crate::model::System;
use crate::number::rational::{approx_rational, simplest_between};
use crate::number::{Range, Rational};
use crate::rules::Context;
use crate::rules::orbit::shooting::{Guess, Shooting};
use crate::rules::orbit::{MOST_VARIABLES, Witness};

/// The first box's radius, relative to each unknown's size: somewhat more than the simulation's error.
const FIRST_RADIUS: f64 = 1e-8;
const ROUNDS: usize = 5;
/// The share of the integrator's full effort that one enclosure may take. A box that is wide from interval
/// parameters gets less, since cutting them is the better remedy.
const EFFORT: f64 = 0.1;
const EFFORT_WITH_PARAMETERS: f64 = 0.03;

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    let system = context.system();
    if !system.is_autonomous() {
        return Err(GaveUp::new("periodic orbits are proved only for equations that do not depend on t"));
    }
    if !(2..=MOST_VARIABLES).contains(&system.dimension()) {
        return Err(GaveUp::new(format!("periodic orbits are proved only for 2 to {MOST_VARIABLES} variables")));
    }
    let initial = context.case.initial.as_ref();
    let initial =
        initial.ok_or_else(|| GaveUp::new("the search for a cycle needs a start; add [initial] with `state`"))?;
    let cycle = cycle::approx_cycle(system, initial.state.iter().map(|side| side.mid().to_f64()).collect())?;
    let failed = |cause: String| {
        let advice = if system.parameters().is_empty() { "" } else { "; try narrower parameters" };
        GaveUp::new(format!("simulation shows a cycle of period about {:.4}, but {cause}{advice}", cycle.period))
    };
    let guess = first_guess(&cycle).ok_or_else(|| failed("its numbers are out of range".into()))?;
    validated(system, guess).map_err(|gave_up| failed(gave_up.reason))
}

fn first_guess(cycle: &Cycle) -> Option<Guess> {
    let around = |value: f64, size: f64| {
        let radius = FIRST_RADIUS * size;
        Some(Range::between(Rational::from_f64(value - radius)?, Rational::from_f64(value + radius)?).outward(12))
    };
    let mut start: Vec<_> =
        (cycle.start.iter().zip(&cycle.sizes)).map(|(value, size)| around(*value, *size)).collect::<Option<_>>()?;
    let level = cycle.start[cycle.section];
    start[cycle.section] = Range::point(approx_rational(level, 1e-14 * level.abs())?);
    Some(Guess { section: cycle.section, start, period: around(cycle.period, cycle.period)? })
}

fn enclosed(problem: &Problem, effort: f64) -> Result<Flowpipe, GaveUp> {
    let plan::Enclosed { pipe, stopped } = plan::enclose_with_effort(problem, &plan::Settings::default(), effort);
    stopped.map_or(Ok(pipe), |_| Err(GaveUp::new("the flow could not be enclosed all the way round it")))
}

fn validated(system: &System, mut guess: Guess) -> Result<Witness, GaveUp> {
    let effort = if system.parameters().is_empty() { EFFORT } else { EFFORT_WITH_PARAMETERS };
    for _ in 0..ROUNDS {
        let shooting = Shooting::new(system, &guess)?;
        let (centre, around) = (enclosed(&shooting.centre(), effort)?, enclosed(&shooting.around(), effort)?);
        let image = shooting.krawczyk(&centre, &shooting.variation(&around)?)?;
        if guess.holds_strictly(&image) {
            return Ok(Witness { centre: centre.plan().clone(), around: around.plan().clone(), guess });
        }
        if image.period.width() * 4u32 > guess.period.mid() {
            break;
        }
        for i in guess.free() {
            // A box that only missed is moved, and made smaller if the image allows.
            let radius = image.unknown(i).width().max(guess.unknown(i).width() / 64u32);
            let end = |near: i32, far: i32| {
                let at = |eighths: i32| image.unknown(i).mid() + radius.clone() * Rational::from((eighths, 8));
                simplest_between(&at(near.min(far)), &at(near.max(far)))
            };
            *guess.unknown_mut(i) = Range::between(end(-6, -7), end(6, 7));
        }
    }
    Err(GaveUp::new("the Krawczyk test did not pass"))
}
