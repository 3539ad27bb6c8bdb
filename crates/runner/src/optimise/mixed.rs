//! The default search: all searches take turns, and those that close the gap get longer ones.

use std::convert::Infallible;

use super::cores::Cores;
use super::descent::{Ascent, Descent};
use super::neighbourhoods::Neighbourhoods;
use super::oracle::{End, Oracle};

/// The work of the plain descent in the first round, and the most in any.
const FIRST_TURN: u64 = 2_000;
const LONGEST_TURN: u64 = 50_000;
/// Cores raise a term one step at a time, so they suit only terms of few steps.
const MOST_STEPS_PER_TERM: u64 = 300;
const NARROW_STEPS: u64 = 10;
const MOST_STEPS: u64 = 1_000_000;

pub(super) fn knob(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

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
        name: &str,
        oracle: &mut Oracle,
        turn: u64,
        search: impl FnOnce(&mut Oracle, u64) -> Result<bool, End>,
    ) -> Result<(), End> {
        self.credit += (turn * self.sixteenths / 16) as i64;
        if self.credit >= (turn / 4) as i64 {
            let before = oracle.work;
            let did_well = search(oracle, self.credit as u64)?;
            if knob("TRACE", 0) > 0 {
                eprintln!(
                    "{name} {} {:?} {did_well} clauses {}",
                    oracle.work - before,
                    oracle.bounds().ok(),
                    oracle.session.encoding.size().clauses
                );
            }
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

pub(super) fn search(oracle: &mut Oracle) -> Result<Infallible, End> {
    let (terms, steps) = oracle.session.encoding.penalty_shape();
    let suits_cores = terms > 1 && steps <= MOST_STEPS.min(terms as u64 * knob("STEPS", MOST_STEPS_PER_TERM));
    if knob("TRACE", 0) > 0 {
        eprintln!("shape {terms} {steps} {:?} work {}", oracle.bounds().ok(), oracle.work);
    }
    if !suits_cores && knob("AGAIN", 0) > 0 {
        let (lower, first) = oracle.bounds()?;
        Descent::default().run(oracle, FIRST_TURN, true)?;
        if (oracle.bounds()?.1 - lower).saturating_mul(4)
            < (oracle.session.encoding.cost_bounds().1.max(first) - lower).saturating_mul(3)
        {
            oracle.encode_again()?;
        }
    }
    let floor = oracle.bounds()?.0;
    let mut cores = suits_cores.then(|| Cores::new(oracle)).transpose()?;
    let (mut descent, mut ascent) = (Descent::default(), Ascent::default());
    let mut neighbourhoods = None;
    let mut core_share = Share::new(
        if steps <= terms as u64 * NARROW_STEPS { 48 } else { knob("CORE0", 6) },
        knob("COREMAX", 64),
    );
    let mut guided_share = Share::new(16, 16);
    let mut ascent_share = Share::new(if suits_cores { 1 } else { 4 }, 16);
    let mut neighbourhood_share = Share::new(knob("LNS", 4), 32);
    let mut turn = FIRST_TURN;
    loop {
        if let Some(cores) = &mut cores {
            core_share.spend("core", oracle, turn, |oracle, work| {
                let before = cores.paid();
                cores.run(oracle, work)?;
                // At this pace, a few more turns would close the gap.
                Ok((cores.paid() - before).saturating_mul(knob("PACE", 8) as i128)
                    >= oracle.bounds()?.1 - cores.paid())
            })?;
            reformulate_if_it_pays(oracle, cores, floor)?;
        }
        ascent_share.spend("ascent", oracle, turn, |oracle, work| {
            closes(oracle, 4, |oracle| ascent.run(oracle, work))
        })?;
        guided_share.spend("guided", oracle, turn, |oracle, work| {
            closes(oracle, 100, |oracle| descent.run(oracle, work, true))
        })?;
        descent.run(oracle, turn, false)?;
        if knob("TRACE", 0) > 0 {
            eprintln!("plain {turn} {:?}", oracle.bounds().ok());
        }
        neighbourhood_share.spend("lns", oracle, turn, |oracle, work| {
            let worker = oracle.worker;
            let search = neighbourhoods
                .get_or_insert_with(|| Neighbourhoods::new(worker.problem, worker.settings.seed));
            closes(oracle, 1000, |oracle| search.run(oracle, work))
        })?;
        turn = (turn + turn / 3).min(LONGEST_TURN);
    }
}

/// Moves the bound to the reformulated cost once the cores have closed much of what it had to span.
fn reformulate_if_it_pays(oracle: &mut Oracle, cores: &mut Cores, floor: i128) -> Result<(), End> {
    let floor = oracle.reformulated.as_ref().map_or(floor, |reformulated| reformulated.paid);
    let best = oracle.bounds()?.1;
    // Penalties may be overstated, which adders handle badly, so any other bound on them is welcome.
    let is_needed = oracle.reformulated.is_none() && oracle.worker.problem.has_penalties();
    if (is_needed || (cores.paid() - floor).saturating_mul(knob("REF", 2) as i128) >= best - floor)
        && let Some(reformulated) = cores.reformulated(oracle)?
    {
        if knob("TRACE", 0) > 0 {
            eprintln!("reformulated {}", reformulated.is_monotone());
        }
        oracle.reformulate(reformulated);
    }
    Ok(())
}
