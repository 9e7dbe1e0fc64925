//! A square matrix, with or without labels, and the vectors beside or below it.

use std::collections::BTreeMap;

use super::grid::{Grid, Row};
use super::heading::{Names, Role, label, numbered, says_rows_act};
use super::layout::{Layout, SPILT};
use super::{Draft, Notes, Options, Rows, too_many_species};
use crate::limits::MAX_SPECIES;

const SAY_WHICH_WAY: &str = "give `--rows affected` if row i, column j is the effect of j on i, or `--rows acting` \
                             if it is the effect of i on j";

pub(super) fn read(grid: &Grid, options: &Options, notes: &mut Notes) -> Result<Draft, String> {
    let layout = Layout::of(grid)?;
    let rows = SortedRows::of(&layout, notes);
    let size = rows.species.len();
    if size == 0 {
        return Err(grid.fault("there is no matrix in this table; give growth rates beside one, with --growth FILE"));
    }
    if size > MAX_SPECIES {
        return Err(too_many_species(grid));
    }
    let labels = layout.labels.map(|column| row_labels(grid, &rows.species, column)).transpose()?;
    let named =
        labels.as_deref().map(|labels| columns_by_name(&layout, &rows.species, labels, notes)).transpose()?.flatten();

    let is_free = |column: &usize| named.as_ref().is_none_or(|named| !named.contains(column));
    let mut free: Vec<_> = layout.numeric.iter().copied().filter(is_free).collect();
    let chosen = options.growth_column.as_deref().filter(|_| options.growth.is_none());
    // The papers call growth `b`, which is safe to assume only once the species have their columns.
    let called_b =
        || free.iter().copied().find(|&column| named.is_some() && layout.titles(column).any(|title| title == "b"));
    let growth = layout.growth_column(chosen, &free)?.or_else(called_b);
    let initial = layout.column_for(Role::Initial, &free, "remove or rename one")?;
    free.retain(|&column| Some(column) != growth && Some(column) != initial);
    let columns = match named {
        Some(_) if let Some(&column) = free.iter().find(|&&column| layout.titles(column).next().is_none()) => {
            return Err(grid.fault_at(rows.species[0], column, SPILT));
        }
        Some(columns) => columns,
        None => columns_by_place(&layout, free, size, labels.is_some(), notes)?,
    };
    if growth.is_some_and(|column| columns.contains(&column)) {
        return Err(grid.fault("--growth-column names a column of the matrix"));
    }
    check_orientation(&layout, &rows, options)?;

    let (growth, initial) =
        (growth.filter(|_| options.growth.is_none()), initial.filter(|_| options.initial.is_empty()));
    let vector = |column: Option<usize>, row: Option<&Row>, read: fn(&Grid, &Row, usize) -> Result<String, String>| {
        let down = column.map(|column| rows.species.iter().map(|row| read(grid, row, column)).collect());
        down.or_else(|| row.map(|row| columns.iter().map(|&column| read(grid, row, column)).collect())).transpose()
    };
    let entries = |row: &&Row| columns.iter().map(|&column| grid.value(row, column)).collect();
    let headed = || layout.headings.iter().find_map(|heading| names_in_heading(heading, &columns));
    let draft = Draft {
        matrix: rows.species.iter().map(entries).collect::<Result<_, _>>()?,
        growth: vector(growth, rows.growth, Grid::value)?,
        initial: vector(initial, rows.initial, Grid::population)?,
        names: labels.filter(|labels| labels.iter().any(|name| name.parse::<usize>().is_err())).or_else(headed),
    };
    let meaning =
        if options.rows == Some(Rows::Acting) { "i on j" } else { "j on i; `--rows acting` turns that round" };
    notes.read.push(format!("read {size} species, with row i, column j as the effect of {meaning}"));
    layout.note_the_rest(&columns.into_iter().chain(growth).chain(initial).collect::<Vec<_>>(), notes);
    Ok(draft)
}

