//! Uncapacitated warehouse location, as a network of unary and binary cost functions.
//!
//! Warehouses and stores are random points of a square, and supply costs their Manhattan distance.

use std::sync::Arc;

use clauseway_model::{CostFunction, CostTable, Problem, VarId};

use crate::family::{Built, check_size};
use crate::parameter::Arguments;
use crate::sampler::Sampler;
use crate::shapes::{array, first_values};
use crate::{Family, FileFormat, Parameter};

pub(super) const FAMILY: Family = Family {
    name: "warehouse",
    about: "Uncapacitated warehouse location, written as WCSP",
    parameters: &[
        Parameter::number("warehouses", 1, 10_000, "The number of sites"),
        Parameter::number("stores", 1, 100_000, "The number of stores, each supplied by one open site"),
        Parameter::number("opening-cost", 0, 1_000_000_000, "What it costs to open a site").or("30"),
        Parameter::number("side", 1, 1_000_000_000, "The side of the square that all lie in").or("50"),
    ],
    format: FileFormat::Wcsp,
    build,
};

fn build(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let [warehouses, stores, opening, side] =
        ["warehouses", "stores", "opening-cost", "side"].map(|name| arguments.number(name));
    check_size(&[warehouses, stores, 16])?;
    let mut problem = Problem::default();
    let open = array(&mut problem, "open", &[warehouses], &first_values(2));
    let supplier = array(&mut problem, "supplier", &[stores], &first_values(warehouses));
    let forbidden = warehouses as u64 * opening as u64 + 2 * stores as u64 * side as u64 + 1;
    problem.penalty_limit = Some(forbidden);

    let mut add = |scope: &[VarId], tuples: &[i64], costs: &[u64]| {
        let table = CostTable::new(scope.len(), 0, tuples, costs).expect("each tuple has a cost");
        problem.cost_functions.push(CostFunction::new(scope.to_vec(), Arc::new(table)));
    };
    let mut point = || [(); 2].map(|()| sampler.between(0, side) as u64);
    let sites: Vec<_> = (0..warehouses).map(|_| point()).collect();
    let numbers: Vec<i64> = (0..warehouses as i64).collect();
    for &site in &open {
        add(&[site], &[1], &[opening as u64]);
    }
    for &store in &supplier {
        let [east, north] = point();
        let distances: Vec<_> =
            sites.iter().map(|site| site[0].abs_diff(east) + site[1].abs_diff(north)).collect();
        add(&[store], &numbers, &distances);
        for (&site, &number) in open.iter().zip(&numbers) {
            add(&[store, site], &[number, 0], &[forbidden]);
        }
    }
    Ok(problem)
}
