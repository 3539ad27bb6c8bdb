//! The clauses for an outside solver. They are kept, as DIMACS states their number first.

use std::io::{self, BufWriter, Write};

use clauseway_backend::Lit;

#[derive(Clone, Default)]
pub(crate) struct Formula {
    /// DIMACS literals, with a zero after each clause.
    numbers: Vec<i32>,
    clauses: usize,
    variables: usize,
}

impl Formula {
    pub fn add(&mut self, clause: &[Lit]) {
        for lit in clause {
            self.variables = self.variables.max(lit.vidx() + 1);
            self.numbers.push(lit.to_ipasir());
        }
        self.numbers.push(0);
        self.clauses += 1;
    }

    /// Takes back the last `count` clauses, which are units.
    pub fn remove_units(&mut self, count: usize) {
        self.numbers.truncate(self.numbers.len() - 2 * count);
        self.clauses -= count;
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let mut digits = itoa::Buffer::new();
        writeln!(out, "p cnf {} {}", self.variables, self.clauses)?;
        for &number in &self.numbers {
            out.write_all(digits.format(number).as_bytes())?;
            out.write_all(if number == 0 { b"\n" } else { b" " })?;
        }
        out.flush()
    }

    /// Checks that every clause has a true literal. A model may leave out variables that it does not need.
    pub fn check(&self, model: &[Option<bool>]) -> Result<(), String> {
        let value =
            |number: i32| model[number.unsigned_abs() as usize - 1].map(|value| value == (number > 0));
        for (place, clause) in (1..=self.clauses).zip(self.numbers.split(|&number| number == 0)) {
            if !clause.iter().any(|&number| value(number) == Some(true)) {
                return Err(match clause.iter().find(|&&number| value(number).is_none()) {
                    Some(open) => {
                        format!("gave a partial model: clause {place} needs variable {}", open.abs())
                    }
                    None => format!("gave a model that falsifies clause {place}"),
                });
            }
        }
        Ok(())
    }
}
