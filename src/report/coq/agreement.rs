//! The Rust and Coq checkers accept the same witnesses.

use std::process::Command;

use fastrand::Rng;
use serde_json::{Value, json};

use super::ackleh::Predation;
use super::competition::{self, Competition};
use crate::model::{Case, Verdict};
use crate::number::Rational;
use crate::testing::{case, judge};

/// Witnesses of each of the four kinds.
const EACH: usize = 50;

fn texts(values: &[Rational]) -> Value {
    values.iter().map(Rational::to_string).collect()
}

fn quarters(rng: &mut Rng, range: std::ops::RangeInclusive<i32>) -> Rational {
    Rational::from((rng.i32(range), 4))
}

/// A community that satisfies (2) in `order`, unless one entry is then redrawn. The coarse grid makes ties common.
fn community(rng: &mut Rng, order: &[usize]) -> (Vec<Rational>, Vec<Vec<Rational>>) {
    let size = order.len();
    let growth: Vec<_> = (0..size).map(|_| quarters(rng, 1..=8)).collect();
    let mut matrix = vec![vec![Rational::new(); size]; size];
    for (row, &i) in order.iter().enumerate() {
        for (column, &j) in order.iter().enumerate() {
            let side = (row as i32 - column as i32).signum();
            matrix[i][j] = (quarters(rng, 1..=2) * side + 1) * &growth[i];
        }
    }
    if rng.u8(..3) == 0 {
        let (i, j) = (rng.usize(..size), rng.usize(..size));
        matrix[i][j] = quarters(rng, 0..=6) * &growth[i];
    }
    (growth, matrix)
}

fn competitive(growth: &[Rational], matrix: &[Vec<Rational>], theorem: &str) -> Case {
    let (growth, matrix) = (texts(growth), Value::from_iter(matrix.iter().map(|row| texts(row))));
    case(&format!(
        "[model]\nkind = 'competitive'\ngrowth = {growth}\ncompetition = {matrix}\n[[claim]]\ntheorem = '{theorem}'"
    ))
}

/// Now and then changes, drops or adds an index.
fn spoil(rng: &mut Rng, indices: &mut Vec<usize>) {
    let (place, index) = (rng.usize(..indices.len()), rng.usize(..=indices.len()));
    match rng.u8(..10) {
        0 | 1 => indices[place] = index,
        2 => drop(indices.pop()),
        3 => indices.push(index),
        _ => {}
    }
}

fn order(rng: &mut Rng) -> (Case, Value) {
    let mut order = Vec::from_iter(0..rng.usize(2..=6));
    rng.shuffle(&mut order);
    let (growth, matrix) = community(rng, &order);
    spoil(rng, &mut order);
    (competitive(&growth, &matrix, "zeeman-2.2"), json!({"zeeman": {"order": order}}))
}

fn rivals(rng: &mut Rng) -> (Case, Value) {
    let size = rng.usize(2..=5);
    let (growth, matrix) = community(rng, &Vec::from_iter(0..size));
    let mut rivals: Vec<_> = (1..size).map(|i| if rng.bool() { 0 } else { rng.usize(..i) }).collect();
    spoil(rng, &mut rivals);
    (competitive(&growth, &matrix, "montes-de-oca-zeeman"), json!({"exclusion": {"rivals": rivals}}))
}

