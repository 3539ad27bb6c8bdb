//! Reads the model that a SAT or MaxSAT solver printed, and holds it against the clauses.

use clauseway_encodings::{ClauseSink, Lit};

const SAME_OPTIONS: &str = "was the formula written from this file, with the same options?";

/// Values for some of a formula's variables.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Model(Vec<Option<bool>>);

impl Model {
    /// Takes `v` lines of literals or of one string of 0 and 1, and MiniSat's result file.
    pub fn read(output: &str, variables: u32) -> Result<Self, String> {
        let lines = value_lines(output)?;
        let mut model = Self(vec![None; variables as usize]);
        match lines[..] {
            [] => return Err("there is no model in it: no line starts with `v`".into()),
            [(line, digits)]
                if digits.len() > 1 && digits.bytes().all(|digit| matches!(digit, b'0' | b'1')) =>
            {
                for (variable, digit) in (1..).zip(digits.bytes()) {
                    let literal = if digit == b'1' { variable } else { -variable };
                    model.set(literal).map_err(|cause| format!("line {line}: {cause}"))?;
                }
            }
            _ => {
                let mut ended = false;
                for (line, text) in lines {
                    let take = |word: &str| match word.parse::<i64>() {
                        Err(_) => Err(format!("{} is not a literal", quoted(word))),
                        Ok(_) if ended => Err("values follow the 0 that ends the model".into()),
                        Ok(0) => {
                            ended = true;
                            Ok(())
                        }
                        Ok(literal) => model.set(literal),
                    };
                    text.split_whitespace()
                        .try_for_each(take)
                        .map_err(|cause| format!("line {line}: {cause}"))?;
                }
            }
        }
        Ok(model)
    }

    /// A variable that the model leaves out is false.
    pub fn is_true(&self, literal: Lit) -> bool {
        self.value(literal).unwrap_or(literal.is_neg())
    }

    fn value(&self, literal: Lit) -> Option<bool> {
        self.0.get(literal.vidx()).copied().flatten().map(|value| value == literal.is_pos())
    }

    fn set(&mut self, literal: i64) -> Result<(), String> {
        let (variable, variables) = (literal.unsigned_abs(), self.0.len());
        let Some(slot) = usize::try_from(variable - 1).ok().and_then(|index| self.0.get_mut(index)) else {
            return Err(format!(
                "variable {variable} is not among the formula's {variables}: {SAME_OPTIONS}"
            ));
        };
        match slot.replace(literal > 0) {
            Some(earlier) if earlier != (literal > 0) => {
                Err(format!("variable {variable} is given both values"))
            }
            _ => Ok(()),
        }
    }
}

/// The lines that hold values, each with its number and without its `v`.
fn value_lines(output: &str) -> Result<Vec<(usize, &str)>, String> {
    let (mut tagged, mut bare) = (Vec::new(), Vec::new());
    for (line, text) in (1..).zip(output.lines().map(str::trim)) {
        let (first, rest) = text.split_once([' ', '\t']).unwrap_or((text, ""));
        match (first, rest.trim_start()) {
            ("v", values) => tagged.push((line, values)),
            ("s", "UNSATISFIABLE") | ("UNSAT", "") => {
                return Err(format!(
                    "line {line}: the solver found the formula unsatisfiable, so there is no model"
                ));
            }
            _ if first.parse::<i64>().is_ok() => bare.push((line, text)),
            _ => {}
        }
    }
    Ok(if tagged.is_empty() { bare } else { tagged })
}

fn quoted(word: &str) -> String {
    format!("`{}`", word.chars().take(40).flat_map(char::escape_debug).collect::<String>())
}

/// A sink that looks for the first hard clause with no true literal.
pub(super) struct Verifier<'a> {
    model: &'a Model,
    clauses: u64,
    fault: Option<String>,
}

impl<'a> Verifier<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, clauses: 0, fault: None }
    }

    pub fn verdict(self) -> Result<(), String> {
        self.fault.map_or(Ok(()), Err)
    }
}

impl ClauseSink for Verifier<'_> {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.clauses += 1;
        if self.fault.is_some() || clause.iter().any(|&literal| self.model.value(literal) == Some(true)) {
            return;
        }
        let place = self.clauses;
        self.fault = Some(match clause.iter().find(|&&literal| self.model.value(literal).is_none()) {
            // A clause that holds a literal and its negation needs no value.
            Some(_) if clause.iter().any(|&literal| clause.contains(&!literal)) => return,
            Some(open) => format!("the model is partial: clause {place} needs variable {}", open.vidx() + 1),
            None => format!("the model falsifies clause {place}: {SAME_OPTIONS}"),
        });
    }

    fn add_soft_clause(&mut self, _clause: &[Lit], _weight: u64) -> bool {
        self.clauses += 1;
        true
    }

    fn should_stop(&mut self) -> bool {
        self.fault.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_form_gives_the_same_model() {
        for output in [
            "c hello\ns SATISFIABLE\nv 1 -2\nv 3 0\n",
            "SAT\r\n1 -2 3 0\r\n",
            "o 4\ns OPTIMUM FOUND\nv 101\n",
            "v\t1 -2 3",
            "12 restarts\nv 3 1 -2 1 0",
        ] {
            assert_eq!(
                Model::read(output, 3),
                Ok(Model(vec![Some(true), Some(false), Some(true)])),
                "{output}"
            );
        }
    }

    #[test]
    fn faults_name_their_line() {
        for (output, message) in [
            ("", "there is no model"),
            ("c\ns UNSATISFIABLE", "line 2: the solver found the formula unsatisfiable"),
            ("v 1\nv x 0", "line 2: `x` is not a literal"),
            ("v 1 -1 0", "line 1: variable 1 is given both values"),
            ("v 1 0\nv 2 0", "line 2: values follow"),
            ("v -9223372036854775808 0", "is not among the formula's 3"),
            ("v 1011", "line 1: variable 4 is not among"),
        ] {
            let error = Model::read(output, 3).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
