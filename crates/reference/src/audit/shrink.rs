//! Shrinks a state on which propagation and a level differ: fewer constraints, then fewer prunings.

use clauseway_encodings::Spec;
use clauseway_model::{Domain, Problem, VarId};

use super::probe::Probe;
use super::{AuditOptions, Counterexample, STATE_SHARE, Side};
use crate::consistency::{State, Stop, closure, full_state};
use crate::network::Network;
use crate::{Level, ReferenceError};

/// Shrinking may take this many times a level's effort.
const SHRINKING_EFFORTS: u64 = 4;
/// What encoding one literal again counts for.
const LITERAL_WORK: u64 = 8;

/// The problem's variables with only these constraints, and nothing to optimise.
pub(super) fn with_constraints(problem: &Problem, kept: &[usize]) -> Problem {
    let mut part = Problem::default();
    part.variables.clone_from(&problem.variables);
    part.arrays.clone_from(&problem.arrays);
    part.symbols.clone_from(&problem.symbols);
    part.constraints = kept.iter().map(|&index| problem.constraints[index].clone()).collect();
    part
}

pub(super) struct Case<'a> {
    pub problem: &'a Problem,
    pub spec: &'a Spec,
    pub options: &'a AuditOptions,
    pub level: Level,
    pub side: Side,
}

impl Case<'_> {
    pub fn shrink(&self, mut kept: Vec<usize>, mut state: State) -> Result<Counterexample, ReferenceError> {
        let mut effort_left = self.options.effort.saturating_mul(SHRINKING_EFFORTS);
        loop {
            let count = kept.len();
            minimise(&mut kept, |fewer| {
                effort_left > 0 && self.differs_with(fewer, &state, &mut effort_left)
            });

            let problem = with_constraints(self.problem, &kept);
            let network = Network::new(&problem)?;
            let mut probe = Probe::new(&problem, &network, self.spec, self.options)?;
            let full = full_state(&network);
            let mut pruned: Vec<(usize, usize)> =
                Side::Missed.difference(Some(&full), Some(&state)).unwrap_or_default();
            let count = (count, pruned.len());
            let state_without = |pruned: &[(usize, usize)]| {
                let mut state = full.clone();
                pruned.iter().for_each(|&(variable, pick)| state[variable].retain(|&other| other != pick));
                state
            };
            minimise(&mut pruned, |fewer| {
                network.work() + probe.work() < effort_left
                    && self.difference(&network, &mut probe, &state_without(fewer)).is_some()
            });
            state = state_without(&pruned);
            effort_left = effort_left.saturating_sub(network.work() + probe.work());
            if count != (kept.len(), pruned.len()) {
                continue;
            }

            let mut differing = vec![Vec::new(); full.len()];
            let propagated = probe.propagate(&state);
            let enforced = closure(&network, self.level, &state, u64::MAX).ok();
            for (variable, pick) in
                self.side.difference(propagated.as_ref(), enforced.as_ref()).unwrap_or_default()
            {
                differing[variable].push(pick);
            }
            let restrictions = as_values(&network, &state, |variable| state[variable] != full[variable]);
            let difference = as_values(&network, &differing, |variable| !differing[variable].is_empty());
            return Ok(Counterexample {
                problem: problem.clone(),
                constraints: kept,
                restrictions,
                difference,
            });
        }
    }

    /// Whether the difference shows with only these constraints, encoded afresh.
    fn differs_with(&self, kept: &[usize], state: &State, effort_left: &mut u64) -> bool {
        let problem = with_constraints(self.problem, kept);
        let Ok(network) = Network::new(&problem) else { return false };
        let Ok(mut probe) = Probe::new(&problem, &network, self.spec, self.options) else { return false };
        let differs = self.difference(&network, &mut probe, state).is_some();
        *effort_left =
            effort_left.saturating_sub(network.work() + probe.work() + LITERAL_WORK * probe.literals);
        differs && network.check_arithmetic().is_ok()
    }

    fn difference(&self, network: &Network, probe: &mut Probe, state: &State) -> Option<Vec<(usize, usize)>> {
        let enforced = match closure(network, self.level, state, self.options.effort / STATE_SHARE) {
            Err(Stop::TooHard) => return None,
            enforced => enforced.ok(),
        };
        self.side.difference(probe.propagate(state).as_ref(), enforced.as_ref())
    }
}

fn as_values(network: &Network, state: &State, wanted: impl Fn(usize) -> bool) -> Vec<(VarId, Domain)> {
    let values =
        |variable: usize| state[variable].iter().map(|&pick| network.values[variable][pick]).collect();
    (0..state.len()).filter(|&at| wanted(at)).map(|at| (VarId::new(at), values(at))).collect()
}

/// Drops ever shorter runs of items, down to single ones, wherever the rest still `suffices`.
fn minimise<T: Clone>(items: &mut Vec<T>, mut suffices: impl FnMut(&[T]) -> bool) {
    let mut run = items.len();
    while run > 0 {
        let mut start = 0;
        while start < items.len() {
            let fewer = [&items[..start], &items[items.len().min(start + run)..]].concat();
            if suffices(&fewer) {
                *items = fewer;
            } else {
                start += run;
            }
        }
        run /= 2;
    }
}
