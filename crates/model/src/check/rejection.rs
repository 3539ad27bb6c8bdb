//! Why an assignment is no solution.

use std::fmt;

/// A value does not fit 128 bits, so the checker cannot decide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a value does not fit 128 bits")]
pub struct Overflow;

/// One reason why an assignment is no solution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// The assignment does not have one value for each variable.
    #[error("there are {found} values for {expected} variables")]
    Length {
        /// The number of variables.
        expected: usize,
        /// The number of values.
        found: usize,
    },
    /// A value is outside its variable's domain.
    #[error("{name} = {value} is outside its domain")]
    Domain {
        /// The variable's name.
        name: String,
        /// Its value.
        value: i64,
    },
    /// A hard constraint is false.
    #[error("{name} is violated")]
    Constraint {
        /// Its position in [`Problem::constraints`](crate::Problem::constraints).
        index: usize,
        /// Its kind, identifier and line.
        name: String,
    },
    /// A constraint or the objective cannot be evaluated within 128 bits.
    #[error("{name} computes a value that does not fit 128 bits")]
    Overflow {
        /// What was being evaluated.
        name: String,
    },
    /// The penalty reaches the problem's limit.
    #[error("the cost {penalty} is not below the upper bound {limit}")]
    PenaltyLimit {
        /// The assignment's penalty.
        penalty: i128,
        /// The limit.
        limit: u64,
    },
    /// The objective is undefined, as after a division by zero.
    #[error("the objective is undefined")]
    UndefinedObjective,
}

/// Every reason why an assignment is no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// At least one violation: domains first, then constraints in their order.
    pub violations: Vec<Violation>,
}

/// Writes the first few violations on one line.
impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 5;
        for (index, violation) in self.violations.iter().take(SHOWN).enumerate() {
            write!(out, "{}{violation}", if index == 0 { "" } else { "; " })?;
        }
        match self.violations.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(out, "; and {more} more"),
        }
    }
}

impl std::error::Error for Rejection {}
