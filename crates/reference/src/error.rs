//! Why an algorithm or an audit gave no result.

use clauseway_encodings::EncodeError;

/// Why an algorithm or an audit gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReferenceError {
    /// The encoding was refused.
    #[error(transparent)]
    Encode(#[from] EncodeError),
    /// The problem or the request is malformed, too large, or of a kind that is not handled.
    #[error("{0}")]
    Unsupported(String),
    /// An assignment failed the checker, which is a fault of the encoding or the algorithm.
    #[error("a solution failed the check: {0}")]
    Rejected(String),
}
