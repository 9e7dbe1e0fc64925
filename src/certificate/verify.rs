//! Checking a certificate: rebuild it from its case and witnesses, and demand that nothing differs.

use std::fmt;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;

use super::{Certificate, Enclosure, FORMAT, Scope, json, map, problem_of};
use crate::flow;
use crate::model::Case;
use crate::rejection::{Rejection, require};
use crate::rules;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum VerifyError {
    /// The document is no certificate that this version can read.
    Unreadable(String),
    /// It states something that its witnesses do not prove.
    Rejected(String),
}

impl fmt::Display for VerifyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Unreadable(reason) | Self::Rejected(reason)) = self;
        f.write_str(reason)
    }
}

impl From<Rejection> for VerifyError {
    fn from(rejection: Rejection) -> Self {
        Self::Rejected(rejection.to_string())
    }
}

/// An accepted document, rebuilt by the checker.
pub(crate) enum Verified {
    Case(Box<Case>, Box<Certificate>),
    Map(Box<Case>, Box<map::Map>),
}

/// Accepts a document only if the checker, given its case and witnesses, states exactly the same.
pub(crate) fn verify(mut stated: Value) -> Result<Verified, VerifyError> {
    let unreadable = VerifyError::Unreadable;
    match stated.get("format") {
        Some(format) if *format == FORMAT => {}
        Some(format) => {
            return Err(unreadable(format!("format {format} is unknown; this lvcert reads format {FORMAT}")));
        }
        None => return Err(unreadable("this is no certificate: it has no `format` field".into())),
    }
    let data = stated.get_mut("case").map(Value::take).ok_or_else(|| unreadable("it has no `case` field".into()))?;
    let digest = json::digest(&data);
    let case = Case::read(Arc::new(data)).map_err(|error| unreadable(format!("in its case, {error}")))?;
    require!(stated["digest"] == digest, "the case is not the one that was certified: its digest differs");
    if stated.get("map").is_some() {
        let map = map::rebuild(&case, &stated)?;
        compare(&stated, json::to_value(&map))?;
        return Ok(Verified::Map(Box::new(case), Box::new(map)));
    }
    let certificate = rebuild(&case, &stated)?;
    compare(&stated, json::to_value(&certificate))?;
    Ok(Verified::Case(Box::new(case), Box::new(certificate)))
}

/// The case was taken out of `stated`, and is the very one that was used.
fn compare(stated: &Value, mut recomputed: Value) -> Result<(), Rejection> {
    recomputed["case"] = Value::Null;
    json::difference("", stated, &recomputed).map_or(Ok(()), |difference| Err(Rejection::new(difference)))
}

pub(super) fn field<'a, T: Deserialize<'a>>(place: &str, value: &'a Value) -> Result<T, Rejection> {
    T::deserialize(value).map_err(|error| Rejection::new(format!("{place} is missing or malformed: {error}")))
}

fn rebuild(case: &Case, stated: &Value) -> Result<Certificate, Rejection> {
    let scope = field("scope", &stated["scope"])?;
    let enclosure = problem_of(case).map(|problem| -> Result<_, Rejection> {
        let plan = field("enclosure.plan", &stated["enclosure"]["plan"])?;
        let pipe = flow::replay(&problem, &plan).map_err(|cause| Rejection::new(format!("enclosure: {cause}")))?;
        Ok(Enclosure::new(&problem, pipe, stated["enclosure"]["stopped"].as_str().map(str::to_owned)))
    });
    require!(scope == Scope::Claims || enclosure.is_some(), "it certifies an enclosure, and the case asks for none");
    let mut records = stated["claims"].as_array().into_iter().flatten();
    Certificate::assemble(case, scope, enclosure.transpose()?, |context| {
        let id = &context.claim.id;
        let record = (records.next().filter(|record| record["id"] == *id))
            .ok_or_else(|| Rejection::new(format!("the claim {id} is missing or out of place")))?;
        let witness = field(&format!("the witness of {id}"), &record["witness"])?;
        rules::decide(context, witness).map_err(|cause| Rejection::new(format!("{id}: {cause}")))
    })
}
