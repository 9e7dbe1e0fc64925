//! The search for witnesses of `rules::fate`.

use super::GaveUp;
use crate::rules::Context;
use crate::rules::fate::Witness;

pub(super) fn find(_context: &Context) -> Result<Witness, GaveUp> {
    Err(GaveUp::new("no rule applies"))
}
