//! `lvcert export`. The ignored tests run `coqc` against the library as built in proofs/coq.

use std::process::{Command, Output};

use crate::support::{Run, Scratch, project_file, project_files};

const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/coq");
const TWO_RIVALS: &str = "[model]\nkind = 'competitive'\ngrowth = [2, 1]\ncompetition = [[1, 1], [1, 1]]\n";

fn paper(name: &str) -> String {
    project_file(format!("cases/papers/{name}.toml"))
}

fn claims(theorems: &[&str]) -> String {
    theorems.iter().map(|theorem| format!("[[claim]]\ntheorem = '{theorem}'\n")).collect()
}

/// Certifies the case as case.json.
fn certify(case: &str) -> Scratch {
    let scratch = Scratch::new();
    let run = scratch.write("case.toml", case).run(&["check", "case.toml", "-o", "case.json"]);
    assert_ne!(run.status, 2, "{}", run.stderr);
    scratch
}

fn export(scratch: &Scratch) -> Run {
    scratch.run(&["export", "case.json", "--coq", "case.v"])
}

/// The ids of the claims that an export of the case covers, and the file.
fn exported(case: &str) -> (Vec<String>, String) {
    let scratch = certify(case);
    let run = export(&scratch);
    assert_eq!(run.status, 0, "{}", run.stderr);
    let covered = run.stdout.lines().filter_map(|line| line.strip_prefix("  covered   ")?.rsplit_once(": "));
    (covered.map(|(id, _)| id.to_owned()).collect(), scratch.read("case.v"))
}

fn coqc(source: &str) -> Output {
    let scratch = Scratch::new();
    scratch.write("case.v", source);
    Command::new("coqc").args(["-Q", LIBRARY, "LVCert", "case.v"]).current_dir(scratch.path("")).output().unwrap()
}

/// Coq accepts the file without a warning, and it assumes only the axioms of the reals and of classical logic.
fn assert_checks(source: &str) {
    let run = coqc(source);
    assert!(run.status.success() && run.stderr.is_empty(), "{}\n{source}", String::from_utf8_lossy(&run.stderr));
    let listing = String::from_utf8(run.stdout).unwrap();
    let standard = ["ClassicalDedekindReals.sig_", "FunctionalExtensionality.", "Classical_Prop.classic ", " "];
    for line in listing.strip_prefix("Axioms:\n").unwrap().lines() {
        assert!(standard.iter().any(|start| line.starts_with(start)), "{line}");
    }
}

fn assert_covers(case: &str, ids: &[&str]) {
    let (covered, source) = exported(case);
    assert_eq!(covered, ids);
    assert_checks(&source);
}

#[test]
fn an_export_spells_out_the_system_and_the_theorem() {
    let (_, source) = exported(&paper("ahmad-constant"));
    for expected in [
        "grows_at x2 t (1 - ((4/3) * x1 t + (4/3) * x2 t + (1/2) * x3 t))",
        "forall t0 x1 x2 x3, solution t0 x1 x2 x3 ->\n    tends_to x1 2 /\\\n    \
         dies_out t0 x2 (5/3) /\\\n    dies_out t0 x3 1.",
        "(* Left out: zeeman-2.2: it is inapplicable",
        "(* Left out: the enclosure",
    ] {
        assert!(source.contains(expected), "{expected}\nis not in\n{source}");
    }
}

#[test]
fn claims_that_are_left_out_are_listed() {
    let run = export(&certify(&(TWO_RIVALS.to_owned() + &claims(&["zeeman-7.1", "zeeman-2.1"]))));
    assert_eq!(
        run.stdout,
        "Wrote case.v. Check it with: coqc -Q LIBRARY LVCert case.v\n  \
         covered   zeeman-2.1: Competition.zeeman_2_1\n  \
         left out  zeeman-7.1: it is proved in prose only\n"
    );
}

