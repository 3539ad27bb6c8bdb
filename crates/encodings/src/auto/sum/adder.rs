//! Sums in binary: networks of full adders, and comparators.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Inequality;
use crate::Lit;
use crate::auto::logic::negated;
use crate::auto::term::{Atom, Linear, Term};
use crate::auto::{Builder, FALSE, TRUE};

const FULL_ADDER_CLAUSES: f64 = 14.0;

/// An unsigned number, least significant bit first.
pub(in crate::auto) type Number = Rc<[Lit]>;

fn bit(number: &[Lit], place: usize) -> Lit {
    number.get(place).copied().unwrap_or(FALSE)
}

fn places(value: i128) -> impl Iterator<Item = usize> {
    (0..128 - value.leading_zeros() as usize).filter(move |place| value >> place & 1 == 1)
}

impl Builder<'_> {
    pub(super) fn estimate_adders(&self, terms: &[Term]) -> f64 {
        let inputs = |term: &Term| match term.atom {
            Atom::Bit(_) => term.scale.unsigned_abs().count_ones(),
            Atom::Integer(id) => term.scale.unsigned_abs().count_ones() * self.integer(id).bit_count(),
        };
        let inputs: f64 = terms.iter().map(|term| f64::from(inputs(term))).sum();
        // Two terms need a comparator and little else.
        inputs.max(1.0) * if terms.len() <= 2 { 4.0 } else { FULL_ADDER_CLAUSES }
    }

    pub(in crate::auto) fn encode_by_adders(&mut self, inequality: &Inequality) {
        let &Inequality { guard, ref terms, min, max } = inequality;
        let (left, right, offset) = self.sides(terms.iter().copied().collect());
        if right.is_empty() {
            self.number_at_most_if(guard, &left, max - offset);
            return self.number_at_least_if(guard, &left, min.map_or(0, |min| min - offset));
        }
        let (lesser, greater) = self.balance(&left, &right, offset - max);
        if min == Some(max) {
            for place in 0..lesser.len().max(greater.len()) {
                self.equivalent_if(guard, bit(&lesser, place), bit(&greater, place));
            }
            return;
        }
        self.numbers_ordered_if(guard, &lesser, &greater);
        if let Some(min) = min {
            let (greater, lesser) = self.balance(&left, &right, offset - min);
            self.numbers_ordered_if(guard, &lesser, &greater);
        }
    }

    /// `guard → difference ≠ 0`.
    pub(super) fn differ_by_adders(&mut self, guard: Lit, difference: Linear) {
        let (left, right, offset) = self.sides(difference);
        let (left, right) = self.balance(&left, &right, offset);
        let places = 0..left.len().max(right.len());
        let differences: Vec<Lit> =
            places.map(|place| self.xor(bit(&left, place), bit(&right, place))).collect();
        self.implies(guard, &differences);
    }

    /// Numbers and an offset with `sum = left − right + offset`.
    fn sides(&mut self, sum: Linear) -> (Number, Number, i128) {
        let (right, left) =
            sum.terms.iter().partition(|term| matches!(term.0, Atom::Integer(_)) && term.1 < 0);
        let (left, left_offset) = self.number_of(Linear { terms: left, constant: 0 });
        let (right, right_offset) = self.number_of(-Linear { terms: right, constant: 0 });
        (left, right, sum.constant + left_offset - right_offset)
    }

    /// Numbers that differ by `left − right + offset`.
    fn balance(&mut self, left: &Number, right: &Number, offset: i128) -> (Number, Number) {
        (self.plus_constant(left, offset.max(0)), self.plus_constant(right, (-offset).max(0)))
    }

    fn plus_constant(&mut self, number: &Number, amount: i128) -> Number {
        if amount == 0 {
            return Rc::clone(number);
        }
        let mut carry = FALSE;
        let width = number.len().max(amount.ilog2() as usize + 1);
        (0..=width)
            .map(|place| {
                let digit;
                (digit, carry) = self.add_bits([
                    bit(number, place),
                    if amount >> place & 1 == 1 { TRUE } else { FALSE },
                    carry,
                ]);
                digit
            })
            .collect()
    }

    /// A number and an offset whose sum is `sum`.
    pub(in crate::auto) fn number_of(&mut self, sum: Linear) -> (Number, i128) {
        let mut sum = sum.normalised();
        let mut offset = std::mem::take(&mut sum.constant);
        let most = self.sum_bounds(&sum).1 + offset;
        let mut columns: Vec<VecDeque<Lit>> = Vec::new();
        for &(atom, scale) in &sum.terms {
            let (bits, base): (Number, i64) = match atom {
                Atom::Bit(bit) => (Rc::new([bit]), 0),
                Atom::Integer(id) => (self.bits(id), self.integer(id).bit_offset()),
            };
            // A negative weight counts the complement of the bits instead.
            offset += scale * i128::from(base) + scale.min(0) * ((1 << bits.len()) - 1);
            for shift in places(scale.abs()) {
                columns.resize(columns.len().max(shift + bits.len()), VecDeque::new());
                for (column, &bit) in columns[shift..].iter_mut().zip(&*bits) {
                    column.push_back(if scale > 0 { bit } else { !bit });
                }
            }
        }
        let number = self.sums.numbers.get(&sum).cloned().unwrap_or_else(|| {
            let number = self.add_columns(columns, 128 - (most - offset).leading_zeros() as usize);
            self.sums.numbers.insert(sum, Rc::clone(&number));
            number
        });
        (number, offset)
    }

    /// Adds columns of bits whose total is known to fit `width` bits.
    fn add_columns(&mut self, mut columns: Vec<VecDeque<Lit>>, width: usize) -> Number {
        columns.resize(columns.len().max(width + 1), VecDeque::new());
        for place in 0..width {
            while columns[place].len() > 1 && !self.failed() {
                let inputs = [(); 3].map(|()| columns[place].pop_front().unwrap_or(FALSE));
                let (digit, carry) = self.add_bits(inputs);
                columns[place].push_back(digit);
                columns[place + 1].push_back(carry);
            }
        }
        columns[width..].iter().flatten().for_each(|&overflow| self.clause(&[!overflow]));
        columns[..width].iter().map(|column| column.front().copied().unwrap_or(FALSE)).collect()
    }

    /// The digit and the carry of three bits' sum.
    fn add_bits(&mut self, inputs: [Lit; 3]) -> (Lit, Lit) {
        let settle = |input: Lit| {
            if self.holds(input) {
                TRUE
            } else if self.holds(!input) {
                FALSE
            } else {
                input
            }
        };
        let mut inputs = inputs.map(settle);
        // The constants sort last.
        inputs.sort_unstable();
        let [a, b, c] = inputs;
        if b == c || b == !c {
            return if b == c { (a, b) } else { (!a, a) };
        }
        if let Some(&outputs) = self.sums.adders.get(&inputs) {
            return outputs;
        }
        let (digit, carry) = (self.fresh(), self.fresh());
        self.sums.adders.insert(inputs, (digit, carry));
        for [a, b, c, digit, carry] in [[a, b, c, digit, carry], [!a, !b, !c, !digit, !carry]] {
            self.clause(&[!a, !b, !c, digit]);
            for [x, y, z] in [[a, b, c], [b, c, a], [c, a, b]] {
                self.clause(&[!x, !y, carry]);
                self.clause(&[!x, digit, carry]);
                // Implied, but without it a full adder does not propagate to its digit.
                self.clause(&[!x, y, z, digit]);
            }
        }
        (digit, carry)
    }

    /// `guard → lesser ≤ greater`.
    fn numbers_ordered_if(&mut self, guard: Lit, lesser: &[Lit], greater: &[Lit]) {
        let mut undecided = guard;
        for place in (0..lesser.len().max(greater.len())).rev() {
            let (a, b) = (bit(lesser, place), bit(greater, place));
            self.clause(&[!undecided, !a, b]);
            if place > 0 && !self.holds(a) && !self.holds(!b) {
                let next = self.fresh();
                self.clause(&[!undecided, !a, next]);
                self.clause(&[!undecided, b, next]);
                undecided = next;
            }
        }
    }

    /// `guard → number ≤ max`.
    pub(in crate::auto) fn number_at_most_if(&mut self, guard: Lit, number: &[Lit], max: i128) {
        if max < 0 {
            return self.clause(&[!guard]);
        } else if max >> number.len() != 0 {
            return;
        }
        let mut clause = vec![!guard];
        for (place, &bit) in number.iter().enumerate().rev() {
            clause.push(!bit);
            if max >> place & 1 == 0 {
                self.clause(&clause);
                clause.pop();
            }
        }
    }

    /// `guard → number ≥ min`.
    pub(in crate::auto) fn number_at_least_if(&mut self, guard: Lit, number: &[Lit], min: i128) {
        self.number_at_most_if(guard, &negated(number), (1 << number.len()) - 1 - min);
    }
}
