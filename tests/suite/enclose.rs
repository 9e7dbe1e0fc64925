//! `lvcert enclose` against reference states and closed forms, and the faults that validated
//! integrators are prone to.

use rug::{Float, Rational};
use serde_json::{Value, json};

use crate::support::{Scratch, certified, number, project_file, verify};

const BITS: u32 = 600;

fn ode(equations: &[&str], state: &[&str], until: &str) -> String {
    let variables = &["x", "y", "z"][..equations.len()];
    format!(
        "[model]\nkind = 'ode'\nvariables = {variables:?}\nequations = {equations:?}\n\
         [initial]\nstate = {state:?}\n[enclose]\nuntil = '{until}'\n"
    )
}

fn real(text: &str) -> Float {
    Float::with_val(BITS, number(&json!(text)))
}

/// A verified enclosure.
struct Enclosure {
    status: i32,
    stated: Value,
}

impl Enclosure {
    fn of(case: &str) -> Self {
        Self::with(case, &[])
    }

    fn with(case: &str, options: &[&str]) -> Self {
        let run = Scratch::new().write("case.toml", case).run(&[&["enclose", "case.toml", "--json"], options].concat());
        let mut certificate = run.json();
        let verified = verify(&certificate);
        assert_eq!(verified.status, 0, "{}", verified.stderr);
        Self { status: run.status, stated: certificate["enclosure"].take() }
    }

    fn side(&self, index: usize) -> [Rational; 2] {
        [0, 1].map(|end| number(&self.stated["final"][index][end]))
    }

    fn width(&self, index: usize) -> f64 {
        let [lo, hi] = self.side(index);
        (hi - lo).to_f64()
    }

    fn reached(&self) -> Rational {
        number(&self.stated["reached"])
    }

    /// Asserts that the run reached its end, with this side around `value` and at most `width` wide.
    #[track_caller]
    fn pins(&self, index: usize, value: &Float, width: f64) {
        let [lo, hi] = self.side(index);
        assert_eq!(self.status, 0, "{}", self.stated["stopped"]);
        assert!(lo <= *value && *value <= hi && self.width(index) <= width, "{}", self.stated["final"]);
    }

    #[track_caller]
    fn stops(&self, between: [f64; 2], reason: &str) {
        assert!(self.status == 3 && between[0] <= self.reached() && self.reached() < between[1], "{}", self.reached());
        assert!(self.stated["stopped"].as_str().unwrap().contains(reason), "{}", self.stated["stopped"]);
    }
}

/// Encloses a benchmark case, and checks that it holds the reference states. Gives, for each
/// variable, the enclosure's width, the sampled width, and the magnitude.
fn benchmark(name: &str) -> Vec<[f64; 3]> {
    let reference: Value = serde_json::from_str(&project_file("cases/bench/reference.json")).unwrap();
    let (reference, enclosure) = (&reference[name], Enclosure::of(&project_file(format!("cases/bench/{name}.toml"))));
    assert_eq!(enclosure.status, 0, "{name}");
    let side = |index: usize| {
        let ([lo, hi], [low, high]) =
            (enclosure.side(index), ["low", "high"].map(|end| number(&reference[end][index])));
        let slack = number(&reference["slack"]) * &high;
        assert!(lo <= low.clone() + &slack && high.clone() - slack <= hi, "{name}, variable {index}");
        [enclosure.width(index), (high.clone() - low).to_f64(), high.to_f64()]
    };
    (0..reference["low"].as_array().unwrap().len()).map(side).collect()
}

#[test]
fn points_hold_the_reference_in_less_than_the_best_width_of_capd() {
    for (name, most) in
        [("ackleh-point", 7.3e-11), ("ahmad-point", 2.5e-14), ("chaos-point", 3.8e-8), ("dense-50", 2.3e-14)]
    {
        assert!(benchmark(name).iter().all(|&[width, _, size]| width <= most && width <= 1e-8 * size), "{name}");
    }
}

#[test]
fn boxes_hold_the_reference_and_are_nearly_as_narrow() {
    for name in ["ackleh-box", "classic-box", "toxicant-box", "zeeman-box", "laub-loomis", "heteroclinic-box"] {
        assert!(benchmark(name).iter().all(|&[width, sampled, _]| width <= 1.08 * sampled), "{name}");
    }
}

#[test]
fn interval_parameters_are_carried_tightly() {
    let case = format!("{}[parameters]\nr = '[0.5, 1.5]'\n", ode(&["r*x*(1 - x)"], &["[0.1, 0.2]"], "3"));
    let logistic = |start: &str, exponent: &str| 1 / (1 + (1 / real(start) - 1u8) * real(exponent).exp());
    let (least, most): (Float, Float) = (logistic("0.1", "-1.5"), logistic("0.2", "-4.5"));
    let (enclosure, width) = (Enclosure::of(&case), 1.05 * (most.to_f64() - least.to_f64()));
    enclosure.pins(0, &least, width);
    enclosure.pins(0, &most, width);
}

