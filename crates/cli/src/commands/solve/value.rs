//! Values as users wrote them.

use std::fmt::{self, Display};

use clauseway_runner::Problem;

/// A variable's value: a number or a symbol.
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
