//! The search for witnesses of `rules::exclusion`.

use super::GaveUp;
use crate::rules::Context;
use crate::rules::exclusion::Witness;

pub(super) fn find(_context: &Context) -> Result<Witness, GaveUp> {
    Err(GaveUp::new("no rule applies"))
}
