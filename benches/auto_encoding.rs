//! The auto_encoding benchmark.

fn main() {}
