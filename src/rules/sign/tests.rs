//! Bad witnesses, each wrong in one way, and random steps held against sampling.

use fastrand::Rng;

use super::goal::Cell;
use super::*;
use crate::expr::{Expr, Function, Leaf};
use crate::model::Verdict;
use crate::number::{Range, Rational};
use crate::testing::{case, judge};

const BOX: &str = r#"["[-1, 2]", "[1, 2]"]"#;
const ORTHANT: &str = r#""positive""#;

fn judged(holds: &str, on: &str, witness: &str) -> Result<Verdict, String> {
    let text = format!(
        "[model]\nkind = 'ode'\nvariables = ['x', 'y']\nequations = ['-x', '1']\n[initial]\nstate = ['[1, 2]', 0]\n\
         [enclose]\nuntil = 1\n[[claim]]\nholds = '{holds}'\non = {on}"
    );
    let finding = judge(&case(&text), &format!(r#"{{"sign": {witness}}}"#).replace('\'', "\""));
    finding.map(|finding| finding.verdict()).map_err(|rejection| rejection.to_string())
}

fn assert_rejected(holds: &str, on: &str, witness: &str, cause: &str) {
    let outcome = judged(holds, on, witness);
    assert!(outcome.as_ref().is_err_and(|reason| reason.contains(cause)), "{holds} by {witness}: {outcome:?}");
}

#[test]
fn a_proof_written_by_hand_is_accepted() {
    let steps = "{'proof': ['evaluate', {'square': 'v0'}, 'evaluate', 'expand', 'evaluate']}";
    assert_eq!(judged("x^2 + y^2 >= 2*x*y", BOX, steps), Ok(Verdict::Proved));
    assert_rejected("x^2 + y^2 > 2*x*y", BOX, steps, "step 5");
}

#[test]
fn faulty_proofs_are_rejected() {
    for (holds, on, steps, cause) in [
        ("x > 0", ORTHANT, "", "goals open"),
        ("x > 0", ORTHANT, ", 'evaluate', 'evaluate'", "no goal"),
        ("x^2 > 0", BOX, ", 'evaluate'", "does not show"),
        ("x > -1", BOX, ", {'taylor': 3}", "does not show"),
        ("x > -2", BOX, ", {'taylor': 99}", "order"),
        ("x > 0", BOX, ", {'cut': ['v0', '5']}", "misses"),
        ("x > 0", BOX, ", {'cut': ['v7', '1']}", "does not use"),
        ("x >= 0", BOX, ", {'rewrite': 'v0^2'}", "differ"),
        ("x >= 0", BOX, ", {'rewrite': '(('}", "malformed"),
        ("y*x + 1/2 > 0", BOX, ", {'square': 'v0'}", "not quadratic"),
        ("x^3 + 1/2 > 0", BOX, ", {'square': 'v0'}", "not quadratic"),
        ("x^2 + y > 0", BOX, ", {'terms': 2}", "no term"),
        ("-y*y >= 0", BOX, ", {'factors': [0]}", "even number"),
        ("-y*y >= 0", BOX, ", {'factors': [0, 0]}", "even number"),
        ("ln(x) + 1 >= x", ORTHANT, ", {'logarithms': [['-1', 'v0']]}", "negative"),
        ("x > -1", BOX, ", {'rising': ['v0', true]}", "end itself"),
        ("x < 1", ORTHANT, ", {'falling': ['v0', false]}", "no end"),
        ("x*y >= 0", BOX, ", {'tangent': {'v0': '0', 'v1': '1'}}", "convex"),
        ("x^2 >= y", BOX, ", {'tangent': {'v0': 'v0'}}", "itself"),
        ("x < 1", ORTHANT, ", {'period': ['v0', '0']}", "positive"),
        ("x < 1", ORTHANT, ", {'scale': ['v0', 'v0']}", "own unit"),
        ("x < 1", BOX, ", {'invert': 'v0'}", "divisor"),
        ("x == 0", ORTHANT, ", 'positive'", "not zero"),
        ("x < 1", ORTHANT, ", {'invariant': '0'}", "about solutions"),
        ("(x^9999)^9999 + y > 0", ORTHANT, ", 'expand'", "too large"),
    ] {
        assert_rejected(holds, on, &format!("{{'proof': ['evaluate'{steps}]}}"), cause);
    }
}

#[test]
fn cancelling_does_not_hide_a_gap_in_the_domain() {
    for first in ["'evaluate'", "'expand', 'evaluate'", "'simplify', 'evaluate'", "'conditions', 'evaluate'"] {
        assert_rejected("x/x == 1", BOX, &format!("{{'proof': [{first}, 'expand', 'evaluate']}}"), "fails");
    }
}

#[test]
fn faulty_counterexamples_are_rejected() {
    let point =
        |at: &str, steps: usize| format!("{{'point': {{'at': {{{at}}}, 'steps': {:?}}}}}", vec!["evaluate"; steps]);
    assert_eq!(judged("x > 1", ORTHANT, &point("'v0': '1', 'v1': '1'", 6)), Ok(Verdict::Refuted));
    assert_rejected("x >= 1", ORTHANT, &point("'v0': '1', 'v1': '1'", 6), "step 2");
    assert_rejected("x > 0", ORTHANT, &point("'v0': '0', 'v1': '1'", 6), "step 4");
    assert_rejected("0/(x - 1) > 1", ORTHANT, &point("'v0': '1', 'v1': '1'", 6), "step 1");
    assert_rejected("x > 1", ORTHANT, &point("'v0': '1'", 4), "each quantity");
    assert_rejected("x > 1", ORTHANT, &point("'v0': 'v1', 'v1': '1'", 6), "numbers");
    assert_rejected("x > 1", "'end'", &point("'v0': '1', 'v1': '0'", 8), "by a solution");

    let root = |above: &str| {
        format!(
            "{{'root': {{'below': {{'v0': '1', 'v1': '1'}}, 'above': {{'v0': '{above}', 'v1': '1'}}, 'factor': \
             'v0^2 - 2', 'cofactor': 'v0^2 - 2', 'steps': ['evaluate', 'evaluate', 'evaluate', 'expand', 'evaluate']}}}}"
        )
    };
    assert_eq!(judged("(x^2 - 2)^2 > 0", BOX, &root("2")), Ok(Verdict::Refuted));
    assert_rejected("(x^2 - 2)^2 >= 0", BOX, &root("2"), "strict");
    assert_rejected("(x^2 - 2)^2 > 0", BOX, &root("1.4"), "step 2");
    assert_rejected("(x^2 - 2)^2 > 0", BOX, &root("3"), "region");
    assert_rejected("(x^2 - 2)^2 > -1", BOX, &root("2"), "step 5");

    let solution = |start: &str, time: &str| {
        format!(
            "{{'solution': {{'start': [{start}], 'time': '{time}', 'plan': {{'pieces': []}}, 'steps': ['evaluate', \
             'evaluate']}}}}"
        )
    };
    assert_eq!(judged("x < 2", "'flow'", &solution("'2', '0'", "0")), Ok(Verdict::Refuted));
    assert_rejected("x < 3", "'flow'", &solution("'3', '0'", "0"), "initial box");
    assert_rejected("x < 2", "'flow'", &solution("'2'", "0"), "initial box");
    assert_rejected("x < 2", "'end'", &solution("'2', '0'", "0"), "this time");
    assert_rejected("x < 2", "'end'", &solution("'2', '0'", "1"), "stopped");
    assert_rejected("x < 2", ORTHANT, &solution("'2', '0'", "0"), "this time");
}

fn random_expression(rng: &mut Rng, depth: u32) -> Expr {
    if depth == 0 || rng.u8(..5) == 0 {
        return if rng.u8(..3) == 0 { Expr::constant(rng.i32(-2..4)) } else { Expr::var(rng.usize(..2)) };
    }
    let [a, b] = [(); 2].map(|()| random_expression(rng, depth - 1));
    match rng.u8(..10) {
        0..2 => a + b,
        2..4 => a - b,
        4..6 => a * b,
        6 => a / b,
        7 => a.powi(rng.i32(-2..4)),
        8 => a.powi(2),
        _ => Expr::call(Function::ALL[rng.usize(..5)], a),
    }
}

fn random_step(rng: &mut Rng, cell: &Cell) -> Step {
    let first = rng.usize(..2);
    let [leaf, other] = [first, 1 - first].map(Leaf::Var);
    let mut number = || Rational::from((rng.i32(-4..7), 2));
    let (at, also) = (number(), number());
    let term = |value: &Rational| Term::from(&Expr::constant(value));
    match rng.u8(..13) {
        0 => Step::Cut(leaf.into(), at.into()),
        1 => Step::Simplify,
        2 => Step::Terms(rng.usize(..2)),
        3 => Step::Factors((0..4).filter(|_| rng.bool()).collect()),
        4 => Step::Square(leaf.into()),
        5 => Step::Logarithms(vec![(at.into(), leaf.into())]),
        6 if cell[&leaf].is_non_zero() => Step::Invert(leaf.into()),
        7 => Step::Scale(leaf.into(), other.into()),
        8 => Step::Rising(leaf.into(), rng.bool()),
        9 => Step::Falling(leaf.into(), rng.bool()),
        10 => Step::Tangent([(leaf.into(), term(&at))].into()),
        11 => Step::Tangent([(leaf.into(), term(&at)), (other.into(), term(&also))].into()),
        _ => Step::Taylor(3),
    }
}

/// Whether the checker accepts some random steps that close the goal.
fn closes(goal: &Goal, rng: &mut Rng, depth: u32) -> bool {
    let bookkeeping = [Step::Evaluate, Step::Conditions, Step::Expand];
    let steps: Vec<_> = bookkeeping.into_iter().chain((0..6).map(|_| random_step(rng, &goal.cell))).collect();
    steps[..if depth == 0 { 1 } else { steps.len() }].iter().any(|step| {
        (step.apply(goal, &mut Budget::new(20_000)))
            .is_ok_and(|left| left.iter().all(|own| closes(own, rng, depth - 1)))
    })
}

#[test]
fn no_random_steps_close_a_goal_that_fails_at_a_sample() {
    let (rng, mut false_goals, mut closed) = (&mut Rng::with_seed(1995), 0, 0);
    for _ in 0..1200 {
        let mut side = || {
            let lo = rng.i32(-2..2);
            Span::from(&Range::between(lo.into(), (lo + rng.i32(1..3)).into())).with_open(false, rng.bool())
        };
        let cell = Cell::from([0, 1].map(|index| (Leaf::Var(index), side())));
        let goal = Goal::on(cell, random_expression(rng, 3), Want::sign(rng.bool()));
        let members = |index| {
            let side = goal.cell[&Leaf::Var(index)].clone();
            (-4..7).map(|halves| Rational::from((halves, 2))).filter(move |value| side.contains(value))
        };
        let fails = members(0).flat_map(|x| members(1).map(move |y| [x.clone(), y])).any(|point| {
            let value = goal.expr.range(&|leaf| Some(Range::point(&point[usize::from(leaf == Leaf::Var(1))])));
            value.is_ok_and(|value| *value.hi() < 0 || (*value.hi() == 0 && goal.want == Want::Positive))
        });
        let is_closed = closes(&goal, rng, 3);
        assert!(!(fails && is_closed), "{:?} on {:?}", Term::from(&goal.expr), goal.cell);
        false_goals += u32::from(fails);
        closed += u32::from(is_closed);
    }
    assert!(false_goals > 400 && closed > 200, "{false_goals} {closed}");
}
