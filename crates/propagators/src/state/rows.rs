//! Linear inequalities, which hold when their guards do.

use clauseway_presolve::flat::{clamp, floor_div};

use super::records::{Row, Summand};
use super::trail::Inequality;
use super::{Inferred, Lit, Reason, Side, State, Trigger};

impl State {
    /// The weights are positive, and no integer occurs twice.
    fn new_row(&self, guard: Lit, terms: impl Iterator<Item = (i64, Side)>, max: i128) -> Row {
        let mut slack = max;
        let summand = |(weight, side): (i64, Side)| {
            let (min, max) = self.root_bounds(side);
            slack -= i128::from(weight) * i128::from(self.least(side));
            Summand { weight, side, reach: i128::from(weight) * (i128::from(max) - i128::from(min)) }
        };
        let terms: Vec<Summand> = terms.map(summand).collect();
        Row { guard, reach: terms.iter().map(|term| term.reach).max().unwrap_or(0), terms, max, slack }
    }

    pub fn add_row(&mut self, guard: Lit, terms: impl Iterator<Item = (i64, Side)>, max: i128) {
        let (id, mut row) = (self.rows.len() as u32, self.new_row(guard, terms, max));
        row.terms.sort_by_key(|term| -term.reach);
        row.terms.iter().for_each(|term| self.watches[term.side.index()].rows.push((id, term.weight)));
        self.rows.push(row);
        self.on(guard, Trigger::Row(id));
        self.row_queue.make_room(self.rows.len());
        self.row_queue.push(id);
    }

    pub(super) fn inequality_of(&self, row: u32) -> Inequality {
        let Row { guard, terms, max, .. } = &self.rows[row as usize];
        Inequality {
            guards: vec![*guard],
            terms: terms.iter().map(|it| (it.weight, it.side)).collect(),
            max: *max,
        }
    }

    /// Infers what it can from an inequality that all solutions meet, once.
    pub fn apply_lemma(&mut self, terms: impl Iterator<Item = (i64, Side)>, max: i128) -> Inferred {
        let (count, entries) = (self.lemmas.len(), self.entries.len());
        self.lemmas.push(self.new_row(Lit::TRUE, terms, max));
        let inferred = self.propagate_row(Reason::Lemma(count as u32));
        if self.entries.len() == entries {
            self.lemmas.pop();
        }
        inferred
    }

    #[inline]
    fn row(&self, which: Reason) -> &Row {
        match which {
            Reason::Row(id) => &self.rows[id as usize],
            Reason::Lemma(id) => &self.lemmas[id as usize],
            _ => unreachable!("the reason is a row"),
        }
    }

    pub(super) fn propagate_row(&mut self, which: Reason) -> Inferred {
        let &Row { guard, slack, ref terms, .. } = self.row(which);
        if slack < 0 {
            return self.set(!guard, which, 0);
        }
        let (count, is_sorted) =
            (if self.holds(guard) { terms.len() } else { 0 }, matches!(which, Reason::Row(_)));
        self.work += 10;
        for place in 0..count {
            let Summand { weight, side, reach } = self.row(which).terms[place];
            if reach <= slack && is_sorted {
                break;
            }
            self.work += 3;
            let (least, most) = (self.least(side), self.most(side));
            if least < most && i128::from(weight) * (i128::from(most) - i128::from(least)) > slack {
                self.push(-side, clamp(-i128::from(least) - floor_div(slack, weight.into())), which)?;
            }
        }
        Ok(())
    }

    /// Needs what made a row raise a side to a bound, or else made its guard false.
    pub(super) fn need_row(&mut self, which: Reason, raised: Option<(Side, i64)>, moment: u32) {
        let (guard, max) = (self.row(which).guard, self.row(which).max);
        let (mut total, mut others) = (0, std::mem::take(&mut self.summands));
        for &Summand { weight, side, .. } in &self.row(which).terms {
            let value = match raised {
                Some((raised, bound)) if raised == -side => 1 - bound,
                _ if self.least(side) == self.root[side.index()] => self.least(side),
                _ => {
                    others.push((weight, side));
                    self.least_at(side, moment)
                }
            };
            total += i128::from(weight) * i128::from(value);
        }
        self.work += 4 * self.row(which).terms.len() as u64;
        if raised.is_some() {
            self.need_literal(guard);
        }
        self.need_sum(others.drain(..), moment, total - max - 1);
        self.summands = others;
    }
}
