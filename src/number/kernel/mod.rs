//! Floating-point kernels that round to nearest and come with a proved error term.
//!
//! Every sum has a fixed order, so results do not depend on the processor or the thread count.

pub(crate) mod bounds;
pub(crate) mod ellipsoid;
pub(crate) mod growth;
mod lanes;
pub(crate) mod rows;
pub(crate) mod series;
pub(crate) mod tally;
#[cfg(test)]
pub(crate) mod testing;
