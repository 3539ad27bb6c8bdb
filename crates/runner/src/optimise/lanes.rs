//! `auto`'s way to optimise: several encodings of the problem take turns, and share their bounds.
//!
//! Each has a backend of its own, and is made anew when a better solution has shrunk the domains much.

use std::convert::Infallible;

use clauseway_encodings::Extent;
use clauseway_model::{Constraint, Stated};

use super::mixed::Mixed;
use super::opening::{FEWEST_VALUES, Opening, try_low_costs};
use super::oracle::{End, Oracle};
use crate::SolveError;
use crate::error::Halt;
use crate::session::Session;
use crate::style::Style;
use crate::worker::Worker;

/// The work of the other lanes before the relaxation starts, besides the time to encode it.
const RELAXED_START: u64 = 1500;
/// The work for which the relaxation is solved before its bound is judged.
const RELAXED_TRIAL: u64 = 4000;
/// With more values in wide domains, their literals slow every step of the search.
const VERY_WIDE: u64 = 50_000;
const MOST_RELAXED_CLAUSES: u64 = 1_500_000;

/// An encoding with its search.
struct Running<'a> {
    oracle: Oracle<'a>,
    search: Mixed,
    /// How many values the domains had when it was encoded.
    values: u64,
}

struct Lane<'a> {
    style: Style,
    running: Option<Running<'a>>,
    /// Its work so far divided by its weights. The lane that is furthest behind runs next.
    clock: u64,
    work: u64,
}

struct Lanes<'a> {
    worker: Worker<'a>,
    lanes: Vec<Lane<'a>>,
    /// The problem's extent at some limit that is not below the present one.
    extent: Extent,
    /// The best bound that was proved without the relaxation, and the relaxation's own.
    clausal_bound: i128,
    relaxed_bound: Option<i128>,
    /// The style that found the best solution.
    leader: Option<Style>,
}

pub(super) fn search(worker: Worker) -> Result<Infallible, End> {
    let extent = Extent::of(worker.problem, None).ok_or(End::Proved)?;
    let mut lanes = Lanes {
        worker,
        lanes: Vec::new(),
        extent,
        clausal_bound: i128::MIN,
        relaxed_bound: None,
        leader: None,
    };
    let Err(end) = lanes.run();
    // Freeing the backends takes time, for which the answer need not wait.
    if let End::Proved = end {
        worker.conclude();
    }
    Err(end)
}

impl<'a> Lanes<'a> {
    fn run(&mut self) -> Result<Infallible, End> {
        let opening = try_low_costs(self.worker, &self.extent)?;
        if let Some(opening) = &opening {
            self.extent = opening.extent.clone();
        }
        let starts = Style::starts(&self.extent).into_iter();
        self.lanes = starts.map(|(style, clock)| Lane { style, running: None, clock, work: 0 }).collect();
        if let Some(Opening { style, session, .. }) = opening {
            let running = Some(self.start(session)?);
            self.lanes.retain(|lane| lane.style != style);
            self.lanes.push(Lane { style, running, clock: 0, work: 0 });
        }
        let mut may_relax = true;
        loop {
            let next =
                (0..self.lanes.len()).min_by_key(|&index| self.lanes[index].clock).ok_or(Halt::Stopped)?;
            match self.take_turn(next) {
                Err(End::Halted(Halt::Failed(SolveError::Encode(_)))) if self.has_another(next) => {
                    drop(self.lanes.remove(next))
                }
                result => result?,
            }
            if std::mem::take(&mut may_relax) {
                self.add_relaxed();
            }
        }
    }

    fn has_another(&self, index: usize) -> bool {
        self.lanes.iter().enumerate().any(|(other, lane)| other != index && lane.style != Style::Relaxed)
    }

    fn add_relaxed(&mut self) {
        // The relaxation knows next to nothing of a makespan.
        let is_resource = |stated: &Stated| {
            matches!(stated.constraint, Constraint::Cumulative { .. } | Constraint::NoOverlap { .. })
        };
        let is_schedule = self.worker.problem.constraints.iter().any(is_resource);
        let first =
            self.lanes.iter_mut().find_map(|lane| Some((lane.clock - lane.work, lane.running.as_mut()?)));
        if let Some((clock, Running { oracle, .. })) = first
            && oracle.session.encoding.size().clauses <= MOST_RELAXED_CLAUSES
            && oracle.session.encoding.has_linear_cost()
            && !(is_schedule && oracle.session.encoding.penalty_shape().0 == 1)
        {
            let clock = clock + RELAXED_START + 2 * oracle.session.encoding_work();
            self.lanes.push(Lane { style: Style::Relaxed, running: None, clock, work: 0 });
        }
    }

