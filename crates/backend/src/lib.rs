//! The interface to SAT solvers, and its conformance suite.

pub use rustsat::types::{Lit, Var};
