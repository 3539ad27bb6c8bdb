//! Small random problems, with gaps in domains, repeated variables and undefined terms.

use std::sync::Arc;

use clauseway_model::{
    Automaton, Cell, Condition, Constraint, Domain, Expr, Problem, Relation, Table, Transition, VarId,
};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::harness::tuples;

pub struct Random {
    rng: ChaCha8Rng,
    pub problem: Problem,
}

impl Random {
    /// Variables of one to `values` values each, from −1 to `values`.
    pub fn new(seed: u64, variables: usize, values: i64) -> Self {
        let mut random = Self::over(seed, 0, &Domain::default());
        for index in 0..variables {
            let mut all: Vec<i64> = (-1..=values).collect();
            all.shuffle(&mut random.rng);
            all.truncate(random.number(1, values).max(random.number(1, values)) as usize);
            random.problem.add_variable(format!("x{index}"), Domain::from_iter(all));
        }
        random
    }

    pub fn over(seed: u64, variables: usize, domain: &Domain) -> Self {
        let mut problem = Problem::default();
        problem.add_array("x", variables, domain.clone());
        Self { rng: ChaCha8Rng::seed_from_u64(seed), problem }
    }

    pub fn number(&mut self, min: i64, max: i64) -> i64 {
        self.rng.random_range(min..=max)
    }

    pub fn chance(&mut self, percent: i64) -> bool {
        self.number(0, 99) < percent
    }

    pub fn variable(&mut self) -> VarId {
        VarId::new(self.number(0, self.problem.variables.len() as i64 - 1) as usize)
    }

    /// Distinct variables in any order.
    pub fn scope(&mut self, min: i64, max: i64) -> Vec<VarId> {
        let mut all: Vec<_> = (0..self.problem.variables.len()).map(VarId::new).collect();
        all.shuffle(&mut self.rng);
        all.truncate(self.number(min, max) as usize);
        all
    }

    /// Mostly distinct variables, with `odd` percent of other terms.
    pub fn terms(&mut self, min: i64, max: i64, odd: i64) -> Vec<Expr> {
        let scope = self.scope(min, max);
        scope.into_iter().map(|x| if self.chance(odd) { self.odd_term(x) } else { x.into() }).collect()
    }

    fn odd_term(&mut self, x: VarId) -> Expr {
        match self.number(0, 6) {
            0 => self.number(0, 2).into(),
            1 => x + 1,
            2 => x.abs(),
            3 => 2 / x,
            4 => x - self.variable(),
            _ => self.variable().into(),
        }
    }

    pub fn set(&mut self) -> Domain {
        (-1..=3).filter(|_| self.chance(50)).collect()
    }

    pub fn condition(&mut self) -> Condition {
        use Relation::*;
        match self.number(0, 8) as usize {
            6 => Condition::In(self.set()),
            7 => Condition::NotIn(self.set()),
            8 => Condition::In(Domain::range(1, 2)),
            index => Condition::Compare([Lt, Le, Ge, Gt, Eq, Ne][index], self.number(0, 3).into()),
        }
    }

    /// A table that lists about `percent` of the tuples.
    pub fn plain_table(&mut self, scope: &[VarId], percent: i64, supports: bool) -> Constraint {
        let mut rows = tuples(scope.iter().map(|&x| self.problem.domain(x)));
        rows.retain(|_| self.chance(percent));
        rows.shuffle(&mut self.rng);
        let table = Table::new(scope.len(), rows.concat().into_iter().map(Cell::Value).collect()).unwrap();
        Constraint::Extension {
            list: scope.iter().map(Expr::from).collect(),
            table: Arc::new(table),
            supports,
        }
    }

    pub fn table(&mut self, greatest_arity: i64) -> Constraint {
        let supports = self.chance(50);
        if self.chance(70) {
            let scope = self.scope(2, greatest_arity);
            return self.plain_table(&scope, if supports { 70 } else { 30 }, supports);
        }
        let list = self.terms(1, greatest_arity, 25);
        let cells = (0..list.len() * if supports { 8 } else { 2 }).map(|_| match self.number(0, 5) {
            0 => Cell::Any,
            1 => Cell::In(Box::new(self.set())),
            _ => Cell::Value(self.number(-1, 3)),
        });
        Constraint::Extension {
            table: Arc::new(Table::new(list.len(), cells.collect()).unwrap()),
            list,
            supports,
        }
    }

    pub fn all_different(&mut self) -> Constraint {
        let except = if self.chance(30) { Domain::single(0) } else { Domain::default() };
        Constraint::AllDifferent { list: self.terms(1, 4, 30), except }
    }

    pub fn equal(&mut self) -> Constraint {
        if self.chance(50) {
            self.variable().equals(self.variable()).into()
        } else {
            Constraint::AllEqual(self.terms(2, 3, 15))
        }
    }

    pub fn lex(&mut self) -> Constraint {
        let length = self.number(0, 2).max(self.number(1, 3));
        let lists = (0..self.number(2, 3)).map(|_| self.terms(length, length, 15)).collect();
        Constraint::Lex { lists, strict: self.chance(50) }
    }

    pub fn regular(&mut self) -> Constraint {
        let edges = (0..3).flat_map(|from| {
            (-1..=3).flat_map(move |value| (0..3).map(move |to| Transition { from, value, to }))
        });
        let transitions = edges.filter(|_| self.chance(30)).collect();
        let finals = (0..3).rev().filter(|_| self.chance(60)).collect();
        let automaton =
            Arc::new(Automaton { states: 3, start: self.number(0, 2) as u32, finals, transitions });
        Constraint::Regular { list: self.terms(0, 5, 10), automaton }
    }

    pub fn count(&mut self) -> Constraint {
        let values = self.set().values().map(Expr::from).collect();
        Constraint::Count { list: self.terms(2, 5, 10), values, condition: self.condition() }
    }

    pub fn sequence(&mut self) -> Constraint {
        let list = self.terms(3, 5, 5);
        let window = |_| {
            let start = self.number(0, list.len() as i64 - 1);
            let least = self.number(-1, 1);
            (
                start as usize..self.number(start, list.len() as i64) as usize,
                least..=least + self.number(1, 2),
            )
        };
        Constraint::Sequence { windows: (0..3).map(window).collect(), list, values: self.set() }
    }

    pub fn linear(&mut self) -> Constraint {
        let terms: Vec<_> = self.terms(0, 6, 10).into_iter().map(|term| term * self.number(-3, 3)).collect();
        match self.number(0, 3) {
            0 => Expr::sum(terms).lt(-self.variable() + 2).into(),
            _ => Constraint::Sum { terms, condition: self.condition() },
        }
    }

    pub fn any(&mut self) -> Constraint {
        match self.number(0, 11) {
            0 => self.all_different(),
            1 => self.equal(),
            2 => self.lex(),
            3 => self.regular(),
            4 => self.count(),
            5 => self.sequence(),
            6 => self.linear(),
            7 => Constraint::All(vec![self.any(), self.table(2)]),
            8 => self.table(3),
            _ => self.table(2),
        }
    }
}
