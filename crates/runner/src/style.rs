//! The forms of `auto` that one thread takes turns between.

use clauseway_encodings::{Extent, Spec};

use crate::worker::Worker;

/// From this many values in wide domains on, arithmetic in binary is worth a try.
const FEWEST_WIDE_VALUES: u64 = 1000;

/// So many values take as long to encode as one unit of work.
const VALUES_PER_WORK: u64 = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// As the user asked.
    Usual,
    /// With all sums in binary, which is small and weak.
    Binary,
    /// With the linear relaxation.
    Relaxed,
}

impl Style {
    pub fn spec(self, chosen: &Spec) -> Spec {
        let keys = match self {
            Self::Usual => return chosen.clone(),
            Self::Binary => "sum=adders,cumulative=task",
            Self::Relaxed => "sum=native",
        };
        format!("{chosen},{keys}").parse().expect("auto has the keys")
    }

    /// The styles that suit the problem, each with the work that others are to do before it starts.
    pub fn starts(extent: &Extent) -> Vec<(Self, u64)> {
        let binary = (extent.wide_values >= FEWEST_WIDE_VALUES).then_some((Self::Binary, 2500));
        [(Self::Usual, extent.wide_values / VALUES_PER_WORK)].into_iter().chain(binary).collect()
    }

    /// Whether the user has left the methods to `auto`.
    pub fn are_open(worker: &Worker) -> bool {
        worker.settings.spec == Spec::default()
    }
}
