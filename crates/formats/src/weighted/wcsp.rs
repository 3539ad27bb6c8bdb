//! Reads `.wcsp`: a header, the domain sizes, then the cost functions, all as words between spaces.

use std::str::FromStr;
use std::sync::Arc;

use clauseway_model::{CostFunction, CostTable, Domain, Origin, Problem, VarId};

use crate::error::quoted;
use crate::input::Input;
use crate::{ReadError, limits};

pub(crate) fn read_wcsp(input: &Input) -> Result<Problem, ReadError> {
    let lines = input.lines().filter(|(_, line)| !line.trim_start().starts_with('#'));
    let words = lines.flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word)));
    let mut reader =
        Reader { input, words, line: 1, problem: Problem::default(), shared: Vec::new(), warned: false };
    reader.word("the problem's name")?;
    let variables: usize = reader.number("the number of variables")?;
    if variables > limits::VARIABLES {
        return Err(reader.invalid(format!("{variables} variables pass the limit of {}", limits::VARIABLES)));
    }
    reader.number::<u64>("the greatest domain size")?;
    let functions: u64 = reader.number("the number of cost functions")?;
    reader.problem.penalty_limit = Some(reader.number("an upper bound of at most 64 bits")?);
    for index in 0..variables {
        // A negative size asks toulbar2 for an interval; the values are the same.
        let size: i64 = reader.number("a domain size")?;
        if size == 0 {
            return Err(reader.invalid(format!("variable {index} has no value")));
        }
        reader.problem.add_variable(super::numbered_name(index), Domain::range(0, size.saturating_abs() - 1));
    }
    super::add_numbered_array(&mut reader.problem);
    for _ in 0..functions {
        reader.function()?;
    }
    match reader.words.next() {
        None => Ok(reader.problem),
        Some((line, word)) => Err(ReadError::invalid(
            line,
            format!(
                "{} follows the last of the {functions} cost functions that the header counts",
                quoted(word)
            ),
        )),
    }
}

struct Reader<'t, W> {
    input: &'t Input,
    words: W,
    /// The line of the last word.
    line: u64,
    problem: Problem,
    /// The positions of the functions whose tables others may use.
    shared: Vec<usize>,
    warned: bool,
}

impl<'t, W: Iterator<Item = (u64, &'t str)>> Reader<'t, W> {
    fn invalid(&self, cause: String) -> ReadError {
        ReadError::invalid(self.line, cause)
    }

    fn word(&mut self, expected: &str) -> Result<&'t str, ReadError> {
        let (line, word) = self
            .words
            .next()
            .ok_or_else(|| self.invalid(format!("the file ends where {expected} is due")))?;
        self.line = line;
        Ok(word)
    }

    fn number<N: FromStr>(&mut self, expected: &str) -> Result<N, ReadError> {
        let word = self.word(expected)?;
        self.parse(word, expected)
    }

    fn parse<N: FromStr>(&self, word: &str, expected: &str) -> Result<N, ReadError> {
        word.parse().map_err(|_| self.invalid(format!("expected {expected}, found {}", quoted(word))))
    }

    fn function(&mut self) -> Result<(), ReadError> {
        const COST: &str = "a cost, which is a whole number from 0 to 2^64 - 1";
        let arity: i64 = self.number("a cost function's arity")?;
        let line = self.line;
        let scope = (0..arity.unsigned_abs()).map(|_| self.variable()).collect::<Result<Vec<_>, _>>()?;
        let default = self.word("a default cost")?;
        if default == "-1" {
            let keyword = self.word("a cost function's keyword")?;
            if keyword.parse::<i64>().is_err() {
                let cause =
                    format!("the cost function {} is not supported; state it as a table", quoted(keyword));
                return Err(ReadError::unsupported(self.line, cause));
            }
        }
        let default: u64 = self.parse(default, COST)?;
        let rows: i64 = self.number("a number of tuples")?;
        let table = if rows < 0 {
            self.shared_table(rows.unsigned_abs(), &scope, default)?
        } else {
            let (mut values, mut costs) = (Vec::new(), Vec::new());
            for _ in 0..rows {
                for &variable in &scope {
                    values.push(self.value(variable)?);
                }
                costs.push(self.number(COST)?);
            }
            let table = CostTable::new(scope.len(), default, &values, &costs);
            Arc::new(table.expect("each row has a value for each variable"))
        };
        if arity < 0 {
            self.shared.push(self.problem.cost_functions.len());
        }
        self.problem.cost_functions.push_mut(CostFunction::new(scope, table)).origin =
            Origin::new(None, line);
        Ok(())
    }

    fn variable(&mut self) -> Result<VarId, ReadError> {
        let (index, count) = (self.number("a variable's number")?, self.problem.variables.len());
        if index >= count {
            return Err(
                self.invalid(format!("there is no variable {index}: the {count} are numbered from 0"))
            );
        }
        Ok(VarId::new(index))
    }

    fn value(&mut self, variable: VarId) -> Result<i64, ReadError> {
        let value = self.number("a value's number")?;
        let domain = self.problem.domain(variable);
        if !domain.contains(value) {
            return Err(
                self.invalid(format!("variable {} has the values {domain}, not {value}", variable.index()))
            );
        }
        Ok(value)
    }

    fn shared_table(
        &mut self,
        number: u64,
        scope: &[VarId],
        default: u64,
    ) -> Result<Arc<CostTable>, ReadError> {
        let Some(&position) = self.shared.get(number as usize - 1) else {
            return Err(self.invalid(format!("shared table {number} is not defined before this line")));
        };
        let owner = &self.problem.cost_functions[position];
        let domain = |&variable: &VarId| self.problem.domain(variable);
        if !owner.scope.iter().map(domain).eq(scope.iter().map(domain)) {
            return Err(
                self.invalid(format!("shared table {number} has another arity or other domain sizes"))
            );
        }
        let own = owner.table.default_cost();
        if own != default && !std::mem::replace(&mut self.warned, true) {
            self.input.warn(
                self.line,
                format!("a shared table keeps its own default cost, here {own} and not {default}"),
            );
        }
        Ok(Arc::clone(&owner.table))
    }
}
