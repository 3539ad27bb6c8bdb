//! Schedules forwards in time: the task that can start first gets the mode that ends it soonest, and starts.

use std::collections::VecDeque;

use clauseway_presolve::flat::{Atom, Constraint, Flat, Term, Var};
use clauseway_propagators::Bounds;

use super::atoms::is;
use super::taste::Mood;
use crate::structure::{Job, Prices, Structure, Usage, usages};

/// A way to do a task.
struct Mode {
    value: i64,
    length: f64,
    /// The machines that it needs to itself.
    machines: Vec<usize>,
    /// How much of shared resources it takes, in units of their whole capacity for a unit of time.
    energy: f64,
    pressure: f64,
    cost: f64,
}

struct Task {
    start: Var,
    modes: Vec<(Var, Vec<Mode>)>,
    /// When it would have to start for the cost to be least.
    due: f64,
    has_resource: bool,
    is_optional: bool,
}

pub(super) struct Schedule {
    tasks: Vec<Task>,
    /// Each disjunctive resource's tasks, by its place among the resources.
    machines: Vec<Vec<Usage>>,
    mean_length: f64,
}

/// The latest that each variable can be if all that the cost wants low are at their least.
fn due_dates(flat: &Flat) -> Vec<f64> {
    let count = flat.domains.len();
    let mut entering = vec![Vec::new(); count];
    for constraint in &flat.constraints {
        let Constraint::Linear(row) = constraint else { continue };
        for (sign, bound) in [(1, row.max), (-1, -row.min)]
            .into_iter()
            .filter(|_| row.guard == Atom::TRUE && row.terms.len() <= 3)
        {
            let widest = |wanted: i64| {
                row.terms
                    .iter()
                    .filter(|it| it.0 == wanted && !it.1.is_atom())
                    .max_by_key(|it| flat.size(it.1.into()))
            };
            if let (Some(before), Some(after), true) = (widest(sign), widest(-sign), bound < 1 << 100) {
                let others = row.terms.iter().filter(|&it| it != before && it != after);
                let stretch: f64 = others
                    .map(|it| flat.bounds(Term { operand: it.1, scale: sign * it.0, offset: 0 }).0 as f64)
                    .sum();
                entering[after.1.var].push((before.1.var, stretch - bound as f64));
            }
        }
    }
    let mut dues: Vec<f64> = (0..count).map(|var| flat.var_bounds(var).1 as f64).collect();
    for term in flat.cost.iter().flat_map(|cost| &cost.terms).filter(|term| term.0 > 0 && !term.1.is_atom()) {
        dues[term.1.var] = flat.var_bounds(term.1.var).0 as f64;
    }
    let (mut queue, mut fuel): (VecDeque<Var>, _) = ((0..count).rev().collect(), 30 * count);
    while let (Some(after), 1..) = (queue.pop_front(), fuel) {
        fuel -= 1;
        for &(before, gap) in &entering[after] {
            if dues[after] - gap < dues[before] {
                dues[before] = dues[after] - gap;
                queue.push_back(before);
            }
        }
    }
    dues
}

impl Schedule {
    pub fn new(flat: &Flat, structure: &Structure, costs: &Prices, pressures: &Prices) -> Self {
        let is_machine = |resource: usize| matches!(flat.constraints[resource], Constraint::Disjunctive(_));
        let spread = costs.spread().max(1e-9);
        let mode = |job: &Job, var: Var, value: i64| {
            let read =
                |term: Term| structure.value_under(flat, term, var, value).unwrap_or(flat.bounds(term).0);
            let (cost, pressure) = (costs.of(var, value) / spread, pressures.of(var, value));
            let mut mode = Mode { value, length: 0.0, machines: Vec::new(), energy: 0.0, pressure, cost };
            for usage in job.usages.iter().filter(|usage| read(usage.height) > 0) {
                let length = read(usage.span.length) as f64;
                mode.length = mode.length.max(length);
                match flat.constraints[usage.resource] {
                    Constraint::Cumulative { capacity, .. } => {
                        mode.energy +=
                            length * read(usage.height) as f64 / flat.bounds(capacity).1.max(1) as f64
                    }
                    _ => mode.machines.extend(structure.resources.binary_search(&usage.resource)),
                }
            }
            mode
        };
        let dues = if structure.jobs.is_empty() { Vec::new() } else { due_dates(flat) };
        let task = |job: &Job| {
            let modes = job.modes.iter().map(|&var| {
                (var, flat.domains[var].values().take(200).map(|value| mode(job, var, value)).collect())
            });
            let modes: Vec<(Var, Vec<Mode>)> = modes.collect();
            Task {
                start: job.start,
                is_optional: modes.iter().flat_map(|it| &it.1).any(|mode| mode.length == 0.0),
                modes,
                due: dues[job.start],
                has_resource: !job.usages.is_empty(),
            }
        };
        let lengths = structure
            .jobs
            .iter()
            .flat_map(|job| &job.usages)
            .map(|usage| flat.bounds(usage.span.length).1 as f64);
        Self {
            tasks: structure.jobs.iter().map(task).collect(),
            machines: structure
                .resources
                .iter()
                .map(|&it| if is_machine(it) { usages(flat, it) } else { Vec::new() })
                .collect(),
            mean_length: (lengths.clone().sum::<f64>() / lengths.count().max(1) as f64).max(1.0),
        }
    }

