//! The signal that ends a solve early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// A flag that any thread may raise, and an optional deadline. Clones share the flag.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    flag: Arc<AtomicBool>,
    deadline: Option<Instant>,
    parent: Option<Arc<Stop>>,
}

impl Stop {
    /// A signal that is not raised and has no deadline.
    pub fn new() -> Self {
        Self::default()
    }

    /// A signal over a flag that something else raises, such as a signal handler.
    pub fn from_flag(flag: Arc<AtomicBool>) -> Self {
        Self { flag, deadline: None, parent: None }
    }

    /// The same flag, with `deadline` unless there is an earlier one.
    #[must_use]
    pub fn with_deadline(&self, deadline: Instant) -> Self {
        Self { deadline: Some(self.deadline.map_or(deadline, |own| own.min(deadline))), ..self.clone() }
    }

    /// A signal that stops when this one does, and that can be raised without raising this one.
    #[must_use]
    pub fn child(&self) -> Self {
        Self { flag: Arc::default(), deadline: self.deadline, parent: Some(Arc::new(self.clone())) }
    }

    /// The deadline, if there is one.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Raises the flag.
    pub fn raise(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether the flag is raised, whatever the time.
    pub fn is_raised(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.parent.as_ref().is_some_and(|parent| parent.is_raised())
    }

    /// Whether the flag is raised or the deadline has passed.
    pub fn should_stop(&self) -> bool {
        self.is_raised() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_child_follows_its_parent_but_not_the_reverse() {
        let parent = Stop::new();
        let (first, second) = (parent.child(), parent.child());
        first.raise();
        assert!(first.should_stop() && !parent.should_stop() && !second.should_stop());
        parent.raise();
        assert!(second.should_stop());
    }

    #[test]
    fn the_earlier_deadline_holds() {
        let now = Instant::now();
        let stop = Stop::new().with_deadline(now).with_deadline(now + Duration::from_secs(3600));
        assert!(stop.should_stop() && !stop.is_raised());
    }
}
