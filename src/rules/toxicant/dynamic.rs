//! Theorem 4.1, on system (5).

use super::model::{Point, over, times, zero};
use super::recognise::Coefficients;
use super::{Analysed, Model, RULES, Regime};
use crate::expr::Expr;
use crate::rules::{Check, Context, Finding, shape};

const DELTA: &str = "Delta = Ae B - alpha beta";
const HURWITZ: &str = "the Routh-Hurwitz determinant H > 0";
const HOPF: &str = "a borderline case (a Hopf point, with two eigenvalues on the imaginary axis)";

/// The two printed inequalities, at the point `(x*, y*, c*)`.
fn inequalities(model: &Model, [_, _, c]: &Point) -> Analysed<[Check; 2]> {
    let Coefficients { a, b, big_b, beta, r, .. } = &model.given;
    Ok([
        model.greater("a/r1 > (a1 cE + gamma theta x*)/(L1 + L2)", &over(a, r), c)?,
        model.greater("b/B > (a - r1 c*)/beta", &over(b, big_b), &((a.clone() - times(r, c)) / beta.clone()))?,
    ])
}

/// On a line of equilibria: a positive one that meets the inequalities if any does, else the end that comes closest.
fn best_on_line(model: &Model) -> Analysed<Point> {
    let Coefficients { b, big_b, beta, r, g, l, .. } = &model.given;
    let end = model.x_alone();
    let halfway = |from: Expr| model.on_nullcline((from + end[0].clone()) / Expr::constant(2));
    if !inequalities(model, &end)?[1].holds {
        return Ok(end);
    }
    if inequalities(model, &halfway(zero()))?[1].holds {
        return Ok(halfway(zero()));
    }
    Ok(halfway((model.p.clone() - times(b, beta) / big_b.clone()) * l.clone() / times(r, g)))
}

pub(super) fn as_printed(context: &Context, model: &Model) -> Analysed<Finding> {
    if model.vanishes("r1", &model.given.r)? {
        return Ok(shape::not_positive("r1", &model.range(&zero())?));
    }
    let regime = model.regime()?;
    let parallel = model.vanishes(DELTA, &model.delta)?;
    let point = match regime {
        Regime::Line => best_on_line(model)?,
        Regime::XWins if parallel => model.x_alone(),
        Regime::YWins if parallel => model.y_alone(),
        _ => model.crossing(),
    };
    let at = model.show(&point)?;
    let reading = if parallel {
        format!("(i) to (iii) do not fix one point, so (x*, y*, c*) is read as a limit of solutions, {at}")
    } else {
        format!("(x*, y*, c*) is read as the solution {at} of (i) to (iii), and c0 as c*")
    };
    let printed = inequalities(model, &point)?;
    let finding = match printed.iter().find(|check| !check.holds) {
        Some(check) => Finding::inapplicable(&RULES, format!("{} fails at {at}", check.statement)),
        None => conclusion(context, model, regime, parallel, &point)?,
    };
    let converges = Check::holds("the burden has a finite limit in some positive solution");
    Ok(finding.with_hypotheses([model.signs_hold(), converges, Check::holds(reading)].into_iter().chain(printed)))
}

