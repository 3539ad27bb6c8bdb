//! Each level on cases worked by hand, and the levels against each other and brute force.

use clauseway_model::{Constraint, Expr, Op, Problem};

use super::*;
use crate::testing::{brute_force, model_b, variables};

fn enforce(problem: &Problem, level: &str, state: &[&[usize]]) -> Result<State, Stop> {
    let network = Network::new(problem).unwrap();
    let mut start = full_state(&network);
    start.iter_mut().zip(state).for_each(|(picks, given)| *picks = given.to_vec());
    closure(&network, level.parse().unwrap(), &start, u64::MAX)
}

fn two_coloured_cycle(length: usize) -> Problem {
    let (mut problem, x) = variables(length, 2);
    for node in 0..length {
        problem.add_constraint(Constraint::all_different([&x[node], &x[(node + 1) % length]]));
    }
    problem
}

#[test]
fn equality_separates_bounds_forward_checking_and_arc_consistency() {
    let (mut problem, x) = variables(2, 4);
    problem.add_constraint(Expr::Op(Op::Eq, x));
    let second = |level, state: &[usize]| enforce(&problem, level, &[state]).unwrap().remove(1);
    assert_eq!(second("fc", &[1, 3]), [0, 1, 2, 3]);
    assert_eq!(second("bounds", &[1, 3]), [1, 2, 3]);
    assert_eq!(second("ac", &[1, 3]), [1, 3]);
    assert_eq!(second("fc", &[2]), [2]);
    assert_eq!(second("0-ac", &[2]), [0, 1, 2, 3]);
    assert_eq!(enforce(&problem, "0-ac", &[&[0, 1], &[2, 3]]), Err(Stop::WipeOut));
}

#[test]
fn a_ternary_constraint_separates_the_relational_levels() {
    let (mut problem, x) = variables(3, 3);
    problem.add_constraint(Expr::Op(Op::Eq, x));
    let third = |level, state: &[usize]| enforce(&problem, level, &[state]).unwrap().remove(2);
    assert_eq!(third("k-ac,k=3", &[1]), [0, 1, 2]);
    assert_eq!(third("k-ac,k=2", &[1]), [1]);
    assert_eq!(third("k-ac,k=2", &[1, 2]), [0, 1, 2]);
    assert_eq!(third("k-ac,k=1", &[1, 2]), [1, 2]);
}

#[test]
fn odd_cycles_separate_arc_path_inverse_and_path_consistency() {
    let refutes = |length, level| enforce(&two_coloured_cycle(length), level, &[]) == Err(Stop::WipeOut);
    assert_eq!(["ac", "pic", "pc"].map(|level| refutes(3, level)), [false, true, true]);
    assert_eq!(["pic", "joins,i=2,j=1", "pc"].map(|level| refutes(5, level)), [false, false, true]);
    assert_eq!(["pc", "global"].map(|level| refutes(6, level)), [false, false]);
}

#[test]
fn levels_that_are_one_by_definition_agree() {
    let pairs = [
        ("ac", "gac"),
        ("gac", "1-ac"),
        ("fc", "3-ac"),
        ("pic", "joins,i=1,j=2"),
        ("global", "consistency,i=1,j=4"),
    ];
    for seed in 0..24 {
        let problem = model_b([5, 3, 6, 2 + seed as usize / 12], seed);
        let binary = seed < 12;
        for (left, right) in pairs.into_iter().chain(binary.then_some(("ac", "consistency,i=1,j=1"))) {
            for state in [&[][..], &[&[1][..], &[0, 2]]] {
                assert_eq!(
                    enforce(&problem, left, state),
                    enforce(&problem, right, state),
                    "{left} {right} {seed}"
                );
            }
        }
    }
}

#[test]
fn global_consistency_is_the_projection_of_the_solutions_and_no_level_removes_more() {
    for seed in 0..24 {
        let problem = model_b([5, 3, 6, 2 + seed as usize / 12], seed);
        let solutions = brute_force(&problem);
        let used =
            |at: usize| (0..3).filter(|&pick| solutions.iter().any(|s| s[at] == pick as i64)).collect();
        let projection: State = (0..5).map(used).collect();
        if solutions.is_empty() {
            assert_eq!(enforce(&problem, "global", &[]), Err(Stop::WipeOut));
            continue;
        }
        assert_eq!(enforce(&problem, "global", &[]).as_ref(), Ok(&projection));
        let state: Vec<&[usize]> = projection.iter().map(Vec::as_slice).collect();
        for level in ["bounds", "fc", "ac", "gac", "0-ac", "2-ac", "joins,i=2,j=1", "pic", "pc"] {
            assert_eq!(enforce(&problem, level, &state).as_ref(), Ok(&projection), "{level} {seed}");
        }
    }
}

#[test]
fn a_closure_ends_when_its_allowance_is_spent() {
    let (mut problem, x) = variables(30, 29);
    problem.add_constraint(Constraint::all_different(x));
    let network = Network::new(&problem).unwrap();
    for level in ["bounds", "gac", "0-ac", "pic", "pc", "global"] {
        let outcome = closure(&network, level.parse().unwrap(), &full_state(&network), 10_000);
        assert_eq!(outcome, Err(Stop::TooHard), "{level}");
    }
}

#[test]
fn names_are_read_back_and_others_refused() {
    for name in [
        "bounds",
        "fc",
        "ac",
        "gac",
        "pic",
        "pc",
        "global",
        "k-ac,k=2",
        "joins,i=2,j=1",
        "consistency,i=3,j=2",
    ] {
        assert_eq!(name.parse::<Level>().unwrap().to_string(), name);
    }
    for name in ["", "k-ac", "k-ac,k=-1", "consistency,i=0,j=1", "ac,k=1"] {
        assert!(name.parse::<Level>().unwrap_err().to_string().contains("is no level"));
    }
}
