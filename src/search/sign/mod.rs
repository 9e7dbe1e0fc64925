//! The search for witnesses of `rules::sign`: a quick proof, then a counterexample, then a long proof.

mod algebra;
mod analysis;
mod copositive;
mod counterexample;
mod descent;
mod factor;
mod flow;
mod frame;
mod prover;
mod special;
#[cfg(test)]
mod tests;

use analysis::as_point;
use counterexample::Hunt;
use flow::Chase;
use prover::{Effort, Prover};

use super::GaveUp;
use crate::expr::Leaf;
use crate::model::{Narrowing, Parameter};
use crate::number::Range;
use crate::number::rational::brief;
use crate::rules::sign::{Goal, MOST_WORK, Question, Step, Values, Want, Witness, problem};
use crate::rules::{Context, prose};

/// The work of each stage, in the checker's units.
const QUICK_WORK: u64 = MOST_WORK / 200;
const HUNTING_WORK: u64 = MOST_WORK / 30;
const PROVING_WORK: u64 = MOST_WORK / 6;

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    let question = Question::of(context)?;
    let prover = &mut Prover::new(MOST_WORK);
    match question.times() {
        None => on_cell(&question, prover),
        Some(times) => on_solutions(&question, times, prover),
    }
}

fn on_cell(question: &Question, prover: &mut Prover) -> Result<Witness, GaveUp> {
    let goals = question.holds(&mut prover.work)?;
    let quick = (QUICK_WORK + 200 * u64::from(question.margin.size())).min(MOST_WORK / 2);
    if let Some(steps) = prover.within(quick, |prover| prover.prove_all(&goals, Effort::FULL.uncut())) {
        return Ok(Witness::Proof(steps));
    }
    let confirm = |prover: &mut Prover, point: &Values| {
        let goals = question.fails_at(point, &mut prover.work).ok()?;
        let steps = prover.attempt(|prover| prover.prove_all(&goals, Effort::FULL.uncut()))?;
        Some(refutation(question, point, Witness::Point { at: as_point(point), steps }))
    };
    let hunt = Hunt { goal: &goals[1], confirm: &confirm };
    if let Some(found) = prover.within(HUNTING_WORK + quick, |prover| hunt.everywhere(prover)) {
        return found;
    }
    let has_parameters = !question.context.system().parameters().is_empty();
    if let Some(witness) = prover.within(QUICK_WORK, |prover| counterexample::root(question, prover)) {
        return if has_parameters { Err(GaveUp::new("the claim fails for some parameters")) } else { Ok(witness) };
    }
    let work = if has_parameters { PROVING_WORK / 3 } else { PROVING_WORK };
    let domain = prover.within(work / 2, |prover| prover.prove(&goals[0], Effort::FULL));
    let claim = domain.as_ref().and_then(|_| prover.within(work, |prover| prover.prove(&goals[1], Effort::FULL)));
    if let (Some(domain), Some(claim)) = (&domain, claim) {
        return Ok(Witness::Proof([domain.clone(), claim].concat()));
    }
    let obstacles = std::mem::take(&mut prover.obstacles);
    prover.within(HUNTING_WORK, |prover| hunt.around(&obstacles, prover)).unwrap_or_else(|| {
        Err(GaveUp::new(match (domain, obstacles.last()) {
            (None, _) => undefined(question, &goals[0], prover),
            (Some(_), obstacle) => {
                let system = question.context.system();
                let coordinate = |(&leaf, value)| format!("{} = {}", system.name_of(leaf), brief(value));
                let place = obstacle.map(|spot| format!(" near {}", prose::list(spot.iter().map(coordinate))));
                format!(
                    "no counterexample was found, but the proof got stuck{}; try a smaller region or some slack, or \
                     write the expression as a product or a sum of squares",
                    place.unwrap_or_default()
                )
            }
        }))
    })
}

