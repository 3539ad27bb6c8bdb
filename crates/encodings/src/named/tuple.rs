//! The tuple encoding. Bacchus, *GAC via Unit Propagation*.
//!
//! Each allowed tuple has a variable `t`, with `¬t ∨ x_v` for each of its values. Each value has
//! `¬x_v ∨ t₁ ∨ … ∨ tₘ` over the tuples that hold it. That is 3a literals for each allowed tuple, and unit
//! propagation achieves generalised arc consistency.

use clauseway_model::VarId;

use super::domains::Domains;
use super::output::{Flow, Output};
use super::relation::Relation;
use crate::Lit;

pub(super) fn literals(relation: &Relation) -> f64 {
    let values: f64 = relation.sizes().iter().map(|&size| f64::from(size)).sum();
    values + 3.0 * relation.arity() as f64 * relation.count(true)
}

pub(super) fn emit(out: &mut Output, domains: &Domains, scope: &[VarId], relation: &Relation) -> Flow {
    let started = |&variable: &VarId| domains.values(variable).iter().map(|value| vec![!value.1]).collect();
    let mut supports: Vec<Vec<Vec<Lit>>> = scope.iter().map(started).collect();
    relation.for_each(true, |ranks| {
        let tuple = out.fresh();
        scope.iter().zip(ranks).zip(&mut supports).try_for_each(|((&variable, &rank), supports)| {
            supports[rank as usize].push(tuple);
            out.emit(&[!tuple, domains.is(variable, rank)])
        })
    })?;
    supports.iter().flatten().try_for_each(|clause| out.emit(clause))
}
