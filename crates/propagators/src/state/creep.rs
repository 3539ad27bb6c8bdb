//! A row and some differences can push bounds round a circle in small steps, for as long as the unit is fine.
//!
//! That happens where one task's earliness is another's lateness. The row plus those differences is an
//! inequality in which such terms cancel, and which fails at once.

use super::trail::{Creep, Inequality};
use super::{Inferred, Reason, Side, State};

/// Bounds seem to creep after so many rises on one level, besides some for each side.
const FEWEST_RISES: usize = 500;
/// How many rows are then looked at, and how many differences are followed from each term.
const MOST_TRIES: usize = 8;
const LONGEST_PATH: usize = 64;
/// With no greater weights and gaps, all that is worked out here fits 128 bits.
const LARGEST: i64 = 1 << 48;
const MOST_TERMS: usize = 2000;

impl State {
    /// Whether bounds have risen on this level far more often than there are sides.
    pub fn has_crept(&self) -> bool {
        self.levels.last().is_some_and(|level| self.entries.len() - level.entries >= self.creep_limit())
    }

    fn creep_limit(&self) -> usize {
        FEWEST_RISES + 4 * self.least.len()
    }

    /// Fails if bounds creep, and the row is why.
    #[inline]
    pub(super) fn refute_creep(&mut self, row: u32) -> Inferred {
        let first = self.levels.last().map_or(0, |level| level.entries);
        self.creep.seen = self.creep.seen.clamp(first, self.entries.len());
        if self.entries.len() - self.creep.seen < self.creep_limit() {
            return Ok(());
        }
        let recent = self.creep.seen.midpoint(self.entries.len());
        self.creep.tries += 1;
        if self.creep.tries == MOST_TRIES {
            self.creep = Creep { seen: self.entries.len(), tries: 0 };
        }
        let Some(Inequality { guards, terms, max }) = self.cancelled(row, recent) else { return Ok(()) };
        let least: i128 =
            terms.iter().map(|&(weight, side)| i128::from(weight) * i128::from(self.least(side))).sum();
        if least <= max {
            return Ok(());
        }
        Err(self.refute(|state, now| {
            guards.into_iter().for_each(|guard| state.need_literal(guard));
            state.need_sum(terms.into_iter().filter(|term| term.0 > 0), now, least - max - 1);
        }))
    }

    /// The row, with each term set off against those whose opposites it has lately followed by differences.
    fn cancelled(&mut self, row: u32, recent: usize) -> Option<Inequality> {
        let mut sum = self.inequality_of(row);
        if !self.holds(sum.guards[0])
            || sum.terms.len() > MOST_TERMS
            || sum.terms.iter().any(|term| term.0 > LARGEST)
        {
            return None;
        }
        let places: rustc_hash::FxHashMap<Side, usize> =
            sum.terms.iter().map(|term| term.1).zip(0..).collect();
        for own in 0..sum.terms.len() {
            let (mut side, mut gap, mut guards, mut stretches) =
                (sum.terms[own].1, 0, Vec::new(), Vec::new());
            for _ in 0..LONGEST_PATH {
                let place = self.latest[side.index()] as usize;
                let Some(Reason::Edge(edge)) =
                    self.entries.get(place).filter(|_| place >= recent).map(|it| it.reason)
                else {
                    break;
                };
                let (guard, it) = self.precedence(edge);
                if sum.terms[own].0 == 0 || it.gap.abs() > LARGEST.into() {
                    break;
                }
                self.work += 30;
                (side, gap) = (it.before, gap + it.gap);
                guards.push(guard);
                stretches.extend((it.stretch.1 != Side::ZERO).then_some(it.stretch));
                if let Some(&other) =
                    places.get(&-side).filter(|&&other| other != own && sum.terms[other].0 > 0)
                {
                    let weight = sum.terms[own].0.min(sum.terms[other].0);
                    [own, other].into_iter().for_each(|term| sum.terms[term].0 -= weight);
                    sum.max -= i128::from(weight) * gap;
                    sum.guards.extend(&guards);
                    for &(scale, stretch) in &stretches {
                        sum.terms.push((weight.checked_mul(scale).filter(|&it| it <= LARGEST)?, stretch));
                    }
                }
            }
        }
        (sum.terms.len() <= 2 * MOST_TERMS).then_some(sum)
    }
}
