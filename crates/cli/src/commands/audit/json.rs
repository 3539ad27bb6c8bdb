//! The audit's report for scripts.

use clauseway_model::{Domain, VarId};
use clauseway_reference::{Counterexample, Report};
use serde_json::{Map, Value, json};

use super::Args;

pub fn object(args: &Args, report: &Report) -> Value {
    let levels = report.findings.iter().map(|finding| {
        json!({
            "level": finding.level.to_string(),
            "held": (finding.compared > 0).then_some(finding.held()),
            "exceeded": finding.exceeded,
            "compared": finding.compared,
        })
    });
    json!({
        "encoding": args.encoding.to_string(),
        "failed_literals": args.failed_literals,
        "exhaustive": report.exhaustive,
        "states": report.states,
        "seed": args.seed,
        "strongest": report.strongest.map(|level| level.to_string()),
        "levels": levels.collect::<Vec<_>>(),
        "expected": args.expect.map(|level| level.to_string()),
        "counterexample": report.counterexample.as_ref().map(example),
        "unsound": report.unsound.as_ref().map(example),
    })
}

fn example(example: &Counterexample) -> Value {
    let by_name = |entries: &[(VarId, Domain)]| -> Map<String, Value> {
        let name = |variable: &VarId| example.problem.variables[variable.index()].name.clone();
        entries.iter().map(|(variable, values)| (name(variable), values.values().collect())).collect()
    };
    json!({
        "constraints": example.constraints.iter().map(|position| position + 1).collect::<Vec<_>>(),
        "restrictions": by_name(&example.restrictions),
        "difference": by_name(&example.difference),
        "contradiction": example.difference.is_empty(),
    })
}
