use nalgebra::DMatrix;

use crate::model::Verdict::{self, Inapplicable, Proved, Refuted, Undecided};
use crate::rules::{Amount, Finding};
use crate::testing::{case, decided, judge, q};

const COMPETITORS: [&str; 7] = ["a", "A", "alpha", "b", "B", "beta", "r1"];

/// `values` are a, A, alpha, b, B, beta, r1 and then c0, or gamma, cE and L1.
fn text(theorem: &str, values: &str) -> String {
    let values: Vec<_> = values.split(' ').collect();
    let (burden, rest) =
        if values.len() == 8 { (&["c0"][..], "") } else { (&["gamma", "cE", "L1"][..], "theta = 1\na1 = 1\nL2 = 0\n") };
    let keys = COMPETITORS.iter().chain(burden).zip(values).map(|(key, value)| format!("{key} = '{value}'\n"));
    format!("[[claim]]\ntheorem = 'toxicant-{theorem}'\n[model]\nkind = 'toxicant'\n{}{rest}", keys.collect::<String>())
}

fn finding(theorem: &str, values: &str) -> Finding {
    decided(&case(&text(theorem, values)))
}

fn assert_verdicts(theorems: &[&str], rows: &[(&str, &[Verdict])]) {
    for (values, expected) in rows {
        let found: Vec<_> = theorems.iter().map(|theorem| finding(theorem, values).verdict()).collect();
        assert_eq!(found, *expected, "{values}");
    }
}

#[test]
fn system_2_in_every_regime() {
    let (p, i, r) = (Proved, Inapplicable, Refuted);
    assert_verdicts(
        &["3.1", "3.2", "3.2-corrected", "3.3", "3.3-corrected", "abstract", "abstract-corrected"],
        &[
            ("4 1 1 6 4 1 1 1", &[i, r, i, r, i, p, p]),     // coexistence at (2, 1)
            ("4 1 1 6 4 1 1 2", &[i, i, i, r, i, p, p]),     // coexistence at (2/3, 4/3)
            ("4 1 1 6 4 1 1 5/2", &[i, i, i, r, i, r, p]),   // u = 0: y wins, slowly
            ("4 1 1 6 4 1 1 3", &[p, i, i, r, p, r, p]),     // y wins
            ("4 1 1 6 4 1 1 4", &[p, i, i, r, p, r, p]),     // a = r1 c0
            ("4 1 1 6 4 1 1 9", &[p, i, i, r, p, r, p]),     // a < r1 c0
            ("7 1 1 6 4 1 1 1", &[i, p, i, r, i, p, p]),     // v = 0: x wins, slowly
            ("5 2 1 1 1 1 1 1", &[i, p, p, r, p, p, p]),     // x wins
            ("3 1 1/2 1 1/4 1 1 0", &[i, i, p, r, p, p, p]), // x wins, below b/B
            ("2 1 2 1 1 2 1 1", &[p, i, p, p, p, r, p]),     // two sinks, x* = b/B
            ("5/2 1 2 1 1 2 1 1", &[p, p, p, p, p, r, p]),   // two sinks, a saddle at x = 1/6
            ("2 1/2 8 1 4 1 1 1", &[p, r, p, p, p, r, p]),   // two sinks, a saddle at x = 2/3 > b/B
            ("3 1 2 1 1 1/2 1 1", &[i, r, i, r, i, r, p]),   // a line that passes b/B
            ("1 1 1 1 1 1 0 5", &[i, i, i, r, i, p, p]),     // a line that does not, and r1 = 0
            ("sqrt(2) 1 sqrt(2) 1 1 1/2 1 0", &[i, i, i, r, i, p, p]), // u = 0 by algebra
            ("4 1 0 6 4 1 1 1", &[i; 7]),
            ("4 1 1 6 4 1 1 -1", &[i; 7]),
            ("4 1 1 6 4 1 1 [2.6,9]", &[p, i, i, r, p, r, p]),
            ("4 1 1 6 4 1 1 [2,3]", &[i, i, i, r, i, r, p]),
        ],
    );
}

#[test]
fn system_5_in_every_regime() {
    let (p, i, r) = (Proved, Inapplicable, Refuted);
    assert_verdicts(
        &["4.1", "4.1-corrected", "3.1"],
        &[
            ("10 1 2 7 2 5 1 6 1/2 1", &[p, p, i]),       // before the Hopf point
            ("10 1 2 7 2 5 1 6 1 1", &[Undecided, i, i]), // at it
            ("10 1 2 7 2 5 1 6 3/2 1", &[r, i, i]),       // after it
            ("10 1 2 7 2 5 1 6 3 1", &[p, i, i]),         // u = 0 < v
            ("10 1 2 7 2 5 1 6 1/5 1", &[p, i, i]),       // v = 0 < u
            ("4 1 2 3 1 2 1 1 1 2", &[r, i, i]),          // a saddle
            ("2 1 2 3 1 2 1 1 1 2", &[r, i, i]),          // not feasible
            ("3 1 2 1 1 2 1 0 1 1", &[i, i, i]),          // u = 0 > v, and b/B = (a - r1 c)/beta
            ("3 1 2 1 1 3 1 0 1 1", &[r, i, i]),          // u = 0 > v
            ("2 1 1/2 1 1 1/4 1 1/2 1/4 1", &[i, p, i]),  // stable, outside the printed hypotheses
            ("2 1 1 1 1 2 1 1 1 1", &[r, i, i]),          // a line
            ("3 1 2 1 1 3/2 1 2 1 1", &[r, i, i]),        // a line, of which only the far half qualifies
            ("3 1 2 1 1 1 1 1 1 1", &[i, i, i]),          // a line, of which nothing qualifies
            ("3/2 1 1 1 1 2 1 1 1 1", &[r, i, i]),        // parallel nullclines
            ("1 1 1/2 1 1 1/2 0 1 1 1", &[i, p, i]),      // r1 = 0
            ("2 2 1/2 1 1 3/2 1 0 1 1", &[p, p, i]),      // gamma = 0
            ("10 1 2 7 2 5 1 6 1 0", &[i, i, i]),         // L = 0
            ("10 1 2 7 2 5 1 6 [0.3,0.9] 1", &[p, p, i]),
            ("10 1 2 7 2 5 1 6 [0.3,1.5] 1", &[r, i, i]),
        ],
    );
    assert_eq!(finding("4.1", "4 1 1 6 4 1 1 1").verdict(), Inapplicable);
}

