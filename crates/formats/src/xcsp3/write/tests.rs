//! What is written reads back with the same solutions and objective values.

use std::sync::Arc;

use clauseway_model::*;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::testing::{corners, solutions, xcsp3};
use crate::xcsp3::operators::{OPERATORS, RANKS, RELATIONS};

fn written(problem: &Problem) -> String {
    let mut bytes = Vec::new();
    super::write(problem, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[track_caller]
fn assert_round_trip(problem: &Problem) -> Problem {
    let text = written(problem);
    let copy = crate::read_bytes("copy", &*text).unwrap_or_else(|error| panic!("{error}\n{text}")).problem;
    let mut found = solutions(&copy);
    found.iter_mut().for_each(|solution| solution.0.truncate(problem.variables.len()));
    assert!(found == solutions(problem), "{problem:?}\n{text}");
    copy
}

#[test]
fn the_corners_survive() {
    for (problem, _) in corners().values() {
        assert_eq!(assert_round_trip(problem).variables, problem.variables);
    }
}

#[test]
fn symbols_holes_and_identifiers_survive() {
    let problem = xcsp3(
        r#"<array id="c" size="[3]" type="symbolic"> <domain for="c[0]"> red blue </domain>
           <domain for="c[2]"> blue green </domain> </array>"#,
        r#"<intension id="k"> or(eq(c[0],red),in(c[2],set(blue))) </intension> <allDifferent> c[] </allDifferent>
           <extension> <list> c[] </list> <conflicts> (red,green) </conflicts> </extension>"#,
    );
    let copy = assert_round_trip(&problem.unwrap());
    assert_eq!((copy.arrays[0].cells[1], copy.constraints[0].origin.id.as_deref()), (None, Some("k")));
    assert_eq!(copy.symbols, ["red", "blue", "green"]);
}

#[test]
fn foreign_names_become_distinct_identifiers() {
    let mut problem = Problem::default();
    for name in ["x[0]", "x_0", "<b> & c", "7", ""] {
        problem.add_variable(name, 0..=1);
    }
    let names: Vec<_> = assert_round_trip(&problem).variables.into_iter().map(|v| v.name).collect();
    assert_eq!(names, ["x_0_2", "x_0", "v_b____c", "v7", "v"]);
}

#[test]
fn a_shared_table_is_written_once_and_shared_again() {
    let group = "<group> <extension> <list> %... </list> <supports> (0,1) </supports> </extension>
                 <args> x[0..1] </args> <args> x[2..3] </args> </group>";
    let copy = assert_round_trip(&xcsp3(r#"<array id="x" size="[4]"> 0 1 </array>"#, group).unwrap());
    assert!(super::table::can_share(&copy.constraints[0], &copy.constraints[1]));
}

struct Random(ChaCha8Rng);

impl Random {
    fn number(&mut self) -> i64 {
        self.0.random_range(-1..=2)
    }

    fn many<T>(&mut self, count: usize, item: fn(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| item(self)).collect()
    }

    fn some<T>(&mut self, item: fn(&mut Self) -> T) -> Vec<T> {
        let count = self.0.random_range(0..4);
        self.many(count, item)
    }

    fn pick<T: Copy>(&mut self, table: &[(&str, T)]) -> T {
        table.choose(&mut self.0).unwrap().1
    }

    fn set(&mut self) -> Domain {
        let set: Domain = self.some(Self::number).into_iter().collect();
        if self.0.random_bool(0.2) { set.complement() } else { set }
    }

    fn expr(&mut self) -> Expr {
        match self.0.random_range(0..12) {
            0 => self.number().into(),
            1 => Expr::In(Box::new(self.expr()), self.set()),
            2 | 3 => self.operation(),
            _ => VarId::new(self.0.random_range(0..3)).into(),
        }
    }

    fn operation(&mut self) -> Expr {
        let op = Some(self.pick(&OPERATORS)).filter(|op| *op != Op::Pow).unwrap_or(Op::Distinct);
        let count = self.0.random_range(*op.arity().start()..=3.min(*op.arity().end()));
        Expr::Op(op, self.many(count, Self::expr))
    }

    fn condition(&mut self) -> Condition {
        match self.0.random_range(0..4) {
            0 => Condition::In(self.set()),
            1 => Condition::NotIn(self.set()),
            _ => Condition::Compare(self.pick(&RELATIONS), self.expr()),
        }
    }

    fn cell(&mut self) -> Cell {
        [Cell::Any, Cell::In(Box::new(self.set())), Cell::Value(self.number())]
            .choose(&mut self.0)
            .unwrap()
            .clone()
    }

    fn constraint(&mut self, kind: usize) -> Constraint {
        let (list, condition, flag) = (self.some(Self::expr), self.condition(), self.0.random());
        let (start, rank, lists) = (self.number(), self.pick(&RANKS), self.some(|r| r.many(2, Self::expr)));
        let items = self.some(|r| (r.expr(), r.number()));
        match kind {
            0 => Constraint::Intension(self.operation()),
            1 => {
                let arity = self.0.random_range(1..3);
                let table = Arc::new(Table::new(arity, self.many(4, Self::cell)).unwrap());
                Constraint::Extension { list: self.many(arity, Self::expr), table, supports: flag }
            }
            2 => {
                let edge = |r: &mut Self| Transition {
                    from: r.0.random_range(0..2),
                    value: r.number(),
                    to: r.0.random_range(0..2),
                };
                let automaton =
                    Automaton { states: 2, start: 1, finals: vec![0], transitions: self.many(6, edge) };
                Constraint::Regular { list, automaton: Arc::new(automaton) }
            }
            3 => Constraint::AllDifferent { list, except: self.set() },
            4 => Constraint::AllDifferentLists { lists, except: self.some(|r| r.many(2, Self::number)) },
            5 => Constraint::All(vec![Constraint::AllEqual(list), Constraint::Intension(self.expr())]),
            6 => Constraint::Lex { lists, strict: flag },
            7 => Constraint::Precedence { list, values: self.some(Self::number), covered: flag },
            8 => Constraint::Sum { terms: list, condition },
            9 => Constraint::Count { list, values: self.some(Self::expr), condition },
            10 => {
                let windows = vec![(0..2, 0..=self.number()), (1..3, self.number()..=2)];
                Constraint::Sequence { list: self.many(4, Self::expr), values: self.set(), windows }
            }
            11 => Constraint::NValues { list, except: self.set(), condition },
            12 => {
                let mut occurs =
                    self.some(|r| (r.expr(), Condition::Compare(r.pick(&RELATIONS), r.number().into())));
                occurs.push((self.expr(), Condition::Compare(Relation::Eq, self.expr())));
                Constraint::Cardinality { list, occurs, closed: flag }
            }
            13 => Constraint::Extremum { list, maximum: flag, condition },
            14 => Constraint::ExtremumArg { list, maximum: flag, start, rank, condition },
            15 => Constraint::Element { list, start, index: self.expr(), rank, condition },
            16 => Constraint::ElementMatrix {
                matrix: lists,
                start: [start, 0],
                index: [self.expr(), self.expr()],
                condition,
            },
            17 => Constraint::Channel {
                left: self.many(2, Self::expr),
                right: self.many(3, Self::expr),
                start: [start, 0],
            },
            18 => Constraint::ChannelValue { list, start, value: self.expr() },
            19 => {
                let boxes = self.some(if flag {
                    |r| vec![(r.expr(), r.expr())]
                } else {
                    |r| r.many(2, |r| (r.expr(), r.expr()))
                });
                Constraint::NoOverlap { boxes, zero_ignored: self.0.random() }
            }
            20 => {
                let tasks = self.some(|r| Task { origin: r.expr(), length: r.expr(), height: r.expr() });
                Constraint::Cumulative { tasks, condition }
            }
            21 => Constraint::BinPacking { items, condition },
            22 => Constraint::BinLoads { items, start, bins: self.some(Self::condition) },
            _ => Constraint::Circuit { list, start, size: flag.then(|| self.expr()) },
        }
    }
}

fn three_variables() -> Problem {
    let mut problem = Problem::default();
    for (name, domain) in [("a", -1..=2), ("b", 0..=2), ("c", 0..=1)] {
        problem.add_variable(name, domain);
    }
    problem
}

#[test]
fn random_constraints_of_every_kind_survive() {
    let mut random = Random(ChaCha8Rng::seed_from_u64(1));
    for round in 0..24 * 60 {
        let mut problem = three_variables();
        problem.add_constraint(random.constraint(round % 24));
        problem.objective = (round % 5 == 0).then(|| Objective::new(Direction::Maximize, random.operation()));
        assert_round_trip(&problem);
    }
}

#[test]
fn penalties_become_an_objective_with_the_same_values() {
    let mut random = Random(ChaCha8Rng::seed_from_u64(2));
    for round in 0..100 {
        let mut problem = three_variables();
        problem.add_constraint(Constraint::Intension(random.operation())).weight = Some(2);
        for arity in [round % 4, 2] {
            let table = CostTable::new(
                arity,
                1 + round as u64 % 5,
                &random.many(arity * 3, Random::number),
                &[0, 2, 9],
            );
            let scope = random.many(arity, |r| VarId::new(r.0.random_range(0..3)));
            problem.cost_functions.push(CostFunction::new(scope, Arc::new(table.unwrap())));
        }
        problem.penalty_limit = (round % 3 > 0).then_some(5);
        problem.objective = (round % 7 == 0).then(|| Objective::new(Direction::Maximize, random.expr()));
        assert_round_trip(&problem);
    }
}
