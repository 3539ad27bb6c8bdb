//! The user's own search: hinted values first, and then the phases.

use clauseway_model::{ValueChoice, VariableChoice};
use clauseway_presolve::flat::{Atom, Operand, Term, Test};
use clauseway_propagators::{Bounds, Brancher};
use clauseway_tuning::search::MOST_COUNTED_VALUES;
use rand::{Rng, SeedableRng};

use super::atoms::{is, takes};
use crate::{Model, Random};

pub(crate) struct Guided {
    hints: Vec<Atom>,
    phases: Vec<(Vec<Term>, VariableChoice, ValueChoice)>,
    /// The hints and the phases before these are done, as are the present phase's terms before the last.
    done: [usize; 3],
    backtracks: u64,
    random: Random,
}

impl Guided {
    pub fn hints(model: &Model) -> Box<dyn Brancher> {
        let hints =
            model.guidance.hints.iter().filter_map(|&(variable, value)| takes(model.term(variable)?, value));
        Box::new(Self { hints: hints.collect(), ..Self::phases(model, 0) })
    }

    pub fn phases(model: &Model, seed: u64) -> Self {
        let phases = model.guidance.phases.iter().map(|phase| {
            let terms = phase
                .variables
                .iter()
                .filter_map(|&variable| model.term(variable))
                .filter(|term| term.scale != 0);
            (terms.collect(), phase.variable, phase.value)
        });
        Self {
            hints: Vec::new(),
            phases: phases.collect(),
            done: [0; 3],
            backtracks: 0,
            random: Random::seed_from_u64(seed),
        }
    }

    pub fn towards(hints: Vec<Atom>) -> Box<dyn Brancher> {
        Box::new(Self {
            hints,
            phases: Vec::new(),
            done: [0; 3],
            backtracks: 0,
            random: Random::seed_from_u64(0),
        })
    }
}

fn size(bounds: &Bounds, term: Term) -> u64 {
    let (min, max) = bounds.of_var(term.var());
    match max.abs_diff(min) {
        _ if term.operand.is_atom() => 2,
        width if width >= MOST_COUNTED_VALUES.get() => width.saturating_add(1),
        _ => (min..=max).filter(|&value| bounds.value(is(term.var(), value)) != Some(false)).count() as u64,
    }
}

impl Guided {
    fn branch(&mut self, bounds: &Bounds, term: Term, choice: ValueChoice) -> Option<Atom> {
        let ((least, most), (min, max)) = (bounds.of(term), bounds.of_var(term.var()));
        let at_least = |value| Operand { var: term.var(), test: Test::AtLeast(value) }.holds();
        let middle = min + (max.abs_diff(min) / 2) as i64;
        let is_open = |atom: &Atom| bounds.value(*atom).is_none();
        match choice {
            ValueChoice::Greatest => takes(term, most),
            ValueChoice::UpperHalf if term.operand.is_atom() => takes(term, most),
            _ if term.operand.is_atom() && choice != ValueChoice::Random => takes(term, least),
            _ if term.operand.is_atom() => takes(term, if self.random.random() { least } else { most }),
            ValueChoice::LowerHalf | ValueChoice::UpperHalf => {
                Some(at_least(middle + 1).signed((choice == ValueChoice::UpperHalf) == (term.scale > 0)))
            }
            ValueChoice::Middle | ValueChoice::Random => {
                let from =
                    if choice == ValueChoice::Middle { middle } else { self.random.random_range(min..=max) };
                (from..=max)
                    .take(1000)
                    .map(|value| is(term.var(), value))
                    .find(is_open)
                    .or(takes(term, least))
            }
            _ => takes(term, least),
        }
    }
}

impl Brancher for Guided {
    fn decide(&mut self, bounds: &mut Bounds) -> Option<Atom> {
        if std::mem::replace(&mut self.backtracks, bounds.backtracks) != bounds.backtracks {
            self.done = [0; 3];
        }
        while let Some(&hint) = self.hints.get(self.done[0]) {
            bounds.spend(10);
            if bounds.value(hint).is_none() {
                return Some(hint);
            }
            self.done[0] += 1;
        }
        while let Some((terms, variable, value)) = self.phases.get(self.done[1]) {
            let is_open = |term: &&Term| {
                let (min, max) = bounds.of(**term);
                min < max
            };
            let skipped = terms[self.done[2]..].iter().take_while(|term| !is_open(term)).count();
            self.done[2] += skipped;
            let mut open = terms[self.done[2]..].iter().filter(is_open).copied();
            let mut counted = 0;
            let mut size = |bounds: &Bounds, term: Term| {
                let (min, max) = bounds.of_var(term.var());
                counted += max.abs_diff(min).min(MOST_COUNTED_VALUES.get()) as usize;
                size(bounds, term)
            };
            let (next, effort) = match variable {
                VariableChoice::FewestValues => (open.min_by_key(|&term| size(bounds, term)), 40),
                VariableChoice::MostValues => {
                    (open.min_by_key(|&term| std::cmp::Reverse(size(bounds, term))), 40)
                }
                VariableChoice::Smallest => (open.min_by_key(|&term| bounds.of(term).0), 20),
                VariableChoice::Largest => (open.min_by_key(|&term| -bounds.of(term).1), 20),
                _ => (open.next(), 0),
            };
            bounds.spend(15 * counted + 8 * skipped + effort * (terms.len() - self.done[2]));
            match next {
                Some(term) => return self.branch(bounds, term, *value),
                None => self.done = [self.done[0], self.done[1] + 1, 0],
            }
        }
        None
    }
}
