//! The list of searches.

use clauseway_tuning::{Typed, search as tuning};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    Guided,
    Dives,
    Jump,
    Rounding,
    Descent,
    Relaxed,
    Cores,
    Annealing,
    Tours,
    Neighbourhoods,
    Repairs,
}

impl Search {
    /// Whether it looks near the best solution.
    pub fn is_local(self) -> bool {
        matches!(self, Self::Jump | Self::Annealing | Self::Tours | Self::Neighbourhoods | Self::Repairs)
    }
}

pub(super) const COUNT: usize = Search::Repairs as usize + 1;

/// Each with its name, and the factor on its weight.
pub(super) static SEARCHES: [(Search, &str, &Typed<f64>); COUNT] = [
    (Search::Guided, "annotations", &tuning::ANNOTATIONS_SHARE),
    (Search::Dives, "dives", &tuning::DIVES_SHARE),
    (Search::Jump, "feasibility jump", &tuning::JUMP_SHARE),
    (Search::Rounding, "rounding", &tuning::ROUNDING_SHARE),
    (Search::Descent, "descent", &tuning::DESCENT_SHARE),
    (Search::Relaxed, "relaxation", &tuning::RELAXATION_SHARE),
    (Search::Cores, "cores", &tuning::CORES_SHARE),
    (Search::Annealing, "annealing", &tuning::ANNEALING_SHARE),
    (Search::Tours, "tour moves", &tuning::TOURS_SHARE),
    (Search::Neighbourhoods, "neighbourhoods", &tuning::NEIGHBOURHOODS_SHARE),
    (Search::Repairs, "repairs", &tuning::REPAIRS_SHARE),
];
