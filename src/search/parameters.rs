//! Interval parameters: try the whole box, then single values, then halves.

use super::{Aim, GaveUp, attempt};
use crate::expr::{Expr, Leaf};
use crate::model::{Narrowing, Parameter, System, Verdict};
use crate::number::rational::simplest_between;
use crate::number::{Range, Rational};
use crate::rules::{self, Context, Decision, Family, Witness};

/// The depth of cuts; it keeps a witness within the nesting that a certificate may have.
const MOST_CUTS: usize = 24;
/// Parts below this depth are too many for the figures of each to be sharpened.
const SHARPENED_CUTS: usize = 2;

pub(super) fn decide(context: &Context) -> Result<Decision, GaveUp> {
    let whole = attempt(context, Aim::Figures);
    let only_surveyed = context.claim.position.is_none() && matches!(context.family(), Family::Basin | Family::Orbit);
    if only_surveyed || whole.as_ref().is_ok_and(|decision| decision.finding().verdict() == Verdict::Proved) {
        return whole;
    }
    let size = context.system().dimension();
    let integrates = matches!(context.family(), Family::Basin | Family::Orbit | Family::Sign | Family::Nonautonomous);
    let attempts = if integrates { 8 } else { (4_000 / (size * size)).clamp(4, 400) };
    let found = Search { root: context, attempts }.beyond(&Narrowing::new(), whole.as_ref().err(), 0);
    match found {
        Ok(witness) => Ok(rules::decide(context, witness)?),
        Err(Some(against)) => Ok(rules::decide(context, *against)?),
        Err(None) => whole,
    }
}

/// The corner of the parameter box at which `expr` is about least.
pub(super) fn least_corner(system: &System, expr: &Expr) -> Narrowing {
    let parameters = system.parameters();
    let middle = |leaf| if let Leaf::Param(index) = leaf { parameters[index].range.mid().to_f64() } else { 0.0 };
    let end = |leaf| {
        let Leaf::Param(index) = leaf else { return None };
        let Parameter { name, range } = &parameters[index];
        let rising = expr.derivative(leaf).approx_value(&middle) > 0.0;
        Some((name.clone(), Range::point(if rising { range.lo() } else { range.hi() })))
    };
    expr.leaves().into_iter().filter_map(end).collect()
}

/// A value of the parameters at which `margin` is 0 if it is affine in each, sought on a path from `start` (or the
/// middle, where that is silent) to the corner where it is least.
pub(super) fn crossing(system: &System, margin: &Expr, mut start: Narrowing) -> Option<Narrowing> {
    let parameters = system.parameters();
    for Parameter { name, range } in parameters {
        start.entry(name.clone()).or_insert_with(|| Range::point(centre(range)));
    }
    let value = |point: &Narrowing| {
        let leaf =
            |leaf| if let Leaf::Param(index) = leaf { point.get(&parameters[index].name).cloned() } else { None };
        Some(margin.range(&leaf).ok()?.mid())
    };
    for (name, end) in least_corner(system, margin) {
        let before = value(&start).filter(|before| *before > 0);
        let Some(before) = before else { break };
        let from = start.insert(name.clone(), end.clone())?.mid();
        let after = value(&start)?;
        if after <= 0 {
            let share = before.clone() / (before - after);
            start.insert(name, Range::point((end.mid() - &from) * share + from));
        }
    }
    (value(&start)? == 0).then_some(start)
}

/// Gives up on an inequality `margin > 0` that holds for some values of the parameters and may fail for others.
pub(super) fn doubt(system: &System, inequality: &str, margin: &Expr) -> GaveUp {
    let reason = if system.parameters().is_empty() {
        format!("{inequality} is too close to call; write the coefficients as rationals")
    } else {
        format!("{inequality} is neither proved for all values of the parameters nor disproved for one; narrow them")
    };
    let suspects = [least_corner(system, margin)].into_iter().chain(crossing(system, margin, Narrowing::new()));
    GaveUp { reason, suspects: suspects.collect() }
}

