//! Every solution from the initial box tends to one equilibrium.

use serde::{Deserialize, Serialize};

use super::{Context, Finding};
use crate::rejection::Rejection;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Witness {}

pub(super) fn check(_context: &Context, witness: &Witness) -> Result<Finding, Rejection> {
    match *witness {}
}

/// Whether a survey tries this.
pub(super) fn fits(_case: &crate::model::Case) -> bool {
    false
}
