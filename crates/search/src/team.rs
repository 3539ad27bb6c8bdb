//! One thread's portfolios: on the whole model, on the model without its cost until there is a solution,
//! and on the model without its symmetric solutions once a proof is all that is left.

use std::sync::Arc;
use std::time::Duration;

use clauseway_backend::Stop;
use clauseway_tuning::search::{COSTLESS_PATIENCE, MOST_COSTLESS_SHARE};

use crate::context::Board;
use crate::instance::{Counters, End};
use crate::model::Model;
use crate::portfolio::{Portfolio, Role};

/// A portfolio, and its work divided by its weight.
struct Member {
    portfolio: Portfolio,
    clock: f64,
}

impl Member {
    fn turn(&mut self, board: &dyn Board, counters: &mut Counters, weight: f64) -> Result<u64, End> {
        self.portfolio.counters = *counters;
        let work = self.portfolio.turn(board);
        *counters = self.portfolio.counters;
        work.inspect(|&work| self.clock += work as f64 / weight)
    }
}

/// Keeps the solutions of the model without its cost from the run, as they may break a limit on that cost.
struct Aside<'a>(&'a dyn Board);

impl Board for Aside<'_> {
    fn offer(&self, _: Vec<i64>, _: &'static str) -> Result<(), String> {
        Ok(())
    }

    fn best_cost(&self) -> Option<i128> {
        None
    }

    fn best_values(&self) -> Option<Vec<i64>> {
        None
    }

    fn raise_bound(&self, _: i128) {}

    fn bound(&self) -> Option<i128> {
        None
    }

    fn stop(&self) -> &Stop {
        self.0.stop()
    }

    fn spend(&self, _: &'static str, time: Duration) {
        self.0.spend(COSTLESS, time);
    }
}

const COSTLESS: &str = "search without the cost";

struct Costless {
    model: Arc<Model>,
    member: Member,
    weight: f64,
}

pub struct Team {
    model: Arc<Model>,
    seed: u64,
    whole: Member,
    costless: Option<Costless>,
    has_dropped_cost: bool,
    canonical: Option<Member>,
    has_broken_symmetry: bool,
    pub counters: Counters,
}

impl Team {
    pub fn new(model: Arc<Model>, role: Role, seed: u64) -> Self {
        Self {
            whole: Member { portfolio: Portfolio::new(Arc::clone(&model), role, seed), clock: 0.0 },
            costless: None,
            has_dropped_cost: false,
            canonical: None,
            has_broken_symmetry: false,
            counters: Counters::default(),
            model,
            seed,
        }
    }

    /// How much time its searches for better solutions deserve for each unit that goes to another method.
    pub fn claim_to_improve(&self) -> f64 {
        self.whole.portfolio.claim_to_improve() + if self.costless.is_some() { 2.0 } else { 0.0 }
    }

    /// The same for its proofs.
    pub fn claim_to_prove(&self) -> f64 {
        self.canonical.as_ref().unwrap_or(&self.whole).portfolio.claim_to_prove()
    }

    /// Whether its local searches still gain at their usual pace, from 0 to 1.
    pub fn local_freshness(&self) -> f64 {
        self.whole.portfolio.outlook.local_freshness()
    }

    /// The conflicts of its main complete search in a second of work.
    pub fn conflict_rate(&self) -> Option<f64> {
        self.canonical.as_ref().unwrap_or(&self.whole).portfolio.conflict_rate()
    }

    /// Gives one search a turn, and returns its work. `canonical` makes the model without symmetric solutions.
    pub fn turn(
        &mut self,
        board: &dyn Board,
        canonical: impl FnOnce() -> Option<Arc<Model>>,
    ) -> Result<u64, End> {
        if board.best_cost().is_some() {
            self.costless = None;
        } else if self.whole.portfolio.outlook.work() > COSTLESS_PATIENCE.get() && !self.has_dropped_cost {
            self.drop_cost();
        }
        if self.costless.as_ref().is_some_and(|it| it.member.clock <= self.whole.clock) {
            return self.search_without_cost(board);
        }
        if self.whole.portfolio.is_stuck()
            && !std::mem::replace(&mut self.has_broken_symmetry, true)
            && let Some(model) = canonical()
        {
            self.whole.portfolio.only_improve();
            let portfolio = Portfolio::new(model, Role::Complete, self.seed);
            self.canonical = Some(Member { portfolio, clock: self.whole.clock });
        }
        match &mut self.canonical {
            Some(canonical) if canonical.clock <= self.whole.clock => {
                canonical.turn(board, &mut self.counters, 1.0)
            }
            _ => {
                let weight = 0.25 + 2.0 * self.whole.portfolio.promise();
                self.whole.turn(board, &mut self.counters, weight)
            }
        }
    }

    /// Begins the search without the cost. That otherwise waits until the others have failed for a while.
    pub fn drop_cost(&mut self) {
        self.costless = self.model.without_cost().and_then(|model| self.costless_member(model));
        self.has_dropped_cost = true;
    }

    /// A model that is hardly smaller only gets a free search, which dives and annotations do not lead astray.
    fn costless_member(&self, model: Arc<Model>) -> Option<Costless> {
        let is_small =
            model.flat.length() as f64 <= MOST_COSTLESS_SHARE.get() * self.model.flat.length() as f64;
        let (role, weight) = if is_small { (Role::Both, 6.0) } else { (Role::Complete, 3.0) };
        let portfolio = Portfolio::new(Arc::clone(&model), role, self.seed);
        let member = Member { portfolio, clock: self.whole.clock };
        (is_small || self.whole.portfolio.has_room()).then_some(Costless { model, member, weight })
    }

    fn search_without_cost(&mut self, board: &dyn Board) -> Result<u64, End> {
        let Costless { model, member, weight } = self.costless.as_mut().expect("it is its turn");
        let turn = member.turn(&Aside(board), &mut self.counters, *weight);
        match (&turn, model.best_as_given()) {
            (Err(End::Proved), Some(values)) => {
                self.costless = None;
                self.whole.portfolio.complete(board, &values, COSTLESS)
            }
            _ => turn,
        }
    }
}
