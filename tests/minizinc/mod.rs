//! The ways in from other tools: FlatZinc files, MiniZinc, Python, and the release archive.

mod builtins;
mod driver;
mod flatzinc;
mod globals;
mod manual;
mod python;
#[cfg(all(feature = "minisat", feature = "glucose"))]
mod release;

use std::collections::BTreeSet;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{BINARY, Run, write};

/// A home folder in which Clauseway is registered with MiniZinc.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(tempfile::Builder::new().prefix("a \"home\" ").tempdir().unwrap());
        Run::of(home.command(BINARY).args(["minizinc", "register"])).expect_code(0);
        home
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("HOME", self.0.path()).env_remove("MZN_SOLVER_PATH").current_dir(self.0.path());
        command
    }

    fn minizinc(&self, flags: &[&str], model: &str) -> Run {
        write(self.0.path(), "model.mzn", model);
        Run::of(self.command("minizinc").args(flags).arg("model.mzn"))
    }

    #[track_caller]
    fn clauseway(&self, flags: &[&str], model: &str) -> Run {
        self.minizinc(&[&["--solver", "clauseway"], flags].concat(), model).expect_code(0)
    }

    /// Gecode on the standard decompositions, which define what the globals mean.
    #[track_caller]
    fn gecode(&self, flags: &[&str], model: &str) -> Run {
        self.minizinc(&[&["--solver", "gecode", "-G", "std"], flags].concat(), model).expect_code(0)
    }
}

/// What a FlatZinc solver or MiniZinc printed: the solutions in order, and the closing status line.
#[derive(Debug, PartialEq)]
struct Listing {
    solutions: Vec<BTreeSet<String>>,
    status: Option<String>,
}

impl Listing {
    fn of(run: &Run) -> Self {
        let (mut listing, mut lines) = (Self { solutions: Vec::new(), status: None }, BTreeSet::new());
        for line in run.stdout.lines().filter(|line| !line.starts_with('%') && !line.is_empty()) {
            match line {
                "----------" => listing.solutions.push(std::mem::take(&mut lines)),
                _ if line.starts_with("=====") => listing.status = Some(line.to_owned()),
                _ => drop(lines.insert(line.to_owned())),
            }
        }
        assert!(lines.is_empty(), "a solution is not closed: {run:?}");
        listing
    }

    fn sorted(mut self) -> Self {
        self.solutions.sort();
        self
    }

    fn is_complete(&self) -> bool {
        self.status.as_deref() == Some("==========")
    }
}