#[test]
fn more_bits_give_more_digits() {
    let case = ode(&["x*cos(t)", "1/(1 + t)"], &["1", "0"], "3");
    for (bits, width) in [("128", 1e-30), ("256", 1e-68), ("512", 1e-140)] {
        let enclosure = Enclosure::with(&case, &["--precision", bits]);
        enclosure.pins(0, &real("3").sin().exp(), width);
        enclosure.pins(1, &real("4").ln(), width);
    }
}

#[test]
fn only_the_naive_method_wraps_a_rotation() {
    let case = ode(&["y", "-x"], &["1 +- 0.001", "0 +- 0.001"], "10");
    let [naive, lohner, taylor] =
        ["naive", "lohner", "taylor"].map(|method| Enclosure::with(&case, &["--method", method]));
    let true_width = 0.002 * (real("10").cos().abs() + real("10").sin().abs()).to_f64();
    lohner.pins(0, &real("10").cos(), 1.001 * true_width);
    taylor.pins(0, &real("10").cos(), 1.001 * true_width);
    naive.pins(0, &real("10").cos(), f64::INFINITY);
    assert!(naive.width(0) > 20.0 * true_width);
}

#[test]
fn only_taylor_models_hold_a_shearing_box() {
    let case = project_file("cases/bench/classic-box.toml");
    let [naive, lohner] = ["naive", "lohner"].map(|method| Enclosure::with(&case, &["--method", method]));
    lohner.stops([naive.reached().to_f64(), 100.0], "too wide");
    naive.stops([1.0, 100.0], "too wide");
}

#[test]
fn the_trace_has_a_line_for_each_step() {
    let run =
        Scratch::new().write("a.toml", ode(&["-x^2"], &["1"], "5")).run(&["enclose", "a.toml", "--json", "--trace"]);
    let steps = run.json()["enclosure"]["plan"]["pieces"][0]["steps"].as_str().unwrap().split(' ').count();
    assert_eq!(run.stderr.lines().filter(|line| line.starts_with("step ")).count(), steps);
}

#[test]
fn a_split_box_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = Scratch::new();
    scratch.write("a.toml", project_file("cases/bench/zeeman-box.toml"));
    let [one, five] = ["1", "5"].map(|threads| scratch.run(&["enclose", "a.toml", "--json", "--threads", threads]));
    assert!(one.json()["enclosure"]["plan"]["pieces"].as_array().unwrap().len() > 1);
    assert_eq!(one.stdout, five.stdout);
}

#[test]
fn a_time_budget_ends_with_the_part_proved() {
    let enclosure = Enclosure::with(&ode(&["y", "-x"], &["1", "0"], "1e9"), &["--time-budget", "0.05"]);
    enclosure.stops([0.0, 1e9], "time budget");
    let ([lo, hi], value) = (enclosure.side(0), Float::with_val(BITS, enclosure.reached()).cos());
    assert!(lo <= value && value <= hi);
}

#[test]
fn a_box_that_touches_zero_stays_non_negative() {
    let enclosure = Enclosure::of(&ode(&["x*(1 - x)"], &["[0, 0.5]"], "2"));
    let most: Float = 1 / (1 + real("-2").exp());
    enclosure.pins(0, &most, 1.05 * most.to_f64());
    assert_eq!(enclosure.side(0)[0], 0);
}

#[test]
fn small_terms_survive_a_product() {
    // z' = 1e40 x y is of second order in a box so small that its square is below every tolerance.
    let enclosure = Enclosure::of(&ode(&["0", "0", "1e40*x*y"], &["0 +- 1e-20", "0 +- 1e-20", "0"], "1"));
    enclosure.pins(2, &real("1"), 2.1);
    enclosure.pins(2, &real("-1"), 2.1);
}

#[test]
fn two_horizons_and_two_formulations_overlap() {
    let equations = ["x*(1 - y)", "y*(x - 1)"];
    let whole = Enclosure::of(&ode(&equations, &["2", "1"], "9"));
    let first = Enclosure::of(&ode(&equations, &["2", "1"], "10/3"));
    let middle = [0, 1].map(|index| first.side(index)).map(|[lo, hi]| format!("[{lo}, {hi}]"));
    let rest = Enclosure::of(&ode(&equations, &[&middle[0], &middle[1]], "17/3"));
    let shifted = Enclosure::of(&ode(&["-(x + 1)*y", "(y + 1)*x"], &["1", "0"], "9"));
    for index in 0..2 {
        let [lo, hi] = whole.side(index);
        for (other, shift) in [(&rest, 0), (&shifted, 1)] {
            let [other_lo, other_hi] = other.side(index).map(|end| end + shift);
            assert!(lo <= other_hi && other_lo <= hi && other.width(index) < 1e-14);
        }
    }
}

#[test]
fn a_decimal_is_not_one_float() {
    // The double nearest to 0.1 is off by 5.6e-18, far more than these widths.
    Enclosure::of(&ode(&["0.1"], &["0"], "1")).pins(0, &real("0.1"), 1e-25);
    Enclosure::of(&ode(&["0"], &["0.1"], "1")).pins(0, &real("0.1"), 1e-25);
    Enclosure::of(&ode(&["1"], &["0"], "0.1")).pins(0, &real("0.1"), 1e-25);
}

