//! `lvcert refute`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde_json::Value;

use super::io::{self, Failure, Status};
use super::progress::Progress;
use super::save;
use crate::model::{Theorem, suggestion};
use crate::search::refute::{self, Counterexample, Searched, Tally};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvcert refute toxicant-3.2 | lvcert check -    Find a counterexample, and see why it is one
  lvcert refute ahmad-3.1 -o margin.toml         Save it
  lvcert refute zeeman-2.1 --limit 100000        Search longer; exits 3 if there is none")]
pub(super) struct Arguments {
    /// A theorem's id, as `lvcert explain` lists them
    theorem: String,
    /// Save the case file instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Try at most this many sets of parameters [default: a few seconds' worth]
    #[arg(long, value_name = "COUNT")]
    limit: Option<NonZeroUsize>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let asked = arguments.theorem.trim();
    let Some(&(id, theorem)) = Theorem::ALL.iter().find(|(id, _)| id.eq_ignore_ascii_case(asked)) else {
        let advice = suggestion(asked, Theorem::ALL.iter().map(|(id, _)| *id));
        return Err(Failure::input(format!("unknown theorem `{asked}`; {advice}")));
    };
    arguments.output.as_deref().map(save::destination).transpose()?;
    let limit = arguments.limit.map_or(refute::default_limit(theorem), NonZeroUsize::get);
    let searched = Progress::during(true, |bar| refute::search(theorem, limit, &|share| bar.set(share)));
    let Some(found) = &searched.counterexample else {
        return io::print(&account(id, limit, &searched)).map(|()| Status::Incomplete);
    };
    match &arguments.output {
        Some(path) => io::write_file(path, &case_file(found))?,
        None => io::print(&case_file(found))?,
    }
    Ok(Status::Success)
}

fn account(id: &str, limit: usize, searched: &Searched) -> String {
    let row = |Tally { family, proved, inapplicable, undecided }: &Tally| {
        format!("  {family}: {proved} proved, {inapplicable} inapplicable, {undecided} undecided\n")
    };
    format!(
        "No counterexample to {id} among the {limit} simplest sets of positive rational parameters.\n{}\
         The search covered every set whose complexity is below {}, where a parameter p/q counts p + q - 2.\n\
         That proves nothing about the others: try a larger --limit, or read `lvcert explain {id}`.\n",
        searched.tallies.iter().map(row).collect::<String>(),
        searched.complexity,
    )
}

fn case_file(found: &Counterexample) -> String {
    let members = |table: &Value| -> String {
        let members = table.as_object().into_iter().flatten();
        members.map(|(key, value)| format!("{key} = {}\n", inline(value))).collect()
    };
    let part = |(key, value): (&String, &Value)| match value {
        Value::Object(_) => format!("\n[{key}]\n{}", members(value)),
        Value::Array(tables) => tables.iter().map(|table| format!("\n[[{key}]]\n{}", members(table))).collect(),
        _ => format!("{key} = {}\n", inline(value)),
    };
    format!("# {}.\n{}", found.summary, found.case.as_object().into_iter().flatten().map(part).collect::<String>())
}

fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        Value::String(text) if text.parse::<u32>().is_ok() => text.clone(),
        _ => value.to_string(),
    }
}
