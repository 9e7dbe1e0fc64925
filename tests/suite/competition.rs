//! Zeeman's and Ahmad's inequalities for constants, against brute force and simulation.

use fastrand::Rng;
use serde_json::Value;

use crate::support::{assert_under_bounds, certified, claiming, first_claim, number, project_file, simulate};

/// Small whole numbers, so that ties are common.
struct Community {
    b: Vec<i64>,
    c: Vec<Vec<i64>>,
}

impl Community {
    /// Later species suffer more by `tilt`, which makes the inequalities hold often.
    fn random(rng: &mut Rng, size: usize, tilt: i64) -> Self {
        let b = (0..size).map(|_| rng.i64(2..4)).collect();
        Self { b, c: (0..size as i64).map(|i| (0..size).map(|_| rng.i64(1..5) + tilt * i).collect()).collect() }
    }

    fn case(&self, rest: &str, theorems: &[&str]) -> String {
        let claims: String = theorems.iter().map(|id| format!("[[claim]]\ntheorem = '{id}'\n")).collect();
        format!("[model]\nkind = 'competitive'\ngrowth = {:?}\ncompetition = {:?}\n{rest}\n{claims}", self.b, self.c)
    }

    /// Positive exactly when `b_i/c_ij < b_k/c_kj`.
    fn gap(&self, i: usize, k: usize, j: usize) -> i64 {
        self.b[k] * self.c[i][j] - self.b[i] * self.c[k][j]
    }

    fn zeeman(&self, order: &[usize]) -> bool {
        (0..order.len()).all(|late| {
            order[..late].iter().all(|&i| self.gap(order[late], i, order[late]) > 0 && self.gap(order[late], i, i) > 0)
        })
    }

    fn zeeman_in_some_order(&self, placed: &[usize]) -> bool {
        let mut free = (0..self.b.len()).filter(|species| !placed.contains(species));
        if placed.len() == self.b.len() {
            self.zeeman(placed)
        } else {
            free.any(|next| self.zeeman_in_some_order(&[placed, &[next]].concat()))
        }
    }

    fn single_rivals(&self) -> bool {
        (1..self.b.len()).all(|i| (0..i).any(|k| (0..=i).all(|j| self.gap(i, k, j) > 0)))
    }

    /// (1.4), by eliminating each lambda in turn from the strict inequalities (Fourier and Motzkin).
    fn ahmad(&self) -> bool {
        (1..self.b.len()).all(|i| {
            let gaps = (0..=i).map(|j| (0..i).map(|k| self.gap(i, k, j).into()).collect());
            let mut rows: Vec<Vec<i128>> =
                gaps.chain((0..i).map(|k| (0..i).map(|own| (own == k).into()).collect())).collect();
            for k in 0..i {
                let pairs = rows
                    .iter()
                    .flat_map(|up| rows.iter().map(move |down| (up, down)))
                    .filter(|(up, down)| up[k] > 0 && down[k] < 0);
                let combined =
                    pairs.map(|(up, down)| (0..i).map(|own| up[k] * down[own] - down[k] * up[own]).collect());
                rows = combined.chain(rows.iter().filter(|row| row[k] == 0).cloned()).collect();
            }
            rows.is_empty()
        })
    }
}

#[test]
fn the_inequalities_agree_with_brute_force() {
    let mut rng = Rng::with_seed(1995);
    let mut held = [0; 4];
    for round in 0..150 {
        let mut community = Community::random(&mut rng, 2 + round % 3, round as i64 / 3 % 4);
        if round % 3 == 1 && round % 2 == 0 {
            // The third species is just worse than the mean of the first two, so that often only a mix beats it.
            let [first, second] = [[1, 1, 5], [3, 3, 1]].map(|row| row.map(|entry| entry + rng.i64(0..2)));
            let third = (0..3).map(|j| (first[j] + second[j]) / 2 + rng.i64(0..2)).collect();
            community = Community { b: vec![2; 3], c: vec![first.into(), second.into(), third] };
        }
        if round % 5 == 0 {
            community.b.reverse();
            community.c.reverse();
        }
        let labelled: Vec<_> = (0..community.b.len()).collect();
        let expected = [
            community.zeeman(&labelled),
            community.zeeman_in_some_order(&[]),
            community.single_rivals(),
            community.ahmad(),
        ];
        let case = community.case("", &["zeeman-2.1", "zeeman-2.2", "montes-de-oca-zeeman", "ahmad-3.1", "zeeman-5.1"]);
        let claims = certified("check", &case).1["claims"].take();
        for (index, holds) in expected.into_iter().enumerate() {
            assert_eq!(
                claims[index]["verdict"],
                if holds { "proved" } else { "inapplicable" },
                "claim {index} of\n{case}"
            );
            held[index] += usize::from(holds);
        }
        assert!(
            claims[4]["verdict"] == "proved" || claims[4]["verdict"] == "inapplicable" && !expected.contains(&true),
            "{case}"
        );
    }
    assert!(held.iter().all(|count| (20..130).contains(count)) && held[0] < held[1] && held[2] < held[3], "{held:?}");
}

