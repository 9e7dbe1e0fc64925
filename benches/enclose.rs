//! Times `lvcert enclose` on the benchmark cases.

fn main() {}
