//! The cost as core-guided search rewrites it: a constant, and chains of weighted literals.

use std::cell::RefCell;

use clauseway_encodings::{EncodeError, Encoding, Lit, Penalties, Var};
use rustc_hash::FxHashMap;
use rustsat::OutOfMemory;
use rustsat::encodings::CollectClauses;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Encode, Totalizer};
use rustsat::instances::ManageVars;
use rustsat::types::Clause;

/// A literal that costs its weight when true.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub literal: Lit,
    pub weight: u64,
}

/// A count of literals whose steps are made on demand.
struct Counter {
    totalizer: Totalizer,
    /// The weight of each step.
    weight: u64,
    /// The next step says that more than so many are true.
    next: usize,
}

/// A term of the cost, in which each step implies the one before it.
#[derive(Default)]
pub(super) struct Chain {
    /// The steps that are still open, so the first is the lowest.
    pub steps: std::collections::VecDeque<Step>,
    counter: Option<Counter>,
}

impl Chain {
    pub fn single(literal: Lit, weight: u64) -> Self {
        Self { steps: [Step { literal, weight }].into(), counter: None }
    }

    /// Charges `weight` for each true literal beyond the first.
    pub fn count_beyond_one(
        encoding: &mut Encoding<'static>,
        literals: Vec<Lit>,
        weight: u64,
    ) -> Result<Self, EncodeError> {
        let counter = Counter { totalizer: literals.into_iter().collect(), weight, next: 1 };
        let mut chain = Self { counter: Some(counter), ..Self::default() };
        chain.grow(encoding)?;
        Ok(chain)
    }

    /// Makes one more step of a count, and says whether there was one.
    pub fn grow(&mut self, encoding: &mut Encoding<'static>) -> Result<bool, EncodeError> {
        self.counter.take_if(|counter| counter.next >= counter.totalizer.n_lits());
        let Some(Counter { totalizer, weight, next }) = &mut self.counter else { return Ok(false) };
        with_rustsat(encoding, |clauses, variables| {
            totalizer.encode_ub_change(*next..=*next, clauses, variables)
        })?;
        let within = totalizer.enforce_ub(*next).expect("the bound has just been encoded");
        self.steps.extend(within.iter().map(|&literal| Step { literal: !literal, weight: *weight }));
        *next += 1;
        Ok(true)
    }

    /// The weight of each step that is not made yet, and how many those are.
    pub fn unmade(&self) -> Option<(u64, usize)> {
        let left = |counter: &Counter| counter.totalizer.n_lits().saturating_sub(counter.next);
        self.counter.as_ref().map(|counter| (counter.weight, left(counter)))
    }

    /// The position of the lowest step that weighs at least `weight`.
    pub fn first_of(&self, weight: u64) -> Option<usize> {
        self.steps.iter().position(|step| step.weight >= weight)
    }

    /// Takes weight off a step. The next one has to exist from then on, to be assumed in its place.
    pub fn lighten(
        &mut self,
        encoding: &mut Encoding<'static>,
        position: usize,
        weight: u64,
    ) -> Result<(), EncodeError> {
        if position + 1 == self.steps.len() {
            self.grow(encoding)?;
        }
        self.steps[position].weight -= weight;
        if self.steps[position].weight == 0 {
            self.steps.remove(position);
        }
        Ok(())
    }

    /// Drops the steps up to `position`, which are true, and returns their weight.
    pub fn settle(&mut self, encoding: &mut Encoding<'static>, position: usize) -> Result<i128, EncodeError> {
        if position + 1 == self.steps.len() {
            self.grow(encoding)?;
        }
        Ok(self.steps.drain(..=position).map(|step| i128::from(step.weight)).sum())
    }

    /// Forbids the step at `position`, and with it all later ones.
    pub fn forbid(&mut self, encoding: &mut Encoding<'static>, position: usize) {
        encoding.add_clause(&[!self.steps[position].literal]);
        self.steps.truncate(position);
        self.counter = None;
    }

    /// Forbids the steps at which the chain would cost more than `room`.
    pub fn harden(&mut self, encoding: &mut Encoding<'static>, room: i128) {
        let mut total = 0;
        let too_dear = self.steps.iter().position(|step| {
            total += i128::from(step.weight);
            total > room
        });
        if let Some(position) = too_dear {
            self.forbid(encoding, position);
        }
    }
}

/// The chains of a cost. Repeats of a lone literal are joined.
pub(super) fn chains_of(penalties: &Penalties) -> Vec<Chain> {
    let mut is_chained = vec![false; penalties.literals.len()];
    let mut chains = Vec::new();
    for range in penalties.chains.iter().filter(|range| range.len() > 1) {
        is_chained[range.clone()].fill(true);
        let steps = penalties.literals[range.clone()].iter().filter(|entry| entry.1 > 0);
        let steps = steps.map(|&(literal, weight)| Step { literal, weight }).collect();
        chains.push(Chain { steps, counter: None });
    }
    let mut lone: FxHashMap<Lit, usize> = FxHashMap::default();
    for (&(literal, weight), is_chained) in penalties.literals.iter().zip(is_chained) {
        if is_chained || weight == 0 {
            continue;
        }
        let earlier = lone.get(&literal).map(|&index| &mut chains[index].steps[0]);
        match earlier.filter(|step| step.weight.checked_add(weight).is_some()) {
            Some(step) => step.weight += weight,
            None => {
                lone.insert(literal, chains.len());
                chains.push(Chain::single(literal, weight));
            }
        }
    }
    chains
}

/// Runs one of `rustsat`'s encoders, with its clauses and variables going to `encoding`.
pub(super) fn with_rustsat(
    encoding: &mut Encoding<'static>,
    encode: impl FnOnce(&mut Bridge, &mut Bridge) -> Result<(), OutOfMemory>,
) -> Result<(), EncodeError> {
    let encoding = RefCell::new(encoding);
    encode(&mut Bridge(&encoding), &mut Bridge(&encoding))
        .map_err(|error| EncodeError::TooLarge(error.to_string()))
}

/// An encoding in the two roles that `rustsat` asks for.
pub(super) struct Bridge<'c, 'e>(&'c RefCell<&'e mut Encoding<'static>>);

impl CollectClauses for Bridge<'_, '_> {
    fn n_clauses(&self) -> usize {
        self.0.borrow().size().clauses as usize
    }

    fn extend_clauses<T: IntoIterator<Item = Clause>>(&mut self, clauses: T) -> Result<(), OutOfMemory> {
        clauses.into_iter().for_each(|clause| self.0.borrow_mut().add_clause(clause.as_ref()));
        Ok(())
    }
}

/// The encoding only ever hands out new variables, so there is nothing to combine or forget.
impl ManageVars for Bridge<'_, '_> {
    fn new_var(&mut self) -> Var {
        self.0.borrow_mut().fresh().var()
    }

    fn max_var(&self) -> Option<Var> {
        self.n_used().checked_sub(1).map(Var::new)
    }

    fn increase_next_free(&mut self, next: Var) -> bool {
        let missing = next.idx32().saturating_sub(self.n_used());
        (0..missing).map(|_| self.new_var()).last().is_some()
    }

    fn combine(&mut self, _other: Self) {}

    fn n_used(&self) -> u32 {
        self.0.borrow().size().variables
    }

    fn forget_from(&mut self, _first: Var) {}
}
