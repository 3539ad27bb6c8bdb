//! Local search on problems that suit it, and on one without a solution.

use clauseway_model::{Condition, Constraint, Domain, Expr, Problem, Relation, check};

use super::search;

/// Distinct cells from 1 up, whose rows and columns each add up to a variable of this domain.
fn square(size: usize, total: Domain) -> Problem {
    let mut problem = Problem::default();
    let count = size * size;
    let cells: Vec<Expr> =
        (0..count).map(|cell| problem.add_variable(format!("x{cell}"), 1..=count as i64).into()).collect();
    let columns = (0..size).map(|first| cells[first..].iter().step_by(size).cloned().collect());
    for (line, terms) in cells.chunks(size).map(<[Expr]>::to_vec).chain(columns).enumerate() {
        let sum = problem.add_variable(format!("sum{line}"), total.clone());
        problem.add_constraint(Constraint::Sum {
            terms,
            condition: Condition::Compare(Relation::Eq, sum.into()),
        });
    }
    problem.add_constraint(Constraint::AllDifferent { list: cells, except: Domain::default() });
    problem
}

fn walk(problem: &Problem, should_stop: impl Fn() -> bool) -> Option<Vec<i64>> {
    let domains: Vec<Domain> = problem.variables.iter().map(|variable| variable.domain.clone()).collect();
    search(problem, &domains, 1, should_stop)
}

#[test]
fn finds_a_semimagic_square_with_fixed_and_with_computed_sums() {
    for total in [Domain::single(65), Domain::range(64, 66)] {
        let problem = square(5, total);
        assert_eq!(check(&problem, &walk(&problem, || false).unwrap()), Ok(None));
    }
}

#[test]
fn definitions_may_form_a_cycle() {
    let mut problem = Problem::default();
    let [x, y, z] = ["x", "y", "z"].map(|name| Expr::from(problem.add_variable(name, 0..=9)));
    problem.add_constraint(x.clone().equals(y.clone() + z.clone()));
    problem.add_constraint(y.equals(x - 4));
    assert_eq!(walk(&problem, || false).unwrap()[2], 4);
}

#[test]
fn claims_nothing_without_a_solution() {
    let polls = std::cell::Cell::new(0);
    assert_eq!(walk(&square(3, Domain::single(16)), || polls.replace(polls.get() + 1) > 2000), None);
}
