//! How far an assignment is from meeting a constraint. That is 0 exactly if it meets it.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use clauseway_model::{Automaton, Cell, Table};
use clauseway_presolve::flat::{Constraint, Flat, Operand, Sum, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// No sum or value is greater.
const LARGEST: i128 = 1 << 57;
/// A guard that does not hold adds this to its row's sum.
const OFF: i64 = 1 << 61;
const MOST_SCANNED_ROWS: usize = 200;

/// The range of a sum whose value the assignment keeps up to date.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub min: i64,
    pub max: i64,
    /// One over its least coefficient.
    unit: f32,
}

impl Range {
    pub fn of(terms: &[(i64, Operand)], min: i128, max: i128) -> Self {
        let [min, max] = [min, max].map(|end| end.clamp(-2 * LARGEST, 2 * LARGEST) as i64);
        Self { min, max, unit: 1.0 / terms.iter().map(|term| term.0.abs()).min().unwrap_or(1).max(1) as f32 }
    }

    #[inline]
    pub fn is_off(sum: i64) -> bool {
        sum > OFF / 2
    }

    #[inline]
    pub fn violation(&self, sum: i64) -> f32 {
        match (sum - self.max).max(self.min - sum) {
            excess @ 1.. if !Self::is_off(sum) => (excess as f32 * self.unit).sqrt(),
            _ => 0.0,
        }
    }
}

/// A constraint as the assignment holds it.
pub(super) struct Stated {
    /// Its operands, with what they add to its sum.
    pub sum: Sum,
    pub range: Range,
    /// It takes the range's place, if the constraint is no row.
    pub check: Option<Check>,
}

/// For each letter and state, the states that follow as a set of bits.
type Moves = FxHashMap<i64, Vec<u128>>;

pub(super) enum Check {
    /// It is worked out from the constraint at this position.
    Afresh(u32),
    Tuples {
        terms: Vec<Term>,
        tuples: Rc<FxHashSet<Vec<i64>>>,
        supports: bool,
    },
    Word {
        terms: Vec<Term>,
        moves: Rc<Moves>,
        start: u128,
        finals: u128,
    },
}

pub(super) fn is_tame(flat: &Flat, terms: &[(i64, Operand)]) -> bool {
    let reach =
        |term: &(i64, Operand)| flat.activity(&[*term]).ok().map(|(low, high)| low.abs().max(high.abs()));
    terms
        .iter()
        .map(reach)
        .try_fold(0, |sum, reach| Some(sum + reach?).filter(|&sum| sum <= LARGEST))
        .is_some()
}

pub(super) fn can_check(flat: &Flat, constraint: &Constraint) -> bool {
    match constraint {
        Constraint::Linear(row) => is_tame(flat, &row.terms),
        Constraint::Table { table, .. } => table.is_plain() || table.rows().len() <= MOST_SCANNED_ROWS,
        Constraint::Regular { automaton, .. } => automaton.states <= u128::BITS,
        Constraint::Clause(_) | Constraint::Differ { .. } | Constraint::AllDifferent(_) => true,
        _ => constraint.result().is_some(),
    }
}

/// Makes checks, which share what their constraints share.
#[derive(Default)]
pub(super) struct Checks {
    tuples: FxHashMap<*const Table, Rc<FxHashSet<Vec<i64>>>>,
    moves: FxHashMap<*const Automaton, Rc<Moves>>,
}

