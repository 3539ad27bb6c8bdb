//! The closure of a set of domains under each level of consistency, straight from its definition.

mod level;
mod local;
mod relational;
#[cfg(test)]
mod tests;

use crate::network::Network;
pub use level::Level;

/// For each variable, the picks left, ascending.
pub(crate) type State = Vec<Vec<usize>>;

/// Why there is no closure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The level proves that the domains hold no solution.
    WipeOut,
    /// It would take more work than was allowed.
    TooHard,
}

/// The domains as the problem declares them.
pub(crate) fn full_state(network: &Network) -> State {
    network.values.iter().map(|values| (0..values.len()).collect()).collect()
}

/// What is left of `state` when `level` is enforced, within about `allowance` units of work.
pub(crate) fn closure(network: &Network, level: Level, state: &State, allowance: u64) -> Result<State, Stop> {
    let mut filter = Filter {
        network,
        state: state.clone(),
        picks: vec![0; state.len()],
        deadline: network.work().saturating_add(allowance),
        changed: true,
    };
    network.spend(state.len() as u64);
    let mut constants = network.relations.iter().filter(|relation| relation.scope.is_empty());
    if state.iter().any(Vec::is_empty) || constants.any(|relation| !network.allows(relation, &[])) {
        return Err(Stop::WipeOut);
    }
    let mut nogoods = relational::Nogoods::default();
    while std::mem::take(&mut filter.changed) {
        match level {
            Level::Bounds => filter.bounds(),
            Level::ForwardChecking => filter.forward_check(),
            Level::Ac if network.max_arity() <= 2 => filter.arcs(),
            Level::Ac | Level::Gac => filter.generalised_arcs(),
            Level::RelationalAc { k } => filter.relational_arcs(k),
            Level::Joins { i, j } => filter.joins(i, j),
            Level::Consistency { i, j } => filter.extensions(i, j, &mut nogoods),
            Level::Global => filter.global(),
        }?;
    }
    Ok(filter.state)
}

/// Domains that are being filtered. Each level is a method that makes one pass.
struct Filter<'a> {
    network: &'a Network<'a>,
    state: State,
    /// The tuple under test.
    picks: Vec<usize>,
    deadline: u64,
    changed: bool,
}

impl Filter<'_> {
    fn tick(&self) -> Result<(), Stop> {
        self.network.spend(1);
        if self.network.work() > self.deadline { Err(Stop::TooHard) } else { Ok(()) }
    }

    /// Removes the variable's picks that fail `keep`, which finds the pick in `self.picks`.
    fn retain(
        &mut self,
        variable: usize,
        mut keep: impl FnMut(&mut Self) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        let mut kept = Vec::new();
        for pick in self.state[variable].clone() {
            self.tick()?;
            self.picks[variable] = pick;
            if keep(self)? {
                kept.push(pick);
            }
        }
        self.changed |= kept.len() < self.state[variable].len();
        self.state[variable] = kept;
        if self.state[variable].is_empty() { Err(Stop::WipeOut) } else { Ok(()) }
    }

    /// Whether some picks left to `variables` pass `test`, all others staying as they are.
    fn exists(
        &mut self,
        variables: &[usize],
        mut test: impl FnMut(&mut Self) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let mut positions = vec![0; variables.len()];
        variables.iter().for_each(|&variable| self.picks[variable] = self.state[variable][0]);
        self.network.spend(variables.len() as u64);
        'tuples: loop {
            self.tick()?;
            if test(self)? {
                return Ok(true);
            }
            for (position, &variable) in positions.iter_mut().zip(variables) {
                *position = (*position + 1) % self.state[variable].len();
                self.picks[variable] = self.state[variable][*position];
                if *position > 0 {
                    continue 'tuples;
                }
            }
            return Ok(false);
        }
    }

    /// If all the variables are assigned, puts their picks in place.
    fn load_assigned(&mut self, variables: &[usize]) -> bool {
        self.network.spend(variables.len() as u64);
        variables.iter().all(|&variable| {
            self.picks[variable] = self.state[variable][0];
            self.state[variable].len() == 1
        })
    }
}

fn without(variables: &[usize], dropped: &[usize]) -> Vec<usize> {
    variables.iter().copied().filter(|variable| !dropped.contains(variable)).collect()
}
