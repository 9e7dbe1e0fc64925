//! Splitting an expression into tokens.

use std::ops::Range as Span;

use crate::number::{Rational, rational};

/// A mistake in an expression, and the bytes of the text that it concerns.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct SyntaxError {
    pub(crate) span: Span<usize>,
    pub(crate) message: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token<'a> {
    Number(Rational),
    Name(&'a str),
    Relation(Relation),
    /// One of `+ - * / ^ ( ) [ ] , ±`, however it was typed.
    Symbol(char),
    End,
}

const RELATIONS: [(&str, Relation); 8] = [
    ("<=", Relation::AtMost),
    ("≤", Relation::AtMost),
    (">=", Relation::AtLeast),
    ("≥", Relation::AtLeast),
    ("==", Relation::Equal),
    ("=", Relation::Equal),
    ("<", Relation::Less),
    (">", Relation::Greater),
];
const LONG_SYMBOLS: [(&str, char); 5] = [("**", '^'), ("+-", '±'), ("+/-", '±'), ("+−", '±'), ("+/−", '±')];
/// The hyphen, and what word processors and PDFs make of it.
pub(crate) const MINUS_SIGNS: [char; 6] = ['-', '−', '–', '‐', '‑', '－'];

/// The first token at or after byte `from`, and its place.
pub(super) fn token_at(text: &str, from: usize) -> Result<(Token<'_>, Span<usize>), SyntaxError> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let found = |token, length: usize| Ok((token, start..start + length));
    let fault = |length: usize, message| Err(SyntaxError { span: start..start + length, message });
    let Some(first) = rest.chars().next() else {
        return found(Token::End, 0);
    };
    if starts_number(first) {
        let length = number_length(rest);
        return match rational::parse(&rest[..length].replace(MINUS_SIGNS, "-")) {
            Ok(value) => found(Token::Number(value), length),
            Err(message) => fault(length, message),
        };
    }
    if starts_name(first) {
        let length = name_length(rest);
        return found(Token::Name(&rest[..length]), length);
    }
    if let Some((spelling, relation)) = RELATIONS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
        return found(Token::Relation(*relation), spelling.len());
    }
    if let Some((spelling, symbol)) = LONG_SYMBOLS.iter().find(|(spelling, _)| rest.starts_with(spelling)) {
        return found(Token::Symbol(*symbol), spelling.len());
    }
    let symbol = match first {
        _ if MINUS_SIGNS.contains(&first) => '-',
        '×' | '·' | '⋅' => '*',
        '÷' => '/',
        '²' | '³' => return fault(first.len_utf8(), "write a power with `^`, as in x^2".into()),
        '\'' | '′' => {
            return fault(first.len_utf8(), "give only the right side of an equation; in a claim write der(x)".into());
        }
        '%' => return fault(1, "write a share as a number, as in 0.05 for 5%".into()),
        _ if "+*/^()[],±".contains(first) => first,
        _ => return fault(first.len_utf8(), format!("the character {first:?} has no meaning in an expression")),
    };
    found(Token::Symbol(symbol), first.len_utf8())
}

/// The names in a text. Numbers are skipped unread, so this costs no more than the length.
pub(crate) fn names_in(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            text = &text[text.find(|c: char| starts_name(c) || starts_number(c))?..];
            let is_name = text.starts_with(starts_name);
            let token;
            (token, text) = text.split_at(if is_name { name_length(text) } else { number_length(text) });
            if is_name {
                return Some(token);
            }
        }
    })
}

fn starts_number(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Whether `name` can stand in an expression.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(starts_name) && name_length(name) == name.len()
}

/// Accents may be stored apart from their letters, as macOS does.
fn name_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '\u{300}'..='\u{36f}')).unwrap_or(text.len())
}

/// An `e` belongs to the number only if digits follow, so that `2exp(t)` is a product.
fn number_length(text: &str) -> usize {
    let after_mantissa = text.trim_start_matches(starts_number);
    let after_exponent = (after_mantissa.strip_prefix(['e', 'E']))
        .map(|rest| rest.strip_prefix(MINUS_SIGNS).or(rest.strip_prefix('+')).unwrap_or(rest))
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    text.len() - after_exponent.unwrap_or(after_mantissa).len()
}
