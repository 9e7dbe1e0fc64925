//! Turning a table of parameters into a case file.

mod cell;
mod grid;
mod heading;
mod layout;
mod long;
mod matrix;
mod vector;
mod write;

use clap::ValueEnum;

use self::grid::Grid;
use crate::limits::{MAX_LABEL_BYTES, MAX_SPECIES};

/// What the signs in a matrix mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Convention {
    /// x' = x (r + A x): a negative entry harms
    Glv,
    /// x' = x (b - C x): a positive entry harms
    Competitive,
}

/// The species that a row stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Rows {
    /// Row i, column j is the effect of j on i
    Affected,
    /// Row i, column j is the effect of i on j
    Acting,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

pub(crate) struct Table {
    pub(crate) name: String,
    pub(crate) text: String,
}

pub(crate) struct Options {
    pub(crate) convention: Convention,
    pub(crate) growth: Option<Table>,
    pub(crate) growth_column: Option<String>,
    pub(crate) rows: Option<Rows>,
    pub(crate) decimal: Option<DecimalMark>,
    /// Standard deviations on each side of a value.
    pub(crate) deviations: Option<String>,
    pub(crate) initial: Vec<String>,
    pub(crate) until: Option<String>,
    pub(crate) title: Option<String>,
}

/// What the user is told beside the case.
#[derive(Default)]
pub(crate) struct Notes {
    /// How the table was read, and what was left out.
    pub(crate) read: Vec<String>,
    /// Signs that the model is not the one that was meant.
    pub(crate) doubts: Vec<String>,
}

pub(crate) struct Imported {
    pub(crate) case: String,
    pub(crate) notes: Notes,
}

/// A model whose values are spelt as a case file spells them.
struct Draft {
    names: Option<Vec<String>>,
    /// As the table has it: square, with rows and columns in one order.
    matrix: Vec<Vec<String>>,
    growth: Option<Vec<String>>,
    initial: Option<Vec<String>>,
}

/// An error names the file, the place and the remedy.
pub(crate) fn import(table: &Table, options: &Options) -> Result<Imported, String> {
    let mut notes = Notes::default();
    let grid = Grid::read(table, options.decimal)?;
    let mut draft = match long::name_column(&grid) {
        Some(column) => long::read(&grid, column, options, &mut notes)?,
        None if options.deviations.is_some() => {
            return Err(grid.fault(
                "--sd needs a long table, and no row here gives a value to a pair such as `A*B`; in a matrix, write \
                 an uncertain entry as 0.5 +- 0.1",
            ));
        }
        None => matrix::read(&grid, options, &mut notes)?,
    };
    if draft.names.iter().flatten().chain(&options.title).any(|label| label.len() > MAX_LABEL_BYTES) {
        return Err(grid.fault(format!("a name or a title may be at most {MAX_LABEL_BYTES} bytes long")));
    }
    if let Some(second) = &options.growth {
        vector::read(second, grid.decimal_mark(), options, &mut draft, &mut notes)?;
    }
    let size = draft.matrix.len();
    if options.rows == Some(Rows::Acting) {
        draft.matrix = (0..size).map(|i| draft.matrix.iter().map(|row| row[i].clone()).collect()).collect();
    }
    if !options.initial.is_empty() {
        draft.initial = Some(initial_values(&options.initial, size)?);
    }
    notes.read.extend(draft.names.as_deref_mut().and_then(rename_time));
    notes.doubts.extend(doubt_about_signs(&draft, options.convention));
    let case = write::case_file(&draft, options).map_err(|cause| grid.fault(cause))?;
    Ok(Imported { case, notes })
}

fn too_many_species(grid: &Grid) -> String {
    grid.fault(format!("the table is too large: a model may have at most {MAX_SPECIES} species"))
}

fn initial_values(given: &[String], size: usize) -> Result<Vec<String>, String> {
    let typed: Vec<&str> = match given {
        // With two species `0,5` could be one value with a decimal comma.
        [list] if !list.starts_with('[') && list.split(',').count() == size && (size > 2 || list.contains('.')) => {
            list.split(',').collect()
        }
        [one] => vec![one; size],
        _ if given.len() == size => given.iter().map(String::as_str).collect(),
        _ => return Err(format!("--initial has {} values; give one for all {size} species, or one each", given.len())),
    };
    let read = |value: &str| cell::value(value.trim()).and_then(cell::population);
    typed.into_iter().map(|value| read(value).map_err(|cause| format!("--initial: {cause}"))).collect()
}

/// A case file keeps `t` for the time. Returns a note if a species had that name.
fn rename_time(names: &mut [String]) -> Option<String> {
    let at = names.iter().position(|name| name == "t")?;
    names[at] = (1..).map(|count| format!("t_{count}")).find(|free| !names.contains(free))?;
    Some(format!("the species `t` is named `{}`, since `t` is the time", names[at]))
}

fn doubt_about_signs(draft: &Draft, convention: Convention) -> Option<String> {
    let mut diagonal = draft.matrix.iter().enumerate().filter_map(|(i, row)| cell::range(&row[i]).ok());
    let (helps_itself, other) = match convention {
        Convention::Glv => (diagonal.all(|entry| *entry.lo() > 0), "competitive"),
        Convention::Competitive => (diagonal.all(|entry| *entry.hi() < 0), "glv"),
    };
    helps_itself.then(|| format!("as read, every species speeds its own growth; did you mean `--convention {other}`?"))
}
