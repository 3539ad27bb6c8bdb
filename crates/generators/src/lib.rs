//! Seeded families of constraint problems.
//!
//! The same family, arguments and seed give the same problem on every platform and in every release.
//!
//! ```
//! let queens = clauseway_generators::family("queens")?.generate(&[("size", "6")], 0)?;
//! assert_eq!(queens.variables.len(), 6);
//! # Ok::<(), clauseway_generators::GenerateError>(())
//! ```

mod families;
mod family;
mod parameter;
mod sampler;
mod shapes;

pub use families::{families, family};
pub use family::{Family, FileFormat, GenerateError};
pub use parameter::Parameter;
