//! Solutions as solvers print them.

mod draft;
mod json;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;

use clauseway_model::{Problem, check};

use crate::input::Input;
use crate::{Format, ReadError};
use draft::Lookup;

/// What a file claims to be a solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// A value for each variable. One that the file leaves open has its least value.
    pub values: Vec<i64>,
    /// The line on which it starts.
    pub line: u64,
    /// The objective value that the file gives.
    claimed: Option<String>,
    /// Values that are missing, contradictory or unknown.
    faults: Vec<String>,
}

impl Solution {
    /// Checks it against the problem that it was read for, and gives its objective value.
    ///
    /// # Errors
    /// A sentence for each fault: a missing value, a violated constraint, or a wrong claimed cost.
    pub fn check(&self, problem: &Problem) -> Result<Option<i128>, Vec<String>> {
        if !self.faults.is_empty() {
            return Err(self.faults.clone());
        }
        let value = check(problem, &self.values)
            .map_err(|rejection| rejection.violations.iter().map(ToString::to_string).collect::<Vec<_>>())?;
        match (value.map(|value| problem.objective_text(value)), &self.claimed) {
            (Some(actual), Some(claimed)) if plain_number(&actual) != plain_number(claimed) => {
                Err(vec![format!("the objective value is {actual}, not {claimed} as claimed")])
            }
            _ => Ok(value),
        }
    }
}

fn plain_number(number: &str) -> &str {
    let number = number.trim_start_matches('+');
    let number =
        if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number };
    if number == "-0" { "0" } else { number }
}

/// Reads every solution in a file, or in standard input for `-`, of a problem that came in `format`.
///
/// It takes competition output, `<instantiation>` elements, Clauseway's JSON, plain values in order
/// of declaration, and for CNF and WCNF a SAT or MaxSAT solver's model.
///
/// # Errors
/// If the file is unreadable, holds no solution, or names a variable that the problem lacks.
pub fn read_solutions(path: &Path, problem: &Problem, format: Format) -> Result<Vec<Solution>, ReadError> {
    read(&Input::open(path)?, problem, format)
}

/// Reads a file's content as [`read_solutions`] does; `name` stands for the file in messages.
///
/// # Errors
/// As for [`read_solutions`].
pub fn read_solutions_from_bytes(
    name: &str,
    bytes: impl Into<Vec<u8>>,
    problem: &Problem,
    format: Format,
) -> Result<Vec<Solution>, ReadError> {
    read(&Input::from_bytes(name, bytes)?, problem, format)
}

fn read(input: &Input, problem: &Problem, format: Format) -> Result<Vec<Solution>, ReadError> {
    let lookup = Lookup::new(problem, format);
    let is_json = input.text().trim_start().starts_with('{');
    let solutions = if is_json { json::read(input, &lookup) } else { text::read(input, &lookup) };
    match solutions {
        Ok(solutions) if solutions.is_empty() => Err(ReadError::whole_file("it holds no solution")),
        other => other,
    }
    .map_err(|error| error.in_file(input.name()))
}
