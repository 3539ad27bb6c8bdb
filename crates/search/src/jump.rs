//! Feasibility jump, after Luteberget and Sartor: local search on a linear model.
//!
//! A move takes one variable to the value at which the weighted violation is least. Where no move helps,
//! the violated rows weigh more. Once there is a solution, one more row asks for a lower cost.
//! Other kinds of constraint are left to the engine, which completes the result.

use clauseway_presolve::flat::{Atom, Constraint, Flat, INFINITE, Operand, Sum, Term, Test, Var};
use clauseway_tuning::search::{JUMP_SAMPLE, MOST_TRIED_VALUES};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::Random;
use crate::context::Context;
use crate::structure::Structure;

/// Doubles hold sums up to this exactly.
const LARGEST: i128 = 1 << 52;

struct Row {
    min: f64,
    max: f64,
    activity: f64,
    weight: f64,
    /// One over its usual coefficient, so that rows start out alike.
    unit: f64,
    /// Its variables, each with the place in its column at which this row begins.
    vars: Vec<(Var, usize)>,
    /// Its place among the violated rows.
    place: Option<usize>,
}

impl Row {
    fn violation(&self, activity: f64) -> f64 {
        self.weight * self.unit * (activity - self.max).max(self.min - activity).max(0.0)
    }
}

#[derive(Clone, Copy)]
struct Move {
    var: Var,
    value: i64,
    gain: f64,
}

pub(crate) struct Jump {
    rows: Vec<Row>,
    /// Each variable's terms, by row. A term may be of a table of the variable.
    columns: Vec<Vec<(usize, f64, Operand)>>,
    violated: Vec<usize>,
    values: Vec<i64>,
    /// The cost's row, and the least cost that it has had at a solution.
    cost: Option<usize>,
    least_cost: Option<i128>,
    /// How many turns are to pass before one starts from a rounding of the relaxation, and how many passed before the last.
    rounding_pause: (u32, u32),
    /// A variable that has just moved rests for a few steps.
    steps: u64,
    rests_until: Vec<u64>,
    /// No move gains more, so one that has lost enough need not be worked out in full.
    most_gain: f64,
}

/// The rows `min ≤ sum ≤ max` that say what a constraint says, if it is linear.
fn linearised(flat: &Flat, constraint: &Constraint) -> Option<Vec<(Sum, i128, i128)>> {
    let row = match constraint {
        Constraint::Clause(atoms) => return Some(vec![(atoms.iter().copied().collect(), 1, INFINITE)]),
        Constraint::Linear(row) => row,
        _ => return None,
    };
    let (sum, (low, high)) = (Sum { terms: row.terms.clone(), constant: 0 }, flat.activity(&row.terms).ok()?);
    if low.abs().max(high.abs()) > LARGEST {
        return None;
    } else if row.guard == Atom::TRUE {
        return Some(vec![(sum, row.min, row.max)]);
    }
    let sides = [((low - row.min).min(0), row.min, INFINITE), ((high - row.max).max(0), -INFINITE, row.max)];
    let relaxed = |(excess, min, max): (i128, i128, i128)| {
        let mut sum = sum.clone();
        sum.add(i64::try_from(-excess).ok()?, Term::from(!row.guard)).ok().map(|()| (sum, min, max))
    };
    sides.into_iter().filter(|side| side.0 != 0).map(relaxed).collect()
}

impl Jump {
    /// Whether rows and tables make up nearly all of the model.
    pub fn suits(flat: &Flat) -> bool {
        let is_other = |it: &&Constraint| {
            !matches!(
                it,
                Constraint::Clause(_)
                    | Constraint::Linear(_)
                    | Constraint::Lookup { .. }
                    | Constraint::Maximum { .. }
            )
        };
        flat.constraints.iter().filter(is_other).count() == 0
    }

    /// Whether it sees all that the cost depends on, and exactly.
    pub fn can_improve(flat: &Flat) -> bool {
        let is_seen =
            |it: &Constraint| matches!(it, Constraint::Lookup { .. }) || linearised(flat, it).is_some();
        let is_exact = |(low, high): (i128, i128)| low.abs().max(high.abs()) <= LARGEST;
        let is_sum = |cost: &Sum| cost.terms.len() > 1 && flat.sum_bounds(cost).is_ok_and(is_exact);
        flat.cost.as_ref().is_some_and(is_sum) && flat.constraints.iter().all(is_seen)
    }

