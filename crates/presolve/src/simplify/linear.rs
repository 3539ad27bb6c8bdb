//! Linear constraints: bounds, common divisors, aliases, clauses and implications in disguise.

use clauseway_model::Domain;
use clauseway_tuning::presolve::MOST_IMPLIED_TERMS;

use super::{Rewritten, Simplified, Simplifier};
use crate::flat::{
    Atom, Constraint, INFINITE, Linear, Operand, Sum, Term, Test, ceil_div, floor_div, gcd, narrow,
};

impl Simplifier {
    pub(super) fn linear(&mut self, Linear { guard, terms, min, max }: Linear) -> Rewritten {
        let guard = self.resolve_atom(guard)?;
        if guard == Atom::FALSE {
            return Ok(None);
        }
        let mut sum = Sum { terms, constant: 0 };
        self.resolve_sum(&mut sum)?;
        let mut row = Linear::new(guard, sum, min, max);
        divide(&mut row);
        if row.terms.first().is_some_and(|term| term.0 < 0) {
            row.mirror();
        }
        let (low, high) = self.flat.activity(&row.terms)?;
        if self.is_about_one_variable(&row) {
            return self.filter(&row).map(|()| None);
        }
        if row.min.max(low) > row.max.min(high) {
            return self.require(!guard).map(|()| None);
        }
        let is_equation = row.min == row.max;
        if row.min <= low && row.max >= high {
            return Ok(None);
        }
        if let [(scale, operand)] = row.terms[..] {
            return self.single(&row, Term { operand, scale, offset: 0 });
        }
        if guard == Atom::TRUE {
            if is_equation && (self.alias_pair(&row)? || self.alias_choice(&row)?) {
                return Ok(None);
            }
            self.tighten(&row, (low, high))?;
        }
        if row.min <= low && !is_equation {
            row.min = -INFINITE;
        }
        if row.max >= high && !is_equation {
            row.max = INFINITE;
        }
        if row.has_min() && row.has_max() { Ok(Some(row.into())) } else { self.inequality(row, (low, high)) }
    }

    /// Whether it always holds, and is a sum of several tests of a variable with few values.
    fn is_about_one_variable(&self, row: &Linear) -> bool {
        let [(_, first), .., (_, last)] = row.terms[..] else { return false };
        let size = self.flat.domains[first.var].size();
        first.var == last.var && row.guard == Atom::TRUE && size <= (2 * row.terms.len() as u64).min(500)
    }

    fn filter(&mut self, row: &Linear) -> Simplified {
        let var = row.terms[0].1.var;
        let sum = |value: i64| row.terms.iter().map(|it| i128::from(it.0) * i128::from(it.1.at(value))).sum();
        let allowed =
            self.flat.domains[var].values().filter(|&value| (row.min..=row.max).contains(&sum(value)));
        self.shrink(var, allowed.collect())
    }

    fn single(&mut self, row: &Linear, term: Term) -> Rewritten {
        if row.min == row.max {
            return self.replace_by(Constraint::Clause(vec![!row.guard, self.flat.is(term, row.min)]));
        }
        if row.guard == Atom::TRUE {
            return self.bound(term, row.min, row.max).map(|()| None);
        }
        self.add(Constraint::Clause(vec![!row.guard, self.flat.at_least(term, row.min)]));
        self.replace_by(Constraint::Clause(vec![!row.guard, self.flat.at_most(term, row.max)]))
    }

    fn tighten(&mut self, row: &Linear, (low, high): (i128, i128)) -> Simplified {
        let (rise, fall) = (row.max - low, high - row.min);
        let mut narrowed = Vec::new();
        for &(weight, operand) in &row.terms {
            let (min, max) = self.flat.operand_bounds(operand);
            let (min, max, size) = (i128::from(min), i128::from(max), i128::from(weight.abs()));
            if size * (max - min) > rise.min(fall) {
                let (up, down) = if weight > 0 { (rise, fall) } else { (fall, rise) };
                narrowed.push((operand, max - floor_div(down, size), min + floor_div(up, size)));
            }
        }
        narrowed.into_iter().try_for_each(|(operand, min, max)| self.bound(operand.into(), min, max))
    }

