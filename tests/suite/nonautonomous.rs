//! Competition with coefficients that vary in time.

use serde_json::{Value, json};

use crate::support::{certified, first_claim, number, project_file, verify};

const PRINTED: &str = "ahmad-3.1";
const CORRECTED: &str = "ahmad-3.1-corrected";
const EXTREMES: &str = "montes-de-oca-zeeman";
/// A matrix under which the first species wins against equal growth.
const WINNING: &str = "[[1, 1], [2, 2]]";

/// `more` continues the `[model]` table.
fn case(theorem: &str, growth: &str, competition: &str, more: &str) -> String {
    format!(
        "[model]\nkind = 'competitive'\ngrowth = {growth}\ncompetition = {competition}\n{more}\n\
         [[claim]]\ntheorem = '{theorem}'\n"
    )
}

/// Each row is a case and the start of "verdict: summary"; after `..` comes a phrase from anywhere in it.
fn assert_outcomes(rows: impl IntoIterator<Item = (String, &'static str)>) {
    let mut wrong = Vec::new();
    for (case, expected) in rows {
        let claim = first_claim(&case);
        let found = format!("{}: {}", claim["verdict"].as_str().unwrap(), claim["summary"].as_str().unwrap());
        let (verdict, phrase) = expected.split_once("..").unwrap_or((expected, ""));
        if !(found.starts_with(verdict) && found.contains(phrase)) {
            wrong.push(format!("{case}expected {expected}\nfound {found}\n"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

fn float(value: &Value) -> f64 {
    number(value).to_f64()
}

fn figure(claim: &Value, name: &str) -> (f64, f64) {
    let found = claim["figures"].as_array().unwrap().iter().find(|figure| figure["name"] == name).unwrap();
    (float(&found["bounds"][0]), float(&found["bounds"][1]))
}

#[test]
fn the_example_has_its_rates_for_every_f_g_and_h() {
    let shipped = project_file("cases/examples/any-bounded-functions.toml");
    for case in [shipped.clone(), shipped.replace("\"positive\"", "\"[0.5, 2]\"")] {
        let (status, certificate) = certified("check", &case);
        let claim = &certificate["claims"][0];
        let rates = [0, 1].map(|loser| claim["extinction"][loser]["rate"].as_str().unwrap());
        assert_eq!((status, rates), (0, ["5/3", "1"]));
        assert_eq!(claim["hypotheses"].as_array().unwrap().last().unwrap()["margin"], "1/11");
    }
}

#[test]
fn growth_is_periodic_with_a_positive_mean_or_the_theorem_does_not_apply() {
    let growth = |first: &str, more| case(PRINTED, &format!("['{first}', 1]"), WINNING, more);
    assert_outcomes([
        (growth("1 + 5*sin(t)*cos(3*t/2)", ""), "proved..period 4*pi"),
        (growth("2*sin(pi*t/6)^2", "period = 6"), "proved"),
        (growth("1 + cos(2*pi*(t - 172)/365)/2", "period = 730"), "proved..period 365"),
        (growth("exp(sin(t))", ""), "proved"),
        (growth("1 + sin(t + cos(t))/9", ""), "proved"),
        (growth("1 + sin(t)/(2 + cos(t))", ""), "proved"),
        (growth("1 + sin(t) - 9*t*exp(-t)", ""), "proved"),
        (growth("(1 + sin(t))/(1 + exp(5 - t))", ""), "proved"),
        (growth("1", "perturbation = ['sin(t^2)*2^(-t)', '50*exp(-(t - 30)^2)']"), "proved..x1 tends to 1"),
        (growth("1", "perturbation = ['sin(exp(-t))', 'ln(1 + exp(-t))']"), "proved"),
        (growth("1/2 + sin(t)", ""), "inapplicable..fail for every lambda"),
        (growth("sin(t)", ""), "inapplicable..mean growth of x1 is 0"),
        (growth("sin(t)^2 - 1/2", ""), "inapplicable..mean growth of x1 is 0"),
        (growth("sin(sin(t))", ""), "inapplicable..mean growth of x1 is 0"),
        (growth("1 - exp(cos(t))", ""), "inapplicable..mean growth"),
        (growth("1 + sin(t)", "period = 'pi'"), "inapplicable..stated period"),
        (growth("1 + t", ""), "inapplicable..b[1] is unbounded"),
        (growth("1 + 1/(t + 1)", ""), "inapplicable..not periodic"),
        (growth("1 + sin(t)/(t + 1)^9", ""), "inapplicable..not periodic"),
        (growth("3 + sin(t) + sin(sqrt(2)*t)", ""), "inapplicable..no common period"),
        (case(PRINTED, "['1 + sin(t)', '1 + sin(pi*t)']", WINNING, ""), "inapplicable..no common period"),
        (growth("3 + sin(t) + sin(sqrt(2)*sqrt(2)*t)/9", ""), "undecided"),
        (growth("3 + sin(t^2)", ""), "undecided..not recognised as periodic"),
        (growth("1", "perturbation = ['1/(t + 1)^2', 0]"), "inapplicable..p[1] is not exponentially small"),
        (growth("1", "perturbation = [0, 0.1]"), "inapplicable..p[2] is not exponentially small"),
        (growth("1", "perturbation = ['sin(t)', 0]"), "inapplicable..p[1] is not exponentially small"),
        (growth("1", "perturbation = ['exp(-t)/(t - 4)', 0]"), "inapplicable..p[1] has no value at t = 4"),
    ]);
}

#[test]
fn competition_is_judged_on_the_whole_range_of_time() {
    let entry = |theorem, text: &str| case(theorem, "[1, 1]", &format!("[[1, 1], ['{text}', 2]]"), "");
    let printed = |text| entry(PRINTED, text);
    assert_outcomes([
        (printed("2.01 + sin(t)"), "proved"),
        (printed("2.5 + sin(t) + cos(t)"), "proved"),
        (printed("3.1 + sin(t) + sin(sqrt(2)*t)"), "proved"),
        (printed("(3*t + 2)/(2*t + 1) + sin(t)*exp(-t)"), "proved"),
        (printed("(3 + sin(t))*(t + 2)/(t + 3)"), "proved"),
        (printed("2.1 + sin(t^2)"), "proved"),
        (printed("2 - 0.9/(1 + (t - 1e6)^2)"), "proved"),
        (case(PRINTED, "[1, 1]", "[['2 + sin(t)', 1], ['2.001 + sin(t)', 2]]", ""), "proved"),
        (printed("2 + sin(t)"), "inapplicable..at t = 3/2*pi"),
        (printed("2.9 + sin(t) + sin(sqrt(2)*t)"), "inapplicable..(1.4) fail"),
        (printed("2 - 1.5/(1 + (t - 1e6)^2)"), "inapplicable..(1.4) fail"),
        (printed("2 - 1.5*exp(-(t - 1e6)^2)"), "inapplicable..(1.4) fail"),
        (printed("3 + sin(t) - 2.5*exp(-(t - 1234567.8)^2)"), "inapplicable..(1.4) fail"),
        (printed("2 - 3*exp(-(t - 1e6)^2)"), "inapplicable..above a positive constant"),
        (printed("0.999 + 1e9/(t + 1)"), "inapplicable..(1.4) fail"),
        (printed("1 + exp(-t)"), "undecided..uniform margin"),
        (entry(CORRECTED, "1 + exp(-t)"), "inapplicable..no margin uniform in t"),
        (entry(CORRECTED, "2 + sin(t) + 1/(t + 1)"), "inapplicable..no margin uniform in t"),
        (printed("2 + t"), "inapplicable..c[2,1] is unbounded"),
        (printed("2 + t*sin(t)^2"), "inapplicable..c[2,1] is unbounded"),
        (printed("2 + ln(1 + t)"), "inapplicable..c[2,1] is unbounded"),
        (printed("2 + exp(t/1e6 - 50)"), "inapplicable..c[2,1] is unbounded"),
        (printed("2*exp(-t)"), "inapplicable..c[2,1] tends to 0"),
        (printed("2*(t - 7.5)/(t - 7.5)"), "inapplicable..no value at t = 7.5"),
        (printed("2 + 1/(t - 1e6)^2"), "inapplicable..no value"),
        (printed("2 + 1/(1 + sin(t))"), "inapplicable..no value"),
        (printed("2 + 0*ln(300 - t)"), "inapplicable..no value"),
        (case(PRINTED, "[1, 1]", "[['t/(t + 1)', 1], [2, 2]]", ""), "inapplicable..c[1,1] is 0 at t = 0"),
        (case(PRINTED, "[1, 1]", "[['t/(t + 1)', 1], [2, 2]]", "[initial]\ntime = 0.1"), "proved..x1 tends to 1"),
    ]);
}

#[test]
fn a_mix_is_found_where_no_single_rival_will_do() {
    let matrix =
        |third: &str| format!("[['1 + sin(t)/2', 0.5, 1.4], [2, 1.2, '0.5 + exp(-t)/9'], [2.2, 0.9, '{third}']]");
    assert_outcomes([
        (case(PRINTED, "[1, 1, 1]", &matrix("1.2 + cos(t)/20"), ""), "proved..x2 and x3 die out"),
        (case(EXTREMES, "[1, 1, 1]", &matrix("1.2 + cos(t)/20"), ""), "inapplicable..outcompetes x3"),
        (case(PRINTED, "[1, 1, 1]", &matrix("1.2 + cos(t)/2"), ""), "inapplicable..outcompetes x3"),
    ]);
}

#[test]
fn extreme_values_decide_the_older_inequalities() {
    let extremes = |growth, competition| case(EXTREMES, growth, competition, "[initial]\ntime = 1\nstate = [1, 1]");
    assert_outcomes([
        (extremes("['3 + sin(t^2)', '1 + 1/t']", "[[1, 1], ['2.1 + cos(t)', 2]]"), "proved..x2 dies out"),
        (extremes("['2 + sin(t)', 1]", "[[1, 1], [1, 2]]"), "inapplicable..(1.3) fail"),
        (extremes("[1, 1]", "[['t/(t + 1)', 1], ['2*t/(t + 1)', 2]]"), "inapplicable..(1.3) fail"),
        (extremes("[1, 1]", "[['t/(t + 1)', 1], ['2.001*t/(t + 1)', 2]]"), "proved"),
        (extremes("[1, '1 + 2*exp(-(t - 1e6)^2)']", WINNING), "inapplicable..(1.3) fail"),
        (extremes("['1/2 - sin(t)', 1]", WINNING), "inapplicable..above a positive constant"),
    ]);
}

#[test]
fn unknown_functions_and_parameters_are_quantified_over() {
    let with = |declared: &str, growth, competition| case(PRINTED, growth, competition, declared);
    let (bounded, positive) = ("[functions]\nf = '[1, 3]'", "[functions]\nf = 'positive'");
    assert_outcomes([
        (with(bounded, "[1, 1]", "[['f', 1], [3.5, 2]]"), "proved"),
        (with(bounded, "[1, 1]", "[['f', 1], [2.5, 2]]"), "inapplicable..if f = 3 there"),
        (with(bounded, "[1, 1]", "[['f*(4 - f)', 1], [3.9, 2]]"), "inapplicable..if f = "),
        (with(bounded, "[1, 1]", "[[1, 'f - 1'], [2, 9]]"), "inapplicable..if f = 1 there"),
        (with(bounded, "['1 + f*exp(-t)', 1]", WINNING), "proved"),
        (with(bounded, "['f', 0.1]", WINNING), "undecided..not recognised as periodic"),
        (with(positive, "['1 + f*exp(-t)', 1]", "[['f + 1', 1], ['(3 + sin(t))*f + 2', 2]]"), "proved"),
        (with(positive, "[1, 1]", "[['f*(t + 1)/(t + 2)', 1], ['2*f', 2]]"), "proved"),
        (with(positive, "[1, 1]", "[['f', 1], [50, 2]]"), "inapplicable..if f = "),
        (with(positive, "[1, 1]", "[['f', 1], [1e9, 2]]"), "inapplicable..if f = "),
        (with("[parameters]\nw = '[1, 2]'", "['w + sin(w*t)', 1]", "[[1, 1], ['w + 1.5 + cos(t)', 2]]"), "proved"),
        (with("[parameters]\nw = '[0.1, 2]'", "['w + sin(t)', 1]", WINNING), "inapplicable: for w = "),
    ]);
}

#[test]
fn other_kinds_of_model_have_the_same_shape() {
    let claim = "[[claim]]\ntheorem = 'ahmad-3.1'";
    let glv = "kind = 'glv'\ngrowth = ['1 + sin(t) + exp(-t)', 1]\ninteraction = [[-1, -1], [-2, '-2 - sin(t)/2']]";
    let ode = |first: &str| format!("kind = 'ode'\nvariables = ['u', 'v']\nequations = ['{first}', 'v - 2*v*(u + v)']");
    let text = |model: &str| format!("[model]\n{model}\n{claim}");
    assert_outcomes([
        (text(glv), "proved..x2 dies out"),
        (text(&ode("u*(1 + cos(t)) - u^2*(t + 1)/(t + 2) - u*v + u/exp(t)")), "proved..v dies out"),
        (text(&ode("u*(1 + cos(t) - u - v) + 0/(t - 2)")), "inapplicable..no value at t = 2"),
        (text(&ode("u*(1 + cos(t) - u^2)")), "inapplicable"),
    ]);
}

#[test]
fn only_a_true_counterexample_refutes() {
    let shipped = project_file("cases/papers/ahmad-no-margin.toml");
    let offering = |solution: &str| shipped.replace(r#"["1/2", "(t+2)/(2*t+2)"]"#, solution);
    let exponential =
        "[[1, '1/(1 + exp(-t))'], ['1 + exp(-t)/(1 + exp(-t))', '1/(1 + exp(-t)) + exp(-t)/(1 + exp(-t))^2']]";
    let fading = |theorem, solution: &str| case(theorem, "[1, 1]", exponential, "") + "solution = " + solution;
    assert_outcomes([
        (shipped.clone(), "refuted..x2 tends to 1/2"),
        (fading(PRINTED, "['1/2', '(1 + exp(-t))/2']"), "refuted"),
        (fading(PRINTED, "['sin(t)^2/2 + cos(t)^2/2', '(exp(t) + 1)/(2*exp(t))']"), "refuted"),
        (fading(CORRECTED, "['1/2', '(1 + exp(-t))/2']"), "inapplicable"),
        (offering("['1/2', '1/2']"), "undecided..satisfy the equation of x1"),
        (offering("['1/2', '(t+2)/(2*t+2) + 1e-40']"), "undecided..satisfy the equation"),
        (offering("[1, 0]"), "undecided..positive"),
        (offering("['1/2*(t - 9)/(t - 9)', '(t+2)/(2*t+2)']"), "undecided..defined"),
        (offering("['-1/2', '3*(t+2)/(2*t+2)']"), "undecided..positive"),
        (case(PRINTED, "['1 + sin(t)', 1]", WINNING, "") + "solution = [1, 1]", "proved"),
    ]);
}

#[test]
fn the_logistic_limit_matches_its_closed_form() {
    // 1/u* = 2 + sin(t) solves v' = c - v for this c.
    let claim = first_claim(&case(PRINTED, "[1]", "[['2 + sin(t) + cos(t) + 1/t']]", "[initial]\ntime = 1"));
    for (name, value, width) in [
        ("u* at t0", 1.0 / (2.0 + 1f64.sin()), 1e-10),
        ("the least value of u*", 1.0 / 3.0, 0.01),
        ("the greatest value of u*", 1.0, 0.01),
    ] {
        let (lo, hi) = figure(&claim, name);
        assert!(lo <= value && value <= hi && hi - lo < width, "{name}: {lo} {hi}");
    }
}

#[test]
fn edited_witnesses_are_rejected() {
    let periodic = project_file("cases/papers/ahmad-periodic.toml").replace("[enclose]\nuntil = 30", "");
    let (periodic, fading) =
        (certified("check", &periodic).1, certified("check", &project_file("cases/papers/ahmad-no-margin.toml")).1);
    let late = json!({"time": "0", "late": true});
    let share = |column: usize, at: &Value| json!([{"column": column, "at": at, "weight": "1"}]);
    let mixes = |last: Value| json!({"mixes": {"mixes": [[[0, "8/3"]], last], "logistic": null}});
    let extremes = certified("check", &case(EXTREMES, "['3 + sin(t)', 1]", "[[1, 1], [1, 1]]", "")).1;
    let rivals = |rival: usize, digits: u8| json!({"rivals": {"rivals": [rival], "digits": digits, "logistic": null}});
    let failure = json!({"column": 0, "at": [late, late, {"time": "0", "half-turns": "3/2"}, late]});
    let tied = certified("check", &case(EXTREMES, "['2 + sin(t)', 1]", "[[1, 1], [1, 1]]", "")).1;
    for (certificate, witness, reason) in [
        (&extremes, rivals(1, 3), "must come before"),
        (&extremes, rivals(0, 200), "digits"),
        (&extremes, json!({"no-rival": {"species": 1, "failures": [failure]}}), "may hold"),
        (&extremes, json!({"no-rival": {"species": 1, "failures": []}}), "one failure for each"),
        (&tied, rivals(0, 7), "may fail"),
        (&periodic, mixes(json!([[0, "0.55"], [1, "0.55"]])), "may suffer more"),
        (&periodic, mixes(json!([[0, "1/2"], [1, "1/2"]])), "no faster"),
        (&periodic, mixes(json!([[0, "-1"], [1, "3"]])), "positive weights"),
        (&periodic, mixes(json!([[2, "2"]])), "earlier species"),
        (&periodic, json!({"mixes": {"mixes": [[[0, "8/3"]]], "logistic": null}}), "one mix for each"),
        (&periodic, json!({"no-mix": {"species": 2, "average": share(2, &late)}}), "may meet"),
        (&periodic, json!({"no-mix": {"species": 1, "average": share(2, &late)}}), "the average must"),
        (&periodic, json!({"no-mix": {"species": 9, "average": share(0, &late)}}), "says nothing"),
        (&periodic, json!({"flaw": {"not-positive": [{"competition": [0, 0]}, {"time": "0"}]}}), "before the initial"),
        (&periodic, json!({"flaw": {"not-positive": [{"growth": 0}, {"time": "2"}]}}), "does not need"),
        (&periodic, json!({"flaw": {"not-positive": [{"competition": [0, 0]}, late]}}), "may be positive"),
        (&periodic, json!({"flaw": {"unbounded": [{"competition": [0, 0]}, late]}}), "may be bounded"),
        (&periodic, json!({"flaw": {"undefined": [{"competition": [0, 0]}, {"time": "1"}]}}), "may be defined"),
        (&periodic, json!({"flaw": {"undefined": [{"competition": [0, 7]}, late]}}), "does not exist"),
        (&periodic, json!({"flaw": {"lasting": [{"growth": 1}, late]}}), "may settle"),
        (&periodic, json!({"flaw": {"mean": 0}}), "may be positive"),
        (&periodic, json!({"flaw": "frequencies"}), "common period"),
        (&periodic, json!({"rivals": {"rivals": [0, 0], "digits": 3, "logistic": null}}), "another theorem"),
        (&periodic, json!("shape"), "another theorem"),
        (&fading, json!({"mixes": {"mixes": [[[0, "1.000000001"]]], "logistic": null}}), "may suffer more"),
        (&fading, json!({"no-mix": {"species": 1, "average": share(0, &late)}}), "as printed"),
        (&fading, json!({"pointwise": {"mixes": [[[0, "1"]]], "lasting": [0, late]}}), "does not say"),
        (&fading, json!({"pointwise": {"mixes": [[[0, "1"]]], "lasting": [1, {"time": "5"}]}}), "may die out"),
    ] {
        let mut edited = certificate.clone();
        edited["claims"][0]["witness"] = json!({"nonautonomous": witness});
        let run = verify(&edited);
        assert!(run.status == 1 && run.stderr.contains(reason), "{witness}: {}{}", run.stdout, run.stderr);
    }
}

/// `level + wave sin(speed t) + tail/(1 + t) + fade exp(-t)`, in hundredths.
#[derive(Clone, Copy)]
struct Term([i32; 5]);

impl Term {
    fn text(&self) -> String {
        let [level, wave, speed, tail, fade] = self.0;
        format!("'({level} + {wave}*sin({speed}*t/2) + {tail}/(1 + t) + {fade}*exp(-t))/100'")
    }

    fn at(self, time: f64) -> f64 {
        let [level, wave, speed, tail, fade] = self.0.map(f64::from);
        (level + wave * (speed * time / 2.0).sin() + tail / (1.0 + time) + fade * (-time).exp()) / 100.0
    }
}

#[test]
fn simulation_contradicts_no_bound_on_random_models() {
    let mut random = fastrand::Rng::with_seed(1999);
    let mut proved = 0;
    for round in 0..18 {
        let size = 2 + round % 3;
        let (theorem, wave) = if round % 2 == 0 { (PRINTED, 200) } else { (EXTREMES, 15) };
        let growth: Vec<_> = (0..size)
            .map(|_| Term([random.i32(90..110), random.i32(0..wave), random.i32(1..5), 0, random.i32(0..10)]))
            .collect();
        let mut entry = |i: usize| {
            Term([
                random.i32(80..120) + 75 * i as i32,
                random.i32(0..20),
                random.i32(1..5),
                random.i32(0..20),
                random.i32(0..20),
            ])
        };
        let matrix: Vec<Vec<_>> = (0..size).map(|i| (0..size).map(|_| entry(i)).collect()).collect();
        let list = |terms: &Vec<Term>| format!("[{}]", terms.iter().map(Term::text).collect::<Vec<_>>().join(", "));
        let rows = format!("[{}]", matrix.iter().map(list).collect::<Vec<_>>().join(", "));
        let claim =
            first_claim(&case(theorem, &list(&growth), &rows, &format!("[initial]\nstate = {:?}", vec![1; size])));
        assert_ne!(claim["verdict"], "undecided", "{rows}");
        if claim["verdict"] != "proved" {
            continue;
        }
        proved += 1;
        let slopes = |time: f64, logs: &[f64]| -> Vec<f64> {
            let harm =
                |row: &Vec<Term>| row.iter().zip(logs).map(|(entry, log)| entry.at(time) * log.exp()).sum::<f64>();
            growth.iter().zip(&matrix).map(|(own, row)| own.at(time) - harm(row)).collect()
        };
        let moved = |logs: &[f64], by: Vec<f64>, length: f64| {
            logs.iter().zip(by).map(|(log, slope)| log + length * slope).collect::<Vec<_>>()
        };
        let bounds: Vec<_> = (claim["extinction"].as_array().unwrap().iter())
            .map(|own| (float(&own["rate"]), own["log_factor"].as_str().unwrap().parse::<f64>().unwrap()))
            .collect();
        let mut logs = vec![0.0; size];
        for time in (0..10_000).map(|step| f64::from(step) * 0.02) {
            assert!(logs[1..].iter().zip(&bounds).all(|(log, (rate, factor))| *log <= factor - rate * time), "{rows}");
            logs = moved(&logs, slopes(time + 0.01, &moved(&logs, slopes(time, &logs), 0.01)), 0.02);
        }
        // The factors may be huge, so the rates are held against the simulation by themselves too.
        assert!(logs[1..].iter().zip(&bounds).all(|(log, (rate, _))| *log <= 12.0 - rate * 200.0), "{rows}");
    }
    assert!(proved >= 6, "{proved}");
}

#[test]
fn an_awkward_factor_that_is_common_to_a_column_cancels() {
    let with = |weight: &str| {
        let factor = "(1 + 0.3*sin(ln(1 + t)))";
        case(PRINTED, "[1, 1]", &format!("[[1, '{factor}*exp(cos(2*t)/5)'], [2, '{weight}*{factor}^2']]"), "")
    };
    // The quotient of the second column comes near exp(1/5)/(0.7 weight), which is 1.7449/weight.
    assert_outcomes([(with("2"), "proved")]);
    assert_ne!(first_claim(&with("1.7"))["verdict"], "proved");
}
