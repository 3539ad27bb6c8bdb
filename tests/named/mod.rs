//! Tests of named.
