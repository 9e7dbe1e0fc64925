//! The toxicant model against simulation.

use serde_json::Value;

use crate::support::{certified, first_claim, number, project_file};

const KEYS: [&str; 10] = ["a", "A", "alpha", "b", "B", "beta", "r1", "gamma", "cE", "L1"];

fn model(values: [f64; 10]) -> String {
    let keys: String = KEYS.iter().zip(values).map(|(key, value)| format!("{key} = {value}\n")).collect();
    format!("[model]\nkind = 'toxicant'\ntheta = 1\na1 = 1\nL2 = 0\n{keys}")
}

/// System (5) in `(ln x, ln y, c)` by the midpoint rule, at the times 0, 0.01, 0.02, ...
fn simulate(values: [f64; 10], [x, y, c]: [f64; 3]) -> impl Iterator<Item = [f64; 3]> {
    let [a, big_a, alpha, b, big_b, beta, r, g, h, l] = values;
    let step = move |from: [f64; 3], [x, y, c]: [f64; 3], time: f64| {
        let (x, y) = (x.exp(), y.exp());
        let slope = [a - r * c - big_a * x - alpha * y, b - big_b * y - beta * x, g * x + h - l * c];
        [0, 1, 2].map(|i| from[i] + time * slope[i])
    };
    std::iter::successors(Some([x.ln(), y.ln(), c]), move |&now| Some(step(now, step(now, now, 0.005), 0.01)))
}

#[test]
fn proved_limits_and_extinction_bounds_agree_with_simulation() {
    let mut random = fastrand::Rng::with_seed(2023);
    let (mut limits, mut bounds) = (0, [0; 2]);
    for _ in 0..60 {
        let mut values = [(); 10].map(|()| f64::from(random.u8(20..200)) / 100.0);
        values[0] = f64::from(random.u8(5..80)) / 10.0;
        let start = [(); 3].map(|()| f64::from(random.u8(1..30)) / 10.0);
        let claim = first_claim(&format!("{}[initial]\nstate = {start:?}\n[[claim]]\ntheorem = 'fate'", model(values)));
        let float = |value: &Value| number(value).to_f64();
        let path: Vec<_> = simulate(values, start).take(200_000).collect();
        for bound in claim["extinction"].as_array().into_iter().flatten() {
            let species = usize::from(bound["species"] == "y");
            let (rate, factor) = (float(&bound["rate"]), float(&bound["log_factor"]));
            let excess = |step: usize| path[step][species] + rate * 0.01 * step as f64 - factor;
            assert!((0..path.len()).all(|step| excess(step) < 1e-6), "{values:?}");
            assert!(rate < 0.05 || (excess(199_999) - excess(150_000)).abs() < 0.01, "{values:?} decays faster");
            bounds[species] += 1;
        }
        if let Some(limit) = claim["limit"].as_array() {
            let [x, y, c] = path[path.len() - 1];
            let near = [x.exp(), y.exp(), c].iter().zip(limit).all(|(end, limit)| (end - float(limit)).abs() < 1e-3);
            assert!(near, "{values:?}");
            limits += 1;
        }
    }
    assert!(limits > 40 && bounds.iter().all(|count| *count > 5), "{limits} {bounds:?}");
}

#[test]
fn fate_in_the_borderline_and_oscillating_regimes() {
    for (dose, verdict, words) in [
        (0.2, "proved", "y dies out"),
        (0.5, "undecided", "both survive"),
        (1.5, "refuted", "unstable"),
        (3.0, "proved", "x dies out"),
    ] {
        let case = model([10.0, 1.0, 2.0, 7.0, 2.0, 5.0, 1.0, 6.0, dose, 1.0]) + "[[claim]]\ntheorem = 'fate'";
        let claim = first_claim(&case);
        assert_eq!(claim["verdict"], verdict);
        assert!(claim["summary"].as_str().unwrap().contains(words), "{claim}");
        // At a threshold the loser dies out more slowly than any exponential.
        assert!(claim["extinction"][0]["rate"].is_null());
    }
}

#[test]
fn a_survey_tries_the_statements_about_the_right_system() {
    let ids = |name: &str| {
        let case = project_file(format!("cases/papers/{name}.toml"));
        let certificate = certified("check", case.split("[[claim]]").next().unwrap()).1;
        let ids = certificate["claims"].as_array().unwrap().iter().map(|claim| claim["id"].as_str().unwrap());
        ids.filter_map(|id| id.strip_prefix("toxicant-")).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(ids("toxicant-switch"), "3.1 3.2 3.2-corrected 3.3 3.3-corrected abstract abstract-corrected");
    assert_eq!(ids("toxicant-stable"), "4.1 4.1-corrected abstract abstract-corrected");
}

#[test]
fn the_list_of_statements_names_every_id_and_only_shipped_cases() {
    let page = project_file("docs/papers.md");
    let index = crate::support::Scratch::new().run(&["explain"]).stdout;
    let from_a_paper =
        |word: &&str| ["zeeman-", "ahmad-", "ackleh-", "toxicant-"].iter().any(|id| word.starts_with(id));
    let is_theorem = |word: &&str| word.contains('.') || word.contains("abstract");
    for id in index.split_whitespace().filter(from_a_paper).filter(is_theorem) {
        assert!(page.contains(&format!("`{}`", id.trim_end_matches(','))), "{id}");
    }
    let shipped = crate::support::project_files("cases", "toml");
    for name in page.split('`').skip(1).step_by(2).filter(from_a_paper).filter(|word| !is_theorem(word)) {
        assert!(name.ends_with('*') || shipped.iter().any(|path| path.file_stem().unwrap() == name), "{name}");
    }
}
