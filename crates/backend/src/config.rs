//! What a solver is told when it is made.

use std::path::PathBuf;

use crate::BackendError;

/// The settings of a new solver. The default leaves the solver's own settings as they are.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Config {
    /// Seeds the solver's random choices; 0 is the solver's own default.
    pub seed: u64,
    /// A hint that many solves will follow, with assumptions or preferred phases.
    pub incremental: bool,
    /// A hint that the formula is probably satisfiable.
    pub likely_satisfiable: bool,
    /// The solver's own options, as name and value. They override the hints; an unknown one is an error.
    pub options: Vec<(String, String)>,
    /// Where the first solve writes a textual DRAT proof. A solver that cannot refuses to be made.
    pub proof: Option<PathBuf>,
}

impl Config {
    /// The options of a solver that takes integers only; `true` and `false` are 1 and 0.
    pub fn integer_options(&self) -> Result<Vec<(&str, i32)>, BackendError> {
        self.options
            .iter()
            .map(|(name, value)| match value.as_str() {
                "true" => Ok((name.as_str(), 1)),
                "false" => Ok((name.as_str(), 0)),
                _ => value
                    .parse()
                    .map(|value| (name.as_str(), value))
                    .map_err(|_| BackendError::option(name, format!("`{value}` is not a 32-bit integer"))),
            })
            .collect()
    }

    /// Fails if there is any option, for a `solver` that has none.
    pub fn refuse_options(&self, solver: &str) -> Result<(), BackendError> {
        match self.options.first() {
            Some((name, _)) => Err(BackendError::option(name, format!("{solver} takes no options"))),
            None => Ok(()),
        }
    }

    /// Fails if a proof is asked for, for a `solver` that writes none.
    pub fn refuse_proof(&self, solver: &str) -> Result<(), BackendError> {
        match self.proof {
            Some(_) => Err(BackendError::Setup(format!("{solver} cannot write a proof"))),
            None => Ok(()),
        }
    }
}
