//! The audit's report for people.

use std::io::{self, Write};

use clauseway_model::{Domain, Problem, VarId};
use clauseway_reference::{Counterexample, Finding, Report};

use super::Args;

pub fn write(out: &mut impl Write, args: &Args, report: &Report) -> io::Result<()> {
    let rule = if args.failed_literals { " with failed literals" } else { "" };
    writeln!(out, "encoding: {}, under unit propagation{rule}", args.encoding)?;
    if report.exhaustive {
        writeln!(out, "states: all {}\n", report.states)?;
    } else {
        writeln!(out, "states: {}, with seed {}\n", report.states, args.seed)?;
    }
    for finding in &report.findings {
        let (name, words) = (finding.level.to_string(), finding.level.describe());
        writeln!(out, "  {name:<14} {words:<43} {}", verdict(finding, report))?;
    }
    match report.strongest.and_then(|level| report.finding(level)) {
        Some(finding) => {
            let (level, coverage) = (finding.level, coverage(finding, report));
            writeln!(out, "\nstrongest level: {level} ({}), {coverage}", level.describe())?;
        }
        None => writeln!(
            out,
            "\nstrongest level: none, {}",
            if report.exhaustive { "exhaustive" } else { "sampled" }
        )?,
    }
    if let Some(expected) = args.expect.and_then(|level| report.finding(level)) {
        writeln!(out, "expected level: {} {}", expected.level, verdict(expected, report))?;
        if let Some(example) = &report.counterexample {
            writeln!(out, "\ncounterexample:")?;
            write_example(out, example, &expected.level.describe(), "propagation")?;
        }
    }
    if let Some(example) = &report.unsound {
        writeln!(out, "\nthe encoding is UNSOUND, for it loses solutions:")?;
        write_example(out, example, "propagation", "a search for solutions")?;
    }
    Ok(())
}

fn coverage(finding: &Finding, report: &Report) -> String {
    match (finding.compared == report.states, report.exhaustive) {
        (true, true) => "exhaustive".to_owned(),
        (true, false) => "sampled".to_owned(),
        (false, _) => format!("sampled: the effort sufficed for {} states", finding.compared),
    }
}

fn verdict(finding: &Finding, report: &Report) -> String {
    match (finding.held(), finding.failed, finding.exceeded) {
        (true, _, false) => format!("holds exactly, {}", coverage(finding, report)),
        (true, _, true) => format!("holds, {}", coverage(finding, report)),
        (false, true, _) => "fails".to_owned(),
        (false, false, _) => "not compared: too costly".to_owned(),
    }
}

fn write_example(
    out: &mut impl Write,
    example: &Counterexample,
    removes: &str,
    leaves: &str,
) -> io::Result<()> {
    let problem = &example.problem;
    for (stated, position) in problem.constraints.iter().zip(&example.constraints) {
        let scope = stated.constraint.scope();
        let names: Vec<_> = scope.iter().map(|at| problem.variables[at.index()].name.as_str()).collect();
        writeln!(out, "  constraint {}: {stated} on {}", position + 1, names.join(" "))?;
    }
    if example.restrictions.is_empty() {
        writeln!(out, "  with the declared domains,")?;
    } else {
        writeln!(out, "  with {},", list(problem, &example.restrictions))?;
    }
    if example.difference.is_empty() {
        writeln!(out, "  {removes} finds a contradiction, and {leaves} does not")
    } else {
        writeln!(out, "  {removes} removes {}, and {leaves} does not", list(problem, &example.difference))
    }
}

fn list(problem: &Problem, entries: &[(VarId, Domain)]) -> String {
    let entry = |(variable, values): &(VarId, Domain)| {
        let variable = &problem.variables[variable.index()];
        let text = if variable.symbolic {
            let symbols = values.values().map(|value| problem.symbols[value as usize].as_str());
            symbols.collect::<Vec<_>>().join(" ")
        } else {
            values.to_string()
        };
        let name = &variable.name;
        if values.size() == 1 { format!("{name} = {text}") } else { format!("{name} in {{{text}}}") }
    };
    entries.iter().map(entry).collect::<Vec<_>>().join(", ")
}
