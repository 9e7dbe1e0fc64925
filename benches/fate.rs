//! The `fate` claim on random communities.

fn main() {}
