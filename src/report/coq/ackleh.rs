//! Many prey and many predators, for proofs/coq/CheckAckleh.v.

use super::syntax::{self, filled, list, rationals, real};
use super::{Checked, NOT_RATIONAL, Omission, PROSE_ONLY, Theory};
use crate::certificate::Record;
use crate::model::{System, Theorem, Verdict};
use crate::number::Rational;
use crate::rules::Witness;
use crate::rules::ackleh::{self, Member, Web};

/// The prey or the predators.
struct Group {
    /// Where each stands among the system's variables.
    indices: Vec<usize>,
    variables: Vec<String>,
    gains: Vec<Rational>,
    losses: Vec<Rational>,
}

impl Group {
    fn of(letter: char, members: &[Member]) -> Option<Self> {
        Some(Self {
            indices: members.iter().map(|own| own.index).collect(),
            variables: syntax::variables(letter, members.len()),
            gains: members.iter().map(|own| own.gain.range.as_point().cloned()).collect::<Option<_>>()?,
            losses: members.iter().map(|own| own.loss.range.as_point().cloned()).collect::<Option<_>>()?,
        })
    }

    /// The place of a variable in the group; beyond its end for one that is not in it.
    fn place(&self, index: usize) -> usize {
        self.indices.iter().position(|&own| own == index).unwrap_or(self.indices.len())
    }

    fn members(&self) -> impl Iterator<Item = (&String, String, String)> {
        (self.variables.iter().zip(&self.gains).zip(&self.losses))
            .map(|((own, gain), loss)| (own, real(gain), real(loss)))
    }

    fn total(&self) -> String {
        filled(self.variables.iter().map(|own| format!("{own} t")), " +", 8)
    }

    /// The linear terms of H: `weight / loss` times each species but the leader.
    fn weighted_rest(&self, leader: usize, weight: &str) -> String {
        let rest = self.members().enumerate().filter(|(place, _)| *place != leader);
        let terms: Vec<_> = rest.map(|(_, (own, _, loss))| format!("{weight} / {loss} * {own} t")).collect();
        if terms.is_empty() { "0".into() } else { format!("({})", filled(terms, " +", 7)) }
    }

    /// The certificate's rates for this group, by place.
    fn rates<'r>(&self, record: &'r Record) -> Vec<(usize, &'r Rational)> {
        let losers = record.finding().extinction().iter().filter(|loser| self.indices.contains(&loser.index));
        losers.filter_map(|loser| Some((self.place(loser.index), &loser.rate.as_ref()?.0))).collect()
    }

    fn dying(&self, rates: &[(usize, &Rational)]) -> Vec<String> {
        rates.iter().map(|(place, rate)| format!("dies_out t0 {} {}", self.variables[*place], real(rate))).collect()
    }
}

pub(super) struct Predation<'a> {
    prey: Group,
    predators: Group,
    names: &'a [String],
}

impl<'a> Predation<'a> {
    pub(super) fn of(system: &'a System) -> Result<Self, Omission> {
        let web = Web::of(system).map_err(|_| NOT_RATIONAL)?;
        let (prey, predators) = Group::of('x', &web.prey).zip(Group::of('y', &web.predators)).ok_or(NOT_RATIONAL)?;
        Ok(Self { prey, predators, names: system.names() })
    }

    /// Defines `community`, which takes the places of the dominant pair, for the checkers.
    pub(super) fn data(&self) -> String {
        format!(
            "Definition community (prey predator : nat) := {{|\n  prey_a := {};\n  prey_b := {};\n  \
             predator_c := {};\n  predator_d := {};\n  top_prey := prey; top_predator := predator |}}.\n",
            rationals(&self.prey.gains),
            rationals(&self.prey.losses),
            rationals(&self.predators.losses),
            rationals(&self.predators.gains)
        )
    }

    /// The places of the dominant prey and predator.
    pub(super) fn leaders(&self, witness: &Witness) -> Option<(usize, usize)> {
        let &Witness::Ackleh(ackleh::Witness::Dominant { prey, predator }) = witness else { return None };
        Some((self.prey.place(prey), self.predators.place(predator)))
    }

    fn variables(&self) -> impl Iterator<Item = &String> {
        self.prey.variables.iter().chain(&self.predators.variables)
    }

