//! Case files and certificates as people save them, and the diagnostics for their mistakes.

use crate::support::{Run, Scratch};

const CLEAN: &str = r#"title = "Forêt"
[model]
kind = "glv"
growth = [2, 0.5]
interaction = [[-1, -0.25], [-1, "-1/3"]]
[initial]
state = ["1 ± 0.1", 1]
[[claim]]
theorem = "zeeman-2.2"
expect = "proved"
"#;

fn check(content: impl AsRef<[u8]>) -> Run {
    Scratch::new().write("case.toml", content).run(&["check", "case.toml", "--json"])
}

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn saved_and_typed_forms_give_the_clean_certificate() {
    let clean = check(CLEAN);
    assert_eq!(clean.status, 0, "{}", clean.stderr);
    let latin: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    for bytes in [utf16(&CLEAN.replace('\n', "\r\n")), latin, format!("\u{feff}```toml\n{CLEAN}```").into()] {
        assert_eq!(check(bytes).stdout, clean.stdout);
    }
    for (from, to) in [
        ("\n", "\r"),
        ("\n", "  \n\n"),
        (" = ", "\u{a0}=\u{a0}"),
        ("0.5", ".5"),
        ("-0.25", "−.25"),
        ("[2,", "[+2.,"),
        ("\"-1/3\"", "-1/3"),
        ("\"1 ± 0.1\"", "1 ± 0.1"),
        ("\"Forêt\"", "“Forêt”"),
        ("\"glv\"", "GLV"),
        ("[model]\nkind", "[Model]\nKIND"),
        ("growth", "Growth"),
        ("\"zeeman-2.2\"", "\"Zeeman-2.2 \""),
    ] {
        let run = check(CLEAN.replace(from, to));
        assert_eq!(run.stdout, clean.stdout, "{to:?}: {}", run.stderr);
    }
}

#[test]
fn letter_case_counts_only_where_it_tells_keys_apart() {
    let text = "[model]\nkind = 'toxicant'\nA = 1\na = 4\nALPHA = 2\nb = 6\nB = 5\nBeta = 1\nR1 = 1\nC0 = 1\n";
    let model = &check(text).json()["case"]["model"];
    assert_eq!(["a", "A", "alpha", "b", "B", "c0"].map(|key| &model[key]), ["4", "1", "2", "6", "5", "1"]);
    assert!(check(format!("{text}alpha = 3")).stderr.contains("`alpha` is given twice"));
}

#[test]
fn a_saved_certificate_still_verifies() {
    let certificate = check(CLEAN).stdout;
    let latin: Vec<u8> = certificate.chars().map(|c| u8::try_from(c).unwrap()).collect();
    for bytes in [utf16(&certificate.replace('\n', "\r\n")), latin, format!("\u{feff}{certificate}").into()] {
        let run = Scratch::new().write("cert.json", bytes).run(&["verify", "cert.json"]);
        assert!(run.status == 0 && run.stdout.contains("Forêt"), "{}", run.stderr);
    }
}

#[test]
fn a_mistake_is_shown_in_its_line() {
    for (from, to, place, words) in [
        ("growth", "grwoth", "4:1", "did you mean `growth`?"),
        ("[-1, -0.25]", "[-1]", "5:16", "has 1 entry, but it needs 2"),
        (", 1]\n[[", ", -1]\n[[", "7:21", "cannot be negative"),
        ("\"-1/3\"", "\"-1 + 2/0\"", "5:40", "division by zero"),
        ("[2, 0.5]", "[−.5, 2*tt]", "4:18", "unknown name `tt`"),
        ("0.5", "nan", "4:14", "not a finite number"),
        ("0.5", "2025-01-02", "4:14", "expected a number"),
        ("0.5", "0x10", "4:14", "in decimal"),
        ("0.5", "\"1 500\"", "4:17", "no spaces"),
        ("[2, 0.5]", "[2 -0.5]", "4:11", "put commas"),
        ("[2, 0.5]", "[2; 0.5]", "4:11", "separate entries with commas"),
        ("], [", "] [", "5:28", "a comma is missing"),
        ("\"glv\"", "\"glv", "3:8", "not closed"),
        ("state", "until = 1\nstate", "7:1", "belongs under [enclose]"),
        ("[[claim]]", "[claim]", "8:2", "double brackets"),
        ("2.2\"", "2.3\"", "9:11", "did you mean"),
        ("[initial]", "[parameters]\np = 'q'\nq = '1 + p'\n[initial]", "8:5", "in terms of itself"),
    ] {
        let run = check(CLEAN.replace(from, to));
        let is_right = run.stderr.contains(&format!("--> case.toml:{place}\n")) && run.stderr.contains(words);
        assert!(run.status == 2 && run.stdout.is_empty() && is_right, "{to}: {}", run.stderr);
    }
}

#[test]
fn the_mark_stands_under_the_mistake() {
    let expected =
        "error: division by zero\n --> case.toml:4:19\n  |\n4 | growth = [2, \"t + 1/0\"]\n  |                   ^^^";
    let stderr = check(CLEAN.replace("0.5", "\"t + 1/0\"")).stderr;
    assert_eq!(stderr.lines().map(str::trim_end).collect::<Vec<_>>().join("\n"), expected);
}

#[test]
fn a_decimal_comma_is_never_two_entries_in_silence() {
    let prey = "[model]\nkind = 'predator-prey'\na = [1,5]\nb = [0,8]\nc = [1]\nd = [1]\n";
    let changed = |to| CLEAN.replace("[2, 0.5]", to);
    for text in [changed("[2, 0,5]"), changed("[2,5, 0,5]"), changed("[1,000]"), changed("[2, \"0,5\"]"), prey.into()] {
        let run = check(&text);
        assert!(run.status == 2 && run.stderr.contains("decimals with a point"), "{text}\n{}", run.stderr);
    }
    assert_eq!(check(changed("[4,1]")).json()["case"]["model"]["growth"][1], "1");
}

#[test]
fn definitions_may_come_in_any_order() {
    let text = CLEAN.replace("[2, 0.5]", "[a, 0.5]") + "[parameters]\na = 'PI + β'\nPI = '2β - 1'\nβ = 1\n";
    assert_eq!(check(text).json()["claims"], check(CLEAN).json()["claims"]);
}

#[test]
fn a_diagnostic_is_short_and_inert() {
    let long = "x".repeat(5 << 20);
    for text in [
        format!("{long} = 1"),
        CLEAN.replace("0.5]", &format!("\"1/0\"] # {long}")),
        CLEAN.replace("glv", &long),
        CLEAN.replace("glv", "\\u001b]0;title\\u0007\\u009b"),
        CLEAN.replace("glv", "\u{1b}[2J\u{202e}"),
    ] {
        let scratch = Scratch::new();
        let output =
            scratch.write("case.toml", text).command(&["check", "case.toml"]).env("CLICOLOR_FORCE", "1").output();
        let stderr = String::from_utf8(output.unwrap().stderr).unwrap();
        assert!(stderr.contains("case.toml:") && stderr.len() < 1500, "{}", stderr.len());
        assert!(!["\u{1b}]", "\u{1b}[2J", "\u{7}", "\u{9b}", "\u{202e}"].iter().any(|code| stderr.contains(code)));
    }
}
