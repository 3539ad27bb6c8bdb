//! Operators and shorthands for building problems in Rust.