    /// Binds the paper's H, with the prey and predator at these places for its x_1 and y_1.
    fn bind_h(&self, p: usize, q: usize) -> String {
        let (x, y) = (&self.prey.variables[p], &self.predators.variables[q]);
        let [a, b, c, d] =
            [&self.prey.gains[p], &self.prey.losses[p], &self.predators.losses[q], &self.predators.gains[q]].map(real);
        format!(
            "let H t :=\n      {d} / {b} * ({x} t - {c} / {d} - {c} / {d} * ln ({d} * {x} t / {c})) +\n      \
             ({y} t - {a} / {b} - {a} / {b} * ln ({b} * {y} t / {a})) +\n      {} +\n      {} in",
            self.prey.weighted_rest(p, &d),
            self.predators.weighted_rest(q, &c)
        )
    }
}

impl Theory for Predation<'_> {
    fn module(&self) -> &'static str {
        "Predation"
    }

    fn definitions(&self) -> String {
        let prey = self.prey.members().map(|(own, a, b)| format!("grows_at {own} t ({a} - {b} * Y)"));
        let predators = self.predators.members().map(|(own, d, c)| format!("grows_at {own} t ({d} * X - {c})"));
        let names = self.prey.indices.iter().chain(&self.predators.indices).map(|&index| &self.names[index]);
        format!(
            "{}(* A positive solution of the case's system, from time t0 on. *)\n\
             Definition solution (t0 : R) ({} : R -> R) : Prop :=\n  forall t, t0 <= t ->\n    \
             let X := {} in\n    let Y := {} in\n    {}.\n\n\
             (* The same numbers for the checker, which counts each group from 0. *)\n{}",
            syntax::legend(self.variables().zip(names)),
            filled(self.variables(), "", 4),
            self.prey.total(),
            self.predators.total(),
            syntax::every(prey.chain(predators)),
            self.data()
        )
    }

    fn existence(&self) -> Option<Checked> {
        None
    }

    fn theorem(&self, theorem: Theorem, record: &Record) -> Result<Checked, Omission> {
        let (p, q) = self.leaders(record.decision.witness()).ok_or(PROSE_ONLY)?;
        let variables = filled(self.variables(), "", 4);
        let community = format!("(community {p} {q})");
        if record.finding().verdict() == Verdict::Refuted {
            return Ok(Checked {
                meaning: "Lemma 3.1 fails here: H' is not negative along every solution.",
                statement: format!(
                    "~ forall {variables}, solution 0 {variables} ->\n    {}\n    forall t, 0 <= t -> Derive H t < 0",
                    self.bind_h(p, q)
                ),
                check: format!("check_classical {community}"),
                proof: "exact (ackleh_3_1_refuted_checked _ checked).".into(),
            });
        }
        let slope = |relation: &str| {
            format!(
                "{}\n    forall t, t0 <= t ->\n    \
                 (exists slope, is_derive H t slope /\\ slope {relation} 0) /\\ H t <= H t0",
                self.bind_h(p, q)
            )
        };
        let (meaning, conclusion, check, lemma) = match theorem {
            Theorem::Ackleh31 => (
                "H falls along every solution.",
                slope("<"),
                format!("check_strict {community}"),
                "ackleh_3_1_checked _",
            ),
            Theorem::Ackleh31Corrected => (
                "H never rises along a solution.",
                slope("<="),
                format!("check_dominant {community}"),
                "ackleh_3_1_corrected_checked _",
            ),
            Theorem::Ackleh32 => {
                let floors =
                    [&self.prey.variables[p], &self.predators.variables[q]].map(|own| format!("delta <= {own} t"));
                let facts = floors.into_iter().chain(self.variables().map(|own| format!("{own} t <= U")));
                let conclusion =
                    format!("exists U delta, 0 < delta /\\ forall t, t0 <= t ->\n    {}", filled(facts, " /\\", 4));
                let meaning = "Every species is bounded, and the dominant pair stays away from 0.";
                (meaning, conclusion, format!("check_dominant {community}"), "ackleh_3_2_checked _")
            }
            _ => {
                let (prey, predators) = (self.prey.rates(record), self.predators.rates(record));
                let conclusion = syntax::every([self.prey.dying(&prey), self.predators.dying(&predators)].concat());
                let check = format!(
                    "check_losers {community}\n    {}\n    {}",
                    syntax::rates(&prey),
                    syntax::rates(&predators)
                );
                ("All but the dominant pair die out, at these rates.", conclusion, check, "ackleh_3_3_checked _ _ _")
            }
        };
        Ok(Checked {
            meaning,
            statement: format!("forall t0 {variables},\n    solution t0 {variables} ->\n    {conclusion}"),
            check,
            proof: format!(
                "intros t0 {variables}.\n  exact ({lemma} checked t0\n    (species {})\n    (species {})).",
                list(&self.prey.variables),
                list(&self.predators.variables)
            ),
        })
    }
}
