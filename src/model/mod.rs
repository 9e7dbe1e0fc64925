//! The kinds of system, their vector fields, and what a case claims about them. Trusted.

mod case;
mod claim;
mod community;
mod entry;
mod kinds;
mod scope;
mod shape;
mod system;
mod toxicant;

pub(crate) use case::{CASE_KEYS, Case, ENCLOSE_KEYS, INITIAL_KEYS, Initial, Narrowing};
pub use claim::Verdict;
pub(crate) use claim::{CLAIM_KEYS, Claim, Region, SignCondition, Statement, Theorem};
pub(crate) use community::Community;
pub(crate) use entry::{CaseError, Part, Step, suggestion};
pub(crate) use kinds::Kind;
pub(crate) use shape::{LotkaVolterra, Misfit, PredatorPrey};
pub(crate) use system::{Form, Parameter, Seasons, System, UnknownFunction};
pub(crate) use toxicant::{Burden, Toxicant};
