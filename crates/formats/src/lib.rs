//! Readers and writers of constraint problem files.

pub mod flatzinc;
pub mod weighted;
