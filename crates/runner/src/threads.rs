//! Threads with deep stacks, which a caller can walk away from.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Instant;

use crate::SolveError;
use crate::limits::{Limits, WATCH_INTERVAL};

/// Readers, encoders and the checker recurse over expressions. Only the pages touched are resident.
const STACK_BYTES: usize = 256 << 20;

/// Starts a detached thread.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), SolveError> {
    match std::thread::Builder::new().name("clauseway".into()).stack_size(STACK_BYTES).spawn(work) {
        Ok(_) => Ok(()),
        Err(error) => Err(SolveError::Unavailable(format!("cannot start a thread: {error}"))),
    }
}

/// Runs `work`, and turns its panic into an error.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, SolveError> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic: Box<dyn Any + Send>| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        SolveError::Internal(format!("a thread panicked: {}", text.unwrap_or("no message")))
    })
}

/// Runs `work` on a thread, and waits for its result or for a limit.
pub(crate) fn watch<T: Send + 'static>(
    limits: &Limits,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, SolveError> {
    let start = Instant::now();
    let (sender, receiver) = channel();
    // Sending fails only when a limit has ended the wait.
    spawn(move || drop(sender.send(catch_panic(work))))?;
    loop {
        match receiver.recv_timeout(WATCH_INTERVAL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(SolveError::Internal("a thread ended without a result".into()));
            }
        }
        if let Some(limit) = limits.reached(start) {
            return Err(SolveError::Interrupted(limit));
        }
    }
}
