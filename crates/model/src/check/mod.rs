//! The checker: the plainest reading of what a problem means. It shares no code with the encoders.

mod evaluate;
mod holds;
mod rejection;
#[cfg(test)]
mod tests;
mod validate;

pub use rejection::{Overflow, Rejection, Violation};
pub use validate::Malformed;

use crate::{Direction, Problem};

/// Checks an assignment, which has one value for each variable in order of declaration.
///
/// Gives the objective value as [`Problem`] defines it, or `None` if nothing is optimised.
///
/// # Errors
/// Every reason why the assignment is no solution.
///
/// # Panics
/// It may, if the problem does not pass [`Problem::validate`].
pub fn check(problem: &Problem, assignment: &[i64]) -> Result<Option<i128>, Rejection> {
    if assignment.len() != problem.variables.len() {
        let length = Violation::Length { expected: problem.variables.len(), found: assignment.len() };
        return Err(Rejection { violations: vec![length] });
    }
    let mut violations = Vec::new();
    for (variable, &value) in problem.variables.iter().zip(assignment) {
        if !variable.domain.contains(value) {
            violations.push(Violation::Domain { name: variable.name.clone(), value });
        }
    }

    // Fewer than 2^63 costs of 64 bits each cannot overflow this.
    let mut penalty = cost_of_functions(problem, assignment);
    for (index, stated) in problem.constraints.iter().enumerate() {
        match (stated.constraint.holds(assignment), stated.weight) {
            (Ok(true), _) => {}
            (Ok(false), Some(weight)) => penalty += i128::from(weight),
            (Ok(false), None) => violations.push(Violation::Constraint { index, name: stated.to_string() }),
            (Err(Overflow), _) => violations.push(Violation::Overflow { name: stated.to_string() }),
        }
    }
    if let Some(limit) = problem.penalty_limit.filter(|&limit| penalty >= i128::from(limit)) {
        violations.push(Violation::PenaltyLimit { penalty, limit });
    }

    match objective_value(problem, assignment, penalty) {
        Ok(value) if violations.is_empty() => return Ok(value),
        Ok(_) => {}
        Err(violation) => violations.push(violation),
    }
    Err(Rejection { violations })
}

fn cost_of_functions(problem: &Problem, assignment: &[i64]) -> i128 {
    let mut tuple = Vec::new();
    let costs = problem.cost_functions.iter().map(|function| {
        tuple.clear();
        tuple.extend(function.scope.iter().map(|variable| assignment[variable.index()]));
        i128::from(function.table.cost(&tuple))
    });
    costs.sum()
}

fn objective_value(problem: &Problem, assignment: &[i64], penalty: i128) -> Result<Option<i128>, Violation> {
    let Some(objective) = &problem.objective else {
        return Ok(problem.has_penalties().then_some(penalty));
    };
    let overflow = || Violation::Overflow { name: "the objective".to_owned() };
    let value = objective.expr.evaluate(assignment).map_err(|Overflow| overflow())?;
    let value = value.ok_or(Violation::UndefinedObjective)?;
    let total = match objective.direction {
        Direction::Minimize => value.checked_add(penalty),
        Direction::Maximize => value.checked_sub(penalty),
    };
    total.map(Some).ok_or_else(overflow)
}
