//! Experiment grids, their records and reports, and regression verdicts.

mod error;
mod hash;
mod manifest;
mod record;
pub mod regress;
mod results;
mod store;

pub use error::Error;
pub use record::{Record, Status};
pub use results::Results;
