//! How a solver fails.

use std::fmt::Display;

/// Why a solver could not be made, or gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BackendError {
    /// The request is at fault: a bad option, a missing library or command, an unwritable proof file.
    #[error("{0}")]
    Setup(String),
    /// The solver is at fault: it crashed, or its answer makes no sense.
    #[error("{0}")]
    Failed(String),
    /// The solver ran out of memory.
    #[error("the solver ran out of memory")]
    OutOfMemory,
}

impl BackendError {
    /// The refusal of a solver's option.
    pub fn option(name: &str, cause: impl Display) -> Self {
        Self::Setup(format!("solver option `{name}`: {cause}"))
    }

    /// The refusal of an option's `value`, which the solver would replace by `nearest`.
    pub fn option_range(name: &str, value: i32, nearest: i32) -> Self {
        Self::option(name, format!("{value} is out of range; the nearest value is {nearest}"))
    }

    /// The failure to write a proof.
    pub fn proof(path: &std::path::Path, cause: impl Display) -> Self {
        Self::Setup(format!("cannot write the proof {}: {cause}", path.display()))
    }
}
