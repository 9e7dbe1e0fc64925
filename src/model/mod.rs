//! The kinds of system, their vector fields, and what a case claims about them. Trusted.

mod shape;
mod system;
mod toxicant;

pub(crate) use shape::{LotkaVolterra, Misfit, PredatorPrey};
pub(crate) use system::{Form, Parameter, Seasons, System, UnknownFunction};
pub(crate) use toxicant::{Burden, Toxicant};
