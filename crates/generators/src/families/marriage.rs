//! Stable marriage with complete, random preference lists.
//!
//! A person's value is the rank of their partner in their own list, 0 being the favourite. Each
//! man and woman share one constraint: they choose each other or neither does, and they do not
//! both do worse than each other.

use clauseway_model::{Constraint, Op, Problem};

use crate::family::Built;
use crate::parameter::Arguments;
use crate::sampler::Sampler;
use crate::shapes::{array, binary, first_values};
use crate::{Family, FileFormat, Parameter};

pub(super) const FAMILY: Family = Family {
    name: "stable-marriage",
    about: "A stable matching under random, complete preference lists",
    parameters: &[Parameter::number("size", 1, 1000, "The number of men, and of women")],
    format: FileFormat::Xcsp3,
    build,
};

fn build(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let size = arguments.number("size");
    let mut problem = Problem::default();
    let men = array(&mut problem, "man", &[size], &first_values(size));
    let women = array(&mut problem, "woman", &[size], &first_values(size));
    let ranks: Vec<_> = (0..2 * size).map(|_| sampler.permutation(size)).collect();
    for (i, &man) in men.iter().enumerate() {
        for (j, &woman) in women.iter().enumerate() {
            let (her_rank, his_rank) = (ranks[i][j] as i64, ranks[size + j][i] as i64);
            let both = |join, test| binary(join, binary(test, man, her_rank), binary(test, woman, his_rank));
            let stable = binary(Op::And, both(Op::Iff, Op::Eq), both(Op::Or, Op::Le));
            problem.add_constraint(Constraint::Intension(stable));
        }
    }
    Ok(problem)
}
