//! One line on a terminal that shows how a long run is going.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

/// A shorter run shows nothing.
const QUIET: Duration = Duration::from_secs(1);

/// Text of this width fits any usual terminal. A line that wrapped could not be erased.
const WIDTH: usize = 78;

pub struct Progress {
    /// When the command began; `None` unless standard error is a terminal that can erase.
    start: Option<Instant>,
    shown: bool,
    /// The best objective value so far.
    pub best: Option<String>,
    /// The latest bound, in words.
    pub bound: Option<String>,
}

impl Progress {
    pub fn new(start: Instant) -> Self {
        let capable =
            io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        Self { start: capable.then_some(start), shown: false, best: None, bound: None }
    }

    pub fn show(&mut self, activity: &str) {
        let Some(elapsed) = self.start.map(|start| start.elapsed()).filter(|&time| time >= QUIET) else {
            return;
        };
        let mut parts = vec![format!("{} s: {activity}", elapsed.as_secs())];
        parts.extend(self.best.iter().map(|best| format!("best {best}")).chain(self.bound.clone()));
        self.shown = true;
        draw(&format!("{:.WIDTH$}", parts.join(", ")));
    }

    /// Makes room for other output.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.shown) {
            draw("");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A terminal that has gone is no reason to stop solving.
fn draw(text: &str) {
    let _ = io::stderr().write_all(format!("\r{text}\x1b[K").as_bytes());
}
