//! `lvcert map`.

use super::io::{Failure, Status};

#[derive(clap::Args)]
pub(super) struct Arguments {}

pub(super) fn run(_arguments: &Arguments) -> Result<Status, Failure> {
    Err(Failure::input("nothing to do"))
}
