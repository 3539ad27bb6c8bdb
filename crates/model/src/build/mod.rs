//! Operators and shorthands for building problems in Rust.

mod expressions;
mod globals;

use crate::{Array, Direction, Domain, Expr, Objective, Problem, VarId};

fn exprs(list: impl IntoIterator<Item: Into<Expr>>) -> Vec<Expr> {
    list.into_iter().map(Into::into).collect()
}

impl Problem {
    /// Declares the variables `name[0]` to `name[length - 1]`.
    pub fn add_array(&mut self, name: &str, length: usize, domain: impl Into<Domain>) -> Vec<VarId> {
        let domain = domain.into();
        let cells: Vec<_> =
            (0..length).map(|index| self.add_variable(format!("{name}[{index}]"), domain.clone())).collect();
        self.arrays.push(Array::new(name, vec![length], cells.iter().copied().map(Some).collect()));
        cells
    }

    /// Declares the variables `name[row][column]`, and returns them row by row.
    pub fn add_matrix(
        &mut self,
        name: &str,
        rows: usize,
        columns: usize,
        domain: impl Into<Domain>,
    ) -> Vec<Vec<VarId>> {
        let domain = domain.into();
        let mut cell = |row, column| self.add_variable(format!("{name}[{row}][{column}]"), domain.clone());
        let matrix: Vec<Vec<_>> =
            (0..rows).map(|row| (0..columns).map(|column| cell(row, column)).collect()).collect();
        let cells = matrix.iter().flatten().copied().map(Some).collect();
        self.arrays.push(Array::new(name, vec![rows, columns], cells));
        matrix
    }

    /// Makes the least value of `expr` the objective, in place of any other.
    pub fn minimize(&mut self, expr: impl Into<Expr>) {
        self.objective = Some(Objective::new(Direction::Minimize, expr));
    }

    /// Makes the greatest value of `expr` the objective, in place of any other.
    pub fn maximize(&mut self, expr: impl Into<Expr>) {
        self.objective = Some(Objective::new(Direction::Maximize, expr));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_name_their_cells_in_row_major_order() {
        let mut problem = Problem::default();
        let list = problem.add_array("a", 2, 0..=1);
        let matrix = problem.add_matrix("m", 2, 3, 1..=9);
        assert_eq!(problem.variables[list[1].index()].name, "a[1]");
        assert_eq!(problem.variables[matrix[1][0].index()].name, "m[1][0]");
        assert_eq!(problem.arrays[1].shape, [2, 3]);
        assert_eq!(problem.arrays[1].cells[3], Some(matrix[1][0]));
    }
}