/// The rows of numbers, by what their labels say.
struct SortedRows<'a> {
    species: Vec<&'a Row>,
    growth: Option<&'a Row>,
    initial: Option<&'a Row>,
}

impl<'a> SortedRows<'a> {
    fn of(layout: &Layout<'a>, notes: &mut Notes) -> Self {
        let mut sorted = Self { species: Vec::new(), growth: None, initial: None };
        let titles = Names::new(layout.headings.iter().flat_map(|row| row.cells.iter().map(String::as_str)));
        for &row in &layout.body {
            let name = layout.labels.map_or("", |column| row.cell(column));
            let is = |role: Role| role.is_named_by(name) && titles.find(name).is_none();
            if is(Role::Growth) && sorted.growth.is_none() {
                sorted.growth = Some(row);
            } else if is(Role::Initial) && sorted.initial.is_none() {
                sorted.initial = Some(row);
            } else if is(Role::Total) {
                notes.read.push(layout.grid.fault(format!("ignored line {} (`{name}`)", row.line)));
            } else {
                sorted.species.push(row);
            }
        }
        sorted
    }
}

fn row_labels(grid: &Grid, rows: &[&Row], column: usize) -> Result<Vec<String>, String> {
    let names = Names::new(rows.iter().map(|row| row.cell(column)));
    let read = |(index, row): (usize, &&Row)| match names.find_exactly(row.cell(column)) {
        Some(first) if first == index => Ok(label(row.cell(column))),
        Some(first) => Err(grid.fault_at(row, column, format!("line {} has this name too", rows[first].line))),
        None => Err(grid.fault_at(row, column, "this row has no name, and the others have")),
    };
    rows.iter().enumerate().map(read).collect()
}

/// The column of each species, if a heading names them.
fn columns_by_name(
    layout: &Layout,
    rows: &[&Row],
    labels: &[String],
    notes: &mut Notes,
) -> Result<Option<Vec<usize>>, String> {
    let (grid, names) = (layout.grid, Names::new(labels.iter().map(String::as_str)));
    let place = |heading: &Row| {
        let mut columns = vec![Vec::new(); labels.len()];
        // A looser match counts only for a species that no closer one has found.
        for find in [Names::find_exactly, Names::find, Names::find_at_end] {
            let settled: Vec<_> = columns.iter().map(|found| !found.is_empty()).collect();
            for (column, title) in heading.cells.iter().enumerate().filter(|(at, _)| Some(*at) != layout.labels) {
                if let Some(species) = find(&names, title).filter(|&species| !settled[species]) {
                    columns[species].push(column);
                }
            }
        }
        columns
    };
    let found = |columns: &Vec<Vec<usize>>| columns.iter().filter(|own| !own.is_empty()).count();
    let best = layout.headings.iter().map(|heading| (heading, place(heading))).rev().max_by_key(|(_, own)| found(own));
    let Some((heading, mut columns)) = best.filter(|(_, columns)| found(columns) > 0) else { return Ok(None) };

    let (label_column, titles) = (layout.labels.unwrap_or(0), Names::new(heading.cells.iter().map(String::as_str)));
    let lines = layout.body[0].line..=layout.body[layout.body.len() - 1].line;
    let is_stray = |row: &&Row| {
        let own_column = titles.find_exactly(row.cell(label_column)).filter(|column| layout.numeric.contains(column));
        !lines.contains(&row.line) && row.line != heading.line && own_column.is_some()
    };
    if let Some(row) = grid.rows.iter().find(is_stray) {
        return Err(grid.fault_at(row, label_column, "this species has a column, but too few numbers in its row"));
    }
    if let Some(first) = common_start(&columns).filter(|_| 2 * found(&columns) > labels.len()) {
        let is_spare = |column| {
            layout.numeric.contains(&column)
                && [Role::Growth, Role::Initial].iter().all(|role| !layout.has_role(column, *role))
        };
        for (species, own) in columns.iter_mut().enumerate().filter(|(at, own)| own.is_empty() && is_spare(first + at))
        {
            own.push(first + species);
            let (name, column) = (&labels[species], layout.describe(first + species));
            notes.doubts.push(grid.fault(format!("no column is headed `{name}`; column {column} stands in its place")));
        }
    }
    let only = |(species, own): (usize, &Vec<usize>)| match own[..] {
        [column] => Ok(column),
        [] => {
            let message = format!(
                "no column in line {} is headed `{}`; give each species one name in both places",
                heading.line, labels[species]
            );
            Err(grid.fault_at(rows[species], label_column, message))
        }
        [_, column, ..] => {
            Err(grid.fault_at(heading, column, format!("this is a second column for `{}`", labels[species])))
        }
    };
    columns.iter().enumerate().map(only).collect::<Result<_, _>>().map(Some)
}

