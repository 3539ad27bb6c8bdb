//! The conformance suite: the contract of [`Backend`], checked on any adapter.
//!
//! ```
//! # use clauseway_backend::{Backend, BackendError, Config, conformance};
//! fn assert_conforms(make: fn(&Config) -> Result<Box<dyn Backend>, BackendError>) {
//!     let report = conformance::run(make);
//!     assert!(report.passed(), "{report}");
//! }
//! ```

mod answers;
mod extras;
mod formulas;
mod trial;

use std::fmt;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::{Backend, BackendError, Capabilities, Config, Phases, Stop};
use trial::{Factory, Outcome, Suite};

/// Far more than any check needs, even on a loaded machine.
const PATIENCE: Duration = Duration::from_secs(60);
const GRACE: Duration = Duration::from_secs(2);

type Check = (&'static str, fn(&Capabilities) -> bool, fn(&Suite) -> Outcome);

const CHECKS: &[Check] = &[
    ("empty formula and empty clause", |_| true, answers::empty),
    ("tautologies and repeated literals", |_| true, answers::odd_clauses),
    ("sparse and unused variables", |_| true, answers::sparse_variables),
    ("long implication chain", |_| true, answers::chain),
    ("random formulas against brute force", |_| true, answers::random),
    ("formulas that need search", |_| true, answers::search),
    ("assumptions", |_| true, answers::assumptions),
    ("second solve", |_| true, answers::second_solve),
    ("incremental sessions against brute force", |can| can.incremental, answers::sessions),
    ("model enumeration", |can| can.incremental, answers::enumeration),
    ("cores", |can| can.cores, extras::cores),
    ("preferred phases", |can| can.phases == Phases::Sticky, extras::phases),
    ("fixed literals", |can| can.fixed, extras::fixed),
    ("statistics", |can| can.statistics, extras::statistics),
    ("conflict budget", |can| can.conflict_budget, extras::conflict_budget),
    ("same seed, same model", |can| can.seed, extras::seed),
    ("unknown option", |_| true, extras::unknown_option),
    ("stop flag and deadline", |can| can.interrupt, extras::stop),
];

/// How one check went.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The solver kept the contract.
    Passed,
    /// The solver does not claim the capability.
    Skipped,
    /// The solver broke the contract in this way.
    Failed(String),
}

/// The verdict on each check, by name.
#[derive(Clone, Debug)]
pub struct Report(Vec<(&'static str, Verdict)>);

impl Report {
    /// The checks in the order that they ran.
    pub fn checks(&self) -> &[(&'static str, Verdict)] {
        &self.0
    }

    /// Whether no check failed.
    pub fn passed(&self) -> bool {
        !self.0.iter().any(|(_, verdict)| matches!(verdict, Verdict::Failed(_)))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(name, verdict)| match verdict {
            Verdict::Passed => writeln!(f, "ok       {name}"),
            Verdict::Skipped => writeln!(f, "skipped  {name}: not among its capabilities"),
            Verdict::Failed(cause) => writeln!(f, "FAILED   {name}: {cause}"),
        })
    }
}

/// Runs every check on solvers from `make`.
///
/// Each check has a thread of its own, so a panic or a hang is a failure like any other. A hang ends
/// the suite, and its thread is left behind if the solver cannot be stopped.
pub fn run(
    make: impl Fn(&Config) -> Result<Box<dyn Backend>, BackendError> + Send + Sync + 'static,
) -> Report {
    let can = match make(&Config::default()) {
        Ok(solver) => solver.capabilities(),
        Err(error) => return Report(vec![("start", Verdict::Failed(error.to_string()))]),
    };
    let make: Arc<Factory> = Arc::new(make);
    let mut verdicts = Vec::new();
    for &(name, applies, check) in CHECKS {
        let stop = Stop::new().with_deadline(Instant::now() + PATIENCE);
        let suite = Suite { make: Arc::clone(&make), stop: stop.clone() };
        verdicts.push((name, if applies(&can) { run_apart(check, suite) } else { Verdict::Skipped }));
        if stop.should_stop() {
            break;
        }
    }
    Report(verdicts)
}

fn run_apart(check: fn(&Suite) -> Outcome, suite: Suite) -> Verdict {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(check(&suite)));
    match receiver.recv_timeout(PATIENCE + GRACE) {
        Ok(Ok(())) => Verdict::Passed,
        Ok(Err(cause)) => Verdict::Failed(cause),
        Err(RecvTimeoutError::Timeout) => Verdict::Failed(format!("no end after {} s", PATIENCE.as_secs())),
        Err(RecvTimeoutError::Disconnected) => Verdict::Failed("it panicked".into()),
    }
}
