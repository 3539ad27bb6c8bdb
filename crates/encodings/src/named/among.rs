//! among. Bacchus, *GAC via Unit Propagation*.
//!
//! Each variable is reduced to whether its value is counted, and the encoding of `regular` is applied to
//! the automaton that counts up to the greatest allowed number: O(n·max) literals. Unit propagation
//! achieves generalised arc consistency on distinct variables.

use clauseway_model::{Automaton, Condition, Constraint, Domain, Expr, Problem, Relation, Transition, VarId};

use super::domains::Domains;
use super::output::{Flow, Halt, Output};
use super::regular::{self, Symbols, TRANSITION_LITERALS};
use crate::Lit;

/// The number of variables of a list, which is not empty, whose value is counted is one of `counts`.
pub(super) struct Among {
    pub list: Vec<VarId>,
    pub counted: Domain,
    /// Within 0 and the list's length.
    pub counts: Domain,
}

/// The variables of a list that has nothing else, and is not empty.
pub(super) fn variables(list: &[Expr]) -> Option<Vec<VarId>> {
    let variable = |term: &Expr| if let Expr::Var(variable) = term { Some(*variable) } else { None };
    list.iter().map(variable).collect::<Option<Vec<_>>>().filter(|list| !list.is_empty())
}

impl Among {
    pub fn new(list: Vec<VarId>, counted: Domain, counts: &Domain) -> Self {
        Self { counts: counts.intersection(&Domain::range(0, list.len() as i64)), list, counted }
    }

    /// Recognises a count of constants, or a sum of variables over 0 and 1, that is compared with constants.
    pub fn recognise(problem: &Problem, constraint: &Constraint) -> Option<Self> {
        let constant = |expr: &Expr| if let Expr::Const(value) = expr { Some(*value) } else { None };
        let (list, counted, condition) = match constraint {
            Constraint::Count { list, values, condition } => {
                (variables(list)?, values.iter().map(constant).collect::<Option<_>>()?, condition)
            }
            Constraint::Sum { terms, condition } => {
                let is_boolean =
                    |&variable: &VarId| matches!(problem.domain(variable).bounds(), Some((0.., ..=1)));
                (variables(terms).filter(|list| list.iter().all(is_boolean))?, Domain::single(1), condition)
            }
            _ => return None,
        };
        let counts = match condition {
            Condition::In(set) => set.clone(),
            Condition::NotIn(set) => set.complement(),
            Condition::Compare(relation, operand) => {
                let limit = constant(operand)?;
                match relation {
                    Relation::Lt => Domain::range(limit, i64::MAX).complement(),
                    Relation::Le => Domain::range(i64::MIN, limit),
                    Relation::Ge => Domain::range(limit, i64::MAX),
                    Relation::Gt => Domain::range(i64::MIN, limit).complement(),
                    Relation::Eq => Domain::single(limit),
                    Relation::Ne => Domain::single(limit).complement(),
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(Self::new(list, counted, &counts))
    }

    fn greatest_count(&self) -> u32 {
        self.counts.bounds().map_or(0, |(_, max)| max as u32)
    }

    pub fn literals(&self, problem: &Problem) -> f64 {
        let states = (self.list.len() + 1) as f64 * f64::from(self.greatest_count() + 1);
        counter_literals(problem, &self.list, states)
    }

    pub fn emit(&self, out: &mut Output, domains: &Domains) -> Flow {
        let automaton = counter(self.greatest_count(), &self.counts);
        let steps = indicators(out, domains, &self.list, &self.counted)?;
        regular::unroll(out, steps.into_iter(), &automaton, |_| automaton.states as usize).map(drop)
    }
}

/// The literals of a counter over a list, with `states` states over all steps.
pub(super) fn counter_literals(problem: &Problem, list: &[VarId], states: f64) -> f64 {
    let values: f64 = list.iter().map(|&variable| problem.domain(variable).size() as f64 + 2.0).sum();
    3.0 * values + states * (2.0 * TRANSITION_LITERALS + 2.0)
}

/// The automaton whose state is the number of ones read, up to `greatest`.
pub(super) fn counter(greatest: u32, accepted: &Domain) -> Automaton {
    let edges = (0..=greatest)
        .flat_map(|from| [0, 1].map(|one| Transition { from, value: one.into(), to: from + one }));
    Automaton {
        states: greatest + 1,
        start: 0,
        finals: accepted.values().map(|count| count as u32).collect(),
        transitions: edges.filter(|edge| edge.to <= greatest).collect(),
    }
}

/// For each variable, the symbols 0 and 1 for a value that is not counted and one that is.
pub(super) fn indicators(
    out: &mut Output,
    domains: &Domains,
    list: &[VarId],
    counted: &Domain,
) -> Result<Vec<Symbols>, Halt> {
    let indicator = |&variable: &VarId| {
        let mut sides: [Vec<Lit>; 2] = Default::default();
        for &(value, literal) in domains.values(variable) {
            sides[usize::from(counted.contains(value))].push(literal);
        }
        if sides.iter().all(|side| side.len() <= 1) {
            return Ok((0..)
                .zip(&sides)
                .filter_map(|(symbol, side)| Some((symbol, Some(*side.first()?))))
                .collect());
        }
        let is_counted = out.fresh();
        for (mut side, symbol) in sides.into_iter().zip([!is_counted, is_counted]) {
            side.iter().try_for_each(|&value| out.emit(&[!value, symbol]))?;
            side.push(!symbol);
            out.emit(&side)?;
        }
        Ok(vec![(0, Some(!is_counted)), (1, Some(is_counted))])
    };
    list.iter().map(indicator).collect()
}
