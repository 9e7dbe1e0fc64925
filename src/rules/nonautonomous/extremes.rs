//! Inequalities (1.3), on the least and greatest values of the coefficients. See proofs/extreme-exclusion.md.

use serde::{Deserialize, Serialize};

use super::model::all_positive;
use super::outcome::{Standing, conclude};
use super::time::{Bounds, Moment, together};
use super::{Coefficient, Model, flaw};
use crate::flow::Plan;
use crate::number::{Range, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::{Check, Finding, prose};

const RULES: [&str; 2] = ["extreme-exclusion", flaw::RULE];
pub(crate) const MOST_DIGITS: u8 = 7;

/// Values that break `sup b_i / inf c_ij < inf b_k / sup c_kj`, at a moment for each of the four in that order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Failure {
    pub(crate) column: usize,
    pub(crate) at: [Moment; 4],
}

/// Proof that every coefficient lies between positive constants.
pub(crate) struct Extremes {
    growth: Vec<Bounds>,
    competition: Vec<Vec<Bounds>>,
}

/// The four coefficients of one inequality, in the order of [`Failure::at`].
pub(crate) fn terms(loser: usize, rival: usize, column: usize) -> [Coefficient; 4] {
    use Coefficient::{Competition, Growth};
    [Growth(loser), Competition(loser, column), Growth(rival), Competition(rival, column)]
}

fn statement(loser: usize, rival: usize, column: usize) -> String {
    let [a, b, c, d] = terms(loser, rival, column);
    format!("sup {a}/inf {b} < inf {c}/sup {d}")
}

impl Extremes {
    /// Seeks each extreme to so many digits. The bounds hold however many are reached.
    pub(crate) fn of(model: &Model, digits: u8) -> Result<Self, Rejection> {
        require!((1..=MOST_DIGITS).contains(&digits), "extremes are sought to from 1 to {MOST_DIGITS} digits");
        let tolerance = 1.0 / f64::from(10u32.pow(digits.into()));
        let growth = (0..model.size()).map(|i| model.positive(Coefficient::Growth(i), tolerance));
        Ok(Self { growth: growth.collect::<Result<_, _>>()?, competition: model.competition_bounds(tolerance)? })
    }

    /// If (1.3) is proved for this pair: the rival's weight, the rate, and the tightest inequality.
    pub(crate) fn exclusion(&self, loser: usize, rival: usize) -> Option<(Rational, Rational, Check)> {
        let entry = |i: usize, j: usize| self.competition[i][j].range.as_ref();
        let room = |j| Some((entry(loser, j)?.lo().clone() / entry(rival, j)?.hi(), j));
        let (weight, j) = (0..=loser).map(room).collect::<Option<Vec<_>>>()?.into_iter().min()?;
        let (own, other) = (self.growth[loser].range.as_ref()?, self.growth[rival].range.as_ref()?);
        let (left, right) = (own.div(entry(loser, j)?).ok()?, other.div(entry(rival, j)?).ok()?);
        let check = Check::less(statement(loser, rival, j), &left, &right).filter(|check| check.holds)?;
        let rate = weight.clone() * other.lo() - own.hi();
        Some((weight, rate, check))
    }
}

pub(super) fn rivals(
    model: &Model,
    rivals: &[usize],
    digits: u8,
    logistic: Option<&Plan>,
) -> Result<Finding, Rejection> {
    require!(rivals.len() + 1 == model.size(), "the witness needs one rival for each species but the first");
    let extremes = Extremes::of(model, digits)?;
    let mut checks = vec![
        all_positive("b[i]", extremes.growth.iter()),
        all_positive("c[i,j]", extremes.competition.iter().flatten()),
    ];
    let mut steps = Vec::new();
    for (loser, &rival) in (1..).zip(rivals) {
        require!(rival < loser, "a rival must come before the species that it excludes");
        let name = model.name(loser);
        let found = extremes.exclusion(loser, rival);
        let (weight, rate, mut check) = found.ok_or_else(|| Rejection::new(format!("(1.3) may fail for {name}")))?;
        check.statement = format!("{}, the tightest for {name}", check.statement);
        checks.push(check);
        steps.push((loser, vec![(rival, weight.into())], rate));
    }
    let means: Option<Vec<_>> = extremes.growth.into_iter().map(|own| own.range).collect();
    let swings = means.is_some().then(|| vec![Rational::new(); model.size()]);
    let standing = Standing { means: means.unwrap_or_default(), swings, competition: extremes.competition, checks };
    conclude(model, &RULES, standing, steps, logistic)
}

/// If a coefficient is undefined or not positive the theorem is inapplicable as well, so neither needs proof here.
pub(crate) fn none(model: &Model, species: usize, failures: &[Failure]) -> Result<Finding, Rejection> {
    let case = model.case;
    require!((1..model.size()).contains(&species), "(1.3) says nothing of this species");
    require!(failures.len() == species, "the witness needs one failure for each earlier species");
    together(case, &failures.iter().flat_map(|failure| &failure.at).collect::<Vec<_>>())?;
    let mut checks = Vec::new();
    for (rival, Failure { column, at }) in failures.iter().enumerate() {
        require!(*column <= species, "(1.3) says nothing of a later species' column");
        let (mut values, mut places) = (Vec::new(), Vec::new());
        for (which, moment) in terms(species, rival, *column).into_iter().zip(at) {
            let expr = model.coefficient(which)?;
            let value = moment.value(case, expr).filter(|value| *value.lo() > 0);
            values.push(value.ok_or_else(|| Rejection::new(format!("{which} has no known positive value there")))?);
            places.extend(expr.uses_time().then(|| format!("{which} {}", moment.text(case, &[expr]))));
        }
        let side = |top: &Range, bottom: &Range| {
            top.div(bottom).map(|side| if side.as_point().is_some() { side } else { side.outward(20) })
        };
        let taking = if places.is_empty() { String::new() } else { format!(", taking {}", prose::list(places)) };
        let statement = statement(species, rival, *column) + &taking;
        let check = Check::less(&statement, &side(&values[0], &values[1])?, &side(&values[2], &values[3])?);
        checks.push(check.filter(|check| !check.holds).ok_or_else(|| Rejection::new(format!("{statement} may hold")))?);
    }
    let summary = format!("inequalities (1.3) fail: no single earlier species outcompetes {}", model.name(species));
    Ok(Finding::inapplicable(&RULES, summary).with_hypotheses(checks))
}
