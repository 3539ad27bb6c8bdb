//! Simulated annealing on the decisions alone. All other variables follow from those, so a move costs what it changes.
//!
//! Constraints may be violated at a price. Those that stay violated get dearer, and all get cheaper while none is.

mod assignment;
mod checks;
mod moves;
mod order;

use clauseway_presolve::flat::Flat;
use clauseway_tuning::search::{FIRST_COOLING, PRICE_FALL, PRICE_RISE};
use rand::Rng;

use self::assignment::Assignment;
use self::moves::Moves;
use self::order::Order;
use crate::Random;
use crate::context::Context;
use crate::model::Model;

const SAMPLED_MOVES: usize = 200;
const STEP_WORK: u64 = 150;

pub(crate) struct Annealing {
    assignment: Assignment,
    moves: Moves,
    /// The temperatures at which large changes of the cost are often taken, and at which the least are seldom.
    hottest: f64,
    coldest: f64,
    /// The present cooling: its first temperature, its steps, and how many of those have been made.
    heat: f64,
    length: u64,
    steps: u64,
    coolings: u32,
    /// What a unit of weighted violation costs.
    price: f64,
    /// How often in a row it has found something violated.
    astray: u32,
    /// The least cost of a solution in this cooling, and that of the solution that it began at.
    least: Option<i128>,
    origin: Option<i128>,
    /// How near recent coolings have come to the best solution, from 0 to 1.
    pub merit: f64,
}

impl Annealing {
    pub fn suits(flat: &Flat) -> bool {
        let is_tame = |var| checks::is_tame(flat, &[(1, clauseway_presolve::flat::Operand::of(var))]);
        flat.constraints.iter().all(|constraint| checks::can_check(flat, constraint))
            && flat.cost.iter().all(|cost| checks::is_tame(flat, &cost.terms))
            && (0..flat.domains.len()).all(is_tame)
    }

    pub fn new(model: &Model) -> Self {
        let order = Order::of(model);
        tracing::debug!(
            decisions = order.decisions.len(),
            followers = order.followers.len(),
            "began to anneal"
        );
        Self {
            assignment: Assignment::new(&model.flat, &order),
            moves: Moves::new(&model.flat, order.decisions),
            hottest: 1.0,
            coldest: 1.0,
            heat: 1.0,
            length: 0,
            steps: 0,
            coolings: 0,
            price: 1.0,
            astray: 0,
            least: None,
            origin: None,
            merit: 1.0,
        }
    }

    /// Draws a move and settles it. Returns the changes in the cost and in the weighted violations.
    fn try_move(&mut self, model: &Model, random: &mut Random) -> (f64, f64) {
        let (changes, before) = (self.moves.draw(model, &self.assignment, random), self.assignment.cost());
        changes.iter().for_each(|&(var, value)| self.assignment.set(var, value));
        self.assignment.scratch.work += STEP_WORK;
        let violation = self.assignment.settle(&model.flat);
        ((self.assignment.cost() - before) as f64, violation)
    }

    /// Takes the temperatures from how much moves change the cost, and returns the work of a move.
    fn calibrate(&mut self, context: &mut Context) -> f64 {
        let (mut changes, start) = (Vec::new(), self.assignment.scratch.work);
        for _ in 0..SAMPLED_MOVES {
            changes.push(self.try_move(context.model, context.random).0.abs());
            self.assignment.undo();
        }
        changes.retain(|&change| change > 0.0);
        changes.sort_by(f64::total_cmp);
        let quantile =
            |share: f64| changes.get((changes.len() as f64 * share) as usize).copied().unwrap_or(1.0);
        (self.hottest, self.coldest) =
            (quantile(context.random.random_range(0.4..0.9)) * 0.35, quantile(0.03) * 0.08);
        (self.assignment.scratch.work - start) as f64 / SAMPLED_MOVES as f64
    }

