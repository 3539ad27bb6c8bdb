//! `clauseway backends`.

use std::io::{self, Write};

use clauseway_backend::conformance::{self, Verdict};
use clauseway_backend::{Capabilities, Config, Phases};
use clauseway_runner::BackendChoice;
use serde_json::json;

use crate::failure::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  clauseway backends
  clauseway backends ipasir:./libsolver.so          its signature, hash and capabilities
  clauseway backends --test 'process:cadical -q'    the conformance suite";

const OUTSIDE: &str = "\
Also, without a rebuild:
  ipasir:PATH      a shared library with the IPASIR interface
  process:COMMAND  a program that reads DIMACS on standard input, or from the file {}";

/// Lists the SAT solvers with their versions and capabilities, or tests one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Show only this one
    name: Option<BackendChoice>,
    /// Run the conformance suite on this backend; the exit status is 1 if it fails
    #[arg(long, value_name = "NAME", conflicts_with = "name")]
    test: Option<BackendChoice>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

struct Row {
    name: String,
    version: String,
    capabilities: Vec<&'static str>,
}

pub fn run(args: Args) -> Outcome {
    if let Some(choice) = args.test {
        return test(choice, args.json);
    }
    let lists_all = args.name.is_none();
    let chosen = args.name.map_or_else(|| BackendChoice::built_in().collect(), |choice| vec![choice]);
    let rows = chosen.iter().map(describe).collect::<Result<Vec<_>, _>>()?;
    let mut out = io::stdout().lock();
    if args.json {
        let row =
            |row: &Row| json!({"name": row.name, "version": row.version, "capabilities": row.capabilities});
        return Ok(writeln!(out, "{:#}", rows.iter().map(row).collect::<serde_json::Value>())?);
    }
    for Row { name, version, capabilities } in &rows {
        writeln!(out, "{name:<8} {version:<6} {}", capabilities.join(", "))?;
    }
    if lists_all {
        for name in BackendChoice::left_out() {
            writeln!(out, "{name:<8} not in this build: run scripts/install-backends")?;
        }
        writeln!(out, "\n{OUTSIDE}")?;
    }
    Ok(())
}

fn describe(choice: &BackendChoice) -> Result<Row, Failure> {
    let solver = choice.create(&Config::default()).map_err(Failure::input)?;
    Ok(Row {
        name: choice.to_string(),
        version: solver.version(),
        capabilities: words(solver.capabilities()),
    })
}

fn words(can: Capabilities) -> Vec<&'static str> {
    let named = [
        ("incremental", can.incremental),
        ("cores", can.cores),
        ("interrupt", can.interrupt),
        ("budget", can.conflict_budget),
        ("phases", can.phases != Phases::Ignored),
        ("fixed", can.fixed),
        ("statistics", can.statistics),
        ("seed", can.seed),
        ("proof", can.proof),
        ("propagator", can.propagator),
    ];
    named.into_iter().filter_map(|(name, has)| has.then_some(name)).collect()
}

fn test(choice: BackendChoice, as_json: bool) -> Outcome {
    let Row { name, version, .. } = describe(&choice)?;
    let report = conformance::run(move |config| choice.create(config));
    let text = if as_json {
        let check = |(name, verdict): &(&str, Verdict)| match verdict {
            Verdict::Passed => json!({"name": name, "verdict": "passed"}),
            Verdict::Failed(cause) => json!({"name": name, "verdict": "failed", "cause": cause}),
            _ => json!({"name": name, "verdict": "skipped"}),
        };
        let checks: Vec<_> = report.checks().iter().map(check).collect();
        format!(
            "{:#}",
            json!({"name": name, "version": version, "passed": report.passed(), "checks": checks})
        )
    } else {
        format!(
            "{report}{name} ({version}) {}",
            if report.passed() { "conforms" } else { "does not conform" }
        )
    };
    let printed = writeln!(io::stdout(), "{text}");
    if report.passed() { Ok(printed?) } else { Err(Failure::Fault) }
}
