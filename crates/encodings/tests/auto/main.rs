//! `auto` against the checker, on random problems with every kind of constraint.
//!
//! `CLAUSEWAY_SEEDS=N` multiplies the number of problems.

mod random;

use std::cell::RefCell;
use std::collections::BTreeMap;

use clauseway_backend::{Answer, Backend, Config, Limits, Stop};
use clauseway_backend_cadical::Cadical;
use clauseway_encodings::{ClauseSink, EncodeError, EncodeOptions, Encoding, Lit, Source, encode};
use clauseway_model::{Condition, Constraint, Direction, Domain, Expr, Op, Problem, Relation, Task, check};
use clauseway_propagators::Propagators;
use rand::Rng;

use crate::random::{Random, Scale};

const SPECS: [&str; 8] = [
    "auto",
    "auto,presolve=off",
    "auto,presolve=off,tabulate=off,sum=adders,table=tuples,cumulative=task",
    "auto,tabulate=off,sum=unary,table=diagram,amo=product",
    "auto,sum=adders,alldifferent=pairwise,amo=ladder",
    "auto,presolve=off,tabulate=off,amo=sequential",
    "hybrid,sum=native,tabulate=off",
    "hybrid",
];

struct Solver(RefCell<Cadical>, Propagators);

impl ClauseSink for &Solver {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.0.borrow_mut().add_clause(clause);
    }
}

impl Solver {
    fn new() -> Self {
        Self(RefCell::new(Cadical::new(&Config::default()).unwrap()), Propagators::default())
    }

    fn solve(&self, encoding: &mut Encoding, assumptions: &[Lit]) -> Option<Vec<i64>> {
        self.1.attach(encoding.take_natives(), &mut *self.0.borrow_mut()).unwrap();
        self.1.allow(u64::MAX, Stop::new());
        let answer = self.0.borrow_mut().solve(assumptions, &Limits::default()).unwrap();
        (answer == Answer::Satisfiable)
            .then(|| encoding.decoder().decode(|literal| self.0.borrow().value(literal)))
    }
}

/// One problem under one spec.
struct Case {
    problem: Problem,
    spec: &'static str,
}

impl std::fmt::Debug for Case {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} on {:?}", self.spec, self.problem)
    }
}

