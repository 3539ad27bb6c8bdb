//! Model B: exactly so many distinct scopes, each with exactly so many distinct nogoods.

use clauseway_model::Problem;

use crate::family::{Built, check_size};
use crate::parameter::Arguments;
use crate::sampler::{Sampler, binomial};
use crate::shapes::{array, extension, first_values};
use crate::{Family, FileFormat, Parameter};

pub(super) const FAMILY: Family = Family {
    name: "model-b",
    about: "Uniform random tables of any arity",
    parameters: &[
        Parameter::number("variables", 1, 1_000_000, "The number of variables"),
        Parameter::number("values", 1, 1_000_000, "The size of each domain"),
        Parameter::number("constraints", 0, 5_000_000, "The number of constraints").optional(),
        Parameter::fraction("density", "The share of scopes constrained, in place of `constraints`")
            .optional(),
        Parameter::number("nogoods", 0, 30_000_000, "The forbidden tuples of each constraint").optional(),
        Parameter::fraction("tightness", "The share of tuples forbidden, in place of `nogoods`").optional(),
        Parameter::number("arity", 1, 63, "The number of variables of each constraint").or("2"),
    ],
    format: FileFormat::Xcsp3,
    build,
};

fn build(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let [variables, values, arity] = ["variables", "values", "arity"].map(|name| arguments.number(name));
    if arity > variables {
        return Err(format!("`arity` is {arity}, but there are only {variables} variables"));
    }
    let base = values as u64;
    let tuples = base.checked_pow(arity as u32).ok_or("`values` to the power `arity` must fit 64 bits")?;
    let constraints = arguments.count_or_share("constraints", "density", binomial(variables, arity))?;
    let nogoods = arguments.count_or_share("nogoods", "tightness", tuples)?;
    check_size(&[constraints, nogoods.saturating_add(4), arity])?;

    let mut problem = Problem::default();
    let x = array(&mut problem, "x", &[variables], &first_values(values));
    for scope in sampler.subsets(constraints, arity, variables) {
        let scope: Vec<_> = scope.into_iter().map(|position| x[position]).collect();
        let digits =
            |code: u64| (0..arity as u32).rev().map(move |place| (code / base.pow(place) % base) as i64);
        let rows = sampler.distinct(nogoods, tuples).into_iter().flat_map(digits);
        problem.add_constraint(extension(&scope, rows, false));
    }
    Ok(problem)
}
