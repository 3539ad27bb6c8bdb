//! Slurm's commands: `scontrol`, `squeue` and `sbatch`.

use std::fs::File;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::SlurmOptions;
use super::batch::Array;
use crate::error::{AtPath, Error, Result};
use crate::hash;
use crate::manifest::Conditions;
use crate::store::Directory;

/// What a task needs besides its cells' limits: for their grace, for checking and for starting.
const SPARE_SECONDS_A_CELL: f64 = 5.0;
const SPARE_SECONDS: f64 = 120.0;
const SPARE_MIB: u64 = 512;

fn output_of(command: &mut Command) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output =
        command.output().map_err(|error| Error::Refused(format!("cannot run Slurm's {program}: {error}")))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let cause = String::from_utf8_lossy(&output.stderr).lines().collect::<Vec<_>>().join("; ");
    Err(Error::Refused(format!("{program} failed: {cause}")))
}

pub(super) fn is_installed() -> bool {
    Command::new("squeue").arg("--usage").output().is_ok()
}

/// The most tasks that one array may have.
pub(super) fn array_limit() -> Result<usize> {
    array_limit_in(&output_of(Command::new("scontrol").args(["show", "config"]))?)
        .filter(|&limit| limit > 0)
        .ok_or_else(|| Error::Refused("this cluster allows no job arrays; use --shard".to_owned()))
}

fn array_limit_in(configuration: &str) -> Option<usize> {
    let settings = configuration.lines().filter_map(|line| line.split_once('='));
    let limits = settings.filter_map(|(key, value)| match key.trim() {
        "MaxArraySize" => Some(value.trim()),
        "SchedulerParameters" => {
            value.trim().split(',').find_map(|part| part.strip_prefix("max_array_tasks="))
        }
        _ => None,
    });
    limits.filter_map(|limit| limit.parse().ok()).min()
}

/// What the names of a directory's jobs begin with.
fn job_prefix(directory: &Directory) -> Result<String> {
    let root = directory.root.canonicalize().at(&directory.root)?;
    Ok(format!("clauseway-{}-", &hash::of_bytes(root.as_os_str().as_encoded_bytes())[..10]))
}

/// The array and the number of each of the directory's tasks that is waiting, running or ending.
pub(super) fn queued_tasks(directory: &Directory) -> Result<Vec<(String, usize)>> {
    let mut command = Command::new("squeue");
    command.args(["--noheader", "--all", "--array", "--format=%K %j"]);
    // A user's own defaults, such as SQUEUE_STATES, would hide jobs.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_")) {
        command.env_remove(name);
    }
    let mut listing = output_of(&mut command);
    for seconds in [1, 5] {
        if listing.is_err() {
            std::thread::sleep(Duration::from_secs(seconds));
            listing = output_of(&mut command);
        }
    }
    let prefix = job_prefix(directory)?;
    let task = |line: &str| {
        let (number, job) = line.trim().split_once(' ')?;
        Some((job.strip_prefix(&prefix)?.to_owned(), number.parse().ok()?))
    };
    Ok(listing?.lines().filter_map(task).collect())
}

pub(super) struct Request<'a> {
    pub array: &'a Array,
    pub batches: usize,
    pub batch_size: usize,
}

/// Submits an array and returns its job number.
pub(super) fn submit(
    &Request { array, batches, batch_size }: &Request,
    conditions: &Conditions,
    lock: &File,
    at_once: Option<usize>,
    cluster: &SlurmOptions,
) -> Result<String> {
    let seconds = batch_size as f64 * (conditions.time_limit + SPARE_SECONDS_A_CELL) + SPARE_SECONDS;
    let mut command = Command::new("sbatch");
    command.args(["--parsable", "--nodes=1", "--ntasks=1", "--output=/dev/null"]);
    command.arg(format!("--time={}", (seconds / 60.0).ceil()));
    command.arg(format!("--cpus-per-task={}", conditions.cores));
    if !cluster.sbatch_options.iter().any(|option| option.starts_with("--mem")) {
        command.args(conditions.memory_limit.map(|limit| format!("--mem={}M", limit + SPARE_MIB)));
    }
    command.args(cluster.partition.iter().map(|partition| format!("--partition={partition}")));
    command.args(cluster.account.iter().map(|account| format!("--account={account}")));
    command.args(&cluster.sbatch_options);
    // Last, so that no option overrides what the jobs are found by.
    command.arg(format!("--job-name={}{}", job_prefix(&array.directory)?, array.name));
    let throttle = at_once.map_or_else(String::new, |jobs| format!("%{jobs}"));
    command.arg(format!("--array=0-{}{throttle}", batches - 1)).arg(array.script());
    // If we die now, sbatch holds the lock until its job is in the queue, where the next run sees it.
    command.stdin(Stdio::from(lock.try_clone().at(&array.directory.root)?));
    let printed = output_of(&mut command)?;
    Ok(printed.trim().split(';').next().unwrap_or_default().to_owned())
}

#[cfg(test)]
mod tests {
    use super::array_limit_in;

    #[test]
    fn the_lesser_of_the_two_limits_on_arrays_holds() {
        assert_eq!(array_limit_in("MaxArraySize   = 1001\nSchedulerParameters = (null)\n"), Some(1001));
        assert_eq!(
            array_limit_in("MaxArraySize = 9000\nSchedulerParameters = a=1,max_array_tasks=50"),
            Some(50)
        );
    }
}
