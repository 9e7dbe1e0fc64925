//! From the text of a case file to a case, and from a mistake in the case back to its line.

use std::ops::Range as Span;
use std::sync::Arc;

use serde_json::{Map, Value};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::diagnostic::Fault;
use super::mend::{DECIMAL_COMMA, Mended, mend};
use crate::model::{CASE_KEYS, CLAIM_KEYS, Case, CaseError, ENCLOSE_KEYS, Form, INITIAL_KEYS, Kind, Part, Step};

/// The keys whose value is a word from a fixed list.
const KEYWORD_KEYS: [&str; 4] = ["kind", "theorem", "expect", "on"];

/// Reads the text of a case file. An error is a finished diagnostic that calls the file `name`.
pub(crate) fn from_toml(name: &str, text: &str) -> Result<Case, String> {
    read(text).map_err(|fault| fault.render(name, text))
}

fn read(text: &str) -> Result<Case, Fault> {
    let mended = mend(text)?;
    // The parsed TOML is large, so it is dropped at once, and made again only to find a mistake.
    let parse = || {
        let root = DeTable::parse(&mended.text).map_err(|error| syntax_fault(text, &mended, &error))?;
        Ok(Spanned::new(0..0, DeValue::Table(root.into_inner())))
    };
    let data = to_data(&parse()?, Section::Top).map_err(|fault| Fault { span: mended.origin(fault.span), ..fault })?;
    let case = Case::read(Arc::new(data)).or_else(|error| {
        let help = mended.tight_comma.filter(|_| error.message.starts_with("this list has")).map(|offset| {
            format!("is that a decimal comma in line {}? {DECIMAL_COMMA}", text[..offset].matches('\n').count() + 1)
        });
        Err(Fault { span: locate(text, &mended, &parse()?, &error), message: error.message, help })
    })?;
    // Only here can decimal commas leave every length right: `a = [1,5]` beside `b = [0,8]`.
    let zero_rate = mended.lone_pairs.iter().find(|&pair| text[pair.clone()].trim_start().starts_with("0,"));
    match zero_rate {
        Some(pair) if matches!(case.system.form(), Form::PredatorPrey(_)) && mended.lone_pairs.len() > 1 => {
            Err(Fault::new(pair.clone(), format!("this looks like a decimal comma; {DECIMAL_COMMA}")))
        }
        _ => Ok(case),
    }
}

fn syntax_fault(text: &str, mended: &Mended, error: &toml::de::Error) -> Fault {
    let start = text.trim_start();
    let help = if start.starts_with('{') {
        "this looks like a certificate; `lvcert verify` reads those"
    } else if !text.contains('=') && text.contains([',', ';', '\t']) {
        "this looks like a table; `lvcert import` turns one into a case file"
    } else if error.message().contains("duplicate") {
        "give each key once; a claim is headed [[claim]], in double brackets"
    } else {
        "each line is `key = value`, a [heading] or a # comment; text goes in \"quotes\", and lists in [1, 2]"
    };
    let span = mended.origin(error.span().unwrap_or(0..0));
    Fault { span, message: error.message().into(), help: Some(help.into()) }
}

/// Where a value stands, which decides the keys that it may have.
#[derive(Clone, Copy)]
enum Section {
    Top,
    Fixed(&'static [&'static str]),
    /// The keys are the user's own names.
    Free,
}

impl Section {
    fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Top => &CASE_KEYS,
            Self::Fixed(keys) => keys,
            Self::Free => &[],
        }
    }

    /// The key that `typed` is in another letter case, unless that could be two, as with `a` and `A`.
    fn spelling(self, typed: &str) -> &str {
        let mut alike = self.keys().iter().filter(|key| key.eq_ignore_ascii_case(typed));
        match (alike.next(), alike.next()) {
            (Some(key), None) => key,
            _ => typed,
        }
    }

    fn below(self, key: &str, value: &DeValue) -> Self {
        match (self, key) {
            (Self::Top, "model") => {
                let kind = member(value, "kind").and_then(|(_, kind)| Kind::named(kind.get_ref().as_str()?));
                Self::Fixed(kind.map_or(&["kind"], Kind::keys))
            }
            (Self::Top, "initial") => Self::Fixed(&INITIAL_KEYS),
            (Self::Top, "enclose") => Self::Fixed(&ENCLOSE_KEYS),
            (Self::Top, "claim") => Self::Fixed(&CLAIM_KEYS),
            _ => Self::Free,
        }
    }
}

/// The place of a table's key, and its value. A key in the same letter case comes first.
fn member<'a, 'i>(table: &'a DeValue<'i>, name: &str) -> Option<(Span<usize>, &'a Spanned<DeValue<'i>>)> {
    let table = table.as_table()?;
    let alike = || table.iter().find(|(key, _)| key.get_ref().eq_ignore_ascii_case(name));
    table.get_key_value(name).or_else(alike).map(|(key, value)| (key.span(), value))
}

/// The value as JSON in which each number is a string of the file's own digits.
fn to_data(value: &Spanned<DeValue>, section: Section) -> Result<Value, Fault> {
    Ok(match value.get_ref() {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Float(number) => number.as_str().into(),
        DeValue::Integer(number) if number.radix() == 10 => number.as_str().into(),
        DeValue::Integer(_) => return Err(Fault::new(value.span(), "write this number in decimal")),
        DeValue::Boolean(_) | DeValue::Datetime(_) => {
            return Err(Fault::new(value.span(), "expected a number, or text in quotes"));
        }
        DeValue::Array(items) => items.iter().map(|item| to_data(item, section)).collect::<Result<_, _>>()?,
        DeValue::Table(table) => {
            let mut members: Vec<_> = table.iter().collect();
            members.sort_by_key(|(key, _)| key.span().start);
            let mut map = Map::new();
            for (typed, item) in members {
                let key = section.spelling(typed.get_ref());
                let is_keyword = KEYWORD_KEYS.contains(&key) && section.keys().contains(&key);
                let item = match to_data(item, section.below(key, item.get_ref()))? {
                    Value::String(word) if is_keyword => word.trim().to_ascii_lowercase().into(),
                    item => item,
                };
                if map.insert(key.to_owned(), item).is_some() {
                    return Err(Fault::new(typed.span(), format!("`{key}` is given twice, in two letter cases")));
                }
            }
            map.into()
        }
    })
}

fn locate(text: &str, mended: &Mended, root: &Spanned<DeValue>, error: &CaseError) -> Span<usize> {
    let (mut key, mut value) = (root.span(), root);
    for step in &error.path {
        let found = match step {
            Step::Key(name) => member(value.get_ref(), name),
            Step::Index(index) => value.get_ref().get(*index).map(|item| (item.span(), item)),
        };
        let Some(found) = found else { break };
        (key, value) = found;
    }
    let whole = mended.origin(value.span());
    match (&error.part, value.get_ref().as_str()) {
        (Part::Key, _) => mended.origin(key),
        // A string with escapes does not stand in the file as it reads, and is marked whole.
        (Part::Text(inner), Some(string)) => match text.get(whole.clone()).and_then(|typed| typed.find(string)) {
            Some(offset) => whole.start + offset + inner.start..whole.start + offset + inner.end,
            None => whole,
        },
        _ => whole,
    }
}
