//! Turns constraints into relations, and keeps count of the work.

use std::rc::Rc;
use std::sync::Arc;

use clauseway_model::{Cell, Constraint, Domain, Expr, Problem, Table, VarId};
use rustc_hash::FxHashMap;

use super::relation::Relation;
use super::tuples::{Tuples, advance, product};
use crate::EncodeError;
use crate::emitter::Emitter;

/// How many tuples are tried between two polls of the sink.
const POLL_INTERVAL: usize = 1 << 12;

/// A constraint with its variables left out, so that equal relations are tabulated once.
#[derive(PartialEq, Eq, Hash)]
enum Form {
    Intension(Expr),
    Extension(*const Table, bool),
}

/// Finds the rank of a value in a domain of fewer than 2³² values.
pub(super) struct Ranks<'d> {
    ranges: &'d [(i64, i64)],
    starts: Vec<u32>,
}

impl<'d> Ranks<'d> {
    pub fn new(domain: &'d Domain) -> Self {
        let starts = domain.ranges().iter().scan(0, |next: &mut u32, &(min, max)| {
            Some(std::mem::replace(next, *next + max.abs_diff(min) as u32 + 1))
        });
        Self { ranges: domain.ranges(), starts: starts.collect() }
    }

    #[inline]
    pub fn of(&self, value: i64) -> Option<u32> {
        if let [(min, max)] = *self.ranges {
            return (min..=max).contains(&value).then(|| value.wrapping_sub(min) as u32);
        }
        let index = self.ranges.partition_point(|range| range.1 < value);
        let &(min, _) = self.ranges.get(index).filter(|range| range.0 <= value)?;
        Some(self.starts[index] + value.abs_diff(min) as u32)
    }
}

pub(super) struct Tabulator<'t, 'a> {
    problem: &'t Problem,
    emitter: &'t mut Emitter<'a>,
    /// Whether work is only counted. Relations then come back empty.
    pub counting: bool,
    /// The steps so far; a step is about one value read.
    pub work: f64,
    boolean: Domain,
    /// For each variable, auxiliary ones last, a number that equal domains share.
    domain_ids: Vec<u32>,
    assignment: Vec<i64>,
    known: FxHashMap<(Form, Vec<u32>), Rc<Relation>>,
}

impl<'t, 'a> Tabulator<'t, 'a> {
    pub fn new(problem: &'t Problem, emitter: &'t mut Emitter<'a>, counting: bool) -> Self {
        let mut ids = FxHashMap::default();
        let domain_ids = problem.variables.iter().map(|variable| {
            let next = ids.len() as u32;
            *ids.entry(&variable.domain).or_insert(next)
        });
        Self {
            domain_ids: domain_ids.collect(),
            problem,
            emitter,
            counting,
            work: 0.0,
            boolean: Domain::range(0, 1),
            assignment: vec![0; problem.variables.len()],
            known: FxHashMap::default(),
        }
    }

    /// Declares an auxiliary variable over 0 and 1.
    pub fn auxiliary(&mut self) -> VarId {
        self.domain_ids.push(u32::MAX);
        self.assignment.push(0);
        VarId::new(self.assignment.len() - 1)
    }

    pub fn auxiliaries(&self) -> usize {
        self.assignment.len() - self.problem.variables.len()
    }

    pub fn domain(&self, variable: VarId) -> &Domain {
        self.problem.variables.get(variable.index()).map_or(&self.boolean, |variable| &variable.domain)
    }

    pub fn poll(&mut self) -> Result<(), EncodeError> {
        self.emitter.check()
    }

    /// The sizes of the domains. One whose ranks do not fit 32 bits makes the work endless.
    pub fn sizes(&mut self, scope: &[VarId]) -> Vec<u32> {
        let size = |&variable: &VarId| u32::try_from(self.domain(variable).size()).ok();
        scope.iter().map(size).collect::<Option<_>>().unwrap_or_else(|| {
            self.work += scope.iter().map(|&variable| self.domain(variable).size() as f64).product::<f64>();
            self.work = self.work.max(u64::MAX as f64);
            vec![1; scope.len()]
        })
    }

