//! gen-sequence. Bacchus, *GAC via Unit Propagation*.
//!
//! One counter, encoded as for `among`, runs over the whole list: `qᵢˢ` says that i of the first s values
//! are counted. A window from step g to step h that allows `min … max` gets `¬qᵢᵍ ∨ qʰᵢ₊min ∨ … ∨ qʰᵢ₊max`
//! for each i, and the same backwards: O(m·n²) literals for m windows. Unit propagation with failed
//! literals achieves generalised arc consistency on the conjunction of the windows.

use std::ops::Range;

use clauseway_model::{Domain, Problem, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::among::{self, Among};
use super::domains::Domains;
use super::output::{Flow, Output};
use super::regular;

/// How often the counts that forked or closed a chain are tried in a chain of their own.
const ROUNDS: usize = 4;

pub(super) struct Sequence {
    pub list: Vec<VarId>,
    pub counted: Domain,
    /// Positions in the list, with the least and the greatest count there.
    pub windows: Vec<(Range<usize>, i64, i64)>,
}

impl Sequence {
    pub fn literals(&self, problem: &Problem) -> f64 {
        let steps = (self.list.len() + 1) as f64;
        let windows = self.windows.iter().map(|(window, min, max)| {
            let choices = (*max as f64 - *min as f64 + 1.0).clamp(0.0, window.end as f64 + 1.0);
            (window.start + window.end + 2) as f64 * (1.0 + choices)
        });
        among::counter_literals(problem, &self.list, steps * (steps + 1.0) / 2.0) + windows.sum::<f64>()
    }

    pub fn emit(&self, out: &mut Output, domains: &Domains) -> Flow {
        let length = self.list.len() as u32;
        let automaton = among::counter(length, &Domain::range(0, length.into()));
        let steps = among::indicators(out, domains, &self.list, &self.counted)?;
        let layers = regular::unroll(out, steps.into_iter(), &automaton, |step| step + 1)?;
        let mut clause = Vec::new();
        for (window, min, max) in &self.windows {
            let (first, last, min, max) =
                (&layers[window.start], &layers[window.end], i128::from(*min), i128::from(*max));
            for (own, other, least, most) in [(first, last, min, max), (last, first, -max, -min)] {
                for (count, &state) in (0..).zip(own) {
                    let place = |count: i128| count.clamp(0, other.len() as i128) as usize;
                    clause.clear();
                    clause.push(!state);
                    clause
                        .extend(other.get(place(count + least)..place(count + most + 1)).unwrap_or_default());
                    out.emit(&clause)?;
                }
            }
        }
        Ok(())
    }
}

/// Finds sequences of two or more counts, each with the positions of its counts.
pub(super) fn recognise(counts: &[&Among]) -> Vec<(Sequence, Vec<usize>)> {
    let mut found = Vec::new();
    for mut left in overlapping(counts) {
        left.sort_unstable_by_key(|&index| (std::cmp::Reverse(counts[index].list.len()), index));
        for _ in 0..ROUNDS {
            let mut chains = Chains::default();
            let linked;
            (linked, left) = left.into_iter().partition(|&index| chains.link(&counts[index].list));
            found.extend(chains.sequences(counts, &linked));
        }
    }
    found
}

/// Groups the counts with a range of the same values that are connected by shared neighbours.
///
/// Windows that share just one variable gain nothing from a common counter.
fn overlapping(counts: &[&Among]) -> Vec<Vec<usize>> {
    let neighbours = |index: usize| {
        let Among { list, counted, counts } = counts[index];
        list.windows(2).filter(|_| counts.ranges().len() == 1).map(move |pair| (counted, pair))
    };
    let mut holders: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for index in 0..counts.len() {
        neighbours(index).for_each(|pair| holders.entry(pair).or_default().push(index));
    }
    let (mut is_grouped, mut groups) = (vec![false; counts.len()], Vec::new());
    for first in 0..counts.len() {
        let (mut group, mut waiting) = (Vec::new(), vec![first]);
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut is_grouped[index], true) {
                group.push(index);
                waiting.extend(neighbours(index).filter_map(|pair| holders.remove(&pair)).flatten());
            }
        }
        groups.extend((group.len() > 1).then_some(group));
    }
    groups
}

/// Variables in chains, such that each list that was linked is a stretch of one chain.
#[derive(Default)]
struct Chains {
    next: FxHashMap<VarId, VarId>,
    previous: FxHashMap<VarId, VarId>,
    /// A union-find forest with one tree for each chain.
    parents: FxHashMap<VarId, VarId>,
}

impl Chains {
    fn root(&mut self, mut variable: VarId) -> VarId {
        while let Some(&parent) = self.parents.get(&variable) {
            let grandparent = self.parents.get(&parent).copied().unwrap_or(parent);
            self.parents.insert(variable, grandparent);
            variable = grandparent;
        }
        variable
    }

    /// Links a list, unless that would fork a chain or close one.
    fn link(&mut self, list: &[VarId]) -> bool {
        let root = self.root(list[0]);
        let mut roots = FxHashSet::from_iter([root]);
        for pair in list.windows(2) {
            let is_free = !self.next.contains_key(&pair[0]) && !self.previous.contains_key(&pair[1]);
            if self.next.get(&pair[0]) != Some(&pair[1]) && !(is_free && roots.insert(self.root(pair[1]))) {
                return false;
            }
        }
        for pair in list.windows(2) {
            self.previous.insert(pair[1], pair[0]);
            self.next.insert(pair[0], pair[1]);
        }
        self.parents.extend(roots.into_iter().filter(|&other| other != root).map(|other| (other, root)));
        true
    }

    fn sequences(&self, counts: &[&Among], linked: &[usize]) -> Vec<(Sequence, Vec<usize>)> {
        let mut places: FxHashMap<VarId, (usize, usize)> = FxHashMap::default();
        let mut chains: Vec<(Sequence, Vec<usize>)> = Vec::new();
        for &index in linked {
            let Among { list, counted, counts } = counts[index];
            if !places.contains_key(&list[0]) {
                let head = std::iter::successors(Some(list[0]), |at| self.previous.get(at).copied()).last();
                let list: Vec<_> = std::iter::successors(head, |at| self.next.get(at).copied()).collect();
                places.extend(
                    list.iter().enumerate().map(|(place, &variable)| (variable, (chains.len(), place))),
                );
                chains.push((Sequence { list, counted: counted.clone(), windows: Vec::new() }, Vec::new()));
            }
            let ((chain, start), (min, max)) = (places[&list[0]], counts.ranges()[0]);
            chains[chain].0.windows.push((start..start + list.len(), min, max));
            chains[chain].1.push(index);
        }
        chains.retain(|(_, members)| members.len() > 1);
        chains
    }
}
