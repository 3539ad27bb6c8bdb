//! How a run has gone so far, and so whether time is better spent on solutions or on a proof.

use clauseway_tuning::search::{HOPEFUL_GAP, LONG_RUN, SYMMETRY_PATIENCE};

use crate::MILLISECOND;
use crate::shares::Share;

#[derive(Default)]
pub(crate) struct Outlook {
    /// All work, with the changes of the best cost as its successes, and with the gains of local searches.
    best: Share,
    local: Share,
    /// The same with the bound's steps, and where the last of those took it.
    bound: Share,
    lower: Option<i128>,
    upper: Option<i128>,
    /// The gap as a share of the cost or its bound.
    gap: f64,
}

impl Outlook {
    /// Takes a turn's work, whether a local search gained in it, and the bounds after it.
    pub fn note(&mut self, work: u64, is_local_gain: bool, lower: Option<i128>, upper: Option<i128>) {
        self.best.spend(work, std::mem::replace(&mut self.upper, upper) != upper);
        self.local.spend(work, is_local_gain);
        let is_step =
            |old: i128| lower.zip(upper).is_some_and(|(lower, upper)| 15 * (lower - old) > upper - lower);
        let has_risen = self.lower.is_none_or(is_step);
        self.bound.spend(work, has_risen);
        self.lower = if has_risen { lower } else { self.lower };
        self.gap = lower.zip(upper).map_or(0.0, |(lower, upper)| {
            (upper - lower) as f64 / lower.abs().max(upper.abs()).max(1) as f64
        });
    }

    pub fn work(&self) -> u64 {
        self.best.work
    }

    /// Whether nothing has been gained for so long that one more model is worth loading, which takes this work.
    pub fn is_stuck(&self, load: u64) -> bool {
        self.best.idle > (self.work() / 2).max(SYMMETRY_PATIENCE.get() + 3 * load)
    }

    /// Whether local searches still gain at their usual pace, from 0 to 1.
    pub fn local_freshness(&self) -> f64 {
        self.local.freshness(20 * MILLISECOND)
    }

    /// Rises from 0 to 1 as the bound stands still and leaves a wide gap.
    pub fn doubt(&self) -> f64 {
        let length = (self.bound.idle as f64 / LONG_RUN.get() as f64 - 0.3).clamp(0.0, 1.0);
        length * (self.gap / HOPEFUL_GAP.get() - 1.0).clamp(0.0, 1.0)
    }

    /// The factor on the time of local searches that have stopped gaining. It falls once the best solution has
    /// stood for longer than it took to find, unless a proof is out of reach.
    pub fn hope(&self, load: u64) -> f64 {
        let usual = (self.work() - self.best.idle + 300 * MILLISECOND + 4 * load) as f64;
        (usual / self.best.idle.max(1) as f64).clamp(0.3, 1.0).max(self.doubt())
    }

    /// The factor on the time of complete searches. It falls as a run gets long with no proof in sight.
    pub fn room_for_proofs(&self) -> f64 {
        let ascent = (self.local.work - self.local.idle) as f64 / LONG_RUN.get() as f64;
        1.0 - 0.7 * (ascent.min(1.0) * self.local_freshness()).max(0.8 * self.doubt())
    }
}
