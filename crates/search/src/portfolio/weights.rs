//! How much time each search deserves.

use clauseway_tuning::search::{MOST_LOAD_FOR_CORES, MOST_LOAD_FOR_REPAIRS};

use super::searches::{SEARCHES, Search};
use super::{Portfolio, Role};
use crate::MILLISECOND;
use crate::context::Context;
use crate::cores::Cores;
use crate::descent::Descent;
use crate::shares::Share;

/// 1 for a bound that is as good as the best, and less the wider the gap that it leaves.
fn standing(bound: Option<i128>, context: &Context) -> f64 {
    let (Some(own), Some(best), Some(upper)) = (bound, context.board.bound(), context.upper()) else {
        return 1.0;
    };
    ((upper - best) as f64 / (upper - own).max(1) as f64).powi(4).clamp(0.1, 1.0)
}

impl Portfolio {
    /// Whether its searches are still finding better solutions at a good pace, from 0 to 1.
    fn freshness(&self) -> f64 {
        self.shares[Search::Neighbourhoods as usize].freshness(40 * MILLISECOND + self.load)
    }

    fn repair_freshness(&self) -> f64 {
        let freshness = self.shares[Search::Repairs as usize].freshness(40 * MILLISECOND + self.load);
        if self.repairs.is_some() { freshness } else { 0.0 }
    }

    /// Whether any search near the best solution is still finding better ones, from 0 to 1.
    pub(crate) fn promise(&self) -> f64 {
        self.freshness()
            .max(self.repair_freshness())
            .max(self.outlook.local_freshness())
            .max(0.5 * self.outlook.doubt())
    }

    pub(crate) fn claim_to_improve(&self) -> f64 {
        if self.is_alone { 3.0 * self.promise() / self.outlook.room_for_proofs() } else { 0.0 }
    }

    pub(crate) fn claim_to_prove(&self) -> f64 {
        0.5 + self.proof_weight / 6.0
    }

    fn hope(&self) -> f64 {
        if self.role == Role::Improver { 1.0 } else { self.outlook.hope(self.load) }
    }

    /// A local search's freshness, less as far as others have lately gained more for their work.
    fn yield_of(&self, search: Search, patience: u64) -> f64 {
        let (share, best) =
            (&self.shares[search as usize], self.shares.iter().map(Share::rate).fold(0.0, f64::max));
        let is_tried = share.work > 30 * MILLISECOND + self.load / 4 && best > 0.0;
        share.freshness(patience + self.load)
            * if is_tried { 0.1 + 0.9 * (share.rate() / best).sqrt() } else { 1.0 }
    }

    /// Notes what a local search has gained. That makes all earlier gains count less.
    pub(super) fn credit(&mut self, place: usize, gain: i128, work: u64) {
        if gain > 0 {
            self.shares.iter_mut().for_each(|share| share.gain *= 0.9);
        }
        let share = &mut self.shares[place];
        (share.gain, share.effort) = (0.85 * share.gain + gain as f64, 0.85 * share.effort + work as f64);
    }

    fn is_too_soon_for(&self, search: Search) -> bool {
        let is_new = self.shares[search as usize].work == 0;
        is_new && self.load > MOST_LOAD_FOR_REPAIRS.get() / 4 && self.freshness() > 0.9
    }

