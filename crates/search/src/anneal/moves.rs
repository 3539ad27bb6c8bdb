//! Changes of a few decisions, of the kinds that have lately been taken most.

use clauseway_presolve::flat::{Constraint, Flat, Var};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::assignment::Assignment;
use crate::Random;
use crate::model::Model;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    AnyValue,
    NearValue,
    /// One variable rises by as much as another in one of its constraints falls.
    Transfer,
    SwapAny,
    SwapNear,
    /// A stretch of an allDifferent's values is rotated or reversed, as they come or in ascending order.
    ShuffleVariables,
    ShuffleValues,
}

/// How often a kind was tried, and how often it changed the state, of late.
struct Record {
    kind: Kind,
    tries: f64,
    uses: f64,
    weight: f64,
}

pub(super) struct Moves {
    pub decisions: Vec<Var>,
    /// The decisions of each allDifferent, and the longest of those lists that has each variable.
    groups: Vec<Vec<Var>>,
    group_of: Vec<Option<usize>>,
    records: Vec<Record>,
    last: usize,
    changes: Vec<(Var, i64)>,
    stretch: Vec<Var>,
}

/// A number from 1 to `most`, of which each order of magnitude is as likely.
fn spread(random: &mut Random, most: u64) -> u64 {
    ((most as f64 + 1.0).powf(random.random()) as u64).clamp(1, most.max(1))
}

impl Moves {
    pub fn new(flat: &Flat, decisions: Vec<Var>) -> Self {
        let mut is_decision = vec![false; flat.domains.len()];
        decisions.iter().for_each(|&var| is_decision[var] = true);
        let group = |constraint: &Constraint| {
            let Constraint::AllDifferent(terms) = constraint else { return None };
            let vars: Vec<Var> =
                terms.iter().map(|term| term.var()).filter(|&var| is_decision[var]).collect();
            (vars.len() > 2).then_some(vars)
        };
        let (mut groups, mut group_of): (Vec<_>, _) =
            (flat.constraints.iter().filter_map(group).collect(), vec![None; flat.domains.len()]);
        groups.sort_by_key(Vec::len);
        for (place, vars) in groups.iter().enumerate() {
            vars.iter().for_each(|&var| group_of[var] = Some(place));
        }
        let mut kinds = vec![Kind::AnyValue, Kind::SwapAny, Kind::SwapNear];
        if decisions.iter().any(|&var| flat.domains[var].size() > 4) {
            kinds.extend([Kind::NearValue, Kind::Transfer]);
        }
        if !groups.is_empty() {
            kinds.extend([Kind::ShuffleVariables, Kind::ShuffleValues]);
        }
        let records =
            kinds.into_iter().map(|kind| Record { kind, tries: 0.0, uses: 0.0, weight: 1.0 }).collect();
        Self { decisions, groups, group_of, records, last: 0, changes: Vec::new(), stretch: Vec::new() }
    }

    /// Notes the work of the last move, and whether it led anywhere.
    pub fn judge(&mut self, work: u64, was_useful: bool) {
        let record = &mut self.records[self.last];
        (record.tries, record.uses) = (record.tries + work as f64, record.uses + f64::from(was_useful));
    }

    pub fn reweigh(&mut self) {
        let rate = |record: &Record| (record.uses + 0.1) / (record.tries + 1000.0);
        let best = self.records.iter().map(rate).fold(0.0, f64::max);
        for record in &mut self.records {
            record.weight = 0.05 + (rate(record) / best).sqrt();
            (record.tries, record.uses) = (0.8 * record.tries, 0.8 * record.uses);
        }
    }

    /// New values from the domains for some decisions. There may be none.
    pub fn draw(&mut self, model: &Model, now: &Assignment, random: &mut Random) -> &[(Var, i64)] {
        let mut share = random.random::<f64>() * self.records.iter().map(|it| it.weight).sum::<f64>();
        let is_hit = |record: &Record| {
            share -= record.weight;
            share <= 0.0
        };
        self.last = self.records.iter().position(is_hit).unwrap_or(0);
        self.changes.clear();
        let is_allowed = |&(var, value): &(Var, i64)| model.flat.domains[var].contains(value);
        if self.make(model, now, random).is_none() || !self.changes.iter().all(is_allowed) {
            self.changes.clear();
        }
        &self.changes
    }

    fn make(&mut self, model: &Model, now: &Assignment, random: &mut Random) -> Option<()> {
        let blamed = now.violated.choose(random).filter(|_| random.random());
        let var = blamed
            .and_then(|&it| now.source(it, random))
            .or_else(|| self.decisions.choose(random).copied())?;
        let (domain, (min, max), value) =
            (&model.flat.domains[var], model.flat.var_bounds(var), now.values[var]);
        let near =
            |random: &mut Random| now.source(*model.structure.occurrences[var].choose(random)?, random);
        let step = |random: &mut Random| {
            spread(random, max.abs_diff(min) / 2) as i64 * if random.random() { 1 } else { -1 }
        };
        match self.records[self.last].kind {
            Kind::AnyValue => {
                let other = random.random_range(min..max.max(min + 1));
                let other =
                    if other < value { domain.at_or_below(other) } else { domain.at_or_above(other + 1) };
                self.changes.push((var, other?));
            }
            Kind::NearValue => {
                let other = (value + step(random)).clamp(min, max);
                self.changes.push((
                    var,
                    if other < value { domain.at_or_below(other) } else { domain.at_or_above(other) }?,
                ));
            }
            Kind::Transfer => {
                let (other, step) = (near(random).filter(|&other| other != var)?, step(random));
                self.changes.extend([(var, value + step), (other, now.values[other] - step)]);
            }
            kind @ (Kind::SwapAny | Kind::SwapNear) => {
                let peers = self.group_of[var].map_or(&self.decisions, |group| &self.groups[group]);
                let mut others = std::iter::repeat_with(|| {
                    if kind == Kind::SwapAny { peers.choose(random).copied() } else { near(random) }
                });
                let other = others.by_ref().take(4).flatten().find(|&other| now.values[other] != value)?;
                self.changes.extend([(var, now.values[other]), (other, value)]);
            }
            kind => self.shuffle(var, kind == Kind::ShuffleValues, &now.values, random)?,
        }
        Some(())
    }

    fn shuffle(&mut self, var: Var, is_by_value: bool, values: &[i64], random: &mut Random) -> Option<()> {
        self.stretch.clone_from(&self.groups[self.group_of[var]?]);
        if is_by_value {
            self.stretch.sort_unstable_by_key(|&var| values[var]);
        }
        let (place, count) = (self.stretch.iter().position(|&it| it == var)?, self.stretch.len());
        let reach = 1 + spread(random, count as u64) as usize;
        let ends = if random.random() {
            place.saturating_sub(reach)..place + 1
        } else {
            place..count.min(place + reach + 1)
        };
        let stretch = Some(&self.stretch[ends]).filter(|it| it.len() > 1)?;
        let (length, turn) = (stretch.len(), spread(random, stretch.len() as u64 / 2) as usize);
        let kind = random.random_range(0..5);
        let source = |at: usize| match kind {
            0 => length - 1 - at,
            1 | 2 => (at + turn) % length,
            _ => (at + length - turn) % length,
        };
        self.changes.extend((0..length).map(|at| (stretch[at], values[stretch[source(at)]])));
        Some(())
    }
}
