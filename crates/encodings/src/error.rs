//! Why an encoding was not made.

/// Why an encoding was not made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EncodeError {
    /// The encoding has no rule for something, or its numbers are out of range.
    #[error("{0}")]
    Unsupported(String),
    /// The clauses would pass the budget. The text gives the estimate and an alternative.
    #[error("{0}")]
    TooLarge(String),
    /// The sink asked to stop.
    #[error("the encoding was interrupted")]
    Stopped,
}
