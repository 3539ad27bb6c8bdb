//! Sums as trees of order-encoded partial sums: a generalised totalizer over integers.
//!
//! Each node keeps only the values that the bounds and the other terms leave open.

use super::Inequality;
use crate::Lit;
use crate::auto::integer::Kind;
use crate::auto::term::{Atom, Term, gcd};
use crate::auto::{Builder, FALSE, TRUE};

/// Longer sums are never chains, whose recursion is as deep as they are long.
const LONGEST_CHAIN: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::auto) enum Shape {
    Balanced,
    /// Two chains that meet at the root: smaller when many weights differ.
    Chains,
}

/// Ascending values, each with the literal for "at least this"; the first is constant.
#[derive(Clone, Debug)]
pub(in crate::auto) struct Ladder(Vec<(i128, Lit)>);

impl Ladder {
    fn at_least(&self, value: i128) -> Lit {
        self.rung(self.0.partition_point(|rung| rung.0 < value))
    }

    fn rung(&self, rank: usize) -> Lit {
        self.0.get(rank).map_or(FALSE, |rung| rung.1)
    }

    /// The ladder of the negated number.
    fn mirrored(&self) -> Self {
        Self((0..self.0.len()).rev().map(|rank| (-self.0[rank].0, !self.rung(rank + 1))).collect())
    }
}

struct Leaf {
    term: Term,
    count: u64,
}

/// The terms in tree order, and what their sum must meet.
struct Tree {
    leaves: Vec<Leaf>,
    /// For each prefix of the leaves: its least sum, its greatest sum and its steps between values.
    prefixes: Vec<(i128, i128, u128)>,
    shape: Shape,
    guard: Lit,
    min: Option<i128>,
    max: i128,
    is_reused: bool,
}

type Span = std::ops::Range<usize>;

impl Tree {
    fn bounds(&self, span: &Span) -> (i128, i128) {
        let (before, through) = (self.prefixes[span.start], self.prefixes[span.end]);
        (through.0 - before.0, through.1 - before.1)
    }

    /// The values of a partial sum that matter. Above them it is too great; below them it is too
    /// small or, without a lower bound, harmless.
    fn window(&self, span: &Span) -> (i128, i128) {
        let (own, all) = (self.bounds(span), self.bounds(&(0..self.leaves.len())));
        let lowest = if self.is_reused { own.0 } else { self.min.unwrap_or(self.max) - (all.1 - own.1) };
        (lowest.clamp(own.0, own.1), (self.max - (all.0 - own.0)).min(own.1))
    }

    fn split(&self, span: &Span) -> (Span, Span) {
        let steps = |end: usize| self.prefixes[end].2;
        let middle = if self.shape == Shape::Chains && span.len() < self.leaves.len() {
            span.end - 1
        } else {
            let half = steps(span.start).midpoint(steps(span.end));
            let after = span.start + self.prefixes[span.clone()].partition_point(|prefix| prefix.2 < half);
            let after = after.clamp(span.start + 1, span.end - 1);
            let is_before_nearer =
                after > span.start + 1 && steps(after - 1).abs_diff(half) < steps(after).abs_diff(half);
            after - usize::from(is_before_nearer)
        };
        (span.start..middle, middle..span.end)
    }

    /// The node's values and their spacing, and the clauses of its subtree, all estimated.
    fn estimate(&self, span: &Span) -> (f64, i128, f64) {
        let (lowest, highest) = self.window(span);
        let room = |spacing: i128| ((highest - lowest).max(0) / spacing.max(1) + 1) as f64;
        if let [leaf] = &self.leaves[span.clone()] {
            let count = room(leaf.term.scale.abs()).min(leaf.count as f64);
            return (count, leaf.term.scale.abs(), count / 4.0);
        }
        let (left, right) = self.split(span);
        let (left, right) = (self.estimate(&left), self.estimate(&right));
        let spacing = gcd(left.1, right.1);
        let count = room(spacing).min(left.0 * right.0);
        let sides = if self.min.is_some() { 2.0 } else { 1.0 };
        let own =
            if span.len() == self.leaves.len() { left.0.min(right.0) } else { left.0 * right.0 + count };
        (count, spacing, left.2 + right.2 + sides * own)
    }
}

