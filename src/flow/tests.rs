//! Arbitrary plans, good and bad, held against closed-form solutions.

use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::expr::Leaf;
use crate::model::{Form, Parameter};
use crate::testing::{expression, q};

/// Equations, and their solution at time t from (x, y) at time 0.
const SOLVED: &[(&[&str], &[&str])] = &[
    (&["x*(1 - x)"], &["x/(x + (1 - x)*exp(-t))"]),
    (&["x^2/3"], &["x/(1 - x*t/3)"]),
    (&["1 + x^2/9"], &["3*(x*cos(t/3) + 3*sin(t/3))/(3*cos(t/3) - x*sin(t/3))"]),
    // These two rest at the centre of the box, so that all error is in the deviations.
    (&["9*(x - 0.7)"], &["0.7 + (x - 0.7)*exp(9*t)"]),
    (&["(x - 0.7)^2"], &["0.7 + (x - 0.7)/(1 - (x - 0.7)*t)"]),
    (&["1/x"], &["sqrt(x^2 + 2*t)"]),
    (&["sqrt(x)"], &["(sqrt(x) + t/2)^2"]),
    (&["exp(-x)"], &["ln(exp(x) + t)"]),
    (&["-x*ln(x)"], &["exp(ln(x)*exp(-t))"]),
    (&["x*cos(pi*t)"], &["x*exp(sin(pi*t)/pi)"]),
    (&["-7*x + t"], &["t/7 - 1/49 + (x + 1/49)*exp(-7*t)"]),
    (&["p*x^2 - x"], &["x/(p*x + (1 - p*x)*exp(t))"]),
    (&["3*y", "-3*x"], &["x*cos(3*t) + y*sin(3*t)", "y*cos(3*t) - x*sin(3*t)"]),
    (&["-x", "x^2 - y"], &["x*exp(-t)", "(y + x^2)*exp(-t) - x^2*exp(-2*t)"]),
    (&["1", "sin(x)*y"], &["x + t", "y*exp(cos(x) - cos(x + t))"]),
    (&["-x*(x + y)", "-y*(x + y)"], &["x/(1 + (x + y)*t)", "y/(1 + (x + y)*t)"]),
    (
        &["y*(x^2 + y^2)", "-x*(x^2 + y^2)"],
        &["x*cos((x^2 + y^2)*t) + y*sin((x^2 + y^2)*t)", "y*cos((x^2 + y^2)*t) - x*sin((x^2 + y^2)*t)"],
    ),
];

fn system(equations: &[&str], parameter: Range) -> System {
    let field = equations.iter().map(|text| expression(text)).collect();
    let parameters = vec![Parameter { name: "p".into(), range: parameter }];
    System::new(vec!["x".into(); equations.len()], Form::Field(field), parameters, Vec::new())
}

fn around(centre: &str, radius: &Rational) -> Range {
    Range::between(q(centre) - radius, q(centre) + radius)
}

fn replayed(problem: &Problem, plan: Value, slices: usize) -> Result<Flowpipe, String> {
    let plan: Plan = serde_json::from_value(plan).map_err(|error| error.to_string())?;
    replay_finely(problem, &plan, slices).map_err(|rejection| rejection.to_string())
}

/// Long steps and low degrees, so that the truncation errors are far above the rounding.
fn rough_plan(rng: &mut Rng, has_variables: bool) -> Value {
    let boxed = rng.u8(0..8) == 0;
    let cells: &[&str] = if has_variables && rng.bool() { &["0-", "0+ 0-", "0+ 0+"] } else { &[""] };
    let mut piece = |cell: &&str| {
        let (rung, count) = [("0 ", 1), ("7 ", 2), ("14 ", 4), ("24 ", 10), ("24 ", 7)][rng.usize(0..5)];
        let degree = if boxed { 1 } else { rng.usize(0..4) * usize::from(has_variables) };
        json!({ "cell": cell, "degree": degree, "steps": rung.repeat(count) })
    };
    let pieces: Vec<_> = cells.iter().map(&mut piece).collect();
    let precision = (rng.u8(0..8) == 0).then_some(53);
    json!({
        "scheme": { "order": rng.usize(12..15), "logarithmic": rng.bool(), "boxed": boxed, "precision": precision },
        "pieces": pieces,
    })
}

#[test]
fn every_plan_that_replays_holds_the_closed_form() {
    let rng = &mut Rng::with_seed(13);
    for (equations, solution) in SOLVED {
        let (solution, mut accepted): (Vec<_>, _) = (solution.iter().map(|text| expression(text)).collect(), 0);
        for _ in 0..80 {
            let radius = q(["0", "1e-6", "0.02", "0.2"][rng.usize(0..4)]);
            let parameter = around("0.2", &(radius.clone() + q("1e-9")));
            let system = system(equations, parameter.clone());
            let initial = [around("0.7", &radius), around("0.9", &radius)][..equations.len()].to_vec();
            let problem = Problem { system: &system, start: q("0"), initial, until: q("1.1") };
            let Ok(pipe) = replayed(&problem, rough_plan(rng, radius > 0), rng.usize(0..2) * 16) else { continue };
            accepted += 1;
            assert!(pipe.tube()[0].from == 0 && pipe.tube().last().unwrap().to == *pipe.reached());
            assert!(pipe.tube().windows(2).all(|pair| pair[0].to == pair[1].from));
            for corner in 0..4 {
                let pick = |range: &Range, upper| Range::point(if upper { range.hi() } else { range.lo() });
                let at = |i: usize, time: &Rational| {
                    let leaf = |leaf| match leaf {
                        Leaf::Var(index) => Some(pick(&problem.initial[index], corner >> index & 1 == 1)),
                        Leaf::Param(_) => Some(pick(&parameter, corner >= 2)),
                        _ => Some(Range::point(time)),
                    };
                    solution[i].range(&leaf).unwrap().mid()
                };
                let slice = &pipe.tube()[rng.usize(0..pipe.tube().len())];
                for i in 0..equations.len() {
                    assert!(pipe.end()[i].contains(&at(i, pipe.reached())), "{equations:?}: {:?}", pipe.plan());
                    for (bound, time) in [slice.bounds[i], pipe.hull()[i]].iter().zip([&slice.from, &slice.to]) {
                        let bound = bound.to_range().unwrap_or_else(|_| around("0", &q("1e400")));
                        assert!(bound.contains(&at(i, time)), "{equations:?}: {:?}", pipe.plan());
                    }
                }
            }
        }
        assert!(accepted >= 10, "{equations:?}: only {accepted} plans replay");
    }
}

