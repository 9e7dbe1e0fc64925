//! The statements about system (2): Theorems 3.1 and 3.2, and Remark 3.3.

use super::model::{Point, over, times};
use super::recognise::Coefficients;
use super::{Analysed, Model, RULES, Regime};
use crate::expr::Expr;
use crate::rules::{Check, Context, Finding, prose};

const Y_IS_SINK: &str = "b/B > (a - r1 c0)/alpha";
const X_IS_SINK: &str = "(a - r1 c0)/A > b/beta";

/// Whether `x` alone is a sink, and whether `y` alone is.
fn is_sink(model: &Model, role: usize) -> Analysed<Check> {
    let Coefficients { big_a, alpha, b, big_b, beta, .. } = &model.given;
    match role {
        0 => model.greater(X_IS_SINK, &over(&model.p, big_a), &over(b, beta)),
        _ => model.greater(Y_IS_SINK, &over(b, big_b), &over(&model.p, alpha)),
    }
}

/// The finding when some positive solutions meet the hypothesis, and all that do tend to `limit`.
fn settles(context: &Context, model: &Model, limit: &Point, hypothesis: &str, check: Check) -> Analysed<Finding> {
    let outcome = model.sentence(limit)?;
    let summary = match model.regime() {
        Ok(Regime::XWins | Regime::YWins) => format!("{outcome}, from every positive start"),
        Ok(_) => format!("{outcome}, but only from starts where {hypothesis}; from others the rival wins"),
        Err(_) => format!("{outcome}, from every start where {hypothesis}"),
    };
    let met = Check::holds(format!("for the positive solutions near {}, {hypothesis}", model.show(limit)?));
    model.with_attractor(context, Finding::proved(&RULES, summary).with_hypotheses([model.signs_hold(), check, met]))
}

fn never_met(model: &Model, hypothesis: &str, check: Check) -> Finding {
    Finding::inapplicable(&RULES, format!("there is no positive solution in which {hypothesis}"))
        .with_hypotheses([model.signs_hold(), check])
}

/// A theorem whose hypothesis is met just when the species `role` alone is a sink.
fn exclusion(context: &Context, model: &Model, role: usize, bound: &str) -> Analysed<Finding> {
    let hypothesis = format!("{} has a limit above {bound}", model.names()[role]);
    let limit = if role == 0 { model.x_alone() } else { model.y_alone() };
    match is_sink(model, role)? {
        check if check.holds => settles(context, model, &limit, &hypothesis, check),
        check => Ok(never_met(model, &hypothesis, check)),
    }
}

/// Theorem 3.1.
pub(super) fn x_dies(context: &Context, model: &Model) -> Analysed<Finding> {
    exclusion(context, model, 1, "(a - r1 c0)/alpha")
}

/// Theorem 3.2, with `x* > b/beta`.
pub(super) fn y_dies(context: &Context, model: &Model) -> Analysed<Finding> {
    exclusion(context, model, 0, "b/beta")
}

/// Theorem 3.2, with `x* > b/B`.
pub(super) fn y_dies_as_printed(context: &Context, model: &Model) -> Analysed<Finding> {
    let Coefficients { b, big_b, .. } = &model.given;
    let [x, y] = model.names();
    let hypothesis = format!("{x} has a limit above b/B");
    let bound = over(b, big_b);
    let beyond = |point: &Point| model.greater("x* > b/B", &point[0], &bound);
    let alone = model.x_alone();
    // With `x` alone a sink, this rules out a positive equilibrium beyond the bound, whatever the regime.
    let clear = model.range(&(times(&model.u, big_b) - times(&model.delta, b))).is_ok_and(|gap| *gap.lo() >= 0);
    let regime = if clear && is_sink(model, 0).is_ok_and(|check| check.holds) { None } else { Some(model.regime()?) };
    let positive = match regime {
        Some(Regime::Coexistence | Regime::Bistable) => Some(model.crossing()),
        Some(Regime::Line) if beyond(&alone)?.holds => {
            Some(model.on_nullcline((bound.clone() + alone[0].clone()) / Expr::constant(2)))
        }
        _ => None,
    };
    if let Some(point) = &positive
        && let check @ Check { holds: true, .. } = beyond(point)?
    {
        let at = model.show(point)?;
        let constant = Check::holds(format!("the constant solution {at} is positive, and has a limit"));
        return Ok(Finding::refuted(
            &RULES,
            format!("{y} does not die out in the constant solution {at}, where x* > b/B"),
        )
        .with_hypotheses([model.signs_hold(), constant, check])
        .with_evidence([Check::fails(format!("{y} tends to 0"))])
        .with_note("The theorem is true with b/beta in place of b/B: see toxicant-3.2-corrected."));
    }
    let greatest_limit = match (regime, positive) {
        (Some(Regime::YWins), _) => model.y_alone(),
        (Some(Regime::Coexistence), Some(point)) => point,
        _ => alone,
    };
    match beyond(&greatest_limit)? {
        check if check.holds => settles(context, model, &greatest_limit, &hypothesis, check),
        check => Ok(never_met(model, &hypothesis, check)),
    }
}

/// Remark 3.3, item 3.
pub(super) fn both_stable(_: &Context, model: &Model) -> Analysed<Finding> {
    let points = [model.show(&model.x_alone())?, model.show(&model.y_alone())?];
    let regime = model.regime()?;
    let stable = regime.stable_alone();
    let unstable: Vec<_> = (0..2).filter(|&role| !stable[role]).map(|role| &points[role]).collect();
    let finding = match unstable[..] {
        [] => {
            Finding::proved(&RULES, format!("{} are both sinks, so the start decides who wins", prose::list(&points)))
        }
        [point] => Finding::refuted(&RULES, format!("{point} is not stable: no positive solution tends to it")),
        _ => Finding::refuted(
            &RULES,
            format!("{} are not stable: no positive solution tends to either", prose::list(&points)),
        ),
    };
    let conclusions = (0..2).map(|role| {
        let statement = format!("{} is stable", points[role]);
        if stable[role] { Check::holds(statement) } else { Check::fails(statement) }
    });
    Ok(finding
        .with_hypotheses([model.signs_hold()])
        .with_evidence(conclusions.chain((0..2).filter_map(|role| is_sink(model, role).ok())))
        .with_note("Item 3 is read as printed, with no condition, for x* = (a - r1 c0)/A and y* = b/B."))
}

/// Remark 3.3, with each equilibrium under its own condition.
pub(super) fn sinks(context: &Context, model: &Model) -> Analysed<Finding> {
    let checks = [is_sink(model, 0), is_sink(model, 1)];
    let points = [model.x_alone(), model.y_alone()];
    let (mut met, mut sinks) = (Vec::new(), Vec::new());
    for (check, point) in checks.iter().zip(&points) {
        if let Ok(check @ Check { holds: true, .. }) = check {
            met.push(check.clone());
            sinks.push(model.show(point)?);
        }
    }
    if met.is_empty() {
        let failed: Vec<_> = checks.into_iter().collect::<Analysed<_>>()?;
        return Ok(Finding::inapplicable(&RULES, "neither species alone meets its condition for a sink")
            .with_hypotheses([model.signs_hold()].into_iter().chain(failed)));
    }
    let summary = format!("{} {}", prose::list(&sinks), if sinks.len() == 1 { "is a sink" } else { "are sinks" });
    let finding = Finding::proved(&RULES, summary).with_hypotheses([model.signs_hold()].into_iter().chain(met));
    model.with_attractor(context, finding)
}