    pub fn new(flat: &Flat, structure: &Structure) -> Self {
        let mut values: Vec<i64> =
            flat.domains.iter().map(|it| it.at_or_above(0).or(it.at_or_below(0)).unwrap_or(0)).collect();
        values[0] = 0;
        let (columns, cost) =
            (vec![Vec::new(); values.len()], flat.cost.clone().filter(|_| Self::can_improve(flat)));
        let mut jump = Self {
            rows: Vec::new(),
            columns,
            violated: Vec::new(),
            values,
            cost: cost.as_ref().map(|_| 0),
            least_cost: None,
            rounding_pause: (0, 0),
            steps: 0,
            most_gain: 0.0,
            rests_until: vec![0; flat.domains.len()],
        };
        let rows = flat.constraints.iter().filter_map(|it| linearised(flat, it)).flatten();
        for (sum, min, max) in cost.map(|cost| (cost, -INFINITE, INFINITE)).into_iter().chain(rows) {
            let mut sizes: Vec<f64> = sum
                .terms
                .iter()
                .map(|term| term.0.abs() as f64 * (flat.size(term.1.into()) as f64).sqrt())
                .collect();
            sizes.sort_by(f64::total_cmp);
            let unit = 1.0 / sizes.get(sizes.len().saturating_sub(1) / 2).unwrap_or(&1.0);
            let mut row = Row {
                min: min as f64,
                max: max as f64,
                activity: sum.constant as f64,
                weight: 1.0,
                unit,
                vars: Vec::new(),
                place: None,
            };
            for (weight, operand) in sum.terms {
                let var = structure.source(flat, operand.into());
                row.activity += weight as f64 * read(flat, structure, operand, var, jump.values[var]);
                row.vars.push((var, jump.columns[var].partition_point(|term| term.0 < jump.rows.len())));
                jump.columns[var].push((jump.rows.len(), weight as f64, operand));
            }
            jump.rows.push(row);
            jump.note(jump.rows.len() - 1);
        }
        jump
    }

    /// Keeps the list of violated rows up to date with one of them.
    fn note(&mut self, id: usize) {
        let row = &mut self.rows[id];
        match (row.violation(row.activity) > 0.0, row.place) {
            (true, None) => {
                row.place = Some(self.violated.len());
                self.violated.push(id);
            }
            (false, Some(place)) => {
                row.place = None;
                self.violated.swap_remove(place);
                self.violated.get(place).into_iter().for_each(|&moved| self.rows[moved].place = Some(place));
            }
            _ => {}
        }
    }

