//! The searches on their own, with a board that checks all that they say.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use clauseway_runner::backend::Stop;
use clauseway_runner::{Direction, Expr, Problem, check};
use clauseway_search::{Board, End, Guidance, Model, Options, Portfolio, Role, Team};

use crate::{brute_force, plans, seeds, structured};

struct Checker<'a> {
    problem: &'a Problem,
    costs: RefCell<Vec<(i128, &'static str)>>,
    best: RefCell<Option<Vec<i64>>>,
    bound: Cell<i128>,
    stop: Stop,
    /// The search that goes on alone once there is a solution.
    only: Option<&'static str>,
}

impl<'a> Checker<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            costs: RefCell::default(),
            best: RefCell::default(),
            bound: Cell::new(i128::MIN),
            stop: Stop::new(),
            only: None,
        }
    }

    fn sign(&self) -> i128 {
        if self.problem.direction() == Some(Direction::Maximize) { -1 } else { 1 }
    }

    /// Says whether the search ended within so many turns.
    fn run(&self, options: Options, role: Role, turns: usize) -> bool {
        let mut model = Model::new(self.problem, Guidance::default(), &[]).unwrap();
        model.set_options(options);
        let mut portfolio = Portfolio::new(Arc::new(model), role, 1);
        self.only.into_iter().for_each(|name| portfolio.go_on_with(name));
        (0..turns).any(|_| match portfolio.turn(self) {
            Ok(_) => false,
            Err(End::Proved) => true,
            Err(end) => panic!("{end:?} on {:?}", self.problem),
        })
    }
}

impl Board for Checker<'_> {
    fn offer(&self, values: Vec<i64>, found_by: &'static str) -> Result<(), String> {
        let value = check(self.problem, &values).map_err(|rejection| format!("{found_by}: {rejection}"))?;
        let cost = self.sign() * value.unwrap();
        assert!(cost >= self.bound.get(), "{found_by} finds {cost}, below the bound {}", self.bound.get());
        if self.best_cost().is_none_or(|best| cost < best) {
            self.costs.borrow_mut().push((cost, found_by));
            self.best.replace(Some(values));
        }
        Ok(())
    }

    fn best_cost(&self) -> Option<i128> {
        self.costs.borrow().last().map(|last| last.0)
    }

    fn best_values(&self) -> Option<Vec<i64>> {
        self.best.borrow().clone()
    }

    fn raise_bound(&self, cost: i128) {
        self.bound.set(self.bound.get().max(cost.min(self.best_cost().unwrap_or(cost))));
    }

    fn bound(&self) -> Option<i128> {
        Some(self.bound.get()).filter(|&bound| bound > i128::MIN)
    }

    fn stop(&self) -> &Stop {
        &self.stop
    }

    fn spend(&self, _: &'static str, _: Duration) {}
}

/// The optimum when every solver has the linear relaxation.
pub fn relaxed_optimum(problem: &Problem) -> Option<i128> {
    let checker = Checker::new(problem);
    assert!(checker.run(Options { relaxation: true, ..Options::default() }, Role::Prover, usize::MAX));
    checker.best_cost().map(|cost| cost * checker.sign())
}

/// The least cost, which must be proved in so much work.
pub fn optimum_within(problem: &Problem, mut work: u64) -> Option<i128> {
    let (checker, model) = (Checker::new(problem), Model::new(problem, Guidance::default(), &[]).unwrap());
    let mut portfolio = Portfolio::new(Arc::new(model), Role::Both, 0);
    loop {
        match portfolio.turn(&checker) {
            Ok(spent) => work = work.checked_sub(spent).expect("the work is spent"),
            Err(End::Proved) => return checker.best_cost(),
            Err(end) => panic!("{end:?}"),
        }
    }
}

/// The optimum that cores prove, with eager integers and with lazy ones.
pub fn optima_by_cores(problem: &Problem) -> [Option<i128>; 2] {
    [100, 0].map(|eager_values| {
        let checker = Checker { only: Some("cores"), ..Checker::new(problem) };
        assert!(checker.run(Options { eager_values, ..Options::default() }, Role::Both, usize::MAX));
        checker.best_cost().map(|cost| cost * checker.sign())
    })
}

