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

impl Relation {
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }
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
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

/// The first token at or after byte `from`, and its place.
pub(super) fn token_at(text: &str, from: usize) -> Result<(Token<'_>, Span<usize>), SyntaxError> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let found = |token, length: usize| Ok((token, start..start + length));
    let fault = |length: usize, message| Err(SyntaxError { span: start..start + length, message });
    let Some(first) = rest.chars().next() else {
        return found(Token::End, 0);
    };
    if first.is_ascii_digit() || first == '.' {
        let length = number_length(rest);
        return match rational::parse(&rest[..length].replace(MINUS_SIGNS, "-")) {
            Ok(value) => found(Token::Number(value), length),
            Err(message) => fault(length, message),
        };
    }
    if first.is_alphabetic() || first == '_' {
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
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
        _ if "+*/^()[],±".contains(first) => first,
        _ => return fault(first.len_utf8(), format!("the character {first:?} has no meaning in an expression")),
    };
    found(Token::Symbol(symbol), first.len_utf8())
}

/// An `e` belongs to the number only if digits follow, so that `2exp(t)` is a product.
fn number_length(text: &str) -> usize {
    let after_mantissa = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let after_exponent = (after_mantissa.strip_prefix(['e', 'E']))
        .map(|rest| rest.strip_prefix(MINUS_SIGNS).or(rest.strip_prefix('+')).unwrap_or(rest))
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    text.len() - after_exponent.unwrap_or(after_mantissa).len()
}
