//! Reading case files and tables, with diagnostics that point at the line. Untrusted: the certificate repeats
//! what was read.

mod decode;
mod diagnostic;
mod file;
pub(crate) mod import;
mod mend;
mod numeral;

pub(crate) use decode::{decode, tidy};
pub(crate) use diagnostic::{inert, shown};
pub(crate) use file::from_toml;

use crate::model::Kind;

/// A commented case that `check` passes as it stands.
pub(crate) fn starter(kind: Kind) -> &'static str {
    match kind {
        Kind::Competitive => include_str!("starters/competitive.toml"),
        Kind::PredatorPrey => include_str!("starters/predator-prey.toml"),
        Kind::Toxicant => include_str!("starters/toxicant.toml"),
        Kind::Glv => include_str!("starters/glv.toml"),
        Kind::Ode => include_str!("starters/ode.toml"),
    }
}
