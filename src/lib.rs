//! Proofs about Lotka-Volterra population models.