    /// The change of each of a variable's rows from a place in its column on, were it to take this value.
    fn changes<'a>(
        &'a self,
        flat: &'a Flat,
        structure: &'a Structure,
        var: Var,
        first: usize,
        value: i64,
    ) -> impl Iterator<Item = (usize, f64)> + 'a {
        let change = move |term: &(usize, f64, Operand)| {
            term.1
                * (read(flat, structure, term.2, var, value)
                    - read(flat, structure, term.2, var, self.values[var]))
        };
        self.columns[var][first..]
            .chunk_by(|a, b| a.0 == b.0)
            .map(move |terms| (terms[0].0, terms.iter().map(change).sum()))
    }

    /// All values of a narrow variable, and of a wide one those at which some row is just met.
    fn candidates(&self, flat: &Flat, var: Var) -> Vec<i64> {
        let (domain, (min, max)) = (&flat.domains[var], flat.var_bounds(var));
        if domain.size() <= MOST_TRIED_VALUES.get() {
            return domain.values().collect();
        }
        let mut points = vec![min, max];
        for &(id, weight, operand) in self.columns[var].iter().take(32) {
            let row = &self.rows[id];
            match operand.test {
                Test::Value => {
                    let steps = [(row.min - row.activity) / weight, (row.max - row.activity) / weight];
                    let (low, high) = (steps[0].min(steps[1]).ceil(), steps[0].max(steps[1]).floor());
                    points.extend([low, high].map(|step| self.values[var].saturating_add(step as i64)));
                }
                Test::Is(value) | Test::AtLeast(value) => points.extend([value - 1, value]),
            }
        }
        points.into_iter().filter_map(|point| domain.at_or_above(point.min(max))).collect()
    }

    fn set(&mut self, flat: &Flat, structure: &Structure, var: Var, value: i64) {
        for (id, change) in self.changes(flat, structure, var, 0, value).collect::<Vec<_>>() {
            self.rows[id].activity += change;
            self.note(id);
        }
        self.values[var] = value;
    }

    fn demand_less_than(&mut self, id: usize, cost: i128) {
        (self.least_cost, self.rows[id].max) = (Some(cost), (cost - 1) as f64);
        self.note(id);
    }

    /// The best values that meet all rows, and beat the best solution, if it finds any in so much work.
    pub fn run(&mut self, context: &mut Context, work: &mut u64, until: u64) -> Option<Vec<i64>> {
        let (flat, structure, mut found) = (&context.model.flat, &context.model.structure, None);
        if let (Some(id), Some(best)) = (self.cost, context.best())
            && self.least_cost.is_none_or(|own| best.cost < own)
        {
            best.values.iter().enumerate().for_each(|(var, &value)| self.set(flat, structure, var, value));
            self.demand_less_than(id, best.cost);
            *work += 20 * self.columns.iter().map(|column| 1 + column.len() as u64).sum::<u64>();
        }
        let relaxed = context.model.pool().relaxed.clone();
        let rounds = !relaxed.is_empty() && self.rounding_pause.0 == 0;
        self.rounding_pause.0 = self.rounding_pause.0.saturating_sub(1);
        if rounds {
            for shares in relaxed.chunk_by(|a, b| a.0 == b.0) {
                if let Ok(&(var, value, _)) =
                    shares.choose_weighted(context.random, |share| share.2 * share.2)
                    && flat.domains[var].contains(value)
                {
                    self.set(flat, structure, var, value);
                    *work += 20 * (1 + self.columns[var].len() as u64);
                }
            }
            self.rows.iter_mut().for_each(|row| row.weight = 1.0);
        }
        while self.satisfy(flat, structure, context.random, work, until) {
            found = Some(self.values.clone());
            *work += self.values.len() as u64;
            let Some(id) = self.cost else { break };
            self.demand_less_than(id, self.rows[id].activity as i128);
        }
        if rounds {
            let pause =
                if found.is_some() { 1 } else { self.rounding_pause.1.saturating_mul(3).saturating_add(2) };
            self.rounding_pause = (pause, pause);
        }
        found
    }

    /// Moves until no row is violated, which it says, or until the work reaches `until`.
    fn satisfy(
        &mut self,
        flat: &Flat,
        structure: &Structure,
        random: &mut Random,
        work: &mut u64,
        until: u64,
    ) -> bool {
        while !self.violated.is_empty() && *work < until {
            *work += 300;
            let sample = JUMP_SAMPLE.get()
                * if self.cost.is_some_and(|id| self.rows[id].place.is_some()) { 4 } else { 1 };
            let mut best = None;
            self.measure_violation();
            for _ in 0..sample {
                let id = self.violated[random.random_range(0..self.violated.len())];
                let entry = self.rows[id].vars.choose(random).copied();
                entry.into_iter().for_each(|entry| self.consider(flat, structure, entry, &mut best, work));
            }
            if best.is_none_or(|best| best.gain <= 1e-9) {
                *work += 3 * self.violated.len() as u64;
                self.violated.iter().for_each(|&id| self.rows[id].weight += 1.0);
                self.measure_violation();
                // Near a good solution next to every move is a loss, so one violated row is mended all the same.
                let id = self.violated[random.random_range(0..self.violated.len())];
                best = best.filter(|_| self.least_cost.is_some() && Some(id) == self.cost);
                if self.least_cost.is_some() && best.is_none() {
                    for &entry in self.rows[id].vars.choose_multiple(random, sample) {
                        self.consider(flat, structure, entry, &mut best, work);
                    }
                }
            }
            self.steps += 1;
            if let Some(Move { var, value, .. }) = best {
                *work += 15 * self.columns[var].len() as u64;
                self.set(flat, structure, var, value);
                self.rests_until[var] =
                    self.steps + if self.least_cost.is_some() { random.random_range(2..6) } else { 0 };
            }
        }
        self.violated.is_empty()
    }

    fn measure_violation(&mut self) {
        let violations = self.violated.iter().map(|&id| self.rows[id].violation(self.rows[id].activity));
        self.most_gain =
            if self.violated.len() <= 32 { violations.sum::<f64>() + 1e-9 } else { f64::INFINITY };
    }

    /// Keeps the best of a variable's moves that help the row in which its column has this place.
    fn consider(
        &self,
        flat: &Flat,
        structure: &Structure,
        (var, place): (Var, usize),
        best: &mut Option<Move>,
        work: &mut u64,
    ) {
        *work += 30;
        if self.rests_until[var] > self.steps {
            return;
        }
        let relief = |(id, change): (usize, f64)| {
            self.rows[id].violation(self.rows[id].activity)
                - self.rows[id].violation(self.rows[id].activity + change)
        };
        // A row may test many of the variable's values.
        let column = &self.columns[var][place..];
        let row_work = 6 * column.partition_point(|term| term.0 == column[0].0) as u64;
        for value in self.candidates(flat, var).into_iter().filter(|&value| value != self.values[var]) {
            *work += 14 + row_work;
            if self.changes(flat, structure, var, place, value).next().map(relief) > Some(0.0) {
                let (mut gain, mut hope) = (0.0, self.most_gain - best.map_or(f64::MIN, |best| best.gain));
                let is_hopeful = self.changes(flat, structure, var, 0, value).map(relief).all(|relief| {
                    (gain, hope) = (gain + relief, hope + relief.min(0.0));
                    *work += 4 + row_work;
                    hope >= 0.0
                });
                // Of two equal moves, that of the variable which has waited longer comes first.
                let rank = |gain: f64, var: Var| (gain, std::cmp::Reverse(self.rests_until[var]));
                if is_hopeful && best.is_none_or(|best| rank(gain, var) > rank(best.gain, best.var)) {
                    *best = Some(Move { var, value, gain });
                }
            }
        }
    }
}

fn read(flat: &Flat, structure: &Structure, operand: Operand, var: Var, value: i64) -> f64 {
    if operand.var == var {
        operand.at(value) as f64
    } else {
        structure.value_under(flat, operand.into(), var, value).unwrap_or(0) as f64
    }
}
