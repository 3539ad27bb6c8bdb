//! A problem's variables as XCSP3 lists them: whole arrays, and single variables.

use clauseway_model::{Array, Problem, VarId};
use rustc_hash::FxHashSet;

use super::scanner::is_identifier;
use super::slice::cell_names;

#[derive(Clone, Copy)]
pub(crate) enum Entry<'a> {
    Single(VarId),
    Array(&'a Array),
}

/// Every variable once, in order of declaration as far as arrays allow.
///
/// An array is listed whole only if its cells are named after it. Other formats have arrays that
/// merely refer to variables, and may do so twice.
pub(crate) fn layout(problem: &Problem) -> Vec<Entry<'_>> {
    let mut owners = vec![None; problem.variables.len()];
    let mut names = FxHashSet::default();
    for array in &problem.arrays {
        let mut cells = array.cells.iter().zip(cell_names(&array.name, &array.shape));
        let owns_cells =
            cells.all(|(cell, name)| cell.is_none_or(|id| problem.variables[id.index()].name == name));
        let types = array.cells.iter().flatten().map(|cell| problem.variables[cell.index()].symbolic);
        let has_one_type = types.clone().all(|symbolic| symbolic) || !types.clone().any(|symbolic| symbolic);
        if owns_cells
            && has_one_type
            && !array.shape.is_empty()
            && is_identifier(&array.name)
            && names.insert(&array.name)
        {
            let first = array.cells.iter().flatten().next();
            for cell in array.cells.iter().flatten() {
                owners[cell.index()] = Some((array, Some(cell) == first));
            }
        }
    }
    let entry = |(index, owner)| match owner {
        None => Some(Entry::Single(VarId::new(index))),
        Some((array, first)) => bool::then_some(first, Entry::Array(array)),
    };
    owners.into_iter().enumerate().filter_map(entry).collect()
}
