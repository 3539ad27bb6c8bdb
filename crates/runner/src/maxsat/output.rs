//! Reads a MaxSAT solver's `s`, `o` and `v` lines.
//!
//! A model is either one string of `0` and `1`, as since 2020, or literals over one line or more.

/// What an `s` line says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Optimum,
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

/// What the solver has said so far.
pub(super) struct Report {
    pub verdict: Option<Verdict>,
    /// The number in the last `o` line.
    pub cost: Option<i128>,
    variables: usize,
    /// The model that is being read.
    values: Option<Vec<Option<bool>>>,
}

impl Report {
    pub fn new(variables: usize) -> Self {
        Self { verdict: None, cost: None, variables, values: None }
    }

    /// Takes a line, and returns the model that it completes. An error continues "the solver …".
    pub fn take(&mut self, line: &str) -> Result<Option<Vec<bool>>, String> {
        let (kind, rest) = line.trim().split_once([' ', '\t']).unwrap_or((line.trim(), ""));
        let odd = || {
            format!("printed the line `{}`", line.trim().chars().take(60).collect::<String>().escape_debug())
        };
        match kind {
            "v" => return self.take_values(rest.trim()).ok_or_else(odd),
            "o" => self.cost = Some(rest.trim().parse().map_err(|_| odd())?),
            "s" => {
                self.verdict = Some(match rest.trim() {
                    "OPTIMUM FOUND" => Verdict::Optimum,
                    "SATISFIABLE" => Verdict::Satisfiable,
                    "UNSATISFIABLE" => Verdict::Unsatisfiable,
                    "UNKNOWN" => Verdict::Unknown,
                    _ => return Err(odd()),
                });
            }
            _ => return Ok(None),
        }
        Ok(self.finish(true))
    }

    /// The model that is being read. A solver may leave out variables that are in no clause, so unless
    /// its output was cut off (`is_whole` is false), those without a value are false.
    pub fn finish(&mut self, is_whole: bool) -> Option<Vec<bool>> {
        let values = self.values.take().filter(|values| is_whole || !values.contains(&None))?;
        Some(values.into_iter().map(|value| value == Some(true)).collect())
    }

    fn take_values(&mut self, text: &str) -> Option<Option<Vec<bool>>> {
        let is_bits = text.bytes().all(|byte| matches!(byte, b'0' | b'1'));
        // After literals, a lone `10` or `0` is a literal or their end.
        if is_bits && self.values.is_none() && (text.len() > 1 || self.variables <= 1) {
            let bits = text.bytes().map(|byte| byte == b'1').chain(std::iter::repeat(false));
            return Some(Some(bits.take(self.variables).collect()));
        }
        let mut finished = None;
        for word in text.split_whitespace() {
            let literal: i64 = word.parse().ok()?;
            let index = (literal.unsigned_abs() as usize).checked_sub(1);
            let is_repeat = |values: &Vec<Option<bool>>| values.get(index?).copied().flatten();
            if self.values.as_ref().and_then(is_repeat).is_some() {
                finished = self.finish(true);
            }
            let values = self.values.get_or_insert_with(|| vec![None; self.variables]);
            match index {
                None => finished = self.finish(true),
                Some(index) => *values.get_mut(index)? = Some(literal > 0),
            }
        }
        Some(finished)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn models(variables: usize, text: &str) -> Result<Vec<String>, String> {
        let mut report = Report::new(variables);
        let mut models = text.lines().map(|line| report.take(line)).collect::<Result<Vec<_>, _>>()?;
        models.push(report.finish(true));
        let bits = |model: Vec<bool>| model.iter().map(|&value| if value { '1' } else { '0' }).collect();
        Ok(models.into_iter().flatten().map(bits).collect())
    }

    #[test]
    fn both_styles_give_the_same_models() {
        for text in [
            "o 2\nv 011\no 1\nv 101\ns OPTIMUM FOUND",
            "o 2\nv -1 2 3\no 1\ns OPTIMUM FOUND\nv 1 -2 3",
            "v -1 2 3\nv 1\nc a remark\nv -2 3\nv 0",
        ] {
            assert_eq!(models(3, text).unwrap(), ["011", "101"], "{text}");
        }
        assert_eq!(models(1, "v 1").unwrap(), ["1"]);
        assert_eq!(models(1, "v 0").unwrap(), ["0"]);
        assert_eq!(models(10, "v -1\nv 10").unwrap(), ["0000000001"]);
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["v 1 x", "v 1 -4", "o many", "s PERHAPS"] {
            assert!(models(3, text).unwrap_err().contains(text));
        }
    }
}