    /// The first time from `start` on at which the tasks that are placed leave the machine free for so long.
    fn free_from(&self, machine: usize, start: i64, length: f64, bounds: &mut Bounds) -> i64 {
        let placed = self.machines[machine].iter().filter(|it| bounds.of(it.height).0 > 0).filter_map(|it| {
            let (earliest, latest) = bounds.of(it.span.start);
            Some((latest, earliest + bounds.of(it.span.length).0))
                .filter(|busy| earliest == latest && busy.1 > start)
        });
        let mut placed: Vec<(i64, i64)> = placed.collect();
        placed.sort_unstable();
        bounds.spend(15 * self.machines[machine].len());
        placed
            .into_iter()
            .fold(start, |time, (from, to)| if from < time + length as i64 { time.max(to) } else { time })
    }

    /// The next decision on the tasks that are on some resource, or on the others.
    pub fn advance(&self, mood: &mut Mood, bounds: &mut Bounds, has_resource: bool) -> Option<Atom> {
        let (mut first, salt) = (None, mood.salt);
        bounds.spend(8 * self.tasks.len());
        for task in self.tasks.iter().filter(|task| task.has_resource == has_resource) {
            let (earliest, latest) = bounds.of_var(task.start);
            if earliest < latest || task.modes.iter().any(|mode| !bounds.is_fixed(mode.0)) {
                // A task keeps its luck for the whole dive, so that it stays first once it has its mode.
                let luck = ((task.start as u64 ^ salt).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as f64
                    / f64::from(1 << 24);
                let rank = earliest as f64
                    + mood.taste.urgency * task.due.min(latest as f64)
                    + 4.0 * mood.taste.noise * luck * self.mean_length;
                // An optional task that has been taken on is placed at once, or too many would be.
                let is_taken_on = task.is_optional && task.modes.iter().all(|mode| bounds.is_fixed(mode.0));
                let rank = if is_taken_on { f64::MIN } else { rank };
                first = first.filter(|&(least, _)| least <= rank).or(Some((rank, task)));
            }
        }
        let task = first?.1;
        let (earliest, mut best) = (bounds.of_var(task.start).0, None);
        for (var, modes) in &task.modes {
            for mode in modes {
                if bounds.value(is(*var, mode.value)).is_some() {
                    continue;
                }
                let start = mode
                    .machines
                    .iter()
                    .map(|&it| self.free_from(it, earliest, mode.length, bounds))
                    .max()
                    .unwrap_or(earliest);
                let waste = mode.energy + if mode.machines.is_empty() { 0.0 } else { mode.length };
                let time =
                    ((start - earliest) as f64 + mode.length + mood.taste.thrift * waste) / self.mean_length;
                let is_left_out = mode.length == 0.0
                    && mode.cost >= modes.iter().map(|it| it.cost).fold(f64::MIN, f64::max);
                let score = (time + 0.3 * mood.taste.haste * mode.pressure + mode.cost) * mood.jitter()
                    + if is_left_out { 1e6 } else { 0.0 };
                best = best.filter(|&(least, _)| least <= score).or(Some((score, is(*var, mode.value))));
            }
        }
        Some(best.map_or(is(task.start, earliest), |best| best.1))
    }
}