#[test]
fn simulated_losers_stay_under_their_bounds() {
    let mut rng = Rng::with_seed(1999);
    let mut tried = 0;
    while tried < 12 {
        let community = Community::random(&mut rng, 3, 1);
        if !community.ahmad() {
            continue;
        }
        tried += 1;
        let enclose = if tried % 2 == 0 { "[enclose]\nuntil = 2" } else { "" };
        let start = format!("[initial]\nstate = ['[0.2, 0.25]', '[1, 1.25]', '[2, 2.25]']\n{enclose}");
        let claim = first_claim(&community.case(&start, &["ahmad-3.1"]));
        assert_eq!(claim["extinction"].as_array().unwrap().len(), 2);
        let field = |_, x: &[f64]| {
            let rate = |i: usize| community.b[i] as f64 - (0..3).map(|j| community.c[i][j] as f64 * x[j]).sum::<f64>();
            (0..3).map(|i| x[i] * rate(i)).collect()
        };
        for corner in [[0.2, 1.25, 2.25], [0.25, 1.0, 2.25], [0.2, 1.25, 2.0]] {
            simulate(field, corner.to_vec(), 12.0, |time, state| {
                assert_under_bounds(&claim, &["x1", "x2", "x3"], time, state)
            });
        }
    }
}

#[test]
fn an_enclosure_shrinks_the_factor_and_the_rates_are_the_true_ones() {
    let case = project_file("cases/papers/ahmad-constant.toml");
    let bounds = |case: &str| certified("check", case).1["claims"][2]["extinction"].take();
    let (with, without) = (bounds(&case), bounds(&case.replace("[enclose]\nuntil = 30", "")));
    for (species, rate) in [(0, "5/3"), (1, "1")] {
        assert_eq!(with[species]["rate"], rate);
        assert!(number(&with[species]["log_factor"]) * 2u32 < number(&without[species]["log_factor"]));
    }
}

#[test]
fn a_failure_gives_both_sides() {
    let claim = first_claim(&project_file("cases/papers/zeeman-tie.toml"));
    let failure = claim["hypotheses"].as_array().unwrap().iter().find(|check| check["holds"] == false).unwrap();
    assert_eq!(failure["statement"], "b[2]/c[2,2] < b[1]/c[1,2]");
    assert_eq!([&failure["left"], &failure["right"], &failure["margin"]], ["1/3", "1/3", "0"]);
}

#[test]
fn a_theorem_goes_by_the_form_and_not_the_kind() {
    for (model, verdict) in [
        ("kind = 'glv'\ngrowth = [2, 1]\ninteraction = [[-1, -1], [-1, -1]]", "proved"),
        ("kind = 'ode'\nvariables = ['u', 'v']\nequations = ['2*u - u^2 - u*v', 'v*(1 - (u + v))']", "proved"),
        ("kind = 'toxicant'\na = 3\nA = 1\nalpha = 1\nb = 1\nB = 1\nbeta = 1\nr1 = 1\nc0 = 1", "proved"),
        ("kind = 'competitive'\ngrowth = ['sqrt(2)', 1]\ncompetition = [['pi', 1], ['pi', 1]]", "proved"),
        ("kind = 'competitive'\ngrowth = [2]\ncompetition = [[1]]", "proved"),
        ("kind = 'glv'\ngrowth = [2, 1]\ninteraction = [[-1, 1], [-1, -1]]", "inapplicable"),
        ("kind = 'competitive'\ngrowth = [2, 1]\ncompetition = [[1, 0], [1, 1]]", "inapplicable"),
        ("kind = 'competitive'\ngrowth = ['2 + sin(t)/9', 1]\ncompetition = [[1, 1], [1, 1]]", "inapplicable"),
        ("kind = 'ode'\nvariables = ['u']\nequations = ['u - u^3']", "inapplicable"),
        ("kind = 'competitive'\ngrowth = ['sqrt(2)^2', 2]\ncompetition = [[1, 1], [1, 1]]", "not proved"),
    ] {
        let found = first_claim(&claiming("zeeman-2.1", model))["verdict"].take();
        assert!(found == verdict || verdict == "not proved" && found != "proved", "{found} for {model}");
    }
}

#[test]
fn no_factor_is_given_where_none_holds() {
    let model =
        "kind = 'ode'\nvariables = ['u', 'v']\nequations = ['u*(2 - u - v)', 'v*(1 - u - v)']\n[initial]\nstate =";
    for state in ["['[0, 1]', 1]", "[1, '[-1, 1]']"] {
        let bound = first_claim(&claiming("zeeman-2.1", &format!("{model} {state}")))["extinction"][0].take();
        assert_eq!((&bound["rate"], &bound["log_factor"]), (&"1".into(), &Value::Null));
    }
}

#[test]
fn singular_systems_are_decided_for_theorem_5_1() {
    for (growth, verdict) in [("[1, 1, 1]", "inapplicable"), ("[1, 1, 2]", "proved")] {
        let model = format!("kind = 'competitive'\ngrowth = {growth}\ncompetition = [[3, 1, 2], [1, 3, 2], [2, 2, 2]]");
        assert_eq!(first_claim(&claiming("zeeman-5.1", &model))["verdict"], verdict);
    }
}
