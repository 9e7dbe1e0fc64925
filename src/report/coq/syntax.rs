//! Writing Coq terms.

use std::fmt::Display;

use crate::number::Rational;
use crate::report::text::inert;

/// Lists are broken into lines of about this many characters.
const WIDTH: usize = 72;

/// A comment that holds `text`, which can neither end it nor open a string or another comment inside it.
pub(super) fn comment(text: &str) -> String {
    format!("(* {} *)", inert(text).replace('"', "'").replace("(*", "( *").replace("*)", "* )"))
}

fn fraction(value: &Rational, bar: &str) -> String {
    match value.is_integer() {
        true if *value >= 0 => value.to_string(),
        true => format!("({value})"),
        false => format!("({}{bar}{})", value.numer(), value.denom()),
    }
}

/// A term of type `Q`, in `Q_scope`.
pub(super) fn rational(value: &Rational) -> String {
    fraction(value, "#")
}

/// The term of type `R` to which the library's `of_Q` takes [`rational`].
pub(super) fn real(value: &Rational) -> String {
    fraction(value, "/")
}

/// Puts `separator` and a space between the items, and breaks long lines there.
pub(super) fn filled(items: impl IntoIterator<Item: Display>, separator: &str, indent: usize) -> String {
    let (mut text, mut line) = (String::new(), 0);
    for item in items.into_iter().map(|item| item.to_string()) {
        if line > 0 && line + item.len() > WIDTH {
            text += &format!("{separator}\n{:indent$}", "");
            line = 0;
        } else if line > 0 {
            text += &format!("{separator} ");
        }
        line += item.len() + separator.len() + 1;
        text += &item;
    }
    text
}

pub(super) fn list(items: impl IntoIterator<Item: Display>) -> String {
    format!("[{}]", filled(items, ";", 6))
}

pub(super) fn rationals<'a>(values: impl IntoIterator<Item = &'a Rational>) -> String {
    list(values.into_iter().map(rational)) + "%Q"
}

pub(super) fn matrix(rows: &[Vec<Rational>]) -> String {
    let rows: Vec<_> = rows.iter().map(|row| list(row.iter().map(rational))).collect();
    format!("[{}]%Q", rows.join(";\n     "))
}

/// Species with their rates of extinction, as the library's checkers take them.
pub(super) fn rates(rates: &[(usize, &Rational)]) -> String {
    list(rates.iter().map(|(index, rate)| format!("({index}%nat, {})", rational(rate)))) + "%Q"
}

/// The conjunction of the facts, one to a line.
pub(super) fn every(facts: impl IntoIterator<Item = String>) -> String {
    let facts = Vec::from_iter(facts);
    if facts.is_empty() { "True".into() } else { facts.join(" /\\\n    ") }
}

/// Identifiers for some species. The user's own names could clash with Coq's, so they stand in comments only.
pub(super) fn variables(letter: char, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{letter}{number}")).collect()
}

/// A comment line for each variable that the case calls something else.
pub(super) fn legend<'a>(pairs: impl IntoIterator<Item = (&'a String, &'a String)>) -> String {
    let renamed = pairs.into_iter().filter(|(variable, name)| variable != name);
    renamed.map(|(variable, name)| comment(&format!("{variable} is the case's {name}")) + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::q;

    #[test]
    fn text_cannot_leave_a_comment() {
        assert_eq!(comment("*) Axiom a : False. (*"), "(* * ) Axiom a : False. ( * *)");
        assert_eq!(comment("(*)\"\n("), "(* ( * )'\\n( *)");
    }

    #[test]
    fn numbers_are_single_terms() {
        let written = ["3", "-3", "0.75", "-3/5"].map(|text| (rational(&q(text)), real(&q(text))));
        let expected = [("3", "3"), ("(-3)", "(-3)"), ("(3#4)", "(3/4)"), ("(-3#5)", "(-3/5)")];
        assert_eq!(written, expected.map(|(exact, real)| (exact.to_owned(), real.to_owned())));
    }
}
