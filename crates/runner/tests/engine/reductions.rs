//! What presolve leaves of some common ways to state things.

use clauseway_presolve::flat::{Constraint as Flat, Var};
use clauseway_presolve::flatten::flatten;
use clauseway_presolve::simplify::{Effort, simplify};
use clauseway_runner::{Constraint, Expr, Op, Problem};

/// The constraints that are left, if the first so many variables must keep all their solutions.
fn left_of(problem: &Problem, kept: usize) -> Vec<Flat> {
    let protected: Vec<Var> = (1..=kept).collect();
    simplify(flatten(problem).unwrap().flat, &protected, Effort::Full).unwrap().0.constraints
}

#[test]
fn opposite_comparisons_of_different_values_share_a_boolean() {
    let mut problem = Problem::default();
    let x = problem.add_array("x", 3, 0..=9);
    problem.add_constraint(Constraint::all_different(x.clone()));
    problem.minimize(x[0].lt(x[1]) * 3 + x[1].lt(x[0]) * 5);
    let rows = left_of(&problem, 3).into_iter().filter(|it| matches!(it, Flat::Linear(_)));
    assert_eq!(rows.count(), 2);
}

#[test]
fn a_choice_of_the_lesser_is_a_minimum() {
    let mut problem = Problem::default();
    let (x, bits) = (problem.add_array("x", 3, 0..=9), problem.add_array("b", 3, 0..=1));
    problem.add_constraint(bits[0].iff(x[0].lt(x[1])));
    problem.add_constraint(bits[1].iff(x[2].equals(x[0])));
    problem.add_constraint(bits[2].iff(x[2].equals(x[1])));
    problem.add_constraint(!bits[0] | bits[1]);
    problem.add_constraint(bits[0] | bits[2]);
    let left = left_of(&problem, 3);
    assert!(matches!(left[..], [Flat::Maximum { .. }]), "{left:?}");
}

#[test]
fn variables_that_agree_value_by_value_are_one() {
    let mut problem = Problem::default();
    let (x, y) = (problem.add_variable("x", 0..=4), problem.add_variable("y", 1..=5));
    (0..5).for_each(|value| _ = problem.add_constraint(x.equals(value).iff(y.equals(value + 1))));
    assert_eq!(left_of(&problem, 2), []);
}

#[test]
fn a_chain_of_unused_definitions_goes() {
    let mut problem = Problem::default();
    let x = problem.add_array("x", 2, 0..=9);
    let (product, greatest) = (problem.add_variable("p", 0..=81), problem.add_variable("g", 0..=81));
    let is_less = problem.add_variable("less", 0..=1);
    problem.add_constraint(product.equals(x[0] * x[1]));
    problem.add_constraint(greatest.equals(Expr::Op(Op::Max, vec![product.into(), x[0].into()])));
    problem.add_constraint(is_less.iff(x[1].lt(greatest)));
    assert_eq!(left_of(&problem, 2), []);
}
