//! The command line.

mod export;
mod io;
mod map;
mod refute;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::io::{Failure, Status};
use crate::certificate::{self, Scope};
use crate::report::{explain, text};
use crate::search;

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Args)]
struct Run {
    case: PathBuf,
    #[arg(long)]
    json: bool,
    #[arg(short, long)]
    output: Option<PathBuf>,
    #[arg(long)]
    precision: Option<u32>,
}

#[derive(Subcommand)]
enum Command {
    Check(Run),
    Enclose(Run),
    Verify { certificate: PathBuf },
    Explain { id: Option<String> },
    Refute(refute::Arguments),
    Map(map::Arguments),
    Export(export::Arguments),
}

fn certify(run: &Run, scope: Scope) -> Result<Status, Failure> {
    let case = io::read_case(&run.case)?;
    let certificate =
        search::certify(&case, scope, &search::plan::Settings { precision: run.precision, ..Default::default() });
    if let Some(path) = &run.output {
        io::write_file(path, &(certificate.to_pretty_json() + "\n"))?;
    }
    io::print(&if run.json { certificate.to_pretty_json() + "\n" } else { text::report(&case, &certificate) })?;
    Ok(match () {
        () if certificate.claims().iter().any(certificate::Record::is_unexpected) => Status::Mismatch,
        () if certificate.is_incomplete() => Status::Incomplete,
        () => Status::Success,
    })
}

/// Runs `lvcert` on the process's arguments.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Check(run) => certify(&run, Scope::Claims),
        Command::Enclose(run) => certify(&run, Scope::Enclosure),
        Command::Verify { certificate } => {
            io::read_verified(&certificate).and_then(|_| io::print("verified\n")).map(|()| Status::Success)
        }
        Command::Explain { id } => id
            .map_or(Ok(explain::index()), |id| explain::pages(&id))
            .map_err(Failure::input)
            .and_then(|text| io::print(&text))
            .map(|()| Status::Success),
        Command::Refute(arguments) => refute::run(&arguments),
        Command::Map(arguments) => map::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
    };
    let status = result.unwrap_or_else(|failure| {
        anstream::eprintln!("{}", failure.diagnostic);
        failure.status
    });
    ExitCode::from(status as u8)
}
