//! The grid benchmark.

fn main() {}
