//! Competition under a toxicant (Buenavista et al. 2023).
//!
//! Every statement is settled by the signs of a few exact quantities, so the checker does the whole case analysis.
//! See proofs/toxicant-dynamics.md and proofs/toxicant-statements.md.

mod constant;
mod dynamic;
mod equilibria;
mod model;
mod outcome;
mod recognise;
mod stability;
#[cfg(test)]
mod tests;
mod thresholds;

use serde::{Deserialize, Serialize};

pub(crate) use self::model::Pair;
use self::model::{Model, Regime};
pub(crate) use self::outcome::Outcome;
use super::{Context, Finding};
use crate::expr::Expr;
use crate::model::{Case, Form, System, Theorem};
use crate::number::Undefined;
use crate::rejection::Rejection;

const DYNAMICS: &str = "toxicant-dynamics";
const RULES: [&str; 2] = ["toxicant-statements", DYNAMICS];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// Each sign that the verdict depends on is the same for all values of the parameters.
    Signs,
}

/// Why a case analysis ends early.
#[derive(Debug)]
pub(crate) enum Stop {
    /// The model lacks the paper's form.
    Misfit(Box<Finding>),
    /// The sign of `margin`, which `question` depends on, is not settled.
    Doubt {
        question: String,
        margin: Expr,
    },
    Undefined(Undefined),
}

impl From<Undefined> for Stop {
    fn from(cause: Undefined) -> Self {
        Self::Undefined(cause)
    }
}

impl From<Finding> for Stop {
    fn from(finding: Finding) -> Self {
        Self::Misfit(Box::new(finding))
    }
}

impl From<Stop> for Rejection {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Misfit(finding) => Self::new(finding.summary()),
            Stop::Doubt { question, .. } => Self::new(format!("{question} is not settled for these parameters")),
            Stop::Undefined(cause) => Self::new(format!("a coefficient cannot be bounded: {cause}")),
        }
    }
}

type Analysed<T> = Result<T, Stop>;

/// The case analysis of a `toxicant-*` claim, or of `fate`.
pub(crate) fn analyse(context: &Context) -> Analysed<Finding> {
    use Theorem::*;
    let statement: fn(&Context, &Model) -> Analysed<Finding> = match context.claim.theorem() {
        Some(Toxicant31) => constant::x_dies,
        Some(Toxicant32) => constant::y_dies_as_printed,
        Some(Toxicant32Corrected) => constant::y_dies,
        Some(Toxicant33) => constant::both_stable,
        Some(Toxicant33Corrected) => constant::sinks,
        Some(Toxicant41) => dynamic::as_printed,
        Some(Toxicant41Corrected) => dynamic::corrected,
        Some(ToxicantAbstract) => stability::unchanged,
        Some(ToxicantAbstractCorrected) => stability::follows_outcome,
        _ => outcome::fate,
    };
    let needs_dynamic = context.claim.theorem().and_then(needs_dynamic_burden);
    let found = Model::of(context, needs_dynamic).and_then(|model| {
        let finding = statement(context, &model)?;
        // A survey shows the equilibria once.
        let shown = context.claim.position.is_some() || context.is(ToxicantAbstractCorrected);
        Ok(if shown { thresholds::add(&model, equilibria::add(&model, finding)) } else { finding })
    });
    match found {
        Err(Stop::Misfit(finding)) if context.is(Fate) => Ok(Finding::undecided(&[], finding.summary())),
        Err(Stop::Misfit(finding)) => Ok(*finding),
        other => other,
    }
}

/// `None` if the statement is about both systems.
fn needs_dynamic_burden(theorem: Theorem) -> Option<bool> {
    use Theorem::*;
    match theorem {
        ToxicantAbstract | ToxicantAbstractCorrected => None,
        Toxicant31 | Toxicant32 | Toxicant32Corrected | Toxicant33 | Toxicant33Corrected => Some(false),
        _ => Some(true),
    }
}

pub(super) fn check(context: &Context, Witness::Signs: &Witness) -> Result<Finding, Rejection> {
    Ok(analyse(context)?)
}

/// Decides the `fate` claim of system (5).
pub(super) fn fate(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    check(context, witness)
}

/// Whether this is system (5), however it is written. The coefficients may have any signs.
pub(crate) fn has_dynamic_burden(system: &System) -> bool {
    system.dimension() == 3
        && (matches!(system.form(), Form::Toxicant(_))
            || system.lotka_volterra().is_err() && recognise::coefficients(system).is_ok())
}

/// Whether a survey tries this. A plain pair of competitors is left to the other papers.
pub(super) fn fits(case: &Case, theorem: Theorem) -> bool {
    let dynamic = has_dynamic_burden(&case.system);
    (dynamic || matches!(case.system.form(), Form::Toxicant(_)))
        && needs_dynamic_burden(theorem).is_none_or(|needed| needed == dynamic)
}
