//! A solution while its values come in.

use clauseway_model::{Array, Problem, VarId};
use rustc_hash::FxHashMap;

use super::Solution;
use crate::error::quoted;
use crate::xcsp3::token;
use crate::{Format, ReadError};

/// A problem's names, spelt as in an `<instantiation>`.
pub(super) struct Lookup<'a> {
    pub problem: &'a Problem,
    pub format: Format,
    pub variables: FxHashMap<String, VarId>,
    pub arrays: FxHashMap<&'a str, &'a Array>,
    /// Whether each variable occurs in a constraint or a cost.
    constrained: Vec<bool>,
}

impl<'a> Lookup<'a> {
    pub fn new(problem: &'a Problem, format: Format) -> Self {
        let mut constrained = vec![false; problem.variables.len()];
        let mut mark = |variable: VarId| constrained[variable.index()] = true;
        for stated in &problem.constraints {
            stated.constraint.for_each_expr(&mut |expr| expr.for_each_variable(&mut mark));
        }
        problem.objective.iter().for_each(|objective| objective.expr.for_each_variable(&mut mark));
        problem
            .cost_functions
            .iter()
            .flat_map(|function| &function.scope)
            .for_each(|&variable| mark(variable));
        let variables = problem.variables.iter().enumerate();
        Self {
            problem,
            format,
            variables: variables
                .map(|(index, variable)| (token(&variable.name), VarId::new(index)))
                .collect(),
            arrays: problem.arrays.iter().map(|array| (array.name.as_str(), array)).collect(),
            constrained,
        }
    }

    pub fn draft(&self, line: u64) -> Draft<'_> {
        Draft { lookup: self, line, values: vec![None; self.problem.variables.len()], faults: Vec::new() }
    }
}

pub(super) struct Draft<'a> {
    lookup: &'a Lookup<'a>,
    line: u64,
    values: Vec<Option<i64>>,
    faults: Vec<String>,
}

impl Draft<'_> {
    pub fn set(&mut self, variable: VarId, value: i64) {
        if self.values[variable.index()].replace(value).is_some_and(|earlier| earlier != value) {
            self.faults
                .push(format!("{} has two values", self.lookup.problem.variables[variable.index()].name));
        }
    }

    /// Gives a variable the integer or symbol that a word stands for; `*` leaves it open.
    pub fn set_word(&mut self, id: VarId, word: &str, line: u64) -> Result<(), ReadError> {
        let problem = self.lookup.problem;
        let variable = &problem.variables[id.index()];
        if word == "*" {
            return Ok(());
        }
        if !variable.symbolic {
            let truth = ["false", "true"].iter().position(|truth| *truth == word).map(|truth| truth as i64);
            let cause =
                || format!("{} is no integer of 64 bits, which {} needs", quoted(word), variable.name);
            self.set(id, word.parse().ok().or(truth).ok_or_else(|| ReadError::invalid(line, cause()))?);
            return Ok(());
        }
        let named = variable.domain.values().find(|&value| token(&problem.symbols[value as usize]) == word);
        // toulbar2 gives a value's position in the domain.
        let numbered =
            || variable.domain.values().nth(word.parse().ok().filter(|_| self.lookup.format == Format::Cfn)?);
        match named.or_else(numbered) {
            Some(value) => self.set(id, value),
            None => {
                self.values[id.index()] = Some(0);
                self.faults.push(format!("{} = {} is outside its domain", variable.name, quoted(word)));
            }
        }
        Ok(())
    }

    /// A SAT solver may leave out variables that do not matter; they are taken to be false.
    pub fn fill_with_false(&mut self) {
        self.values.iter_mut().for_each(|value| *value = value.or(Some(0)));
    }

    pub fn finish(mut self, claimed: Option<&str>) -> Solution {
        let mut values = Vec::with_capacity(self.values.len());
        for (index, variable) in self.lookup.problem.variables.iter().enumerate() {
            if self.values[index].is_none() && self.lookup.constrained[index] && variable.domain.size() > 1 {
                self.faults.push(format!("{} has no value", variable.name));
            }
            values.push(self.values[index].or_else(|| variable.domain.values().next()).unwrap_or(0));
        }
        let is_number = |text: &&str| text.parse::<f64>().is_ok() && !text.contains(char::is_alphabetic);
        Solution {
            values,
            line: self.line,
            claimed: claimed.filter(is_number).map(str::to_owned),
            faults: self.faults,
        }
    }
}
