//! Queens, pigeonhole and graph colouring.

use clauseway_model::{Constraint, Op, Problem};

use crate::family::{Built, check_size};
use crate::parameter::Arguments;
use crate::sampler::{Sampler, binomial};
use crate::shapes::{all_different, array, binary, first_values, terms};
use crate::{Family, FileFormat, Parameter};

const FORM: Parameter =
    Parameter::choice("form", &["binary", "alldifferent"], "One constraint for each pair, or allDifferent");

pub(super) const QUEENS: Family = Family {
    name: "queens",
    about: "Queens on a square board, none attacking another",
    parameters: &[Parameter::number("size", 2, 100_000, "The number of queens, rows and columns"), FORM],
    format: FileFormat::Xcsp3,
    build: queens,
};

pub(super) const PIGEONHOLE: Family = Family {
    name: "pigeonhole",
    about: "Pigeons in holes, at most one in each",
    parameters: &[
        Parameter::number("pigeons", 2, 100_000, "The number of pigeons"),
        Parameter::number("holes", 1, 100_000, "The number of holes; else one fewer than pigeons").optional(),
        FORM,
    ],
    format: FileFormat::Xcsp3,
    build: pigeonhole,
};

pub(super) const COLOURING: Family = Family {
    name: "graph-colouring",
    about: "A colouring of a uniform random graph",
    parameters: &[
        Parameter::number("nodes", 1, 1_000_000, "The number of nodes"),
        Parameter::number("edges", 0, 5_000_000, "The number of edges").optional(),
        Parameter::fraction("density", "The share of pairs that are edges, in place of `edges`").optional(),
        Parameter::number("colours", 1, 1_000_000, "The number of colours"),
    ],
    format: FileFormat::Xcsp3,
    build: colouring,
};

fn pairs(count: usize) -> Result<impl Iterator<Item = (usize, usize)>, String> {
    check_size(&[count, count, 8]).map_err(|cause| format!("{cause}; the form `alldifferent` is smaller"))?;
    Ok((0..count).flat_map(move |first| (first + 1..count).map(move |second| (first, second))))
}

fn queens(arguments: &Arguments, _: &mut Sampler) -> Built {
    let size = arguments.number("size");
    let mut problem = Problem::default();
    let q = array(&mut problem, "q", &[size], &first_values(size));
    if arguments.is("form", "alldifferent") {
        problem.add_constraint(all_different(terms(&q)));
        for op in [Op::Add, Op::Sub] {
            let diagonals = q.iter().zip(0i64..).map(|(&queen, row)| binary(op, queen, row));
            problem.add_constraint(all_different(diagonals.collect()));
        }
        return Ok(problem);
    }
    for (i, j) in pairs(size)? {
        let off_diagonal = binary(Op::Ne, binary(Op::Dist, q[i], q[j]), (j - i) as i64);
        problem.add_constraint(Constraint::Intension(binary(
            Op::And,
            binary(Op::Ne, q[i], q[j]),
            off_diagonal,
        )));
    }
    Ok(problem)
}

fn pigeonhole(arguments: &Arguments, _: &mut Sampler) -> Built {
    let pigeons = arguments.number("pigeons");
    let holes = arguments.optional_number("holes").unwrap_or(pigeons - 1);
    let mut problem = Problem::default();
    let hole = array(&mut problem, "hole", &[pigeons], &first_values(holes));
    if arguments.is("form", "alldifferent") {
        problem.add_constraint(all_different(terms(&hole)));
        return Ok(problem);
    }
    for (i, j) in pairs(pigeons)? {
        problem.add_constraint(Constraint::Intension(binary(Op::Ne, hole[i], hole[j])));
    }
    Ok(problem)
}

fn colouring(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let nodes = arguments.number("nodes");
    let edges = arguments.count_or_share("edges", "density", binomial(nodes, 2))?;
    check_size(&[edges, 8])?;
    let mut problem = Problem::default();
    let colour = array(&mut problem, "colour", &[nodes], &first_values(arguments.number("colours")));
    for edge in sampler.subsets(edges, 2, nodes) {
        problem.add_constraint(Constraint::Intension(binary(Op::Ne, colour[edge[0]], colour[edge[1]])));
    }
    Ok(problem)
}