impl Case {
    /// `None` if the numbers are too great for the encoding.
    fn encode<'a>(&self, solver: &'a Solver, all_solutions: bool) -> Option<Encoding<'a>> {
        let mut options = EncodeOptions::default();
        (options.all_solutions, options.propagators) =
            (all_solutions, self.spec.contains("native") || self.spec == "hybrid");
        options.relaxation = self.spec.starts_with("hybrid") && !all_solutions;
        match encode(&self.problem, &self.spec.parse().unwrap(), &options, solver) {
            Err(EncodeError::Unsupported(cause)) if cause.contains("intermediate result") => None,
            encoding => Some(encoding.unwrap_or_else(|error| panic!("{error}: {self:?}"))),
        }
    }

    fn cost(&self, assignment: &[i64]) -> Option<i128> {
        let value = check(&self.problem, assignment).ok()?.unwrap_or(0);
        Some(if self.problem.direction() == Some(Direction::Maximize) { -value } else { value })
    }

    /// Every solution with its cost.
    fn brute_force(&self) -> BTreeMap<Vec<i64>, i128> {
        let mut assignments = vec![Vec::new()];
        for variable in &self.problem.variables {
            let extend = |start: &Vec<i64>| {
                variable.domain.values().map(|v| [&start[..], &[v]].concat()).collect::<Vec<_>>()
            };
            assignments = assignments.iter().flat_map(extend).collect();
        }
        assignments
            .into_iter()
            .filter_map(|assignment| self.cost(&assignment).map(|cost| (assignment, cost)))
            .collect()
    }

    /// Returns the number of solutions.
    fn assert_same_solutions(&self) -> usize {
        let (solver, expected) = (Solver::new(), self.brute_force());
        let Some(mut encoding) = self.encode(&solver, true) else { return 0 };
        let mut found = Vec::new();
        while let Some(solution) = solver.solve(&mut encoding, &[]) {
            assert!(
                expected.contains_key(&solution) && !found.contains(&solution),
                "{solution:?} from {self:?}"
            );
            encoding.add_clause(&encoding.decoder().blocking_clause(&solution));
            found.push(solution);
        }
        assert_eq!(found.len(), expected.len(), "{self:?}");
        found.len()
    }

    /// Lowers the bound until it fails, and then probes above the optimum again.
    fn assert_same_optimum(&self) {
        let (solver, optimum) = (Solver::new(), self.brute_force().into_values().min());
        let Some(mut encoding) = self.encode(&solver, false) else { return };
        let (mut best, mut bound) = (None, Vec::new());
        while let Some(solution) = solver.solve(&mut encoding, &bound) {
            let cost = self.cost(&solution).unwrap_or_else(|| panic!("{solution:?} from {self:?}"));
            assert!(best.is_none_or(|best| cost < best), "{solution:?} breaks the bound in {self:?}");
            best = Some(cost);
            bound = vec![encoding.cost_at_most(cost - 1).unwrap()];
        }
        assert_eq!(best, optimum, "{self:?}");
        assert!(optimum.is_none() || solver.1.lower_bound() <= optimum, "{self:?}");
        if let Some(optimum) = optimum {
            let (least, most) = encoding.cost_bounds();
            assert!((least..=most).contains(&optimum), "{self:?}");
            let bound = encoding.cost_at_most(optimum).unwrap();
            assert_eq!(
                solver.solve(&mut encoding, &[bound]).and_then(|best| self.cost(&best)),
                Some(optimum),
                "{self:?}"
            );
        }
    }

    /// No model's penalties are below its assignment's cost.
    fn assert_penalties_cover_costs(&self) {
        let solver = Solver::new();
        let Some(mut encoding) = self.encode(&solver, true) else { return };
        let Ok(penalties) = encoding.penalties() else { return };
        for _ in 0..8 {
            let Some(solution) = solver.solve(&mut encoding, &[]) else { break };
            let paid = penalties.literals.iter().filter(|entry| solver.0.borrow().value(entry.0));
            let paid = penalties.offset + paid.map(|entry| i128::from(entry.1)).sum::<i128>();
            assert!(
                self.cost(&solution).is_some_and(|cost| cost <= paid),
                "{solution:?} pays {paid} in {self:?}"
            );
            encoding.add_clause(&encoding.decoder().blocking_clause(&solution));
        }
    }

    /// For domains beyond brute force: each point has a model exactly if it is a solution.
    fn assert_same_verdicts(&self, points: &[Vec<i64>]) {
        let solver = Solver::new();
        let Some(mut encoding) = self.encode(&solver, true) else { return };
        for point in points {
            let assumptions: Vec<Lit> =
                encoding.decoder().blocking_clause(point).into_iter().map(|l| !l).collect();
            let found = solver.solve(&mut encoding, &assumptions);
            assert!(found.as_ref().is_none_or(|found| self.cost(found).is_some()), "{found:?} from {self:?}");
            assert_eq!(found.as_ref() == Some(point), self.cost(point).is_some(), "{point:?} in {self:?}");
        }
    }
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("CLAUSEWAY_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

fn case(random: Random, seed: u64) -> Case {
    Case { problem: random.problem, spec: SPECS[seed as usize % SPECS.len()] }
}

fn small_scale(seed: u64) -> Scale {
    if seed % 5 == 4 { Scale::Sparse } else { Scale::Tiny }
}

/// Values near 0, where the constants are, or anywhere in the domain.
fn random_point(random: &mut Random) -> Vec<i64> {
    let (domains, is_near): (Vec<Domain>, _) = (
        random.problem.variables.iter().map(|variable| variable.domain.clone()).collect(),
        random.chance(0.5),
    );
    let value = |domain: &Domain| {
        let (min, max) = domain.bounds().unwrap();
        let wanted = if is_near { random.small() } else { random.rng.random_range(min..=max) };
        domain.at_or_above(wanted).unwrap_or(max)
    };
    domains.iter().map(value).collect()
}

fn assert_kind_is_exact(kind: &str) {
    let mut solutions = 0;
    for seed in seeds(90) {
        let mut random = Random::new(seed, small_scale(seed));
        let constraint = random.constraint(kind);
        random.problem.add_constraint(constraint);
        solutions += case(random, seed).assert_same_solutions();
    }
    assert!(solutions > 100, "the problems are too tight to show anything");
    for seed in seeds(40) {
        let mut random = Random::new(seed + 1_000_000, small_scale(seed));
        for weight in [random.pick(&[None, Some(4)]), Some(1), Some(2)] {
            let constraint = random.constraint(kind);
            random.problem.add_constraint(constraint).weight = weight;
        }
        if seed % 4 > 0 {
            random.add_objective();
        }
        case(random, seed).assert_same_optimum();
    }
    for seed in seeds(10) {
        let mut random = Random::new(seed + 2_000_000, Scale::Wide);
        let constraint = random.constraint(kind);
        random.problem.add_constraint(constraint);
        let points: Vec<_> = (0..20).map(|_| random_point(&mut random)).collect();
        Case { problem: random.problem, spec: SPECS[seed as usize % 3] }.assert_same_verdicts(&points);
    }
}

macro_rules! kinds {
    ($($kind:ident)*) => {
        const KINDS: &[&str] = &[$(stringify!($kind)),*];
        $(#[test] fn $kind() { assert_kind_is_exact(stringify!($kind)); })*
    };
}

kinds!(intension function extension regular all_different all_different_lists all_equal lex precedence sum count
    sequence n_values cardinality extremum extremum_arg element element_matrix channel channel_value no_overlap
    cumulative bin_packing bin_loads circuit);

#[test]
fn constraints_that_share_variables_and_subexpressions() {
    for seed in seeds(600) {
        let mut random = Random::new(seed, small_scale(seed));
        for _ in 0..3 {
            let kind = if random.chance(0.6) {
                random.pick(&["intension", "function", "sum"])
            } else {
                random.pick(KINDS)
            };
            let constraint = random.constraint(kind);
            random.problem.add_constraint(constraint);
        }
        case(random, seed).assert_same_solutions();
    }
}

#[test]
fn objectives_of_every_form() {
    for seed in seeds(500) {
        let mut random = Random::new(seed, small_scale(seed));
        let kind = random.pick(&["intension", "sum", "all_different", "count"]);
        let constraint = random.constraint(kind);
        random.problem.add_constraint(constraint).weight = random.pick(&[None, None, Some(3)]);
        random.problem.penalty_limit = random.pick(&[None, None, None, Some(3), Some(4)]);
        random.add_objective();
        let case = case(random, seed);
        case.assert_same_optimum();
        case.assert_penalties_cover_costs();
    }
}

#[test]
fn variables_that_only_name_a_number_or_a_truth() {
    let mut derived = 0;
    for seed in seeds(300) {
        let mut random = Random::new(seed, Scale::Tiny);
        random.add_named_part();
        if seed % 2 == 0 {
            random.add_objective();
        }
        let case = Case { problem: random.problem, spec: if seed % 3 == 0 { "hybrid" } else { "auto" } };
        case.assert_same_optimum();
        let solver = Solver::new();
        derived += usize::from(
            case.encode(&solver, false).is_some_and(|e| e.decoder().views()[4].source == Source::Derived),
        );
    }
    assert!(derived > 50, "only {derived} variables were replaced");
}

#[test]
fn tight_schedules_and_packings_under_propagators() {
    for seed in seeds(24) {
        let mut random = Random::new(seed, Scale::Tiny);
        random.problem = Problem::default();
        let mut side = |is_fixed: bool, most: i64| {
            let least = if is_fixed { random.pick(&[0, most]) } else { 0 };
            let origin = random.problem.add_variable("origin", least..=if is_fixed { least } else { most });
            (Expr::from(origin), Expr::from(random.pick(&[1, 1, 2])))
        };
        let boxes: Vec<Vec<(Expr, Expr)>> =
            (0..5).map(|index| vec![side(false, 3), side(index > 1, 1)]).collect();
        let task = |sides: &Vec<(Expr, Expr)>| Task {
            origin: sides[0].0.clone(),
            length: sides[0].1.clone(),
            height: sides[1].1.clone(),
        };
        let condition = Condition::Compare(Relation::Le, (2 + seed as i64 % 4 / 2).into());
        random.problem.add_constraint(match seed % 2 {
            0 => Constraint::NoOverlap { boxes, zero_ignored: true },
            _ => Constraint::Cumulative { tasks: boxes.iter().map(task).collect(), condition },
        });
        Case { problem: random.problem, spec: "hybrid" }.assert_same_solutions();
    }
}

#[test]
fn systems_of_parities() {
    for seed in seeds(60) {
        let mut random = Random::new(seed, Scale::Tiny);
        random.problem = Problem::default();
        let bits: Vec<Expr> =
            (0..8).map(|index| random.problem.add_variable(format!("b{index}"), 0..=1).into()).collect();
        for _ in 0..4 + seed % 5 {
            let terms = bits.iter().filter(|_| random.chance(0.5)).cloned().collect();
            let condition = Condition::In((random.pick(&[0, 1])..=8).step_by(2).collect());
            random.problem.add_constraint(Constraint::Sum { terms, condition });
        }
        Case { problem: random.problem, spec: "auto" }.assert_same_solutions();
    }
}

#[test]
fn arithmetic_over_wide_domains() {
    for seed in seeds(150) {
        let mut random = Random::new(seed, Scale::Wide);
        let expr = random.expr(if seed % 2 == 0 { 1 } else { 2 });
        let mut points = Vec::new();
        for _ in 0..10 {
            let point = random_point(&mut random);
            let value =
                expr.evaluate(&point).unwrap().and_then(|value| i64::try_from(value).ok()).unwrap_or(0);
            points.extend(
                [value, value + 1].map(|result| [&point[..], &[result.clamp(-1 << 40, 1 << 40)]].concat()),
            );
        }
        let result = random.problem.add_variable("result", Domain::range(-1 << 40, 1 << 40));
        random.problem.add_constraint(Constraint::Intension(Expr::Op(Op::Eq, vec![result.into(), expr])));
        Case { problem: random.problem, spec: SPECS[seed as usize % 3] }.assert_same_verdicts(&points);
    }
}
