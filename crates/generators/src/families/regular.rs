//! A square whose every row and column is a word of its own random automaton.

use std::sync::Arc;

use clauseway_model::{Automaton, Constraint, Domain, Problem, Transition, VarId};

use crate::family::{Built, check_size};
use crate::parameter::Arguments;
use crate::sampler::Sampler;
use crate::shapes::{array, extension, first_values, lines, terms};
use crate::{Family, FileFormat, Parameter};

pub(super) const FAMILY: Family = Family {
    name: "regular",
    about: "A square with a random deterministic automaton on each row and column",
    parameters: &[
        Parameter::number("size", 1, 1000, "The number of rows, and of columns"),
        Parameter::number("values", 1, 1000, "The size of each domain").or("4"),
        Parameter::number("states", 1, 10_000, "The states of each automaton; half of them accept").or("8"),
        Parameter::fraction("density", "The share of state and value pairs that have a transition").or("0.6"),
        Parameter::choice(
            "form",
            &["automaton", "tables"],
            "`regular`, or state variables and ternary tables",
        ),
    ],
    format: FileFormat::Xcsp3,
    build,
};

fn build(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let [size, values, states] = ["size", "values", "states"].map(|name| arguments.number(name));
    let edges = arguments.share_of("density", (states * values) as u64).unwrap_or(0).max(1) as usize;
    let as_tables = arguments.is("form", "tables");
    check_size(&[2 * size, if as_tables { 3 * size } else { 3 }, edges + states])?;

    let mut problem = Problem::default();
    let x = array(&mut problem, "x", &[size, size], &first_values(values));
    let state = as_tables.then(|| array(&mut problem, "state", &[2 * size, size + 1], &first_values(states)));
    for (number, line) in lines(&x, size).into_iter().enumerate() {
        let automaton = random_automaton(states, values, edges, sampler);
        if let Some(state) = &state {
            decompose(&mut problem, &automaton, &line, &state[number * (size + 1)..][..=size]);
        } else {
            problem
                .add_constraint(Constraint::Regular { list: terms(&line), automaton: Arc::new(automaton) });
        }
    }
    Ok(problem)
}

fn random_automaton(states: usize, values: usize, edges: usize, sampler: &mut Sampler) -> Automaton {
    let transitions: Vec<_> = (sampler.subset(edges, states * values).into_iter())
        .map(|pair| Transition {
            from: (pair / values) as u32,
            value: (pair % values) as i64,
            to: sampler.below(states) as u32,
        })
        .collect();
    // XCSP3 knows a state only through its transitions.
    let entered: Vec<i64> =
        transitions.iter().map(|edge| i64::from(edge.to)).collect::<Domain>().values().collect();
    let finals = sampler.subset(states.div_ceil(2).min(entered.len()), entered.len());
    Automaton {
        states: states as u32,
        start: transitions[0].from,
        finals: finals.into_iter().map(|position| entered[position] as u32).collect(),
        transitions,
    }
}

/// States the run of the automaton: `state[i]` is where it is after `i` letters.
fn decompose(problem: &mut Problem, automaton: &Automaton, word: &[VarId], state: &[VarId]) {
    problem.variables[state[0].index()].domain = Domain::single(automaton.start.into());
    problem.variables[state[word.len()].index()].domain =
        automaton.finals.iter().copied().map(i64::from).collect();
    for (step, &letter) in word.iter().enumerate() {
        let rows =
            automaton.transitions.iter().flat_map(|edge| [edge.from.into(), edge.value, edge.to.into()]);
        problem.add_constraint(extension(&[state[step], letter, state[step + 1]], rows, true));
    }
}
