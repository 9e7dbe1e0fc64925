//! Running the binary in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::Command;

use rug::Rational;
use rug::ops::Pow;
use serde_json::Value;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}\n{}{}", self.stdout, self.stderr))
    }
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lvcert"));
        command.current_dir(self.0.path()).args(arguments).env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run = Run {
            status: output.status.code().unwrap_or(-1),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        };
        assert!((0..=3).contains(&run.status), "lvcert crashed: {}", run.stderr);
        run
    }
}

/// A file of the project, by its path from the root.
pub fn project_file(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

/// The paths, from the root, of the files below a folder that have this extension; sorted.
pub fn project_files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut found = Vec::new();
    for entry in root.join(&folder).read_dir().unwrap() {
        let path = folder.as_ref().join(entry.unwrap().file_name());
        if root.join(&path).is_dir() {
            found.extend(project_files(path, extension));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// Runs `lvcert verify` on a certificate.
pub fn verify(certificate: &Value) -> Run {
    Scratch::new().write("certificate.json", certificate.to_string()).run(&["verify", "certificate.json"])
}

/// Runs `lvcert COMMAND --json` on the text of a case, asserts that `verify` accepts the certificate, and returns
/// the exit status with it.
pub fn certified(command: &str, case: &str) -> (i32, Value) {
    let run = Scratch::new().write("case.toml", case).run(&[command, "case.toml", "--json"]);
    let certificate = run.json();
    let verified = verify(&certificate);
    assert_eq!(verified.status, 0, "{}", verified.stderr);
    (run.status, certificate)
}

/// The verified record of the case's first claim.
pub fn first_claim(case: &str) -> Value {
    certified("check", case).1["claims"][0].take()
}

/// The exact value of a number in a certificate.
pub fn number(value: &Value) -> Rational {
    let text = value.as_str().unwrap_or_else(|| panic!("{value} is not a number in a string"));
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    mantissa.replace('.', "").parse::<Rational>().unwrap()
        * Rational::from(10).pow(exponent.parse::<i32>().unwrap() - places)
}

/// The text of a case with one claim: `model` is the body of its `[model]` table, and may go on with other tables.
pub fn claiming(theorem: &str, model: &str) -> String {
    format!("[model]\n{model}\n[[claim]]\ntheorem = '{theorem}'\n")
}

/// Steps `x' = field(t, x)` by the classical Runge-Kutta method, and shows each point to `visit`.
pub fn simulate(
    field: impl Fn(f64, &[f64]) -> Vec<f64>,
    mut state: Vec<f64>,
    until: f64,
    mut visit: impl FnMut(f64, &[f64]),
) {
    const STEP: f64 = 1.0 / 256.0;
    for time in (0..=(until / STEP) as u32).map(|count| f64::from(count) * STEP) {
        visit(time, &state);
        let ahead = |share: f64, slope: &[f64]| {
            field(time + share * STEP, &state.iter().zip(slope).map(|(x, v)| x + share * STEP * v).collect::<Vec<_>>())
        };
        let a = field(time, &state);
        let b = ahead(0.5, &a);
        let c = ahead(0.5, &b);
        let d = ahead(1.0, &c);
        state = (0..state.len()).map(|i| state[i] + STEP / 6.0 * (a[i] + 2.0 * b[i] + 2.0 * c[i] + d[i])).collect();
    }
}

/// Asserts that a state, `elapsed` after the start, obeys every extinction bound of a claim.
pub fn assert_under_bounds(claim: &Value, names: &[impl AsRef<str>], elapsed: f64, state: &[f64]) {
    for bound in claim["extinction"].as_array().into_iter().flatten() {
        let index = names.iter().position(|name| bound["species"] == name.as_ref()).unwrap();
        let ceiling = number(&bound["log_factor"]).to_f64() - number(&bound["rate"]).to_f64() * elapsed;
        assert!(state[index].ln() <= ceiling + 1e-6, "{bound} fails after {elapsed}: {}", state[index]);
    }
}
