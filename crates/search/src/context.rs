//! What a search has to hand during its turn, and how it reaches the run.

use std::sync::Arc;
use std::time::Duration;

use clauseway_backend::Stop;

use crate::Random;
use crate::instance::{Counters, End};
use crate::model::{Incumbent, Model};

/// The run that a search belongs to. Solutions and costs are the problem's own.
pub trait Board {
    /// Checks a solution and keeps it if it is the best. An error ends the search.
    fn offer(&self, values: Vec<i64>, found_by: &'static str) -> Result<(), String>;
    fn best_cost(&self) -> Option<i128>;
    fn best_values(&self) -> Option<Vec<i64>>;
    /// No solution that is better than the best costs less.
    fn raise_bound(&self, cost: i128);
    /// The greatest cost that has been passed to that.
    fn bound(&self) -> Option<i128>;
    fn stop(&self) -> &Stop;
    fn spend(&self, search: &'static str, time: Duration);
}

pub(crate) struct Context<'a> {
    pub model: &'a Model,
    pub board: &'a dyn Board,
    pub random: &'a mut Random,
    pub counters: &'a mut Counters,
    pub name: &'static str,
    /// Whether this turn has found a better solution, and whether the board has yet to see it.
    pub has_improved: bool,
    unpublished: Option<Arc<Incumbent>>,
}

impl<'a> Context<'a> {
    pub fn new(
        model: &'a Model,
        board: &'a dyn Board,
        random: &'a mut Random,
        counters: &'a mut Counters,
    ) -> Self {
        Self { model, board, random, counters, name: "hints", has_improved: false, unpublished: None }
    }

    pub fn stop(&self) -> &'a Stop {
        self.board.stop()
    }

    pub fn best(&self) -> Option<Arc<Incumbent>> {
        self.model.pool().best.clone()
    }

    /// What a solution must cost less than.
    pub fn upper(&self) -> Option<i128> {
        self.best().map(|best| best.cost).into_iter().chain(self.board.best_cost()).min()
    }

    /// Publishes a solution of the flat model if it is the best.
    pub fn offer(&mut self, values: Vec<i64>) -> Result<(), End> {
        self.keep(values);
        self.publish()?;
        if self.model.flat.cost.is_none() { Err(End::Proved) } else { Ok(()) }
    }

    /// Holds a solution back until the turn ends, as checking and printing each small gain would take too long.
    pub fn keep(&mut self, values: Vec<i64>) {
        let cost = self.model.flat.cost_of(&values);
        if self.unpublished.as_ref().or(self.best().as_ref()).is_none_or(|best| cost < best.cost) {
            self.has_improved |= self.board.best_cost().is_none_or(|best| cost < best);
            self.unpublished = Some(Arc::new(Incumbent { values, cost }));
        }
    }

    /// The board comes first, so that no thread proves a solution best that the board does not have.
    pub fn publish(&mut self) -> Result<(), End> {
        let Some(found) = self.unpublished.take() else { return Ok(()) };
        if self.board.best_cost().is_none_or(|best| found.cost < best) {
            self.board.offer(self.model.restore(&found.values), self.name).map_err(End::Rejected)?;
        }
        let best = &mut self.model.pool().best;
        if best.as_ref().is_none_or(|best| found.cost < best.cost) {
            *best = Some(found);
        }
        Ok(())
    }
}
