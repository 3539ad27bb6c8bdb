//! Variables that are tied to each other value by value.

use std::collections::BTreeMap;

use super::{Simplified, Simplifier};
use crate::flat::{Atom, Constraint, Linear, Operand, Test, Var, narrow};

impl Simplifier {
    /// Where each value of one variable implies a value of another, and those lie on a line, states the line.
    pub(super) fn join_channelled_variables(&mut self) -> Simplified {
        let mut implications = BTreeMap::<(Var, Var), Vec<(i64, i64)>>::new();
        let mut note = |from: Operand, to: Operand| {
            if let (Test::Is(own), Test::Is(other), false) = (from.test, to.test, from.var == to.var) {
                implications.entry((from.var, to.var)).or_default().push((own, other));
            }
        };
        for constraint in self.constraints.iter().flatten() {
            match constraint {
                Constraint::Clause(atoms) => match atoms[..] {
                    [first, second] if first.positive == second.positive => {}
                    [to, from] | [from, to] if to.positive => note(from.operand, to.operand),
                    _ => {}
                },
                Constraint::Linear(Linear { guard: Atom::TRUE, terms, min: 0, max: 0 }) => {
                    if let [(1, first), (-1, second)] = terms[..] {
                        note(first, second);
                        note(second, first);
                    }
                }
                _ => {}
            }
        }
        for ((from, to), mut pairs) in implications {
            pairs.retain(|pair| self.flat.domains[from].contains(pair.0));
            pairs.sort_unstable();
            pairs.dedup_by_key(|pair| pair.0);
            if pairs.len() as u64 == self.flat.domains[from].size()
                && let Some((slope, constant)) = line_through(&pairs)
            {
                let terms = vec![(-slope, Operand::of(from)), (1, Operand::of(to))];
                self.add(Linear { guard: Atom::TRUE, terms, min: constant, max: constant });
            }
        }
        self.settle()
    }
}

/// A whole slope that is not 0, and the value at 0.
fn line_through(points: &[(i64, i64)]) -> Option<(i64, i128)> {
    let wide = |point: &(i64, i64)| (i128::from(point.0), i128::from(point.1));
    let (first, second) = (wide(points.first()?), wide(points.get(1)?));
    let slope = narrow((second.1 - first.1) / (second.0 - first.0)).ok().filter(|&slope| slope != 0)?;
    let height = |point: (i128, i128)| point.1 - i128::from(slope) * point.0;
    points.iter().all(|point| height(wide(point)) == height(first)).then(|| (slope, height(first)))
}