/// Gives up if some coefficient of a Lotka-Volterra system has a range that reaches 0 without being 0.
pub(super) fn require_settled_signs(system: &System) -> Result<(), GaveUp> {
    if system.parameters().is_empty() {
        return Ok(());
    }
    let unsettled = |coefficient: &&Expr| {
        system.range_of(coefficient).is_ok_and(|range| range.as_point().is_none() && range.contains(&Rational::new()))
    };
    let Some(coefficient) = system.lotka_volterra().ok().and_then(|model| model.coefficients().find(unsettled)) else {
        return Ok(());
    };
    let mut gave_up = doubt(system, &format!("the sign of {}", system.text(coefficient)), coefficient);
    gave_up.suspects.push(least_corner(system, &-coefficient.clone()));
    Err(gave_up)
}

/// A simple rational near the middle of a range.
fn centre(range: &Range) -> Rational {
    let reach = range.width() / 16u32;
    simplest_between(&(range.mid() - &reach), &(range.mid() + reach))
}

struct Search<'a> {
    root: &'a Context<'a>,
    attempts: usize,
}

/// A proof for a part of the box; or a witness against the whole claim, if one was met.
type Outcome = Result<Witness, Option<Box<Witness>>>;

impl Search<'_> {
    fn attempt(&mut self, part: &Narrowing, aim: Aim) -> Result<Decision, GaveUp> {
        self.attempts = self.attempts.checked_sub(1).ok_or_else(|| GaveUp::new("no attempts are left"))?;
        self.root.narrowed(part, |context| attempt(context, aim))?
    }

    fn prove(&mut self, part: &Narrowing, depth: usize) -> Outcome {
        match self.attempt(part, if depth <= SHARPENED_CUTS { Aim::Figures } else { Aim::Verdict }) {
            Ok(decision) if decision.finding().verdict() == Verdict::Proved => Ok(decision.witness().clone()),
            other => self.beyond(part, other.as_ref().err(), depth),
        }
    }

    /// Goes on after the part has resisted as a whole.
    fn beyond(&mut self, part: &Narrowing, gave_up: Option<&GaveUp>, depth: usize) -> Outcome {
        let parameters = self.root.system().parameters();
        let range = |parameter: &Parameter| part.get(&parameter.name).unwrap_or(&parameter.range).clone();
        let suspects = gave_up.map_or(&[][..], |gave_up| &gave_up.suspects);
        let middle: Narrowing =
            parameters.iter().map(|own| (own.name.clone(), Range::point(centre(&range(own))))).collect();
        let corners = if depth == 0 && parameters.len() <= 3 { 1 << parameters.len() } else { 0 };
        let corner = |signs: usize| {
            let end = |(bit, own): (usize, &Parameter)| {
                (own.name.clone(), Range::point(if signs >> bit & 1 == 0 { own.range.lo() } else { own.range.hi() }))
            };
            parameters.iter().enumerate().map(end).collect()
        };
        self.attempts += corners;
        let mut middle_is_proved = false;
        for suspect in suspects.iter().cloned().chain([Narrowing::new()]).chain((0..corners).map(corner)) {
            let is_middle = suspect.is_empty();
            let point: Narrowing = middle.clone().into_iter().chain(suspect).collect();
            let Ok(decision) = self.attempt(&point, Aim::Verdict) else { continue };
            match decision.finding().verdict() {
                Verdict::Inapplicable | Verdict::Refuted => {
                    let values = point.into_iter().map(|(name, value)| (name, value.lo().clone().into())).collect();
                    return Err(Some(Box::new(Witness::At { values, witness: Box::new(decision.witness().clone()) })));
                }
                verdict => middle_is_proved |= is_middle && verdict == Verdict::Proved,
            }
        }
        let suspected =
            |own: &&Parameter| suspects.is_empty() || suspects.iter().any(|suspect| suspect.contains_key(&own.name));
        let widest = parameters.iter().filter(suspected).max_by_key(|own| range(own).width() / own.range.width());
        let Some(widest) = widest.filter(|_| middle_is_proved && depth < MOST_CUTS) else {
            return Err(None);
        };
        let (whole, at) = (range(widest), centre(&range(widest)));
        let mut side = |end: &Rational| {
            let mut half = part.clone();
            half.insert(widest.name.clone(), Range::between(end.clone(), at.clone()));
            self.prove(&half, depth + 1).map(Box::new)
        };
        match side(whole.lo()) {
            Err(Some(against)) => Err(Some(against)),
            below => {
                let above = side(whole.hi())?;
                Ok(Witness::Split { parameter: widest.name.clone(), below: below?, above, at: at.into() })
            }
        }
    }
}