#[test]
fn cores_and_local_searches_each_improve_on_the_first_solution() {
    for name in ["cores", "repairs", "feasibility jump", "annealing"] {
        let mut gains = 0;
        for (family, problem) in
            seeds(6).flat_map(structured::problems).filter(|it| matches!(it.0, "cover" | "groups"))
        {
            let checker = Checker { only: Some(name), ..Checker::new(&problem) };
            let is_proved = checker.run(Options::default(), Role::Both, 5);
            let least = brute_force(&problem).into_iter().filter_map(|it| Some(it.1? * checker.sign())).min();
            assert!(!is_proved || checker.best_cost() == least, "{name} on {family}");
            assert!(least.is_none_or(|least| checker.bound.get() <= least), "{name} on {family}");
            gains += checker.costs.take().iter().skip(1).filter(|entry| entry.1 == name).count();
        }
        assert!(gains > 0, "{name}");
    }
}

/// Annealing judges solutions by itself, so the checker sees them on problems of every kind.
pub fn anneal(problem: &Problem) -> Option<i128> {
    let checker = Checker { only: Some("annealing"), ..Checker::new(problem) };
    checker.run(Options::default(), Role::Both, 2);
    checker.best_cost().map(|cost| cost * checker.sign())
}

#[test]
fn the_search_without_the_cost_gives_a_solution_of_the_whole() {
    let mut found = 0;
    for (family, problem) in seeds(4).flat_map(structured::problems) {
        let (checker, model) =
            (Checker::new(&problem), Model::new(&problem, Guidance::default(), &[]).unwrap());
        let mut team = Team::new(Arc::new(model), Role::Both, 1);
        team.drop_cost();
        while checker.best_cost().is_none() && team.turn(&checker, || None).is_ok() {}
        assert_eq!(checker.best_cost().is_none(), brute_force(&problem).is_empty(), "{family}");
        found += checker.costs.take().iter().filter(|entry| entry.1 == "search without the cost").count();
    }
    assert!(found > 20, "{found}");
}

#[test]
fn no_turn_is_endless_on_a_model_without_choices() {
    let mut problem = Problem::default();
    let amounts = problem.add_array("x", 12, 0..=1000);
    for row in 1..6_i64 {
        let sum =
            Expr::sum((0..).zip(&amounts).map(|(at, &it): (i64, _)| it * (101 + (at * at * row * 37) % 89)));
        problem.add_constraint(sum.ge(300_007 + row * 1009));
    }
    problem.minimize(Expr::sum((0..).zip(&amounts).map(|(at, &it): (i64, _)| it * (130 + at * 7 % 11))));
    let mut portfolio =
        Portfolio::new(Arc::new(Model::new(&problem, Guidance::default(), &[]).unwrap()), Role::Both, 1);
    portfolio.go_on_with("repairs");
    let checker = Checker::new(&problem);
    let works: Vec<u64> = (0..4).map_while(|_| portfolio.turn(&checker).ok()).collect();
    assert!(works.len() > 1 && works.iter().all(|&work| work < 1_000_000_000), "{works:?}");
}

#[test]
fn every_search_finds_solutions_only_and_the_same_ones_each_time() {
    let mut finders = BTreeSet::new();
    for seed in seeds(1) {
        for (name, plan) in plans::ALL {
            let problem = plan(&mut plans::Planner::new(seed, 24, 999 - 998 * (seed as i64 % 2)));
            let [first, second] = [(); 2].map(|()| {
                let checker = Checker::new(&problem);
                checker.run(Options::default(), Role::Improver, 14);
                checker.costs.take()
            });
            assert_eq!(first, second, "{name}, seed {seed}");
            finders.extend(first.into_iter().map(|entry| entry.1));
        }
    }
    assert!(finders.contains("dives") && finders.contains("neighbourhoods"), "{finders:?}");
}