/// Each mix is scaled until a column is tight; some are then pushed just past that, or lose their rate or their sign.
fn mixes(rng: &mut Rng) -> (Case, Value) {
    let size = rng.usize(2..=5);
    let (growth, matrix) = community(rng, &Vec::from_iter(0..size));
    let mut mixes = Vec::new();
    for i in 1..size {
        let mut weights: Vec<_> = (0..i).map(|k| quarters(rng, if k == 0 { 8..=16 } else { 0..=2 })).collect();
        let mixed = |value: &dyn Fn(usize) -> Rational| (0..i).map(|k| value(k) * &weights[k]).sum::<Rational>();
        let harms = (0..=i).map(|j| (j, mixed(&|k| matrix[k][j].clone()))).filter(|(_, harm)| *harm > 0);
        let tight = harms.map(|(j, harm)| &matrix[i][j] / harm).min().unwrap();
        let scale = match rng.u8(..16) {
            0 => tight * Rational::from((1_000_001, 1_000_000)),
            1 => &growth[i] / mixed(&|k| growth[k].clone()),
            _ => tight,
        };
        weights.iter_mut().for_each(|weight| *weight *= &scale);
        match rng.u8(..24) {
            0 => weights[i - 1] = Rational::from((-1, 1_000_000)),
            1 => weights.push(Rational::from((1, 1_000_000))),
            _ => {}
        }
        let used = weights.iter().enumerate().filter(|(_, weight)| **weight != 0);
        mixes.push(Value::from_iter(used.map(|(k, weight)| json!([k, weight.to_string()]))));
    }
    (competitive(&growth, &matrix, "ahmad-3.1"), json!({"exclusion": {"mixes": mixes}}))
}

fn dominant(rng: &mut Rng) -> (Case, Value) {
    let mut group = |first: usize| {
        let size = rng.usize(1..=4);
        let [gain, loss]: [Vec<_>; 2] = [(); 2].map(|()| (0..size).map(|_| quarters(rng, 1..=4)).collect());
        let best = (0..size).max_by_key(|&i| gain[i].clone() / &loss[i]).unwrap();
        let leader = if rng.u8(..4) == 0 { rng.usize(..=size) } else { best };
        (texts(&gain), texts(&loss), first + leader, size)
    };
    let (a, b, prey, size) = group(0);
    let (d, c, predator, _) = group(size);
    let model = format!("[model]\nkind = 'predator-prey'\na = {a}\nb = {b}\nc = {c}\nd = {d}\n");
    let witness = json!({"ackleh": {"dominant": {"prey": prey, "predator": predator}}});
    (case(&(model + "[[claim]]\ntheorem = 'ackleh-3.3'")), witness)
}

/// Coq commands that print whether its checker accepts the witness.
fn question(case: &Case, witness: &Value) -> String {
    let witness = serde_json::from_value(witness.clone()).unwrap();
    if let Some(term) = competition::witness(&witness) {
        let data = Competition::of(&case.system).unwrap().data();
        return format!("{data}Compute check_witness growth competition ({term}).");
    }
    let predation = Predation::of(&case.system).unwrap();
    let (prey, predator) = predation.leaders(&witness).unwrap();
    format!("{}Compute check_dominant (community {prey} {predator}).", predation.data())
}

#[test]
#[ignore = "needs Coq: run make proofs"]
fn the_coq_and_rust_checkers_agree_on_seeded_witnesses() {
    let mut rng = Rng::with_seed(1999);
    let mut trials = Vec::new();
    for draw in [order, rivals, mixes, dominant] {
        let mut valid = 0;
        for _ in 0..EACH {
            let (case, witness) = draw(&mut rng);
            let accepted = judge(&case, &witness.to_string()).is_ok_and(|finding| finding.verdict() == Verdict::Proved);
            valid += usize::from(accepted);
            trials.push((question(&case, &witness), accepted));
        }
        println!("{valid} of {EACH} are valid");
        assert!((EACH / 4..=EACH * 3 / 4).contains(&valid), "the sample is lopsided");
    }
    let mut source = String::from("From LVCert Require Import CheckAckleh CheckCompetitive.\n");
    for (number, (question, _)) in trials.iter().enumerate() {
        source += &format!("Module Trial{number}.\n{question}\nEnd Trial{number}.\n");
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("trials.v"), source).unwrap();
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/proofs/coq");
    let run = Command::new("coqc").args(["-Q", library, "LVCert", "trials.v"]).current_dir(&folder).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let output = String::from_utf8(run.stdout).unwrap();
    let answers: Vec<bool> = output.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    assert_eq!(answers.len(), 4 * EACH);
    for ((question, rust), coq) in trials.iter().zip(answers) {
        assert_eq!(*rust, coq, "Rust (left) and Coq (right) differ on\n{question}");
    }
}