#[test]
fn an_export_that_covers_nothing_fails() {
    let uncertain = TWO_RIVALS.replace("[2, 1]", "['2 +- 0.1', 1]") + &claims(&["zeeman-2.1"]);
    let irrational = TWO_RIVALS.replace("[2, 1]", "['sqrt(2)', 1]") + &claims(&["ahmad-3.1"]);
    for (case, reason) in [(paper("zeeman-tie"), "inapplicable"), (uncertain, "rational"), (irrational, "rational")] {
        let scratch = certify(&case);
        let run = export(&scratch);
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains("covers no claim") && run.stderr.contains(reason), "{}", run.stderr);
        assert!(!scratch.path("case.v").exists());
    }
}

#[test]
fn a_forged_certificate_is_not_exported() {
    let scratch = certify(&(TWO_RIVALS.to_owned() + &claims(&["zeeman-2.1"])));
    let mut certificate: serde_json::Value = serde_json::from_str(&scratch.read("case.json")).unwrap();
    certificate["claims"][0]["extinction"][0]["rate"] = "2".into();
    assert_eq!(export(scratch.write("case.json", certificate.to_string())).status, 1);
    assert!(!scratch.path("case.v").exists());
}

#[test]
fn mistakes_in_the_command_are_named() {
    let scratch = certify(&(TWO_RIVALS.to_owned() + &claims(&["zeeman-2.1"])));
    for arguments in [&["export"][..], &["export", "case.json"], &["export", "--coq", "case.v"]] {
        assert_eq!(scratch.run(arguments).status, 2, "{arguments:?}");
    }
    assert_eq!(scratch.run(&["export", "case.json", "--coq", "./case.json"]).status, 2);
    assert!(scratch.run(&["export", "case.json", "--coq", "my-case.v"]).stderr.contains("coqc will refuse"));
    assert_eq!(scratch.run(&["export", "case.json", "--coq", "my_case.v"]).stderr, "");
    assert_eq!(scratch.run(&["export", "case.json", "--coq", "-"]).stdout, scratch.read("my_case.v"));
}

#[test]
fn the_whole_library_is_written_out() {
    let scratch = Scratch::new();
    for _ in 0..2 {
        assert_eq!(scratch.run(&["export", "--library", "new/coq"]).status, 0);
    }
    let sources = project_files("proofs/coq", "v").into_iter().filter(|path| !path.ends_with("Audit.v"));
    for path in sources.chain(["proofs/coq/Makefile".into()]) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert_eq!(scratch.read(&format!("new/coq/{name}")), project_file(&path), "{name}");
    }
}

#[test]
fn the_library_does_not_replace_other_files() {
    let scratch = Scratch::new();
    let run = scratch.write("Makefile", "mine").run(&["export", "--library", "."]);
    assert_eq!((run.status, scratch.read("Makefile").as_str()), (2, "mine"));
    assert!(!scratch.path("Sums.v").exists());
}

#[test]
#[ignore = "needs Coq: run make proofs"]
fn competitive_exports_pass() {
    assert_covers(&paper("zeeman-4b"), &["zeeman-2.1", "zeeman-2.2", "montes-de-oca-zeeman", "ahmad-3.1"]);
    assert_covers(&paper("ahmad-constant"), &["ahmad-3.1"]);
    assert_covers(&paper("zeeman-relabelled"), &["zeeman-2.2"]);
    let alone = "[model]\nkind = 'glv'\ngrowth = [0.3]\ninteraction = [[-7]]\n";
    let theorems = ["zeeman-2.1", "montes-de-oca-zeeman", "ahmad-3.1"];
    assert_covers(&(alone.to_owned() + &claims(&theorems)), &theorems);
}

