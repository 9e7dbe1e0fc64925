//! `lvcert refute`.

use rug::Rational;

use crate::support::{Scratch, certified, number};

/// The certificate of the case that `refute` prints, which `check` must refute as expected.
fn counterexample(theorem: &str) -> serde_json::Value {
    let run = Scratch::new().run(&["refute", theorem]);
    assert_eq!(run.status, 0, "{}{}", run.stdout, run.stderr);
    let (status, certificate) = certified("check", &run.stdout);
    let claim = &certificate["claims"][0];
    assert_eq!((status, claim["id"].as_str(), claim["verdict"].as_str()), (0, Some(theorem), Some("refuted")));
    certificate
}

#[test]
fn every_false_statement_is_refuted() {
    for theorem in ["toxicant-3.3", "toxicant-4.1", "toxicant-abstract", "ackleh-3.1", "ahmad-3.1", "fate"] {
        counterexample(theorem);
    }
}

#[test]
fn the_counterexample_to_3_2_is_a_positive_equilibrium_beyond_the_bound() {
    let model = counterexample("toxicant-3.2")["case"]["model"].take();
    let [a, big_a, alpha, b, big_b, beta, r1, c0] =
        ["a", "A", "alpha", "b", "B", "beta", "r1", "c0"].map(|key| number(&model[key]));
    let growth = a - r1 * c0;
    let x: Rational = (growth * &big_b - alpha.clone() * &b) / (big_a * &big_b - alpha * &beta);
    assert!(x > b.clone() / big_b && x < b / beta);
}

#[test]
fn a_true_theorem_gets_an_account_of_the_search() {
    for theorem in ["toxicant-3.1", "toxicant-4.1-corrected", "zeeman-2.1", "ackleh-3.3", "ahmad-3.1-corrected"] {
        let scratch = Scratch::new();
        let run = scratch.run(&["refute", theorem, "--limit", "400", "-o", "case.toml"]);
        assert_eq!(run.status, 3, "{theorem}");
        let words: Vec<_> = run.stdout.split([' ', ',', '\n']).collect();
        let count = |verdict: &str| -> usize {
            words.windows(2).filter(|pair| pair[1] == verdict).map(|pair| pair[0].parse::<usize>().unwrap()).sum()
        };
        assert_eq!(count("proved") + count("inapplicable") + count("undecided"), 400, "{}", run.stdout);
        assert!(count("proved") > 0 && !scratch.path("case.toml").exists(), "{}", run.stdout);
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads_and_can_be_saved() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run(&["refute", "toxicant-3.3", "--threads", "3", "-o", "case.toml"]).stdout, "");
    assert_eq!(scratch.run(&["refute", "toxicant-3.3", "--threads", "1"]).stdout, scratch.read("case.toml"));
}

#[test]
fn a_misspelt_id_gets_a_suggestion() {
    let run = Scratch::new().run(&["refute", "toxicant-32"]);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("did you mean `toxicant-3.2`"), "{}", run.stderr);
}
