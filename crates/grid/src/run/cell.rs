//! The command of a cell, and the record that its output comes to.

use std::ffi::OsString;
use std::path::Path;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::outside;
use crate::catalogue;
use crate::file::PLACEHOLDERS;
use crate::manifest::{Cell, Manifest};
use crate::process::Ended;
use crate::record::{Record, Status};

/// How much of a process's last words a record keeps.
const MESSAGE_CHARACTERS: usize = 500;

/// The program and its arguments. No shell sees them.
pub(crate) fn command(manifest: &Manifest, cell: &Cell, binary: &Path, input: &Path) -> Vec<OsString> {
    let (column, conditions) = (&manifest.configurations[cell.configuration], &manifest.conditions);
    let (seed, seconds) = (cell.seed.to_string(), conditions.time_limit.to_string());
    let mib = conditions.memory_limit.map(|limit| limit.to_string());
    if !column.command.is_empty() {
        let [instance, numbers @ ..] = PLACEHOLDERS;
        let values = [&seed, &seconds, mib.as_deref().unwrap_or("0")];
        let fill = |word: &String| {
            let word = numbers
                .iter()
                .zip(values)
                .fold(word.clone(), |word, (name, value)| word.replace(name, value));
            word.split(instance).map(OsString::from).collect::<Vec<_>>().join(input.as_os_str())
        };
        return column.command.iter().map(fill).collect();
    }
    let mut words =
        vec!["--output", "json", "--backend", &column.backend, "--seed", &seed, "--time-limit", &seconds];
    if !column.encoding.is_empty() {
        words.extend(["--encoding", &column.encoding]);
    }
    words.extend(mib.iter().flat_map(|mib| ["--memory-limit", mib]));
    words.extend(conditions.max_csp.then_some("--max-csp"));
    words.extend(column.options.iter().map(String::as_str));
    [binary.into(), "solve".into(), input.into()]
        .into_iter()
        .chain(words.into_iter().map(OsString::from))
        .collect()
}

/// The record of a cell that has ended, but for its host.
pub(crate) fn record(manifest: &Manifest, cell: &Cell, input: &Path, ended: &Ended) -> Record {
    let (instance, column) =
        (&manifest.instances[cell.instance], &manifest.configurations[cell.configuration]);
    let conditions = &manifest.conditions;
    let mut record = if column.command.is_empty() {
        own_answer(ended, column.options.iter().any(|option| option == "--count" || option == "--all"))
    } else {
        outside::answer(ended, input, conditions.max_csp)
    };
    let exceeded = if conditions.memory_limit.is_some_and(|limit| ended.peak_memory_mib > limit as f64) {
        Some(Status::Memout)
    } else {
        (ended.seconds >= conditions.time_limit).then_some(Status::Timeout)
    };
    // An answer that comes past a limit does not count, but a wrong one is wrong whenever it comes.
    if let Some(status) = exceeded.filter(|_| record.status != Status::Wrong) {
        (record.status, record.message) = (status, None);
    }
    let rounded = |value: f64| (value * 1e6).round() / 1e6;
    let tidy = |message: String| {
        message.replace(&*input.to_string_lossy(), &instance.name).chars().take(MESSAGE_CHARACTERS).collect()
    };
    let measured = Record {
        seconds: rounded(ended.seconds),
        cpu_seconds: rounded(ended.cpu_seconds),
        peak_memory_mib: (ended.peak_memory_mib * 10.0).round() / 10.0,
        parse_seconds: record.parse_seconds.map(rounded),
        encode_seconds: record.encode_seconds.map(rounded),
        solve_seconds: record.solve_seconds.map(rounded),
        message: record.message.map(tidy),
        ..record
    };
    manifest.naming(cell, measured)
}

/// What `solve --output json` prints.
#[derive(Deserialize)]
struct Printed {
    status: Status,
    objective: Option<i128>,
    lower_bound: Option<i128>,
    upper_bound: Option<i128>,
    /// Any number, as a count may pass 128 bits.
    solutions: Option<Box<RawValue>>,
    complete: bool,
    checked: bool,
    limit: Option<String>,
    stats: Stats,
}

#[derive(Deserialize)]
struct Stats {
    parse_seconds: Option<f64>,
    encode_seconds: Option<f64>,
    solve_seconds: Option<f64>,
    sat_variables: Option<u64>,
    clauses: Option<u64>,
    literals: Option<u64>,
    conflicts: Option<u64>,
    decisions: Option<u64>,
    propagations: Option<u64>,
    branches: Option<u64>,
    flips: Option<u64>,
    clause_hash: Option<String>,
    backend_version: Option<String>,
}

fn own_answer(ended: &Ended, counts: bool) -> Record {
    let printed: Printed = match (ended.code, serde_json::from_str(&ended.stdout)) {
        (Some(0), Ok(printed)) => printed,
        (Some(2), _) => return failure(Status::Refused, last_words(ended)),
        (Some(3), _) if catalogue::reports_failed_check(&ended.stderr) => {
            return Record { checked: Some(false), ..failure(Status::Wrong, last_words(ended)) };
        }
        _ => return crash(ended),
    };
    let status = match printed.limit.as_deref() {
        None => printed.status,
        Some("time") => Status::Timeout,
        Some("memory") => Status::Memout,
        // The signal at the time limit is ours, and the caller knows it by the clock.
        Some(_) => Status::Crash,
    };
    let complete = printed.complete && printed.objective.is_none();
    let stats = printed.stats;
    Record {
        status,
        objective: printed.objective,
        lower_bound: printed.lower_bound,
        upper_bound: printed.upper_bound,
        solutions: printed
            .solutions
            .filter(|_| counts && complete)
            .and_then(|count| count.get().parse().ok()),
        checked: matches!(printed.status, Status::Satisfiable | Status::Optimal).then_some(printed.checked),
        parse_seconds: stats.parse_seconds,
        encode_seconds: stats.encode_seconds,
        solve_seconds: stats.solve_seconds,
        sat_variables: stats.sat_variables,
        clauses: stats.clauses,
        literals: stats.literals,
        conflicts: stats.conflicts,
        decisions: stats.decisions,
        propagations: stats.propagations,
        branches: stats.branches,
        flips: stats.flips,
        clause_hash: stats.clause_hash,
        backend_version: stats.backend_version,
        message: (status == Status::Crash).then(|| "it was stopped by a signal from outside".to_owned()),
        ..Record::default()
    }
}

pub(super) fn failure(status: Status, message: impl Into<String>) -> Record {
    Record { status, message: Some(message.into()), ..Record::default() }
}

pub(super) fn crash(ended: &Ended) -> Record {
    let how = match (ended.code, ended.signal) {
        (Some(0), _) => "it printed no answer".to_owned(),
        (Some(code), _) => format!("exit status {code}"),
        (_, Some(signal)) => match signal_hook::low_level::signal_name(signal) {
            Some(name) => format!("killed by {name}"),
            None => format!("killed by signal {signal}"),
        },
        _ => return failure(Status::Crash, last_words(ended)),
    };
    let words = last_words(ended);
    failure(Status::Crash, if words.is_empty() { how } else { format!("{how}: {words}") })
}

/// Standard error from its first error on, or else its last few lines.
fn last_words(ended: &Ended) -> String {
    let lines: Vec<&str> = ended.stderr.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let error =
        lines.iter().position(|line| line.starts_with("error: ") || line.starts_with("internal error: "));
    let words = lines[error.unwrap_or(lines.len().saturating_sub(3))..].join(" ");
    words.trim_start_matches("internal ").trim_start_matches("error: ").to_owned()
}