/// The verdict once the printed hypotheses hold at `point`.
fn conclusion(context: &Context, model: &Model, regime: Regime, parallel: bool, point: &Point) -> Analysed<Finding> {
    let at = model.show(point)?;
    let refuted = |summary: String, check: Check| Ok(Finding::refuted(&RULES, summary).with_evidence([check]));
    match regime {
        Regime::Line => refuted(
            format!("{at} is not stable: it lies on a segment of equilibria, which do not tend to it"),
            Check::fails("the equilibrium is stable"),
        ),
        Regime::Bistable => refuted(
            format!("the equilibrium {at} is a saddle, so it is not stable"),
            model.greater(format!("{DELTA} > 0"), &model.delta, &zero())?,
        ),
        Regime::Coexistence if model.has_lyapunov_function() => stable(context, model, Vec::new()),
        Regime::Coexistence => match model.greater(HURWITZ, &model.hurwitz(point), &zero())? {
            check if check.holds => stable(context, model, vec![check]),
            check if model.vanishes("H", &model.hurwitz(point))? => {
                let summary = format!("{at} is {HOPF}, where the linearisation does not decide stability");
                Ok(Finding::undecided(&RULES, summary + "; move a parameter slightly").with_evidence([check]))
            }
            check => {
                refuted(format!("the equilibrium {at} is unstable: two eigenvalues have a positive real part"), check)
            }
        },
        Regime::XWins | Regime::YWins => {
            let (limit, loser, rate) =
                if regime == Regime::XWins { (model.x_alone(), 1, &model.v) } else { (model.y_alone(), 0, &model.u) };
            let outcome = model.sentence(&limit)?;
            let name = model.names()[loser];
            if model.vanishes(&format!("the invasion rate of {name}"), rate)? {
                let summary = format!("{outcome}: a borderline equilibrium that attracts every positive solution");
                return model.with_attractor(context, Finding::proved(&RULES, summary));
            }
            if parallel {
                return refuted(format!("no point solves (i) to (iii); {outcome}"), Check::fails("(i) to (iii) hold"));
            }
            for (name, value) in ["x*", "y*"].into_iter().zip(point) {
                if model.greater(format!("{name} < 0"), &zero(), value)?.holds {
                    let check = model.greater(format!("{name} > 0"), value, &zero())?;
                    return refuted(format!("the equilibrium {at} is not feasible; in fact {outcome}"), check);
                }
            }
            refuted(format!("no positive solution tends to {at}; in fact {outcome}"), Check::fails("it is stable"))
        }
    }
}

/// The finding for a positive equilibrium that is a sink.
fn stable(context: &Context, model: &Model, evidence: Vec<Check>) -> Analysed<Finding> {
    let [x, y] = model.names();
    let at = model.show(&model.crossing()).map_or(String::new(), |at| format!(" {at}"));
    let reach = if model.has_lyapunov_function() { "every positive solution" } else { "the solutions near it" };
    let summary = format!("{x} and {y} coexist: the equilibrium{at} is stable, and attracts {reach}");
    model.with_attractor(context, Finding::proved(&RULES, summary).with_evidence(evidence))
}

/// Theorem 4.1 with feasibility and the Routh-Hurwitz conditions as its hypotheses.
pub(super) fn corrected(context: &Context, model: &Model) -> Analysed<Finding> {
    let mut checks = vec![model.signs_hold()];
    let inapplicable = |summary: String, checks| Ok(Finding::inapplicable(&RULES, summary).with_hypotheses(checks));
    let regime = model.regime()?;
    if matches!(regime, Regime::Bistable | Regime::Line) {
        checks.push(model.greater(format!("{DELTA} > 0"), &model.delta, &zero())?);
        let summary = match regime {
            Regime::Line => "the positive equilibria fill a segment, a borderline case with Delta = 0".into(),
            _ => format!("the positive equilibrium {} is a saddle", model.show(&model.crossing())?),
        };
        return inapplicable(summary, checks);
    }
    checks.extend(model.invasions(false));
    if regime != Regime::Coexistence {
        return inapplicable("there is no equilibrium at which both species are present".into(), checks);
    }
    let hurwitz = model.hurwitz(&model.crossing());
    let check = match model.greater(HURWITZ, &hurwitz, &zero()) {
        Err(_) if model.has_lyapunov_function() => Check::holds(HURWITZ),
        check => check?,
    };
    let holds = check.holds;
    checks.extend([Check::holds(format!("the equilibrium is feasible, and {DELTA} > 0")), check]);
    if holds {
        return Ok(stable(context, model, Vec::new())?.with_hypotheses(checks));
    }
    let kind = if model.vanishes("H", &hurwitz)? { HOPF } else { "unstable" };
    inapplicable(format!("the positive equilibrium {} is {kind}", model.show(&model.crossing())?), checks)
}
