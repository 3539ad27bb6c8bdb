//! A flat model as text, for logs. It is not read back.

use std::fmt::{Display, Formatter, Result};

use super::{Atom, Constraint, Flat, Linear, Operand, Term, Test};

impl Display for Operand {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self.test {
            Test::Value => write!(out, "x{}", self.var),
            Test::Is(value) => write!(out, "[x{}={value}]", self.var),
            Test::AtLeast(value) => write!(out, "[x{}>={value}]", self.var),
        }
    }
}

impl Display for Atom {
    fn fmt(&self, out: &mut Formatter) -> Result {
        write!(out, "{}{}", if self.positive { "" } else { "!" }, self.operand)
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match (self.scale, self.offset) {
            (0, offset) => write!(out, "{offset}"),
            (1, 0) => write!(out, "{}", self.operand),
            (scale, offset) => write!(out, "{scale}*{}{offset:+}", self.operand),
        }
    }
}

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

fn sum(terms: &[(i64, Operand)]) -> String {
    list(terms.iter().map(|(weight, operand)| format!("{weight:+}*{operand}")))
}

fn condition(guard: Atom) -> String {
    if guard == Atom::TRUE { String::new() } else { format!("{guard} -> ") }
}

impl Display for Linear {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let [min, max] = [(self.has_min(), self.min), (self.has_max(), self.max)]
            .map(|(is_finite, end)| if is_finite { end.to_string() } else { String::new() });
        write!(out, "linear {}{} in {min}..{max}", condition(self.guard), sum(&self.terms))
    }
}

impl Display for Constraint {
    fn fmt(&self, out: &mut Formatter) -> Result {
        let mut operands = Vec::new();
        self.for_each_operand(|operand| operands.push(operand));
        let name = match self {
            Self::Clause(atoms) => return write!(out, "clause {}", list(atoms)),
            Self::Linear(row) => return row.fmt(out),
            Self::Differ { guard, left, right } => {
                return write!(out, "differ {}{left} {right}", condition(*guard));
            }
            Self::Maximum { result, terms } => return write!(out, "maximum {result} = {}", list(terms)),
            Self::Product { result, left, right } => return write!(out, "product {result} = {left} {right}"),
            Self::Lookup { result, index, table } => {
                return write!(out, "lookup {result} = at {index} of {}", list(table.iter()));
            }
            Self::Element { result, index, cells } => {
                return write!(out, "element {result} = at {index} of {}", list(cells.iter().map(|it| it.1)));
            }
            Self::AllDifferent(_) => "all-different",
            Self::Table { .. } => "table",
            Self::Regular { .. } => "regular",
            Self::Disjunctive(_) => "disjunctive",
            Self::Rectangles(_) => "rectangles",
            Self::Cumulative { .. } => "cumulative",
            Self::Circuit(_) => "circuit",
        };
        write!(out, "{name} {}", list(operands))
    }
}

impl Display for Flat {
    fn fmt(&self, out: &mut Formatter) -> Result {
        for (var, domain) in self.domains.iter().enumerate().skip(1) {
            let ((min, max), size) = (self.var_bounds(var), domain.size());
            let kind = if self.is_dependent[var] { "dependent" } else { "variable" };
            writeln!(out, "{kind} x{var} in {min}..{max} ({size} values)")?;
        }
        self.constraints.iter().try_for_each(|constraint| writeln!(out, "{constraint}"))?;
        self.cost
            .iter()
            .try_for_each(|cost| writeln!(out, "minimise {} {:+}", sum(&cost.terms), cost.constant))
    }
}
