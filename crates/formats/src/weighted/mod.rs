//! toulbar2's formats for cost function networks: `.wcsp` and `.cfn`.

mod cfn;
mod cfn_tokens;
mod flat;
#[cfg(test)]
mod tests;
mod wcsp;
mod write;

use clauseway_model::{Array, Problem, VarId};

pub(crate) use cfn::read_cfn;
pub(crate) use wcsp::read_wcsp;
pub use write::{write_cfn, write_wcsp};

/// The name of a variable that its file only numbers.
fn numbered_name(index: usize) -> String {
    format!("x[{index}]")
}

/// Declares that all variables, which have their numbered names, form one array.
fn add_numbered_array(problem: &mut Problem) {
    let count = problem.variables.len();
    if count > 0 {
        problem.arrays.push(Array::new("x", vec![count], (0..count).map(VarId::new).map(Some).collect()));
    }
}
