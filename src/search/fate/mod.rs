//! The search for witnesses of `rules::fate`.

mod against;
mod barrier;
mod elimination;
mod prover;
mod rest;
pub(super) mod stability;
mod weights;

use prover::Prover;

use super::{Aim, GaveUp, basin, nonautonomous, toxicant};
use crate::model::{Community, Form, System, Theorem};
use crate::number::Exact;
use crate::rules::fate::{self, Outcome, Proof, Witness};
use crate::rules::{self, Context};

/// Past this many species the flow is not followed just to shrink a factor.
const MOST_FOLLOWED: usize = 30;
/// The flow is followed where a factor `K` passes `exp` of this.
const LARGE_LOG_FACTOR: u32 = 6;

pub(super) fn find(context: &Context, aim: Aim) -> Result<Witness, GaveUp> {
    let system = context.system();
    if rules::toxicant::has_dynamic_burden(system) {
        return Ok(Witness::Toxicant(fate::posing(context, Theorem::Fate, toxicant::fate)?));
    }
    let community = match (system.community(), system.form()) {
        (Ok(community), _) => community,
        _ if !system.is_autonomous() && system.lotka_volterra().is_ok() => return in_time(context),
        (Err(misfit), Form::Competitive(..) | Form::LotkaVolterra(_)) => return Err(GaveUp::new(&misfit.reason)),
        (Err(misfit), _) => {
            return Err(GaveUp::new(format!("{}; try `fate-from-start` with an [initial] state", misfit.reason)));
        }
    };
    let proof = Prover::new(community).map(Prover::decide).unwrap_or_default();
    let (Outcome::Survivors(survivors), Aim::Figures) = (fate::outcome(community, &proof)?, aim) else {
        return Ok(Witness::Community { proof: Box::new(proof), tolerance: None, approach: None });
    };
    let approach = wants_flow(context, &proof).then(|| basin::approach_from_initial(context)).flatten().map(Box::new);
    Ok(Witness::Community { proof: Box::new(proof), tolerance: tolerance(system, &survivors), approach })
}

/// Ahmad's theorem where its hypotheses hold, and else that of Montes de Oca and Zeeman.
fn in_time(context: &Context) -> Result<Witness, GaveUp> {
    match fate::posing(context, Theorem::Ahmad31Corrected, nonautonomous::find) {
        Ok(witness @ rules::nonautonomous::Witness::Mixes { .. }) => Ok(Witness::Seasonal(witness)),
        _ => Ok(Witness::Varying(fate::posing(context, Theorem::MontesDeOcaZeeman, nonautonomous::find)?)),
    }
}

/// A proof of what holds for every value of the coefficients, unless that is [`Outcome::Open`].
pub(super) fn for_cell(community: &Community) -> Option<Proof> {
    Prover::new(community)?.classify()
}

/// Whether the proof alone leaves a species that dies out with no factor, or a large one.
fn wants_flow(context: &Context, proof: &Proof) -> bool {
    let positive = context.case.initial.as_ref().is_some_and(|initial| initial.state.iter().all(|side| *side.lo() > 0));
    let weak = |bound: &rules::Extinction| bound.log_factor.as_ref().is_none_or(|factor| *factor > LARGE_LOG_FACTOR);
    positive
        && context.names().len() <= MOST_FOLLOWED
        && fate::bounds(context, proof).is_ok_and(|bounds| bounds.iter().filter(|bound| bound.rate.is_some()).any(weak))
}

/// About the largest share by which the coefficients may move with the survivors still proved, by bisection of its
/// logarithm.
fn tolerance(system: &System, survivors: &[usize]) -> Option<(Exact, Box<Proof>)> {
    let (mut low, mut high) = (-7.0, 0.0);
    let mut best = None;
    let trials = match system.dimension() {
        ..=4 => 8,
        5..=20 => 6,
        21..=120 => 4,
        _ => 0,
    };
    for _ in 0..trials {
        let middle = f64::midpoint(low, high);
        let share = stability::decimal(10f64.powf(middle), 2)?;
        let wider = fate::widened(system, &share)?;
        match wider.rests_on(survivors).then(|| Prover::new(&wider)?.confirm(survivors)).flatten() {
            Some(proof) => (low, best) = (middle, Some((share, Box::new(proof)))),
            None => high = middle,
        }
    }
    best
}
