//! The interface to SAT solvers, and its conformance suite.
//!
//! An adapter implements four methods of [`Backend`]; the rest have defaults.

mod adapter;
mod config;
mod error;
mod stop;

pub use adapter::{Answer, Backend, Capabilities, Limits, Phases, Statistics};
pub use config::Config;
pub use error::BackendError;
pub use rustsat::types::{Lit, Var};
pub use stop::Stop;
