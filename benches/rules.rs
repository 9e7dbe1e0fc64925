//! Times the exact rules at scale, as whole runs of the binary, with their peak memory.

mod timing;

use std::path::{Path, PathBuf};
use std::time::Duration;

use fastrand::Rng;
use timing::run;

/// A dense community, with `entry(i, j)` a range in thousandths from which `c_ij / b_i` is drawn.
fn community(
    rng: &mut Rng,
    size: usize,
    theorems: &[&str],
    entry: impl Fn(usize, usize) -> std::ops::Range<u32>,
) -> String {
    let growth: Vec<_> = (0..size).map(|_| rng.u32(50..150)).collect();
    let mut text = format!(
        "[model]\nkind = 'competitive'\ngrowth = {:?}\ncompetition = [\n",
        growth.iter().map(|&b| f64::from(b) / 100.0).collect::<Vec<_>>()
    );
    for (i, b) in growth.iter().enumerate() {
        text +=
            &format!("{:?},\n", (0..size).map(|j| f64::from(b * rng.u32(entry(i, j))) / 100_000.0).collect::<Vec<_>>());
    }
    text += &format!("]\n[initial]\nstate = {:?}\n", vec![0.5; size]);
    theorems.iter().fold(text, |text, id| text + &format!("[[claim]]\ntheorem = '{id}'\n"))
}

/// Inequalities (2) hold in the order of `rank`.
fn ranked(rank: &[usize]) -> impl Fn(usize, usize) -> std::ops::Range<u32> {
    |i, j| match rank[i].cmp(&rank[j]) {
        std::cmp::Ordering::Less => 100..999,
        std::cmp::Ordering::Equal => 1_000..1_001,
        std::cmp::Ordering::Greater => 1_002..2_000,
    }
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, text: String| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    };
    let show = |name: &str, (time, memory): (Duration, u64)| {
        println!("| {name} | {:.2} s | {memory} MB |", time.as_secs_f64())
    };
    let rng = &mut Rng::with_seed(1995);
    let labelled: Vec<_> = (0..1_000).collect();
    let mut shuffled = labelled.clone();
    rng.shuffle(&mut shuffled);
    // The first 12 rows are ranked. They are noisy in the later columns, so it takes a mix of them to beat a later row.
    let rising = |i: usize, j: usize| match (i < 12, j < 12) {
        (true, true) => ranked(&labelled)(i, j),
        (true, false) => 100..3_500,
        (false, _) => 2_500..2_900,
    };
    let coexisting = |i: usize, j: usize| if i == 49 && j == 49 { 1..2 } else { rising(i, j) };
    let cases = [
        ("(2), 1,000 species", community(rng, 1_000, &["zeeman-2.1"], ranked(&labelled)), 0),
        ("(2), 1,000 shuffled species", community(rng, 1_000, &["zeeman-2.2"], ranked(&shuffled)), 0),
        ("(1.4) holds, 50 dense species", community(rng, 50, &["ahmad-3.1"], rising), 0),
        ("(1.4) fails at the last of 50", community(rng, 50, &["ahmad-3.1"], coexisting), 1),
    ];
    println!("| task | time | memory |\n|---|---|---|");
    for (name, text, status) in cases {
        let (case, certificate) = (save("case.toml", text), folder.path().join("certificate.json"));
        show(name, run(&[Path::new("check"), &case, Path::new("-o"), &certificate], status));
        show("... its `verify`", run(&[Path::new("verify"), &certificate], 0));
    }
    let small =
        |index| save(&format!("{index}.toml"), community(rng, 10, &["zeeman-2.1", "ahmad-3.1"], ranked(&labelled)));
    let files: Vec<PathBuf> = ["check".into()].into_iter().chain((0..1_000).map(small)).collect();
    show("(2) and (1.4), 1,000 files of 10 species", run(&files, 0));
}
