//! Brute force, for tests.

use clauseway_model::{Problem, check};

/// Every solution with its objective value, in lexicographic order.
pub(crate) fn solutions(problem: &Problem) -> Vec<(Vec<i64>, Option<i128>)> {
    problem.validate().unwrap();
    let mut assignments = vec![Vec::new()];
    for variable in &problem.variables {
        let extended = |prefix: &Vec<i64>| -> Vec<Vec<i64>> {
            variable.domain.values().map(|value| [&prefix[..], &[value]].concat()).collect()
        };
        assignments = assignments.iter().flat_map(extended).collect();
    }
    let accepted = |assignment: Vec<i64>| check(problem, &assignment).ok().map(|value| (assignment, value));
    assignments.into_iter().filter_map(accepted).collect()
}
