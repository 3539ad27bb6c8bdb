//! Checks assignments against a problem.
