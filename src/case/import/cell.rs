//! The number in a cell.

use super::DecimalMark;
use crate::case::numeral::tidy_number;
use crate::expr::{self, Expr, MINUS_SIGNS, Quantity};
use crate::limits::{MAX_DIGITS, MAX_EXPONENT};
use crate::number::Range;

/// Whether a cell is meant as a number, though it may be a malformed one.
pub(super) fn is_numeric(cell: &str) -> bool {
    let body = cell.trim_start_matches(['[', '(', '+']).trim_start_matches(MINUS_SIGNS);
    body.strip_prefix(['.', ',']).unwrap_or(body).starts_with(|c: char| c.is_ascii_digit())
        && body
            .chars()
            .all(|c| c.is_ascii_digit() || ".,eE+/±])'% \u{a0}\u{202f}".contains(c) || MINUS_SIGNS.contains(&c))
}

/// The decimal mark in a numeric cell, and whether it could as well set off thousands, as in `1,234`.
pub(super) fn mark_in(cell: &str) -> Option<(DecimalMark, bool)> {
    let (whole, fraction) = cell.rsplit_once(['.', ',']).filter(|_| !cell.starts_with('['))?;
    let mark = if cell.as_bytes()[whole.len()] == b',' { DecimalMark::Comma } else { DecimalMark::Point };
    let whole = whole.trim_start_matches(MINUS_SIGNS);
    let could_group = fraction.len() == 3
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    Some((mark, could_group))
}

/// A decimal with a point, a fraction or an interval, as a case file spells it. Nothing else is computed, so
/// that a date or an accountant's `(0.5)` cannot pass for arithmetic.
pub(super) fn value(cell: &str) -> Result<String, String> {
    let both = |(left, right): (&str, &str), joint: &str| {
        Some(format!("{}{joint}{}", tidy_number(left.trim())?, tidy_number(right.trim())?))
    };
    let compound = || match cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(ends) => Some(format!("[{}]", both(ends.split_once(',')?, ", ")?)),
        None => match ["±", "+/-", "+-"].iter().find_map(|sign| cell.split_once(sign)) {
            Some(parts) => both(parts, " +- "),
            None => both(cell.split_once('/')?, "/"),
        },
    };
    match tidy_number(cell) {
        Some(number) if is_within_limits(&number) => Ok(number.into_owned()),
        Some(number) => range(&number).map(|_| number.into_owned()),
        None if cell.is_empty() => Err("this cell is empty; write 0 if that is meant".into()),
        None => {
            let text = compound().ok_or_else(|| {
                format!("`{cell}` is not a number; write it as in -1234.5, with no unit or thousands separator")
            })?;
            range(&text).map(|_| text)
        }
    }
}

/// Spares the arithmetic for a decimal that plainly needs no check.
fn is_within_limits(number: &str) -> bool {
    let exponent = number.split_once(['e', 'E']).map_or(Ok(0), |(_, exponent)| exponent.parse::<i32>());
    number.len() <= MAX_DIGITS && exponent.is_ok_and(|exponent| exponent.unsigned_abs() <= MAX_EXPONENT)
}

/// What a [`value`] stands for.
pub(super) fn range(value: &str) -> Result<Range, String> {
    struct Nameless;
    impl expr::Scope for Nameless {
        fn lookup(&mut self, name: &str) -> Result<Expr, String> {
            Err(format!("`{name}` is not a number"))
        }
    }
    match expr::parse_quantity(value, &mut Nameless).map_err(|error| error.message)? {
        Quantity::Interval(range) => Ok(range),
        Quantity::Expression(number) => number.range(&|_| None).map_err(|cause| cause.to_string()),
    }
}

pub(super) fn population(value: String) -> Result<String, String> {
    if *range(&value)?.lo() < 0 { Err(format!("a population cannot be negative, as {value} is")) } else { Ok(value) }
}
