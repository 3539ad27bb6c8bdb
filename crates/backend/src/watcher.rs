//! A thread that interrupts a solver which never asks whether to stop.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::{BackendError, Stop};

const INTERVAL: Duration = Duration::from_millis(10);

/// Calls a solver's interrupt from another thread. One thread serves all of the solver's solves.
pub struct Watcher(Arc<Mutex<Watch>>);

#[derive(Default)]
struct Watch {
    stop: Option<Stop>,
    fired: bool,
}

fn lock(watch: &Mutex<Watch>) -> MutexGuard<'_, Watch> {
    watch.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watcher {
    /// Starts the thread, which calls `interrupt` only while [`during`](Self::during) runs.
    pub fn new(interrupt: impl Fn() + Send + 'static) -> Result<Self, BackendError> {
        let watch = Arc::new(Mutex::default());
        let shared = Arc::downgrade(&watch);
        let poll = move || {
            while let Some(watch) = shared.upgrade() {
                let mut watch = lock(&watch);
                if watch.stop.as_ref().is_some_and(Stop::should_stop) {
                    watch.fired = true;
                    interrupt();
                }
                drop(watch);
                std::thread::sleep(INTERVAL);
            }
        };
        match std::thread::Builder::new().name("interrupt".into()).spawn(poll) {
            Ok(_) => Ok(Self(watch)),
            Err(error) => Err(BackendError::Failed(format!("cannot start a thread: {error}"))),
        }
    }

    /// Runs `work`, and interrupts it once it is time to `stop`.
    pub fn during<T>(&self, stop: &Stop, work: impl FnOnce() -> T) -> T {
        struct Disarm<'a>(&'a Mutex<Watch>);
        impl Drop for Disarm<'_> {
            fn drop(&mut self) {
                lock(self.0).stop = None;
            }
        }
        lock(&self.0).stop = Some(stop.clone());
        let _disarm = Disarm(&self.0);
        work()
    }

    /// Whether the interrupt was ever called.
    pub fn has_fired(&self) -> bool {
        lock(&self.0).fired
    }
}
