//! Conditional rows over the same sum, which propagation on bounds would not relate to each other.

use rustc_hash::FxHashMap;

use super::{Simplified, Simplifier};
use crate::flat::{Atom, Constraint, INFINITE, Linear, Operand, Sum, Term, Var};

/// A row without its terms.
#[derive(Clone, Copy)]
struct Range {
    position: usize,
    guard: Atom,
    min: i128,
    max: i128,
}

/// Two rows by which an atom tells whether the sum is low or high.
struct Split {
    low: Range,
    high: Range,
}

/// The splits of a sum, ascending. Of two that overlap, only the first is one.
fn splits(ranges: &[Range]) -> Vec<Split> {
    let highs: FxHashMap<Atom, Range> =
        ranges.iter().filter(|it| it.max >= INFINITE).map(|it| (it.guard, *it)).collect();
    let split = |&low: &Range| {
        let high = *highs.get(&!low.guard).filter(|high| high.min > low.max)?;
        Some(Split { low, high })
    };
    let mut splits: Vec<Split> = ranges.iter().filter(|it| it.min <= -INFINITE).filter_map(split).collect();
    splits.sort_by_key(|split| split.low.max);
    splits.dedup_by(|next, kept| next.low.max < kept.high.min);
    splits
}

impl Simplifier {
    /// For each variable, the allDifferents that have it, and what they add to it.
    fn rivalries(&self) -> FxHashMap<Var, Vec<(usize, i64)>> {
        let mut rivalries = FxHashMap::<Var, Vec<_>>::default();
        for (position, constraint) in self.constraints.iter().enumerate() {
            let Some(Constraint::AllDifferent(terms)) = constraint else { continue };
            for term in terms.iter().filter(|term| term.is_shift()) {
                rivalries.entry(term.var()).or_default().push((position, term.offset));
            }
        }
        rivalries
    }

    /// Has the guards of rows over one sum imply each other, and drops the rows that then say nothing new.
    pub(super) fn link_comparisons(&mut self) -> Simplified {
        let (rivalries, mut sums) = (self.rivalries(), FxHashMap::<&[(i64, Operand)], Vec<Range>>::default());
        for (position, Linear { guard, terms, min, max }) in self.linears() {
            sums.entry(terms).or_default().push(Range { position, guard: *guard, min: *min, max: *max });
        }
        let hole = |terms: &[(i64, Operand)]| {
            let [(1, plus), (-1, minus)] = *terms else { return None };
            let lists = |it: Operand| rivalries.get(&it.var).filter(|_| !it.is_atom());
            let others = lists(minus)?;
            lists(plus)?.iter().find_map(|own| {
                Some(i128::from(others.iter().find(|other| other.0 == own.0)?.1) - i128::from(own.1))
            })
        };
        let is_shared = |ranges: &[Range]| ranges.len() > 1 && ranges.iter().any(|it| it.guard != Atom::TRUE);
        let mut groups: Vec<_> =
            sums.into_iter().filter(|it| is_shared(&it.1)).map(|(terms, it)| (it, hole(terms))).collect();
        groups.sort_unstable_by_key(|group| group.0[0].position);
        groups.into_iter().try_for_each(|(ranges, hole)| self.link(ranges, hole))?;
        self.settle()
    }

    /// The sum cannot have the value `hole`.
    fn link(&mut self, mut ranges: Vec<Range>, hole: Option<i128>) -> Simplified {
        for range in &mut ranges {
            range.min += i128::from(Some(range.min) == hole);
            range.max -= i128::from(Some(range.max) == hole);
        }
        let (facts, guarded): (Vec<Range>, Vec<Range>) = ranges.iter().partition(|it| it.guard == Atom::TRUE);
        let (min, max) = facts.iter().fold((-INFINITE, INFINITE), |a, b| (a.0.max(b.min), a.1.min(b.max)));
        let mut open = Vec::new();
        for range in guarded {
            if range.min.max(min) > range.max.min(max) {
                self.require(!range.guard)?;
            } else if range.min <= min && max <= range.max {
                self.constraints[range.position] = None;
            } else {
                open.push(range);
            }
        }
        let splits = splits(&open);
        for range in open {
            let above = splits.partition_point(|split| split.high.min <= range.max);
            let below = splits.partition_point(|split| split.low.max < range.min);
            let (upper, lower) = (splits.get(above), splits[..below].last());
            if upper.is_some_and(|split| split.low.position == range.position) {
                let next = splits.get(above + 1).map(|next| vec![!range.guard, next.low.guard]);
                next.into_iter().for_each(|atoms| self.add(Constraint::Clause(atoms)));
            } else if lower.is_none_or(|split| split.high.position != range.position) {
                let (upper, lower) = (upper.map(|split| split.low), lower.map(|split| split.high));
                for implied in upper.into_iter().chain(lower) {
                    self.add(Constraint::Clause(vec![!range.guard, implied.guard]));
                }
                let said = (lower.map_or(-INFINITE, |it| it.min), upper.map_or(INFINITE, |it| it.max));
                if range.min <= said.0 && said.1 <= range.max {
                    self.constraints[range.position] = None;
                    if let Some(Split { low, high }) = splits.get(above).or(splits[..below].last()) {
                        // The rows that stay are to propagate as well as the one that goes.
                        self.restate(*low);
                        self.restate(*high);
                    }
                }
            }
        }
        Ok(())
    }

    fn restate(&mut self, range: Range) {
        if let Some(Constraint::Linear(row)) = &mut self.constraints[range.position] {
            (row.min, row.max) = (range.min, range.max);
        }
    }

    /// A choice between two terms by which of them is less is their minimum or their maximum.
    pub(super) fn find_extrema(&mut self) -> Simplified {
        let rows = self.linears().filter(|(_, row)| row.guard != Atom::TRUE && row.terms.len() == 2);
        let ranges: FxHashMap<_, _> =
            rows.map(|(_, row)| ((row.guard, &row.terms[..]), (row.min, row.max))).collect();
        // Whether the first term is at most the second under the atom, and whether it is at least that.
        let order = |atom: Atom, first: Term, second: Term| {
            let mut difference = Sum::from(first).minus(second).ok()?;
            difference.merge().ok()?;
            let mut row = Linear::new(atom, difference, 0, 0);
            let is_mirrored = row.terms.first()?.0 < 0;
            if is_mirrored {
                row.mirror();
            }
            let (min, max) = *ranges.get(&(atom, &row.terms[..]))?;
            let (is_below, is_above) = (max <= row.max, min >= row.min);
            Some(if is_mirrored { (is_above, is_below) } else { (is_below, is_above) })
        };
        let extremum = |(position, constraint): (usize, &Option<Constraint>)| {
            let Some(Constraint::Element { result, index, cells }) = constraint else { return None };
            let [(first_key, first), (second_key, second)] = cells[..] else { return None };
            let [picks_first, picks_second] = [first_key, second_key].map(|key| self.flat.is(*index, key));
            match (order(picks_first, first, second)?, order(picks_second, second, first)?) {
                _ if picks_first != !picks_second => None,
                ((true, _), (true, _)) => Some((position, -*result, vec![-first, -second])),
                ((_, true), (_, true)) => Some((position, *result, vec![first, second])),
                _ => None,
            }
        };
        let found: Vec<_> = self.constraints.iter().enumerate().filter_map(extremum).collect();
        for (position, result, terms) in found {
            self.constraints[position] = None;
            self.add(Constraint::Maximum { result, terms });
        }
        self.settle()
    }
}
