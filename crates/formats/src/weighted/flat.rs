//! A problem as nothing but cost tables over numbered values, which is what both formats state.

use clauseway_model::{Cell, Constraint, Direction, Expr, Op, Problem, Stated, VarId};

use crate::WriteError;

/// The most tuples that one constraint or term of the objective is tried on.
const MOST_TUPLES: u64 = 1 << 20;
/// The most values that a variable may be given.
const MOST_VALUES: i64 = 1 << 20;

/// A cost that is not negative; `None` forbids.
type Cost = Option<u128>;

pub(super) struct FlatTable {
    pub scope: Vec<VarId>,
    pub default: Cost,
    /// Tuples of value numbers, each once.
    pub rows: Vec<(Vec<i64>, Cost)>,
}

/// The cost of an assignment, which is its objective value or the negation of one that is
/// maximised, is `offset` plus its tables' costs. Solutions keep those under `limit`.
pub(super) struct Flat<'p> {
    problem: &'p Problem,
    /// The number of values of each variable. An integer is its own number; symbols are counted.
    pub sizes: Vec<u64>,
    pub tables: Vec<FlatTable>,
    pub offset: i128,
    pub limit: u128,
    /// The assignment that expressions are tried on.
    scratch: Vec<i64>,
}

pub(super) fn inexpressible<T>(cause: impl Into<String>) -> Result<T, WriteError> {
    Err(WriteError::Inexpressible(cause.into()))
}

impl<'p> Flat<'p> {
    pub fn new(problem: &'p Problem) -> Result<Self, WriteError> {
        let scratch = vec![0; problem.variables.len()];
        let mut flat = Self { problem, sizes: Vec::new(), tables: Vec::new(), offset: 0, limit: 0, scratch };
        (0..problem.variables.len()).try_for_each(|index| flat.add_variable(VarId::new(index)))?;
        for function in &problem.cost_functions {
            let rows = function.table.rows().map(|(tuple, cost)| (tuple.to_vec(), Some(cost.into())));
            flat.add_table(&function.scope, Some(function.table.default_cost().into()), rows);
        }
        problem.constraints.iter().try_for_each(|stated| flat.add_constraint(stated))?;
        if let Some(objective) = &problem.objective {
            if problem.penalty_limit.is_some() && !matches!(objective.expr, Expr::Const(_)) {
                return inexpressible(
                    "the format has one bound, for the penalties and the objective together",
                );
            }
            flat.add_term(&objective.expr, if objective.direction == Direction::Maximize { -1 } else { 1 })?;
        }
        let greatest = |table: &FlatTable| table.rows.iter().map(|row| row.1).chain([table.default]).max()?;
        let unreachable = || flat.tables.iter().filter_map(greatest).fold(1, u128::saturating_add);
        flat.limit = problem.penalty_limit.map_or_else(unreachable, u128::from);
        if flat.limit > u64::MAX.into() || i64::try_from(flat.offset).is_err() {
            return inexpressible("the costs add up to more than 64 bits");
        }
        Ok(flat)
    }

    /// A cost as the formats write it, in which the limit forbids.
    pub fn capped(&self, cost: Cost) -> u128 {
        cost.unwrap_or(self.limit).min(self.limit)
    }

    fn add_variable(&mut self, id: VarId) -> Result<(), WriteError> {
        let variable = &self.problem.variables[id.index()];
        let domain = &variable.domain;
        match domain.bounds() {
            Some(_) if variable.symbolic => self.sizes.push(domain.size()),
            Some((0, _)) if domain.ranges().len() == 1 => self.sizes.push(domain.size()),
            Some((0.., max @ ..MOST_VALUES)) => {
                self.sizes.push(max as u64 + 1);
                self.add_table(&[id], None, domain.values().map(|value| (vec![value], Some(0))));
            }
            _ => {
                let name = &variable.name;
                return inexpressible(format!(
                    "the format numbers values from 0, but {name} has values that are negative or huge, or none"
                ));
            }
        }
        Ok(())
    }

