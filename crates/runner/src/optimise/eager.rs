//! The eager encodings of `auto`, which take turns and share their bounds.
//!
//! Each has a backend of its own, and is made anew when a better solution has shrunk the domains much.

use clauseway_encodings::Extent;
use clauseway_tuning::eager as tuning;

use super::mixed::{Mixed, Progress};
use super::opening::{Opening, try_low_costs};
use super::oracle::{End, Oracle};
use crate::SolveError;
use crate::error::Halt;
use crate::session::Session;
use crate::style::SumStyle;
use crate::worker::Worker;

/// An encoding with its search.
struct Running<'a> {
    oracle: Oracle<'a>,
    search: Mixed,
    /// How many values the domains had when it was encoded.
    values: u64,
}

struct Formula<'a> {
    style: SumStyle,
    running: Option<Running<'a>>,
    /// Its work so far divided by its weights. The one that is furthest behind runs next.
    clock: u64,
}

pub(super) struct Formulas<'a> {
    worker: Worker<'a>,
    formulas: Vec<Formula<'a>>,
    /// The problem's extent at some limit that is not below the present one.
    extent: Option<Extent>,
    /// The style that found the best solution.
    leader: Option<SumStyle>,
    is_beside_engine: bool,
    /// How their bound has done in the last turns, from -1 if it was always behind to 1 if it was always closing.
    pub momentum: f64,
    /// The conflicts in a unit of work, on the formula that ran last.
    pub conflict_rate: f64,
}

impl<'a> Formulas<'a> {
    pub fn alone(worker: Worker<'a>) -> Self {
        Self {
            worker,
            formulas: Vec::new(),
            extent: None,
            leader: None,
            is_beside_engine: false,
            momentum: 0.0,
            conflict_rate: 0.0,
        }
    }

    /// The engine does better than binary sums, and finds the low costs sooner.
    pub fn beside_engine(worker: Worker<'a>) -> Self {
        Self { is_beside_engine: true, ..Self::alone(worker) }
    }

    fn open(&mut self) -> Result<(), End> {
        let limit = self.worker.best_cost().map(|best| best - 1);
        let extent = Extent::of(self.worker.problem, limit).ok_or(End::Proved)?;
        let opening = if self.is_beside_engine { None } else { try_low_costs(self.worker, &extent)? };
        let extent = self.extent.insert(opening.as_ref().map_or(extent, |opening| opening.extent.clone()));
        let starts = SumStyle::starts(extent)
            .into_iter()
            .filter(|start| start.0 == SumStyle::Usual || !self.is_beside_engine);
        self.formulas = starts.map(|(style, clock)| Formula { style, running: None, clock }).collect();
        if let Some(Opening { style, session, .. }) = opening {
            let running = Some(self.start(session)?);
            self.formulas.retain(|formula| formula.style != style);
            self.formulas.push(Formula { style, running, clock: 0 });
        }
        Ok(())
    }

    /// Gives one formula a turn, and returns its work.
    pub fn turn(&mut self) -> Result<u64, End> {
        if self.extent.is_none() {
            self.open()?;
        }
        let next =
            (0..self.formulas.len()).min_by_key(|&index| self.formulas[index].clock).ok_or(Halt::Stopped)?;
        match self.run(next) {
            Err(End::Halted(Halt::Failed(SolveError::Encode(_)))) if self.formulas.len() > 1 => {
                self.formulas.remove(next);
                Ok(0)
            }
            result => result,
        }
    }

    fn values(&self) -> u64 {
        self.extent.as_ref().map_or(1, |extent| extent.values.max(1))
    }

    fn start(&self, session: Session<'a>) -> Result<Running<'a>, End> {
        let mut oracle = Oracle::new(self.worker, session);
        oracle.begin()?;
        Ok(Running { oracle, search: Mixed::default(), values: self.values() })
    }

    /// Measures the domains again once the limit has crossed a good part of the cost's range.
    fn refresh_extent(&mut self, limit: i128) -> Result<(), End> {
        if let Some(extent) =
            self.extent.as_mut().filter(|extent| extent.values >= tuning::OPENING_FEWEST_VALUES.get())
            && let Some((lower, upper)) = extent.cost
            && (upper - limit) * 3 > upper - lower
        {
            *extent = Extent::of(self.worker.problem, Some(limit)).ok_or(End::Proved)?;
            extent.cost = Some((lower, limit));
            let start = self.formulas.iter().map(|formula| formula.clock).min().unwrap_or(0)
                + SumStyle::usual_start(extent);
            for formula in
                self.formulas.iter_mut().filter(|it| it.style == SumStyle::Usual && it.running.is_none())
            {
                formula.clock = formula.clock.min(start);
            }
        }
        Ok(())
    }

    fn run(&mut self, index: usize) -> Result<u64, End> {
        let (best, style) = (self.worker.best_cost(), self.formulas[index].style);
        let limit = best.map(|best| best - 1);
        limit.into_iter().try_for_each(|limit| self.refresh_extent(limit))?;
        let kept = self.formulas[index].running.take().filter(|running| running.values < 2 * self.values());
        let before = kept.as_ref().map_or(0, |running| running.oracle.work);
        let budget = if self.is_beside_engine { tuning::MOST_LITERALS_BESIDE_ENGINE.get() } else { u64::MAX };
        let running = match kept {
            Some(running) => running,
            None => self.start(style.open(self.worker, limit, budget)?)?,
        };
        let Running { oracle, search, .. } = self.formulas[index].running.insert(running);
        let push = match search.round(oracle)? {
            Progress::Closing => 1.0,
            Progress::Even => 0.0,
            Progress::Behind => -1.0,
        };
        self.momentum += (push - self.momentum) * 0.4;
        self.conflict_rate = oracle.session.conflicts() as f64 / oracle.work.max(1) as f64;
        let work = oracle.work - before;
        if self.worker.best_cost() != best {
            self.leader = Some(style);
        }
        let is_favoured = match style {
            SumStyle::Usual => {
                self.extent.as_ref().is_some_and(|extent| extent.wide_values <= tuning::VERY_WIDE.get())
            }
            SumStyle::Binary => false,
        };
        self.formulas[index].clock += if is_favoured || self.leader == Some(style) { work } else { 2 * work };
        Ok(work)
    }
}