    /// Calls `visit` with the ranks and the assignment of each tuple, charging `steps` for each.
    pub fn for_each_assignment(
        &mut self,
        scope: &[VarId],
        steps: usize,
        mut visit: impl FnMut(&[u32], &[i64]) -> Result<(), EncodeError>,
    ) -> Result<(), EncodeError> {
        let sizes = self.sizes(scope);
        self.work += product(&sizes) * steps.max(scope.len()) as f64;
        if self.counting {
            return Ok(());
        }
        let values: Vec<Vec<i64>> =
            scope.iter().map(|&variable| self.domain(variable).values().collect()).collect();
        let mut ranks = vec![0; scope.len()];
        for tried in 1usize.. {
            for ((variable, values), &rank) in scope.iter().zip(&values).zip(&ranks) {
                self.assignment[variable.index()] = values[rank as usize];
            }
            visit(&ranks, &self.assignment)?;
            if !advance(&mut ranks, &sizes) {
                break;
            }
            if tried.is_multiple_of(POLL_INTERVAL) {
                self.poll()?;
            }
        }
        self.poll()
    }

    /// The relation of a constraint over its scope.
    pub fn relation(
        &mut self,
        constraint: &Constraint,
        scope: &[VarId],
    ) -> Result<Rc<Relation>, EncodeError> {
        let form = match constraint {
            Constraint::Intension(expr) if scope.len() <= 64 => Some(Form::Intension(renamed(expr, scope))),
            Constraint::Extension { list, table, supports } if is_scope(list, scope) => {
                Some(Form::Extension(Arc::as_ptr(table), *supports))
            }
            _ => None,
        };
        let key =
            form.map(|form| (form, scope.iter().map(|variable| self.domain_ids[variable.index()]).collect()));
        if let Some(known) = key.as_ref().and_then(|key| self.known.get(key)) {
            return Ok(known.clone());
        }
        let is_plain = |expr: &Expr| matches!(expr, Expr::Var(_) | Expr::Const(_));
        let relation = Rc::new(match constraint {
            Constraint::Extension { list, table, supports } if list.iter().all(is_plain) => {
                self.by_rows(list, table, *supports, scope)?
            }
            _ => self.by_checker(constraint, scope)?,
        });
        self.known.extend(key.map(|key| (key, relation.clone())));
        Ok(relation)
    }

    fn by_checker(&mut self, constraint: &Constraint, scope: &[VarId]) -> Result<Relation, EncodeError> {
        let mut nodes = match constraint {
            Constraint::Extension { table, .. } => table.rows().len(),
            Constraint::Regular { list, automaton } => list.len() * automaton.transitions.len() / 4,
            _ => 0,
        };
        constraint.for_each_expr(&mut |expr| nodes += node_count(expr));
        let (mut bits, mut tried, mut allowed) = (Vec::<u64>::new(), 0usize, 0);
        self.for_each_assignment(scope, nodes / 2, |_, assignment| {
            let holds = constraint.holds(assignment).map_err(|_| overflow())?;
            bits.resize(tried / 64 + 1, 0);
            bits[tried / 64] |= u64::from(holds) << (tried % 64);
            tried += 1;
            allowed += usize::from(holds);
            Ok(())
        })?;
        let sizes = self.sizes(scope);
        let lists_allowed = 2 * allowed <= tried;
        let (mut listed, mut ranks) = (Tuples::default(), vec![0; scope.len()]);
        for index in 0..tried {
            if (bits[index / 64] >> (index % 64) & 1 == 1) == lists_allowed {
                listed.push(&ranks);
            }
            advance(&mut ranks, &sizes);
        }
        Ok(Relation::new(sizes, listed, lists_allowed))
    }

