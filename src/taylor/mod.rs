//! Taylor models: polynomials in time and in deviations, each with a proved remainder. Trusted.
//!
//! Time runs over [0, 1] and every deviation over [-1, 1]. The mathematics is in
//! proofs/taylor-models.md.

mod basis;
mod block;
mod bound;
mod centre;
mod models;
mod program;
mod range;
mod remainder;
mod tangent;
mod tape;
#[cfg(test)]
mod tests;

pub(crate) use basis::Basis;
pub(crate) use bound::Bounder;
pub(crate) use models::{Input, Models, Polynomials};
pub(crate) use program::Program;
pub(crate) use range::{Extent, extent};
pub(crate) use remainder::Sources;
pub(crate) use tangent::Tangent;
pub(crate) use tape::{Census, Op, Tape, Unary};
