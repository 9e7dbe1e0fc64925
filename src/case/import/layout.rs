//! The parts of a sheet: rows of numbers, the headings above or below them, and the column of labels.

use super::cell::is_numeric;
use super::grid::{Grid, MOST_EXTRAS, Row};
use super::heading::{Names, Role, counts_up};
use super::{Notes, too_many_species};
use crate::limits::MAX_SPECIES;

pub(super) struct Layout<'a> {
    pub(super) grid: &'a Grid,
    /// Not empty.
    pub(super) body: Vec<&'a Row>,
    /// The nearest above the body first, then those below it.
    pub(super) headings: Vec<Row>,
    pub(super) labels: Option<usize>,
    /// The columns that hold numbers, but for row numbers.
    pub(super) numeric: Vec<usize>,
    width: usize,
}

impl<'a> Layout<'a> {
    pub(super) fn of(grid: &'a Grid) -> Result<Self, String> {
        if grid.rows.len() > MAX_SPECIES + MOST_EXTRAS {
            return Err(too_many_species(grid));
        }
        let counts: Vec<_> = grid.rows.iter().map(|row| row.numbers().count()).collect();
        let mut sorted: Vec<_> = counts.iter().copied().filter(|&count| count > 0).collect();
        sorted.sort_unstable();
        let usual = *sorted.get(sorted.len() / 2).ok_or_else(|| grid.fault("there are no numbers in this table"))?;
        let is_data = |count: &usize| 2 * count > usual;
        let (mut first, last) =
            (counts.iter().position(is_data).unwrap_or(0), counts.iter().rposition(is_data).unwrap_or(0));
        first += usize::from(first < last && numbers_its_columns(&grid.rows[first..=last]));

        let body: Vec<_> = grid.rows[first..=last].iter().collect();
        let width = body.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let around = grid.rows[..first].iter().rev().chain(&grid.rows[last + 1..]);
        let headings = around.filter(|row| row.cells.len() > 1 || width <= 2).take(MOST_EXTRAS).cloned().collect();
        let is_mostly_numeric =
            |&column: &usize| 2 * body.iter().filter(|row| is_numeric(row.cell(column))).count() >= body.len();
        let numeric = (0..width).filter(is_mostly_numeric).collect();
        let mut layout = Self { grid, body, headings, labels: None, numeric, width };
        layout.find_labels();
        layout.refuse_spilt_rows()?;
        Ok(layout)
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + '_ {
        self.body.iter().map(move |row| row.cell(column))
    }

    /// What the headings say over a column.
    pub(super) fn titles(&self, column: usize) -> impl Iterator<Item = &str> {
        self.headings.iter().map(move |row| row.cell(column)).filter(|title| !title.is_empty())
    }

    pub(super) fn has_role(&self, column: usize, role: Role) -> bool {
        self.titles(column).any(|title| role.is_named_by(title))
    }

    fn find_labels(&mut self) {
        let is_filled = |column| 2 * self.column(column).filter(|cell| !cell.is_empty()).count() > self.body.len();
        let merit = |&column: &usize| {
            let names = Names::new(self.column(column));
            let echoes = self.headings.iter().flat_map(|row| &row.cells).filter(|cell| names.find(cell).is_some());
            let is_distinct = self.column(column).enumerate().all(|(at, cell)| names.find_exactly(cell) == Some(at));
            let echoes = echoes.count().min(self.body.len());
            let merit = (echoes * usize::from(echoes > 1), self.has_role(column, Role::Label), is_distinct);
            Some((merit, std::cmp::Reverse(column))).filter(|_| merit != (0, false, false) || column == 0)
        };
        let textual =
            (0..self.width).filter(|column| self.numeric.binary_search(column).is_err() && is_filled(*column));
        self.labels = textual.take(MOST_EXTRAS).filter_map(|column| merit(&column)).max().map(|(_, column)| column.0);

        // R's `write.table` leaves out the corner.
        let (names, numbered) = (Names::new(self.column(0)), counts_up(self.column(0)));
        for heading in self.headings.iter_mut().filter(|_| self.labels == Some(0) || numbered) {
            let (corner, is_short) = (heading.cell(0), heading.cells.len() + 1 == self.width);
            let names_species = !numbered && heading.cells.len() < self.width && names.find(corner).is_some();
            let heads_numbers = numbered || corner == "V1" || Role::Growth.is_named_by(corner);
            if names_species || is_short && heads_numbers && !heading.cells.contains(&String::new()) {
                heading.cells.insert(0, String::new());
            }
        }
        if numbered && !self.headings.is_empty() && (self.titles(0).next().is_none() || self.has_role(0, Role::Label)) {
            self.numeric.retain(|&column| column != 0);
            self.labels.get_or_insert(0);
        }
    }

