//! `<regular>` and `<mdd>`.

use std::sync::Arc;

use clauseway_model::{Automaton, Constraint, Transition};
use rustc_hash::FxHashMap;

use super::row::{Read, Row};
use super::template::cached;
use crate::error::quoted;
use crate::xcsp3::scanner::Scanner;

/// Numbers states in order of first mention.
#[derive(Default)]
struct States<'a>(FxHashMap<&'a str, u32>);

impl<'a> States<'a> {
    fn next(&mut self, scanner: &mut Scanner<'a>) -> Read<u32> {
        let name = scanner.label().ok_or_else(|| scanner.expected("the name of a state"))?;
        let count = self.count();
        Ok(*self.0.entry(name).or_insert(count))
    }

    fn count(&self) -> u32 {
        self.0.len() as u32
    }

    fn all_in(&mut self, row: Row<'a>, part: &'a str) -> Read<Vec<u32>> {
        let mut scanner = row.part(part)?.element.scanner();
        std::iter::from_fn(|| (!scanner.at_end()).then(|| self.next(&mut scanner))).collect()
    }
}

pub(super) fn regular(row: Row<'_>) -> Read<Constraint> {
    constraint(row, |mut states, transitions| {
        let (starts, finals) = (states.all_in(row, "start")?, states.all_in(row, "final")?);
        row.check_length("start", starts.len(), 1)?;
        Ok(Automaton { states: states.count(), start: starts[0], finals, transitions })
    })
}

/// The root is the node that no edge enters, and the terminal the one that none leaves.
pub(super) fn mdd(row: Row<'_>) -> Read<Constraint> {
    constraint(row, |states, transitions| {
        let untouched = |end: fn(&Transition) -> u32| {
            let mut touched = vec![false; states.count() as usize];
            transitions.iter().for_each(|edge| touched[end(edge) as usize] = true);
            (0..states.count()).filter(|&state| !touched[state as usize]).collect::<Vec<_>>()
        };
        let (roots, finals) = (untouched(|edge| edge.to), untouched(|edge| edge.from));
        match roots[..] {
            [start] if !finals.is_empty() => {
                Ok(Automaton { states: states.count(), start, finals, transitions })
            }
            [_] => Err(row.invalid("has no terminal node")),
            _ => Err(row.invalid(format!("needs one root, but has {}", roots.len()))),
        }
    })
}

fn constraint<'a>(
    row: Row<'a>,
    finish: impl FnOnce(States<'a>, Vec<Transition>) -> Read<Automaton>,
) -> Read<Constraint> {
    let automaton = cached(&row.template.automaton, || {
        let mut scanner = row.part("transitions")?.element.scanner();
        let (mut states, mut transitions) = (States::default(), Vec::new());
        while !scanner.at_end() {
            scanner.expect(b'(')?;
            let from = states.next(&mut scanner)?;
            scanner.expect(b',')?;
            let value = letter(row, &mut scanner)?;
            scanner.expect(b',')?;
            transitions.push(Transition { from, value, to: states.next(&mut scanner)? });
            scanner.expect(b')')?;
        }
        finish(states, transitions).map(Arc::new)
    })?;
    Ok(Constraint::Regular { list: row.list("list")?, automaton: automaton.clone() })
}

fn letter(row: Row<'_>, scanner: &mut Scanner<'_>) -> Read<i64> {
    let Some(symbol) = scanner.symbol() else { return scanner.integer() };
    let value = row.context.symbols.get(symbol).copied();
    value.ok_or_else(|| scanner.invalid(format!("{} is no value of any variable", quoted(symbol))))
}
