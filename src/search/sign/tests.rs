//! Claims of the kind that a referee types, whose truth is known from the textbooks.

use crate::model::Verdict;
use crate::testing::{case, decided};

/// A claim in `x`, `y`, `z` and `t`, with the first sides of a box; the others are [0, 1]. No sides mean the orthant.
type Row = (&'static str, &'static [&'static str]);

const TRUE: &[Row] = &[
    ("x - 1 - ln(x) >= 0", &[]),
    ("x - 1 - ln(x) >= 0", &["0.1, 5"]),
    ("x - 1 - ln(x) > 0", &["1.001, 5"]),
    ("x - 2/3 - 2/3*ln(3*x/2) + y - 5 - 5*(ln(y) - ln(5)) + z >= 0", &[]),
    ("x - 2/3 - 2/3*ln(3*x/2) + y - 5 - 5*(ln(y) - ln(5)) + z > 0", &[]),
    ("x - sqrt(2) - sqrt(2)*ln(x/sqrt(2)) >= 0", &[]),
    ("exp(x) >= 1 + x", &[]),
    ("exp(x) > 1 + x", &[]),
    ("exp(x) >= 1 + x", &["-3, 3"]),
    ("exp(x) > 1 + x + x^2/2 + x^3/6", &[]),
    ("sin(x)^2 + cos(x)^2 == 1", &[]),
    ("sin(x) < x", &[]),
    ("cos(x) >= 1 - x^2/2", &[]),
    ("cos(x) >= 1 - x^2/2", &["-2, 3"]),
    ("sin(x) >= x - x^3/6", &[]),
    ("sin(x) >= 0", &["0, 3"]),
    ("sin(t) + cos(t) <= 1.5", &[]),
    ("sin(2*pi*t) + cos(4*pi*t) + x > -2.1", &[]),
    ("x^2 - 2*x/3 + 1/9 + x^2*y - 2*x*y/3 + y/9 >= 0", &["0, 1"]),
    ("x^4 - 4*x^2 + 4 >= 0", &[]),
    ("x - x^2 >= 0", &["0, 1"]),
    ("x*y - x^2*y - x*y^2 + x^2*y^2 <= 1/16", &["0, 1"]),
    ("x^3 - 3*x + 2 >= 0", &[]),
    ("x^3 + y^3 + z^3 >= 3*x*y*z", &[]),
    ("x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2", &[]),
    ("3 - 1/x - x/y - y <= 0", &[]),
    ("x + 1/x >= 2", &[]),
    ("x/y + y/z + z/x >= 3", &[]),
    ("x^2 + y^2 + z^2 >= x*y + y*z + z*x", &[]),
    ("sqrt(x*y) <= (x + y)/2", &[]),
    ("sqrt(x) <= (x + 1)/2", &["0, 4"]),
    ("sqrt(x) >= x", &["0, 1"]),
    ("x*ln(x) >= x - 1", &[]),
    ("x*ln(x) >= -exp(-1)", &[]),
    ("x*ln(x) > -0.37", &[]),
    ("x*ln(x/y) >= x - y", &[]),
    ("(x - 1)*ln(x) >= 0", &[]),
    ("(x - y)*(ln(x) - ln(y)) >= 0", &[]),
    ("ln(1 + x) < x", &[]),
    ("ln(1 + x) > x/(1 + x)", &[]),
    ("ln(x) < sqrt(x)", &[]),
    ("x*exp(-x) < 0.37", &[]),
    ("x*exp(-x) <= exp(-1)", &[]),
    ("x^2*exp(-x) < 1", &[]),
    ("x/(1 + x) < 1", &[]),
    ("x^1.5 + 0.5 >= 1.5*x", &[]),
    ("x^2 - x*y + y^2 + x^3 >= 0", &["-0.5, 1", "-1, 1"]),
    ("x^4 + y^4 - 4*x*y + 2 >= 0", &[]),
    ("x^4 + y^4 - 4*x*y + 2 >= 0", &["-2, 2", "-2, 2"]),
    ("x^2 + y^2 + z^2 - 2*x*y + 5*x*z + 7*y*z >= 0", &[]),
    ("x^2 + y^2 + z^2 + 2*x*y - 2*x*z + 6*y*z >= 0", &[]),
    ("1 - 2*x + x^2 + 100*y^2 - 200*y*x^2 + 100*x^4 >= 0", &["-2, 2", "-2, 2"]),
    ("4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4 >= -1.0317", &["-3, 3", "-2, 2"]),
    ("1/(x^2 - x + 1) > 0", &[]),
    ("ln(x*y) == ln(x) + ln(y)", &[]),
    ("sqrt(x^2) == x", &[]),
    ("exp(-t)*x + 1 > exp(-2*t)", &[]),
    ("t*exp(-t) < 1 + x", &[]),
    ("x*y == 2*y", &["2, 2"]),
    ("x^2 + y^2 >= 2*x*y*cos(z)", &[]),
    ("exp(x) + exp(-x) >= 2 + x^2", &["-2, 2"]),
    ("exp(x + y) >= 1 + x + y", &["-2, 2", "-1, 1"]),
    ("x^2*(1 - x)^2*y <= y/16", &["0, 1"]),
    ("pi > 3.14159", &[]),
    ("x^2 - 2*pi*x + pi^2 >= 0", &[]),
    ("x*(1 - x/3) <= 3/4", &[]),
    ("x^4 - x^2*y^2 + y^4 + x^3*y - x*y^3 > 0", &[]),
    ("x - 1 - ln(x) >= (x-1)^2/8", &["0.5, 2"]),
    ("x + y - 2 - ln(x*y) >= 0", &[]),
    ("x*y - 1 - ln(x*y) >= 0", &[]),
];

const FALSE: &[Row] = &[
    ("x - sqrt(2) - sqrt(2)*ln(x/sqrt(2)) > 0", &[]),
    ("exp(x) > 1 + x", &["-3, 2"]),
    ("sin(x) < 1", &[]),
    ("sin(t) + cos(t) <= 1.414", &[]),
    ("x^2 - 2*x/3 + 1/9 + x^2*y - 2*x*y/3 + y/9 > 0", &["0, 1"]),
    ("x^2 - 2*x/3 + 1/9 + x^2*y - 2*x*y/3 + y/9 >= 1e-40", &["0, 1"]),
    ("x^4 - 4*x^2 + 4 > 0", &[]),
    ("x^4 - 4*x^2 + 4 > 1e-60", &[]),
    ("(x^3 - x - 1)^2*(1+y) > 0", &[]),
    ("x*ln(x) > -0.3678", &[]),
    ("4*x^2 - 2.1*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4 >= -1.0316", &["-3, 3", "-2, 2"]),
    ("x < 1e100", &[]),
    ("x > 1e-400", &[]),
    ("x^2 - 1e-50*x^3 + 1 > 0", &[]),
    ("ln(x) < 1000", &[]),
    ("exp(x) > x^30", &[]),
    ("x*y + 1 > 1e-30*x", &[]),
    ("1 - 2*exp(-1e12*(x - 0.7312345)^2) > 0", &["0, 1"]),
    ("(x - 123456.789)^2 + (y - 1e-7)^2 > 0", &[]),
    ("(x - 0.123456789123456789)^2 + (x*y - 3)^2 > 0", &[]),
    ("x == y", &[]),
    ("sin(x) == x", &[]),
    ("x^2 == x^2 + 1e-99", &[]),
    ("(t - 1e6)^2 + x > 1", &[]),
];

const UNDEFINED: &[Row] =
    &[("x - 1 - ln(x) >= 0", &["0, 5"]), ("x/x == 1", &["-1, 1"]), ("0*ln(x - 1) >= 0", &[]), ("1/(x - y)^2 > 0", &[])];

fn assert_all(rows: &[Row], verdict: Verdict) {
    let miss = |(holds, sides): &Row| {
        let sides: Vec<_> = sides.iter().chain(&["0, 1"; 2]).take(3).map(|side| format!("[{side}]")).collect();
        let on = if sides.len() < 3 { "'positive'".into() } else { format!("{sides:?}") };
        let model = "[model]\nkind = 'ode'\nvariables = ['x', 'y', 'z']\nequations = [0, 0, 0]";
        let finding = decided(&case(&format!("{model}\n[[claim]]\nholds = '{holds}'\non = {on}")));
        (finding.verdict() != verdict).then(|| format!("{holds}: {}", finding.summary()))
    };
    assert_eq!(rows.iter().filter_map(miss).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn true_claims_are_proved() {
    assert_all(TRUE, Verdict::Proved);
}

#[test]
fn false_claims_are_refuted() {
    assert_all(FALSE, Verdict::Refuted);
}

#[test]
fn claims_that_are_not_defined_throughout_are_undecided() {
    assert_all(UNDEFINED, Verdict::Undecided);
}

/// Volterra's function for a competitive community that is built around its equilibrium, at which the last `absent`
/// species are 0. They suffer so much that the quadratic part of `der(V)` is copositive, and not definite.
fn volterra(size: usize, absent: usize, holds: &str) -> Verdict {
    let rng = &mut fastrand::Rng::with_seed(size as u64);
    let level: Vec<_> = (0..size).map(|i| if i < size - absent { rng.usize(10..200) } else { 0 }).collect();
    let mut entry = |i: usize, j| match level[i] {
        _ if i == j => 1000,
        0 => rng.usize(100..5000),
        _ => rng.usize(..1200 / size),
    };
    let matrix: Vec<Vec<_>> = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
    let rate = |i: usize| matrix[i].iter().zip(&level).map(|(a, x)| a * x).sum::<usize>();
    let growth: Vec<_> = (0..size).map(|i| format!("{}/97", if level[i] > 0 { rate(i) } else { 970 })).collect();
    let term = |(i, level): (usize, &usize)| match level {
        0 => format!("x{i}"),
        _ => format!("x{i} - {level}/97*(1 + ln(97*x{i}/{level}))"),
    };
    let function = (1..).zip(&level).map(term).collect::<Vec<_>>().join(" + ");
    let text = format!(
        "[model]\nkind = 'competitive'\ngrowth = {growth:?}\ncompetition = {matrix:?}\n[define]\nV = '{function}'\n\
         [[claim]]\nholds = '{holds}'\non = 'positive'"
    );
    decided(&case(&text)).verdict()
}

#[test]
fn volterras_function_falls_and_vanishes_only_at_the_equilibrium() {
    for (size, absent) in [(3, 0), (5, 0), (4, 2), (6, 3), (12, 6), (16, 0)] {
        let strict = if absent > 0 { Verdict::Proved } else { Verdict::Refuted };
        let verdicts = ["der(V) <= 0", "V >= 0", "der(V) < 0", "V > 0"].map(|holds| volterra(size, absent, holds));
        assert_eq!(verdicts, [Verdict::Proved, Verdict::Proved, strict, strict], "{size} species, {absent} absent");
    }
}
