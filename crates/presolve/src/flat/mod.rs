//! The flat model: integer variables, and a few kinds of constraint over views of them.

mod constraint;
mod term;
mod text;

use clauseway_model::Domain;

pub use self::constraint::*;
pub use self::term::*;

const LONG_RANGE: u64 = 5000;

#[derive(Clone, Debug)]
pub struct Flat {
    /// None is empty.
    pub domains: Vec<Domain>,
    /// For each variable, whether others settle it. That only guides searches.
    pub is_dependent: Vec<bool>,
    pub constraints: Vec<Constraint>,
    /// What to minimise.
    pub cost: Option<Sum>,
}

impl Default for Flat {
    fn default() -> Self {
        Self {
            domains: vec![Domain::single(0)],
            is_dependent: vec![true],
            constraints: Vec::new(),
            cost: None,
        }
    }
}

impl Flat {
    /// An empty domain makes the model unsatisfiable.
    pub fn add_var(&mut self, mut domain: Domain, is_dependent: bool) -> Var {
        if domain.is_empty() {
            self.constraints.push(Constraint::Clause(Vec::new()));
            domain = Domain::single(0);
        }
        self.domains.push(domain);
        self.is_dependent.push(is_dependent);
        self.domains.len() - 1
    }

    pub fn add_boolean(&mut self) -> Atom {
        is_set(self.add_var(Domain::range(0, 1), true))
    }

    #[inline]
    pub fn var_bounds(&self, var: Var) -> (i64, i64) {
        let ranges = self.domains[var].ranges();
        (ranges[0].0, ranges[ranges.len() - 1].1)
    }

    /// Whether the variable has exactly two values.
    #[inline]
    pub fn is_binary(&self, var: Var) -> bool {
        match *self.domains[var].ranges() {
            [(min, max)] => min + 1 == max,
            [(a, b), (c, d)] => a == b && c == d,
            _ => false,
        }
    }

    #[inline]
    pub fn operand_bounds(&self, operand: Operand) -> (i64, i64) {
        if operand.is_atom() { (0, 1) } else { self.var_bounds(operand.var) }
    }

    #[inline]
    pub fn bounds(&self, term: Term) -> (i64, i64) {
        let (min, max) = self.operand_bounds(term.operand);
        let [a, b] = [min, max].map(|end| term.scale.wrapping_mul(end).wrapping_add(term.offset));
        (a.min(b), a.max(b))
    }

    pub fn activity(&self, terms: &[(i64, Operand)]) -> Result<(i128, i128), Overflow> {
        let (mut low, mut high, mut magnitude) = (0, 0, 0);
        for &(weight, operand) in terms {
            let (min, max) = self.operand_bounds(operand);
            let [a, b] = [min, max].map(|end| i128::from(weight) * i128::from(end));
            magnitude += a.abs().max(b.abs());
            if magnitude > SUM_LIMIT {
                return Err(Overflow);
            }
            (low, high) = (low + a.min(b), high + a.max(b));
        }
        Ok((low, high))
    }

    pub fn sum_bounds(&self, sum: &Sum) -> Result<(i128, i128), Overflow> {
        self.activity(&sum.terms).map(|(low, high)| (low + sum.constant, high + sum.constant))
    }

    /// How many values the term has, at most.
    pub fn size(&self, term: Term) -> u64 {
        match term {
            Term { scale: 0, .. } => 1,
            _ if term.operand.is_atom() => 2,
            _ => self.domains[term.var()].size(),
        }
    }

    /// The term's values, ascending. There must be few.
    pub fn values(&self, term: Term) -> Vec<i64> {
        let mut values = match term {
            Term { scale: 0, offset, .. } => vec![offset],
            _ if term.operand.is_atom() => vec![term.offset, term.offset + term.scale],
            _ => self.domains[term.var()].values().map(|value| term.at(value)).collect(),
        };
        if term.scale < 0 {
            values.reverse();
        }
        values
    }

    /// The plainest atom that means the same within the domain.
    #[inline]
    fn test(&self, var: Var, test: Test) -> Atom {
        let (domain, (min, max)) = (&self.domains[var], self.var_bounds(var));
        let at_least = |value| Operand { var, test: Test::AtLeast(value) }.holds();
        match test {
            Test::AtLeast(value) if value <= min => Atom::TRUE,
            Test::AtLeast(value) => domain.at_or_above(value).map_or(Atom::FALSE, at_least),
            Test::Is(value) if !domain.contains(value) => Atom::FALSE,
            _ if min == max => Atom::TRUE,
            Test::Is(value) if self.is_binary(var) => at_least(max).signed(value == max),
            // The end of a long range is a bound, which says more to whatever reasons on bounds.
            Test::Is(value) if value == min && domain.ranges()[0].1.abs_diff(min) > LONG_RANGE => {
                !at_least(min + 1)
            }
            _ => Operand { var, test }.holds(),
        }
    }

    pub fn plain_atom(&self, atom: Atom) -> Atom {
        self.test(atom.var(), atom.operand.test).signed(atom.positive)
    }

    /// The plainest term that means the same: a constant if it can be, and else an atom if it can be.
    #[inline]
    pub fn plain(&self, term: Term) -> Term {
        let (var, (min, max)) = (term.var(), self.var_bounds(term.var()));
        let atom = match term.operand.test {
            _ if min == max || term.scale == 0 => return Term::constant(term.at(min)),
            Test::Value if !self.is_binary(var) => return term,
            Test::Value => {
                let operand = Operand { var, test: Test::AtLeast(max) };
                let scale = narrow(i128::from(term.at(max)) - i128::from(term.at(min)));
                return scale.map_or(term, |scale| Term { operand, scale, offset: term.at(min) });
            }
            test => self.test(var, test),
        };
        Term::from(atom).affine(term.scale, term.offset.into()).unwrap_or(term)
    }