    fn start(&self, session: Session<'a>) -> Result<Running<'a>, End> {
        let mut oracle = Oracle::new(self.worker, session);
        oracle.begin()?;
        Ok(Running { oracle, search: Mixed::default(), values: self.extent.values })
    }

    /// Measures the domains again once the limit has crossed a good part of the cost's range.
    fn refresh_extent(&mut self, limit: i128) -> Result<(), End> {
        if let Some((lower, upper)) = self.extent.cost.filter(|_| self.extent.values >= FEWEST_VALUES)
            && (upper - limit) * 3 > upper - lower
        {
            let extent = Extent::of(self.worker.problem, Some(limit)).ok_or(End::Proved)?;
            self.extent = extent;
            self.extent.cost = Some((lower, limit));
            let start = Style::usual_start(&self.extent);
            let now = self.lanes.iter().map(|lane| lane.clock).min().unwrap_or(0);
            for lane in
                self.lanes.iter_mut().filter(|lane| lane.style == Style::Usual && lane.running.is_none())
            {
                lane.clock = lane.clock.min(now + start);
            }
        }
        Ok(())
    }

    fn take_turn(&mut self, index: usize) -> Result<(), End> {
        let (best, lower, style) =
            (self.worker.best_cost(), self.worker.lower_bound(), self.lanes[index].style);
        let limit = best.map(|best| best - 1);
        let kept =
            self.lanes[index].running.take().filter(|running| running.values < 2 * self.extent.values.max(1));
        let before = kept.as_ref().map_or(0, |running| running.oracle.work);
        let running = match kept {
            Some(running) => running,
            None => self.start(style.open(self.worker, limit)?)?,
        };
        let Running { oracle, search, .. } = self.lanes[index].running.insert(running);
        if style == Style::Relaxed {
            search.dive(oracle)?;
            self.relaxed_bound = self.relaxed_bound.max(oracle.session.relaxed_bound());
        } else {
            search.round(oracle)?;
            self.clausal_bound = self.clausal_bound.max(search.bound(oracle));
            if self.worker.lower_bound() > lower {
                self.clausal_bound = self.worker.lower_bound().unwrap_or(self.clausal_bound);
            }
        }
        let work = oracle.work - before;
        if let Some(better) = self.worker.best_cost().filter(|&cost| Some(cost) != best) {
            self.leader = Some(style);
            self.refresh_extent(better - 1)?;
        }
        self.lanes[index].work += work;
        match (work * 8).checked_div(self.weight(&self.lanes[index])) {
            Some(time) => self.lanes[index].clock += time,
            None => drop(self.lanes.remove(index)),
        }
        Ok(())
    }

    /// The lane's claim to time, in eighths of the usual. With 0 it is given up.
    fn weight(&self, lane: &Lane) -> u64 {
        let leads = self.leader == Some(lane.style);
        match (lane.style, self.relaxed_bound, self.worker.best_cost()) {
            (Style::Usual, ..) if self.extent.wide_values > VERY_WIDE && !leads => 4,
            (Style::Usual, ..) => 8,
            (Style::Binary, ..) if leads => 8,
            (Style::Binary, ..) => 4,
            (Style::Relaxed, None, _) => 0,
            (Style::Relaxed, _, None) => 1,
            (Style::Relaxed, Some(bound), Some(best)) => {
                // How many tenths of its own gap the gap of the clauses alone is.
                match best.saturating_sub(self.clausal_bound).saturating_mul(10) / (best - bound).max(1) {
                    40.. => 24,
                    15.. => 8,
                    _ if lane.work < RELAXED_TRIAL
                        && !lane.running.as_ref().is_some_and(|r| r.oracle.session.has_relaxed()) =>
                    {
                        8
                    }
                    _ if leads => 4,
                    _ => u64::from(bound > self.clausal_bound),
                }
            }
        }
    }
}
