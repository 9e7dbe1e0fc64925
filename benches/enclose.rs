//! Times `lvcert enclose` and `lvcert verify` on the benchmark cases, and prints a table.
//!
//! `cargo bench --bench enclose -- WORD` runs only the rows whose name holds the word.

mod timing;

use std::path::Path;

use rug::Float;
use serde_json::Value;

const POINTS: [&str; 4] = ["ackleh-point", "ahmad-point", "chaos-point", "dense-50"];
const BOXES: [&str; 8] = [
    "ackleh-box",
    "classic-box",
    "toxicant-box",
    "zeeman-box",
    "laub-loomis",
    "heteroclinic-box",
    "holling-box",
    "dense-30-box",
];

fn read(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("cases/bench").join(name)).unwrap()
}

/// The case with its final time, which is its last word, multiplied by `factor`.
fn longer(name: &str, factor: u32) -> String {
    let case = read(&format!("{name}.toml"));
    let (rest, until) = case.trim_end().rsplit_once(' ').unwrap();
    format!("{rest} {}\n", until.parse::<u32>().unwrap() * factor)
}

/// Competitors that all interact, about as strongly in total as each limits itself.
fn dense(size: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1995);
    let growth: Vec<_> = (0..size).map(|_| f64::from(rng.u8(80..=120)) / 100.0).collect();
    let mut entry = |i, j| if i == j { 1.0 } else { rng.usize(1..=20_000 / size) as f64 / 10_000.0 };
    let rows: Vec<Vec<f64>> = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
    let state = vec![0.5; size];
    format!(
        "[model]\nkind = 'competitive'\ngrowth = {growth:?}\ncompetition = {rows:?}\n\
         [initial]\nstate = {state:?}\n[enclose]\nuntil = 20\n"
    )
}

/// The median time in milliseconds of up to 21 runs, fewer if they are slow, and the peak memory.
fn measure(arguments: &[&str]) -> (f64, u64) {
    let (mut times, mut memory) = (Vec::new(), 0);
    while times.is_empty() || (times.len() < 21 && times.iter().sum::<f64>() < 2000.0) {
        let (time, peak) = timing::run(arguments, 0);
        times.push(time.as_secs_f64() * 1000.0);
        memory = memory.max(peak);
    }
    times.sort_by(f64::total_cmp);
    (times[times.len() / 2], memory)
}

fn number(text: &Value) -> Float {
    Float::with_val(1200, Float::parse(text.as_str().unwrap()).unwrap())
}

fn row(name: &str, case: &str, options: &[&str], reference: &Value) {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["case.toml", "certificate.json"].map(|file| folder.path().join(file).display().to_string());
    std::fs::write(&input, case).unwrap();
    let (enclose, memory) = measure(&[&["enclose", &input, "-o", &output], options].concat());
    let (verify, _) = measure(&["verify", &output]);
    let certificate: Value = serde_json::from_str(&std::fs::read_to_string(&output).unwrap()).unwrap();
    let (mut width, mut sampled) = (0.0f64, 0.0f64);
    for (index, side) in certificate["enclosure"]["final"].as_array().unwrap().iter().enumerate() {
        let [lo, hi] = [0, 1].map(|end| number(&side[end]));
        if !reference.is_null() {
            let [low, high] = ["low", "high"].map(|end| number(&reference[end][index]));
            let slack = number(&reference["slack"]) * &high;
            assert!(lo <= low.clone() + &slack && high.clone() - slack <= hi, "{name} misses its reference");
            sampled = sampled.max((high - low).to_f64());
        }
        width = width.max((hi - lo).to_f64());
    }
    let ratio = if sampled > 0.0 { format!("{:.3}", width / sampled) } else { String::new() };
    let pieces = certificate["enclosure"]["plan"]["pieces"].as_array().unwrap().len();
    println!("| {name} | {width:.2e} | {ratio} | {pieces} | {enclose:.1} ms | {verify:.1} ms | {memory} MB |");
}

fn main() {
    let word = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let row = |name: &str, case: String, options: &[&str], reference: &Value| {
        if name.contains(&word) {
            row(name, &case, options, reference);
        }
    };
    let reference: Value = serde_json::from_str(&read("reference.json")).unwrap();
    println!("| case | width | over sampled | pieces | enclose | verify | memory |\n|---|---|---|---|---|---|---|");
    for name in POINTS.into_iter().chain(BOXES) {
        row(name, longer(name, 1), &[], &reference[name]);
    }
    for name in ["ackleh-point", "ahmad-point", "dense-50", "toxicant-box", "zeeman-box", "laub-loomis"] {
        row(&format!("{name}, ten times as long"), longer(name, 10), &[], &Value::Null);
    }
    row("200 dense species", dense(200), &[], &Value::Null);
    row("chaos-point to t = 3000, 256 bits", longer("chaos-point", 5), &["--precision", "256"], &Value::Null);
}
