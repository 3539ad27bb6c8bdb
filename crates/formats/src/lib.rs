//! Readers and writers of constraint problem files.

mod detect;
mod dimacs;
mod error;
pub mod flatzinc;
mod input;
mod instance;
pub mod limits;
mod output;
mod solution;
#[cfg(test)]
mod testing;
pub mod weighted;
pub mod xcsp3;

pub use detect::Format;
pub use error::{ReadError, WriteError};
pub use input::read_text;
pub use instance::{Instance, read_bytes, read_path};
pub use output::{write, write_path};
pub use solution::{Solution, read_solutions, read_solutions_from_bytes};
