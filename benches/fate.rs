//! How often `fate` is decided on random competitive communities, and how fast: `cargo bench --bench fate [SEED]`.

mod communities;

use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use communities::{Community, agree};
use fastrand::Rng;
use nalgebra::{DMatrix, DVector};
use serde_json::Value;

const COMMUNITIES: usize = 100;
const STARTS: usize = 20;

/// The claim's record, and the seconds that the whole `check` process took. `verify` must accept the certificate.
fn check(community: &Community, folder: &Path) -> (Value, f64) {
    let run = |arguments: &[&str]| {
        Command::new(env!("CARGO_BIN_EXE_lvcert")).current_dir(folder).args(arguments).output().expect("lvcert runs")
    };
    std::fs::write(folder.join("case.toml"), community.case()).expect("the case is written");
    let began = Instant::now();
    let certificate = run(&["check", "case.toml", "--json"]).stdout;
    let seconds = began.elapsed().as_secs_f64();
    std::fs::write(folder.join("case.json"), &certificate).expect("the certificate is written");
    assert!(run(&["verify", "case.json"]).status.success(), "not verified:\n{}", community.case());
    (serde_json::from_slice::<Value>(&certificate).expect("the certificate is JSON")["claims"][0].take(), seconds)
}

/// Counts the linearly stable equilibria, over all sets of species.
fn sinks(community: &Community) -> usize {
    let size = community.growth.len();
    let growth = DVector::from_column_slice(&community.growth);
    let competition = DMatrix::from_fn(size, size, |i, j| community.competition[i][j]);
    let is_sink = |mask: usize| {
        let (present, absent): (Vec<_>, Vec<_>) = (0..size).partition(|i| mask >> i & 1 == 1);
        let columns = competition.select_columns(&present);
        let point = columns.select_rows(&present).lu().solve(&growth.select_rows(&present))?;
        let invasion = &growth - &columns * &point;
        let pull = DMatrix::from_diagonal(&point) * columns.select_rows(&present);
        let resists = point.min() > 1e-12 && absent.iter().all(|&j| invasion[j] < -1e-12);
        Some(resists && pull.complex_eigenvalues().iter().all(|value| value.re > 0.0))
    };
    (1..1 << size).filter(|&mask| is_sink(mask) == Some(true)).count()
}

fn stated_limit(claim: &Value) -> Vec<f64> {
    let number = |text: &str| text.parse().ok().or_else(|| Some(text.parse::<rug::Rational>().ok()?.to_f64()));
    claim["limit"].as_array().into_iter().flatten().filter_map(|value| number(value.as_str()?)).collect()
}

#[derive(Default)]
struct Tally {
    one_point: usize,
    proved: usize,
    two_sinks: usize,
    refuted: usize,
    contradicted: usize,
    seconds: Vec<f64>,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.one_point += other.one_point;
        self.proved += other.proved;
        self.two_sinks += other.two_sinks;
        self.refuted += other.refuted;
        self.contradicted += other.contradicted;
        self.seconds.extend(&other.seconds);
    }

    fn of(community: &Community, rng: &mut Rng, folder: &Path) -> Self {
        let (claim, seconds) = check(community, folder);
        let limits: Vec<_> = (0..STARTS).filter_map(|_| community.limit(&community.random_start(rng))).collect();
        let one_point = limits.len() == STARTS && limits.iter().all(|limit| agree(limit, &limits[0]));
        let (proved, two_sinks) = (claim["verdict"] == "proved", sinks(community) > 1);
        let missed = limits.iter().any(|limit| !agree(limit, &stated_limit(&claim)));
        Self {
            one_point: one_point.into(),
            proved: (one_point && proved).into(),
            two_sinks: two_sinks.into(),
            refuted: (two_sinks && claim["verdict"] == "refuted").into(),
            contradicted: (proved && (two_sinks || missed)).into(),
            seconds: vec![seconds],
        }
    }

    fn print(&mut self, label: &str) {
        self.seconds.sort_by(f64::total_cmp);
        let [median, longest] = [self.seconds.len() / 2, self.seconds.len() - 1].map(|place| self.seconds[place]);
        let Self { one_point, proved, two_sinks, refuted, contradicted, .. } = self;
        println!(
            "| {label} | {proved} of {one_point} | {refuted} of {two_sinks} | {contradicted} | {median:.3} s | {longest:.3} s |"
        );
    }
}

fn main() -> ExitCode {
    let seed = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1);
    let (mut rng, folder) = (Rng::with_seed(seed), tempfile::tempdir().expect("a scratch folder is made"));
    println!("| species | one point: proved | two sinks: refuted | contradicted | median | longest |");
    println!("|---|---|---|---|---|---|");
    let mut all = Tally::default();
    for size in [3, 5, 8] {
        let mut tally = Tally::default();
        for _ in 0..COMMUNITIES {
            tally.add(&Tally::of(&Community::random(&mut rng, size, 0.05, 1.2), &mut rng, folder.path()));
        }
        tally.print(&size.to_string());
        all.add(&tally);
    }
    all.print("all");
    let mut sound = all.contradicted == 0;
    for strongest in [0.01, 0.1] {
        let community = Community::random(&mut rng, 100, 0.001, strongest);
        let (claim, seconds) = check(&community, folder.path());
        let stated = stated_limit(&claim);
        sound &= stated.is_empty() || community.limit(&[0.1; 100]).is_none_or(|limit| agree(&limit, &stated));
        let survivors = stated.iter().filter(|&&value| value > 0.0).count();
        println!(
            "100 species, competition up to {strongest}: {}, {survivors} survive, {seconds:.2} s",
            claim["verdict"]
        );
    }
    if sound { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
