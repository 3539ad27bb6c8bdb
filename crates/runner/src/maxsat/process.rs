//! Runs the solver's command, and passes on what it prints.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use clauseway_backend::Stop;
use clauseway_backend_process::{Group, shell_word};
use tempfile::NamedTempFile;

use super::blame;
use crate::SolveError;
use crate::error::Halt;
use crate::export::Formula;

const POLL: Duration = Duration::from_millis(5);
/// How long a solver that is told to stop has for printing its best model.
const LAST_WORDS: Duration = Duration::from_millis(250);
/// A longer line is cut off there. A model of the largest formula fits.
const LONGEST_LINE: u64 = 1 << 30;

/// How a solver ended by itself.
pub(super) struct Exit {
    /// Its status as a shell gives it, which for a signal is 128 more than the signal.
    pub code: i32,
    /// The last line of its standard error, ready to end a message; empty if there is none.
    pub complaint: String,
}

enum Line {
    Output(String),
    Error(String),
}

/// A file that fails once the run is over, which ends the writing of a long formula.
struct Stoppable<'a>(&'a NamedTempFile, &'a Stop);

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.should_stop() { Err(io::Error::other("stopped")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes the formula under a name that solvers recognise as WCNF.
pub(super) fn scratch_file(formula: &Formula, stop: &Stop) -> Result<NamedTempFile, Halt> {
    let file = tempfile::Builder::new().prefix("clauseway-").suffix(".wcnf").tempfile();
    match file.and_then(|file| formula.write(Stoppable(&file, stop)).map(|()| file)) {
        _ if stop.should_stop() => Err(Halt::Stopped),
        Ok(file) => Ok(file),
        Err(error) => {
            Err(SolveError::Unavailable(format!("cannot write the MaxSAT solver's file: {error}")).into())
        }
    }
}

/// Runs `command` on the file, which takes the place of `{}` or else goes last. `None` if it was stopped.
pub(super) fn run(
    command: &str,
    file: &Path,
    stop: &Stop,
    mut take: impl FnMut(&str) -> Result<(), Halt>,
) -> Result<Option<Exit>, Halt> {
    let cannot_run = |error: io::Error| blame(command, &format!("cannot be run: {error}"));
    let word = shell_word(file);
    let line =
        if command.contains("{}") { command.replace("{}", &word) } else { format!("{command} {word}") };
    let mut group = Group::start(&line, Some(file)).map_err(cannot_run)?;
    let (sender, lines) = mpsc::sync_channel(16);
    forward(group.shell.stdout.take(), Line::Output, sender.clone()).map_err(cannot_run)?;
    forward(group.shell.stderr.take(), Line::Error, sender).map_err(cannot_run)?;

    let (mut status, mut complaint, mut stopped) = (None, String::new(), None::<Instant>);
    while stopped.is_none_or(|since| since.elapsed() < LAST_WORDS) {
        match lines.recv_timeout(POLL) {
            // What is printed at a stop may be cut short.
            Ok(Line::Output(line)) if stopped.is_some() && !line.ends_with('\n') => {}
            Ok(Line::Output(line)) => take(&line)?,
            Ok(Line::Error(line)) if line.trim().is_empty() => {}
            Ok(Line::Error(line)) => {
                let shown: String = line.trim().chars().take(200).filter(|c| !c.is_control()).collect();
                complaint = format!("; it printed `{shown}`");
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) if status.is_some() || stopped.is_some() => break,
            Err(RecvTimeoutError::Disconnected) => std::thread::sleep(POLL),
        }
        if stopped.is_none() && stop.should_stop() {
            stopped = Some(Instant::now());
            group.terminate();
        }
        if stopped.is_none() && status.is_none() {
            status = group.shell.try_wait().map_err(cannot_run)?;
            if status.is_some() {
                // What the solver left running would keep the streams open.
                group.end();
            }
        }
    }
    let code = |status: std::process::ExitStatus| status.code().unwrap_or(128 + status.signal().unwrap_or(0));
    Ok(status.filter(|_| stopped.is_none()).map(|status| Exit { code: code(status), complaint }))
}

/// Sends a stream's lines from a thread, which ends with the stream or the receiver.
fn forward(
    stream: Option<impl Read + Send + 'static>,
    wrap: fn(String) -> Line,
    sender: SyncSender<Line>,
) -> io::Result<()> {
    let Some(mut reader) = stream.map(BufReader::new) else { return Ok(()) };
    let work = move || {
        let mut line = Vec::new();
        while reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).is_ok_and(|length| length > 0)
            && sender.send(wrap(String::from_utf8_lossy(&line).into_owned())).is_ok()
        {
            line.clear();
        }
    };
    std::thread::Builder::new().spawn(work).map(drop)
}
