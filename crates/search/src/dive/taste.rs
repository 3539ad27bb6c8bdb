//! What makes one dive differ from the next.

use rand::Rng;

use crate::Random;

/// What a dive weighs, and how much it leaves to chance.
#[derive(Clone, Copy)]
pub(crate) struct Taste {
    /// How much a task's due date counts against its earliest start.
    pub urgency: f64,
    /// How much the use of a scarce resource counts against time and cost.
    pub thrift: f64,
    /// How much waiting counts against distance.
    pub haste: f64,
    pub noise: f64,
    /// Whether a tie goes to any value rather than the least, which spreads things out rather than packing them.
    pub spreads: bool,
}

impl Taste {
    /// The first few are fixed, and the rest random.
    pub fn nth(number: u64, random: &mut Random) -> Self {
        match number {
            0 => Self { urgency: 0.01, thrift: 1.0, haste: 1.0, noise: 0.0, spreads: false },
            1 => Self { urgency: 0.3, thrift: 3.0, haste: 0.2, noise: 0.0, spreads: true },
            _ => Self {
                urgency: 10_f64.powf(random.random_range(-2.5..0.3)),
                thrift: 10_f64.powf(random.random_range(-1.0..1.0)),
                haste: 10_f64.powf(random.random_range(-1.5..0.7)),
                noise: 10_f64.powf(random.random_range(-2.0..-0.3)),
                spreads: random.random_bool(0.3),
            },
        }
    }
}

/// A taste, and the chance that goes with it.
pub(super) struct Mood {
    pub taste: Taste,
    pub random: Random,
    /// It varies what is to stay the same throughout the dive.
    pub salt: u64,
}

impl Mood {
    /// A factor near 1.
    pub fn jitter(&mut self) -> f64 {
        if self.taste.noise == 0.0 {
            1.0
        } else {
            1.0 + self.taste.noise * self.random.random_range(-1.0..1.0)
        }
    }
}
