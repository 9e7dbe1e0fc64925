//! The search for a counterexample to a theorem, simplest parameters first. Each candidate is a whole case, and is
//! decided by the same rules as in `check`.

mod families;
mod tuples;

use std::sync::Arc;

use rayon::prelude::*;
use serde_json::{Value, json};

use self::families::Family;
use crate::model::{Case, Claim, Theorem, Verdict};
use crate::number::Rational;
use crate::rules::{Context, Finding};

/// Candidates decided at once. The result does not depend on it.
const BATCH: usize = 64;

/// A case that the rules refute.
pub(crate) struct Counterexample {
    /// The case file's keys.
    pub(crate) case: Value,
    pub(crate) summary: String,
}

/// What was tried in one family of models.
pub(crate) struct Tally {
    pub(crate) family: String,
    pub(crate) proved: usize,
    pub(crate) inapplicable: usize,
    pub(crate) undecided: usize,
}

pub(crate) struct Searched {
    pub(crate) counterexample: Option<Counterexample>,
    pub(crate) tallies: Vec<Tally>,
    /// Every candidate of lower complexity was tried.
    pub(crate) complexity: u32,
}

/// How many candidates are tried unless the user says otherwise: a few seconds' worth.
pub(crate) fn default_limit(theorem: Theorem) -> usize {
    match theorem {
        Theorem::FateFromStart | Theorem::PeriodicOrbit => 50,
        Theorem::Fate | Theorem::Ahmad31 | Theorem::Ahmad31Corrected | Theorem::MontesDeOcaZeeman => 2_000,
        _ => 10_000,
    }
}

/// Tries up to `limit` candidates. A degenerate counterexample is given only if there is no other.
pub(crate) fn search(theorem: Theorem, limit: usize, progress: &dyn Fn(f64)) -> Searched {
    let families = families::of(theorem);
    let tally = |family: &Family| Tally { family: family.to_string(), proved: 0, inapplicable: 0, undecided: 0 };
    let mut searched = Searched { counterexample: None, tallies: families.iter().map(tally).collect(), complexity: 0 };
    let level = |complexity: u32| {
        (families.iter().enumerate()).flat_map(move |(index, family)| {
            tuples::of_complexity(family.size(), complexity).map(move |values| (complexity, index, values))
        })
    };
    let mut candidates = (0..).flat_map(level).take(limit);
    for done in (0..limit).step_by(BATCH) {
        progress(done as f64 / limit as f64);
        let batch: Vec<_> = candidates.by_ref().take(BATCH).collect();
        let decided: Vec<_> =
            batch.par_iter().map(|(_, index, values)| decide(theorem, families[*index], values)).collect();
        for ((complexity, index, values), (case, finding)) in batch.into_iter().zip(decided) {
            searched.complexity = complexity;
            let tally = &mut searched.tallies[index];
            match finding.as_ref().map(|finding| (finding.verdict(), finding.summary())) {
                Some((Verdict::Proved, _)) => tally.proved += 1,
                Some((Verdict::Inapplicable, _)) => tally.inapplicable += 1,
                Some((Verdict::Refuted, summary)) => {
                    let found = Counterexample { case, summary: summary.to_owned() };
                    if !families[index].is_degenerate(&values) {
                        return Searched { counterexample: Some(found), ..searched };
                    }
                    searched.counterexample.get_or_insert(found);
                }
                _ => tally.undecided += 1,
            }
        }
    }
    searched
}

fn decide(theorem: Theorem, family: Family, values: &[Rational]) -> (Value, Option<Finding>) {
    let mut claim = json!({ "theorem": theorem.id(), "expect": "refuted" });
    let mut data = json!({ "title": format!("A counterexample to {}", theorem.id()) });
    family.fill(values, &mut data, &mut claim);
    data["claim"] = json!([claim]);
    let finding = Case::read(Arc::new(data.clone())).ok().map(|case| {
        // As in a survey, which spares the figures that only a reader needs.
        let claim = Claim { position: None, ..case.claims[0].clone() };
        super::decide(&Context { case: &case, claim: &claim, flow: None }).finding().clone()
    });
    (data, finding)
}
