//! An attracting periodic orbit exists. See proofs/periodic-orbit.md.

mod matrix;
pub(crate) mod shooting;

use serde::{Deserialize, Serialize};
use shooting::{Guess, Shooting, Variation};

use super::{Check, Context, Finding, prose};
use crate::flow::{self, Flowpipe, Plan};
use crate::model::{Case, Form};
use crate::number::rational::{decimal, round_up};
use crate::number::{Interval, Range, Rational};
use crate::rejection::{Rejection, require};

const RULES: [&str; 2] = ["periodic-orbit", "flow-step"];
/// The variational system has the square of this many variables.
pub(crate) const MOST_VARIABLES: usize = 16;
const SLICES: usize = 1_024;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) struct Witness {
    pub(crate) guess: Guess,
    /// Steps for the solution from the middle of the guess.
    pub(crate) centre: Plan,
    /// Steps for the variational system over the whole guess.
    pub(crate) around: Plan,
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    let (system, guess) = (context.system(), &witness.guess);
    let shooting = Shooting::new(system, guess)?;
    let may_be_negative = matches!(system.form(), Form::Field(_));
    require!(may_be_negative || guess.start.iter().all(|side| *side.lo() >= 0), "a population may be negative");
    let centre = flow::replay(&shooting.centre(), &witness.centre)?;
    let around = flow::replay_finely(&shooting.around(), &witness.around, SLICES)?;
    let variation = shooting.variation(&around)?;
    let orbit = shooting.krawczyk(&centre, &variation)?;
    require!(guess.holds_strictly(&orbit), "the Krawczyk test fails: the guess may hold no periodic orbit");

    let (names, section) = (context.names(), guess.section);
    let speed = shooting.field_on(&orbit.start)?;
    let plane = format!("{} = {}", names[section], guess.start[section]);
    require!(!speed[section].contains(0.0), "the orbit may be an equilibrium, or touch the plane {plane}");
    let multiplier = multiplier(&variation, &speed, section)?;
    let attracts = Check::less(
        "the size of every multiplier of the return map < 1",
        &Range::point(multiplier.hi()),
        &Range::point(1),
    )
    .filter(|check| check.holds);
    let least = is_least_period(&shooting, guess, &around);

    let period = orbit.period.outward(if orbit.period.width() < 1e-7 { 9 } else { 5 });
    let cycle = format!("cycle of period [{}, {}]", decimal(period.lo()), decimal(period.hi()));
    let (absent, present): (Vec<_>, Vec<_>) =
        (0..names.len()).partition(|&i| i != section && guess.start[i] == Range::point(0));
    let without = if absent.is_empty() {
        String::new()
    } else {
        format!(", without {}", prose::list(absent.iter().map(|&i| &names[i])))
    };
    let mut finding = match attracts {
        Some(_) => Finding::proved(
            &RULES,
            format!("solutions can oscillate for ever: there is an attracting {cycle}{without}"),
        )
        .with_note(
            "The cycle attracts every start that is close enough to it. It is not proved that the initial box is.",
        ),
        None => Finding::undecided(
            &RULES,
            format!("there is a {cycle}{without}, but it is not proved to attract; try another start"),
        ),
    };
    finding = finding
        .with_evidence([
            Check::holds(format!("a solution returns exactly to its start on the plane {plane} (Krawczyk test)")),
            Check::holds(format!(
                "it crosses that plane, so it is no equilibrium: {}' is in {}",
                names[section],
                speed[section].to_range()?
            )),
        ])
        .with_evidence(attracts)
        .with_evidence(least.then(|| Check::holds("it does not return sooner, so the period is the least one")))
        .with_figure("period", &orbit.period)
        .with_figure("the size of the largest multiplier", &multiplier);
    let hull = around.hull();
    for &i in &present {
        finding = finding.with_figure(format!("{} over the cycle", names[i]), &hull[i].to_range()?.outward(4));
    }
    for &i in present.iter().filter(|&&i| i != section) {
        finding = finding.with_figure(format!("{} where {plane}", names[i]), &orbit.start[i]);
    }
    Ok(if least { finding } else { finding.with_note("The least period may be a whole fraction of this one.") })
}

/// Encloses the spectral radius of the derivative of the return map to the plane.
fn multiplier(variation: &Variation, speed: &[Interval], section: usize) -> Result<Range, Rejection> {
    let row = |i: usize| {
        let lean = speed[i].div(speed[section])?;
        Ok(variation.by_start[i]
            .iter()
            .zip(&variation.by_start[section])
            .map(|(own, level)| *own - lean * *level)
            .collect())
    };
    let derivative: Vec<Vec<_>> =
        (0..speed.len()).filter(|&i| i != section).map(row).collect::<Result<_, Rejection>>()?;
    Ok(match &derivative[..] {
        [only] => only[0].powi(2)?.sqrt()?.to_range()?.outward(6),
        _ => Range::between(Rational::new(), round_up(matrix::spectral_bound(derivative)?.to_range()?.hi(), 6)),
    })
}

/// Whether in the first half of the period the orbit moves straight off the plane, and then avoids the guess.
fn is_least_period(shooting: &Shooting, guess: &Guess, around: &Flowpipe) -> bool {
    let size = guess.start.len();
    let leaves = |bounds: &[Interval]| shooting.rate_on(guess.section, bounds).is_ok_and(|rate| !rate.contains(0.0));
    let avoids = |bounds: &[Interval]| {
        bounds.iter().zip(&guess.start).any(|(side, start)| side.intersect(Interval::enclosing(start)).is_none())
    };
    (around.tube().iter().take_while(|slice| slice.from <= 0.5))
        .map(|slice| &slice.bounds[..size])
        .skip_while(|bounds| leaves(bounds))
        .all(avoids)
}

/// Whether a survey tries this. Lotka-Volterra systems in the plane have no isolated cycles.
pub(super) fn fits(case: &Case) -> bool {
    let system = &case.system;
    case.initial.is_some()
        && system.is_autonomous()
        && (2..=MOST_VARIABLES).contains(&system.dimension())
        && (system.dimension() > 2 || system.lotka_volterra().is_err())
}
