//! The named_encodings benchmark.

fn main() {}
