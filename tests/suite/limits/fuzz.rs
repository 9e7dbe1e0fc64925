//! A seeded mutation fuzzer for case files, tables and certificates.
//!
//! `LVCERT_FUZZ_ROUNDS` multiplies the number of inputs, and `LVCERT_FUZZ_SEED` draws others.

use std::sync::mpsc;
use std::time::Duration;

use fastrand::Rng;
use lvcert::{Case, Options, Verdict};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::{Scratch, project_file, project_files};

/// No input here needs a hundredth of this. It turns a hang into a failure that shows the input.
const PATIENCE: Duration = Duration::from_secs(120);

const SPLINTERS: [&str; 44] = [
    "\"", "'", "\"\"\"", "“", "”", "\\", "[", "]", "{", "}", "(", ")", ",", ";", "\t", "\n", " ", "\u{a0}", "=", "#",
    ".", "-", "−", "+-", "*", "/", "^", "0", "1", "e", "é", "𝑥", "t", "x1", "der(", "sqrt(", "1e9999", "/0", "<=",
    "```", "growth", "total", "a*b", "\u{feff}",
];
const NUMBERS: [&str; 12] =
    ["0", "-1", "1", "1/3", "2", "1e-400", "1e400", "-1e400", "1e10000", "1e-10000", "[0, 1]", "1/0"];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn rounds(usual: u64) -> impl Iterator<Item = Rng> {
    let seed = setting("LVCERT_FUZZ_SEED", 0) << 32;
    (0..usual * setting("LVCERT_FUZZ_ROUNDS", 1)).map(move |round| Rng::with_seed(seed + round))
}

/// Runs `action` on a thread of its own, and keeps the input if it panics or hangs.
fn survive<T: Send + 'static>(input: &str, action: fn(&str) -> T) -> T {
    let ((sender, result), own) = (mpsc::channel(), input.to_owned());
    std::thread::spawn(move || sender.send(action(&own)).is_ok());
    result.recv_timeout(PATIENCE).unwrap_or_else(|cause| panic!("{cause} on this input:\n{input}"))
}

fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut text = text.to_owned();
    for _ in 0..rng.usize(1..4) {
        let start = text.floor_char_boundary(rng.usize(..=text.len()));
        let end = text.floor_char_boundary(start + rng.usize(..12));
        let splinter = SPLINTERS[rng.usize(..SPLINTERS.len())];
        match rng.u8(..8) {
            0 => text.truncate(start),
            1 => text.replace_range(start..end, ""),
            2 => text.replace_range(start..end, &text[start..end].repeat(rng.usize(2..40))),
            3 => text.replace_range(start..end, splinter),
            _ => text.insert_str(start, splinter),
        }
    }
    text
}

fn shipped_cases() -> Vec<String> {
    ["cases/papers", "cases/examples"]
        .iter()
        .flat_map(|folder| project_files(folder, "toml"))
        .map(project_file)
        .collect()
}

#[test]
fn damaged_case_files_are_read_or_refused() {
    let cases = shipped_cases();
    let mut outcomes = [0; 2];
    for mut rng in rounds(4000) {
        let text = damaged(&cases[rng.usize(..cases.len())], &mut rng);
        outcomes[usize::from(survive(&text, |text| Case::from_toml(text).is_ok()))] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn a_damaged_table_is_refused_or_gives_a_valid_case() {
    let meadow = project_file("cases/tables/meadow.csv");
    let long = "name,value,sd\na,1,0.1\nb,2,0.1\na*a,-1,0.1\na*b,-1,0\nb*b,-2,0.5\n";
    let tables = [&meadow, &meadow.replace(',', ";").replace('.', ","), long, ",0,1\n0,1,2\n1,3,4\n", "a,1\nb,2\n"];
    let scratch = Scratch::new();
    for mut rng in rounds(150) {
        let [table, second] = [(); 2].map(|()| damaged(tables[rng.usize(..tables.len())], &mut rng));
        let option = ["--rows=affected", "--rows=acting", "--sd=2", "--growth=second.csv"][rng.usize(..4)];
        let mut command = scratch.command(&["import", "table.csv", "--convention=glv", option]);
        scratch.write("table.csv", &table).write("second.csv", &second);
        let output = command.output().unwrap();
        let (case, stderr) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
        let is_valid = output.status.success() && Case::from_toml(&case).is_ok();
        assert!(is_valid || output.status.code() == Some(2), "{option}\n{table}\n{second}\n{case}{stderr}");
    }
}

/// Changes one value, reached by a random walk from `value`.
fn mutate(value: &mut Value, rng: &mut Rng) {
    let stop = rng.u8(..8) == 0;
    match value {
        Value::Object(members) if !members.is_empty() => {
            let key = members.keys().nth(rng.usize(..members.len())).unwrap().clone();
            if stop { drop(members.remove(&key)) } else { mutate(&mut members[&key], rng) }
        }
        Value::Array(items) if !items.is_empty() => {
            let at = rng.usize(..items.len());
            match rng.u8(..if stop { 4 } else { 12 }) {
                0 => drop(items.remove(at)),
                1 => items.push(items[at].clone()),
                2 => items.swap(0, at),
                3 => items.clear(),
                _ => mutate(&mut items[at], rng),
            }
        }
        Value::String(text) if stop => *text = damaged(text, rng),
        Value::String(text) => *text = NUMBERS[rng.usize(..NUMBERS.len())].into(),
        Value::Bool(truth) => *truth = !*truth,
        _ => *value = json!([0, 1, 2, 3, 7, 63, 64, 1000, 65_535, u32::MAX.into(), u64::MAX][rng.usize(..11)]),
    }
}

/// A forger can mend the digest, and so bring a witness to a case that it was not made for.
fn digest(case: &Value) -> String {
    let mut sorted = case.clone();
    sorted.sort_all_objects();
    Sha256::digest(sorted.to_string()).iter().map(|byte| format!("{byte:02x}")).collect()
}

fn verdicts(certificate: &str) -> Option<Vec<Verdict>> {
    Some(lvcert::verify(certificate).ok()?.claims().map(|claim| claim.verdict()).collect())
}

#[test]
fn a_damaged_certificate_is_rejected_or_keeps_its_verdicts() {
    for (index, case) in shipped_cases().iter().enumerate() {
        let text = Case::from_toml(case).unwrap().check(&Options::default()).to_json();
        let (original, expected): (Value, _) = (serde_json::from_str(&text).unwrap(), verdicts(&text).unwrap());
        assert_eq!(original["digest"], digest(&original["case"]));
        for mut rng in rounds(6).map(|mut rng| Rng::with_seed(rng.u64(..) ^ index as u64)) {
            let mut certificate = original.clone();
            let witness = format!("/claims/{}/witness", rng.usize(..expected.len().max(1)));
            let place = ["", "/case", "/enclosure/plan", &witness, &witness, &witness][rng.usize(..6)];
            let place = if original.pointer(place).is_some() { place } else { "" };
            mutate(certificate.pointer_mut(place).unwrap(), &mut rng);
            if place == "/case" {
                certificate["digest"] = digest(&certificate["case"]).into();
            }
            let mutant = if rng.u8(..10) == 0 { damaged(&text, &mut rng) } else { certificate.to_string() };
            assert!(survive(&mutant, verdicts).is_none_or(|found| found == expected), "{mutant}");
        }
    }
}
