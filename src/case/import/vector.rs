//! The second table, which holds the growth rates and perhaps the start.

use super::grid::{Grid, Row};
use super::heading::{Names, Role};
use super::layout::Layout;
use super::{DecimalMark, Draft, Notes, Options, Table};

/// `beside` is the decimal mark of the main table.
pub(super) fn read(
    table: &Table,
    beside: Option<DecimalMark>,
    options: &Options,
    draft: &mut Draft,
    notes: &mut Notes,
) -> Result<(), String> {
    // One column of `0,5` has no semicolon to show that the comma is no separator.
    let is_one_column = beside == Some(DecimalMark::Comma)
        && !table.text.contains([';', '\t', '.'])
        && table.text.lines().all(|line| line.matches(',').count() <= 1);
    let grid = if is_one_column { Grid::read_with(table, b';', beside)? } else { Grid::read(table, options.decimal)? };
    let (layout, size) = (Layout::of(&grid)?, draft.matrix.len());
    if let [row] = layout.body[..]
        && size > 1
    {
        let heading = layout.headings.first();
        let titles: Option<Vec<_>> = heading.map(|row| layout.numeric.iter().map(|&column| row.cell(column)).collect());
        let order = order(&grid, titles, layout.numeric.len(), draft, notes)?;
        draft.growth = Some(order.iter().map(|&at| grid.value(row, layout.numeric[at])).collect::<Result<_, _>>()?);
        return Ok(());
    }

    let initial = layout.column_for(Role::Initial, &layout.numeric, "remove or rename one")?;
    let free: Vec<_> = layout.numeric.iter().copied().filter(|&column| Some(column) != initial).collect();
    let growth = (layout.growth_column(options.growth_column.as_deref(), &free)?)
        .or(free.first().copied().filter(|_| free.len() == 1))
        .ok_or_else(|| grid.fault("it is unclear which column holds the growth rates; say so with --growth-column"))?;
    let order =
        order(&grid, layout.labels.map(|column| layout.column(column).collect()), layout.body.len(), draft, notes)?;
    let down = |column: usize, read: fn(&Grid, &Row, usize) -> Result<String, String>| {
        order.iter().map(|&at| read(&grid, layout.body[at], column)).collect::<Result<Vec<_>, _>>()
    };
    draft.growth = Some(down(growth, Grid::value)?);
    if let Some(column) = initial {
        draft.initial = Some(down(column, Grid::population)?);
    }
    layout.note_the_rest(&initial.into_iter().chain([growth]).collect::<Vec<_>>(), notes);
    Ok(())
}

/// For each species of the matrix, its place among `count` values: by name where both tables have names.
fn order(
    grid: &Grid,
    labels: Option<Vec<&str>>,
    count: usize,
    draft: &Draft,
    notes: &mut Notes,
) -> Result<Vec<usize>, String> {
    let size = draft.matrix.len();
    if count != size {
        return Err(grid.fault(format!("there are {count} growth rates here, but the matrix has {size} species")));
    }
    let labels = labels.filter(|labels| labels.iter().any(|name| name.parse::<usize>().is_err()));
    let (Some(labels), Some(species)) = (labels, &draft.names) else {
        notes.read.push("the growth rates are taken in the order of the matrix's rows".into());
        return Ok((0..size).collect());
    };
    let (names, mut taken) = (Names::new(labels), vec![false; size]);
    let mut find = |name: &String| names.find(name).filter(|&at| !std::mem::replace(&mut taken[at], true));
    let missing = |name| grid.fault(format!("there is no growth rate for `{name}`; use the same names in both tables"));
    species.iter().map(|name| find(name).ok_or_else(|| missing(name))).collect()
}
