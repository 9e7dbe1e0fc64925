//! `lvcert check` and `lvcert enclose`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::io::{self, Failure, Status};
use super::options::{Integration, Outputs};
use super::parallel::in_order;
use super::progress::Progress;
use super::save::{self, Destination};
use crate::case::shown;
use crate::certificate::{Certificate, Scope};
use crate::limits::MAX_FILE_BYTES;
use crate::model::Case;
use crate::report::{csv, html, text};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Case files; `-` is stdin
    #[arg(required = true, value_name = "CASE")]
    cases: Vec<PathBuf>,
    /// Print only the outcome, one line for each case
    #[arg(short, long, conflicts_with = "json")]
    brief: bool,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    integration: Integration,
}

/// A case, and the files that are written for it alone.
struct Job<'a> {
    case: &'a Path,
    certificate: Option<PathBuf>,
    html: Option<PathBuf>,
    csv: Option<PathBuf>,
}

struct Outcome {
    status: Status,
    /// For stdout.
    text: String,
    /// For the file that gathers all the certificates.
    line: String,
}

struct Run<'a> {
    arguments: &'a Arguments,
    scope: Scope,
    reports: bool,
    /// The one file for the certificates of several cases.
    gathering: Option<&'a Path>,
}

pub(super) fn run(arguments: &Arguments, scope: Scope) -> Result<Status, Failure> {
    let several = arguments.cases.len() > 1;
    let gathering = arguments.outputs.output.as_deref().filter(|path| several && !is_folder(path));
    let run = Run { arguments, scope, reports: arguments.outputs.leaves_stdout()?, gathering };
    let jobs = run.jobs()?;
    if several {
        return run.all(jobs);
    }
    let outcome = run.one(&jobs[0], !arguments.integration.trace)?;
    io::print(&outcome.text).map(|()| outcome.status)
}

fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

impl<'a> Run<'a> {
    fn several(&self) -> bool {
        self.arguments.cases.len() > 1
    }

