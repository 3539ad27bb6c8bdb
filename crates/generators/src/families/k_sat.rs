//! Uniform random k-SAT: each clause has k distinct variables, and clauses are drawn independently.

use clauseway_model::{Constraint, Expr, Op, Problem};

use crate::family::{Built, check_size};
use crate::parameter::Arguments;
use crate::sampler::Sampler;
use crate::shapes::{array, first_values};
use crate::{Family, FileFormat, Parameter};

pub(super) const FAMILY: Family = Family {
    name: "k-sat",
    about: "Uniform random k-SAT, written as DIMACS CNF",
    parameters: &[
        Parameter::number("variables", 1, 5_000_000, "The number of variables"),
        Parameter::number("clauses", 0, 10_000_000, "The number of clauses"),
        Parameter::number("k", 1, 100_000, "The length of each clause").or("3"),
        Parameter::choice("planted", &["no", "yes"], "Whether every clause fits one hidden assignment"),
    ],
    format: FileFormat::Dimacs,
    build,
};

fn build(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let [variables, clauses, k] = ["variables", "clauses", "k"].map(|name| arguments.number(name));
    if k > variables {
        return Err(format!("`k` is {k}, but there are only {variables} variables"));
    }
    check_size(&[clauses, k + 2])?;
    let mut problem = Problem::default();
    let x = array(&mut problem, "x", &[variables], &first_values(2));
    let hidden: Option<Vec<bool>> =
        arguments.is("planted", "yes").then(|| (0..variables).map(|_| sampler.coin()).collect());
    while problem.constraints.len() < clauses {
        let clause: Vec<_> =
            sampler.subset(k, variables).into_iter().map(|at| (at, sampler.coin())).collect();
        if hidden.as_ref().is_none_or(|hidden| clause.iter().any(|&(at, sign)| hidden[at] == sign)) {
            let literals = clause
                .into_iter()
                .map(|(at, sign)| if sign { x[at].into() } else { Expr::Op(Op::Not, vec![x[at].into()]) });
            problem.add_constraint(Constraint::Intension(Expr::Op(Op::Or, literals.collect())));
        }
    }
    Ok(problem)
}
