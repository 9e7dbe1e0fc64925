//! The search for witnesses of `rules::toxicant`. There is only one; the work is to say where a doubt may fail.

use super::GaveUp;
use super::parameters::{doubt, least_corner};
use crate::rejection::Rejection;
use crate::rules::Context;
use crate::rules::toxicant::{Stop, Witness, analyse};

pub(super) fn find(context: &Context) -> Result<Witness, GaveUp> {
    match analyse(context) {
        Ok(_) => Ok(Witness::Signs),
        Err(Stop::Doubt { question, margin }) => {
            let mut gave_up = doubt(context.system(), &question, &margin);
            gave_up.suspects.push(least_corner(context.system(), &-margin));
            Err(gave_up)
        }
        Err(stop) => Err(Rejection::from(stop).into()),
    }
}

/// The witness for the `fate` claim of system (5).
pub(super) fn fate(context: &Context) -> Result<Witness, GaveUp> {
    find(context)
}