#[test]
fn a_constant_just_below_one_stays_below() {
    let enclosure = Enclosure::of(&ode(&["x*(0.99999999999999999999 - y)", "0"], &["1", "1"], "1000"));
    enclosure.pins(0, &real("-1e-17").exp(), 1e-20);
}

#[test]
fn zero_components_and_equilibria_do_not_break_the_step() {
    let equations = ["x*(1 - y)", "y*(x - 1)"];
    Enclosure::of(&ode(&equations, &["1", "1"], "100")).pins(0, &real("1"), 1e-20);
    let no_prey = Enclosure::of(&ode(&equations, &["0", "1"], "1000"));
    no_prey.pins(0, &real("0"), 0.0);
    no_prey.pins(1, &real("-1000").exp(), 1e-300);
    Enclosure::of(&ode(&["y", "-x"], &["0", "0"], "100")).pins(0, &real("0"), 1e-200);
    // Every Taylor coefficient of the first step is zero, and yet the solution moves.
    Enclosure::of(&ode(&["41*t^40"], &["0"], "1")).pins(0, &real("1"), 1e-15);
}

#[test]
fn a_run_that_blows_up_reports_the_time_reached() {
    let enclosure = Enclosure::of(&ode(&["x^2"], &["1"], "2"));
    enclosure.stops([0.999_999, 1.0], "blow up");
    let ([lo, hi], value) = (enclosure.side(0), (1u8 - enclosure.reached()).recip());
    assert!(lo <= value && value <= hi);
}

#[test]
fn a_contracting_set_does_not_fail_late() {
    Enclosure::of(&ode(&["x*(1 - x)"], &["[0.1, 2]"], "2000")).pins(0, &real("1"), 1e-18);
    Enclosure::of(&ode(&["y - x", "-2*y"], &["[-1, 1]", "[-1, 1]"], "2000")).pins(0, &real("0"), 1e-200);
    let forced = (real("3").cos() * 200 + real("3").sin()) * 200 / 40_001 + real("-600").exp() / 40_001;
    Enclosure::of(&ode(&["200*(cos(t) - x)"], &["1"], "3")).pins(0, &forced, 1e-16);
    assert_eq!(Enclosure::of(&ode(&["-x"], &["1"], "1e5")).side(0)[0], 0);
}

#[test]
fn overflow_stops_the_run() {
    Enclosure::of(&ode(&["x"], &["1"], "2000")).stops([600.0, 710.0], "too large");
    Enclosure::of(&ode(&["1e400*x + 1"], &["1"], "1")).stops([0.0, 1e-300], "too large");
    Enclosure::with(&ode(&["y", "-x"], &["1 +- 0.1", "0"], "1e4"), &["--method", "naive"])
        .stops([100.0, 1e4], "too wide");
    Enclosure::of(&ode(&["1"], &["1e400"], "1")).stops([0.0, 1e-300], "too large");
}

#[test]
fn a_divisor_or_a_logarithm_that_reaches_zero_stops_the_run() {
    for equation in ["1/x", "ln(x)", "0*sqrt(x)", "x/x"] {
        Enclosure::of(&ode(&["-1", equation], &["1", "1"], "2")).stops([0.999, 1.0], "domain");
    }
}

#[test]
fn the_final_time_is_met_exactly() {
    let enclosure = Enclosure::of(&ode(&["1"], &["0"], "1/3"));
    assert_eq!(enclosure.reached(), Rational::from((1, 3)));
    assert!(number(&enclosure.stated["tube"][0][1]) >= enclosure.reached());
    Enclosure::of(&ode(&["x"], &["0.25"], "0")).pins(0, &real("0.25"), 0.0);
}

#[test]
fn no_setting_leaks_from_one_case_to_the_next() {
    let scratch = Scratch::new();
    scratch
        .write("box.toml", project_file("cases/bench/classic-box.toml"))
        .write("point.toml", ode(&["-x^2"], &["1"], "5"));
    let alone = scratch.run(&["enclose", "point.toml", "--json"]).json();
    let after = scratch.run(&["enclose", "box.toml", "point.toml", "--json", "--threads", "1"]);
    assert_eq!(serde_json::from_str::<Value>(after.stdout.lines().last().unwrap()).unwrap(), alone);
}

#[test]
fn a_plan_that_is_cut_off_or_skips_a_piece_is_rejected() {
    let (_, certificate) = certified("enclose", &project_file("cases/bench/zeeman-box.toml"));
    let edits: [fn(&mut Value); 3] = [
        |pieces| drop(pieces.as_array_mut().unwrap().pop()),
        |pieces| pieces[0]["steps"] = json!(""),
        |pieces| pieces[0]["steps"] = json!("0"),
    ];
    for edit in edits {
        let mut edited = certificate.clone();
        edit(&mut edited["enclosure"]["plan"]["pieces"]);
        assert_eq!(verify(&edited).status, 1);
    }
}
