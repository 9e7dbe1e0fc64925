//! The options that `check` and `enclose` share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;

use super::io::{self, Failure};
use super::progress::Progress;
use super::save;
use crate::certificate::{Certificate, Scope};
use crate::model::Case;
use crate::search::{self, plan};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Outputs {
    /// Print the certificate in place of the report
    #[arg(long)]
    pub(super) json: bool,
    /// Save the certificate
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// Write the report as one self-contained web page
    #[arg(long, value_name = "FILE")]
    pub(super) html: Option<PathBuf>,
    /// Write the enclosure over time as a table
    #[arg(long, value_name = "FILE")]
    pub(super) csv: Option<PathBuf>,
}

impl Outputs {
    /// Whether stdout is free for the report, since nothing else goes there.
    pub(super) fn leaves_stdout(&self) -> Result<bool, Failure> {
        let paths = [&self.output, &self.html, &self.csv].into_iter().flatten();
        match paths.map(PathBuf::as_path).filter(|path: &&Path| save::is_stdout(path)).count() + usize::from(self.json)
        {
            0 => Ok(true),
            1 => Ok(false),
            _ => Err(Failure::input("only one output can go to stdout; give the others a file each")),
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// A box, wrapped anew at every step
    Naive,
    /// A parallelepiped in a moving frame
    Lohner,
    /// Taylor models, split where that helps
    Taylor,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Enclosure")]
pub(super) struct Integration {
    /// Integrate with this many bits, for runs that doubles cannot hold
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u32).range(53..=1024))]
    precision: Option<u32>,
    /// How the set of solutions is carried
    #[arg(long, value_enum, default_value = "taylor", ignore_case = true)]
    method: Method,
    /// Stop an enclosure after this long, keep the part proved so far, and exit 3; a hard box may use all of it
    #[arg(long, value_name = "SECONDS", value_parser = seconds, aliases = ["budget", "time-limit", "timeout"])]
    time_budget: Option<Duration>,
    /// Show each step on stderr
    #[arg(long)]
    pub(super) trace: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number.and_then(|number| Duration::try_from_secs_f64(number).ok()).ok_or("give a number of seconds, such as 2.5")
}

impl Integration {
    pub(super) fn certify(&self, case: &Case, scope: Scope, progress: &Progress) -> Certificate {
        let advance = |share| progress.set(share);
        let settings = plan::Settings {
            precision: self.precision,
            method: match self.method {
                Method::Naive => plan::Method::Naive,
                Method::Lohner => plan::Method::Lohner,
                Method::Taylor => plan::Method::Taylor,
            },
            budget: self.time_budget,
            progress: Some(&advance),
            trace: if self.trace { Some(&io::tell) } else { None },
        };
        search::certify(case, scope, &settings)
    }
}
