//! The engine: integers and propagators that take part in a SAT solver's search.
//!
//! It explains each inference by a clause that the constraints imply, as in section 4 of Bacchus,
//! "GAC Via Unit Propagation". [`Propagators`] runs it on what a hybrid encoding leaves out of its
//! clauses. The rest is plumbing for Clauseway's own searches, which run it on a flat model.

// The plumbing is hidden, and documented where its names do not say enough.
#[allow(missing_docs)]
mod amounts;
#[allow(missing_docs)]
mod brancher;
mod branching;
mod constraints;
mod engine;
mod grids;
#[allow(missing_docs)]
mod hybrid;
mod images;
mod lower;
mod natives;
mod relaxation;
#[allow(missing_docs)]
mod state;

#[doc(hidden)]
pub use amounts::Amount;
#[doc(hidden)]
pub use brancher::{Bounds, Brancher};
#[doc(hidden)]
pub use hybrid::{Hybrid, Outcome};
#[doc(hidden)]
pub use lower::Options;
pub use natives::Propagators;
#[doc(hidden)]
pub use state::Lit;