    /// A comma inside a number makes two cells of it, and moves the rest of the row.
    fn refuse_spilt_rows(&self) -> Result<(), String> {
        let fewest = self.body.iter().map(|row| row.numbers().count()).min().unwrap_or(0);
        let headed = self.headings.iter().map(|row| row.cells.len()).max();
        let end = headed.filter(|&end| 2 * end > self.width).unwrap_or(self.numeric.last().map_or(0, |last| last + 1));
        let spills = |row: &&&Row| row.cells.len() > end && row.numbers().count() > fewest;
        match self.body.iter().find(spills) {
            Some(row) => Err(self.grid.fault_at(row, row.cells.len() - 1, SPILT)),
            None => Ok(()),
        }
    }

    /// The one column among `free` that has a role.
    pub(super) fn column_for(&self, role: Role, free: &[usize], remedy: &str) -> Result<Option<usize>, String> {
        match free.iter().copied().filter(|&column| self.has_role(column, role)).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            [one, other, ..] => {
                let (one, other) = (self.describe(one), self.describe(other));
                Err(self.grid.fault(format!("columns {one} and {other} seem to hold the same thing; {remedy}")))
            }
        }
    }

    /// The column that `--growth-column` means, or else the one among `free` that is headed as growth.
    pub(super) fn growth_column(&self, chosen: Option<&str>, free: &[usize]) -> Result<Option<usize>, String> {
        let Some(chosen) = chosen else {
            return self.column_for(Role::Growth, free, "choose with --growth-column");
        };
        let wanted = Names::new([chosen]);
        let is_meant = |column: &&usize| self.titles(**column).any(|title| wanted.find(title).is_some());
        let found = match chosen.parse::<usize>() {
            Ok(number) => self.numeric.iter().find(|&&column| column + 1 == number),
            _ if chosen == "first" => self.numeric.first(),
            _ if chosen == "last" => self.numeric.last(),
            _ => free.iter().find(is_meant),
        };
        let missing = || self.grid.fault(format!("--growth-column: no column of numbers is called `{chosen}`"));
        found.map(|&column| Some(column)).ok_or_else(missing)
    }

    pub(super) fn describe(&self, column: usize) -> String {
        match self.titles(column).next() {
            Some(title) => format!("{} (`{title}`)", column + 1),
            None => (column + 1).to_string(),
        }
    }

    /// Tells of each column that is not among `used`, and of each row of numbers outside the body.
    pub(super) fn note_the_rest(&self, used: &[usize], notes: &mut Notes) {
        let is_left = |column: &usize| !used.contains(column) && Some(*column) != self.labels;
        let is_filled = |&column: &usize| self.column(column).any(|cell| !cell.is_empty());
        for column in (0..self.width).filter(is_left).filter(is_filled) {
            notes.read.push(self.grid.fault(format!("ignored column {}", self.describe(column))));
            if self.has_role(column, Role::Capacity) {
                notes.doubts.push(self.grid.fault(
                    "carrying capacities are not used; if the model is x' = r x (1 - sum(alpha x)/K), multiply each \
                     row of the matrix by its r/K first",
                ));
            }
        }
        let lines = self.body[0].line..=self.body[self.body.len() - 1].line;
        let has_values = |row: &&Row| row.numbers().next().is_some() && !counts_up(row.numbers());
        for row in self.grid.rows.iter().filter(|row| !lines.contains(&row.line)).filter(has_values) {
            notes.read.push(self.grid.fault(format!("ignored line {}", row.line)));
        }
    }
}

pub(super) const SPILT: &str =
    "this row has more cells than the others or the heading; a number with a comma in it needs quotes, or a point";

/// Whether the first of two or more rows is a heading such as `,0,1,2,growth`.
fn numbers_its_columns(rows: &[Row]) -> bool {
    let (first, second) = (&rows[0], &rows[1]);
    let heads = |(title, below): (&String, &String)| !is_numeric(title) && is_numeric(below);
    let has_corner = (first.cell(0).is_empty() || Role::Label.is_named_by(first.cell(0))) && !second.cell(0).is_empty();
    let is_one_too_many = first.numbers().count() == first.cells.len() && rows.len() == first.cells.len() + 1;
    counts_up(first.numbers()) && (has_corner || is_one_too_many || first.cells.iter().zip(&second.cells).any(heads))
}
