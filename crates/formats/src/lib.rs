//! Readers and writers of constraint problem files.

mod detect;
mod error;
pub mod flatzinc;
mod input;
mod instance;
pub mod limits;
pub mod weighted;

pub use detect::Format;
pub use error::{ReadError, WriteError};
pub use input::read_text;
pub use instance::{Instance, read_bytes, read_path};
