//! Limits on time and memory, and cancellation.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::memory;

/// How often limits are looked at. Nothing that finishes waits for this.
pub(crate) const WATCH_INTERVAL: Duration = Duration::from_millis(10);

/// What ended a run early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit.
    Time,
    /// The memory limit.
    Memory,
    /// A call of [`Cancel::cancel`].
    Cancelled,
}

impl fmt::Display for Limit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
            Self::Cancelled => "the run was interrupted",
        })
    }
}

/// A switch that ends runs from any thread. Its clones are the same switch, and it stays on.
///
/// ```
/// use clauseway_runner::{Cancel, Limit, Problem, SolveError, Solver};
///
/// let mut problem = Problem::default();
/// for name in ["x", "y", "z"] {
///     problem.add_variable(name, 0..=9999);
/// }
/// let cancel = Cancel::new();
/// let solutions = Solver::new().cancel_on(cancel.clone()).solutions(&problem);
/// std::thread::spawn(move || cancel.cancel());
/// assert_eq!(solutions.last(), Some(Err(SolveError::Interrupted(Limit::Cancelled))));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends every run that watches this switch. It is safe to call in a signal handler.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Release);
    }

    /// Whether [`Self::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Acquire)
    }
}

/// The limits of a run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    /// In bytes.
    pub memory: Option<u64>,
    pub cancel: Cancel,
}

impl Limits {
    /// The limit, if any, that a run begun at `start` has reached.
    pub fn reached(&self, start: Instant) -> Option<Limit> {
        if self.cancel.is_cancelled() {
            Some(Limit::Cancelled)
        } else if self.time.is_some_and(|time| start.elapsed() >= time) {
            Some(Limit::Time)
        } else if self.memory.is_some_and(|bytes| memory::resident() > bytes) {
            Some(Limit::Memory)
        } else {
            None
        }
    }
}
