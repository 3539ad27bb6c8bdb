//! Experiment grids, their records and reports, and regression verdicts.

mod catalogue;
mod disagreement;
mod error;
mod file;
mod hash;
mod machine;
mod manifest;
mod measure;
mod merge;
mod plan;
mod process;
mod record;
pub mod regress;
mod report;
mod results;
mod run;
mod slurm;
mod store;
mod verify;
mod words;

pub use error::Error;
pub use merge::merge;
pub use process::keep_cells;
pub use record::{Record, Status};
pub use report::{Plot, Statistic, TableFormat, TableKind, View};
pub use results::Results;
pub use run::{RunOptions, Shard, dry_run, run};
pub use slurm::{SlurmOptions, run_batch};
pub use verify::{Verification, verify};
