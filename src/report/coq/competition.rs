//! Competitive exclusion with constant coefficients, for proofs/coq/CheckCompetitive.v.

use super::syntax::{self, filled, list, rational, real};
use super::{Checked, EXISTENCE, NOT_RATIONAL, Omission, PROSE_ONLY, Theory};
use crate::certificate::Record;
use crate::model::{Community, System, Theorem};
use crate::number::{Exact, Rational};
use crate::rules::{Witness, exclusion, zeeman};

pub(super) struct Competition<'a> {
    community: Community<Rational>,
    names: &'a [String],
    variables: Vec<String>,
}

impl<'a> Competition<'a> {
    pub(super) fn of(system: &'a System) -> Result<Self, Omission> {
        let community = system.community().ok().and_then(Community::exact).ok_or(NOT_RATIONAL)?;
        Ok(Self { community, names: system.names(), variables: syntax::variables('x', system.dimension()) })
    }

    /// Defines `growth` and `competition` for the checkers.
    pub(super) fn data(&self) -> String {
        format!(
            "Definition growth : list Q :=\n    {}.\nDefinition competition : list (list Q) :=\n    {}.\n",
            syntax::rationals(&self.community.growth),
            syntax::matrix(&self.community.competition)
        )
    }
}

/// The weights of a mix as a row of at least `length` numbers.
fn dense(mix: &[(usize, Exact)], length: usize) -> Vec<Rational> {
    let mut row = vec![Rational::new(); mix.iter().map(|(k, _)| k + 1).fold(length, usize::max)];
    for (k, weight) in mix {
        row[*k] += &weight.0;
    }
    row
}

/// The library's form of a witness of exclusion.
pub(super) fn witness(witness: &Witness) -> Option<String> {
    Some(match witness {
        Witness::Zeeman(zeeman::Witness::Order(order)) => format!("Order {}%nat", list(order)),
        Witness::Exclusion(exclusion::Witness::Rivals(rivals)) => format!("Indices {}%nat", list(rivals)),
        Witness::Exclusion(exclusion::Witness::Mixes(mixes)) => {
            let rows: Vec<_> = (1..).zip(mixes).map(|(species, mix)| dense(mix, species)).collect();
            format!("Mixes\n    {}", syntax::matrix(&rows))
        }
        _ => return None,
    })
}

impl Theory for Competition<'_> {
    fn module(&self) -> &'static str {
        "Competition"
    }

    fn definitions(&self) -> String {
        let Community { growth, competition } = &self.community;
        let equations = self.variables.iter().zip(growth).zip(competition).map(|((own, growth), row)| {
            let terms = row.iter().zip(&self.variables).map(|(entry, other)| format!("{} * {other} t", real(entry)));
            format!("grows_at {own} t ({} - ({}))", real(growth), filled(terms, " +", 8))
        });
        format!(
            "{}(* A positive solution of the case's system, from time t0 on. *)\n\
             Definition solution (t0 : R) ({} : R -> R) : Prop :=\n  forall t, t0 <= t ->\n    {}.\n\n\
             (* The same numbers for the checker, which counts species from 0. *)\n{}",
            syntax::legend(self.variables.iter().zip(self.names)),
            filled(&self.variables, "", 4),
            syntax::every(equations),
            self.data()
        )
    }

    fn existence(&self) -> Option<Checked> {
        let size = self.community.size();
        Some(Checked {
            meaning: EXISTENCE,
            statement: format!(
                "forall t0 (start : nat -> R), (forall i, 0 < start i) ->\n    \
                 exists x : nat -> R -> R, solution t0 {} /\\\n    forall i, (i < {size})%nat -> x i t0 = start i",
                filled((0..size).map(|index| format!("(x {index}%nat)")), "", 6)
            ),
            check: "check_competitive growth competition".into(),
            proof: "intros t0 start. exact (competitive_existence_checked _ _ t0 start checked).".into(),
        })
    }

    fn theorem(&self, _: Theorem, record: &Record) -> Result<Checked, Omission> {
        let witness = witness(record.decision.witness()).ok_or(PROSE_ONLY)?;
        let finding = record.finding();
        let mut limit = finding.limit().ok_or(NOT_RATIONAL)?.iter().enumerate();
        let (survivor, limit) = limit.find(|(_, value)| ***value > 0).ok_or(PROSE_ONLY)?;
        let rates: Vec<_> =
            finding.extinction().iter().filter_map(|loser| Some((loser.index, &loser.rate.as_ref()?.0))).collect();
        let facts = [format!("tends_to {} {}", self.variables[survivor], real(limit))].into_iter();
        let dying = rates.iter().map(|(index, rate)| format!("dies_out t0 {} {}", self.variables[*index], real(rate)));
        let variables = filled(&self.variables, "", 4);
        Ok(Checked {
            meaning: "One species tends to its carrying capacity, and the others die out at these rates.",
            statement: format!(
                "forall t0 {variables}, solution t0 {variables} ->\n    {}",
                syntax::every(facts.chain(dying))
            ),
            check: format!(
                "check_exclusion growth competition\n    ({witness})\n    {} {}",
                rational(limit),
                syntax::rates(&rates)
            ),
            proof: format!(
                "intros t0 {variables}.\n  exact (exclusion_checked _ _ _ _ _ checked t0 (species {})).",
                list(&self.variables)
            ),
        })
    }
}
