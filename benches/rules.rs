//! The exact rules at scale.

fn main() {}
