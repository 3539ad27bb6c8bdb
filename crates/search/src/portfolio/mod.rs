//! One thread's searches, and how they take turns.

mod run;
mod searches;
mod weights;

use std::sync::Arc;
use std::time::Instant;

use clauseway_tuning::search::{LONGEST_TURN, MOST_LOAD_FOR_CORES, SHORTEST_TURN};
use rand::SeedableRng;

use self::searches::{COUNT, SEARCHES, Search};
use crate::anneal::Annealing;
use crate::context::{Board, Context};
use crate::cores::Cores;
use crate::descent::Descent;
use crate::dive::Dives;
use crate::instance::{Counters, End};
use crate::jump::Jump;
use crate::neighbourhoods::{self, Neighbourhoods, Repairs};
use crate::outlook::Outlook;
use crate::shares::{self, Share};
use crate::tours::Tours;
use crate::{MILLISECOND, Model, Random};

/// What a thread spends most of its time on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is the only one.
    Both,
    Prover,
    Improver,
    /// It runs complete searches only, beside a portfolio that has the others.
    Complete,
}

pub struct Portfolio {
    model: Arc<Model>,
    role: Role,
    /// Whether no other thread looks for better solutions.
    is_alone: bool,
    random: Random,
    shares: [Share; COUNT],
    /// The work of loading the whole model, or a guess at that.
    load: u64,
    dives: Dives,
    jump: Option<Jump>,
    annealing: Option<Annealing>,
    suits_annealing: bool,
    is_linear: bool,
    is_cost_linear: bool,
    suits_repairs: bool,
    descent: Option<Descent>,
    relaxed: Option<Descent>,
    /// `Some(None)` if the cost does not suit them.
    cores: Option<Option<Cores>>,
    repairs: Option<Repairs>,
    tours: Option<Tours>,
    neighbourhoods: Option<Neighbourhoods>,
    /// The cost of the last solution that was taken over from the board.
    adopted: Option<i128>,
    turns: u64,
    only: Option<usize>,
    pub(crate) outlook: Outlook,
    /// The search that made the last gain.
    leader: Option<Search>,
    /// The weight of the search that has the best bound.
    proof_weight: f64,
    pub counters: Counters,
}

impl Portfolio {
    pub fn new(model: Arc<Model>, role: Role, seed: u64) -> Self {
        let load = 1000 * (model.flat.length() + model.values().1);
        let mut shares = [Share::default(); COUNT];
        shares[Search::Relaxed as usize] = Share::starting_at((SHORTEST_TURN.get() + load) as f64 / 8.0);
        shares[Search::Annealing as usize] =
            Share::starting_at((3 * SHORTEST_TURN.get()) as f64 / 4.0 + load as f64 / 40.0);
        shares[Search::Descent as usize] = Share::starting_at(1.0);
        shares[Search::Cores as usize] = Share::starting_at((10 * SHORTEST_TURN.get() + load) as f64 / 4.0);
        shares[Search::Repairs as usize] = Share::starting_at((5 * SHORTEST_TURN.get() + load) as f64 / 4.0);
        Self {
            random: Random::seed_from_u64(seed),
            is_alone: role == Role::Both,
            jump: None,
            annealing: None,
            suits_annealing: Annealing::suits(&model.flat),
            is_linear: Jump::suits(&model.flat),
            suits_repairs: Repairs::suit(&model),
            is_cost_linear: Jump::can_improve(&model.flat),
            dives: Dives::from_number(u64::from(role == Role::Improver)),
            descent: None,
            relaxed: None,
            cores: None,
            repairs: None,
            tours: None,
            neighbourhoods: None,
            adopted: None,
            turns: 0,
            only: None,
            outlook: Outlook::default(),
            leader: None,
            proof_weight: 0.0,
            counters: Counters::default(),
            model,
            role,
            shares,
            load,
        }
    }

    /// Whether it is time for a proof: nothing has been gained for a while, and one more model is no burden.
    pub(crate) fn is_stuck(&self) -> bool {
        self.role != Role::Improver && self.has_room() && self.outlook.is_stuck(self.load)
    }

    /// Once there is a solution, runs only this search wherever it can run, as tests do.
    pub fn go_on_with(&mut self, name: &str) {
        self.only = SEARCHES.iter().position(|search| search.1 == name);
    }

    /// Leaves proofs to another portfolio.
    pub(crate) fn only_improve(&mut self) {
        (self.role, self.relaxed, self.cores) = (Role::Improver, None, None);
    }

    pub(crate) fn conflict_rate(&self) -> Option<f64> {
        let instance = &self.descent.as_ref()?.instance;
        Some(1e9 * instance.hybrid.statistics().conflicts? as f64 / instance.work() as f64)
    }

    /// Whether one more model of this size is no burden.
    pub(crate) fn has_room(&self) -> bool {
        self.load <= MOST_LOAD_FOR_CORES.get() / 2
    }

