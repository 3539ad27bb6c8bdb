//! Tests of costs.
