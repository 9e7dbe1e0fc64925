//! A long table: a row `A` for the growth of A, and a row `A*B` for the effect of B on A.

use super::cell::{self, is_numeric};
use super::grid::{Grid, Row};
use super::heading::{Names, Role, counts_up, label};
use super::layout::SPILT;
use super::{Draft, Notes, Options, Rows, too_many_species};
use crate::limits::MAX_SPECIES;
use crate::number::Rational;
use crate::number::rational::{self, decimal};

/// The names of a long table stand within this many columns.
const MOST_COLUMNS: usize = 16;

fn pair(name: &str) -> Option<(&str, &str)> {
    const JOINTS: [char; 2] = ['*', '×'];
    let (first, second) = name.split_once(JOINTS).map(|(first, second)| (first.trim(), second.trim()))?;
    (!first.is_empty() && !second.is_empty() && !second.contains(JOINTS)).then_some((first, second))
}

/// The column that makes this a long table: a third or more of the rows of numbers have a pair there.
pub(super) fn name_column(grid: &Grid) -> Option<usize> {
    let rows = || grid.rows.iter().filter(|row| row.numbers().next().is_some());
    let total = rows().count();
    (0..MOST_COLUMNS).find(|&column| 3 * rows().filter(|row| pair(row.cell(column)).is_some()).count() >= total.max(1))
}

struct Columns {
    value: usize,
    deviation: Option<usize>,
}

pub(super) fn read(grid: &Grid, names: usize, options: &Options, notes: &mut Notes) -> Result<Draft, String> {
    let first_pair = grid.rows.iter().position(|row| pair(row.cell(names)).is_some() && row.numbers().next().is_some());
    let first_pair = first_pair.unwrap_or(0);
    let is_heading = |row: &Row| row.cells.len() > 1 && row.numbers().next().is_none();
    let start =
        grid.rows[..first_pair].iter().rposition(|row| is_heading(row) || row.cells.len() < 2).map_or(0, |at| at + 1);
    let (above, body) = grid.rows.split_at(start);
    let has_roles =
        |row: &&Row| row.cells.iter().any(|cell| Role::Value.is_named_by(cell) || Role::Deviation.is_named_by(cell));
    let heading = above.iter().rfind(has_roles).or_else(|| above.iter().rfind(|row| is_heading(row)));
    let columns = columns(grid, heading, body, names)?;
    let spread = options.deviations.as_deref().map(|count| spread(grid, count, &columns)).transpose()?;
    let value = |row: &Row| {
        let centre = grid.value(row, columns.value)?;
        let Some((column, count)) = &spread else { return Ok(centre) };
        let deviation = rational::parse(&grid.value(row, *column)?).ok().filter(|deviation| *deviation >= 0);
        let deviation = deviation.ok_or_else(|| grid.fault_at(row, *column, "a deviation is one number, 0 or more"))?;
        let interval = if deviation == 0 { centre } else { format!("{centre} +- {}", decimal(&(deviation * count))) };
        cell::range(&interval).map(|_| interval).map_err(|cause| grid.fault_at(row, columns.value, cause))
    };

    let is_entry = |row: &&Row| row.cells.len() > 1 || pair(row.cell(names)).is_some();
    let (totals, body): (Vec<_>, Vec<_>) =
        body.iter().filter(is_entry).partition(|row| Role::Total.is_named_by(row.cell(names)));
    notes.read.extend(totals.iter().take(3).map(|row| grid.fault(format!("ignored line {}, a total", row.line))));
    let species = species(grid, &body, names, options.growth.is_some())?;
    let (known, size) = (Names::new(species.iter().map(String::as_str)), species.len());
    let (mut growth, mut matrix) = (vec![None; size], vec![vec![None; size]; size]);
    let width = heading.map_or(body.iter().map(|row| row.cells.len()).min().unwrap_or(0), |row| row.cells.len());
    for row in &body {
        if let Some(column) = (width..row.cells.len()).find(|&column| is_numeric(row.cell(column))) {
            return Err(grid.fault_at(row, column, SPILT));
        }
        let find = |name: &str| {
            let message = || format!("`{name}` has no row of its own, to give its growth; add one, or mend the name");
            known.find(name).ok_or_else(|| grid.fault_at(row, names, message()))
        };
        let slot: &mut Option<String> = match pair(row.cell(names)) {
            Some((first, second)) => &mut matrix[find(first)?][find(second)?],
            None => &mut growth[find(row.cell(names))?],
        };
        if slot.replace(value(row)?).is_some() {
            return Err(grid.fault_at(row, names, format!("`{}` is given a second time", row.cell(names))));
        }
    }

    let meaning =
        if options.rows == Some(Rows::Acting) { "A on B" } else { "B on A; `--rows acting` turns that round" };
    notes.read.push(format!("read {size} species, with A*B as the effect of {meaning}"));
    let absent = matrix.iter().flatten().filter(|entry| entry.is_none()).count();
    if absent > 0 {
        notes.doubts.push(format!("{absent} of the {} pairs have no row, and are taken as 0", size * size));
    }
    let used = [Some(names), Some(columns.value), spread.map(|(column, _)| column)];
    for column in (0..width).filter(|&at| !used.contains(&Some(at)) && body.iter().any(|row| !row.cell(at).is_empty()))
    {
        let title = heading.map(|row| format!(" (`{}`)", row.cell(column))).unwrap_or_default();
        let advice =
            if Some(column) == columns.deviation { "; `--sd 2` makes intervals of two deviations" } else { "" };
        notes.read.push(grid.fault(format!("ignored column {}{title}{advice}", column + 1)));
    }
    let filled = |row: Vec<Option<String>>| row.into_iter().map(|entry| entry.unwrap_or_else(|| "0".into())).collect();
    let matrix = matrix.into_iter().map(filled).collect();
    Ok(Draft { names: Some(species), matrix, growth: growth.into_iter().collect(), initial: None })
}