/// With interval parameters a counterexample only names the values at which to try again.
fn refutation(question: &Question, point: &Values, witness: Witness) -> Result<Witness, GaveUp> {
    let parameters = question.context.system().parameters();
    let value = |(index, own): (usize, &Parameter)| {
        Some((own.name.clone(), Range::point(point.get(&Leaf::Param(index))?.as_rational()?)))
    };
    let suspect: Narrowing = parameters.iter().enumerate().filter_map(value).collect();
    match parameters {
        [] => Ok(witness),
        _ => Err(GaveUp { reason: "the claim fails for some parameters".into(), suspects: vec![suspect] }),
    }
}

/// Names a condition of the expression's domain that is not proved.
fn undefined(question: &Question, domain: &Goal, prover: &mut Prover) -> String {
    let conditions = Step::Conditions.apply(domain, &mut prover.work).unwrap_or_default();
    let is_open = |goal: &&Goal| prover.within(QUICK_WORK, |prover| prover.prove(goal, Effort::FULL)).is_none();
    let need = conditions.iter().rev().find(is_open).map(|goal| {
        let need = match goal.want {
            Want::Positive => "positive, as the argument of ln",
            Want::NonNegative => "at least 0, as the argument of sqrt",
            _ => "non-zero, as a divisor",
        };
        let text = Some(&goal.expr).filter(|expr| expr.size() < 100).map(|expr| question.context.system().text(expr));
        format!(": {} must be {need}", text.unwrap_or_else(|| "a part".into()))
    });
    format!(
        "the two sides are not proved defined on the whole region{}; choose a region where they are",
        need.unwrap_or_default()
    )
}

fn on_solutions(question: &Question, times: Range, prover: &mut Prover) -> Result<Witness, GaveUp> {
    let Context { case, flow, .. } = question.context;
    let goals = question.holds(&mut prover.work);
    if let Some(steps) = prover.within(QUICK_WORK, |prover| prover.prove_all(goals.as_ref().ok()?, Effort::FULL)) {
        return Ok(Witness::Proof(steps));
    }
    let flow = flow.ok_or_else(|| GaveUp::new("the claim needs an enclosure of the flow"))?;
    let problem = problem(case, flow.problem.initial.clone(), times.hi());
    prover.within(HUNTING_WORK, |prover| prover.simulate(&problem));
    let chase = Chase { question, problem: &problem, times };
    let refute = |prover: &mut Prover, thorough: bool| {
        let may_refute = case.system.parameters().is_empty();
        prover.within(if may_refute { 2 * HUNTING_WORK } else { 0 }, |prover| {
            (!thorough)
                .then(|| prover.attempt(|prover| chase.at_start(prover)))
                .flatten()
                .or_else(|| chase.later(thorough, prover))
        })
    };
    if let Some(witness) = refute(prover, false) {
        return Ok(witness);
    }
    let plan = Some(flow.pipe.plan()).filter(|_| flow.problem.system.parameters() == case.system.parameters());
    let mut proofs = Vec::new();
    for goal in goals.iter().flatten() {
        let proof = prover.within(PROVING_WORK, |prover| {
            (!prover.looks_false(goal)).then_some(())?;
            prover
                .within(HUNTING_WORK, |prover| prover.prove(goal, Effort::FULL))
                .or_else(|| prover.refine(goal, plan, 0))
        });
        let Some(steps) = proof else { break };
        proofs.push(steps);
    }
    if proofs.len() == 2 {
        return Ok(Witness::Proof(proofs.concat()));
    }
    refute(prover, true).ok_or_else(|| match goals {
        Err(stopped) => stopped.into(),
        Ok(goals) if proofs.is_empty() => GaveUp::new(undefined(question, &goals[0], prover)),
        Ok(_) => GaveUp::new(
            "the enclosure allows both outcomes, and no solution was found that breaks the claim; try some slack, or a \
             smaller initial box",
        ),
    })
}
