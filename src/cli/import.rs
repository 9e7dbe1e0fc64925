//! `lvcert import`.

use std::path::PathBuf;

use super::io::{self, Failure, Status};
use super::save::is_stream;
use crate::case::import::{self, Convention, DecimalMark, Options, Rows, Table};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The table, with commas, semicolons, tabs or spaces; `-` is stdin
    #[arg(value_name = "FILE.csv")]
    table: PathBuf,
    /// What the signs in the matrix mean; required, and never guessed
    #[arg(long, value_enum, ignore_case = true)]
    convention: Option<Convention>,
    /// A second table that holds the growth rates, and perhaps the start
    #[arg(long, value_name = "FILE")]
    growth: Option<PathBuf>,
    /// The column of growth rates: its heading, its number from 1, `first` or `last`
    #[arg(long, value_name = "COLUMN")]
    growth_column: Option<String>,
    /// Which species a row stands for, or the A of A*B [default: affected]
    #[arg(long, value_enum, ignore_case = true)]
    rows: Option<Rows>,
    /// The decimal mark, where the table leaves it in doubt, as 1,234 does
    #[arg(long, value_enum, ignore_case = true)]
    decimal: Option<DecimalMark>,
    /// Make each value of a long table an interval of K standard deviations each way
    #[arg(long, value_name = "K")]
    sd: Option<String>,
    /// The start: one value for all species, or one for each, as in `--initial 0.1 0.2 0.3`
    #[arg(long, value_name = "VALUE", num_args = 1..)]
    initial: Vec<String>,
    /// Ask for an enclosure of the flow up to this time
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    /// The case's title [default: the file's name]
    #[arg(long)]
    title: Option<String>,
    /// Write the case here in place of stdout
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let convention = arguments.convention.ok_or_else(|| {
        Failure::input(
            "say what the table's signs mean: `--convention glv` if a negative entry harms, x' = x (r + A x), or \
             `--convention competitive` if a positive entry harms, x' = x (b - C x)",
        )
    })?;
    let read = |path: &PathBuf| Ok(Table { name: io::name_of(path), text: io::read_text(path)? });
    let stem = arguments.table.file_stem().filter(|_| !is_stream(&arguments.table));
    let options = Options {
        convention,
        growth: arguments.growth.as_ref().map(read).transpose()?,
        growth_column: arguments.growth_column.clone(),
        rows: arguments.rows,
        decimal: arguments.decimal,
        deviations: arguments.sd.clone(),
        initial: arguments.initial.clone(),
        until: arguments.until.clone(),
        title: arguments.title.clone().or(stem.map(|stem| stem.to_string_lossy().into_owned())),
    };
    let imported = import::import(&read(&arguments.table)?, &options).map_err(Failure::input)?;
    imported.notes.read.iter().for_each(|note| io::note(note));
    imported.notes.doubts.iter().for_each(|doubt| io::warn(doubt));
    io::write_file(&arguments.output, &imported.case).map(|()| Status::Success)
}
