//! A map of outcomes over one or two interval parameters.

use serde::Serialize;
use serde_json::Value;

use crate::model::Case;
use crate::rejection::Rejection;

/// The whole document: `format`, `case`, `digest` and `map`.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Map {}

/// Recomputes a map from its case and the witnesses in `stated`. The caller compares the two.
pub(super) fn rebuild(_case: &Case, _stated: &Value) -> Result<Map, Rejection> {
    Err(Rejection::new("no rule checks a map"))
}
