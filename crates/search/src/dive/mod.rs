//! Constructive dives: decisions that build a solution as a planner would, with the engine to
//! propagate them and to mend their mistakes.

mod atoms;
mod balance;
mod guided;
mod packing;
mod routing;
mod scheduling;
mod taste;
mod turn;

use std::rc::Rc;

use clauseway_presolve::flat::{Atom, Flat, Var};
use clauseway_propagators::{Bounds, Brancher};
use rand::{Rng, SeedableRng};

pub(crate) use self::atoms::is;
use self::balance::Balance;
pub(crate) use self::guided::Guided;
use self::packing::Packing;
use self::routing::Route;
use self::scheduling::Schedule;
use self::taste::Mood;
pub(crate) use self::taste::Taste;
pub(crate) use self::turn::Dives;
use crate::Random;
use crate::structure::{Kind, Structure, long_rows};

/// What all dives into one model share.
pub(crate) struct Plan {
    routes: Vec<Route>,
    packings: Vec<Packing>,
    schedule: Schedule,
    /// The choices, bulkiest first, each with its values and what they cost.
    choices: Vec<(Var, Vec<(i64, f64)>)>,
    balance: Balance,
}

/// How much of the room in long sums each variable's values take.
fn bulks(flat: &Flat) -> Vec<f64> {
    let mut bulks = vec![0.0; flat.domains.len()];
    for (row, (low, high)) in long_rows(flat) {
        let widest = row
            .terms
            .iter()
            .map(|term| term.0.abs() as f64 * flat.size(term.1.into()) as f64)
            .fold(1.0, f64::max);
        for &(weight, operand) in row.terms.iter().filter(|term| term.1.is_atom()) {
            bulks[operand.var] +=
                weight.abs() as f64 / ((row.max.min(high) - low) as f64).min(widest).max(1.0);
        }
    }
    bulks
}

impl Plan {
    /// `expanded` has the model's variables, and its differences made plain.
    pub fn new(flat: &Flat, structure: &Structure, expanded: &Flat) -> Rc<Self> {
        let (costs, pressures, bulks) = (structure.costs(flat), structure.pressures(flat), bulks(flat));
        let spread = costs.spread().max(1e-9);
        let mut vars: Vec<Var> = (0..flat.domains.len())
            .filter(|&var| structure.kinds[var] == Kind::Choice && flat.domains[var].size() <= 1000)
            .collect();
        vars.sort_by(|&a, &b| bulks[b].total_cmp(&bulks[a]));
        let priced = |var: Var| {
            (var, flat.domains[var].values().map(|value| (value, costs.of(var, value) / spread)).collect())
        };
        Rc::new(Self {
            routes: Route::all(flat, structure, &costs, expanded),
            packings: Packing::all(flat),
            schedule: Schedule::new(flat, structure, &costs, &pressures),
            balance: Balance::new(flat, structure, &vars),
            choices: vars.into_iter().map(priced).collect(),
        })
    }
}

pub(crate) struct Dive {
    plan: Rc<Plan>,
    mood: Mood,
    /// Decisions that go together, the next one last.
    agenda: Vec<Atom>,
    /// The stages, and the choices, before these are done.
    stage: usize,
    choice: usize,
    backtracks: Option<u64>,
    /// After so many more backtracks, the SAT solver is left to itself.
    patience: u64,
}

impl Dive {
    pub fn boxed(plan: &Rc<Plan>, taste: Taste, seed: u64, patience: u64) -> Box<dyn Brancher> {
        let (plan, random) = (Rc::clone(plan), Random::seed_from_u64(seed));
        Box::new(Self {
            plan,
            mood: Mood { taste, random, salt: seed },
            agenda: Vec::new(),
            stage: 0,
            choice: 0,
            backtracks: None,
            patience,
        })
    }

    fn choose(&mut self, bounds: &mut Bounds) -> Option<Atom> {
        let plan = Rc::clone(&self.plan);
        self.choice += plan.choices[self.choice..].iter().position(|choice| !bounds.is_fixed(choice.0))?;
        let ahead = if self.mood.random.random_bool(self.mood.taste.noise.min(1.0)) {
            self.mood.random.random_range(0..8)
        } else {
            0
        };
        let open = |place: usize| plan.choices.get(place).filter(|choice| !bounds.is_fixed(choice.0));
        let (var, values) = open(self.choice + ahead).or(open(self.choice))?;
        bounds.spend(20 * values.len());
        let mut best = None;
        let strains = plan.balance.strains(*var, values.len(), bounds);
        for (&(value, cost), strain) in
            values.iter().zip(strains).filter(|entry| bounds.value(is(*var, entry.0.0)).is_none())
        {
            let tie = if self.mood.taste.spreads { 1e-6 * self.mood.random.random::<f64>() } else { 0.0 };
            let score = (cost + 4.0 * self.mood.taste.thrift * strain) * self.mood.jitter() + tie;
            best = best.filter(|&(least, _)| least <= score).or(Some((score, value)));
        }
        best.map(|(_, value)| is(*var, value))
    }
}

impl Brancher for Dive {
    fn decide(&mut self, bounds: &mut Bounds) -> Option<Atom> {
        if self.backtracks.replace(bounds.backtracks).is_some_and(|before| before != bounds.backtracks) {
            self.patience = self.patience.saturating_sub(1);
            (self.stage, self.choice) = (0, 0);
            self.agenda.clear();
        }
        while self.patience > 0 {
            self.agenda.retain(|&atom| bounds.value(atom).is_none());
            if let Some(&atom) = self.agenda.last() {
                return Some(atom);
            }
            let plan = Rc::clone(&self.plan);
            let decisions = match self.stage {
                0 => plan
                    .routes
                    .iter()
                    .find_map(|route| route.extend(&mut self.mood, bounds))
                    .map(|arc| vec![arc]),
                1 => plan.packings.iter().find_map(|packing| packing.place(&mut self.mood, bounds)),
                2 => plan.schedule.advance(&mut self.mood, bounds, true).map(|atom| vec![atom]),
                3 => self.choose(bounds).map(|atom| vec![atom]),
                4 => plan.schedule.advance(&mut self.mood, bounds, false).map(|atom| vec![atom]),
                _ => break,
            };
            self.agenda = decisions.unwrap_or_default();
            self.agenda.retain(|&atom| bounds.value(atom).is_none());
            self.stage += usize::from(self.agenda.is_empty());
        }
        None
    }
}