/// By their headings; with no heading, the value comes first and the deviation second.
fn columns(grid: &Grid, heading: Option<&Row>, body: &[Row], names: usize) -> Result<Columns, String> {
    let holds_numbers = |&column: &usize| {
        let cells = || body.iter().map(|row| row.cell(column));
        let is_index = column < names && counts_up(cells());
        column != names && !is_index && 2 * cells().filter(|cell| is_numeric(cell)).count() >= body.len()
    };
    let numeric: Vec<_> = (0..MOST_COLUMNS).filter(holds_numbers).collect();
    let headed = |role: Role| -> Vec<_> {
        heading.iter().flat_map(|row| (0..row.cells.len()).filter(move |&at| role.is_named_by(row.cell(at)))).collect()
    };
    let deviation = headed(Role::Deviation).first().copied();
    let others: Vec<_> = numeric.iter().copied().filter(|&column| Some(column) != deviation).collect();
    match (&headed(Role::Value)[..], &others[..]) {
        (&[value], _) | ([], &[value]) => Ok(Columns { value, deviation }),
        (_, &[value, deviation]) if heading.is_none() && names < value => {
            Ok(Columns { value, deviation: Some(deviation) })
        }
        _ => Err(grid.fault("it is unclear which column holds the values; head the columns `name`, `value` and `sd`")),
    }
}

/// The column of deviations, and how many of them make a radius.
fn spread(grid: &Grid, count: &str, columns: &Columns) -> Result<(usize, Rational), String> {
    let count = rational::parse(count).ok().filter(|count| *count >= 0);
    let column = columns.deviation.ok_or_else(|| grid.fault("--sd needs a column of deviations, headed `sd`"))?;
    Ok((column, count.ok_or("--sd takes a number of standard deviations, such as 2")?))
}

/// In the order of their own rows. Where the growth rates come from elsewhere, a species needs none.
fn species(grid: &Grid, body: &[&Row], names: usize, from_pairs: bool) -> Result<Vec<String>, String> {
    let alone = body.iter().map(|row| row.cell(names)).filter(|name| pair(name).is_none());
    let paired = body.iter().filter(|_| from_pairs).filter_map(|row| pair(row.cell(names)));
    let (mut species, mut seen) = (Vec::new(), std::collections::BTreeSet::new());
    for name in alone.chain(paired.flat_map(<[&str; 2]>::from)).map(label).filter(|name| !name.is_empty()) {
        if seen.insert(name.clone()) {
            species.push(name);
        }
        if species.len() > MAX_SPECIES {
            return Err(too_many_species(grid));
        }
    }
    Ok(species)
}