    fn begin_cooling(&mut self, context: &mut Context) {
        let (model, best) = (context.model, context.best());
        if let (Some(best), Some(_)) = (&best, self.origin) {
            let floor = context.board.bound().unwrap_or(0).min(best.cost - 1);
            let is_near = self
                .least
                .is_some_and(|least| 20 * (least - best.cost) <= (best.cost - floor).min(best.cost.abs()));
            // A cold one only stays where it was, which says nothing.
            let is_near = is_near && (self.heat > 1.5 * self.coldest || self.least < self.origin);
            self.merit += (f64::from(is_near) - self.merit) * 0.4;
        }
        tracing::debug!(least = ?self.least, origin = ?self.origin, self.heat, self.price, self.steps, "cooled");
        best.iter().for_each(|best| self.assignment.load(&model.flat, &best.values));
        let was_warm = self.origin.is_some();
        (self.least, self.origin) = (None, best.map(|best| best.cost));
        let step_work = self.calibrate(context);
        if !was_warm || self.coolings.is_multiple_of(4) {
            self.price = if self.origin.is_some() { 5.0 * self.hottest } else { 1.0 };
            self.assignment.weights().for_each(|weight| *weight = 1.0);
        }
        self.coolings = if was_warm == self.origin.is_some() { self.coolings + 1 } else { 1 };
        let length =
            500.0 + FIRST_COOLING.get() as f64 * 1.5_f64.powi(self.coolings.min(20) as i32 - 1) / step_work;
        // A short cooling cannot make up for what heat undoes, and every other one stays nearer to the best solution.
        let sweeps = length / (1 + self.moves.decisions.len()) as f64;
        let share = (sweeps / 5.0).log(20.0).clamp(0.0, 1.0)
            * if self.coolings % 2 == 1 { 1.0 } else { context.random.random_range(0.3..1.0) };
        self.heat = self.coldest * (self.hottest / self.coldest).powf(share);
        (self.length, self.steps) = (length as u64, 0);
    }

    /// Raises the prices of what is violated, or lowers all if nothing is.
    fn adjust_prices(&mut self) {
        let assignment = &mut self.assignment;
        assignment.scratch.work += 5 * assignment.violated.len() as u64;
        for place in 0..assignment.violated.len() {
            let weight = assignment.weight(assignment.violated[place]);
            *weight = (*weight + 0.2).min(1e6);
        }
        if self.origin.is_some() {
            self.astray = if assignment.violated.is_empty() { 0 } else { self.astray.saturating_add(1) };
            let rise = PRICE_RISE.get() * (1.0 + f64::from(self.astray.min(200)) / 20.0);
            let factor = if self.astray == 0 { 1.0 - PRICE_FALL.get() } else { 1.0 + rise };
            self.price = (self.price * factor).clamp(1e-3 * self.coldest, 1e3 * self.hottest);
        }
    }

    pub fn run(&mut self, context: &mut Context, length: u64) -> u64 {
        let (model, start) = (context.model, self.assignment.scratch.work);
        let constant = model.flat.cost.as_ref().map_or(0, |cost| cost.constant);
        let (period, mut upper) = ((20 + self.moves.decisions.len() as u64 / 2).min(250), context.upper());
        while self.assignment.scratch.work < start + length {
            if self.steps >= self.length || self.origin.is_some() != context.best().is_some() {
                self.begin_cooling(context);
            }
            let progress = self.steps as f64 / self.length as f64;
            // Until there is a solution, the cost is left out.
            let (weight, temperature) = match self.origin {
                Some(_) => (1.0, self.heat * (self.coldest / self.heat).powf(progress)),
                None => (0.0, 0.2),
            };
            for _ in 0..period {
                let before = self.assignment.scratch.work;
                let (cost, violation) = self.try_move(model, context.random);
                let rise = weight * cost + self.price * violation;
                let is_taken = rise <= 0.0
                    || (rise < 20.0 * temperature
                        && context.random.random::<f64>() < (-rise / temperature).exp());
                self.moves.judge(
                    self.assignment.scratch.work - before,
                    is_taken && (cost != 0.0 || violation != 0.0),
                );
                if !is_taken {
                    self.assignment.undo();
                    continue;
                }
                self.assignment.keep();
                let cost = constant + i128::from(self.assignment.cost());
                if self.assignment.violated.is_empty() {
                    self.least = self.least.filter(|&least| least < cost && progress > 0.5).or(Some(cost));
                    if upper.is_none_or(|upper| cost < upper) {
                        upper = Some(cost);
                        self.assignment.scratch.work += 2 * self.assignment.values.len() as u64;
                        context.keep(self.assignment.values.clone());
                    }
                }
            }
            self.least = self.least.filter(|_| progress > 0.5);
            self.steps += period;
            self.adjust_prices();
            if (self.steps / period).is_multiple_of(16) {
                self.moves.reweigh();
            }
            if self.origin.is_none() && upper.is_some() {
                break;
            }
        }
        self.assignment.scratch.work - start
    }
}
