//! Proofs about Lotka-Volterra population models.

mod expr;
mod flow;
mod limits;
mod model;
mod number;
mod rejection;
mod search;
mod taylor;
#[cfg(test)]
mod testing;