    fn by_rows(
        &mut self,
        list: &[Expr],
        table: &Table,
        supports: bool,
        scope: &[VarId],
    ) -> Result<Relation, EncodeError> {
        let sizes = self.sizes(scope);
        let one_to_one = is_scope(list, scope);
        let is_simple = |row: &[Cell]| {
            one_to_one && (table.is_plain() || row.iter().all(|cell| matches!(cell, Cell::Value(_))))
        };
        if self.counting {
            let mut tuples = table.rows().len() as f64;
            for row in table.rows().filter(|row| !is_simple(row)) {
                let sets = self.sets_of_row(list, row, scope);
                tuples += sets.map_or(0.0, |sets| sets.iter().map(|set| set.size() as f64).product());
            }
            self.work += tuples * list.len() as f64;
            return Ok(Relation::default());
        }
        self.poll()?;
        let ranks: Vec<_> = scope.iter().map(|&variable| Ranks::new(self.domain(variable))).collect();
        let mut listed = Tuples::with_capacity(table.rows().len() * scope.len());
        for row in table.rows() {
            if is_simple(row) {
                listed.push_if_whole(row.iter().zip(&ranks).map(|(cell, ranks)| match cell {
                    Cell::Value(value) => ranks.of(*value),
                    _ => None,
                }));
            } else if let Some(sets) = self.sets_of_row(list, row, scope) {
                expand(&sets, &ranks, &mut listed);
            }
        }
        Ok(Relation::new(sizes, listed, supports))
    }

    /// The values with which each variable matches a row; `None` if the row matches nothing.
    fn sets_of_row(&self, list: &[Expr], row: &[Cell], scope: &[VarId]) -> Option<Vec<Domain>> {
        let mut sets: Vec<Domain> = scope.iter().map(|&variable| self.domain(variable).clone()).collect();
        for (expr, cell) in list.iter().zip(row) {
            let matching = match cell {
                Cell::Value(value) => &Domain::single(*value),
                Cell::In(set) => &**set,
                _ => continue,
            };
            match expr {
                Expr::Var(variable) => {
                    let set = &mut sets[scope.iter().position(|other| other == variable)?];
                    *set = set.intersection(matching);
                }
                Expr::Const(value) if matching.contains(*value) => {}
                _ => return None,
            }
        }
        sets.iter().all(|set| !set.is_empty()).then_some(sets)
    }
}

/// Lists every tuple of a product of sets.
fn expand(sets: &[Domain], ranks: &[Ranks], listed: &mut Tuples) {
    let choices: Vec<Vec<u32>> = sets
        .iter()
        .zip(ranks)
        .map(|(set, ranks)| set.values().filter_map(|value| ranks.of(value)).collect())
        .collect();
    let sizes: Vec<u32> = choices.iter().map(|choices| choices.len() as u32).collect();
    let (mut picks, mut tuple) = (vec![0; sets.len()], Vec::new());
    loop {
        tuple.clear();
        tuple.extend(choices.iter().zip(&picks).map(|(choices, &pick)| choices[pick as usize]));
        listed.push(&tuple);
        if !advance(&mut picks, &sizes) {
            return;
        }
    }
}

pub(super) fn overflow() -> EncodeError {
    EncodeError::Unsupported("its arithmetic overflows 128 bits".into())
}

fn is_scope(list: &[Expr], scope: &[VarId]) -> bool {
    list.len() == scope.len() && list.iter().zip(scope).all(|(expr, &variable)| *expr == Expr::Var(variable))
}

pub(super) fn node_count(expr: &Expr) -> usize {
    match expr {
        Expr::Op(_, operands) => 1 + operands.iter().map(node_count).sum::<usize>(),
        Expr::In(operand, _) => 1 + node_count(operand),
        _ => 1,
    }
}

/// An expression's variables, each once, in ascending order.
pub(super) fn scope_of(expr: &Expr) -> Vec<VarId> {
    let mut scope = Vec::new();
    expr.for_each_variable(&mut |variable| scope.push(variable));
    scope.sort_unstable();
    scope.dedup();
    scope
}

/// The expression with each variable replaced by its position in the scope.
fn renamed(expr: &Expr, scope: &[VarId]) -> Expr {
    match expr {
        Expr::Var(variable) => {
            Expr::Var(VarId::new(scope.iter().take_while(|&other| other != variable).count()))
        }
        Expr::Op(op, operands) => {
            Expr::Op(*op, operands.iter().map(|operand| renamed(operand, scope)).collect())
        }
        Expr::In(operand, set) => Expr::In(Box::new(renamed(operand, scope)), set.clone()),
        constant => constant.clone(),
    }
}
