//! The user's own sign conditions, end to end, and against sampling and simulation.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{certified, number, project_file, verify};

/// The verified records of claims, each given as `holds` and `on`.
fn decide(model: &str, claims: &[(&str, &str)]) -> Vec<Value> {
    let tables: Vec<_> = claims.iter().map(|(holds, on)| format!("[[claim]]\nholds = '{holds}'\non = {on}")).collect();
    certified("check", &format!("{model}\n{}", tables.join("\n"))).1["claims"].as_array().unwrap().clone()
}

fn assert_verdicts(model: &str, rows: &[(&str, &str, &str)]) {
    let records = decide(model, &rows.iter().map(|row| (row.0, row.1)).collect::<Vec<_>>());
    assert_eq!(records.len(), rows.len());
    for (record, (holds, on, verdict)) in records.iter().zip(rows) {
        assert_eq!(record["verdict"], *verdict, "{holds} on {on}: {}", record["summary"]);
    }
}

#[test]
fn h_is_constant_for_one_prey_and_one_predator() {
    assert_verdicts(
        "[model]\nkind = 'predator-prey'\na = [1]\nb = [1]\nc = [1]\nd = [1]\n[initial]\nstate = [2, 1]\n\
         [enclose]\nuntil = 20\n[define]\nH = 'x1 - ln(x1) + y1 - ln(y1)'",
        &[
            ("der(H) <= 0", "'positive'", "proved"),
            ("der(H) == 0", "'positive'", "proved"),
            ("der(H) < 0", "'positive'", "refuted"),
            ("der(H) <= 0", "['[0, 1]', '[0, 1]']", "undecided"),
            ("der(H) < 0", "'end'", "refuted"),
            ("H == 3 - ln(2)", "'flow'", "proved"),
            ("y1 <= 2.00001", "'flow'", "proved"),
            ("y1 <= 1.9999999", "'flow'", "refuted"),
        ],
    );
}

#[test]
fn h_falls_strictly_for_ten_prey_and_ten_predators() {
    let paper = project_file("cases/papers/ackleh-section-4.toml");
    let table: toml::Table = paper.parse().unwrap();
    let share = |key: &str, species: char, i: usize| format!(" + 1.2*{species}{}/{}", i + 1, table["model"][key][i]);
    let losers: String = (1..10).flat_map(|i| [share("b", 'x', i), share("d", 'y', i)]).collect();
    let model = &paper[..paper.find("[[claim]]").unwrap()];
    assert_verdicts(
        &format!("{model}\n[define]\nH = '1.5*x1 - 0.75*ln(x1) + y1 - 1.25*ln(y1){losers}'"),
        &[
            ("der(H) < 0", "'positive'", "proved"),
            ("der(H) == 0", "'positive'", "refuted"),
            ("der(H) < -1e-30", "'positive'", "refuted"),
            ("der(H) < 0", "'flow'", "proved"),
            ("x2 <= 5.51*exp(-t/25)", "'flow'", "proved"),
        ],
    );
}

#[test]
fn claims_on_the_flow_may_be_tight_at_the_start() {
    assert_verdicts(
        "[model]\nkind = 'competitive'\ngrowth = [6, 6, 6]\ncompetition = [[1, 1, 2], [3, 2, 1], [2, 3, 3]]\n\
         [initial]\nstate = ['[0.9, 1.1]', '[0.9, 1.1]', '[0.9, 1.1]']\n[enclose]\nuntil = 20",
        &[
            ("x1 + x2 <= 7", "'flow'", "proved"),
            ("x2 > 0", "'flow'", "proved"),
            ("x2 < 1e-6", "'end'", "proved"),
            ("x2 < 1e-200", "'end'", "refuted"),
            ("x3 <= 1.1", "'flow'", "proved"),
            ("x3 < 1.1", "'flow'", "refuted"),
            ("x2 <= 1.1", "'flow'", "refuted"),
        ],
    );
}

#[test]
fn an_enclosure_that_stops_early_proves_nothing_and_may_still_refute() {
    assert_verdicts(
        "[model]\nkind = 'ode'\nvariables = ['x']\nequations = ['x^2']\n[initial]\nstate = [1]\n[enclose]\nuntil = 2",
        &[("x > 0", "'flow'", "undecided"), ("x < 100", "'end'", "undecided"), ("x < 100", "'flow'", "refuted")],
    );
}

#[test]
fn a_claim_covers_every_parameter_and_unknown_function() {
    assert_verdicts(
        "[parameters]\na = '[1, 2]'\nk = '1 +- 0.2'\n[functions]\nf = '[0.5, 2]'\ng = 'positive'\n\
         [model]\nkind = 'ode'\nvariables = ['x']\nequations = ['x*(a - k*x)']",
        &[
            ("x - a - a*ln(x/a) >= 0", "'positive'", "proved"),
            ("der(x) <= 1.25", "'positive'", "proved"),
            ("der(x) <= 1.24", "'positive'", "refuted"),
            ("2*f*x + g > x", "'positive'", "proved"),
            ("f*x >= x", "'positive'", "refuted"),
            ("g < 1e9", "'positive'", "refuted"),
        ],
    );
}

