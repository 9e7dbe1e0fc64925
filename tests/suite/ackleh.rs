//! Prey and predators, against the paper's figures and simulation.

use fastrand::Rng;

use crate::support::{assert_under_bounds, certified, claiming, first_claim, number, project_file, simulate};

#[test]
fn the_papers_example_has_the_sharp_rates() {
    let claims = certified("check", &project_file("cases/papers/ackleh-section-4.toml")).1["claims"].take();
    let bounds = claims[2]["extinction"].as_array().unwrap();
    assert_eq!(bounds.len(), 18);
    // The factors that the closed form 1 + q + sqrt(2 q) for the upper root gives.
    for (bound, species, rate, closed_form) in [(&bounds[0], "x2", "1/25", 5.51), (&bounds[9], "y2", "3/125", 8.12)] {
        assert_eq!([&bound["species"], &bound["rate"]], [species, rate]);
        assert!(number(&bound["log_factor"]).to_f64().exp() < closed_form);
    }
}

#[test]
fn simulation_respects_u_delta_and_the_decay() {
    let mut rng = Rng::with_seed(2000);
    for _ in 0..10 {
        let [a, b, c, d] = [(); 4].map(|()| [(); 2].map(|()| f64::from(rng.u32(500..1500)) / 1000.0));
        let model = format!(
            "kind = 'predator-prey'\na = {a:?}\nb = {b:?}\nc = {c:?}\nd = {d:?}\n[initial]\nstate = {:?}",
            ["[0.3, 0.9]"; 4]
        );
        let claims =
            certified("check", &(claiming("ackleh-3.2", &model) + "[[claim]]\ntheorem = 'ackleh-3.3'")).1["claims"]
                .take();
        let [ceiling, floor] = [0, 1].map(|figure| number(&claims[0]["figures"][figure]["value"]).to_f64());
        let leaders = [usize::from(a[1] / b[1] > a[0] / b[0]), 2 + usize::from(d[1] / c[1] > d[0] / c[0])];
        assert_eq!(claims[1]["extinction"].as_array().unwrap().len(), 2);
        let field = |_, u: &[f64]| {
            let prey = (0..2).map(|i| u[i] * (a[i] - b[i] * (u[2] + u[3])));
            prey.chain((0..2).map(|j| u[2 + j] * (d[j] * (u[0] + u[1]) - c[j]))).collect()
        };
        simulate(field, (0..4).map(|_| if rng.bool() { 0.3 } else { 0.9 }).collect(), 30.0, |time, state| {
            assert_under_bounds(&claims[1], &["x1", "x2", "y1", "y2"], time, state);
            assert!(
                state.iter().all(|value| *value <= ceiling) && leaders.iter().all(|&leader| state[leader] >= floor)
            );
        });
    }
}

#[test]
fn the_form_is_recognised_in_any_kind_and_order() {
    for (rows, verdict) in [
        ("[[0, 2, 2], [-1, 0, 0], [-3, 0, 0]]", "proved"),
        ("[[0, 2, 1], [-1, 0, 0], [-3, 0, 0]]", "inapplicable"),
        ("[[0, 2, 2], [-1, -1, 0], [-3, 0, 0]]", "inapplicable"),
        ("[[0, 2, 2], [-1, 0, 0], [-2, 0, 0]]", "inapplicable"),
    ] {
        let claim =
            first_claim(&claiming("ackleh-3.3", &format!("kind = 'glv'\ngrowth = [-1, 1, 2]\ninteraction = {rows}")));
        assert_eq!(claim["verdict"], verdict, "{rows}");
        assert_eq!(claim["extinction"][0]["species"] == "x3", verdict == "proved");
    }
}

#[test]
fn a_tie_between_losers_is_no_obstacle() {
    let model = "kind = 'predator-prey'\na = [1, 1, 2]\nb = [1, 1, 1]\nc = [1]\nd = [1]";
    assert_eq!(first_claim(&claiming("ackleh-3.1", model))["verdict"], "proved");
}
