//! A table as rows of trimmed cells: its separator, its decimal mark, and the place of each cell.

use std::fmt::Display;

use super::cell::{self, is_numeric, mark_in};
use super::{DecimalMark, Table};
use crate::limits::{MAX_ENTRIES, MAX_SPECIES};

/// In order of preference, where two split a table equally well.
const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// The separator is chosen on about this much of the text.
const SAMPLE_BYTES: usize = 1 << 18;
/// Rows or columns that a matrix may have beside those of its species.
pub(super) const MOST_EXTRAS: usize = 100;

#[derive(Clone)]
pub(super) struct Row {
    pub(super) line: u64,
    /// The last is not blank.
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| is_numeric(cell))
    }
}

pub(super) struct Grid {
    name: String,
    /// None is blank.
    pub(super) rows: Vec<Row>,
    /// The mark that is decimal even where it could set off thousands.
    decimal: Option<DecimalMark>,
}

impl Grid {
    pub(super) fn read(table: &Table, decimal: Option<DecimalMark>) -> Result<Self, String> {
        let sample = &table.text[..table.text.floor_char_boundary(SAMPLE_BYTES)];
        let score = |separator: &u8| {
            let rows = split(sample, *separator, usize::MAX).unwrap_or_default();
            rows.iter().flat_map(Row::numbers).filter(|cell| cell::value(&cell.replace(',', ".")).is_ok()).count()
        };
        let best = || SEPARATORS.into_iter().rev().max_by_key(score).unwrap_or(b',');
        Self::read_with(table, stated_separator(&table.text).unwrap_or_else(best), decimal)
    }

    pub(super) fn read_with(table: &Table, separator: u8, decimal: Option<DecimalMark>) -> Result<Self, String> {
        let rows = split(&table.text, separator, MAX_SPECIES + MOST_EXTRAS)
            .map_err(|cause| format!("{}: {cause}", table.name))?;
        let decimal = decimal.or_else(|| evident_mark(&rows, separator));
        Ok(Self { name: table.name.clone(), rows, decimal })
    }

    pub(super) fn decimal_mark(&self) -> Option<DecimalMark> {
        self.decimal
    }

    pub(super) fn fault(&self, message: impl Display) -> String {
        format!("{}: {message}", self.name)
    }

    pub(super) fn fault_at(&self, row: &Row, column: usize, message: impl Display) -> String {
        format!("{}, line {}, column {}: {message}", self.name, row.line, column + 1)
    }

    /// The number in a cell, as a case file spells it.
    pub(super) fn value(&self, row: &Row, column: usize) -> Result<String, String> {
        let typed = row.cell(column);
        let value = match mark_in(typed).filter(|_| is_numeric(typed)) {
            Some((own, true)) if self.decimal != Some(own) => Err(format!(
                "in `{typed}` the mark could set off decimals or thousands; for decimals give `--decimal {}`, and \
                 save thousands with no separator",
                if own == DecimalMark::Comma { "comma" } else { "point" }
            )),
            Some((DecimalMark::Comma, _)) if !typed.contains('.') => cell::value(&typed.replace(',', ".")),
            _ => cell::value(typed),
        };
        value.map_err(|cause| self.fault_at(row, column, cause))
    }

    pub(super) fn population(&self, row: &Row, column: usize) -> Result<String, String> {
        cell::population(self.value(row, column)?).map_err(|cause| self.fault_at(row, column, cause))
    }
}

/// Excel's first line `sep=;`.
fn stated_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        [separator] => Some(*separator),
        _ => None,
    }
}

/// The mark of all the numbers that leave no doubt. With none such, a point is decimal unless the table has
/// semicolons, which go with decimal commas.
fn evident_mark(rows: &[Row], separator: u8) -> Option<DecimalMark> {
    let marks = || rows.iter().flat_map(Row::numbers).filter(|cell| !is_date(cell)).filter_map(mark_in);
    let mut evident = marks().filter(|(_, could_group)| !could_group).map(|(mark, _)| mark);
    match evident.next() {
        Some(first) => evident.all(|mark| mark == first).then_some(first),
        None => marks().all(|(mark, _)| mark == DecimalMark::Point && separator != b';').then_some(DecimalMark::Point),
    }
}

/// As `24.12.2025` is.
fn is_date(cell: &str) -> bool {
    cell.split('.').count() == 3 && cell.bytes().all(|byte| byte == b'.' || byte.is_ascii_digit())
}

/// `#DIV/0!` and `#1` are cells.
fn is_comment(line: &str) -> bool {
    let starts_cell = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit() || c.is_ascii_uppercase());
    line.strip_prefix('#').is_some_and(|rest| !starts_cell(rest)) || stated_separator(line).is_some()
}

/// The text without comments, and without spaces before a cell, which would hide its opening quote.
fn without_padding(text: &str, separator: u8) -> Vec<u8> {
    let (mut bytes, mut quoted) = (Vec::with_capacity(text.len()), false);
    for line in text.lines() {
        let mut at_cell_start = !quoted;
        let mut in_quoted_cell = quoted;
        for byte in if !quoted && is_comment(line) { "" } else { line }.bytes() {
            if at_cell_start && byte == b' ' {
                continue;
            }
            if at_cell_start {
                in_quoted_cell = byte == b'"';
            }
            quoted ^= in_quoted_cell && byte == b'"';
            at_cell_start = !quoted && byte == separator;
            bytes.push(byte);
        }
        // The reader passes over an empty line without counting it.
        bytes.extend(if bytes.last().is_none_or(|&last| last == b'\n') { &b" \n"[..] } else { b"\n" });
    }
    bytes
}

fn split(text: &str, separator: u8, most_cells: usize) -> Result<Vec<Row>, String> {
    let bytes = without_padding(text, separator);
    if bytes.iter().filter(|&&byte| byte == separator).count() > MAX_ENTRIES {
        return Err(format!("a file may have at most {MAX_ENTRIES} entries"));
    }
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(&*bytes);
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| error.to_string())?;
        let line = record.position().map_or(0, csv::Position::line);
        let width = record.len() - record.iter().rev().take_while(|cell| cell.trim().is_empty()).count();
        if width > most_cells {
            return Err(format!("line {line} has {width} cells; a model may have at most {MAX_SPECIES} species"));
        }
        if width > 0 {
            rows.push(Row { line, cells: record.iter().take(width).map(|cell| cell.trim().to_owned()).collect() });
        }
    }
    Ok(rows)
}