    /// Whether a term over an atom, or a constant, passes a test.
    fn passes(&self, term: Term, test: impl Fn(i128) -> bool) -> Atom {
        let offset = i128::from(term.offset);
        match (test(offset), test(offset + i128::from(term.scale))) {
            (off, on) if off == on => Atom::constant(on),
            (_, on) => self.test(term.var(), term.operand.test).signed(on),
        }
    }

    pub fn at_least(&self, term: Term, least: impl Into<i128>) -> Atom {
        let least = least.into();
        let (distance, scale) = (least - i128::from(term.offset), i128::from(term.scale));
        match scale {
            _ if scale == 0 || term.operand.is_atom() => self.passes(term, |value| value >= least),
            1.. => self.test(term.var(), Test::AtLeast(clamp(ceil_div(distance, scale)))),
            _ => !self.test(term.var(), Test::AtLeast(clamp(floor_div(-distance, -scale) + 1))),
        }
    }

    pub fn at_most(&self, term: Term, most: impl Into<i128>) -> Atom {
        !self.at_least(term, most.into() + 1)
    }

    pub fn is(&self, term: Term, wanted: impl Into<i128>) -> Atom {
        let wanted = wanted.into();
        if term.scale == 0 || term.operand.is_atom() {
            return self.passes(term, |value| value == wanted);
        }
        term.preimage(wanted).map_or(Atom::FALSE, |value| self.test(term.var(), Test::Is(value)))
    }

    /// The values of the term's variable at which the term is in the set.
    pub fn preimage(&self, term: Term, set: &Domain) -> Domain {
        let domain = &self.domains[term.var()];
        if term.scale == 0 || term.operand.is_atom() {
            let allowed = self.passes(term, |value| narrow(value).is_ok_and(|value| set.contains(value)));
            return if allowed.var() == 0 {
                if allowed.positive { domain.clone() } else { Domain::default() }
            } else {
                self.domain_under(allowed)
            };
        }
        let (offset, scale) = (i128::from(term.offset), i128::from(term.scale));
        let back = |&(min, max): &(i64, i64)| {
            let (min, max) = (i128::from(min) - offset, i128::from(max) - offset);
            let (min, max) = if scale > 0 { (min, max) } else { (-max, -min) };
            (clamp(ceil_div(min, scale.abs())), clamp(floor_div(max, scale.abs())))
        };
        Domain::from_ranges(set.ranges().iter().map(back)).intersection(domain)
    }

    /// The values of the atom's variable at which it holds.
    pub fn domain_under(&self, atom: Atom) -> Domain {
        let (min, max) = match atom.operand.test {
            Test::Is(value) => (value, value),
            Test::AtLeast(value) => (value, i64::MAX),
            Test::Value => unreachable!("an atom is a test"),
        };
        let (domain, tested) = (&self.domains[atom.var()], Domain::range(min, max));
        if atom.positive { domain.intersection(&tested) } else { domain.difference(&tested) }
    }

    pub fn cost_of(&self, values: &[i64]) -> i128 {
        self.cost.as_ref().map_or(0, |cost| cost.value(values))
    }

    /// For each variable, the constraints in which it occurs, each once.
    pub fn occurrences(&self) -> Vec<Vec<u32>> {
        let mut occurrences = vec![Vec::new(); self.domains.len()];
        for (position, constraint) in (0..).zip(&self.constraints) {
            constraint.for_each_operand(|operand| {
                if occurrences[operand.var].last() != Some(&position) {
                    occurrences[operand.var].push(position);
                }
            });
        }
        occurrences
    }

    /// For each variable, whether only its values matter, and not their order.
    pub fn labels(&self) -> Vec<bool> {
        let mut is_label = vec![true; self.domains.len()];
        let mut note = |operand: Operand, is_sum: bool| match operand.test {
            Test::Is(_) => {}
            Test::Value => is_label[operand.var] &= !is_sum,
            Test::AtLeast(_) => is_label[operand.var] = false,
        };
        let mut copies = Vec::new();
        self.cost.iter().flat_map(|cost| &cost.terms).for_each(|term| note(term.1, true));
        for constraint in &self.constraints {
            let is_sum = match constraint {
                Constraint::Linear(row) if let ([a, b], true) = (&row.terms[..], row.min == row.max) => {
                    copies.extend((row.guard == Atom::TRUE).then_some([a.1.var, b.1.var]));
                    false
                }
                Constraint::Element { .. } | Constraint::Lookup { .. } | Constraint::Differ { .. } => false,
                Constraint::AllDifferent(_) | Constraint::Circuit(_) => false,
                Constraint::Table { .. } | Constraint::Regular { .. } => false,
                _ => true,
            };
            constraint.for_each_operand(|operand| note(operand, is_sum));
        }
        copies.into_iter().flatten().for_each(|var| is_label[var] = false);
        is_label
    }

    /// How many operands the constraints have in all.
    pub fn length(&self) -> u64 {
        let mut length = 0;
        self.constraints.iter().for_each(|constraint| constraint.for_each_operand(|_| length += 1));
        length
    }
}
