//! `lvcert map`.

use std::path::PathBuf;

use super::io::{self, Failure, Status};
use super::progress::Progress;
use super::save::{self, Destination};
use crate::model::{Case, suggestion};
use crate::report;
use crate::rules::prose;
use crate::search::map::{Settings, draw};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  lvcert map cases/maps/toxicant-risk.toml --svg risk.svg -o risk.json
  lvcert verify risk.json
  lvcert map fitted.toml --axis 'growth[1]' --undecided 0.01")]
pub(super) struct Arguments {
    /// A case file with interval parameters; `-` is stdin
    case: PathBuf,
    /// Print the map as JSON, which `verify` accepts
    #[arg(long)]
    json: bool,
    /// Save the JSON
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Save a picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// A parameter to map, given once or twice: across, then upward. Other intervals stay whole [default: all]
    #[arg(long = "axis", value_name = "NAME")]
    axes: Vec<String>,
    /// Stop cutting once this percentage is left [default: 1 for two axes, 0.01 for one]
    #[arg(long, value_name = "PERCENT", value_parser = percentage)]
    undecided: Option<f64>,
    /// Stop cutting at this many cells [default: 20000, and fewer above three variables]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    cells: Option<u32>,
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    let value = text.trim_end_matches('%').parse::<f64>().ok().filter(|value| (0.0..=100.0).contains(value));
    value.map(|value| value / 100.0).ok_or("give a number from 0 to 100")
}

fn axes(case: &Case, chosen: &[String]) -> Result<Vec<String>, Failure> {
    let names: Vec<_> = case.system.parameters().iter().map(|parameter| parameter.name.clone()).collect();
    let problem = match chosen.iter().find(|name| !names.contains(name)) {
        _ if names.is_empty() => "the model has no interval parameter; write one or two as in \"[0, 4]\"".into(),
        Some(name) => {
            format!("there is no interval parameter `{name}`; {}", suggestion(name, names.iter().map(String::as_str)))
        }
        None if !chosen.is_empty() => return Ok(chosen.to_vec()),
        None if names.len() <= 2 => return Ok(names),
        None => format!("the intervals are {}; choose one or two with --axis", prose::list(names)),
    };
    Err(Failure::input(problem))
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let case = io::read_case(&arguments.case)?;
    let files = [&arguments.output, &arguments.svg].into_iter().flatten();
    let mut destinations: Vec<_> = files.map(|path| save::destination(path)).collect::<Result<_, _>>()?;
    destinations.extend(arguments.json.then_some(Destination::Stdout));
    if (1..destinations.len()).any(|index| destinations[..index].contains(&destinations[index])) {
        return Err(Failure::input("two outputs go to the same place; give each a file of its own"));
    }
    let axes = axes(&case, &arguments.axes)?;
    let size = case.system.dimension();
    let settings = Settings {
        goal: arguments.undecided.unwrap_or(if axes.len() == 1 { 1e-4 } else { 1e-2 }),
        most_cells: arguments.cells.map_or((180_000 / (size * size)).clamp(64, 20_000), |cells| cells as usize),
    };
    let map = Progress::during(true, |bar| draw(&case, axes, &settings, &|share| bar.set(share)))
        .map_err(|cause| Failure::input(format!("{}: {cause}", io::name_of(&arguments.case))))?;
    if let Some(path) = &arguments.output {
        io::write_file(path, &(map.to_json() + "\n"))?;
    }
    if let Some(path) = &arguments.svg {
        io::write_file(path, &report::map::svg(&case, &map))?;
    }
    if arguments.json {
        io::print(&(map.to_json() + "\n"))?;
    } else if !destinations.contains(&Destination::Stdout) {
        io::print(&report::map::summary(&case, &map))?;
    }
    Ok(if *map.undecided() == 1 { Status::Incomplete } else { Status::Success })
}
