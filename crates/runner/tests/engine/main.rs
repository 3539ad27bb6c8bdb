//! The engine against brute force and against the eager encodings, on seeded random problems.
//!
//! `CLAUSEWAY_SEEDS=N` sets how many problems of each kind there are, and `CLAUSEWAY_FIRST_SEED` where they start.

mod plans;
#[path = "../../../encodings/tests/auto/random.rs"]
mod random;
mod reasons;
mod reductions;
mod searches;
mod structured;
mod symmetry;

use std::collections::BTreeSet;

use clauseway_runner::{Domain, EncodeError, Problem, SolveError, Solver, Status, check};

use crate::random::{Random, Scale};

const KINDS: [&str; 26] = [
    "intension",
    "function",
    "extension",
    "regular",
    "all_different",
    "all_different_lists",
    "all_equal",
    "lex",
    "precedence",
    "sum",
    "count",
    "sequence",
    "n_values",
    "cardinality",
    "extremum",
    "extremum_arg",
    "element",
    "element_matrix",
    "channel",
    "channel_value",
    "no_overlap",
    "cumulative",
    "bin_packing",
    "bin_loads",
    "circuit",
    "sum",
];

const ENGINES: [&str; 2] = ["auto,integers=mixed", "auto,integers=lazy"];

/// Describes a problem, should a test fail on it.
type Case<'a> = &'a dyn Fn() -> String;

fn seeds(usual: u64) -> std::ops::Range<u64> {
    let number = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = number("CLAUSEWAY_FIRST_SEED").unwrap_or(0);
    first..first + number("CLAUSEWAY_SEEDS").unwrap_or(usual)
}

fn solver(spec: &str) -> Solver {
    Solver::new().encoding(spec.parse().unwrap())
}

/// Every solution, with its objective value.
fn brute_force(problem: &Problem) -> Vec<(Vec<i64>, Option<i128>)> {
    let points = problem.variables.iter().fold(vec![Vec::new()], |points, variable| {
        let extended = |point: &Vec<i64>| {
            variable.domain.values().map(|value| [point, &[value][..]].concat()).collect::<Vec<_>>()
        };
        points.iter().flat_map(extended).collect()
    });
    points.into_iter().filter_map(|point| check(problem, &point).ok().map(|value| (point, value))).collect()
}

/// One constraint of the kind, and perhaps others. A third of the problems lie near ±2^62.
fn problem(kind: usize, seed: u64, scale: Scale, has_objective: bool) -> Problem {
    let mut random = Random::new(seed * 100 + kind as u64, scale);
    if random.chance(0.33) {
        for index in 0..random.problem.variables.len() {
            let shift = random.pick(&[1 << 62, -(1 << 62), (1 << 62) - 3, 0]);
            let domain = &mut random.problem.variables[index].domain;
            *domain =
                Domain::from_ranges(domain.ranges().iter().map(|&(min, max)| (min + shift, max + shift)));
            random.shifts.push(shift);
        }
    }
    let mut kind = KINDS[kind];
    loop {
        let constraint = random.constraint(kind);
        let weight = (has_objective && random.chance(0.1)).then_some(3);
        random.problem.add_constraint(constraint).weight = weight;
        if !random.chance(0.3) {
            break;
        }
        kind = random.pick(&KINDS);
    }
    if scale == Scale::Tiny && random.chance(0.15) {
        random.add_named_part();
    }
    if has_objective {
        random.add_objective();
    }
    random.problem
}

/// `None` if the problem is refused, as one with a soft table is.
fn unless_refused<T>(result: Result<T, SolveError>, case: Case) -> Option<T> {
    match result {
        Err(SolveError::Encode(EncodeError::Unsupported(_) | EncodeError::TooLarge(_))) => None,
        result => Some(result.unwrap_or_else(|error| panic!("{error}: {}", case()))),
    }
}

/// Runs a comparison on problems of every kind, and makes sure that few were refused.
fn for_problems(
    usual: u64,
    scales: &[Scale],
    has_objective: bool,
    compare: impl Fn(&Problem, Case) -> Option<()>,
) {
    let (mut compared, mut all) = (0, 0);
    for seed in seeds(usual) {
        for (kind, name) in KINDS.iter().enumerate() {
            let problem = problem(kind, seed, scales[seed as usize % scales.len()], has_objective);
            compared +=
                usize::from(compare(&problem, &|| format!("seed {seed}, {name}: {problem:?}")).is_some());
            all += 1;
        }
    }
    assert!(10 * compared > 6 * all, "only {compared} of {all} problems were compared");
}

#[test]
fn solution_sets_match_brute_force() {
    for_problems(30, &[Scale::Tiny, Scale::Tiny, Scale::Sparse], false, assert_solutions);
}

#[test]
fn solution_sets_of_structured_problems_match_brute_force() {
    for seed in seeds(10) {
        for (name, mut problem) in structured::problems(seed).skip(structured::FIRST_REDUCED) {
            problem.objective = None;
            assert_solutions(&problem, &|| format!("{name}, seed {seed}")).unwrap();
        }
    }
}