impl Builder<'_> {
    fn tree(&self, inequality: &Inequality, is_reused: bool) -> Tree {
        let leaf = |&term: &Term| Leaf { term, count: self.count(term) };
        let mut leaves: Vec<Leaf> = inequality.terms.iter().map(leaf).collect();
        // Like weights side by side have few distinct sums. A term that is as wide as the others
        // together, such as their total, goes last so that it meets them at the root.
        let steps: u128 = leaves.iter().map(|leaf| u128::from(leaf.count - 1)).sum();
        leaves.sort_by_key(|leaf| {
            (leaf.count > 2 && u128::from(leaf.count) * 3 > steps, leaf.term.scale.abs())
        });
        if let Some(widest) = (0..leaves.len()).max_by_key(|&index| leaves[index].count)
            && leaves[widest].count > 2
            && u128::from(leaves[widest].count) * 3 > steps
        {
            leaves[widest..].rotate_left(1);
        }
        let mut prefixes = vec![(0, 0, 0)];
        for (index, leaf) in leaves.iter().enumerate() {
            let (before, (min, max)) = (prefixes[index], self.bounds(leaf.term));
            prefixes.push((before.0 + min, before.1 + max, before.2 + u128::from(leaf.count - 1)));
        }
        let &Inequality { guard, min, max, .. } = inequality;
        Tree { leaves, prefixes, shape: Shape::Balanced, guard, min, max, is_reused }
    }

    /// The shape with the fewest clauses, and their estimated number.
    pub(super) fn best_tree(&self, inequality: &Inequality, is_reused: bool) -> (Shape, f64) {
        let mut tree = self.tree(inequality, is_reused);
        let all = 0..tree.leaves.len();
        let balanced = tree.estimate(&all).2;
        if !(5..=LONGEST_CHAIN).contains(&all.len()) {
            return (Shape::Balanced, balanced);
        }
        tree.shape = Shape::Chains;
        let chains = tree.estimate(&all).2;
        // Chains have many more variables for their clauses.
        if chains * 2.0 < balanced { (Shape::Chains, chains * 2.0) } else { (Shape::Balanced, balanced) }
    }

    pub(super) fn encode_by_tree(&mut self, inequality: &Inequality, shape: Shape) {
        let Some((left, right)) = self.halves(inequality, shape, false) else { return };
        self.ladders_at_most_if(inequality.guard, &left, &right, inequality.max);
        if let Some(min) = inequality.min {
            self.ladders_at_most_if(inequality.guard, &left.mirrored(), &right.mirrored(), -min);
        }
    }

    /// The two children of the root; `None`, with the guard refuted, if the bounds cannot be met.
    pub(in crate::auto) fn halves(
        &mut self,
        inequality: &Inequality,
        shape: Shape,
        is_reused: bool,
    ) -> Option<(Ladder, Ladder)> {
        let tree = Tree { shape, ..self.tree(inequality, is_reused) };
        let all = 0..tree.leaves.len();
        let halves = if all.len() == 1 {
            self.node(&tree, &all).map(|only| (only, Ladder(vec![(0, TRUE)])))
        } else {
            let (left, right) = tree.split(&all);
            self.node(&tree, &left).and_then(|left| Some((left, self.node(&tree, &right)?)))
        };
        if halves.is_none() {
            self.clause(&[!inequality.guard]);
        }
        halves
    }

    /// `guard → left + right ≤ max`.
    pub(in crate::auto) fn ladders_at_most_if(
        &mut self,
        guard: Lit,
        left: &Ladder,
        right: &Ladder,
        max: i128,
    ) {
        let mut last = FALSE;
        for &(value, at_least) in &left.0 {
            let excess = right.at_least(max - value + 1);
            if std::mem::replace(&mut last, excess) != excess {
                self.clause(&[!guard, !at_least, !excess]);
            }
        }
    }

    fn node(&mut self, tree: &Tree, span: &Span) -> Option<Ladder> {
        let (lowest, highest) = tree.window(span);
        if let [leaf] = &tree.leaves[span.clone()] {
            return self.leaf(tree, leaf.term, lowest, highest);
        }
        let (left, right) = tree.split(span);
        let (left, right) = (self.node(tree, &left)?, self.node(tree, &right)?);
        let sums = left
            .0
            .iter()
            .flat_map(|a| right.0.iter().map(move |b| a.0 + b.0).take_while(|&sum| sum <= highest));
        let mut values: Vec<i128> = match tree.min {
            Some(_) => sums.filter(|&sum| sum >= lowest).collect(),
            None => sums.map(|sum| sum.max(lowest)).collect(),
        };
        values.sort();
        values.dedup();
        if values.is_empty() || self.failed() {
            return None;
        }
        let rung = |(rank, value)| (value, if rank == 0 { TRUE } else { self.fresh() });
        let total = Ladder(values.into_iter().enumerate().map(rung).collect());
        total.0.windows(2).for_each(|pair| self.clause(&[!pair[1].1, pair[0].1]));
        self.add_upwards(tree.guard, &left, &right, &total);
        if tree.min.is_some() {
            self.add_upwards(tree.guard, &left.mirrored(), &right.mirrored(), &total.mirrored());
        }
        Some(total)
    }

    /// `left ≥ a ∧ right ≥ b → total ≥ a + b`, where passing the top of `total` refutes the guard.
    fn add_upwards(&mut self, guard: Lit, left: &Ladder, right: &Ladder, total: &Ladder) {
        for &(a, left_rung) in &left.0 {
            let mut rank = 0;
            for &(b, right_rung) in &right.0 {
                if total.0[rank].0 >= a + b {
                    continue;
                }
                rank += 1;
                if total.0.get(rank).is_some_and(|rung| rung.0 < a + b) {
                    rank += total.0[rank..].partition_point(|rung| rung.0 < a + b);
                }
                let Some(&(_, rung)) = total.0.get(rank) else {
                    self.clause(&[!guard, !left_rung, !right_rung]);
                    break;
                };
                self.clause(&[!left_rung, !right_rung, rung]);
            }
        }
    }

    fn leaf(&mut self, tree: &Tree, term: Term, lowest: i128, highest: i128) -> Option<Ladder> {
        let beyond = self.is_at_least(term, highest + 1);
        self.clause(&[!tree.guard, !beyond]);
        let mut rungs = Vec::new();
        if tree.min.is_some() {
            let enough = self.is_at_least(term, lowest);
            self.clause(&[!tree.guard, enough]);
        } else if lowest <= highest {
            rungs.push((lowest, TRUE));
        }
        let first = lowest + rungs.len() as i128;
        if term.scale == 0 {
            rungs.extend((first..=highest).contains(&term.offset).then_some((term.offset, TRUE)));
        } else {
            let open = self.atom_values_between(term, first, highest);
            if let Atom::Integer(id) = term.atom
                && open.size() >= self.count(term) / 4
            {
                self.view(id, Kind::Order);
            }
            let start = rungs.len();
            rungs.extend(open.values().map(|value| (term.at(value), self.is_at_least(term, term.at(value)))));
            if term.scale < 0 {
                rungs[start..].reverse();
            }
        }
        rungs.first_mut()?.1 = TRUE;
        Some(Ladder(rungs))
    }
}