#[test]
fn one_long_step_holds_the_growth_that_its_polynomial_misses() {
    // Twelve terms of the series of e^10 give only 70% of it.
    let system = System::from_field(vec![expression("10*x")]);
    let problem = Problem { system: &system, start: q("0"), initial: vec![around("0", &q("1"))], until: q("1") };
    for degree in 0..2 {
        let pieces = json!([{ "degree": degree, "steps": "0" }]);
        let pipe = replayed(&problem, json!({ "scheme": { "order": 12, "logarithmic": false }, "pieces": pieces }), 0);
        assert!(pipe.unwrap().end()[0].contains(&q("22026.4658")));
    }
}

#[test]
fn a_bad_plan_is_rejected_with_its_reason() {
    let system = system(&["x^2"], around("0", &q("1")));
    let problem = Problem { system: &system, start: q("0"), initial: vec![around("1", &q("0.1"))], until: q("2") };
    let scheme = json!({ "order": 12, "logarithmic": true });
    let with = |pieces: Value| json!({ "scheme": scheme, "pieces": pieces });
    let steps = |degree: u64, steps: &str| with(json!([{ "degree": degree, "steps": steps }]));
    let cells =
        |cells: &[&str]| with(cells.iter().map(|cell| json!({ "cell": cell, "degree": 2, "steps": "48" })).collect());
    let under = |scheme: Value| json!({ "scheme": scheme, "pieces": [{ "degree": 2, "steps": "48" }] });
    assert_eq!(*replayed(&problem, cells(&["0-", "0+"]), 0).unwrap().reached(), q("0.02"));
    for (plan, reason) in [
        (steps(2, "0"), "step 1 of the enclosure is not proved"),
        (steps(2, &"48 ".repeat(100)), "is not proved"),
        (steps(2, "48 9999"), "step 2"),
        (steps(2, "-1"), "small whole numbers"),
        (steps(u64::MAX, "48"), "degree"),
        (steps(24, &"400 ".repeat(3_000_000)), "too much work"),
        (cells(&[]), "do not cover"),
        (cells(&["0-"]), "do not cover"),
        (cells(&["0-", "0-"]), "do not cover"),
        (cells(&["0-", "0+ 0+"]), "do not cover"),
        (cells(&["0-", "1+"]), "do not cover"),
        (cells(&["", "0+"]), "do not cover"),
        (cells(&[&"0- ".repeat(100_000)]), "do not cover"),
        (cells(&["1-", "1+"]), "does not exist"),
        (cells(&["0"]), "list of halvings"),
        (under(Value::Null), "no scheme"),
        (under(json!({ "order": 1, "logarithmic": true })), "order"),
        (under(json!({ "order": u64::MAX, "logarithmic": true })), "order"),
        (under(json!({ "order": 12, "logarithmic": true, "precision": 0 })), "precision"),
        (under(json!({ "order": 12, "logarithmic": true, "precision": u32::MAX })), "precision"),
        (under(json!({ "order": 12, "logarithmic": true, "boxed": true })), "degree"),
    ] {
        let message = replayed(&problem, plan, 0).unwrap_err();
        assert!(message.contains(reason), "{message} should say {reason}");
    }
}

#[test]
fn an_absent_species_needs_a_defined_rate() {
    // From 0, x' = x/sqrt(x) is undefined, and its continuation sqrt(x) has many solutions.
    let plan = json!({ "scheme": { "order": 12, "logarithmic": true }, "pieces": [{ "degree": 0, "steps": "0" }] });
    let end = |equation| {
        let system = System::from_field(vec![expression(equation)]);
        let problem = Problem { system: &system, start: q("0"), initial: vec![Range::point(0)], until: q("1000") };
        replayed(&problem, plan.clone(), 0).map(|pipe| pipe.end().to_vec())
    };
    assert_eq!(end("x*(1 - x)"), Ok(vec![Range::point(0)]));
    assert!(end("x/sqrt(x)").is_err() && end("x*ln(x)").is_err());
}

#[test]
fn runs_within_the_limit_on_steps_may_still_be_too_many() {
    let system = system(&["-x"], Range::point(0));
    let problem = Problem { system: &system, start: q("0"), initial: vec![around("1", &q("0.1"))], until: q("1") };
    let engine = Engine::new(&problem, Scheme { order: 19, precision: None, logarithmic: true, boxed: false }).unwrap();
    let run = engine.stepper(&Cell::default(), 1, None).unwrap().finish();
    assert_eq!(run.steps(), 0);
    assert!(engine.affords(std::iter::repeat_n(&run, 100_000)));
    assert!(!engine.affords(std::iter::repeat_n(&run, 100_001)));
}
