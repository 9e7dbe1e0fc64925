//! The search for witnesses of `rules::basin`.

use super::GaveUp;
use crate::rules::Context;
use crate::rules::basin::Witness;

pub(super) fn find(_context: &Context) -> Result<Witness, GaveUp> {
    Err(GaveUp::new("no rule applies"))
}
