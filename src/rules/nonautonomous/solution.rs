//! Theorem 3.1 as printed: its hypotheses at each time, and an exact solution against its conclusion.
//! See proofs/seasonal-exclusion.md.

use super::growth::{Growth, Season};
use super::mixes::{RULES, TOLERANCE, losers, written};
use super::model::all_positive;
use super::time::{Curve, Moment, always_positive, is_defined, reduced, together};
use super::{Mix, Model};
use crate::expr::{Expr, Leaf};
use crate::model::Theorem;
use crate::number::{Exact, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::{Check, Finding};

/// Whether the inequalities (1.4) of `loser` are proved at every time, with `mix` for `lambda`.
pub(crate) fn holds_pointwise(model: &Model, seasons: &[Season], loser: usize, mix: &Mix) -> bool {
    let term = |(k, weight): &(usize, Exact)| Some(seasons[*k].over(&seasons[loser]).ok()?.lo().clone() * &**weight);
    let Some(lead) = mix.iter().map(term).sum::<Option<Rational>>() else { return false };
    (0..=loser).all(|column| {
        let margin = Expr::constant(&lead) * model.competition[loser][column].clone() - model.harm(mix, column);
        always_positive(model.case, &margin)
    })
}

/// The offered functions, once they are proved to be a positive solution on `t >= t0`.
pub(crate) fn offered<'a>(model: &Model<'a>) -> Result<&'a [Expr], Rejection> {
    let solution = model.context.claim.solution().ok_or_else(|| Rejection::new("no solution is offered"))?;
    let positive = |expr: &Expr| Curve::new(model.case, expr).is_some_and(|curve| curve.is_positive());
    for (species, (own, equation)) in solution.iter().zip(model.case.system.field()).enumerate() {
        let name = model.name(species);
        require!(positive(own), "its {name} was not proved defined and positive for all t >= t0");
        let slope = own.derivative(Leaf::Time);
        require!(is_defined(model.case, &slope), "its {name} may have no derivative");
        let wanted = equation.substitute(&|leaf| if let Leaf::Var(j) = leaf { solution.get(j).cloned() } else { None });
        require!(reduced(&(slope - wanted)).is_zero(), "it was not found to satisfy the equation of {name}");
    }
    Ok(solution)
}

/// Whether, along these late times, a function provably falls more slowly than every exponential.
pub(crate) fn lasts(model: &Model, component: &Expr, moment: &Moment) -> bool {
    moment.keeps_up(model.case, component, |lead| lead.order.rate >= 0)
}

pub(super) fn check(model: &Model, mixes: &[Mix], lasting: Option<&(usize, Moment)>) -> Result<Finding, Rejection> {
    require!(model.context.is(Theorem::Ahmad31), "only the theorem as printed does without a uniform margin");
    let losers = losers(model, mixes)?;
    let Growth { seasons, mut checks, .. } = Growth::of(model)?;
    checks.push(all_positive("c[i,j]", model.competition_bounds(TOLERANCE)?.iter().flatten()));
    for (loser, mix) in losers {
        require!(holds_pointwise(model, &seasons, loser, mix), "(1.4) may fail for {}", model.name(loser));
        let (growth, harm) = (written(mix, |k| format!("m[{k}]")), written(mix, |k| format!("c[{k},j]")));
        let i = loser + 1;
        checks.push(Check::holds(format!("m[{i}]/c[{i},j] < ({growth})/({harm}), for j <= {i} and each t >= t0")));
    }
    let Some((species, moment)) = lasting else {
        let advice = match (model.context.claim.solution(), offered(model)) {
            (None, _) => "try ahmad-3.1-corrected, or offer an exact `solution` as a counterexample".into(),
            (_, Err(cause)) => format!("the offered solution is not accepted: {cause}"),
            (_, Ok(_)) => "the offered solution solves the system, but was not shown to break the conclusion".into(),
        };
        let summary =
            format!("(1.4) holds at each time, but the proof needs a uniform margin and none was found; {advice}");
        return Ok(Finding::undecided(&RULES, summary).with_hypotheses(checks));
    };
    let solution = offered(model)?;
    require!((1..model.size()).contains(species), "the theorem does not say that this species dies out");
    together(model.case, &[moment])?;
    let (name, component) = (model.name(*species), &solution[*species]);
    require!(lasts(model, component, moment), "{name} may die out exponentially in the offered solution");
    let fate = match moment.value(model.case, component).filter(|limit| *limit.lo() > 0) {
        Some(limit) => format!("tends to {limit} {}", moment.text(model.case, &[component])),
        None => "does not fall exponentially".into(),
    };
    let summary = format!("every printed hypothesis holds, yet in the offered solution {name} {fate}");
    let evidence = [
        Check::holds("the offered functions are positive and solve the system exactly, for all t >= t0"),
        Check::fails(format!("{name} = {} tends to 0 exponentially", model.case.system.text(component))),
    ];
    Ok(Finding::refuted(&RULES, summary)
        .with_hypotheses(checks)
        .with_rule("elementary-identities")
        .with_evidence(evidence)
        .with_note("The margin in (1.4) fades. With a uniform margin the theorem is true: see ahmad-3.1-corrected."))
}
