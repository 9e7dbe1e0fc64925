//! `lvcert verify`.

use std::path::PathBuf;

use serde_json::Value;

use super::io::{self, Failure, Status};
use super::parallel::in_order;
use crate::case::shown;
use crate::certificate::{Certificate, Scope, Verified};
use crate::model::Case;
use crate::number::rational::brief;
use crate::report;
use crate::report::text::{self, inert};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Files of one or many certificates, or maps; `-` is stdin
    #[arg(required = true, value_name = "CERT")]
    files: Vec<PathBuf>,
    /// Exit as `check` would: 1 for an unexpected verdict, 3 for an undecided claim or an enclosure that stopped early
    #[arg(long)]
    strict: bool,
    /// Print the whole report of each certificate, as `check` does
    #[arg(long)]
    report: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let (mut statuses, mut accepted, mut printed) = (Vec::new(), 0, Ok(()));
    for path in &arguments.files {
        let documents = match io::read_documents(path) {
            Ok(documents) => documents,
            Err(failure) => {
                statuses.push(failure.report());
                continue;
            }
        };
        let (name, several) = (io::name_of(path), documents.len() > 1);
        let place = |index: usize| if several { format!("{name}, certificate {}", index + 1) } else { name.clone() };
        let deliver = |result: Result<(Status, String), Failure>| {
            statuses.push(result.map_or_else(Failure::report, |(status, text)| {
                accepted += 1;
                if printed.is_ok() {
                    printed = io::print(&text);
                }
                status
            }));
        };
        let numbered = documents.into_iter().enumerate().collect();
        in_order(numbered, |(index, document)| one(arguments, &place(index), document), deliver);
    }
    printed?;
    if statuses.len() > 1 {
        io::print(&format!("{accepted} of {} certificates verified\n", statuses.len()))?;
    }
    Ok(Status::worst(&statuses))
}

fn one(arguments: &Arguments, place: &str, document: Value) -> Result<(Status, String), Failure> {
    let (status, details) = match io::verified(place, document)? {
        Verified::Case(case, certificate) => {
            let details =
                if arguments.report { text::report(&case, &certificate) } else { listing(&case, &certificate) };
            (if arguments.strict { Status::of(&certificate) } else { Status::Success }, details)
        }
        Verified::Map(case, map) => {
            let is_open = arguments.strict && *map.undecided() == 1;
            (if is_open { Status::Incomplete } else { Status::Success }, report::map::summary(&case, &map))
        }
    };
    Ok((status, format!("{}: verified\n{details}", shown(place))))
}

/// What an accepted certificate establishes, and what it leaves open.
fn listing(case: &Case, certificate: &Certificate) -> String {
    let mut lines: Vec<_> = (certificate.claims().iter())
        .map(|record| format!("{}. {}.", text::heading(record), inert(record.finding().summary())))
        .collect();
    if let Some(enclosure) = certificate.enclosure() {
        let reached = brief(enclosure.pipe().reached());
        lines.push(match case.until.as_ref().filter(|_| enclosure.stopped().is_some()) {
            Some(until) => format!("enclosure: stopped early, at t = {reached} of {}", brief(until)),
            None => format!("enclosure: complete, to t = {reached}"),
        });
    }
    if certificate.scope() == Scope::Enclosure && !case.claims.is_empty() {
        lines.push("the case's claims are not decided here: this certifies its enclosure only".into());
    }
    if lines.is_empty() {
        lines.push("it states no claim and no enclosure".into());
    }
    let title = case.title.iter().map(|title| format!("case: {}", shown(title)));
    title.chain(lines).map(|line| format!("  {line}\n")).collect()
}
