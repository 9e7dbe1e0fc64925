//! Hypotheses on single coefficients that provably fail. See proofs/seasonal-growth.md and proofs/time-bounds.md.

use serde::{Deserialize, Serialize};

use super::growth::{self, Season};
use super::time::{Harmonics, Moment, as_constant, slopes, together};
use super::{Coefficient, Model, fourier};
use crate::expr::{Expr, Function, Leaf, Node};
use crate::number::{Integer, Range, Rational};
use crate::rejection::{Rejection, require};
use crate::rules::{Check, Finding};

pub(super) const RULE: &str = "time-bounds";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Flaw {
    Undefined(Coefficient, Moment),
    NotPositive(Coefficient, Moment),
    Unbounded(Coefficient, Moment),
    /// A perturbation, or what growth has beside its periodic part, is not exponentially small.
    Lasting(Coefficient, Moment),
    /// This species' mean growth is not positive.
    Mean(usize),
    /// This species' growth differs between the moment and one stated period later.
    Period(usize, Moment),
    /// The growth rates have two frequencies with an irrational ratio.
    Frequencies,
}

pub(crate) fn check(model: &Model, flaw: &Flaw) -> Result<Finding, Rejection> {
    let case = model.case;
    let at = |which: &Coefficient, moment: &Moment| {
        together(case, &[moment])?;
        let expr = model.coefficient(*which)?;
        Ok::<_, Rejection>((expr, moment.text(case, &[expr])))
    };
    let (rule, summary, check) = match flaw {
        Flaw::Undefined(which, moment) => {
            let (expr, when) = at(which, moment)?;
            require!(moment.is_singular(case, expr), "{which} may be defined {when}");
            (RULE, format!("{which} has no value {when}"), Check::fails(format!("{which} is continuous for t >= t0")))
        }
        Flaw::NotPositive(which, moment) => {
            let (expr, when) = at(which, moment)?;
            let needed = match which {
                Coefficient::Growth(_) => !model.seasonal,
                other => matches!(other, Coefficient::Competition(..)),
            };
            require!(needed, "the theorem does not need {which} positive");
            let value = moment.value(case, expr).filter(|value| *value.hi() <= 0);
            let value = value.ok_or_else(|| Rejection::new(format!("{which} may be positive {when}")))?;
            let verb = if moment.late { "tends to" } else { "is" };
            let summary = format!("{which} {verb} {value} {when}, and the theorem needs it above a positive constant");
            let statement = format!("{which} > 0 {when}");
            (
                RULE,
                summary,
                Check::greater(&statement, &value.outward(12), &Range::point(0)).unwrap_or(Check::fails(statement)),
            )
        }
        Flaw::Unbounded(which, moment) => {
            let (expr, when) = at(which, moment)?;
            require!(moment.keeps_up(case, expr, |lead| lead.order.grows()), "{which} may be bounded");
            (RULE, format!("{which} is unbounded {when}"), Check::fails(format!("{which} is bounded for t >= t0")))
        }
        _ if !model.seasonal => return Err(Rejection::new("the theorem does not need periodic growth")),
        Flaw::Lasting(which, moment) => {
            let (expr, when) = at(which, moment)?;
            let (rest, what) = match *which {
                Coefficient::Growth(i) => (expr.clone() - growth::steady(model, i)?, "periodic up to a term that is "),
                Coefficient::Perturbation(_) => (expr.clone(), ""),
                Coefficient::Competition(..) => return Err(Rejection::new("competition need not fade")),
            };
            require!(moment.keeps_up(case, &rest, |lead| lead.order.rate >= 0), "{which} may settle exponentially");
            let summary = format!("{which} is not {what}exponentially small {when}");
            (growth::RULE, summary, Check::fails(format!("{which} is {what}exponentially small")))
        }
        Flaw::Mean(species) => {
            model.coefficient(Coefficient::Growth(*species))?;
            let season = Season::of(model, *species)?;
            let check = season.is_positive(*species).filter(|check| !check.holds);
            let name = model.name(*species);
            let summary = format!("the mean growth of {name} is {}, and the theorem needs it positive", season.mean);
            (growth::RULE, summary, check.ok_or_else(|| Rejection::new("the mean may be positive"))?)
        }
        Flaw::Period(species, moment) => {
            let which = Coefficient::Growth(*species);
            let (_, when) = at(&which, moment)?;
            let period = model.period.ok_or_else(|| Rejection::new("the case states no period"))?;
            let now = growth::steady(model, *species)?;
            let later = now.substitute(&|leaf| (leaf == Leaf::Time).then(|| Expr::time() + period.clone()));
            let change = moment.value(case, &(later - now));
            require!(change.is_some_and(|change| change.recip().is_ok()), "{which} may have the stated period");
            let period = case.system.text(period);
            let summary = format!("{which} does not have the stated period {period}; mend `period`, or remove it");
            (growth::RULE, summary, Check::fails(format!("{which} is the same {when} and {period} later")))
        }
        Flaw::Frequencies => {
            require!(has_irrational_frequencies(model) == Some(true), "the growth rates may have a common period");
            let summary = "the growth rates have no common period: two frequencies have an irrational ratio";
            (growth::RULE, summary.into(), Check::fails("every b[i] has one period T"))
        }
    };
    Ok(Finding::inapplicable(&[rule], summary).with_hypotheses([check]))
}

/// Whether trigonometric polynomials in two independent bases have two terms whose multiples are not parallel.
fn has_irrational_frequencies(model: &Model) -> Option<bool> {
    let system = &model.case.system;
    let parts: Vec<_> = (0..model.size()).map(|i| growth::steady(model, i).ok()).collect::<Option<_>>()?;
    let harmonics = Harmonics::of(parts.iter().map(slopes).collect::<Option<Vec<_>>>()?.concat());
    let [first, second] = harmonics.bases() else { return None };
    let ratio = first.clone() / second.clone();
    system.range_of(&ratio).ok()?.recip().ok()?;
    let times_pi = |power| as_constant(&(ratio.clone() * Expr::pi().powi(power)));
    let has_irrational_root =
        |square: Rational| Range::point(square).sqrt().is_ok_and(|root| root.as_point().is_none());
    let independent = [-2, -1, 1, 2].into_iter().any(|power| times_pi(power).is_some())
        || as_constant(&squared(&ratio)).is_some_and(has_irrational_root);
    let present = |part: &Expr| system.range_of(part).is_ok_and(|range| range.recip().is_ok());
    let terms = parts.iter().filter_map(|part| fourier::series(part, &harmonics)).flatten();
    let keys: Vec<Vec<Integer>> = terms
        .filter(|(key, parts)| key.iter().any(|k| *k != 0) && parts.iter().any(present))
        .map(|(key, _)| key)
        .collect();
    let crosses = |a: &[Integer], b: &[Integer]| a[0].clone() * &b[1] != a[1].clone() * &b[0];
    Some(independent && keys.iter().any(|key| crosses(&keys[0], key)))
}

/// The square of a number that is defined, with the square roots among its factors undone.
fn squared(number: &Expr) -> Expr {
    match number.node() {
        Node::Neg(inner) => squared(inner),
        Node::Product(factors) => Expr::product(factors.iter().map(squared)),
        Node::Div(top, bottom) => squared(top) / squared(bottom),
        Node::Call(Function::Sqrt, argument) => argument.clone(),
        _ => number.powi(2),
    }
}
