//! Proofs about Lotka-Volterra population models.

mod case;
mod certificate;
#[doc(hidden)]
pub mod cli;
mod expr;
mod flow;
mod limits;
mod model;
mod number;
mod rejection;
mod report;
mod rules;
mod search;
mod taylor;
#[cfg(test)]
mod testing;
