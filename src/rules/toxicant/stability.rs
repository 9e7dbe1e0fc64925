//! The abstract's claim, that the toxicant leaves the stability of the equilibria unchanged.

use super::{Analysed, Model, RULES, Regime};
use crate::model::Misfit;
use crate::rules::{Check, Context, Finding, prose, shape};

impl Regime {
    /// Whether `x` alone, and `y` alone, attracts the positive solutions near it.
    pub(crate) fn stable_alone(self) -> [bool; 2] {
        [Self::XWins, Self::YWins].map(|own| self == own || self == Self::Bistable)
    }

    fn describe(self, [x, y]: [&str; 2]) -> String {
        match self {
            Self::XWins => format!("{x} excludes {y}"),
            Self::YWins => format!("{y} excludes {x}"),
            Self::Coexistence => format!("{x} and {y} coexist"),
            Self::Bistable => "the start decides who wins".into(),
            Self::Line => "the equilibria fill a segment".into(),
        }
    }
}

fn require_toxicant(model: &Model) -> Analysed<()> {
    let reason = "the model names no toxicant, so there is nothing to compare; use kind `toxicant`".into();
    model.given.dose.as_ref().map(drop).ok_or_else(|| shape::misfit(&Misfit { reason, certain: true }).into())
}

/// The comparison with no toxicant: a sentence on the outcome, one on each equilibrium that changes its stability,
/// and the checks behind them.
fn compare(model: &Model) -> Analysed<(String, Vec<String>, Vec<Check>)> {
    let unexposed = model.unexposed();
    let names = model.names();
    let (before, after) = (unexposed.regime()?, model.regime()?);
    let outcome = if before == after {
        format!("{}, with the toxicant and without it", after.describe(names))
    } else {
        format!("without the toxicant {}, and with it {}", before.describe(names), after.describe(names))
    };
    let (before, after) = (before.stable_alone(), after.stable_alone());
    let change = |role: usize| {
        format!(
            "the equilibrium of {} alone {} stable",
            names[role],
            if after[role] { "becomes" } else { "is no longer" }
        )
    };
    let labelled =
        |label: &'static str| move |check: Check| Check { statement: format!("{label}{}", check.statement), ..check };
    let without = unexposed.invasions(true).into_iter().map(labelled("with no toxicant, "));
    let checks = without.chain(model.invasions(true).into_iter().map(labelled("with it, "))).collect();
    Ok((outcome, (0..2).filter(|&role| before[role] != after[role]).map(change).collect(), checks))
}

pub(super) fn unchanged(_: &Context, model: &Model) -> Analysed<Finding> {
    require_toxicant(model)?;
    let (outcome, changes, checks) = compare(model)?;
    let statement = "the same equilibria are stable as with no toxicant";
    let finding = if changes.is_empty() {
        Finding::proved(&RULES, format!("no equilibrium changes its stability: {outcome}"))
            .with_evidence([Check::holds(statement)])
    } else {
        Finding::refuted(&RULES, format!("{}: {outcome}", prose::list(changes)))
            .with_evidence([Check::fails(statement)])
    };
    Ok(finding.with_hypotheses([model.signs_hold()]).with_evidence(checks))
}

/// The corrected claim, which holds for all parameters.
pub(super) fn follows_outcome(_: &Context, model: &Model) -> Analysed<Finding> {
    require_toxicant(model)?;
    let statement = "the toxicant changes the outcome exactly when it changes the stability of an equilibrium";
    let summary = match compare(model) {
        Ok((outcome, changes, _)) if changes.is_empty() => format!("{outcome}; no equilibrium changes its stability"),
        Ok((outcome, changes, _)) => format!("{outcome}, because {}", prose::list(changes)),
        Err(_) => statement.into(),
    };
    Ok(Finding::proved(&RULES, summary).with_hypotheses([model.signs_hold()]).with_evidence([Check::holds(statement)]))
}
