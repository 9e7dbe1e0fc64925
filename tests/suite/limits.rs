//! Input past the stated limits is refused by name, and damaged input never brings a panic.

mod fuzz;

use serde_json::{Value, json};

use crate::support::{Run, Scratch};

#[track_caller]
fn assert_refused(run: &Run, words: &str) {
    assert!(run.status == 2 && run.stderr.contains(words) && run.stderr.len() < 1500, "{words}: {:.1500}", run.stderr);
}

fn check(text: &str) -> Run {
    Scratch::new().write("case.toml", text).run(&["check", "case.toml"])
}

fn verify(text: &str) -> Run {
    Scratch::new().write("cert.json", text).run(&["verify", "cert.json"])
}

/// The same data, as a case file and as the case of a certificate.
#[track_caller]
fn assert_both_refuse(case: &Value, words: &str) {
    assert_refused(&check(&toml::to_string(case).unwrap()), words);
    assert_refused(&verify(&json!({ "format": 1, "case": case }).to_string()), words);
}

fn growing_at(rate: &str) -> Value {
    json!({ "model": { "kind": "glv", "growth": [rate], "interaction": [["-1"]] } })
}

fn with_parameters(rate: &str, count: usize, meaning: impl Fn(usize) -> String) -> Value {
    let mut case = growing_at(rate);
    case["parameters"] = (0..count).map(|index| (format!("p{index}"), meaning(index))).collect();
    case
}

#[test]
fn one_expression_has_limits() {
    for (rate, words) in [
        ("9^9^9^9".into(), "a power may be at most"),
        ("(9^9999)^9999".into(), "too large"),
        ("1e999999999999".into(), "exponent"),
        ("7".repeat(20_001), "digits"),
        ("(".repeat(200_000), "nested"),
        ("-".repeat(200_000), "nested"),
        (format!("t{}", "/t".repeat(200_000)), "nested"),
        ("t+".repeat(600_000), "bytes long"),
        (["pi"; 5000].join("*"), "operations in all"),
        ("exp(exp(exp(9)))".into(), "cannot be evaluated"),
    ] {
        assert_both_refuse(&growing_at(&rate), words);
    }
}

#[test]
fn a_whole_case_has_limits() {
    let chain = |link: &'static str| {
        move |at: usize| if at == 0 { "pi".into() } else { link.replace('#', &format!("p{}", at - 1)) }
    };
    assert_both_refuse(&with_parameters("1", 19_000, |_| "1e10000".into()), "operations in all");
    assert_both_refuse(&with_parameters("1", 60, chain("# + #")), "operations");
    assert_both_refuse(&with_parameters("1", 20_001, |_| "1".into()), "at most 20000 names");
    assert_both_refuse(&with_parameters("1", 19_000, |at| format!("p{}", (at + 1) % 19_000)), "in terms of itself");
    assert_both_refuse(&json!({ "model": { "kind": "glv", "growth": vec!["1"; 2001] } }), "the limit is 2000");

    let mut case = growing_at("1");
    case["claim"] = vec![json!({ "theorem": "fate" }); 1001].into();
    assert_both_refuse(&case, "the limit is 1000");
    case["title"] = "x".repeat(2001).into();
    assert_both_refuse(&case, "at most 2000 bytes");
}

#[test]
fn a_long_chain_of_definitions_is_within_the_limits() {
    let case = with_parameters("p0", 19_000, |at| if at == 18_999 { "1".into() } else { format!("p{} + 1", at + 1) });
    let run = check(&(toml::to_string(&case).unwrap() + "[[claim]]\ntheorem = 'zeeman-2.1'\n"));
    assert!(run.stdout.contains("tends to 19000"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_file_has_limits() {
    assert_refused(&check(&format!("a = {}", "[".repeat(200_000))), "nested at most");
    assert_refused(&check(&format!("a = {}", "{a = ".repeat(200_000))), "nested at most");
    assert_refused(&check(&format!("{}a = 1", "a.".repeat(1000))), "recursion depth");
    assert_refused(&check(&"[[claim]]\n".repeat(200_000)), "keys and headings");
    assert_refused(&verify(&"[".repeat(200_000)), "recursion limit");
    assert_refused(&verify(&format!("[{}", "0,".repeat(5_000_001))), "at most 5000000 entries");
    for table in ["1,".repeat(3000), "1\n".repeat(3000)] {
        let run = Scratch::new().write("table.csv", table).run(&["import", "table.csv", "--convention", "glv"]);
        assert_refused(&run, "at most 2000 species");
    }
}

#[cfg(unix)]
#[test]
fn an_endless_stream_is_refused() {
    for command in ["check", "verify"] {
        assert_refused(&Scratch::new().run(&[command, "/dev/zero"]), "at most 64 MiB");
    }
}
