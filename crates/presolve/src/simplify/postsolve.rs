//! The way from a simplified model's solutions back to those of the model that it came from.

use super::aliases::resolve;
use crate::flat::{Atom, Constraint, Flat, Image, Linear, Sum, Term, Var};

/// How a variable gets its value from those that were left when it went.
pub(super) enum Step {
    Alias(Var, Term),
    Sum(Var, Sum),
    /// The least value that is at least the bound, and at least each variable plus its gap.
    Earliest(Var, i64, Vec<(Var, i128)>),
    /// A Boolean that holds only if one of these clauses does not.
    Needed(Var, Vec<Vec<Atom>>),
    /// The variable of the constraint's result is such that the constraint holds.
    Function(Constraint),
    /// The Boolean of the row's guard is such that the guard holds exactly if the sum is in range.
    Holds(Linear),
}

pub struct Postsolve {
    /// The old variables' last domains.
    pub(super) old: Flat,
    pub(super) aliases: Vec<Option<Term>>,
    pub(super) is_eliminated: Vec<bool>,
    pub(super) images: Vec<Image>,
    pub(super) steps: Vec<Step>,
}

impl Postsolve {
    /// For a model that was left as it is.
    pub fn identity(flat: &Flat) -> Self {
        let count = flat.domains.len();
        Self {
            old: Flat { domains: flat.domains.clone(), ..Flat::default() },
            aliases: vec![None; count],
            is_eliminated: vec![false; count],
            images: (0..count).map(Image::Var).collect(),
            steps: Vec::new(),
        }
    }

    /// The old variables' values, which cost no more than these. Some more may follow them.
    pub fn restore(&self, new: &[i64]) -> Vec<i64> {
        let value = |image: &Image| match *image {
            Image::Var(var) => new[var],
            Image::Constant(value) => value,
        };
        let mut values: Vec<i64> = self.images.iter().map(value).collect();
        for step in self.steps.iter().rev() {
            match step {
                Step::Alias(var, term) => values[*var] = term.value(&values),
                Step::Sum(var, sum) => values[*var] = sum.value(&values) as i64,
                Step::Needed(var, clauses) => {
                    values[*var] =
                        clauses.iter().any(|atoms| !atoms.iter().any(|atom| atom.holds(&values))).into();
                }
                Step::Function(function) => {
                    let (result, value) =
                        function.result().zip(function.output(&values)).expect("it is total");
                    let atom = self.old.is(result, value);
                    values[result.var()] = match result.preimage(value) {
                        Some(value) if !result.operand.is_atom() => value,
                        _ => self.old.domain_under(atom).bounds().unwrap_or_default().0,
                    };
                }
                Step::Holds(row) => {
                    values[row.guard.var()] = (row.is_met(&values) == row.guard.positive).into()
                }
                Step::Earliest(var, least, before) => {
                    let ends = before.iter().map(|&(other, gap)| i128::from(values[other]) + gap);
                    values[*var] = ends.fold(i128::from(*least), i128::max) as i64;
                }
            }
        }
        values
    }

    /// What stands for a term of the old model in the new one. A protected variable always has that,
    /// unless a number would overflow.
    pub fn term(&self, old: Term) -> Option<Term> {
        let term = resolve(&self.old, &self.aliases, old).ok()?;
        (!self.is_eliminated[term.var()]).then(|| term.substituted(&|var| self.images[var]))
    }

    /// The new variables' values that go with some old ones', as far as those tell.
    pub fn project(&self, new: &Flat, old: impl IntoIterator<Item = (Term, i64)>) -> Vec<Option<i64>> {
        let mut values = vec![None; new.domains.len()];
        for (term, value) in old {
            let Some(term) = self.term(term) else { continue };
            let Some(read) = term.preimage(value.into()) else { continue };
            let (min, max) = new.var_bounds(term.var());
            let found = match term.operand.test {
                crate::flat::Test::Value => Some(read),
                crate::flat::Test::Is(wanted) => (read == 1).then_some(wanted),
                _ => new.is_binary(term.var()).then_some(if read == 1 { max } else { min }),
            };
            values[term.var()] = found.or(values[term.var()]);
        }
        values
    }
}
