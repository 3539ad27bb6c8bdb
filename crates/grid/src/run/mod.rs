//! Runs the cells of a grid that a result directory still lacks.

pub(crate) mod cell;
mod inputs;
mod outside;
mod pool;
mod progress;

use std::fmt::Write as _;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

pub(crate) use inputs::copy_input;
pub(crate) use pool::Pool;
pub(crate) use progress::Progress;

use crate::error::{AtPath, Error, Result};
use crate::hash;
use crate::machine::Machine;
use crate::manifest::{Cell, Manifest};
use crate::plan::Plan;
use crate::results::Results;
use crate::slurm::{self, SlurmOptions};
use crate::store::{self, Directory, Journal};
use crate::words::{counted, duration, listed, printable};

/// How to run a grid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The `clauseway` program that runs the cells.
    pub binary: PathBuf,
    /// The result directory.
    pub out: PathBuf,
    /// Which `[sizes.NAME]` of the grid file to apply.
    pub size: Option<String>,
    /// How many cells run at once: by default one here, and on Slurm as many as it allows.
    pub jobs: Option<usize>,
    /// The part of the cells to run.
    pub shard: Option<Shard>,
    /// Whether to run cells again whose instance, programs or limits changed, in place of refusing.
    pub rerun_changed: bool,
    /// Submits the cells to Slurm in place of running them here.
    pub slurm: Option<SlurmOptions>,
    /// The folder that the grid's paths count from, if not the grid file's own.
    pub(crate) base: Option<PathBuf>,
}

impl RunOptions {
    /// Runs every cell here, one at a time.
    pub fn new(binary: impl Into<PathBuf>, out: impl Into<PathBuf>) -> Self {
        let (binary, out) = (binary.into(), out.into());
        Self {
            binary,
            out,
            size: None,
            jobs: None,
            shard: None,
            rerun_changed: false,
            slurm: None,
            base: None,
        }
    }

    /// The cells that are missing and in our shard.
    pub(crate) fn wanted(&self, results: &Results) -> Vec<Cell> {
        let ours = |cell: &&Cell| self.shard.is_none_or(|shard| shard.holds(&results.manifest, cell));
        results.missing.iter().filter(ours).copied().collect()
    }
}

/// One of several disjoint parts of a grid, written `K/N` with K from 1 to N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    /// Goes by names, so that a cell stays in its shard when the grid grows, and no configuration
    /// falls to one machine.
    fn holds(self, manifest: &Manifest, cell: &Cell) -> bool {
        let (instance, column) =
            (&manifest.instances[cell.instance], &manifest.configurations[cell.configuration]);
        let hash = hash::of_words(&[&instance.name, &column.name, &cell.seed.to_string()]);
        hash % u128::from(self.count) == u128::from(self.number - 1)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts =
            text.split_once('/').and_then(|(k, n)| Some((k.trim().parse().ok()?, n.trim().parse().ok()?)));
        match parts {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err(Error::Refused("a shard is K/N with K from 1 to N, such as 1/4".to_owned())),
        }
    }
}

/// Runs the missing cells of `grid`, which is a grid file or a result directory to repeat.
///
/// Progress goes to `log`, or to a bar if standard error is a terminal.
pub fn run(grid: &Path, options: &RunOptions, log: &mut dyn Write) -> Result<Results> {
    let directory = Directory::new(&options.out)?;
    let options =
        &RunOptions { binary: std::path::absolute(&options.binary).at(&options.binary)?, ..options.clone() };
    let mut plan = Plan::new(grid, options, directory.manifest_if_any()?.as_ref())?;

    let lock = directory.lock()?;
    let previous = directory.manifest_if_any()?;
    refuse_changes(&directory, &plan.manifest, previous.as_ref(), options)?;
    if options.slurm.is_none() {
        slurm::refuse_if_busy(&directory)?;
    }
    inputs::stock(&mut plan, &directory, options, log)?;
    store::replace(&directory.grid_file(), plan.grid_text.as_bytes())?;
    if previous.as_ref() != Some(&plan.manifest) {
        directory.write_manifest(&plan.manifest)?;
    }

    let before = Results::of(directory.clone(), plan.manifest)?;
    let cells = options.wanted(&before);
    let mut progress = Progress::new(cells.len(), log);
    progress.say(&format!("{} to run, {} done before", counted(cells.len(), "cell"), before.records.len()));
    if cells.is_empty() {
        return Ok(before);
    }
    let Results { manifest, .. } = before;
    if let Some(cluster) = &options.slurm {
        slurm::run(&directory, &manifest, &lock, options, cluster, &mut progress)?;
    } else {
        Machine::this().save(&directory)?;
        let mut journal = Journal::open(&directory.journal("local"))?;
        let pool = Pool::new(&directory, &manifest, &options.binary, options.jobs.unwrap_or(1))?;
        if pool.shares_cores {
            progress
                .say("warning: there are more jobs than cores, so cells share cores and times are skewed");
        }
        pool.run(&cells, |record| journal.append(&record).map(|()| progress.cell_done(&record)))?;
        journal.sync()?;
    }
    Results::of(directory, manifest)
}

/// Lists the cells that [`run`] would run, and the longest that they can take. It leaves no file.
///
/// An empty [`RunOptions::out`] stands for a new directory.
pub fn dry_run(grid: &Path, options: &RunOptions) -> Result<String> {
    let nothing = tempfile::tempdir().at(&std::env::temp_dir())?;
    let directory =
        Directory::new(if options.out.as_os_str().is_empty() { nothing.path() } else { &options.out })?;
    let previous = directory.manifest_if_any()?;
    let plan = Plan::new(grid, options, previous.as_ref())?;
    refuse_changes(&directory, &plan.manifest, previous.as_ref(), options)?;
    let results = Results::of(directory, plan.manifest)?;
    let (cells, manifest) = (options.wanted(&results), &results.manifest);

    let mut text: String = cells.iter().map(|cell| printable(&manifest.describe(cell)) + "\n").collect();
    let jobs = options.jobs.unwrap_or(1).max(1);
    let worst = cells.len().div_ceil(jobs) as f64 * manifest.conditions.time_limit;
    let _ = writeln!(text, "{}", results.shape());
    let _ = writeln!(
        text,
        "{} to run, {} done before; worst case {} with {}",
        counted(cells.len(), "cell"),
        results.records.len(),
        duration(worst),
        counted(jobs, "job")
    );
    Ok(text)
}

fn refuse_changes(
    directory: &Directory,
    manifest: &Manifest,
    previous: Option<&Manifest>,
    options: &RunOptions,
) -> Result<()> {
    let Some(previous) = previous.filter(|_| !options.rerun_changed) else { return Ok(()) };
    let changes = manifest.changes_since(previous);
    if changes.is_empty() || Results::of(directory.clone(), previous.clone())?.records.is_empty() {
        return Ok(());
    }
    Err(Error::Refused(format!(
        "{} holds results that no longer apply:\n{}Give --rerun-changed to run those cells again, or another --out.",
        options.out.display(),
        listed(&changes, 10)
    )))
}
