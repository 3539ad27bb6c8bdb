//! Divides time between searches by their weights.

/// Whoever has had the least work for its weight goes next.
#[derive(Clone, Copy, Default)]
pub(crate) struct Share {
    pub clock: f64,
    pub work: u64,
    /// The work since it last succeeded.
    pub idle: u64,
    /// Its recent gains in cost, and its recent work.
    pub gain: f64,
    pub effort: f64,
}

impl Share {
    pub fn starting_at(clock: f64) -> Self {
        Self { clock, ..Self::default() }
    }

    pub fn spend(&mut self, work: u64, has_succeeded: bool) {
        self.work += work;
        self.idle = if has_succeeded { 0 } else { self.idle + work };
    }

    pub fn rate(&self) -> f64 {
        self.gain / (self.effort + 1.0)
    }

    /// Near 1 while successes keep coming at the pace that they have, and falling towards 0 once they stop.
    pub fn freshness(&self, patience: u64) -> f64 {
        let usual = 0.2 * (self.work - self.idle) as f64 + patience as f64;
        1.0 / (1.0 + (self.idle as f64 / usual).powi(2))
    }
}

/// The position of the earliest clock.
pub(crate) fn next(clocks: impl Iterator<Item = f64>) -> Option<usize> {
    clocks
        .enumerate()
        .filter(|entry| entry.1.is_finite())
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|entry| entry.0)
}
