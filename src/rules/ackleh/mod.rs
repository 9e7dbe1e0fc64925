//! Many prey and many predators, by Ackleh, Marshall and Heatherly (2000). See proofs/ackleh.md.

mod bounds;
mod web;

use serde::{Deserialize, Serialize};
pub(crate) use web::{Led, Member, Web};

use super::parameters::tolerance_of;
use super::{Check, Context, Finding, decay, prose, shape};
use crate::expr::normal::Normal;
use crate::model::{Form, System, Theorem};
use crate::number::rational::{round_down, round_up};
use crate::number::{Range, Rational};
use crate::rejection::{Rejection, require};

const RULE: &str = "ackleh";

/// Species are given as variables, so the first predator follows the last prey.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {
    /// The system does not have the paper's form with positive constants.
    Shape,
    /// Each has a greater ratio of growth to mortality than all others of its group.
    Dominant { prey: usize, predator: usize },
    /// Two of one group share its greatest ratio.
    Tie { first: usize, second: usize },
}

/// A survey tries the corrected lemma only where the printed one is false.
pub(super) fn fits(system: &System, theorem: Theorem) -> bool {
    (matches!(system.form(), Form::PredatorPrey(_)) || Web::of(system).is_ok())
        && (theorem != Theorem::Ackleh31Corrected || system.dimension() == 2)
}

pub(super) fn check(context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    match (Web::of(context.system()), witness) {
        (Err(finding), Witness::Shape) => Ok(shape::varying(context).unwrap_or(*finding)),
        (Ok(web), &Witness::Dominant { prey, predator }) => dominant(context, &web.led_by(prey, predator)?),
        (Ok(web), &Witness::Tie { first, second }) => tie(context, &web, first, second),
        _ => Err(Rejection::new("the witness does not fit the system's form")),
    }
}

fn has_form() -> Check {
    Check::holds("prey and predators meet through their totals, with positive constants")
}

fn dominance(context: &Context, leader: &Member, other: &Member) -> Option<Check> {
    let names = context.names();
    let statement = format!("growth/mortality of {} > that of {}", names[leader.index], names[other.index]);
    Check::greater(statement, &leader.ratio_range(), &other.ratio_range())
}

fn tie(context: &Context, web: &Web, first: usize, second: usize) -> Result<Finding, Rejection> {
    let among = |group: &[Member]| {
        let find = |index| group.iter().find(|own| own.index == index);
        let (one, other) = (find(first)?, find(second).filter(|_| first != second)?);
        let equals =
            |own: &Member| Normal::of(&(own.ratio() - one.ratio())).is_ok_and(|difference| difference.is_zero());
        let top = one.ratio_range();
        let greatest = group.iter().all(|own| own.ratio_range().hi() <= top.lo() || equals(own));
        let plain = || Check::fails("one species has a greater ratio than all others of its group");
        (greatest && equals(other)).then(|| dominance(context, one, other).unwrap_or_else(plain))
    };
    let check = among(&web.prey).or_else(|| among(&web.predators));
    let check = check.ok_or_else(|| Rejection::new("the two species do not share the greatest ratio of a group"))?;
    let names = context.names();
    let summary = format!(
        "no species dominates: {} and {} tie in their ratio of growth to mortality",
        names[first], names[second]
    );
    Ok(Finding::inapplicable(&[RULE], summary).with_hypotheses([has_form(), check]))
}

fn dominant(context: &Context, led: &Led) -> Result<Finding, Rejection> {
    let mut checks = Vec::new();
    let strongest = |own: &&Member| own.ratio_range().hi().clone();
    for (leader, runner_up) in
        [(led.x, led.other_prey().max_by_key(strongest)), (led.y, led.other_predators().max_by_key(strongest))]
    {
        let Some(runner_up) = runner_up else { continue };
        let check = dominance(context, leader, runner_up).filter(|check| check.holds);
        checks.push(
            check.ok_or_else(|| Rejection::new(format!("{} is not proved dominant", context.names()[leader.index])))?,
        );
    }
    let rate = led.h().along(context.system().field()).ok_or_else(|| Rejection::new("H has no derivative"))?;
    require!(Normal::of(&(rate + led.descent()))?.is_zero(), "the identity for H' does not follow from the field");
    let identity =
        Check::holds("H' = -d1 sum (a1/b1 - ai/bi) xi - c1 X sum (d1/c1 - dj/cj) yj, where 1 is the dominant pair");
    let alone = checks.is_empty();
    let finding = match context.claim.theorem() {
        Some(Theorem::Ackleh31) if alone => {
            return Ok(Finding::refuted(
                &[RULE],
                "with one prey and one predator H is constant, so H' is not negative",
            )
            .with_hypotheses([has_form()])
            .with_evidence([identity].into_iter().chain(Check::less(
                "H' < 0, at any state",
                &Range::point(0),
                &Range::point(0),
            )))
            .with_note("H' <= 0 does hold, which is all that the paper goes on to use: see ackleh-3.1-corrected."));
        }
        Some(Theorem::Ackleh31) => Finding::proved(&[RULE], "H falls along every positive solution: H' < 0"),
        Some(Theorem::Ackleh31Corrected) => {
            Finding::proved(&[RULE], "H never rises along a positive solution: H' <= 0")
        }
        Some(Theorem::Ackleh32) => boundedness(context, led),
        _ => extinction(context, led),
    };
    Ok(finding
        .with_tolerance(tolerance_of(&checks))
        .with_hypotheses([has_form()])
        .with_hypotheses(checks)
        .with_evidence([identity]))
}

