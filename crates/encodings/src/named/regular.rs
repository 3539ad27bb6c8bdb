//! regular. Bacchus, *GAC via Unit Propagation*.
//!
//! Each step has a variable for each state, and one for each transition on a value of its domain. A
//! transition implies its two states and its value. A state implies some transition in and some
//! transition out, and a value implies some transition on it. Unit clauses rule out the wrong first and
//! last states. That is O(n·d·states) literals, and unit propagation achieves generalised arc
//! consistency on distinct variables, whether or not the automaton is deterministic.

use clauseway_model::{Automaton, Expr, Problem};

use super::domains::Domains;
use super::output::{Flow, Halt, Output};
use crate::Lit;

/// The literals for each transition of each step.
pub(super) const TRANSITION_LITERALS: f64 = 9.0;

/// The values that a step can read, ascending, each with its literal; a constant has none.
pub(super) type Symbols = Vec<(i64, Option<Lit>)>;

pub(super) fn literals(problem: &Problem, list: &[Expr], automaton: &Automaton) -> f64 {
    let values = list.iter().map(|term| match term {
        Expr::Var(variable) => problem.domain(*variable).size() as f64,
        _ => 1.0,
    });
    let step = TRANSITION_LITERALS * automaton.transitions.len() as f64 + 2.0 * f64::from(automaton.states);
    values.sum::<f64>() + step * list.len() as f64 + 2.0 * f64::from(automaton.states)
}

/// The list has at least one term, and only variables and constants.
pub(super) fn emit(out: &mut Output, domains: &Domains, list: &[Expr], automaton: &Automaton) -> Flow {
    let steps = list.iter().map(|term| match *term {
        Expr::Var(variable) => {
            domains.values(variable).iter().map(|&(value, literal)| (value, Some(literal))).collect()
        }
        Expr::Const(value) => vec![(value, None)],
        _ => Vec::new(),
    });
    unroll(out, steps, automaton, |_| automaton.states as usize).map(drop)
}

/// Returns the state literals of each step, which has the states below `states_at` of its number.
pub(super) fn unroll(
    out: &mut Output,
    steps: impl Iterator<Item = Symbols>,
    automaton: &Automaton,
    states_at: impl Fn(usize) -> usize,
) -> Result<Vec<Vec<Lit>>, Halt> {
    let mut transitions: Vec<_> =
        automaton.transitions.iter().map(|edge| (edge.from as usize, edge.value, edge.to as usize)).collect();
    transitions.sort_unstable();
    transitions.dedup();
    let mut layers = vec![out.fresh_many(states_at(0))];
    let (mut leaving, mut entering, mut reading) = (Vec::new(), Vec::new(), Vec::new());
    for (step, symbols) in steps.enumerate() {
        let (before, after) = (&layers[step], out.fresh_many(states_at(step + 1)));
        restart(&mut leaving, before.iter().copied().map(Some));
        restart(&mut entering, after.iter().copied().map(Some));
        restart(&mut reading, symbols.iter().map(|symbol| symbol.1));
        for &(from, value, to) in transitions.iter().take_while(|edge| edge.0 < before.len()) {
            let Ok(symbol) = symbols.binary_search_by_key(&value, |symbol| symbol.0) else { continue };
            let taken = out.fresh();
            for implied in [before[from], after[to]].into_iter().chain(symbols[symbol].1) {
                out.emit(&[!taken, implied])?;
            }
            leaving[from].push(taken);
            entering[to].push(taken);
            reading[symbol].push(taken);
        }
        leaving.iter().chain(&entering).chain(&reading).try_for_each(|clause| out.emit(clause))?;
        layers.push(after);
    }
    let mut finals = automaton.finals.clone();
    finals.sort_unstable();
    let not_first = (0..).zip(&layers[0]).filter(|&(state, _)| state != automaton.start);
    let not_last =
        (0..).zip(&layers[layers.len() - 1]).filter(|(state, _)| finals.binary_search(state).is_err());
    not_first.chain(not_last).try_for_each(|(_, &state)| out.emit(&[!state]))?;
    Ok(layers)
}

/// Starts one clause for each premise, in the memory of the step before.
fn restart(clauses: &mut Vec<Vec<Lit>>, premises: impl ExactSizeIterator<Item = Option<Lit>>) {
    clauses.resize_with(premises.len(), Vec::new);
    for (clause, premise) in clauses.iter_mut().zip(premises) {
        clause.clear();
        clause.extend(premise.map(|premise| !premise));
    }
}
