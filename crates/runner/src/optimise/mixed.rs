//! The default search: all searches take turns, and those that close the gap get longer ones.

use clauseway_tuning::portfolio::{
    CLOSING_ROUNDS, FIRST_TURN, LONGEST_TURN, MOST_CORE_STEPS, MOST_STEPS_PER_TERM, NARROW_STEPS,
};

use super::cores::Cores;
use super::descent::{Ascent, Descent};
use super::neighbourhoods::Neighbourhoods;
use super::oracle::{End, Oracle};

/// How long a search's turns are, in sixteenths of the plain descent's.
struct Share {
    sixteenths: u64,
    most: u64,
    /// The work that it has been granted and has not used yet.
    credit: i64,
}

impl Share {
    fn new(sixteenths: u64, most: u64) -> Self {
        Self { sixteenths, most, credit: 0 }
    }

    /// Gives a search its turn, once that is worth starting. `search` says whether it did well.
    fn spend(
        &mut self,
        oracle: &mut Oracle,
        turn: u64,
        search: impl FnOnce(&mut Oracle, u64) -> Result<bool, End>,
    ) -> Result<(), End> {
        self.credit += (turn * self.sixteenths / 16) as i64;
        if self.credit >= (turn / 4) as i64 {
            let before = oracle.work;
            let did_well = search(oracle, self.credit as u64)?;
            self.credit -= (oracle.work - before) as i64;
            self.sixteenths =
                if did_well { self.sixteenths * 4 } else { self.sixteenths / 2 }.clamp(1, self.most);
        }
        Ok(())
    }
}

/// Whether a search has closed at least one `parts`-th of the gap that it began with.
fn closes(
    oracle: &mut Oracle,
    parts: i128,
    search: impl FnOnce(&mut Oracle) -> Result<(), End>,
) -> Result<bool, End> {
    let gap = |oracle: &Oracle| oracle.bounds().map(|(lower, best)| best.saturating_sub(lower));
    let before = gap(oracle)?;
    search(oracle)?;
    Ok(before - gap(oracle)? > (before - 1) / parts)
}

/// How the searches' own bound stands after a round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    /// It rises at a pace that promises a proof.
    Closing,
    Even,
    /// Another method has a much better one.
    Behind,
}

/// The state of the searches on one encoding.
#[derive(Default)]
pub(super) struct Mixed {
    rounds: u32,
    /// They begin once there is a solution.
    searches: Option<Searches>,
}

struct Searches {
    /// The lower bound when they began.
    floor: i128,
    /// The last bound that the ascent proved.
    reached: i128,
    cores: Option<(Cores, Share)>,
    ascent: (Ascent, Share),
    descent: Descent,
    guided_share: Share,
    neighbourhoods: (Option<Neighbourhoods>, Share),
}

impl Mixed {
    fn next_turn(&mut self) -> u64 {
        self.rounds += 1;
        (1..self.rounds.min(32)).fold(FIRST_TURN.get(), |turn, _| turn + turn / 3).min(LONGEST_TURN.get())
    }

    /// Gives each search a turn.
    pub fn round(&mut self, oracle: &mut Oracle) -> Result<Progress, End> {
        if self.rounds == 0 {
            oracle.try_cheaply()?;
        }
        let turn = self.next_turn();
        if oracle.worker.best_cost().is_none() {
            return oracle.ask(&[], 2 * turn).map(|_| Progress::Even);
        }
        match &mut self.searches {
            Some(searches) => searches.round(oracle, turn),
            // The first round takes the easy gains, which say nothing of the pace.
            none => none.insert(Searches::new(oracle)?).round(oracle, turn).map(|_| Progress::Even),
        }
    }
}

impl Searches {
    fn new(oracle: &mut Oracle) -> Result<Self, End> {
        let (terms, steps) = oracle.session.encoding.penalty_shape();
        let suits_cores =
            terms > 1 && steps <= MOST_CORE_STEPS.get().min(terms as u64 * MOST_STEPS_PER_TERM.get());
        let core_share = Share::new(if steps <= terms as u64 * NARROW_STEPS.get() { 32 } else { 6 }, 64);
        Ok(Self {
            floor: oracle.session.encoding.cost_bounds().0,
            reached: oracle.session.encoding.cost_bounds().0,
            cores: suits_cores.then(|| Cores::new(oracle)).transpose()?.map(|cores| (cores, core_share)),
            ascent: (Ascent::default(), Share::new(if suits_cores { 1 } else { 4 }, 16)),
            descent: Descent::default(),
            guided_share: Share::new(16, 16),
            neighbourhoods: (None, Share::new(4, 32)),
        })
    }

    fn round(&mut self, oracle: &mut Oracle, turn: u64) -> Result<Progress, End> {
        let bound = |this: &Self| this.cores.as_ref().map(|it| it.0.paid()).max(Some(this.reached));
        let before = bound(self).unwrap_or(self.floor);
        if let Some((cores, share)) = &mut self.cores {
            share.spend(oracle, turn, |oracle, work| {
                let before = cores.paid();
                cores.run(oracle, work)?;
                // At this pace, a few more turns would close the gap.
                Ok((cores.paid() - before).saturating_mul(8) >= oracle.bounds()?.1 - cores.paid())
            })?;
            reformulate_if_it_pays(oracle, cores, self.floor)?;
        }
        let (ascent, share) = &mut self.ascent;
        let shared = oracle.bounds()?.0;
        share.spend(oracle, turn, |oracle, work| closes(oracle, 4, |oracle| ascent.run(oracle, work)))?;
        if oracle.bounds()?.0 > shared {
            self.reached = oracle.bounds()?.0;
        }
        self.guided_share.spend(oracle, turn, |oracle, work| {
            closes(oracle, 100, |oracle| self.descent.run(oracle, work, true))
        })?;
        self.descent.run(oracle, turn, false)?;
        let (neighbourhoods, share) = &mut self.neighbourhoods;
        share.spend(oracle, turn, |oracle, work| {
            let worker = oracle.worker;
            let search = neighbourhoods
                .get_or_insert_with(|| Neighbourhoods::new(worker.problem, worker.settings.seed));
            closes(oracle, 1000, |oracle| search.run(oracle, work))
        })?;
        let (after, (lower, best)) = (bound(self).unwrap_or(self.floor), oracle.bounds()?);
        tracing::debug!(%before, %after, %lower, %best, work = oracle.work, "the clauses took a turn");
        let (own_gap, gap) = (best.saturating_sub(after), best.saturating_sub(lower));
        Ok(match after.saturating_sub(before) {
            gain @ 1.. if gain.saturating_mul(CLOSING_ROUNDS.get().into()) >= own_gap => Progress::Closing,
            _ if own_gap / 3 > gap / 2 => Progress::Behind,
            _ => Progress::Even,
        })
    }
}

/// Moves the bound to the reformulated cost once the cores have closed much of what it had to span.
fn reformulate_if_it_pays(oracle: &mut Oracle, cores: &mut Cores, floor: i128) -> Result<(), End> {
    let floor = oracle.reformulated.as_ref().map_or(floor, |reformulated| reformulated.paid);
    let best = oracle.bounds()?.1;
    // Penalties may be overstated, which adders handle badly, so any other bound on them is welcome.
    let is_needed = oracle.reformulated.is_none() && oracle.worker.problem.has_penalties();
    if (is_needed || (cores.paid() - floor).saturating_mul(2) >= best - floor)
        && let Some(reformulated) = cores.reformulated(oracle)?
    {
        oracle.reformulate(reformulated);
    }
    Ok(())
}
