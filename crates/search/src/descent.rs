//! The complete search: asks one solver, which stays alive, for better solutions until there is none.

use clauseway_presolve::flat::{Atom, Operand, Test};
use clauseway_propagators::Outcome;

use crate::End;
use crate::context::Context;
use crate::instance::Instance;

pub(crate) struct Descent {
    pub instance: Instance,
    /// The bound that it reached before it took over any other solver's.
    pub own_bound: Option<i128>,
    /// How many turns to let pass before the next probe, and how many passed before the last.
    probe_pause: (u32, u32),
    /// Its turns since there is a solution.
    turns: u32,
    /// By how much the next solution is asked to be better.
    stride: i128,
    /// The cost of the solution that decisions follow.
    followed: Option<i128>,
    /// How many of the pool's clauses it has seen, and the bounds that it has shared.
    imported: usize,
    exported: Vec<(i64, i64)>,
}

impl Descent {
    pub fn new(instance: Instance, context: &Context) -> Self {
        let flat = &context.model.flat;
        let exported = (0..flat.domains.len()).map(|var| flat.var_bounds(var)).collect();
        Self {
            instance,
            own_bound: None,
            probe_pause: (0, 0),
            turns: 0,
            stride: 1,
            followed: None,
            imported: 0,
            exported,
        }
    }

    /// The solver, with decisions that follow no solution.
    pub fn unguided(&mut self) -> &mut Instance {
        if self.followed.take().is_some() {
            self.instance.prefer(None);
        }
        &mut self.instance
    }

    /// Passes on what it knows of all better solutions, and takes what other solvers know.
    pub fn exchange(&mut self, context: &Context) {
        let (hybrid, flat) = (&mut self.instance.hybrid, &self.instance.model.flat);
        let mut pool = context.model.pool();
        pool.clauses[self.imported..].iter().for_each(|clause| hybrid.add_known_clause(flat, clause));
        for (var, known) in
            self.exported.iter_mut().enumerate().filter(|entry| flat.domains[entry.0].size() > 1)
        {
            let (min, max) = hybrid.bounds(var);
            let at_least = |value| Operand { var, test: Test::AtLeast(value) }.holds();
            pool.clauses.extend((min > known.0).then(|| vec![at_least(min)]));
            pool.clauses.extend((max < known.1).then(|| vec![!at_least(max + 1)]));
            *known = (min, max);
        }
        let is_shared = |clause: &Vec<Atom>| clause.iter().all(|atom| atom.var() < self.exported.len());
        pool.clauses.extend(hybrid.take_short_clauses().into_iter().filter(is_shared));
        self.imported = pool.clauses.len();
    }

    /// Raises the bound by bisection, as far as that takes next to no search.
    pub fn probe(&mut self, context: &mut Context, work: u64) -> Result<(), End> {
        let (Some(upper), Some(start), 0) =
            (context.upper(), self.instance.hybrid.least_cost(), self.probe_pause.0)
        else {
            self.probe_pause.0 = self.probe_pause.0.saturating_sub(1);
            return Ok(());
        };
        let (end, mut lower, mut doubtful) = (self.instance.work() + work, start, upper);
        while lower < doubtful && self.instance.work() < end && doubtful - lower > (upper - lower) / 64 {
            let limit = lower + (doubtful - lower) / 2;
            let assumption = self.instance.hybrid.cost_at_most(limit);
            self.instance.hybrid.limit_conflicts(30);
            match self.instance.solve(&[assumption], work / 4, context.stop())? {
                Outcome::Refuted => lower = limit + 1,
                Outcome::Unknown => doubtful = limit,
                Outcome::Solution(values) => return context.offer(values),
            }
            context.board.raise_bound(lower);
        }
        let pause = if 8 * (lower - start) >= upper - start { 0 } else { 2 * self.probe_pause.1 + 1 };
        self.probe_pause = (pause, pause);
        Ok(())
    }

    /// Now and then, asks for a peak at or just above its bound, as so tight a limit can leave little to search.
    pub fn ascend(&mut self, context: &mut Context, work: u64) -> Result<(), End> {
        let is_peak = context.model.flat.cost.as_ref().is_some_and(|cost| cost.terms.len() == 1);
        let (Some(upper), Some(mut lower), true) =
            (context.upper(), self.instance.hybrid.least_cost(), is_peak)
        else {
            return Ok(());
        };
        self.turns += 1;
        // A limit is tight only if it is far below the best.
        if !self.turns.is_power_of_two() || self.turns == 1 || 2 * (upper - lower) < upper.abs().max(16) {
            return Ok(());
        }
        self.unguided();
        let (end, mut reach) = (self.instance.work() + work, 0);
        while let Some(left) = end.checked_sub(self.instance.work()).filter(|_| lower + reach < upper) {
            let assumption = self.instance.hybrid.cost_at_most(lower + reach);
            match self.instance.solve(&[assumption], left, context.stop())? {
                Outcome::Refuted => {
                    (lower, reach) = (lower + reach + 1, reach + (lower + reach + 1).abs() / 8)
                }
                Outcome::Unknown => break,
                Outcome::Solution(values) => return context.offer(values),
            }
            context.board.raise_bound(lower);
        }
        Ok(())
    }

    /// Searches for this much work, with decisions that follow the best solution or not.
    pub fn run(&mut self, context: &mut Context, work: u64, follows_best: bool) -> Result<(), End> {
        let end = self.instance.work() + work;
        if self.own_bound.is_some() {
            self.exchange(context);
        }
        while let Some(left) = end.checked_sub(self.instance.work()).filter(|&left| left > 0) {
            let best = context.best().filter(|_| follows_best);
            if std::mem::replace(&mut self.followed, best.as_ref().map(|best| best.cost)) != self.followed {
                self.instance.prefer(best.as_ref().map(|best| &best.values[..]));
            }
            let (before, hybrid) = (self.instance.work(), &mut self.instance.hybrid);
            let mut wanted = None;
            if let (Some(upper), Some(lower)) = (context.upper(), hybrid.least_cost()) {
                hybrid.limit_cost(upper - 1);
                self.stride = self.stride.min((upper - lower) / 2).max(1);
                wanted = (self.stride > 1).then_some(upper - self.stride);
            }
            let assumption = wanted.map(|limit| hybrid.cost_at_most(limit));
            let outcome = self.instance.solve(
                assumption.as_slice(),
                if wanted.is_some() { left.min(work / 4 + 1) } else { left },
                context.stop(),
            )?;
            match (outcome, wanted) {
                (Outcome::Solution(values), _) => {
                    let gain = context.upper().map_or(0, |upper| upper - context.model.flat.cost_of(&values));
                    let is_easy = 8 * (self.instance.work() - before) < work;
                    self.stride = if is_easy { 2 * self.stride.max(gain / 2) } else { self.stride / 2 };
                    context.offer(values)?;
                }
                (Outcome::Refuted, None) => return Err(End::Proved),
                (Outcome::Refuted, Some(limit)) => {
                    context.board.raise_bound(limit + 1);
                    self.stride /= 4;
                }
                (Outcome::Unknown, None) => break,
                (Outcome::Unknown, Some(_)) => self.stride = 1,
            }
        }
        self.own_bound = self.own_bound.or(self.instance.hybrid.least_cost()).or(Some(0));
        self.instance.hybrid.least_cost().into_iter().for_each(|bound| context.board.raise_bound(bound));
        Ok(())
    }
}
