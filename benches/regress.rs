//! The regress benchmark.

fn main() {}
