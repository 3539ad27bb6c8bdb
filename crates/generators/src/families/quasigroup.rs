//! Quasigroup completion: a random Latin square with holes, so always satisfiable.

use clauseway_model::{Domain, Problem};

use crate::family::Built;
use crate::parameter::Arguments;
use crate::sampler::Sampler;
use crate::shapes::{all_different, array, first_values, lines, terms};
use crate::{Family, FileFormat, Parameter};

pub(super) const FAMILY: Family = Family {
    name: "quasigroup",
    about: "The completion of a random Latin square with holes",
    parameters: &[
        Parameter::number("order", 2, 150, "The number of rows, columns and symbols"),
        Parameter::number("holes", 0, 22_500, "The number of empty cells").optional(),
        Parameter::fraction("empty", "The share of cells that are empty, in place of `holes`").optional(),
    ],
    format: FileFormat::Xcsp3,
    build,
};

fn build(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let order = arguments.number("order");
    let cells = order * order;
    let holes = arguments.count_or_share("holes", "empty", cells as u64)?;
    let square = latin_square(order, sampler);
    let mut problem = Problem::default();
    let x = array(&mut problem, "x", &[order, order], &first_values(order));
    for given in sampler.subset(cells - holes, cells) {
        problem.variables[given].domain = Domain::single(square[given] as i64);
    }
    for line in lines(&x, order) {
        problem.add_constraint(all_different(terms(&line)));
    }
    Ok(problem)
}

/// A Latin square in row-major order, by Jacobson and Matthews's random walk on incidence cubes.
fn latin_square(order: usize, sampler: &mut Sampler) -> Vec<usize> {
    let index = |[row, column, symbol]: [usize; 3]| (row * order + column) * order + symbol;
    let mut cube = vec![0i8; order.pow(3)];
    for cell in 0..order * order {
        cube[cell * order + (cell / order + cell % order) % order] = 1;
    }
    // A move may leave one entry at -1; the next move starts there.
    let mut improper = None;
    let mut moves_left = 30 * order * order + sampler.below(2);
    while moves_left > 0 || improper.is_some() {
        let from: [usize; 3] = improper.unwrap_or_else(|| {
            loop {
                let point = [(); 3].map(|()| sampler.below(order));
                if cube[index(point)] == 0 {
                    break point;
                }
            }
        });
        let to = [0, 1, 2].map(|axis| {
            let mut ones = (0..order).filter(|&along| {
                let mut point = from;
                point[axis] = along;
                cube[index(point)] == 1
            });
            ones.nth(usize::from(improper.is_some() && sampler.coin())).expect("every line sums to 1")
        });
        for corner in 0..8u32 {
            let point = [0, 1, 2].map(|axis| if corner >> axis & 1 == 1 { to[axis] } else { from[axis] });
            cube[index(point)] += if corner.count_ones().is_multiple_of(2) { 1 } else { -1 };
        }
        improper = (cube[index(to)] < 0).then_some(to);
        moves_left = moves_left.saturating_sub(1);
    }
    (0..cube.len()).filter(|&entry| cube[entry] == 1).map(|entry| entry % order).collect()
}
