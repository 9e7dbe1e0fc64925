//! The conclusion that both theorems share: all species but the first die out.

use super::logistic::{self, Limit};
use super::time::{Bounds, bounds, simplified};
use super::{Mix, Model};
use crate::flow::Plan;
use crate::number::{Range, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::decay::{self, Elimination, Species};
use crate::rules::{Check, Finding, prose};

/// What was proved of the coefficients. Growth is `m_i(t) + s_i(t)`, as in proofs/extinction-bounds.md.
pub(super) struct Standing {
    /// Hold the values of each `m_i`. Empty if they have no numbers for bounds, and then `swings` is `None`.
    pub(super) means: Vec<Range>,
    /// At least the size of the integral of each `s_i` over any interval.
    pub(super) swings: Option<Vec<Rational>>,
    pub(super) competition: Vec<Vec<Bounds>>,
    pub(super) checks: Vec<Check>,
}

impl Standing {
    fn species(&self, i: usize) -> Option<Species> {
        let swing = self.swings.as_ref()?[i].clone();
        Some(Species { swing, capacity: self.means[i].div(self.competition[i][i].range.as_ref()?).ok()?.hi().clone() })
    }

    /// A mix of the first species alone that suffers no more than `loser` from the first, and its positive rate.
    fn by_winner(&self, model: &Model, loser: usize) -> Option<(Mix, Rational)> {
        let ratio = simplified(&(model.competition[loser][0].clone() / model.competition[0][0].clone()));
        let weight = bounds(model.case, &ratio, 1e-3)?.range?.lo().clone();
        let rate = weight.clone() * self.means.first()?.lo() - self.means[loser].hi();
        (weight > 0 && rate > 0).then(|| (vec![(0, weight.into())], rate))
    }

    /// Holds every limit point of the first species.
    fn winner(&self) -> Option<Range> {
        let swing = &self.swings.as_ref()?[0];
        let stretch = Range::between(-swing.clone(), swing.clone()).exp().ok()?;
        Some(&self.means[0].div(self.competition[0][0].range.as_ref()?).ok()? * &stretch)
    }
}

/// For each species but the first, in order, `steps` has a mix that is proved to suffer no more in the columns up
/// to its own, and the positive rate by which the mix grows faster.
pub(super) fn conclude(
    model: &Model,
    rules: &[&'static str],
    standing: Standing,
    steps: Vec<(usize, Mix, Rational)>,
    plan: Option<&Plan>,
) -> Result<Finding, Rejection> {
    let context = model.context;
    let mut species: Option<Vec<_>> =
        context.case.initial.as_ref().and_then(|_| (0..model.size()).map(|i| standing.species(i)).collect());
    let mut eliminations = Vec::new();
    // Once all the losers are eliminated, the winner alone may give each a greater rate.
    let again = |(loser, known, known_rate): &(usize, Mix, Rational)| {
        let (mix, rate) = standing.by_winner(model, *loser)?;
        (rate > *known_rate || known.iter().any(|(k, _)| *k > 0)).then_some((1, (*loser, mix, rate)))
    };
    let second: Vec<_> = steps.iter().filter_map(again).collect();
    let first = steps.into_iter().rev().map(|step| (step.0 + 1, step));
    for (first_gone, (loser, mix, rate)) in first.chain(second) {
        let mut excess = Vec::new();
        // The excesses are bounded, and their sizes matter only to the factors.
        for column in first_gone..if species.is_some() { model.size() } else { 0 } {
            let over = model.harm(&mix, column) - model.competition[loser][column].clone();
            match bounds(model.case, &over, 0.01).and_then(|found| found.range) {
                Some(range) => excess.extend((*range.hi() > 0).then(|| (column, range.hi().clone()))),
                None => species = None,
            }
        }
        let mix = mix.into_iter().map(|(k, weight)| (k, weight.0)).collect();
        eliminations.push(Elimination { loser, mix, rate, excess });
    }
    let proved = |fate: String| {
        let summary: Vec<_> = prose::dying(context.names(), 1..model.size()).into_iter().chain([fate]).collect();
        Finding::proved(rules, summary.join("; "))
    };
    let name = model.name(0);
    let limit = Limit::of(model);
    require!(plan.is_none() || matches!(limit, Limit::Periodic(_)), "there is no periodic limit to enclose");
    let mut finding = match (limit, plan) {
        (Limit::Constant(value), _) => {
            let mut point = vec![Range::point(0); model.size()];
            point[0] = value;
            Finding::proved(rules, prose::outcome(context.names(), &point))
                .with_limit(point.iter().map(|side| side.as_point().cloned()).collect())
        }
        (Limit::Periodic(cycle), Some(plan)) => {
            let [start, least, greatest] = cycle.enclose(plan)?;
            let (period, span) = (context.system().text(&cycle.period), least.hull(&greatest).outward(4));
            proved(format!("{name} approaches a cycle u* of period {period}, within {span}"))
                .with_rule("flow-step")
                .with_figure("u* at t0", &start)
                .with_figure("the least value of u*", &least.outward(5))
                .with_figure("the greatest value of u*", &greatest.outward(5))
        }
        _ => {
            let finding = proved(format!("{name} approaches every positive solution u* of its own logistic equation"));
            (standing.winner().iter())
                .fold(finding, |finding, span| finding.with_figure("u* in the long run", &span.outward(4)))
        }
    };
    if context.claim.solution().is_some() {
        finding = finding.with_note("The offered solution is no counterexample, since the conclusion is proved.");
    }
    if context.case.initial.as_ref().is_some_and(|initial| *initial.state[0].lo() <= 0) {
        finding =
            finding.with_note(format!("This is about positive solutions, and the initial box lets {name} start at 0."));
    }
    Ok(finding
        .with_rule(decay::RULE)
        .with_rule(logistic::RULE)
        .with_hypotheses(standing.checks)
        .with_extinction(decay::extinctions(context, species.as_deref(), &eliminations)))
}
