//! Tests of regress.
