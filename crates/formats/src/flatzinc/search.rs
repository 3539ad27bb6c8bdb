//! Turns search annotations into the values that they would try first.

use clauseway_model::{Domain, Problem, VarId};

use super::syntax::Value;
use super::variables::Variables;

/// Each variable once, in the order of the annotations. Annotations that we do not know give nothing.
pub fn hints(annotations: &[Value], variables: &Variables, problem: &Problem) -> Vec<(VarId, i64)> {
    let mut hints = Vec::new();
    collect(annotations, variables, problem, &mut hints);
    let mut seen = vec![false; problem.variables.len()];
    hints.retain(|&(variable, value)| {
        problem.domain(variable).contains(value) && !std::mem::replace(&mut seen[variable.index()], true)
    });
    hints
}

fn collect(annotations: &[Value], variables: &Variables, problem: &Problem, hints: &mut Vec<(VarId, i64)>) {
    let id = |value: &Value| variables.id(value.scalar()?);
    let mut calls: Vec<_> = annotations.iter().filter_map(Value::annotation).collect();
    calls.sort_by_key(|call| !call.0.starts_with("warm_start"));
    for call in calls {
        match call {
            ("seq_search" | "warm_start_array", [Value::Array(steps)]) => {
                collect(steps, variables, problem, hints)
            }
            ("int_search" | "bool_search", [Value::Array(list), _, choice, ..]) => {
                let choice = choice.annotation().map_or("", |choice| choice.0);
                let hint = |variable| Some((variable, first_value(choice, problem.domain(variable))?));
                hints.extend(list.iter().filter_map(id).filter_map(hint));
            }
            (
                "warm_start" | "warm_start_int" | "warm_start_bool",
                [Value::Array(list), Value::Array(values)],
            ) => {
                hints.extend(
                    list.iter().zip(&**values).filter_map(|(cell, value)| id(cell).zip(value.number())),
                );
            }
            _ => {}
        }
    }
}

fn first_value(choice: &str, domain: &Domain) -> Option<i64> {
    let (min, max) = domain.bounds()?;
    match choice {
        "indomain" | "indomain_min" | "indomain_split" | "indomain_interval" | "outdomain_max" => Some(min),
        "indomain_max" | "indomain_reverse_split" | "outdomain_min" => Some(max),
        "indomain_median" | "indomain_middle" => domain.at_or_below(min.midpoint(max)),
        _ => None,
    }
}
