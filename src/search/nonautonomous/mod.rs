//! The search for witnesses of `rules::nonautonomous`.

mod flaws;
mod rivals;
mod samples;
mod weights;

use samples::Samples;
use weights::Outcome;

use super::parameters::least_corner;
use super::{GaveUp, plan};
use crate::expr::Expr;
use crate::flow::Plan;
use crate::model::Theorem;
use crate::rules::Context;
use crate::rules::nonautonomous::extremes::Extremes;
use crate::rules::nonautonomous::growth::Growth;
use crate::rules::nonautonomous::logistic::Limit;
use crate::rules::nonautonomous::{Mix, Model, Witness, mixes, solution};

/// The share of the integrator's full effort that the logistic limit may take.
const LOGISTIC_EFFORT: f64 = 0.02;

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    let Ok(model) = Model::of(context) else { return Ok(Witness::Shape) };
    let mut samples = Samples::new(&model);
    let obstacle = if model.seasonal {
        match Growth::of(&model).and_then(|growth| model.competition_bounds(mixes::TOLERANCE).and(Ok(growth))) {
            Ok(growth) => return by_mixes(&model, &growth, &mut samples),
            Err(obstacle) => obstacle,
        }
    } else {
        let digits = if model.size() <= 4 { 3 } else { 2 };
        match Extremes::of(&model, digits) {
            Ok(extremes) => return rivals::find(&model, &extremes, digits, &mut samples),
            Err(obstacle) => obstacle,
        }
    };
    flaws::find(&model, &mut samples).map(Witness::Flaw).ok_or_else(|| obstacle.into())
}

fn by_mixes(model: &Model, growth: &Growth, samples: &mut Samples) -> Result<Witness, GaveUp> {
    let (mut candidates, mut doubtful) = (Vec::new(), None);
    for species in 1..model.size() {
        candidates.push(match weights::find(model, &growth.seasons, species, samples) {
            Outcome::Uniform(mix) => vec![mix],
            Outcome::Impossible(average) => return Ok(Witness::NoMix { species, average }),
            Outcome::Borderline(mixes) => {
                doubtful = doubtful.or(Some(species));
                mixes
            }
        });
    }
    let Some(species) = doubtful else {
        return Ok(Witness::Mixes { mixes: candidates.concat(), logistic: logistic_plan(model) });
    };
    let pointwise = |(loser, mixes): (usize, Vec<Mix>)| {
        mixes.into_iter().find(|mix| solution::holds_pointwise(model, &growth.seasons, loser, mix))
    };
    let printed = model.context.is(Theorem::Ahmad31).then(|| (1..).zip(candidates).map(pointwise).collect()).flatten();
    let mixes = printed.ok_or_else(|| undecided(model, "(1.4)", species))?;
    let lasting = solution::offered(model).ok().and_then(|offered| {
        let mut pairs =
            (1..model.size()).flat_map(|i| samples.late_for(&offered[i]).into_iter().map(move |at| (i, at)));
        pairs.find(|(species, moment)| solution::lasts(model, &offered[*species], moment))
    });
    Ok(Witness::Pointwise { mixes, lasting })
}

/// Gives up on one species, and suspects the parameters that favour it most.
fn undecided(model: &Model, inequalities: &str, species: usize) -> GaveUp {
    let standing = |i: usize| model.growth[i].clone() - Expr::sum(model.competition[i][..=species].iter().cloned());
    let lead = Expr::sum((0..species).map(standing)) - standing(species);
    let corner = least_corner(&model.case.system, &lead);
    GaveUp {
        reason: format!(
            "inequalities {inequalities} were neither proved nor broken for {}; the margin is at best very small, so \
             try simpler coefficients or a later initial time",
            model.name(species)
        ),
        suspects: (!corner.is_empty()).then_some(corner).into_iter().collect(),
    }
}

/// Steps that enclose the survivor's periodic limit, if it has one.
fn logistic_plan(model: &Model) -> Option<Plan> {
    let Limit::Periodic(cycle) = Limit::of(model) else { return None };
    let enclosed = plan::enclose_with_effort(&cycle.problem(), &plan::Settings::default(), LOGISTIC_EFFORT);
    Some(enclosed.pipe.plan().clone()).filter(|plan| cycle.enclose(plan).is_ok())
}
