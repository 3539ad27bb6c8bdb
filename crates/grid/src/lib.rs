//! Experiment grids, their records and reports, and regression verdicts.

pub mod regress;