impl Checks {
    pub fn of(&mut self, position: u32, constraint: &Constraint) -> Stated {
        let check = match constraint {
            Constraint::Clause(atoms) => {
                let sum: Sum = atoms.iter().copied().collect();
                return Stated { range: Range::of(&sum.terms, 1, LARGEST), sum, check: None };
            }
            Constraint::Linear(row) => {
                let (mut sum, range) =
                    (Sum { terms: row.terms.clone(), constant: 0 }, Range::of(&row.terms, row.min, row.max));
                sum.add(OFF, !row.guard).expect("it is below the limit");
                return Stated { sum, range, check: None };
            }
            Constraint::Table { terms, table, supports } if table.is_plain() => {
                let value = |cell: &Cell| if let Cell::Value(value) = cell { Some(*value) } else { None };
                let list =
                    || Rc::new(table.rows().map(|row| row.iter().filter_map(value).collect()).collect());
                let tuples = Rc::clone(self.tuples.entry(&raw const **table).or_insert_with(list));
                Check::Tuples { terms: terms.clone(), tuples, supports: *supports }
            }
            Constraint::Regular { terms, automaton } => {
                let moves = match self.moves.entry(&raw const **automaton) {
                    Entry::Occupied(known) => Rc::clone(known.get()),
                    Entry::Vacant(slot) => Rc::clone(slot.insert(Rc::new(moves_of(automaton)))),
                };
                let finals = automaton.finals.iter().fold(0, |set, &state| set | 1 << state);
                Check::Word { terms: terms.clone(), moves, start: 1 << automaton.start, finals }
            }
            _ => Check::Afresh(position),
        };
        let mut sum = Sum::default();
        constraint.for_each_operand(|operand| sum.terms.push((0, operand)));
        Stated { sum, range: Range::of(&[], 0, 0), check: Some(check) }
    }
}

fn moves_of(automaton: &Automaton) -> Moves {
    let mut moves = Moves::default();
    for edge in &automaton.transitions {
        moves.entry(edge.value).or_insert_with(|| vec![0; automaton.states as usize])[edge.from as usize] |=
            1 << edge.to;
    }
    moves
}

/// Room for a check's work, and how much of that has been done.
#[derive(Default)]
pub(super) struct Scratch {
    values: Vec<i64>,
    pub work: u64,
}

impl Scratch {
    fn read(&mut self, terms: &[Term], values: &[i64]) -> &mut Vec<i64> {
        self.work += 20 + 5 * terms.len() as u64;
        self.values.clear();
        self.values.extend(terms.iter().map(|term| term.value(values)));
        &mut self.values
    }
}

impl Check {
    pub fn violation(&self, flat: &Flat, values: &[i64], scratch: &mut Scratch) -> f32 {
        match self {
            Self::Afresh(position) => afresh(&flat.constraints[*position as usize], values, scratch),
            Self::Tuples { terms, tuples, supports } => {
                (tuples.contains(scratch.read(terms, values)) != *supports).into()
            }
            // It counts the letters that have to be passed over.
            Self::Word { terms, moves, start, finals } => {
                let (mut states, mut skipped) = (*start, 0_u32);
                scratch.work += 5 * terms.len() as u64;
                for letter in scratch.read(terms, values) {
                    let (mut next, mut left, targets) = (0, states, moves.get(letter));
                    while let (Some(targets), 1..) = (targets, left) {
                        next |= targets[left.trailing_zeros() as usize];
                        left &= left - 1;
                    }
                    if next == 0 { skipped += 1 } else { states = next }
                }
                (skipped + u32::from(states & finals == 0)) as f32
            }
        }
    }
}

fn afresh(constraint: &Constraint, values: &[i64], scratch: &mut Scratch) -> f32 {
    scratch.work += 15;
    match constraint {
        Constraint::Differ { guard, left, right } => {
            (guard.holds(values) && left.value(values) == right.value(values)).into()
        }
        Constraint::AllDifferent(terms) => {
            scratch.work += 10 * terms.len() as u64;
            let taken = scratch.read(terms, values);
            taken.sort_unstable();
            taken.windows(2).filter(|pair| pair[0] == pair[1]).count() as f32
        }
        Constraint::Table { terms, table, supports } => {
            scratch.work += 5 * table.rows().len() as u64;
            let tuple = scratch.read(terms, values);
            let matches = |(cell, value): (&Cell, &i64)| match cell {
                Cell::Value(wanted) => wanted == value,
                Cell::In(set) => set.contains(*value),
                _ => true,
            };
            let is_listed = table.rows().any(|row| row.iter().zip(&*tuple).all(matches));
            (is_listed != *supports).into()
        }
        function => {
            if let Constraint::Maximum { terms, .. } = function {
                scratch.work += 2 * terms.len() as u64;
            }
            let result = function.result().expect("it can be checked").value(values);
            function.output(values).map_or(1.0, |output| (output.abs_diff(result.into()) as f32).sqrt())
        }
    }
}