fn assert_solutions(problem: &Problem, case: Case) -> Option<()> {
    let expected: BTreeSet<_> = brute_force(problem).into_iter().map(|solution| solution.0).collect();
    for spec in ENGINES {
        let listed = solver(spec).solutions(problem).map(|it| it.map(|solution| solution.values().to_vec()));
        let listed: Vec<_> = unless_refused(listed.collect(), case)?;
        assert_eq!(listed.len(), expected.len(), "{spec}, {}", case());
        assert!(listed.into_iter().collect::<BTreeSet<_>>() == expected, "{spec}, {}", case());
        let answer = unless_refused(solver(spec).solve(problem), case)?;
        assert_eq!(answer.status == Status::Unsatisfiable, expected.is_empty(), "{spec}, {}", case());
    }
    Some(())
}

#[test]
fn optima_match_brute_force() {
    for_problems(30, &[Scale::Tiny, Scale::Tiny, Scale::Sparse], true, assert_optimum);
}

#[test]
fn optima_of_structured_problems_match_brute_force() {
    for seed in seeds(5) {
        for (name, problem) in structured::problems(seed) {
            assert_optimum(&problem, &|| format!("{name}, seed {seed}")).unwrap();
        }
    }
}

/// Each reduction applies to few of the problems, so this has more of those and fewer searches.
#[test]
fn reductions_keep_the_optimum() {
    for seed in seeds(40) {
        for (name, problem) in structured::problems(seed).skip(structured::FIRST_REDUCED) {
            let found = solver(ENGINES[0]).solve(&problem).unwrap().solution.and_then(|it| it.objective());
            assert_eq!(found, optimum(&problem), "{name}, seed {seed}");
        }
    }
}

fn optimum(problem: &Problem) -> Option<i128> {
    let values = brute_force(problem).into_iter().filter_map(|solution| solution.1);
    if problem.direction() == Some(clauseway_runner::Direction::Minimize) {
        values.min()
    } else {
        values.max()
    }
}

fn assert_optimum(problem: &Problem, case: Case) -> Option<()> {
    let expected = optimum(problem);
    for spec in ENGINES {
        let answer = unless_refused(solver(spec).solve(problem), case)?;
        assert!(answer.complete, "{spec}, {}", case());
        assert_eq!(answer.solution.and_then(|it| it.objective()), expected, "{spec}, {}", case());
    }
    assert_eq!(searches::relaxed_optimum(problem), expected, "with the relaxation, {}", case());
    assert_eq!(searches::optima_by_cores(problem), [expected; 2], "by cores, {}", case());
    assert!(searches::anneal(problem).is_none() || expected.is_some(), "by annealing, {}", case());
    Some(())
}

#[test]
fn optima_over_wide_domains_match_the_eager_encodings() {
    for_problems(3, &[Scale::Wide], true, |problem, case| {
        let optimum = |spec| {
            let answer = unless_refused(
                solver(spec).time_limit(std::time::Duration::from_secs(10)).solve(problem),
                case,
            )?;
            answer.complete.then(|| answer.solution.and_then(|it| it.objective()))
        };
        let found = ENGINES.map(optimum);
        let expected = found[0].and_then(|_| optimum("auto,integers=eager,sum=adders,propagators=off"))?;
        assert!(
            found.into_iter().flatten().all(|found| found == expected),
            "{found:?} against {expected:?}, {}",
            case()
        );
        Some(())
    });
}

#[test]
fn optima_of_plans_match_the_eager_encodings() {
    for seed in seeds(12) {
        for (name, plan) in plans::ALL {
            let problem = plan(&mut plans::Planner::new(seed, 5, 1));
            let optimum = |spec| {
                let answer = solver(spec)
                    .solve(&problem)
                    .unwrap_or_else(|error| panic!("{name}, seed {seed}, {spec}: {error}"));
                answer.solution.and_then(|it| it.objective())
            };
            let expected = optimum("auto,integers=eager,propagators=off");
            assert_eq!([ENGINES[0], ENGINES[1], "hybrid"].map(optimum), [expected; 3], "{name}, seed {seed}");
            assert_eq!(searches::optima_by_cores(&problem), [expected; 2], "{name} by cores, seed {seed}");
            assert_eq!(
                searches::relaxed_optimum(&problem),
                expected,
                "{name} with the relaxation, seed {seed}"
            );
        }
    }
}

/// In these projects, the cost's row or a time table pushes bounds round a circle by ones.
#[test]
fn bounds_do_not_creep_in_fine_units() {
    for seed in [1102, 1163, 100_043] {
        let [coarse, fine] = [1, 60_000].map(|unit| plans::ALL[1].1(&mut plans::Planner::new(seed, 6, unit)));
        let expected = Solver::new().solve(&coarse).unwrap().solution.and_then(|it| it.objective());
        assert_eq!(
            searches::optimum_within(&fine, 3_000_000_000),
            expected.map(|cost| cost * 60_000),
            "seed {seed}"
        );
    }
}

#[test]
fn a_plan_in_finer_units_has_the_same_optimum() {
    for seed in seeds(6) {
        for (name, plan) in &plans::ALL[..3] {
            let optimum = |unit| {
                let answer = Solver::new().solve(&plan(&mut plans::Planner::new(seed, 6, unit))).unwrap();
                answer.solution.and_then(|it| it.objective())
            };
            assert_eq!(optimum(60_000), optimum(1).map(|cost| cost * 60_000), "{name}, seed {seed}");
        }
    }
}
