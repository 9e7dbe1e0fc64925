//! The `lvcert` binary.

fn main() {}
