//! Neighbourhood search on one solver that stays alive, for models whose choices depend on each other.
//!
//! A step asks for a solution that is no worse and differs in one choice. The choices outside a neighbourhood are
//! decided first, at their old values, and conflicts undo as many of them as they must.

use std::sync::Arc;

use clauseway_presolve::flat::{Atom, Var};
use clauseway_propagators::Outcome;
use clauseway_tuning::search::{LARGEST_REPAIR, MOST_LOAD_FOR_REPAIRS, REPAIR_CONFLICTS};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::select::{Selector, Shape};
use crate::context::Context;
use crate::dive::{Guided, is};
use crate::instance::{End, Instance, new_hybrid};
use crate::model::{Incumbent, Model};
use crate::structure::Kind;

/// A restart would only repeat the same decisions.
const SETTINGS: &[(&str, i32)] = &[("restart", 0), ("rephase", 0)];

pub(crate) struct Repairs {
    instance: Instance,
    /// Sets of choices that settle the others, each with a way to select among them.
    decisions: Vec<(Vec<Var>, Selector)>,
    /// The solution that the next step starts from. It may be worse than the best.
    current: Option<Arc<Incumbent>>,
    best_cost: Option<i128>,
    usual_gain: f64,
    idle_steps: u64,
}

fn is_choice(model: &Model, var: Var) -> bool {
    model.structure.kinds[var] == Kind::Choice
}

/// The variables that the user's search branches on, but for times and amounts.
fn steered(model: &Model) -> Vec<Var> {
    let mut vars = model.steered();
    vars.retain(|&var| is_choice(model, var) || model.flat.domains[var].size() <= model.options.eager_values);
    vars
}

impl Repairs {
    pub fn suit(model: &Model) -> bool {
        let structure = &model.structure;
        let has_choices = structure.kinds.contains(&Kind::Choice);
        let are_enough =
            (structure.jobs.is_empty() && structure.circuits.is_empty()) || !model.guidance.phases.is_empty();
        (has_choices && are_enough) || !steered(model).is_empty()
    }

    pub fn new(context: &mut Context) -> Result<Self, End> {
        let model = context.model;
        let hybrid = new_hybrid(model.options, context.random.random::<u32>().into(), SETTINGS)?;
        let choices = (1..model.flat.domains.len()).filter(|&var| is_choice(model, var)).collect();
        let sets = [steered(model), choices].into_iter().filter(|vars: &Vec<Var>| !vars.is_empty());
        Ok(Self {
            instance: Instance::on(hybrid, model.expanded(), context.stop())?,
            decisions: sets.map(|vars| (vars.clone(), Selector::new(model).among(model, vars))).collect(),
            current: None,
            best_cost: None,
            usual_gain: 1.0,
            idle_steps: 0,
        })
    }

    pub fn run(&mut self, context: &mut Context, length: u64) -> Result<u64, End> {
        let Some(best) = context.best() else { return Ok(length) };
        let start = if self.current.is_some() { self.instance.work() } else { 0 };
        if self.best_cost.is_none_or(|cost| best.cost < cost) {
            (self.best_cost, self.idle_steps) = (Some(best.cost), 0);
            self.move_to(best);
        }
        let end = self.instance.work() + length;
        while self.instance.work() < end {
            self.step(context)?;
        }
        self.instance.book(context.counters);
        Ok(self.instance.work() - start)
    }

    fn move_to(&mut self, solution: Arc<Incumbent>) {
        self.instance.prefer(Some(&solution.values));
        self.current = Some(solution);
    }

    fn step(&mut self, context: &mut Context) -> Result<(), End> {
        let (model, current) = (context.model, self.current.clone().expect("there is a solution"));
        let set = if context.random.random_bool(0.8) { 0 } else { self.decisions.len() - 1 };
        let (vars, selector) = &self.decisions[set];
        let shape = selector.shapes().choose(context.random).copied().unwrap_or(Shape::Scattered);
        let size = (vars.len().min(LARGEST_REPAIR.get()) as f64).powf(context.random.random_range(0.2..0.9));
        let freed = selector.select(context, shape, 2 + size as usize, &current.values);
        let (mut near, mut far): (Vec<Var>, Vec<Var>) = vars.iter().partition(|var| freed.set.contains(var));
        far.shuffle(context.random);
        near.shuffle(context.random);
        let keeps = |&var: &Var| is(var, current.values[var]);
        let wanders = context.random.random_bool(0.7);
        let change = near.first().filter(|_| wanders).map(|var| !keeps(var));
        let hints: Vec<Atom> = change.into_iter().chain(far.iter().map(keeps)).collect();
        let best_cost = self.best_cost.unwrap_or(current.cost);
        let excess = (current.cost - best_cost) as f64;
        let heat = (self.idle_steps as f64 / 1000.0).min(0.5) * self.usual_gain;
        let tolerance =
            (-heat * context.random.random::<f64>().max(1e-9).ln() - 0.3 * excess).max(0.0) as i128;
        let hybrid = &mut self.instance.hybrid;
        let assumption = hybrid.cost_at_most(current.cost + if change.is_some() { tolerance } else { -1 });
        hybrid.spend(100 * vars.len() as u64 + 20_000);
        hybrid.set_brancher(Some(Guided::towards(hints)));
        let patience = (1.0 + self.idle_steps as f64 / 20.0).min(100.0).powf(context.random.random());
        hybrid.limit_conflicts((REPAIR_CONFLICTS.get() * patience) as u64);
        self.idle_steps += 1;
        match self.instance.solve(&[assumption], MOST_LOAD_FOR_REPAIRS.get(), context.stop())? {
            Outcome::Solution(values) => {
                let cost = model.flat.cost_of(&values);
                if cost < best_cost {
                    context.keep(values.clone());
                    self.usual_gain += 0.3 * ((best_cost - cost) as f64 - self.usual_gain);
                    (self.best_cost, self.idle_steps) = (Some(cost), 0);
                }
                self.move_to(Arc::new(Incumbent { values, cost }));
            }
            Outcome::Refuted if current.cost == best_cost => return Err(End::Proved),
            Outcome::Refuted | Outcome::Unknown => {}
        }
        Ok(())
    }
}
