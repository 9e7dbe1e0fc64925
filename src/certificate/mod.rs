//! The certificate's format, and `verify`. Trusted.

mod enclosure;
mod json;
pub(crate) mod map;
mod verify;

use std::sync::Arc;

pub(crate) use enclosure::{Enclosure, problem_of};
pub(crate) use json::documents;
use serde::{Deserialize, Serialize};
use serde_json::Value;
pub(crate) use verify::{Verified, VerifyError, verify};

use crate::model::{Case, Claim, Theorem, Verdict};
use crate::rules::{self, Context, Decision, Finding, Flow};

/// The version of the format that is written.
pub(crate) const FORMAT: u32 = 1;

/// What a certificate answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scope {
    /// Every claim of the case, or a survey if it has none; and its enclosure.
    Claims,
    /// The enclosure alone.
    Enclosure,
}

/// One claim and its decision.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Record {
    id: String,
    #[serde(skip)]
    pub(crate) claim: Claim,
    #[serde(flatten)]
    pub(crate) decision: Decision,
}

impl Record {
    pub(crate) fn finding(&self) -> &Finding {
        self.decision.finding()
    }

    /// Whether the claim was decided, and not as the case expects.
    pub(crate) fn is_unexpected(&self) -> bool {
        let verdict = self.finding().verdict();
        verdict != Verdict::Undecided && self.claim.expect.is_some_and(|expected| expected != verdict)
    }

    /// Whether the case expects a decision and there is none.
    pub(crate) fn is_open(&self) -> bool {
        self.finding().verdict() == Verdict::Undecided
            && self.claim.expect.is_some_and(|expected| expected != Verdict::Undecided)
    }
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Certificate {
    format: u32,
    scope: Scope,
    #[serde(serialize_with = "json::shared")]
    case: Arc<Value>,
    digest: String,
    claims: Vec<Record>,
    #[serde(skip_serializing_if = "Option::is_none")]
    enclosure: Option<Enclosure>,
}

impl Certificate {
    /// Asks `decide` about each claim in turn. `check` and `verify` differ only in where its witnesses come from.
    pub(crate) fn assemble<E>(
        case: &Case,
        scope: Scope,
        enclosure: Option<Enclosure>,
        mut decide: impl FnMut(&Context) -> Result<Decision, E>,
    ) -> Result<Self, E> {
        let problem = problem_of(case);
        let flow = (problem.as_ref().zip(enclosure.as_ref()))
            .map(|(problem, enclosure)| Flow { problem, pipe: enclosure.pipe() });
        let mut record = |claim: Claim| {
            let decision = decide(&Context { case, claim: &claim, flow })?;
            Ok(Record { id: claim.id.clone(), claim, decision })
        };
        let mut claims: Vec<Record> = Vec::new();
        if scope == Scope::Claims && case.claims.is_empty() {
            for &(_, theorem) in Theorem::ALL {
                let earlier: Vec<_> =
                    claims.iter().filter_map(|done| Some((done.claim.theorem()?, done.finding()))).collect();
                if rules::surveys(case, theorem, &earlier) {
                    claims.push(record(Claim::surveying(theorem))?);
                }
            }
        } else if scope == Scope::Claims {
            claims = case.claims.iter().cloned().map(record).collect::<Result<_, E>>()?;
        }
        Ok(Self {
            format: FORMAT,
            scope,
            case: case.data().clone(),
            digest: json::digest(case.data()),
            claims,
            enclosure,
        })
    }

    pub(crate) fn scope(&self) -> Scope {
        self.scope
    }

    pub(crate) fn digest(&self) -> &str {
        &self.digest
    }

    pub(crate) fn claims(&self) -> &[Record] {
        &self.claims
    }

    pub(crate) fn enclosure(&self) -> Option<&Enclosure> {
        self.enclosure.as_ref()
    }

    /// Whether a listed claim is undecided or the enclosure stopped early.
    pub(crate) fn is_incomplete(&self) -> bool {
        self.claims.iter().any(Record::is_open)
            || self.enclosure().is_some_and(|enclosure| enclosure.stopped().is_some())
    }

    /// The certificate as one line of JSON.
    pub(crate) fn to_json(&self) -> String {
        json::compact(self)
    }

    /// The certificate as indented JSON, with each list of numbers on one line.
    pub(crate) fn to_pretty_json(&self) -> String {
        json::pretty(self)
    }
}
