//! Gives a flat model's variables their integers and literals, and hands each constraint to its file.

use clauseway_presolve::flat::{
    Atom, Constraint, Flat, Operand, Overflow, Sum, Term, Test, ceil_div, clamp, gcd, narrow,
};
use clauseway_tuning::propagators::{EAGER_CASES, EAGER_PAIRS, EAGER_VALUES};

use crate::engine::Engine;
use crate::grids::grids;
use crate::images::{Image, Total};
use crate::state::{Lit, Side, State, View};

/// How a flat model is put into the engine.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// An integer with at most so many values has a literal for each bound from the start.
    pub eager_values: u64,
    /// A resource with at most so many pairs has a Boolean for the order of each from the start.
    pub eager_pairs: usize,
    /// A function of several variables with at most so many cases has a literal for each.
    pub eager_cases: u64,
    /// Whether to solve the linear relaxation at each node, and branch by it.
    pub relaxation: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            eager_values: EAGER_VALUES.get(),
            eager_pairs: EAGER_PAIRS.get(),
            eager_cases: EAGER_CASES.get(),
            relaxation: false,
        }
    }
}

/// What the cost is at least, if the constraint is a row of which it is a multiple.
fn least_cost_under(constraint: &Constraint, cost: &Sum) -> Option<i128> {
    let Constraint::Linear(row) = constraint else { return None };
    let factor = cost.terms.first()?.0.checked_div(row.terms.first()?.0)?;
    let multiples = row.terms.iter().map(|&(weight, operand)| Some((weight.checked_mul(factor)?, operand)));
    let bound = Some(if factor > 0 { row.min } else { row.max }).filter(|bound| bound.abs() < 1 << 62)?;
    let is_same = row.guard == Atom::TRUE && multiples.eq(cost.terms.iter().copied().map(Some));
    is_same.then(|| bound * i128::from(factor) + cost.constant)
}

pub(crate) struct Lowering<'a> {
    pub engine: &'a mut Engine,
    pub flat: &'a Flat,
    pub options: Options,
}

