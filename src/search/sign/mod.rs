//! The search for witnesses of `rules::sign`.

use super::GaveUp;
use crate::rules::Context;
use crate::rules::sign::Witness;

pub(super) fn find(_context: &Context) -> Result<Witness, GaveUp> {
    Err(GaveUp::new("no rule applies"))
}