    /// Adds a table whose rows hold values, and keeps those within the domains.
    fn add_table(&mut self, scope: &[VarId], default: Cost, rows: impl Iterator<Item = (Vec<i64>, Cost)>) {
        let number = |(&id, value): (&VarId, i64)| {
            let variable = &self.problem.variables[id.index()];
            let rank = || variable.domain.values().take_while(|&other| other < value).count() as i64;
            variable.domain.contains(value).then(|| if variable.symbolic { rank() } else { value })
        };
        let numbered = |(tuple, cost): (Vec<i64>, Cost)| {
            Some((scope.iter().zip(tuple).map(number).collect::<Option<Vec<i64>>>()?, cost))
        };
        let mut rows: Vec<_> = rows.filter(|row| row.1 != default).filter_map(numbered).collect();
        rows.sort_unstable();
        rows.dedup();
        // toulbar2 takes no tuple for a constant, and no variable twice in a scope.
        let firsts: Vec<usize> =
            scope.iter().map(|id| scope.iter().take_while(|&other| other != id).count()).collect();
        let kept = || (0..scope.len()).filter(|&column| firsts[column] == column);
        rows.retain(|row| firsts.iter().zip(&row.0).all(|(&first, &value)| row.0[first] == value));
        rows.iter_mut().for_each(|row| row.0 = kept().map(|column| row.0[column]).collect());
        let default = rows.pop_if(|_| scope.is_empty()).map_or(default, |row| row.1);
        self.tables.push(FlatTable { scope: kept().map(|column| scope[column]).collect(), default, rows });
    }

    fn add_constraint(&mut self, stated: &Stated) -> Result<(), WriteError> {
        let cost = |holds: bool| if holds { Some(0) } else { stated.weight.map(u128::from) };
        if let Some((scope, rows, allowed)) = plain_table(&stated.constraint) {
            self.add_table(&scope, cost(!allowed), rows.into_iter().map(|tuple| (tuple, cost(allowed))));
            return Ok(());
        }
        let scope = stated.constraint.scope();
        let rows = self.tabulate(&scope, stated, |assignment| stated.constraint.holds(assignment).ok())?;
        let mostly_holds = rows.iter().filter(|row| row.1).count() * 2 > rows.len();
        self.add_table(&scope, cost(mostly_holds), rows.into_iter().map(|row| (row.0, cost(row.1))));
        Ok(())
    }

    fn add_term(&mut self, term: &Expr, sign: i128) -> Result<(), WriteError> {
        if let Expr::Op(Op::Add, terms) = term {
            return terms.iter().try_for_each(|term| self.add_term(term, sign));
        }
        let mut scope = Vec::new();
        term.for_each_variable(&mut |variable| scope.push(variable));
        scope.sort_unstable();
        scope.dedup();
        let rows = self.tabulate(&scope, &"the objective", |assignment| term.evaluate(assignment).ok())?;
        let costs = || rows.iter().map(|row| row.1.map(|value| value.saturating_mul(sign)));
        let least = costs().flatten().min().unwrap_or(0);
        self.offset = self.offset.saturating_add(least);
        let costs: Vec<Cost> = costs().map(|cost| cost.map(|cost| cost.abs_diff(least))).collect();
        if costs.iter().any(|&cost| cost != Some(0)) {
            self.add_table(&scope, Some(0), rows.into_iter().map(|row| row.0).zip(costs));
        }
        Ok(())
    }

    /// Every tuple of `scope` with what `evaluate` makes of it, which is `None` on overflow.
    fn tabulate<T>(
        &mut self,
        scope: &[VarId],
        what: &dyn std::fmt::Display,
        evaluate: impl Fn(&[i64]) -> Option<T>,
    ) -> Result<Vec<(Vec<i64>, T)>, WriteError> {
        let domains = || scope.iter().map(|&variable| self.problem.domain(variable));
        let tuples = domains().fold(1u64, |tuples, domain| tuples.saturating_mul(domain.size()));
        if tuples > MOST_TUPLES {
            return inexpressible(format!("{what} would need a table of more than {MOST_TUPLES} tuples"));
        }
        let columns: Vec<Vec<i64>> = domains().map(|domain| domain.values().collect()).collect();
        let mut row = |mut rest: usize| {
            for (variable, values) in scope.iter().zip(&columns) {
                self.scratch[variable.index()] = values[rest % values.len()];
                rest /= values.len();
            }
            let tuple = scope.iter().map(|variable| self.scratch[variable.index()]).collect();
            evaluate(&self.scratch).map(|result| (tuple, result))
        };
        let rows = (0..tuples as usize).map(&mut row).collect::<Option<_>>();
        rows.map_or_else(|| inexpressible(format!("{what} overflows 128 bits")), Ok)
    }
}

/// The scope and tuples of a table of plain values, and whether they are allowed or forbidden.
fn plain_table(constraint: &Constraint) -> Option<(Vec<VarId>, Vec<Vec<i64>>, bool)> {
    let Constraint::Extension { list, table, supports } = constraint else { return None };
    let variable = |expr: &Expr| if let Expr::Var(variable) = expr { Some(*variable) } else { None };
    let value = |cell: &Cell| if let Cell::Value(value) = cell { Some(*value) } else { None };
    let rows = table.rows().map(|row| row.iter().map(value).collect()).collect::<Option<_>>()?;
    Some((list.iter().map(variable).collect::<Option<_>>()?, rows, *supports))
}
