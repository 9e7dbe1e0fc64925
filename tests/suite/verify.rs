//! `verify` accepts what `check` wrote and nothing near it.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::{Scratch, certified, project_file, project_files, verify};

fn sample() -> Value {
    certified("check", &project_file("cases/papers/zeeman-4b.toml")).1
}

/// Makes the digest match an edited case, as a forger would.
fn reseal(certificate: &mut Value) {
    let mut case = certificate["case"].clone();
    case.sort_all_objects();
    certificate["digest"] =
        Sha256::digest(case.to_string()).iter().map(|byte| format!("{byte:02x}")).collect::<String>().into();
}

#[test]
fn every_edit_is_rejected() {
    let mut original = sample();
    reseal(&mut original);
    assert_eq!(verify(&original).status, 0);
    for (place, value) in [
        ("/claims/0/verdict", json!("inapplicable")),
        ("/claims/0/id", json!("fate")),
        ("/claims/0/summary", json!("x1 dies out")),
        ("/claims/0/extinction/0/rate", json!("13")),
        ("/claims/0/extinction/0/log_factor", json!("-5")),
        ("/claims/0/limit/0", json!("7")),
        ("/claims/0/tolerance", json!("0.5")),
        ("/claims/0/hypotheses/1/margin", json!("9")),
        ("/claims/0/witness", json!({"none": {"reason": "x"}})),
        ("/claims/0/witness/zeeman/order", json!([1, 0, 2])),
        ("/claims/0/witness", original["claims"][6]["witness"].clone()),
        ("/claims", json!([])),
        ("/scope", json!("enclosure")),
        ("/case/model/competition/1/0", json!("1")),
        ("/case/model/growth/0", json!("6.001")),
        ("/case/initial/state/0", json!("1 +- 0.02")),
        ("/case/enclose/until", json!("11")),
        ("/enclosure/final/0/1", json!("6")),
        ("/enclosure/tube/0/1", json!("2")),
        ("/enclosure/reached", json!("11")),
        ("/enclosure", Value::Null),
    ] {
        let mut edited = original.clone();
        *edited.pointer_mut(place).unwrap() = value;
        reseal(&mut edited);
        assert_eq!(verify(&edited).status, 1, "{place}");
    }
}

#[test]
fn claims_cannot_be_dropped_added_or_embellished() {
    let survey = certified("check", "[model]\nkind = 'competitive'\ngrowth = [2, 1]\ncompetition = [[1, 1], [1, 1]]").1;
    let edits: [fn(&mut Vec<Value>); 4] = [
        |claims| drop(claims.pop()),
        |claims| drop(claims.remove(0)),
        |claims| claims.push(claims[0].clone()),
        |claims| claims[0]["also"] = "x1 is immortal".into(),
    ];
    for original in [sample(), survey] {
        for edit in edits {
            let mut edited = original.clone();
            edit(edited["claims"].as_array_mut().unwrap());
            assert_eq!(verify(&edited).status, 1);
        }
    }
}

#[test]
fn a_changed_case_is_noticed_even_where_no_figure_depends_on_it() {
    let mut certificate = sample();
    certificate["case"]["title"] = "Another system".into();
    let run = verify(&certificate);
    assert!(run.status == 1 && run.stderr.contains("digest"), "{}", run.stderr);
}

#[test]
fn the_order_of_keys_does_not_matter() {
    let mut certificate = sample();
    certificate.sort_all_objects();
    assert_eq!(verify(&certificate).status, 0);
}

#[test]
fn witnesses_about_parameters_must_fit_the_box() {
    let case = |entry: &str| {
        format!(
            "[model]\nkind = 'competitive'\ngrowth = [3, 2]\ncompetition = [[1, 'k'], [1, 1]]\n[parameters]\nk = '{entry}'\n[[claim]]\ntheorem = 'zeeman-2.1'"
        )
    };
    let (order, fails) = (json!({"zeeman": {"order": [0, 1]}}), json!({"zeeman": {"fails": {"row": 0, "column": 1}}}));
    for (entry, witness, cause) in [
        ("[1, 1.2]", json!({"at": {"values": {"k": "2"}, "witness": fails}}), "outside"),
        ("[1, 2]", json!({"at": {"values": {"k": "1"}, "witness": order}}), "only count against"),
        ("[1, 2]", json!({"split": {"parameter": "k", "at": "1.2", "below": order, "above": order}}), "too close"),
        ("[1, 2]", json!({"split": {"parameter": "k", "at": "1", "below": order, "above": order}}), "not inside"),
        (
            "[1, 2]",
            json!({"split": {"parameter": "k", "at": "1.2", "below": order, "above": {"none": {"reason": ""}}}}),
            "one side",
        ),
        ("[2, 3]", fails.clone(), "names no value"),
    ] {
        let mut certificate = certified("check", &case(entry)).1;
        certificate["claims"][0]["witness"] = witness;
        let run = verify(&certificate);
        assert!(run.status == 1 && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn an_empty_cut_off_or_ambiguous_file_is_an_error() {
    let whole = sample().to_string();
    let repeated = whole.replacen("\"verdict\":", "\"verdict\":\"refuted\",\"verdict\":", 1);
    let future = whole.replacen("\"format\":1", "\"format\":2", 1);
    for (text, cause) in [
        ("", "empty"),
        (&whole[..1], "cut off"),
        (&whole[..whole.len() / 2], "cut off"),
        (&whole[..whole.len() - 1], "cut off"),
        ("[]", "no certificate"),
        (&repeated, "twice"),
        (&future, "format 2"),
    ] {
        let run = Scratch::new().write("broken.json", text).run(&["verify", "broken.json"]);
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn files_saved_with_a_release_still_open() {
    let (certificates, cases) = (project_files("tests/frozen", "json"), project_files("tests/frozen", "toml"));
    assert!(!certificates.is_empty() && !cases.is_empty());
    for path in certificates {
        let run = Scratch::new().write("old.json", project_file(&path)).run(&["verify", "old.json"]);
        assert_eq!(run.status, 0, "{}: {}", path.display(), run.stderr);
    }
    for path in cases {
        assert_eq!(certified("check", &project_file(&path)).0, 0, "{}", path.display());
    }
}
