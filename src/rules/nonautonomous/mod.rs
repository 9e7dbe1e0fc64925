//! Competition with coefficients that vary in time: Theorem 3.1 of Ahmad (1999), as printed and corrected, and
//! inequalities (1.3) of Montes de Oca and Zeeman (1996).

pub(crate) mod extremes;
pub(crate) mod flaw;
mod fourier;
pub(crate) mod growth;
pub(crate) mod logistic;
pub(crate) mod mixes;
mod model;
mod outcome;
mod quadrature;
pub(crate) mod solution;
pub(crate) mod time;

pub(crate) use model::{Coefficient, Model};
use serde::{Deserialize, Serialize};

use super::{Context, Finding, misfit};
use crate::flow::Plan;
use crate::model::{Case, Theorem};
use crate::number::Exact;
use crate::rejection::{Rejection, require};

/// Earlier species with their positive weights.
pub(crate) type Mix = Vec<(usize, Exact)>;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// The system is not of Lotka-Volterra form.
    Shape,
    /// A hypothesis on the coefficients fails.
    Flaw(flaw::Flaw),
    /// (1.4) holds with a uniform margin: the weights `mu` for each species but the first.
    Mixes { mixes: Vec<Mix>, logistic: Option<Plan> },
    /// (1.4) holds at each time, with these weights `lambda`. With `lasting`, the offered solution keeps that species.
    Pointwise { mixes: Vec<Mix>, lasting: Option<(usize, time::Moment)> },
    /// An average of the inequalities (1.4) of `species` holds for no `lambda`.
    NoMix { species: usize, average: Vec<mixes::Share> },
    /// (1.3) holds: the earlier species `k_i` for each species but the first, and how closely to seek the extremes.
    Rivals { rivals: Vec<usize>, digits: u8, logistic: Option<Plan> },
    /// (1.3) fails for `species` against each earlier one.
    NoRival { species: usize, failures: Vec<extremes::Failure> },
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    let model = match Model::of(context) {
        Ok(model) => model,
        Err(cause) => {
            require!(*witness == Witness::Shape, "the system is not of Lotka-Volterra form");
            return Ok(misfit(cause));
        }
    };
    match (witness, model.seasonal) {
        (Witness::Flaw(flaw), _) => flaw::check(&model, flaw),
        (Witness::Mixes { mixes, logistic }, true) => mixes::uniform(&model, mixes, logistic.as_ref()),
        (Witness::Pointwise { mixes, lasting }, true) => solution::check(&model, mixes, lasting.as_ref()),
        (Witness::NoMix { species, average }, true) => mixes::none(&model, *species, average),
        (Witness::Rivals { rivals, digits, logistic }, false) => {
            extremes::rivals(&model, rivals, *digits, logistic.as_ref())
        }
        (Witness::NoRival { species, failures }, false) => extremes::none(&model, *species, failures),
        _ => Err(Rejection::new("the witness is for another theorem or another form of system")),
    }
}

/// Whether a survey tries this: the system has the form, and no coefficient of competition starts out negative.
pub(super) fn fits(case: &Case, theorem: Theorem) -> bool {
    let start = time::Moment { time: case.start.clone().into(), ..Default::default() };
    let helps = |entry| case.system.range_of(&start.applied(entry)).is_ok_and(|range| *range.lo() > 0);
    theorem != Theorem::Ahmad31Corrected
        && case.system.lotka_volterra().is_ok_and(|model| !model.interaction.iter().flatten().any(helps))
}