/// The matrix's first column, if all the columns that were found stand side by side in the order of the rows.
fn common_start(columns: &[Vec<usize>]) -> Option<usize> {
    let mut starts =
        columns.iter().enumerate().flat_map(|(at, own)| own.iter().map(move |column| column.checked_sub(at)));
    let first = starts.next()?;
    first.filter(|_| starts.all(|start| start == first))
}

/// The matrix's columns where no heading repeats the rows' labels: by their numbers (`V1`, `V2`), or else in order.
fn columns_by_place(
    layout: &Layout,
    free: Vec<usize>,
    size: usize,
    has_labels: bool,
    notes: &mut Notes,
) -> Result<Vec<usize>, String> {
    for heading in &layout.headings {
        let mut series: BTreeMap<String, BTreeMap<usize, usize>> = BTreeMap::new();
        for (column, (stem, number)) in free.iter().filter_map(|&at| Some((at, numbered(heading.cell(at))?))) {
            series.entry(stem).or_default().insert(number, column);
        }
        let is_whole = |own: &&BTreeMap<usize, usize>| own.len() == size && own.keys().all(|&number| number <= size);
        if let [only] = series.values().filter(is_whole).collect::<Vec<_>>()[..]
            && free.iter().all(|&column| layout.titles(column).next().is_some())
            && (has_labels || only.values().is_sorted())
        {
            return Ok(only.values().copied().collect());
        }
    }
    let remedy = match free.len() {
        count if count == size => {
            if has_labels && !layout.headings.is_empty() {
                notes.read.push("the headings do not name the species, so columns are in the order of the rows".into());
            }
            return Ok(free);
        }
        count if count == size + 1 => "if one holds the growth rates, say which with `--growth-column first` or `last`",
        _ => "label the rows and the columns with the same names, or leave only the matrix and a `growth` column",
    };
    let count = free.len();
    Err(layout.grid.fault(format!("the matrix must be square, but it has {size} rows and {count} columns; {remedy}")))
}

/// The species' names, where only the columns have them.
fn names_in_heading(heading: &Row, columns: &[usize]) -> Option<Vec<String>> {
    let titles: Vec<_> = columns.iter().map(|&column| label(heading.cell(column))).collect();
    let names = Names::new(titles.iter().map(String::as_str));
    let is_name =
        |(index, title): (usize, &String)| names.find_exactly(title) == Some(index) && title.parse::<usize>().is_err();
    titles.iter().enumerate().all(is_name).then_some(titles)
}

/// Rows are the affected species by custom. A table that suggests otherwise is not read on custom alone.
fn check_orientation(layout: &Layout, rows: &SortedRows, options: &Options) -> Result<(), String> {
    let corner = layout.labels.and_then(|column| layout.titles(column).find(|title| says_rows_act(title)));
    let sign = match (rows.growth, corner) {
        _ if options.rows.is_some() => return Ok(()),
        (Some(row), _) => format!("growth is a row (line {})", row.line),
        (None, Some(corner)) => format!("the rows are headed `{corner}`"),
        (None, None) => return Ok(()),
    };
    Err(layout.grid.fault(format!("{sign}, so the matrix may be transposed; {SAY_WHICH_WAY}")))
}
