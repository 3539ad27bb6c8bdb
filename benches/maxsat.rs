//! The maxsat benchmark.

fn main() {}
