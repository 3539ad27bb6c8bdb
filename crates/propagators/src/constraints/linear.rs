//! Linear constraints and disequalities. Short ones over few values become clauses, differences
//! become edges, and the rest become rows.

use clauseway_presolve::flat::{Atom, Linear, Operand, Term, gcd};
use clauseway_tuning::propagators::{MOST_GRID_CELLS, MOST_PAIRED_VALUES, MOST_PAIRWISE};

use crate::lower::Lowering;
use crate::state::{Lit, Precedence, Side};

fn scaled((scale, operand): (i64, Operand)) -> Term {
    Term { operand, scale, offset: 0 }
}

impl Lowering<'_> {
    pub(crate) fn linear(&mut self, row: &Linear) {
        let guard = self.lit(row.guard);
        if self.engine.state.holds(!guard) || self.cardinality(guard, row) {
            return;
        }
        let (flat, most) = (self.flat, MOST_PAIRED_VALUES.get().min(self.options.eager_values.max(2)));
        let is_small = |term: &(i64, Operand)| {
            let (min, max) = flat.operand_bounds(term.1);
            flat.size(term.1.into()) <= most && term.0.abs().max(-min).max(max) < 1 << 30
        };
        match row.terms[..] {
            [only] => return self.within(guard, Lit::TRUE, scaled(only), (row.min, row.max)),
            [first, second] if row.min == row.max && self.are_labels(first, second) => {
                return self.cells(guard, row.min, &[first], second);
            }
            [first, second] if first.1.is_atom() && is_small(&first) => {
                return self.cases(guard, row, first, second);
            }
            [first, second] if is_small(&second) && (second.1.is_atom() || is_small(&first)) => {
                return self.cases(guard, row, second, first);
            }
            [first, second]
                if row.min == row.max && self.is_listable(first.1) && self.is_listable(second.1) =>
            {
                self.cells(guard, row.min, &[first], second);
            }
            [a, b, c] if row.min == row.max => {
                for (parts, whole) in [([a, b], c), ([a, c], b), ([b, c], a)] {
                    if parts.iter().all(is_small)
                        && !self.engine.images.grids.contains_key(&whole.1.var)
                        && self.is_grid(parts, whole)
                    {
                        self.cells(guard, row.min, &parts, whole);
                    }
                }
            }
            _ => {}
        }
        let (terms, constant) = self.sides(&row.terms);
        if row.has_max() {
            self.inequality(guard, terms.clone(), row.max - constant);
        }
        if row.has_min() {
            self.inequality(
                guard,
                terms.iter().map(|&(weight, side)| (weight, -side)).collect(),
                constant - row.min,
            );
        }
    }

    /// Whether an equation of these two need only speak of their values, and not of their bounds.
    fn are_labels(&self, first: (i64, Operand), second: (i64, Operand)) -> bool {
        let is_plain =
            |term: (i64, Operand)| term.0.abs() == 1 && !term.1.is_atom() && self.is_listable(term.1);
        is_plain(first) && is_plain(second) && (self.is_label(first.1) || self.is_label(second.1))
    }

    pub(crate) fn is_label(&self, operand: Operand) -> bool {
        self.engine.images.is_label.get(operand.var) == Some(&true) && self.is_listable(operand)
    }

    pub(crate) fn is_listable(&self, operand: Operand) -> bool {
        let (min, max) = self.flat.operand_bounds(operand);
        self.flat.size(operand.into()) <= self.options.eager_values && max.max(-min) < 1 << 30
    }

    /// Whether `whole` tells both parts, as an index into a matrix does.
    fn is_grid(&self, parts: [(i64, Operand); 2], whole: (i64, Operand)) -> bool {
        let width =
            |part: (i64, Operand)| self.flat.bounds(scaled(part)).1 - self.flat.bounds(scaled(part)).0;
        let are_apart = width(parts[0]) < parts[1].0.abs() || width(parts[1]) < parts[0].0.abs();
        are_apart
            && whole.0.abs() == 1
            && self.flat.size(whole.1.into()) <= MOST_GRID_CELLS.get()
            && parts.iter().all(|part| !part.1.is_atom())
    }

    /// States `Σ parts + whole = total` for each choice of the parts' values, where the whole tells that choice.
    fn cells(&mut self, guard: Lit, total: i128, parts: &[(i64, Operand)], whole: (i64, Operand)) {
        let mut choices = vec![(total, Vec::new())];
        for &(weight, operand) in parts {
            let values = self.listed(operand.into());
            let extend = |(rest, lits): &(i128, Vec<Lit>)| {
                let with = |&(value, lit): &(i64, Lit)| {
                    (rest - i128::from(weight) * i128::from(value), [&lits[..], &[lit]].concat())
                };
                values.iter().map(with).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(extend).collect();
        }
        choices.sort_unstable();
        for (value, is) in self.listed(whole.1.into()) {
            match choices.binary_search_by_key(&(i128::from(whole.0) * i128::from(value)), |choice| choice.0)
            {
                Ok(place) => {
                    choices[place].1.iter().for_each(|&lit| self.engine.state.clause([!guard, !is, lit]))
                }
                Err(_) => self.engine.state.clause([!guard, !is]),
            }
        }
        for (rest, lits) in choices {
            let is = self.lit(self.flat.is(scaled(whole), rest));
            self.engine.state.clause(lits.into_iter().map(|lit| !lit).chain([!guard, is]));
        }
    }

    fn within(&mut self, guard: Lit, premise: Lit, term: Term, (min, max): (i128, i128)) {
        for end in [self.flat.at_least(term, min), self.flat.at_most(term, max)] {
            let end = self.lit(end);
            self.engine.state.clause([!guard, !premise, end]);
        }
    }

    /// States a row of two terms for each value of the first.
    fn cases(&mut self, guard: Lit, row: &Linear, first: (i64, Operand), second: (i64, Operand)) {
        let (term, other, infinite) = (scaled(first), scaled(second), clauseway_presolve::flat::INFINITE);
        for value in self.flat.values(term) {
            let [reaches, stays] = [self.flat.at_least(term, value), self.flat.at_most(term, value)];
            for (is_bounded, premise, range) in [
                (row.has_max(), reaches, (-infinite, row.max - i128::from(value))),
                (row.has_min(), stays, (row.min - i128::from(value), infinite)),
            ] {
                if is_bounded {
                    let premise = self.lit(premise);
                    self.within(guard, premise, other, range);
                }
            }
        }
        if row.min == row.max && self.is_listable(second.1) {
            self.cells(guard, row.min, &[first], second);
        }
    }

    /// States a count of literals that is to be at least one, at most one, or both.
    fn cardinality(&mut self, guard: Lit, row: &Linear) -> bool {
        if guard != Lit::TRUE || !row.terms.iter().all(|term| term.0.abs() == 1 && term.1.is_atom()) {
            return false;
        }
        for sign in [1, -1] {
            let negatives = row.terms.iter().filter(|term| term.0 != sign).count() as i128;
            let (min, max) = if sign > 0 { (row.min, row.max) } else { (-row.max, -row.min) };
            if max + negatives == 1 && min + negatives <= 1 {
                let lits: Vec<Lit> =
                    row.terms.iter().map(|term| self.lit(term.1.holds().signed(term.0 == sign))).collect();
                self.at_most_one(&lits);
                if min == max {
                    self.engine.state.clause(lits);
                }
                return true;
            }
        }
        false
    }

    /// Chen's product encoding, with pairs for the short rows.
    pub(crate) fn at_most_one(&mut self, lits: &[Lit]) {
        let lits: Vec<Lit> = lits.iter().copied().filter(|&lit| !self.engine.state.holds(!lit)).collect();
        if lits.len() <= MOST_PAIRWISE.get() {
            for (place, &first) in lits.iter().enumerate() {
                lits[..place].iter().for_each(|&second| self.engine.state.clause([!first, !second]));
            }
            return;
        }
        let width = lits.len().isqrt();
        let [rows, columns] = [lits.len().div_ceil(width), width]
            .map(|count| (0..count).map(|_| self.engine.state.new_lit()).collect::<Vec<_>>());
        for (place, &lit) in lits.iter().enumerate() {
            self.engine.state.clause([!lit, rows[place / width]]);
            self.engine.state.clause([!lit, columns[place % width]]);
        }
        self.at_most_one(&rows);
        self.at_most_one(&columns);
    }

    /// `Σ weight · side ≤ max`, with positive weights and no integer twice.
    pub(crate) fn inequality(&mut self, guard: Lit, mut terms: Vec<(i64, Side)>, mut max: i128) {
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.0 as u128)).max(1);
        terms.iter_mut().for_each(|term| term.0 /= divisor as i64);
        max = max.div_euclid(divisor as i128);
        if terms.len() <= 3 {
            let state = &self.engine.state;
            terms.sort_by_key(|&(weight, side)| {
                (weight, std::cmp::Reverse(state.most(side).abs_diff(state.least(side))))
            });
        }
        let (before, after, stretch) = match terms[..] {
            [(1, before), (1, after)] => (before, -after, (1, Side::ZERO)),
            [(1, before), (1, after), stretch] if !self.is_boolean(after) => (before, -after, stretch),
            _ => return self.engine.state.add_row(guard, terms.into_iter(), max),
        };
        self.engine.state.add_precedence(guard, Precedence { before, gap: -max, stretch, after });
    }

    fn is_boolean(&self, side: Side) -> bool {
        self.engine.state.most(side).abs_diff(self.engine.state.least(side)) <= 1
    }

    pub(crate) fn differ(&mut self, guard: Atom, left: Term, right: Term) {
        let lit = self.lit(guard);
        let (narrower, other) =
            if self.flat.size(left) <= self.flat.size(right) { (left, right) } else { (right, left) };
        if self.flat.size(narrower) <= self.options.eager_values.max(2) {
            for (value, is) in self.listed(narrower) {
                let matches = self.lit(self.flat.is(other, value));
                self.engine.state.clause([!lit, !is, !matches]);
            }
            return;
        }
        let below = self.engine.state.new_lit();
        let above = if lit == Lit::TRUE { !below } else { self.engine.state.new_lit() };
        self.engine.state.clause([!lit, below, above]);
        for (guard, low, high) in [(below, left, right), (above, right, left)] {
            let (terms, constant) = self.sides(&[(low.scale, low.operand), (-high.scale, high.operand)]);
            self.inequality(guard, terms, i128::from(high.offset) - i128::from(low.offset) - 1 - constant);
        }
    }
}