    /// Settles every file name, so that a slip costs no computing time.
    fn jobs(&self) -> Result<Vec<Job<'a>>, Failure> {
        let Arguments { cases, outputs, .. } = self.arguments;
        if cases.iter().filter(|case| save::is_stream(case)).count() > 1 {
            return Err(Failure::input("stdin can be read only once; give `-` once"));
        }
        cases.iter().for_each(|case| save::protect(case));
        let mut taken = BTreeSet::new();
        let mut reserve = |path: PathBuf| match save::destination(&path)? {
            Destination::File(real) if real.exists() && real.extension().is_some_and(|end| end == "toml") => {
                Err(Failure::input(format!("{} looks like a case file; choose another name", path.display())))
            }
            Destination::File(real) if !taken.insert(real.clone()) => {
                Err(Failure::input(format!("two outputs would go to {}; give each its own name", path.display())))
            }
            _ => Ok(path),
        };
        self.gathering.map(|path| reserve(path.to_owned())).transpose()?;
        let mut file = |case: &Path, given: Option<&Path>, extension: &str| match given {
            Some(folder) if is_folder(folder) => {
                std::fs::create_dir_all(folder).map_err(|error| save::cannot_write(folder, &error))?;
                let stem = case.file_stem().filter(|_| !save::is_stream(case)).unwrap_or("stdin".as_ref());
                reserve(folder.join(stem).with_added_extension(extension)).map(Some)
            }
            Some(_) if self.several() => Err(Failure::input(format!(
                "with several cases --{extension} takes a folder, as in `--{extension} reports/`"
            ))),
            _ => given.map(|path| reserve(path.to_owned())).transpose(),
        };
        let job = |case: &'a PathBuf| {
            let html = file(case, outputs.html.as_deref(), "html")?;
            let csv = file(case, outputs.csv.as_deref(), "csv")?;
            let certificate = file(case, outputs.output.as_deref().filter(|_| self.gathering.is_none()), "json")?;
            Ok(Job { case, certificate, html, csv })
        };
        cases.iter().map(job).collect()
    }

    fn one(&self, job: &Job, show_progress: bool) -> Result<Outcome, Failure> {
        let (name, case) = (io::name_of(job.case), io::read_case(job.case)?);
        if case.until.is_none() && (self.scope == Scope::Enclosure || job.csv.is_some()) {
            let start = if case.initial.is_none() { "[initial] with `state = [...]`, and " } else { "" };
            return Err(Failure::input(format!(
                "{name} asks for no enclosure; add {start}[enclose] with a final time, such as `until = 20`"
            )));
        }
        let certificate =
            Progress::during(show_progress, |progress| self.arguments.integration.certify(&case, self.scope, progress));
        if let Some(path) = &job.certificate {
            save_certificates(path, &(certificate.to_pretty_json() + "\n"))?;
        }
        if let Some(path) = &job.html {
            io::write_file(path, &html::page(&case, &certificate))?;
        }
        if let Some(path) = &job.csv {
            io::write_file(path, &csv::table(&case, &certificate))?;
        }
        let line = self.gathering.map_or_else(String::new, |_| certificate.to_json() + "\n");
        Ok(Outcome { status: Status::of(&certificate), text: self.text(&name, &case, &certificate), line })
    }

    fn text(&self, name: &str, case: &Case, certificate: &Certificate) -> String {
        match (self.arguments.outputs.json, self.several()) {
            (true, true) => certificate.to_json() + "\n",
            (true, false) => certificate.to_pretty_json() + "\n",
            _ if !self.reports => String::new(),
            _ if self.arguments.brief => format!("{}: {}\n", shown(name), text::inert(&text::headline(certificate))),
            (false, true) => format!("==> {} <==\n{}\n", shown(name), text::report(case, certificate)),
            (false, false) => text::report(case, certificate),
        }
    }

    fn all(&self, jobs: Vec<Job>) -> Result<Status, Failure> {
        let (mut statuses, mut lines, mut printed) = (Vec::new(), String::new(), Ok(()));
        let deliver = |result: Result<Outcome, Failure>| {
            statuses.push(result.map_or_else(Failure::report, |outcome| {
                lines += &outcome.line;
                if printed.is_ok() {
                    printed = io::print(&outcome.text);
                }
                outcome.status
            }));
        };
        in_order(jobs, |job| self.one(&job, false), deliver);
        if let Some(path) = self.gathering.filter(|_| !lines.is_empty()) {
            save_certificates(path, &lines)?;
        }
        printed?;
        let summary = summary(&self.arguments.cases, &statuses);
        if self.reports {
            io::print(&(summary + "\n"))?;
        } else {
            io::tell(&summary);
        }
        Ok(Status::worst(&statuses))
    }
}

fn save_certificates(path: &Path, text: &str) -> Result<(), Failure> {
    if text.len() as u64 > MAX_FILE_BYTES {
        io::warn(&format!("{} is larger than the {} MiB that `verify` reads", path.display(), MAX_FILE_BYTES >> 20));
    }
    io::write_file(path, text)
}

/// The counts, then a line for each case that needs a look.
fn summary(cases: &[PathBuf], statuses: &[Status]) -> String {
    const LABELS: [(Status, &str); 4] = [
        (Status::Success, "as expected"),
        (Status::Mismatch, "not as expected"),
        (Status::Incomplete, "undecided or stopped early"),
        (Status::BadInput, "with an error"),
    ];
    let (mut counts, mut lines) = (Vec::new(), String::new());
    for (status, label) in LABELS {
        let members: Vec<_> = cases.iter().zip(statuses).filter(|(_, own)| **own == status).collect();
        if !members.is_empty() {
            counts.push(format!("{} {label}", members.len()));
        }
        if status != Status::Success {
            lines.extend(members.iter().map(|(case, _)| format!("\n  {label}: {}", shown(&io::name_of(case)))));
        }
    }
    format!("{} cases: {}{lines}", cases.len(), counts.join(", "))
}
