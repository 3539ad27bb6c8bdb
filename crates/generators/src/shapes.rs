//! Pieces of problems that several families use.

use std::sync::Arc;

use clauseway_model::{Array, Cell, Constraint, Domain, Expr, Op, Problem, Table, VarId};

/// The values from 0 up to, but without, `size`.
pub(crate) fn first_values(size: usize) -> Domain {
    Domain::range(0, size as i64 - 1)
}

/// Declares a vector or a matrix, and returns its variables in row-major order.
pub(crate) fn array(problem: &mut Problem, name: &str, shape: &[usize], domain: &Domain) -> Vec<VarId> {
    let cells: Vec<VarId> = (0..shape.iter().product::<usize>())
        .map(|cell| match *shape {
            [_, columns] => format!("{name}[{}][{}]", cell / columns, cell % columns),
            _ => format!("{name}[{cell}]"),
        })
        .map(|name| problem.add_variable(name, domain.clone()))
        .collect();
    problem.arrays.push(Array::new(name, shape.to_vec(), cells.iter().copied().map(Some).collect()));
    cells
}

/// The rows of a matrix, and then its columns.
pub(crate) fn lines<T: Copy>(cells: &[T], columns: usize) -> Vec<Vec<T>> {
    let down = (0..columns).map(|column| cells[column..].iter().step_by(columns).copied().collect());
    cells.chunks(columns).map(<[T]>::to_vec).chain(down).collect()
}

pub(crate) fn terms(variables: &[VarId]) -> Vec<Expr> {
    variables.iter().copied().map(Expr::Var).collect()
}

pub(crate) fn binary(op: Op, left: impl Into<Expr>, right: impl Into<Expr>) -> Expr {
    Expr::Op(op, vec![left.into(), right.into()])
}

pub(crate) fn all_different(list: Vec<Expr>) -> Constraint {
    Constraint::AllDifferent { list, except: Domain::default() }
}

/// A table over `scope`, from its rows one after another.
pub(crate) fn extension(scope: &[VarId], values: impl Iterator<Item = i64>, supports: bool) -> Constraint {
    let table = Table::new(scope.len(), values.map(Cell::Value).collect()).expect("the values fill rows");
    Constraint::Extension { list: terms(scope), table: Arc::new(table), supports }
}
