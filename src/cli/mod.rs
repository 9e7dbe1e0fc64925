//! The command line.

mod check;
mod export;
mod help;
mod import;
mod io;
mod map;
mod options;
mod parallel;
mod progress;
mod refute;
mod save;
mod verify;

use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

use self::io::{Failure, Status};
use crate::case;
use crate::certificate::Scope;
use crate::model::Kind;
use crate::report::explain;

#[derive(Parser)]
#[command(version, about, after_help = help::MAIN, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Use this many threads; the output is the same for any number [default: one for each core]
    #[arg(short = 'j', long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Decide the claims of one or more cases
    #[command(after_help = help::CHECK)]
    Check(check::Arguments),
    /// Enclose the flow of a case, and decide no claim
    #[command(after_help = help::ENCLOSE)]
    Enclose(check::Arguments),
    /// Re-check certificates, with no search and no other file
    #[command(after_help = help::VERIFY)]
    Verify(verify::Arguments),
    /// Search for a counterexample to a theorem, and print it as a case file
    Refute(refute::Arguments),
    /// Split a case's interval parameters into regions of proved outcome
    Map(map::Arguments),
    /// Write a certificate as a theorem that Coq checks
    Export(export::Arguments),
    /// Turn a table of parameters into a case file
    #[command(after_help = help::IMPORT)]
    Import(import::Arguments),
    /// State a theorem or rule and why it holds, or list them all
    #[command(after_help = help::EXPLAIN)]
    Explain {
        /// A theorem or a rule, such as zeeman-2.1
        id: Option<String>,
    },
    /// Print a commented starter case
    #[command(after_help = help::NEW)]
    New {
        /// The kind of model
        #[arg(value_parser = kinds(), ignore_case = true)]
        kind: Kind,
    },
    /// Print a script that completes lvcert's commands in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(Kind::ALL.map(|(name, _)| name)).try_map(|name| Kind::named(&name).ok_or("unknown kind"))
}

/// Runs `lvcert` on the process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(run(Cli::parse()).unwrap_or_else(Failure::report) as u8)
}

fn run(cli: Cli) -> Result<Status, Failure> {
    if let Some(threads) = cli.threads {
        (rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global())
            .map_err(|error| Failure::input(format!("cannot start {threads} threads: {error}")))?;
    }
    let print = |text: &str| io::print(text).map(|()| Status::Success);
    match cli.command {
        Command::Check(arguments) => check::run(&arguments, Scope::Claims),
        Command::Enclose(arguments) => check::run(&arguments, Scope::Enclosure),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Refute(arguments) => refute::run(&arguments),
        Command::Map(arguments) => map::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Explain { id: None } => print(&explain::index()),
        Command::Explain { id: Some(id) } => print(&explain::pages(&id).map_err(Failure::input)?),
        Command::New { kind } => print(case::starter(kind)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lvcert", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_options_are_consistent() {
        Cli::command().debug_assert();
    }
}