#[test]
fn a_shortened_proof_is_rejected() {
    let mut certificate = certified("check", &project_file("cases/examples/own-lyapunov-function.toml")).1;
    certificate["claims"][0]["witness"]["sign"]["proof"] = json!(["evaluate", "evaluate"]);
    let run = verify(&certificate);
    assert!(run.status == 1 && run.stderr.contains("step 2"), "{}", run.stderr);
}

fn approx(value: &Value) -> f64 {
    number(value).to_f64()
}

#[test]
fn verdicts_on_random_functions_agree_with_sampling() {
    type Piece = (&'static str, fn(f64, f64) -> f64);
    let pieces: [Piece; 7] = [
        ("x^2", |x, _| x * x),
        ("y^2", |_, y| y * y),
        ("x*y", |x, y| x * y),
        ("x", |x, _| x),
        ("ln(y)", |_, y| y.ln()),
        ("sin(x + y)", |x, y| (x + y).sin()),
        ("x/(1 + y)", |x, y| x / (1.0 + y)),
    ];
    let (rng, mut counts) = (&mut Rng::with_seed(2000), [0; 2]);
    for _ in 0..30 {
        let weights = pieces.map(|_| f64::from(rng.i8(-3..5)));
        let value = |x, y| pieces.iter().zip(weights).map(|(piece, weight)| weight * piece.1(x, y)).sum::<f64>();
        let grid = || (0..=100).map(|k| 0.5 + f64::from(k) / 40.0);
        let least = grid().flat_map(|x| grid().map(move |y| value(x, y))).fold(f64::INFINITY, f64::min);
        let bound = ((least + rng.f64() / 10.0 - 0.05) * 1e3).round() / 1e3;
        let terms: Vec<_> =
            pieces.iter().zip(weights).map(|(piece, weight)| format!("({weight})*{}", piece.0)).collect();
        let holds = format!("{} >= {bound}", terms.join(" + "));
        let model = "[model]\nkind = 'ode'\nvariables = ['x', 'y']\nequations = [0, 0]";
        let record = decide(model, &[(&holds, "['[0.5, 3]', '[0.5, 3]']")]).remove(0);
        if record["verdict"] == "proved" {
            assert!(least >= bound - 1e-12, "{holds}");
        } else {
            let [x, y] = ["v0", "v1"].map(|name| approx(&record["witness"]["sign"]["point"]["at"][name]));
            assert!(value(x, y) < bound && x.min(y) >= 0.5 && x.max(y) <= 3.0, "{holds}");
        }
        counts[usize::from(record["verdict"] == "proved")] += 1;
    }
    assert!(counts.iter().all(|count| *count >= 5), "{counts:?}");
}

/// `x1 + x2` along a two-species competitive solution, by 2,000 steps of the midpoint rule.
fn simulated_totals(rows: [[f64; 3]; 2], mut state: [f64; 2], until: f64) -> Vec<f64> {
    let moved = |from: [f64; 2], at: [f64; 2], step: f64| {
        [0, 1].map(|i| from[i] + step * at[i] * (rows[i][0] - rows[i][1] * at[0] - rows[i][2] * at[1]))
    };
    let mut totals = vec![state[0] + state[1]];
    for _ in 0..2000 {
        state = moved(state, moved(state, state, until / 4e3), until / 2e3);
        totals.push(state[0] + state[1]);
    }
    totals
}

#[test]
fn verdicts_on_random_flows_agree_with_simulation() {
    let (rng, mut counts) = (&mut Rng::with_seed(2023), [0; 2]);
    for _ in 0..16 {
        let rows = [(); 2].map(|()| [(); 3].map(|()| f64::from(rng.u8(2..16)) / 8.0));
        let starts = [0.5, 0.53, 0.5625].into_iter().flat_map(|x| [0.25, 0.28, 0.3125].map(|y| [x, y]));
        let most = starts.flat_map(|start| simulated_totals(rows, start, 5.0)).fold(0.0, f64::max);
        let bound = (most * (0.97 + 0.06 * rng.f64()) * 1e3).round() / 1e3;
        let [[a, b, c], [d, e, f]] = rows;
        let model = format!(
            "[model]\nkind = 'competitive'\ngrowth = [{a}, {d}]\ncompetition = [[{b}, {c}], [{e}, {f}]]\n\
             [initial]\nstate = ['[0.5, 0.5625]', '[0.25, 0.3125]']\n[enclose]\nuntil = 5"
        );
        let record = decide(&model, &[(&format!("x1 + x2 <= {bound}"), "'flow'")]).remove(0);
        let solution = &record["witness"]["sign"]["solution"];
        match record["verdict"].as_str() {
            Some("proved") => assert!(most <= bound + 1e-5, "{model}"),
            Some("refuted") => {
                let start = [0, 1].map(|i| approx(&solution["start"][i]));
                assert!(simulated_totals(rows, start, approx(&solution["time"]))[2000] > bound - 1e-5, "{model}");
            }
            _ => continue,
        }
        counts[usize::from(solution.is_null())] += 1;
    }
    assert!(counts.iter().all(|count| *count >= 3) && counts[0] + counts[1] >= 14, "{counts:?}");
}
