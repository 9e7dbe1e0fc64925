//! Reading case files and tables, with diagnostics that point at the line. Untrusted: the certificate repeats
//! what was read.

mod decode;
mod diagnostic;

use std::ops::Range as Span;
use std::sync::Arc;

pub(crate) use decode::decode;
pub(crate) use diagnostic::shown;
use serde_json::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::model::{Case, CaseError, Kind, Part, Step};

/// Reads the text of a case file. An error is a finished diagnostic that calls the file `name`.
pub(crate) fn from_toml(name: &str, text: &str) -> Result<Case, String> {
    let parse = || {
        DeTable::parse(text)
            .map(|table| Spanned::new(0..0, DeValue::Table(table.into_inner())))
            .map_err(|error| diagnostic(name, text, error.span().unwrap_or(0..0), error.message()))
    };
    let data = to_data(parse()?.get_ref());
    Case::read(Arc::new(data)).or_else(|error| Err(diagnostic(name, text, locate(&parse()?, &error), &error.message)))
}

fn to_data(value: &DeValue) -> Value {
    match value {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Integer(number) => number.to_string().into(),
        DeValue::Float(number) => number.as_str().into(),
        DeValue::Boolean(truth) => (*truth).into(),
        DeValue::Datetime(_) => Value::Null,
        DeValue::Array(items) => items.iter().map(|item| to_data(item.get_ref())).collect(),
        DeValue::Table(table) => {
            let mut members: Vec<_> = table.iter().collect();
            members.sort_by_key(|(key, _)| key.span().start);
            members.into_iter().map(|(key, item)| (key.get_ref().as_ref(), to_data(item.get_ref()))).collect()
        }
    }
}

fn locate(root: &Spanned<DeValue>, error: &CaseError) -> Span<usize> {
    let (mut key, mut value) = (root.span(), root);
    for step in &error.path {
        let found = match (step, value.get_ref()) {
            (Step::Key(name), DeValue::Table(table)) => {
                table.get_key_value(name.as_str()).map(|(key, item)| (key.span(), item))
            }
            (Step::Index(index), DeValue::Array(items)) => items.get(*index).map(|item| (item.span(), item)),
            _ => None,
        };
        let Some(found) = found else { break };
        (key, value) = found;
    }
    if error.part == Part::Key { key } else { value.span() }
}

fn diagnostic(name: &str, text: &str, span: Span<usize>, message: &str) -> String {
    diagnostic::Fault::new(span, message).render(name, text)
}

/// A commented case that `check` passes as it stands.
pub(crate) fn starter(kind: Kind) -> &'static str {
    match kind {
        Kind::Competitive => include_str!("starters/competitive.toml"),
        Kind::PredatorPrey => include_str!("starters/predator-prey.toml"),
        Kind::Toxicant => include_str!("starters/toxicant.toml"),
        Kind::Glv => include_str!("starters/glv.toml"),
        Kind::Ode => include_str!("starters/ode.toml"),
    }
}