fn pair(context: &Context, led: &Led) -> String {
    format!("{} and {}", context.names()[led.x.index], context.names()[led.y.index])
}

fn boundedness(context: &Context, led: &Led) -> Finding {
    let summary = format!("every population stays below some U, and {} stay above some delta > 0", pair(context, led));
    let finding = Finding::proved(&[RULE], summary);
    let initial = context.case.initial.as_ref();
    let Some(confined) = initial.and_then(|initial| bounds::confinement(context.system(), led, &initial.state)) else {
        return finding.with_note(format!(
            "For explicit U and delta, give an [initial] state with {} positive.",
            pair(context, led)
        ));
    };
    let leaders = [led.x.index, led.y.index].map(|index| (&context.names()[index], &confined.populations[index]));
    let ceiling = confined.populations.iter().fold(Rational::new(), |most, range| most.max(range.hi().clone()));
    let floor = leaders[0].1.lo().min(leaders[1].1.lo());
    let mut finding = finding.with_figure("U", &Range::point(round_up(&ceiling, 6)));
    if *floor > 0 {
        finding = finding.with_figure("delta", &Range::point(round_down(floor, 6)));
    }
    finding = finding.with_figure("H(t)", &Range::between(Rational::new(), confined.level.clone()).outward(6));
    leaders
        .into_iter()
        .fold(finding, |finding, (name, range)| finding.with_figure(format!("{name}(t)"), &range.outward(6)))
}

fn extinction(context: &Context, led: &Led) -> Finding {
    let losers = bounds::losers(led);
    let rates: Vec<_> = losers.iter().map(|loser| (loser.index, loser.rate.clone())).collect();
    let extinction = decay::with_factors(context, &rates, |start| {
        let confined = bounds::confinement(context.system(), led, start);
        losers.iter().map(|loser| loser.log_factor(start, confined.as_ref()?)).collect()
    });
    let dying = prose::dying(context.names(), losers.iter().map(|loser| loser.index));
    let summary = format!("{}; {} persist", dying.as_deref().unwrap_or("no species dies out"), pair(context, led));
    Finding::proved(&[RULE, decay::RULE], summary).with_extinction(extinction)
}

#[cfg(test)]
mod tests {
    use crate::model::Verdict::{self, Inapplicable, Proved};
    use crate::testing::{case, judge};

    #[test]
    fn witnesses_are_accepted_only_where_they_are_right() {
        let table: [(&str, &str, Option<Verdict>); 12] = [
            ("[1, 3, 1]", r#"{"dominant": {"prey": 1, "predator": 3}}"#, Some(Proved)),
            ("[1, 3, 1]", r#"{"dominant": {"prey": 0, "predator": 3}}"#, None),
            ("[1, 3, 1]", r#"{"dominant": {"prey": 1, "predator": 4}}"#, None),
            ("[1, 3, 1]", r#"{"dominant": {"prey": 3, "predator": 1}}"#, None),
            ("[1, 3, 1]", r#"{"tie": {"first": 0, "second": 2}}"#, None),
            ("[1, 3, 1]", r#"{"tie": {"first": 1, "second": 1}}"#, None),
            ("[1, 3, 1]", r#""shape""#, None),
            ("[3, 3, 1]", r#"{"dominant": {"prey": 0, "predator": 3}}"#, None),
            ("[3, 3, 1]", r#"{"tie": {"first": 0, "second": 1}}"#, Some(Inapplicable)),
            ("[3, 3, 1]", r#"{"tie": {"first": 0, "second": 3}}"#, None),
            ("[1, 3, 0]", r#"{"dominant": {"prey": 1, "predator": 3}}"#, None),
            ("[1, 3, 0]", r#""shape""#, Some(Inapplicable)),
        ];
        for (growth, witness, expected) in table {
            let model =
                format!("[model]\nkind = 'predator-prey'\na = {growth}\nb = [1, 1, 1]\nc = [1, 2]\nd = [3, 3]\n");
            let case = case(&format!("{model}[[claim]]\ntheorem = 'ackleh-3.3'"));
            let verdict = judge(&case, &format!(r#"{{"ackleh": {witness}}}"#)).ok().map(|finding| finding.verdict());
            assert_eq!(verdict, expected, "{growth} {witness}");
        }
    }
}