    /// The search's claim to time. With 0 it does not run.
    fn weight(&self, search: Search, context: &Context) -> f64 {
        let (model, share) = (&*self.model, &self.shares[search as usize]);
        let (has_solution, fresh) =
            (context.best().is_some(), |patience: u64| share.freshness(patience + self.load));
        let is_improver = self.role == Role::Improver && has_solution;
        let yielding = |patience: u64| self.yield_of(search, patience);
        // Whichever local search found the best solution is the likeliest to find the next.
        let lead = if self.leader == Some(search) && self.role != Role::Prover { 4.0 } else { 0.0 };
        match search {
            Search::Guided | Search::Dives | Search::Jump | Search::Rounding
                if self.role == Role::Complete =>
            {
                0.0
            }
            Search::Tours | Search::Neighbourhoods | Search::Repairs if self.role == Role::Complete => 0.0,
            Search::Annealing if self.role == Role::Complete || !self.suits_annealing => 0.0,
            Search::Annealing if !has_solution => 0.3 + 3.0 * fresh(200 * MILLISECOND),
            Search::Annealing => {
                let merit =
                    self.annealing.as_ref().map_or(1.0, |it| it.merit) * (1.0 - 0.8 * self.freshness());
                let weight = (0.1 + 5.0 * merit + lead) * self.hope() + 20.0 * yielding(40 * MILLISECOND);
                if self.role == Role::Prover { weight / 4.0 } else { weight }
            }
            Search::Guided if model.guidance.phases.is_empty() || is_improver => 0.0,
            Search::Guided => (if has_solution { 0.3 } else { 2.0 }) + 4.0 * fresh(100 * MILLISECOND),
            Search::Dives if !has_solution => 0.5 + 8.0 * fresh(50 * MILLISECOND),
            // A fresh start seldom beats what local searches have polished.
            Search::Dives if self.leader.is_some_and(Search::is_local) => {
                2.0 * fresh(5 * MILLISECOND).powi(2)
            }
            Search::Dives => 8.0 * fresh(5 * MILLISECOND).powi(2),
            Search::Jump if !self.is_linear || (has_solution && !self.is_cost_linear) => 0.0,
            Search::Jump if has_solution => {
                (0.2 + 2.0 * lead) * self.hope().powi(2) + 12.0 * yielding(20 * MILLISECOND)
            }
            Search::Jump => 1.0 + 8.0 * fresh(300 * MILLISECOND),
            Search::Rounding if model.pool().relaxed.is_empty() || !model.structure.jobs.is_empty() => 0.0,
            Search::Rounding => 12.0 * fresh(10 * MILLISECOND),
            Search::Descent if is_improver => 0.5 + 1.5 * (1.0 - self.freshness()),
            Search::Descent => 4.0 + 4.0 * fresh(20 * MILLISECOND),
            Search::Relaxed if is_improver || model.pool().is_relaxation_useless => 0.0,
            Search::Relaxed => {
                let bound = self.relaxed.as_ref().and_then(|it| it.instance.hybrid.least_cost());
                self.relaxed_weight(context) * standing(bound, context).max(fresh(100 * MILLISECOND))
            }
            // One more solver for a large model is not worth its load while neighbourhoods gain.
            Search::Repairs | Search::Cores if self.is_too_soon_for(search) => 0.0,
            Search::Cores if is_improver => 0.0,
            Search::Cores => {
                let bound = self.cores.iter().flatten().map(Cores::paid).next();
                self.cores_weight(context) * standing(bound, context).max(fresh(100 * MILLISECOND))
            }
            _ if !has_solution => 0.0,
            Search::Repairs if !self.suits_repairs || self.load > MOST_LOAD_FOR_REPAIRS.get() => 0.0,
            Search::Repairs => {
                let weight = (0.5 + lead + 1.5 * (1.0 - self.freshness())) * self.hope()
                    + 16.0 * yielding(20 * MILLISECOND);
                if self.role == Role::Prover { weight / 4.0 } else { weight }
            }
            Search::Tours if model.structure.circuits.is_empty() => 0.0,
            Search::Tours => 30.0 * fresh(10 * MILLISECOND),
            Search::Neighbourhoods => match self.role {
                Role::Both => 1.5 * self.hope() + 24.0 * yielding(40 * MILLISECOND),
                Role::Prover | Role::Complete => 0.1 + 16.0 * self.freshness().powi(2),
                Role::Improver => 8.0 + 24.0 * yielding(40 * MILLISECOND),
            },
        }
    }

    pub(super) fn tuned_weight(&self, place: usize, context: &Context) -> f64 {
        let (search, _, factor) = SEARCHES[place];
        let is_spared = search.is_local() || self.leader == Some(search) || self.role == Role::Improver;
        self.weight(search, context)
            * factor.get()
            * if is_spared { 1.0 } else { self.outlook.room_for_proofs() }
    }

    /// The relaxation earns its time by how much of the gap it closes that propagation leaves.
    fn relaxed_weight(&self, context: &Context) -> f64 {
        let bound = |descent: &Option<Descent>| descent.as_ref()?.instance.hybrid.least_cost();
        let Some(cost) = &self.model.flat.cost else { return 0.0 };
        let plain = self.model.flat.sum_bounds(cost).map_or(i128::MIN / 4, |bounds| bounds.0);
        let (Some(relaxed), Some(upper)) = (bound(&self.relaxed), context.upper()) else {
            let is_wanted = context.upper().is_some() || self.is_linear;
            let freshness = self.shares[Search::Relaxed as usize].freshness(20 * MILLISECOND);
            return if self.is_linear {
                12.0
            } else if is_wanted {
                3.0
            } else {
                3.0 * freshness
            };
        };
        let plain = self.descent.as_ref().and_then(|descent| descent.own_bound).unwrap_or(plain);
        let share = &self.shares[Search::Relaxed as usize];
        let is_unsolved =
            self.relaxed.as_ref().is_some_and(|it| it.instance.hybrid.has_relaxed() == Some(false));
        match (upper - plain) as f64 / (upper - relaxed).max(1) as f64 {
            4.0.. => 16.0,
            _ if is_unsolved => 12.0 * share.freshness(300 * MILLISECOND),
            1.5.. => 5.0,
            1.05.. => 1.0 + 4.0 * share.freshness(20 * MILLISECOND),
            _ => 2.0 * share.freshness(20 * MILLISECOND),
        }
    }

    /// Cores earn their time by how much of the gap they close that the other searches leave.
    fn cores_weight(&self, context: &Context) -> f64 {
        let (Some(cost), Some(upper)) = (&self.model.flat.cost, context.upper()) else { return 0.0 };
        let paid = match &self.cores {
            None if cost.terms.len() > 1 && self.load < MOST_LOAD_FOR_CORES.get() => return 2.0,
            Some(Some(cores)) => cores.paid(),
            _ => return 0.0,
        };
        let plain = self.model.flat.sum_bounds(cost).map_or(paid, |bounds| bounds.0);
        let relaxed = self.relaxed.as_ref().and_then(|descent| descent.instance.hybrid.least_cost());
        let freshness = self.shares[Search::Cores as usize].freshness(20 * MILLISECOND + self.load);
        match (upper - relaxed.unwrap_or(plain)) as f64 / (upper - paid).max(1) as f64 {
            4.0.. => 4.0 + 8.0 * freshness,
            1.2.. => 1.0 + 6.0 * freshness,
            _ => 0.1 + 4.0 * freshness,
        }
    }
}
