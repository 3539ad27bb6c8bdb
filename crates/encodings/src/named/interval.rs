//! The interval-based regular encodings, over the literals `x ≥ v` alone.
//!
//! Argelich, Cabiscol, Lynce and Manyà, *New Insights into Encodings from MaxCSP into Partial MaxSAT*.
//!
//! For each value `v` of X and each maximal run `a … b` of values of Y that do not support it:
//! `x = v ∧ y ≥ a → y > b`, at most 4 literals. Once X has a value, unit propagation moves the bounds of
//! Y to supported values. An assignment violates at most one clause of each side.

use clauseway_model::VarId;

use super::domains::Domains;
use super::output::{Flow, Output};
use super::relation::Relation;
use super::settings::Sides;
use super::support::{Visit, emit_sides};

/// The literals of one side.
pub(super) fn literals(relation: &Relation) -> f64 {
    relation.forbidden_runs() * 2.0 * relation.arity() as f64
}

pub(super) fn emit(
    out: &mut Output,
    domains: &Domains,
    scope: &[VarId],
    relation: &Relation,
    sides: Sides,
) -> Flow {
    emit_sides(out, sides, |side, visit| {
        for_each_gap(domains, &[scope[side], scope[1 - side]], &relation.fronted(&[side]), visit)
    })
}

/// Visits the clauses that keep the last of one or more variables out of its forbidden runs.
pub(super) fn for_each_gap(domains: &Domains, scope: &[VarId], relation: &Relation, visit: Visit) -> Flow {
    let last = scope.len() - 1;
    let mut clause = Vec::new();
    relation.for_each_forbidden_run(|prefix, from, to| {
        domains.start_clause(scope, prefix, &mut clause);
        domains.deny_run(scope[last], from, to, &mut clause);
        visit(&clause)
    })
}
