//! The levels that ask for a support of instantiations of several variables.

use std::collections::{BTreeMap, BTreeSet};

use super::{Filter, Stop, without};
use crate::network::Relation;

/// For ascending sets of variables, the instantiations that were found not to extend.
pub(super) type Nogoods = BTreeMap<Vec<usize>, BTreeSet<Vec<usize>>>;

/// Variables, with the relations that a support over them must satisfy.
struct Join<'a> {
    scope: Vec<usize>,
    parts: Vec<&'a Relation<'a>>,
}

impl<'a> Join<'a> {
    fn of(relation: &'a Relation<'a>) -> Self {
        let mut scope = relation.scope.clone();
        scope.sort_unstable();
        Self { scope, parts: vec![relation] }
    }

    fn allows(&self, filter: &Filter) -> bool {
        self.parts.iter().all(|part| filter.network.allows(part, &filter.picks))
    }
}

/// The subsets of `size` items, or the whole if it is smaller, in lexicographic order.
fn subsets(items: &[usize], size: usize) -> impl Iterator<Item = Vec<usize>> {
    let size = size.min(items.len());
    let next = move |positions: &Vec<usize>| {
        let moved = (0..size).rfind(|&at| positions[at] + size - at < items.len())?;
        Some(positions[..moved].iter().copied().chain(positions[moved] + 1..).take(size).collect())
    };
    std::iter::successors(Some((0..size).collect()), next)
        .map(|positions| positions.iter().map(|&at| items[at]).collect())
}

impl<'a> Filter<'a> {
    pub(super) fn relational_arcs(&mut self, k: usize) -> Result<(), Stop> {
        self.network.relations.iter().try_for_each(|relation| self.check_nogoods(&Join::of(relation), k))
    }

    pub(super) fn joins(&mut self, i: usize, j: usize) -> Result<(), Stop> {
        self.for_each_join(i.saturating_add(j), |filter, join| filter.check_nogoods(join, i))
    }

    /// Visits the join within each set of `size` variables, and each relation that fits none.
    fn for_each_join(
        &mut self,
        size: usize,
        mut visit: impl FnMut(&mut Self, &Join<'a>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let network = self.network;
        let variables: Vec<usize> = (0..self.state.len()).collect();
        for scope in subsets(&variables, size) {
            let mut parts = Vec::new();
            for &variable in &scope {
                network.spend(network.incident[variable].len() as u64);
                let incident = network.incident[variable].iter().map(|&index| &network.relations[index]);
                parts.extend(incident.filter(|relation| {
                    relation.scope[0] == variable && relation.scope.iter().all(|other| scope.contains(other))
                }));
            }
            visit(self, &Join { scope, parts })?;
        }
        let mut larger = network.relations.iter().filter(|relation| relation.scope.len() > size);
        larger.try_for_each(|relation| visit(self, &Join::of(relation)))
    }

    /// Forward checks the instantiations of `k` variables that have no support on the join.
    fn check_nogoods(&mut self, join: &Join, k: usize) -> Result<(), Stop> {
        if k == 0 && !self.exists(&join.scope, |filter| Ok(join.allows(filter)))? {
            return Err(Stop::WipeOut);
        }
        for chosen in subsets(&join.scope, k) {
            self.tick()?;
            let rest = without(&join.scope, &chosen);
            for &variable in &chosen {
                if self.load_assigned(&without(&chosen, &[variable])) {
                    self.retain(variable, |filter| filter.exists(&rest, |filter| Ok(join.allows(filter))))?;
                }
            }
        }
        Ok(())
    }

    /// Records the instantiations of `i` variables that do not extend to `j` more, and removes the
    /// values that are only in such instantiations.
    pub(super) fn extensions(&mut self, i: usize, j: usize, nogoods: &mut Nogoods) -> Result<(), Stop> {
        self.for_each_join(i.saturating_add(j), |filter, join| {
            for chosen in subsets(&join.scope, i) {
                let failed = filter.without_extension(join, &chosen, nogoods)?;
                let known = nogoods.entry(chosen.clone()).or_default();
                filter.changed |= !failed.is_empty();
                known.extend(failed);
                for &variable in &chosen {
                    let others = without(&chosen, &[variable]);
                    filter.retain(variable, |filter| {
                        filter.exists(&others, |filter| Ok(!known.contains(&filter.tuple(&chosen))))
                    })?;
                }
            }
            Ok(())
        })
    }

    /// The instantiations of `chosen` that have no support on the join and are not yet nogoods.
    fn without_extension(
        &mut self,
        join: &Join,
        chosen: &[usize],
        nogoods: &Nogoods,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        let rest = without(&join.scope, chosen);
        let mut within = Vec::new();
        for variables in subsets(&join.scope, chosen.len()) {
            self.tick()?;
            within.extend(nogoods.get_key_value(&variables).filter(|entry| !entry.1.is_empty()));
        }
        let consistent = |filter: &mut Filter| {
            filter.network.spend(4 * within.len() as u64);
            Ok(join.allows(filter)
                && within.iter().all(|(scope, tuples)| !tuples.contains(&filter.tuple(scope))))
        };
        let mut failed = Vec::new();
        self.exists(chosen, |filter| {
            let tuple = filter.tuple(chosen);
            let known = nogoods.get(chosen).is_some_and(|tuples| tuples.contains(&tuple));
            if !known && !filter.exists(&rest, consistent)? {
                failed.push(tuple);
            }
            Ok(false)
        })?;
        Ok(failed)
    }

    fn tuple(&self, variables: &[usize]) -> Vec<usize> {
        self.network.spend(4);
        variables.iter().map(|&variable| self.picks[variable]).collect()
    }
}