    /// Offers a solution that has the choices of this assignment, if it finds one, and returns its work.
    pub(crate) fn complete(
        &mut self,
        board: &dyn Board,
        values: &[i64],
        found_by: &'static str,
    ) -> Result<u64, End> {
        let mut context = Context::new(&self.model, board, &mut self.random, &mut self.counters);
        context.name = found_by;
        let known: Vec<_> = values[..self.model.flat.domains.len()].iter().copied().map(Some).collect();
        let (work, values) = neighbourhoods::complete(&mut context, &known, 100 * MILLISECOND + self.load)?;
        values.into_iter().try_for_each(|values| context.offer(values)).map(|()| work)
    }

    /// Gives one search a turn, and returns its work.
    pub fn turn(&mut self, board: &dyn Board) -> Result<u64, End> {
        let (model, mut random, mut counters) = (Arc::clone(&self.model), self.random.clone(), self.counters);
        let mut context = Context::new(&model, board, &mut random, &mut counters);
        let work = self.take_turn(&mut context);
        let published = context.publish();
        let cores = self.cores.iter_mut().flatten().map(|cores| &mut cores.descent);
        let descents = [&mut self.descent, &mut self.relaxed].into_iter().flatten().chain(cores);
        descents.for_each(|descent| descent.instance.book(&mut counters));
        (self.random, self.counters) = (random, counters);
        published.and(work)
    }

    fn take_turn(&mut self, context: &mut Context) -> Result<u64, End> {
        self.turns += 1;
        let start = Instant::now();
        if self.turns == 1 && self.model.guidance.comes_first() {
            let work = self.open_guided(context);
            context.board.spend(context.name, start.elapsed());
            return work;
        }
        let adoption = self.adopt(context)?;
        let weights: [f64; COUNT] = std::array::from_fn(|place| self.tuned_weight(place, context));
        let relaxed_weight = weights[Search::Relaxed as usize] / self.outlook.room_for_proofs();
        self.proof_weight = relaxed_weight.max(weights[Search::Cores as usize] / 2.0);
        if self.relaxed.is_some() {
            self.model.pool().relaxation_merit = (relaxed_weight / 3.0).max(0.4);
        }
        // With a large model, a turn of a search on all of it is long, so it waits until it has earned that.
        let wait = |place: usize| {
            let is_whole =
                !SEARCHES[place].0.is_local() && self.shares[place].work == 0 && context.best().is_some();
            if is_whole {
                self.load.saturating_sub(LONGEST_TURN.get() / 8) as f64 / weights[place]
            } else {
                0.0
            }
        };
        let clocks = (0..COUNT).map(|place| {
            if weights[place] > 0.01 { self.shares[place].clock + wait(place) } else { f64::INFINITY }
        });
        let only = self.only.filter(|&place| weights[place] > 0.0 && context.best().is_some());
        let place = only.or(shares::next(clocks)).expect("the descent always runs");
        let now = self.shares[place].clock + wait(place);
        let search = SEARCHES[place].0;
        self.shares[place].clock = now;
        for (share, weight) in self.shares.iter_mut().zip(weights) {
            // A search that cannot run saves up no time.
            share.clock = if weight > 0.01 { share.clock } else { share.clock.max(now) };
        }
        let length = (self.outlook.work() / 10).clamp(SHORTEST_TURN.get(), LONGEST_TURN.get());
        context.name = SEARCHES[place].1;
        let paid = |this: &Self| this.cores.iter().flatten().map(Cores::paid).next();
        let (upper, before, work) = (context.upper(), paid(self), self.run(search, context, length));
        let has_gained = paid(self).zip(context.upper()).is_some_and(|(paid, upper)| {
            search == Search::Cores && before.is_none_or(|before| 30 * (paid - before) >= upper - paid)
        });
        context.board.spend(context.name, start.elapsed());
        let work = work?;
        context.publish()?;
        tracing::debug!(search = context.name, work, gained = context.has_improved, "took a turn");
        self.leader = context.has_improved.then_some(search).or(self.leader);
        self.shares[place].spend(work, context.has_improved || has_gained);
        self.outlook.note(
            work,
            context.has_improved && search.is_local(),
            context.board.bound(),
            context.upper(),
        );
        if let (true, Some(before), Some(after)) = (search.is_local(), upper, context.upper()) {
            self.credit(place, if context.has_improved { before - after } else { 0 }, work);
        }
        self.shares[place].clock += work as f64 / self.tuned_weight(place, context).max(0.02);
        Ok(work + adoption)
    }

    /// Takes over a better solution that was found without the engine.
    fn adopt(&mut self, context: &mut Context) -> Result<u64, End> {
        let cost = context.board.best_cost();
        let is_news = cost.is_some_and(|cost| context.best().is_none_or(|best| cost < best.cost));
        if !is_news || self.role == Role::Complete || std::mem::replace(&mut self.adopted, cost) == cost {
            return Ok(0);
        }
        let known = self.model.project(&context.board.best_values().unwrap_or_default());
        let (work, values) = neighbourhoods::complete(context, &known, 20 * MILLISECOND + self.load)?;
        values.into_iter().for_each(|values| context.keep(values));
        context.publish().map(|()| work)
    }
}
