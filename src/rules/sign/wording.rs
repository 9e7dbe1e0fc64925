//! The findings on sign conditions, once their goals are closed.

use super::calculus::at;
use super::goal::Goal;
use super::region::{Question, Values};
use super::step::Step;
use crate::expr::normal::{Budget, Normal};
use crate::expr::{Expr, Leaf};
use crate::model::Region;
use crate::number::rational::{brief, exact};
use crate::number::{Exact, Range, Rational};
use crate::rules::{Check, Finding, prose};

/// A longer formula or number is left out of the prose.
const LONGEST_FORMULA: u32 = 60;
const LONGEST_NUMBER: usize = 40;
/// A longer list is cut short, so the quantities that the claim uses go first.
const MOST_COORDINATES: usize = 6;

fn rules(question: &Question, steps: &[Step]) -> Vec<&'static str> {
    use Step::{Expand, Rewrite, Simplify, Square, Tangent, Taylor};
    let uses = |wanted: fn(&Step) -> bool| steps.iter().any(wanted);
    let pages = [
        ("sign-condition", true),
        ("sign-evaluation", true),
        ("normal-form", uses(|step| matches!(step, Expand | Simplify | Rewrite(_) | Square(_) | Tangent(_)))),
        ("elementary-identities", uses(|step| matches!(step, Simplify | Rewrite(_)))),
        ("taylor-models", uses(|step| matches!(step, Taylor(_)))),
        ("sign-flow", question.times().is_some()),
    ];
    pages.into_iter().filter_map(|(page, used)| used.then_some(page)).collect()
}

pub(super) fn proved(question: &Question, steps: &[Step]) -> Finding {
    let (case, condition) = (question.context.case, question.condition);
    let (start, until) = (brief(&case.start), case.until.as_ref().map(brief).unwrap_or_default());
    let mut place = match &condition.region {
        Region::Positive => "at every positive state".into(),
        Region::Box(_) => "throughout the box".into(),
        Region::Flow => format!("on every solution from the initial state, from t = {start} to t = {until}"),
        Region::End => format!("at t = {until} on every solution from the initial state"),
    };
    if question.times().is_none() && question.margin.uses_time() {
        place += &format!(", for all t >= {start}");
    }
    let mut arguments = Vec::new();
    for argument in steps.iter().filter_map(Step::argument) {
        if !arguments.contains(&argument) {
            arguments.push(argument);
        }
    }
    let method = if arguments.is_empty() { "interval arithmetic".into() } else { prose::list(arguments) };
    let finding =
        Finding::proved(&rules(question, steps), format!("{} holds {place}", condition.text)).with_evidence([
            Check::holds("both sides are defined there"),
            Check::holds(format!("{}, by {method}", condition.text)),
        ]);
    let simple = condition.text.starts_with("der(").then(|| Normal::of(&condition.left).ok()).flatten();
    match simple
        .map(|form| form.to_expr())
        .filter(|form| form.size() <= LONGEST_FORMULA && form.size() < condition.left.size())
    {
        Some(form) => finding.with_note(format!("the left side equals {}", case.system.text(&form))),
        None => finding,
    }
}

/// A coordinate in full, where that is of a readable length: a rounded one might be no counterexample.
fn number(value: &Rational) -> String {
    Some(exact(value)).filter(|text| text.len() <= LONGEST_NUMBER).unwrap_or_else(|| brief(value))
}

fn coordinates(question: &Question, point: &Values) -> String {
    let system = question.context.system();
    let used = question.margin.leaves();
    let mut named: Vec<_> = point.iter().collect();
    if named.len() > MOST_COORDINATES {
        named.sort_by_key(|(leaf, _)| !used.contains(leaf));
    }
    let spelt = |value: &Expr| value.as_rational().map_or_else(|| system.text(value), number);
    prose::list(named.into_iter().map(|(&leaf, value)| format!("{} = {}", system.name_of(leaf), spelt(value))))
}

/// `place` holds the counterexample; `values` are put into the two sides first.
fn refuted(question: &Question, whereabouts: String, (place, values): (&Goal, &Values), steps: &[Step]) -> Finding {
    let (condition, work) = (question.condition, &mut Budget::default());
    let mut side = |expr| place.values(&at(expr, values, work).ok()?, work).ok()?.closure();
    let sides = side(&condition.left).zip(side(&condition.right));
    let shown = |range: &Range| range.as_point().map_or_else(|| format!("in {range}"), brief);
    let there = sides.as_ref().map_or(String::new(), |(left, right)| {
        let is_blurred = (&left.outward(6) - &right.outward(6)).contains(Rational::ZERO) && left != right;
        match is_blurred {
            true => format!(", where the left side minus the right is {}", shown(&(left - right))),
            false => format!(", where the left side is {} and the right side {}", shown(left), shown(right)),
        }
    });
    let finding = Finding::refuted(&rules(question, steps), format!("{} fails {whereabouts}{there}", condition.text))
        .with_evidence([Check::holds("both sides are defined there"), Check::fails(&condition.text)]);
    match sides {
        Some((left, right)) => finding.with_figure("left side", &left).with_figure("right side", &right),
        None => finding,
    }
}

pub(super) fn fails_at(question: &Question, point: &Values, steps: &[Step]) -> Finding {
    let finding =
        refuted(question, format!("at {}", coordinates(question, point)), (&question.on_cell(), point), steps);
    (point.iter()).fold(finding, |finding, (&leaf, value)| match value.range(&|_| None) {
        Ok(range) => finding.with_figure(question.context.system().name_of(leaf), &range),
        Err(_) => finding,
    })
}

pub(super) fn fails_between(question: &Question, ends: [&Values; 2], factor: &Expr, steps: &[Step]) -> Finding {
    let (text, [below, above]) = (&question.condition.text, ends.map(|end| coordinates(question, end)));
    let summary = format!("{text} fails at a point between ({below}) and ({above}), where the two sides are equal");
    let factor = question.context.system().text(factor);
    Finding::refuted(&rules(question, steps), summary).with_evidence([
        Check::holds(format!("{factor} is a factor of the difference of the sides, and changes sign there")),
        Check::fails(text),
    ])
}

pub(super) fn fails_on_solution(
    question: &Question,
    place: &Goal,
    (start, time): (&[Exact], &Rational),
    functions: &Values,
    steps: &[Step],
) -> Finding {
    let initial = question.context.case.initial.iter().flat_map(|initial| &initial.state).zip(start).enumerate();
    let rounded = |index: usize| question.context.case.initial.as_ref().is_some_and(|initial| initial.rounded[index]);
    let chosen: Values = initial
        .filter(|(index, (side, _))| side.as_point().is_none() && !rounded(*index))
        .map(|(index, (_, value))| (Leaf::Var(index), Expr::constant(&**value)))
        .collect();
    let mut whereabouts = format!("at t = {}", number(time));
    for (lead, values) in [(" on the solution that starts with", &chosen), (" if", functions)] {
        if !values.is_empty() {
            whereabouts += &format!("{lead} {}", coordinates(question, values));
        }
    }
    refuted(question, whereabouts, (place, functions), steps).with_figure("t", &Range::point(time))
}
