//! Writes a solution as XCSP3's `<instantiation>`.

use std::fmt::{self, Display, Write as _};

use clauseway_runner::{Array, Problem};

/// A variable's value as users wrote it: a number or a symbol.
pub enum Value<'a> {
    Number(i64),
    Symbol(&'a str),
}

impl<'a> Value<'a> {
    pub fn of(problem: &'a Problem, variable: usize, value: i64) -> Self {
        let position = usize::try_from(value).ok().filter(|_| problem.variables[variable].symbolic);
        position.and_then(|at| problem.symbols.get(at)).map_or(Self::Number(value), |name| Self::Symbol(name))
    }
}

impl Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(out),
            Self::Symbol(name) => name.fmt(out),
        }
    }
}

/// Makes the `v` lines of one problem.
pub struct Instantiation {
    /// All variables in order, with whole arrays as `x[][]`.
    list: String,
}

impl Instantiation {
    pub fn new(problem: &Problem) -> Self {
        let mut array_at = vec![None; problem.variables.len()];
        for array in &problem.arrays {
            if let Some(first) = first_if_whole(problem, array) {
                array_at[first] = Some(array);
            }
        }
        let (mut list, mut next) = (String::new(), 0);
        while let Some(variable) = problem.variables.get(next) {
            match array_at[next] {
                Some(array) => list.extend([&array.name, "[]".repeat(array.shape.len()).as_str(), " "]),
                None => list.extend([&variable.name, " "]),
            }
            next += array_at[next].map_or(1, |array| array.cells.len());
        }
        Self { list: escaped(&list) }
    }

    pub fn line(&self, problem: &Problem, values: &[i64]) -> String {
        let mut text = String::new();
        for (variable, &value) in values.iter().enumerate() {
            write!(text, "{} ", Value::of(problem, variable, value)).expect("a string takes any text");
        }
        format!(
            "v <instantiation> <list> {}</list> <values> {}</values> </instantiation>",
            self.list,
            escaped(&text)
        )
    }
}

/// The position of the array's first variable, if `x[]` names exactly it and those after it.
fn first_if_whole(problem: &Problem, array: &Array) -> Option<usize> {
    let first = (*array.cells.first()?)?.index();
    let in_order = (first..).zip(&array.cells).all(|(at, cell)| cell.is_some_and(|cell| cell.index() == at));
    let named = problem.variables[first].name == array.name.clone() + &"[0]".repeat(array.shape.len());
    (in_order && named).then_some(first)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(['\n', '\r'], " ")
}