#[test]
fn the_witness_is_rejected_where_a_sign_is_not_settled() {
    let witness = r#"{"toxicant": "signs"}"#;
    assert_eq!(judge(&case(&text("3.1", "4 1 1 6 4 1 1 [2.6,3]")), witness).unwrap().verdict(), Proved);
    for (theorem, values) in [
        ("3.1", "4 1 1 6 4 1 1 [2.5,3]"),
        ("3.1", "4 1 [0,1] 6 4 1 1 9"),
        ("3.2", "4 1 1 6 4 1 1 [0.9,1]"),
        ("4.1-corrected", "10 1 2 7 2 5 1 6 [0.9,1] 1"),
    ] {
        assert!(judge(&case(&text(theorem, values)), witness).is_err(), "{values}");
    }
}

#[test]
fn an_extinction_is_listed_only_if_it_holds_from_every_start() {
    let bistable = finding("3.1", "5/2 1 2 1 1 2 1 1");
    assert!(bistable.extinction().is_empty() && bistable.limit().is_none());
    let global = finding("3.1", "4 1 1 6 4 1 1 3");
    assert_eq!(global.extinction()[0].rate, Some(q("1/2").into()));
    assert_eq!(global.limit(), Some(&[q("0").into(), q("3/2").into()][..]));
}

#[test]
fn thresholds_are_exact() {
    let doses = |finding: Finding| finding.figures().iter().map(|figure| figure.amount.clone()).collect::<Vec<_>>();
    let exactly = |text| Amount::Value(q(text).into());
    assert_eq!(doses(finding("3.1", "4 1 1 6 4 1 1 3")), ["5/2", "4"].map(exactly));
    let dynamic = doses(finding("4.1", "10 1 2 7 2 5 1 6 3/2 1"));
    assert_eq!([0, 1, 3, 4].map(|index| dynamic[index].clone()), ["1/5", "1", "3", "10"].map(exactly));
    let Amount::Bounds(regained) = &dynamic[2] else { panic!("the second Hopf point is irrational") };
    let verdict = |dose| finding("4.1-corrected", &format!("10 1 2 7 2 5 1 6 {dose} 1")).verdict();
    assert_eq!([verdict(regained.lo()), verdict(regained.hi())], [Inapplicable, Proved]);
}

#[test]
fn the_shape_is_recognised_in_any_kind_and_order() {
    let claim =
        |theorem: &str, model: &str| decided(&case(&format!("[[claim]]\ntheorem = '{theorem}'\n[model]\n{model}")));
    let ode = |y: &str| {
        let equations = format!("['1/4 + x/2 - c', '{y}', '2*x - x*(c + x + y/2)']");
        claim("toxicant-4.1-corrected", &format!("kind = 'ode'\nvariables = ['c', 'y', 'x']\nequations = {equations}"))
    };
    let limit = ["31/44", "17/22", "10/11"].map(|value| q(value).into());
    assert_eq!(ode("y*(1 - y - x/4)").limit(), Some(&limit[..]));
    assert_eq!(ode("y*(1 - y - x/4 - c)").verdict(), Inapplicable);
    assert_eq!(ode("y*(1 - y - x/4 + sin(t))").verdict(), Undecided);
    let pair = "kind = 'competitive'\ngrowth = [3, 6]\ncompetition = [[1, 1], [1, 4]]";
    assert_eq!(claim("toxicant-3.2", pair).verdict(), Refuted);
    assert_eq!(claim("toxicant-abstract", pair).verdict(), Inapplicable);
}

#[test]
fn routh_hurwitz_agrees_with_numerical_eigenvalues() {
    let mut random = fastrand::Rng::with_seed(2023);
    let mut seen = [0; 2];
    for _ in 0..200 {
        let [big_a, big_b, x, y, l] = [(); 5].map(|()| f64::from(random.u8(1..5)) / 2.0);
        let [alpha, beta, g] = [8, 8, 60].map(|most| f64::from(random.u8(1..most)));
        let (a, b) = ((1.0 + g * x) + big_a * x + alpha * y, big_b * y + beta * x);
        let values = format!("{a} {big_a} {alpha} {b} {big_b} {beta} {l} {g} 1 {l}");
        let rows = [-big_a * x, -alpha * x, -l * x, -beta * y, -big_b * y, 0.0, g, 0.0, -l];
        let growth = DMatrix::from_row_slice(3, 3, &rows).complex_eigenvalues().map(|value| value.re).max();
        if growth.abs() > 1e-9 {
            assert_eq!(finding("4.1-corrected", &values).verdict() == Proved, growth < 0.0, "{values}");
            seen[usize::from(growth < 0.0)] += 1;
        }
    }
    assert!(seen.iter().all(|count| *count > 30), "{seen:?}");
}
