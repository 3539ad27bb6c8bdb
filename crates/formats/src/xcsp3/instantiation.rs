//! Writing a solution as an `<instantiation>`.

use std::fmt::Write;

use clauseway_model::{Problem, VarId};

use super::layout::{Entry, layout};

/// Writes the solutions of one problem, whatever format it came from.
#[derive(Clone, Debug)]
pub struct SolutionWriter<'a> {
    problem: &'a Problem,
    /// The content of `<list>`.
    list: String,
    /// The variable behind each value; `None` for a hole of an array.
    cells: Vec<Option<VarId>>,
}

impl<'a> SolutionWriter<'a> {
    /// Prepares the list of variables.
    pub fn new(problem: &'a Problem) -> Self {
        let (mut list, mut cells) = (String::new(), Vec::new());
        for entry in layout(problem) {
            list.push(' ');
            match entry {
                Entry::Single(variable) => {
                    list += &token(&problem.variables[variable.index()].name);
                    cells.push(Some(variable));
                }
                Entry::Array(array) => {
                    list += &array.name;
                    list += &"[]".repeat(array.shape.len());
                    cells.extend(&array.cells);
                }
            }
        }
        Self { problem, list, cells }
    }

    /// An assignment as one line, such as
    /// `<instantiation> <list> x[] y </list> <values> 3 * 2 7 </values> </instantiation>`.
    ///
    /// # Panics
    /// If the assignment lacks a value for some variable.
    pub fn instantiation(&self, assignment: &[i64]) -> String {
        let mut line = format!("<instantiation> <list>{} </list> <values>", self.list);
        for cell in &self.cells {
            // Writing to a string cannot fail.
            let _ = match cell.map(|variable| (variable, assignment[variable.index()])) {
                None => write!(line, " *"),
                Some((variable, value)) => match symbol(self.problem, variable, value) {
                    Some(symbol) => write!(line, " {}", token(symbol)),
                    None => write!(line, " {value}"),
                },
            };
        }
        line + " </values> </instantiation>"
    }
}

/// The name of a variable's value, if the variable is symbolic.
pub(crate) fn symbol(problem: &Problem, variable: VarId, value: i64) -> Option<&str> {
    let position = usize::try_from(value).ok().filter(|_| problem.variables[variable.index()].symbolic)?;
    problem.symbols.get(position).map(String::as_str)
}

/// A name as one word of XML text: what would break that is percent-encoded.
pub(crate) fn token(name: &str) -> String {
    let mut token = String::with_capacity(name.len());
    for character in name.chars() {
        if character.is_whitespace() || character.is_control() || "<>&%*".contains(character) {
            token.extend(character.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        } else {
            token.push(character);
        }
    }
    if token.is_empty() { "%".to_owned() } else { token }
}