impl Lowering<'_> {
    /// Lowers what the engine does not have yet, until so many literals wait. Says whether that was all.
    pub fn extend(&mut self, batch: usize) -> bool {
        if self.engine.images.variables.len() < self.flat.domains.len() {
            self.declare();
        }
        while let Some(constraint) = self.flat.constraints.get(self.engine.images.constraints) {
            if self.engine.state.clauses.len() > batch {
                return false;
            }
            self.constraint(constraint);
            self.engine.images.constraints += 1;
            self.engine.state.work += 200;
        }
        true
    }

    fn declare(&mut self) {
        let (flat, first) = (self.flat, self.engine.images.variables.len());
        // A model that grows is not searched anew at each step.
        if first == 0 {
            self.engine.images.grids = grids(flat, self.options.eager_cases);
            self.engine.images.is_label = flat.labels();
        }
        let (mut prefers_high, mut is_picked) =
            (vec![false; flat.domains.len()], vec![false; flat.domains.len()]);
        // No search branches on the bounds of what an element picks, so a label among those needs none.
        for constraint in &flat.constraints[self.engine.images.constraints..] {
            if let Constraint::Element { result, .. } = constraint {
                is_picked[result.var()] = !self.engine.images.grids.contains_key(&result.var());
            }
        }
        for &(weight, operand) in flat.cost.iter().flat_map(|cost| &cost.terms) {
            prefers_high[operand.var] = weight < 0 && !matches!(operand.test, Test::Is(_));
        }
        for (var, prefers_high) in prefers_high.into_iter().enumerate().skip(first) {
            let is_label = is_picked[var] && self.is_label(Operand::of(var));
            let (state, (low, high)) = (&mut self.engine.state, flat.var_bounds(var));
            let image = if low == high {
                Image::Bit { lit: Lit::FALSE, low, high }
            } else if flat.is_binary(var) {
                Image::Bit { lit: state.new_lit().signed(!prefers_high), low, high }
            } else {
                let side = state.integer_over(flat.domains[var].ranges(), prefers_high);
                if is_label {
                    let lits = state.label_values(side);
                    self.at_most_one(&lits);
                    self.engine.state.clause(lits);
                } else if flat.domains[var].size() <= self.options.eager_values
                    && !self.engine.images.grids.contains_key(&var)
                {
                    state.make_eager(side);
                }
                Image::Integer(side)
            };
            self.engine.images.variables.push(image);
        }
    }

    fn constraint(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Clause(atoms) => self.clause(atoms),
            Constraint::Linear(row) => self.linear(row),
            Constraint::Differ { guard, left, right } => self.differ(*guard, *left, *right),
            Constraint::Maximum { result, terms } => self.maximum(*result, terms),
            Constraint::Product { result, left, right } => self.product(*result, *left, *right),
            Constraint::Lookup { result, index, table } if self.grid_lookup(*result, *index, table) => {}
            Constraint::Lookup { result, index, table } => self.lookup(*result, *index, table),
            Constraint::Element { result, index, cells } => self.element(*result, *index, cells),
            Constraint::AllDifferent(terms) => self.all_different(terms),
            Constraint::Table { terms, table, supports: true } if self.function_table(terms, table) => {}
            Constraint::Table { terms, table, supports } => self.table(terms, table, *supports),
            Constraint::Regular { terms, automaton } => self.regular(terms, automaton),
            Constraint::Disjunctive(blocks) => self.disjunctive(blocks),
            Constraint::Rectangles(blocks) => self.rectangles(blocks),
            Constraint::Cumulative { tasks, capacity } => self.cumulative(tasks, *capacity),
            Constraint::Circuit(successors) => self.circuit(successors),
        }
    }

    /// Makes an integer that the cost stays below, and has the cost's terms tried at their best first.
    pub fn cost(&mut self, cost: &Sum) -> Result<(), Overflow> {
        let (mut terms, constant) = self.sides(&cost.terms);
        let (constant, state) = (constant + cost.constant, &self.engine.state);
        let scale = terms.iter().fold(0, |divisor, term| gcd(divisor, term.0 as u128)).max(1) as i128;
        terms.iter_mut().for_each(|term| term.0 /= scale as i64);
        terms.sort_by_key(|term| -term.0);
        let reach = |end: fn(&State, Side) -> i64| {
            terms.iter().map(|it| i128::from(it.0) * i128::from(end(state, it.1))).sum()
        };
        let (min, max) = (narrow(reach(State::least))?, narrow(reach(State::most))?);
        self.engine.branching.costly = terms.clone();
        let side = match terms[..] {
            [(_, only)] => only,
            _ => {
                let side = self.engine.state.new_integer(min, max);
                self.engine.branching.totals.push(side);
                terms.push((1, -side));
                self.inequality(Lit::TRUE, terms, 0);
                side
            }
        };
        self.engine.images.total = Some(Total { side, scale, constant });
        // A row over the same sum bounds the total, which no propagation would see.
        for least in self.flat.constraints.iter().filter_map(|it| least_cost_under(it, cost)) {
            self.engine.state.require(side, clamp(ceil_div(least - constant, scale)));
        }
        Ok(())
    }

    pub fn clause(&mut self, atoms: &[Atom]) {
        let lits: Vec<Lit> = atoms.iter().map(|&atom| self.lit(atom)).collect();
        self.engine.state.clause(lits);
    }

    pub fn known(&self, atom: Atom) -> Option<Lit> {
        self.engine.images.find(&self.engine.state, atom).ok()
    }

    pub fn lit(&mut self, atom: Atom) -> Lit {
        let state = &mut self.engine.state;
        self.engine.images.find(state, atom).unwrap_or_else(|side| match atom.operand.test {
            Test::Is(value) => state.equals(side, value).signed(atom.positive),
            Test::AtLeast(value) => state.at_least(side, value).signed(atom.positive),
            Test::Value => unreachable!("an atom is a test"),
        })
    }

    /// Each of the term's values, ascending, with its literal.
    pub fn listed(&mut self, term: Term) -> Vec<(i64, Lit)> {
        if let (Image::Integer(side), Test::Value, true) =
            (self.engine.images.variables[term.var()], term.operand.test, term.scale != 0)
        {
            self.engine.state.list_values(side);
        }
        self.flat.values(term).into_iter().map(|value| (value, self.lit(self.flat.is(term, value)))).collect()
    }

    /// The operand as a side plus a constant.
    pub fn side(&mut self, operand: Operand) -> (Side, i64) {
        let (lit, low, high) = match self.engine.images.variables[operand.var] {
            _ if operand.is_atom() => (self.lit(operand.holds()), 0, 1),
            Image::Integer(side) => return (side, 0),
            Image::Bit { lit, low, high } => (lit, low, high),
        };
        if !self.engine.state.is_open(lit) {
            return (Side::ZERO, if self.engine.state.holds(lit) { high } else { low });
        }
        let Engine { images, state, .. } = &mut *self.engine;
        let side = *images.bits.entry((lit, low, high)).or_insert_with(|| {
            images.derived.push_mut((state.integer_of(low, &[(high, lit)]), operand.into())).0
        });
        (side, 0)
    }

    pub fn view(&mut self, term: Term) -> View {
        match self.side(term.operand) {
            _ if term.scale == 0 => View::constant(term.offset),
            (Side::ZERO, value) => View::constant(term.scale.wrapping_mul(value).wrapping_add(term.offset)),
            (side, _) => {
                View { side: side.signed(term.scale > 0), scale: term.scale.abs(), offset: term.offset }
            }
        }
    }

    /// A view with the scale 1, as the ends of a difference need.
    pub fn unscaled(&mut self, term: Term) -> View {
        let view = self.view(term);
        if view.scale == 1 {
            return view;
        }
        let side = self.engine.state.new_integer(self.engine.state.min(view), self.engine.state.max(view));
        self.engine.images.derived.push((side, term));
        for (view, side) in [(view, side), (-view, -side)] {
            self.inequality(Lit::TRUE, vec![(view.scale, view.side), (1, -side)], (-view.offset).into());
        }
        side.into()
    }

    /// The terms with positive weights and no integer twice, and the constant that is left.
    pub fn sides(&mut self, terms: &[(i64, Operand)]) -> (Vec<(i64, Side)>, i128) {
        let (mut sides, mut constant) = (Vec::with_capacity(terms.len() + 1), 0);
        for &(weight, operand) in terms {
            match self.side(operand) {
                (Side::ZERO, value) => constant += i128::from(weight) * i128::from(value),
                (side, _) => sides.push((weight, side)),
            }
        }
        sides.sort_by_key(|term| term.1);
        let mut merged = Vec::with_capacity(sides.len() + 1);
        for same in sides.chunk_by(|a, b| a.1 == b.1) {
            let (weight, side) = (same.iter().map(|term| i128::from(term.0)).sum::<i128>(), same[0].1);
            let (mut rest, side) = (weight.abs(), side.signed(weight > 0));
            // A weight beyond 64 bits goes to copies of the integer.
            let mut copy = side;
            while rest > 0 {
                merged.push((rest.min(i64::MAX.into()) as i64, copy));
                rest -= i128::from(i64::MAX);
                if rest > 0 {
                    copy = self
                        .engine
                        .state
                        .new_integer(self.engine.state.least(side), self.engine.state.most(side));
                    self.inequality(Lit::TRUE, vec![(1, side), (1, -copy)], 0);
                }
            }
        }
        (merged, constant)
    }
}
