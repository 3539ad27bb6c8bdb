//! `clauseway check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clauseway_formats::{Instance, read_path, read_solutions};

use crate::failure::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  clauseway check queens.xml solution.txt
  other-solver queens.xml | clauseway check queens.xml -

Exit status 0 means that every solution in the file is valid, and 1 that one is not.";

/// Check any solver's solution, and name each violated constraint
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance
    file: PathBuf,
    /// Competition output, an XCSP3 instantiation, JSON, plain values or a SAT model; - reads standard input
    solution: PathBuf,
    /// Count the violated constraints as the cost, instead of rejecting them
    #[arg(long)]
    max_csp: bool,
}

pub fn run(args: Args) -> Outcome {
    if args.file == Path::new("-") && args.solution == args.file {
        return Err(Failure::input("the instance and the solution cannot both come from standard input"));
    }
    let Instance { mut problem, format, .. } = read_instance(&args.file)?;
    if args.max_csp {
        problem.make_max_csp();
    }
    let solutions = read_solutions(&args.solution, &problem, format).map_err(Failure::input)?;
    let verdicts: Vec<_> = solutions.iter().map(|solution| solution.check(&problem)).collect();

    let mut out = io::BufWriter::new(io::stdout().lock());
    let printed = solutions.iter().zip(&verdicts).enumerate().try_for_each(|(index, (solution, verdict))| {
        if solutions.len() > 1 {
            write!(out, "solution {} (line {}): ", index + 1, solution.line)?;
        }
        match verdict {
            Ok(None) => writeln!(out, "OK"),
            Ok(Some(value)) => writeln!(out, "OK, objective {}", problem.objective_text(*value)),
            Err(faults) => writeln!(out, "INVALID\n  {}", faults.join("\n  ")),
        }
    });
    let printed = printed.and_then(|()| out.flush());
    // The verdict stands even if nobody reads it.
    if verdicts.iter().any(Result::is_err) { Err(Failure::Fault) } else { Ok(printed?) }
}

/// Reads an instance and prints its warnings.
pub(super) fn read_instance(path: &Path) -> Result<Instance, Failure> {
    let instance = read_path(path).map_err(Failure::input)?;
    for warning in &instance.warnings {
        // A warning that cannot be printed is no reason to stop.
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
    Ok(instance)
}
