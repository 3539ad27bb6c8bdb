//! DIMACS CNF, and WCNF with a header or in the form of 2022. Variable `i` is `x[i - 1]`.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use read::read;
pub(crate) use write::{write_cnf, write_wcnf};