    /// Solves an equation of two terms for one variable.
    fn alias_pair(&mut self, row: &Linear) -> Simplified<bool> {
        let [first, second] = row.terms[..] else { return Ok(false) };
        for ((weight, operand), (scale, other)) in [(second, first), (first, second)] {
            if weight.abs() == 1
                && operand.var != other.var
                && self.is_whole(operand)
                && let Ok(offset) = narrow(row.min * i128::from(weight))
            {
                self.alias(operand, Term { operand: other, scale: -weight * scale, offset })?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Booleans of which exactly one holds become the values of one variable.
    fn alias_choice(&mut self, row: &Linear) -> Simplified<bool> {
        let is_boolean = |&(weight, operand): &(i64, Operand)| {
            weight.abs() == 1 && operand.is_atom() && self.is_whole(operand)
        };
        let negatives = row.terms.iter().filter(|term| term.0 < 0).count() as i128;
        if row.terms.len() < 3 || row.min != 1 - negatives || !row.terms.iter().all(is_boolean) {
            return Ok(false);
        }
        let is_dependent = row.terms.iter().all(|term| self.flat.is_dependent[term.1.var]);
        let var = self.new_var(Domain::range(0, row.terms.len() as i64 - 1), is_dependent);
        for (value, &(weight, operand)) in (0..).zip(&row.terms) {
            self.alias(operand, Operand { var, test: Test::Is(value) }.holds().signed(weight > 0).into())?;
        }
        Ok(true)
    }

    /// A *switch* is an atom without which the inequality holds anyway.
    fn inequality(&mut self, mut row: Linear, (low, high): (i128, i128)) -> Rewritten {
        let (excess, sign) = if row.has_max() { (high - row.max, 1) } else { (row.min - low, -1) };
        let is_switch =
            |&(weight, operand): &(i64, Operand)| operand.is_atom() && i128::from(weight.abs()) >= excess;
        let switches = row.terms.iter().filter(|term| is_switch(term)).count();
        let others = row.terms.len() - switches;
        let has_integers = row.terms.iter().filter(|term| !term.1.is_atom()).count() >= 2;
        if switches == 0 || (others > 0 && (others > MOST_IMPLIED_TERMS.get() || !has_integers)) {
            // A greater weight than the excess says no more, and weakens the relaxation.
            for term in row.terms.iter_mut().filter(|term| is_switch(term)) {
                let weight = excess as i64 * term.0.signum();
                let shift = if term.0 * sign > 0 { i128::from(weight - term.0) } else { 0 };
                *if sign > 0 { &mut row.max } else { &mut row.min } += shift;
                term.0 = weight;
            }
            return Ok(Some(row.into()));
        }
        let mut escapes = vec![!row.guard];
        let mut rest = Sum::default();
        for &(weight, operand) in &row.terms {
            if is_switch(&(weight, operand)) {
                escapes.push(operand.holds().signed(weight * sign < 0));
                rest.constant += i128::from(if weight * sign > 0 { weight } else { 0 });
            } else {
                rest.terms.push((weight, operand));
            }
        }
        escapes.retain(|&atom| atom != Atom::FALSE);
        let guard = match escapes[..] {
            _ if others == 0 => return self.replace_by(Constraint::Clause(escapes)),
            [only] => !only,
            _ => {
                let guard = *escapes.push_mut(self.new_boolean());
                self.add(Constraint::Clause(escapes));
                guard
            }
        };
        self.replace_by(Linear::new(guard, rest, row.min, row.max))
    }
}

fn divide(row: &mut Linear) {
    let mut divisor = 0;
    for term in &row.terms {
        divisor = if term.0.abs() == 1 { 1 } else { gcd(divisor, term.0.unsigned_abs().into()) };
        if divisor == 1 {
            return;
        }
    }
    if divisor > 1 {
        row.terms.iter_mut().for_each(|term| term.0 /= divisor as i64);
        if row.has_min() {
            row.min = ceil_div(row.min, divisor as i128);
        }
        if row.has_max() {
            row.max = floor_div(row.max, divisor as i128);
        }
    }
}
