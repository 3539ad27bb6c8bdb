//! XCSP3: writing instances and solutions. [`read_path`](crate::read_path) reads instances.

mod entities;
mod instantiation;
mod layout;
mod operators;
mod read;
mod scanner;
mod slice;
mod xml;

pub use instantiation::SolutionWriter;
pub(crate) use read::read;