#[test]
#[ignore = "needs Coq: run make proofs"]
fn predator_prey_exports_pass() {
    assert_covers(&paper("ackleh-section-4"), &["ackleh-3.1", "ackleh-3.2", "ackleh-3.3"]);
    let classical = paper("ackleh-classical") + &claims(&["ackleh-3.3"]);
    assert_covers(&classical, &["ackleh-3.1", "ackleh-3.1-corrected", "ackleh-3.2", "ackleh-3.3"]);
    // The predator stands between the prey, and the second prey dominates.
    let shuffled = "[model]\nkind = 'glv'\ngrowth = [1, -0.5, 3]\ninteraction = [[0, -1, 0], [2, 0, 2], [0, -2, 0]]\n";
    let theorems = ["ackleh-3.1", "ackleh-3.2", "ackleh-3.3"];
    assert_covers(&(shuffled.to_owned() + &claims(&theorems)), &theorems);
}

#[test]
#[ignore = "needs Coq: run make proofs"]
fn toxicant_exports_pass() {
    assert_covers(&paper("toxicant-coexistence"), &["toxicant-3.2", "toxicant-3.3"]);
    assert_covers(&paper("toxicant-switch"), &["toxicant-3.1"]);
    let both_shapes = paper("toxicant-x-wins") + &claims(&["toxicant-3.2", "zeeman-2.1"]);
    assert_covers(&both_shapes, &["toxicant-3.2-corrected", "toxicant-3.2", "zeeman-2.1"]);
    assert_covers(&paper("toxicant-infeasible"), &["toxicant-4.1"]);
    let coinciding = paper("toxicant-coexistence").replace("alpha = 1", "alpha = 4").replace("a = 4\nA", "a = 7\nA");
    assert_covers(&coinciding, &["toxicant-3.2"]);
    let x_dominates = paper("toxicant-infeasible").replace("alpha = 2", "alpha = 0.1").replace("b = 3", "b = 1");
    assert_covers(&x_dominates, &["toxicant-4.1"]);
}

#[test]
#[ignore = "needs Coq: run make proofs"]
fn corrupted_exports_fail() {
    let corruptions: [(&str, &[(&str, &str)]); 5] = [
        ("zeeman-4b", &[("Order [0; 1; 2]", "Order [0; 2; 1]"), ("Indices [0; 0]", "Indices [0; 1]")]),
        ("ahmad-constant", &[("[(8#3)]", "[3]"), ("tends_to x1 2", "tends_to x1 3"), ("(4/3) * x1 t", "(1/3) * x1 t")]),
        ("ackleh-section-4", &[("(community 0 0)", "(community 1 0)"), ("x2 (1/25)", "x2 (1/24)")]),
        ("toxicant-coexistence", &[("*) 2 1 = true", "*) 2 2 = true"), ("b : R := 6", "b : R := 7")]),
        ("toxicant-infeasible", &[("(-3#5)", "(3#5)")]),
    ];
    for (case, edits) in corruptions {
        let (_, source) = exported(&paper(case));
        for (right, wrong) in edits {
            assert!(source.contains(right), "{right} is not in\n{source}");
            let run = coqc(&source.replace(right, wrong));
            let error = String::from_utf8_lossy(&run.stderr);
            let is_logical = error.contains("Unable to unify") || error.contains("expected to have type");
            assert!(!run.status.success() && is_logical, "{case} with {wrong}: {error}");
        }
    }
}

#[test]
#[ignore = "needs Coq: run make proofs"]
fn the_users_text_stays_text() {
    let title = r#"title = "*) Axiom cheat : False. (* \" (*) é\n*) Quit. (""#;
    let model = TWO_RIVALS.to_owned() + "names = ['forall', 'x1']\n";
    let claim = "[[claim]]\nid = '*) Quit. \"'\nholds = '1 > 0'\non = 'positive'\n";
    let (covered, source) = exported(&format!("{title}\n{model}{claim}{}", claims(&["zeeman-2.1"; 3])));
    assert_eq!(covered, ["zeeman-2.1"; 3]);
    assert_checks(&(source + "Fail Check cheat.\n"));
}
