//! Periodic orbits.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::support::{certified, first_claim, number, project_file, verify};

/// `more` may add tables.
fn ode(equations: &[&str], state: &str, more: &str) -> String {
    let variables = &["x", "y", "z", "w"][..equations.len()];
    format!(
        "[model]\nkind = 'ode'\nvariables = {variables:?}\nequations = {equations:?}\n[initial]\nstate = {state}\n\
         {more}\n[[claim]]\ntheorem = 'periodic-orbit'\n"
    )
}

fn figure(claim: &Value, name: &str) -> (f64, f64) {
    let figures = claim["figures"].as_array().unwrap_or_else(|| panic!("{}", claim["summary"]));
    let found = figures.iter().find(|figure| figure["name"] == name).unwrap();
    (number(&found["bounds"][0]).to_f64(), number(&found["bounds"][1]).to_f64())
}

fn is_least(claim: &Value) -> bool {
    claim["evidence"].to_string().contains("the period is the least one")
}

/// Asserts a proved cycle whose least period is enclosed to 1e-6, within `error` of `period`.
fn proved(case: &str, period: f64, error: f64) -> Value {
    let claim = first_claim(case);
    let (lo, hi) = figure(&claim, "period");
    assert!(claim["verdict"] == "proved" && is_least(&claim), "{}", claim["summary"]);
    assert!(lo - error <= period && period <= hi + error && hi - lo < 1e-6, "{lo} {hi}");
    claim
}

/// The unit circle has period 2 pi and the multiplier exp(-2 pi/5).
const CIRCLE: [&str; 2] = ["x*(1 - x^2 - y^2)/10 - y", "y*(1 - x^2 - y^2)/10 + x"];

#[test]
fn a_cycle_in_closed_form_is_enclosed() {
    let (lo, hi) = figure(&proved(&ode(&CIRCLE, "[2, 0]", ""), TAU, 0.0), "the size of the largest multiplier");
    assert!((lo..=hi).contains(&(-TAU / 5.0).exp()) && hi - lo < 1e-4);
    let three = proved(&ode(&[CIRCLE[0], CIRCLE[1], "x*y - z/20"], "[2, 0, 1]", ""), TAU, 0.0);
    let (bound, multiplier) = (figure(&three, "the size of the largest multiplier").1, (-PI / 10.0).exp());
    assert!(multiplier <= bound && bound < multiplier + 0.01);
}

#[test]
fn well_known_cycles_have_their_periods() {
    proved(&project_file("cases/examples/toxicant-orbit.toml"), 7.071_485_8, 1e-7);
    proved(&ode(&["y", "(1 - x^2)*y - x"], "[0.1, 0]", ""), 6.663_286_859, 1e-9);
    proved(&ode(&["y", "10*(1 - x^2)*y - x"], "[2, 0]", ""), 19.078_369_57, 1e-7);
}

#[test]
fn a_doubled_cycle_is_not_taken_for_its_half() {
    let claim = first_claim(&ode(&["-y - z", "x + 0.2*y", "0.2 + z*(x - 3.5)"], "[1, 1, 0]", ""));
    // One turn of Roessler's system takes about 5.8, and at this parameter the cycle makes two.
    assert!(claim["verdict"] == "proved" && is_least(&claim) && (11.0..12.0).contains(&figure(&claim, "period").0));
}

#[test]
fn a_species_may_be_absent_from_the_cycle() {
    let with = |third, state| first_claim(&ode(&[CIRCLE[0], CIRCLE[1], third], state, ""));
    let dying = with("z*(x - 0.1 - z)", "[2, 0, 1]");
    assert!(dying["verdict"] == "proved" && dying["summary"].as_str().unwrap().ends_with("without z"), "{dying}");
    let invading = with("z*(x + 0.1 - z)", "[2, 0, 0]");
    assert!(
        invading["verdict"] == "undecided" && invading["summary"].as_str().unwrap().contains("not proved to attract")
    );
}

#[test]
fn every_value_of_a_parameter_has_its_cycle() {
    let equations = ["x*(1 - x^2 - y^2) - k*y", "y*(1 - x^2 - y^2) + k*x"];
    let claim = first_claim(&ode(&equations, "[2, 0]", "[parameters]\nk = '[0.9999, 1.0001]'"));
    let (lo, hi) = figure(&claim, "period");
    assert!(claim["verdict"] == "proved" && lo <= TAU / 1.0001 && TAU / 0.9999 <= hi && hi - lo < 0.01);
}

#[test]
fn what_is_no_attracting_cycle_is_undecided() {
    for (equations, state, reason) in [
        (&["y", "-x - y/5"][..], "[1, 0]", "settles"),
        (&["x*(1 - y)", "y*(x - 1)"], "[1, 1]", "settles"),
        (&["x*(1 - y)", "y*(x - 1)"], "[2, 1]", "neighbouring cycles"),
        (&["x^2", "-y"], "[1, 1]", "blows up"),
        (&["10*(y - x)", "x*(28 - z) - y", "x*y - 8*z/3"], "[1, 1, 1]", "no attracting cycle"),
        (&["y", "sin(t) - x - y"], "[1, 1]", "depend on t"),
        (&["1 - x"], "[2]", "2 to 16 variables"),
    ] {
        let claim = first_claim(&ode(equations, state, ""));
        assert!(claim["verdict"] == "undecided" && claim["summary"].as_str().unwrap().contains(reason), "{claim}");
    }
}

#[test]
fn a_survey_finds_the_cycle() {
    let case = project_file("cases/examples/enrichment-cycle.toml");
    let (status, certificate) = certified("check", case.split("[[claim]]").next().unwrap());
    let is_orbit = |claim: &Value| claim["id"] == "periodic-orbit" && claim["verdict"] == "proved";
    assert!(status == 0 && certificate["claims"].as_array().unwrap().iter().any(is_orbit));
}

#[test]
fn edited_guesses_are_rejected() {
    let certificate = certified("check", &ode(&CIRCLE, "[2, 0]", "")).1;
    let guess = &certificate["claims"][0]["witness"]["orbit"]["guess"];
    let section = guess["section"].as_u64().unwrap() as usize;
    let (plane, free) = (format!("/guess/start/{section}"), format!("/guess/start/{}", 1 - section));
    let middle = guess["start"][1 - section][0].clone();
    for (place, value, reason) in [
        ("/guess/period", json!(["6.2832", "6.2833"]), "Krawczyk test fails"),
        ("/guess/period", json!(["-1e-9", "1e-9"]), "positive interval"),
        ("/guess/section", json!(5), "no plane"),
        ("/guess/start", json!([["0", "0"]]), "number of sides"),
        (&plane, json!(["0", "1e-9"]), "no plane"),
        (&free, json!([middle, middle]), "may move"),
        ("/centre", json!({"pieces": []}), "whole period"),
        ("/around", json!({"pieces": []}), "whole period"),
    ] {
        let mut edited = certificate.clone();
        *edited["claims"][0]["witness"]["orbit"].pointer_mut(place).unwrap() = value;
        let run = verify(&edited);
        assert!(run.status == 1 && run.stderr.contains(reason), "{place}: {}{}", run.stdout, run.stderr);
    }
}
