//! Walking the data of a case, so that every error knows its place.
//!
//! The data is a JSON value in which every number is a string. Case files and certificates both lead here.

use std::fmt;
use std::ops::Range as Span;

use serde_json::Value;

use crate::expr::SyntaxError;
use crate::limits::MAX_LABEL_BYTES;

/// One step on the way to an entry.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Step<Key = String> {
    Key(Key),
    Index(usize),
}

/// Which part of an entry is at fault.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Part {
    Key,
    Value,
    /// These bytes of a string.
    Text(Span<usize>),
}

/// A mistake in a case. The message gives the cause and what to do.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct CaseError {
    pub(crate) path: Vec<Step>,
    pub(crate) part: Part,
    pub(crate) message: String,
}

impl fmt::Display for CaseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.path.is_empty() {
            return f.write_str(&self.message);
        }
        write!(f, "{}: {}", spell(&self.path), self.message)
    }
}

/// `model.competition[1][2]`, counting from 1.
fn spell(path: &[Step<impl fmt::Display>]) -> String {
    let steps = path.iter().map(|step| match step {
        Step::Key(key) => format!(".{key}"),
        Step::Index(index) => format!("[{}]", index + 1),
    });
    steps.collect::<String>().trim_start_matches('.').to_owned()
}

/// "did you mean ...?" if an option is close to `word`, else the list of options.
pub(crate) fn suggestion<'a>(word: &str, options: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 24;
    let options: Vec<_> = options.into_iter().collect();
    let start = |text: &str| text.chars().take(32).collect::<String>().to_lowercase();
    let word = start(word);
    let length = word.chars().count();
    let distance = |option: &str| strsim::osa_distance(&word, &start(option));
    match options.iter().map(|option| (distance(option), option)).min_by_key(|(distance, _)| *distance) {
        Some((distance, option)) if distance <= length.div_ceil(3) && distance < length => {
            format!("did you mean `{option}`?")
        }
        _ if options.len() > LISTED => format!("use one of {}, ...", options[..LISTED].join(", ")),
        _ => format!("use one of {}", options.join(", ")),
    }
}

pub(super) type Read<T> = Result<T, CaseError>;

#[derive(Clone)]
pub(super) struct Entry<'a> {
    value: &'a Value,
    path: Vec<Step<&'a str>>,
}

impl<'a> Entry<'a> {
    pub(super) fn root(value: &'a Value) -> Self {
        Self { value, path: Vec::new() }
    }

    fn child(&self, step: Step<&'a str>, value: &'a Value) -> Self {
        Self { value, path: self.path.iter().cloned().chain([step]).collect() }
    }

    /// The path below the top-level table, such as `growth[2]`.
    pub(super) fn place(&self) -> String {
        spell(self.path.get(1..).unwrap_or_default())
    }

    fn fault(&self, part: Part, message: String) -> CaseError {
        let owned = |step: &Step<&str>| match *step {
            Step::Key(key) => Step::Key(key.to_owned()),
            Step::Index(index) => Step::Index(index),
        };
        CaseError { path: self.path.iter().map(owned).collect(), part, message }
    }

    pub(super) fn error(&self, message: impl Into<String>) -> CaseError {
        self.fault(Part::Value, message.into())
    }

    pub(super) fn key_error(&self, message: impl Into<String>) -> CaseError {
        self.fault(Part::Key, message.into())
    }

    pub(super) fn syntax_error(&self, error: SyntaxError) -> CaseError {
        self.fault(Part::Text(error.span), error.message)
    }

    pub(super) fn is_list(&self) -> bool {
        self.value.is_array()
    }

    pub(super) fn text(&self) -> Read<&'a str> {
        self.value.as_str().ok_or_else(|| match self.value {
            Value::Array(_) => {
                self.error("expected one value, not a list; an interval goes in quotes, as in \"[0.9, 1.1]\"")
            }
            _ => self.error("expected a number, or text in quotes"),
        })
    }

    /// A title, a name or an id, without the spaces around it.
    pub(super) fn label(&self) -> Read<&'a str> {
        let text = self.value.as_str().ok_or_else(|| self.error("expected text in quotes"))?;
        if text.len() > MAX_LABEL_BYTES {
            return Err(self.error(format!("this may be at most {MAX_LABEL_BYTES} bytes long")));
        }
        Ok(text.trim())
    }

    /// The one of `options` that this entry names, in any letter case.
    pub(super) fn choice<T: Copy>(&self, what: &str, options: &[(&'static str, T)]) -> Read<T> {
        let text = self.text()?.trim();
        match options.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)) {
            Some((_, value)) => Ok(*value),
            None => Err(self.error(format!(
                "unknown {what} `{text}`; {}",
                suggestion(text, options.iter().map(|(name, _)| *name))
            ))),
        }
    }

    /// A list of 1 to `most` entries.
    pub(super) fn list(&self, most: usize) -> Read<Vec<Self>> {
        let items =
            (self.value.as_array()).ok_or_else(|| self.error("expected a list in square brackets, as in [1, 2]"))?;
        match items.len() {
            0 => Err(self.error("this list is empty; give it at least one entry")),
            length if length > most => Err(self.error(format!("this list has {length} entries; the limit is {most}"))),
            _ => Ok((items.iter().enumerate()).map(|(index, item)| self.child(Step::Index(index), item)).collect()),
        }
    }

    /// A list with one entry for each of `count` things, called `each`.
    pub(super) fn list_of(&self, count: usize, each: &str) -> Read<Vec<Self>> {
        match self.value.as_array().map(Vec::len) {
            Some(length) if length != count => {
                let entries = if length == 1 { "entry" } else { "entries" };
                Err(self.error(format!("this list has {length} {entries}, but it needs {count}: one for each {each}")))
            }
            _ => self.list(count),
        }
    }

    pub(super) fn members(&self) -> Read<Vec<(&'a str, Self)>> {
        let table = (self.value.as_object()).ok_or_else(|| self.error("expected a table of `key = value` lines"))?;
        Ok(table.iter().map(|(key, value)| (key.as_str(), self.child(Step::Key(key), value))).collect())
    }

    /// Fails unless this is a table whose keys are all among `allowed`.
    pub(super) fn allow_keys(&self, allowed: &[&'static str]) -> Read<()> {
        match self.members()?.into_iter().find(|(key, _)| !allowed.contains(key)) {
            Some((key, entry)) => {
                let advice = match key {
                    "title" => "it belongs at the top of the file, above every [heading]".into(),
                    "state" | "time" => "it belongs under [initial]".into(),
                    "until" => "it belongs under [enclose]".into(),
                    "theorem" | "holds" | "expect" => "it belongs under [[claim]]".into(),
                    "kind" => "it belongs under [model]".into(),
                    _ => suggestion(key, allowed.iter().copied()),
                };
                Err(entry.key_error(format!("unknown key `{key}`; {advice}")))
            }
            None => Ok(()),
        }
    }

    pub(super) fn optional(&self, key: &'static str) -> Option<Self> {
        Some(self.child(Step::Key(key), self.value.get(key)?))
    }

    pub(super) fn required(&self, key: &'static str) -> Read<Self> {
        self.optional(key).ok_or_else(|| self.key_error(format!("`{key}` is missing; add a line `{key} = ...`")))
    }
}
