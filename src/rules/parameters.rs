//! Interval parameters: naming one value, and splitting the box. See proofs/interval-parameters.md.

use std::collections::BTreeMap;

use super::finding::Sides;
use super::{Amount, Check, Context, Extinction, Figure, Finding, Witness, check, prose};
use crate::model::{Narrowing, Verdict};
use crate::number::rational::{brief, round_down};
use crate::number::{Exact, Range, Rational};
use crate::rejection::{Rejection, require};

const RULE: &str = "interval-parameters";

impl Context<'_> {
    /// Runs `action` on the same claim, for part of the parameter box.
    pub(crate) fn narrowed<T>(
        &self,
        narrowing: &Narrowing,
        action: impl FnOnce(&Context) -> T,
    ) -> Result<T, Rejection> {
        let case = self.case.narrowed(narrowing)?;
        let claim = self.claim.position.map_or(self.claim, |position| &case.claims[position]);
        Ok(action(&Context { case: &case, claim, flow: self.flow }))
    }
}

pub(super) fn at(context: &Context, values: &BTreeMap<String, Exact>, witness: &Witness) -> Result<Finding, Rejection> {
    require!(
        !values.is_empty() && values.len() == context.system().parameters().len(),
        "the witness must give one value to each interval parameter"
    );
    let point = values.iter().map(|(name, value)| (name.clone(), Range::point(&**value))).collect();
    let finding = context.narrowed(&point, |narrowed| check(narrowed, witness))??;
    let named = prose::list(values.iter().map(|(name, value)| format!("{name} = {}", brief(value))));
    let summary = format!("for {named}: {}", finding.summary());
    // Extinctions and figures hold at this one value only, so they are not passed on as facts about the box.
    let narrowed = match finding.verdict() {
        Verdict::Inapplicable => Finding::inapplicable(finding.rules(), summary),
        Verdict::Refuted => Finding::refuted(finding.rules(), summary),
        _ => return Err(Rejection::new("one value of the parameters can only count against a claim")),
    };
    Ok(narrowed
        .with_rule(RULE)
        .with_hypotheses(finding.hypotheses().to_vec())
        .with_evidence(finding.evidence().to_vec()))
}

pub(super) fn split(
    context: &Context,
    name: &str,
    at: &Rational,
    witnesses: [&Witness; 2],
) -> Result<Finding, Rejection> {
    let parameter = context.system().parameters().iter().find(|parameter| parameter.name == name);
    let range = &parameter.ok_or_else(|| Rejection::new(format!("there is no interval parameter `{name}`")))?.range;
    require!(range.lo() < at && at < range.hi(), "the cut is not inside the range of `{name}`");
    let side = |end: &Rational, witness| {
        let narrowing = Narrowing::from([(name.to_owned(), Range::between(end.clone(), at.clone()))]);
        let finding = context.narrowed(&narrowing, |narrowed| check(narrowed, witness))??;
        require!(finding.verdict() == Verdict::Proved, "the claim is not proved on one side of a cut");
        Ok::<_, Rejection>(finding)
    };
    Ok(common_part(context, &side(range.lo(), witnesses[0])?, &side(range.hi(), witnesses[1])?))
}

/// What two proved findings both say.
fn common_part(context: &Context, below: &Finding, above: &Finding) -> Finding {
    let weaker = |first: &Extinction| {
        let second = above.extinction().iter().find(|second| second.index == first.index)?;
        let rate = (first.rate.clone().zip(second.rate.clone())).map(|(a, b)| a.min(b));
        let log_factor = (first.log_factor.clone().zip(second.log_factor.clone())).map(|(a, b)| a.max(b));
        Some(Extinction { rate, log_factor, ..first.clone() })
    };
    let extinction: Vec<_> = below.extinction().iter().filter_map(weaker).collect();
    let summary = if below.summary() == above.summary() {
        below.summary().to_owned()
    } else {
        let dying = prose::dying(context.names(), extinction.iter().map(|species| species.index));
        dying.map_or(String::new(), |dying| dying + "; ") + "the claim holds for every value of the parameters"
    };
    let limit = below.limit().filter(|limit| Some(*limit) == above.limit());
    let common = (above.rules().iter().chain([&RULE]))
        .fold(Finding::proved(below.rules(), summary), |finding, rule| finding.with_rule(rule))
        .with_hypotheses([Check::holds("the hypotheses hold on each part of the parameter box")])
        .with_extinction(extinction)
        .with_limit(limit.map(|limit| limit.iter().map(|value| value.0.clone()).collect()))
        .with_tolerance(below.tolerance().min(above.tolerance()).cloned());
    let enclosure = |figure: &Figure| match &figure.amount {
        Amount::Value(value) => Range::point(&**value),
        Amount::Bounds(range) => range.clone(),
    };
    below.figures().iter().fold(common, |common, first| {
        match above.figures().iter().find(|second| second.name == first.name) {
            Some(second) => common.with_figure(&first.name, &enclosure(first).hull(&enclosure(second))),
            None => common,
        }
    })
}

/// A share `e` such that a quotient of two products of two positive numbers, now at least `ratio`, stays above 1
/// when each of the four moves by up to `e` times its size.
pub(super) fn tolerance(ratio: &Rational) -> Option<Rational> {
    let root = Range::point(ratio).sqrt().ok()?.lo().clone();
    let edge = Rational::from(&root - 1u32) / (root + 1u32);
    Some(round_down(&(edge * Rational::from((9_999, 10_000))), 3))
}

/// The [`tolerance`] of inequalities that hold, each between two quotients of positive coefficients.
pub(super) fn tolerance_of(checks: &[Check]) -> Option<Rational> {
    let sides = checks.iter().filter_map(|check| check.sides.as_ref());
    tolerance(&sides.map(|Sides { left, right, .. }| Rational::from(&left.max(right).0 / &left.min(right).0)).min()?)
}
