//! The levels that ask for a support of single values.

use super::{Filter, Stop, without};
use crate::network::Relation;

impl Filter<'_> {
    pub(super) fn forward_check(&mut self) -> Result<(), Stop> {
        let network = self.network;
        for relation in &network.relations {
            for &variable in &relation.scope {
                self.tick()?;
                if self.load_assigned(&without(&relation.scope, &[variable])) {
                    self.retain(variable, |filter| Ok(network.allows(relation, &filter.picks)))?;
                }
            }
        }
        Ok(())
    }

    /// Revises each arc of a network whose relations have at most two variables.
    pub(super) fn arcs(&mut self) -> Result<(), Stop> {
        let network = self.network;
        for relation in &network.relations {
            match relation.scope[..] {
                [only] => self.retain(only, |filter| Ok(network.allows(relation, &filter.picks)))?,
                [first, second] => {
                    for (revised, other) in [(first, second), (second, first)] {
                        self.retain(revised, |Filter { state, picks, .. }| {
                            Ok(state[other].iter().any(|&support| {
                                picks[other] = support;
                                network.allows(relation, picks)
                            }))
                        })?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn generalised_arcs(&mut self) -> Result<(), Stop> {
        let network = self.network;
        for relation in &network.relations {
            for &variable in &relation.scope {
                let others = without(&relation.scope, &[variable]);
                self.retain(variable, |filter| filter.supported(relation, &others))?;
            }
        }
        Ok(())
    }

    fn supported(&mut self, relation: &Relation, others: &[usize]) -> Result<bool, Stop> {
        self.exists(others, |filter| Ok(filter.network.allows(relation, &filter.picks)))
    }

    pub(super) fn bounds(&mut self) -> Result<(), Stop> {
        let network = self.network;
        for relation in &network.relations {
            for &variable in &relation.scope {
                let others = without(&relation.scope, &[variable]);
                let hull = |picks: &[usize]| (picks[0]..=picks[picks.len() - 1]).collect::<Vec<_>>();
                let hulls: Vec<_> = others.iter().map(|&other| hull(&self.state[other])).collect();
                let holed: Vec<_> = others
                    .iter()
                    .zip(hulls)
                    .map(|(&at, hull)| std::mem::replace(&mut self.state[at], hull))
                    .collect();
                let picks = self.state[variable].clone();
                let least = self.first_supported(relation, variable, &others, picks.iter())?;
                let greatest = self.first_supported(relation, variable, &others, picks.iter().rev())?;
                others.iter().zip(holed).for_each(|(&other, picks)| self.state[other] = picks);
                self.retain(variable, |filter| Ok((least..=greatest).contains(&filter.picks[variable])))?;
            }
        }
        Ok(())
    }

    fn first_supported<'p>(
        &mut self,
        relation: &Relation,
        variable: usize,
        others: &[usize],
        picks: impl Iterator<Item = &'p usize>,
    ) -> Result<usize, Stop> {
        for &pick in picks {
            self.picks[variable] = pick;
            if self.supported(relation, others)? {
                return Ok(pick);
            }
        }
        Err(Stop::WipeOut)
    }

    /// Seeks a solution for each value that is in none of those found so far.
    pub(super) fn global(&mut self) -> Result<(), Stop> {
        let mut seen: Vec<_> = self.network.values.iter().map(|values| vec![false; values.len()]).collect();
        for variable in 0..self.state.len() {
            self.retain(variable, |filter| {
                let pick = filter.picks[variable];
                if !seen[variable][pick] && filter.solve_with(variable, pick)? {
                    seen.iter_mut().zip(&filter.picks).for_each(|(seen, &used)| seen[used] = true);
                }
                Ok(seen[variable][pick])
            })?;
        }
        self.changed = false;
        Ok(())
    }

    /// Plain backtracking, which tests a relation when its last variable is set.
    fn solve_with(&mut self, fixed: usize, pick: usize) -> Result<bool, Stop> {
        let network = self.network;
        let mut tried = vec![0; self.state.len()];
        let mut variable = 0;
        while variable < tried.len() {
            self.tick()?;
            let candidates = if variable == fixed { &[pick][..] } else { &self.state[variable] };
            let Some(&candidate) = candidates.get(tried[variable]) else {
                tried[variable] = 0;
                let Some(previous) = variable.checked_sub(1) else { return Ok(false) };
                variable = previous;
                continue;
            };
            tried[variable] += 1;
            self.picks[variable] = candidate;
            let mut complete = (network.incident[variable].iter().map(|&index| &network.relations[index]))
                .filter(|relation| relation.scope.iter().all(|&other| other <= variable));
            if complete.all(|relation| network.allows(relation, &self.picks)) {
                variable += 1;
            }
        }
        Ok(true)
    }
}
