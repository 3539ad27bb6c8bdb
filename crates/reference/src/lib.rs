//! Textbook algorithms to measure encodings against, and the audit.
//!
//! [`search()`] runs a reference algorithm and counts its branches or flips. [`audit()`] finds the
//! consistency that unit propagation reaches on an encoding. Nothing here shares code with the
//! encoders: the meaning of a constraint comes from the model's checker.

mod audit;
#[cfg(test)]
mod cnf_to_csp_tests;
mod consistency;
mod error;
mod network;
mod propagator;
mod search;
#[cfg(test)]
mod testing;

pub use audit::{AuditOptions, Counterexample, Finding, Report, audit};
pub use consistency::Level;
pub use error::ReferenceError;
pub use search::{Algorithm, Branching, Observer, Outcome, SearchOptions, search};
