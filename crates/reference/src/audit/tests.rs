//! The audit itself: its states, its verdicts and its counterexamples.

use clauseway_model::{Constraint, Expr, Op};

use super::*;
use crate::consistency::full_state;
use crate::testing::{generate, model_b, spec, variables};

fn expecting(level: Level) -> AuditOptions {
    AuditOptions { expect: Some(level), survey: false, samples: 200, ..AuditOptions::default() }
}

#[test]
fn a_small_problem_gets_every_state_once() {
    let problem = model_b([3, 3, 2, 2], 1);
    let network = Network::new(&problem).unwrap();
    let mut states = states::States::new(&network, &AuditOptions::default());
    let listed: Vec<State> = std::iter::from_fn(|| states.next()).collect();
    assert_eq!(listed[0], full_state(&network));
    assert_eq!(listed.len(), 7 * 7 * 7);
    assert_eq!(listed.into_iter().collect::<std::collections::BTreeSet<_>>().len(), 7 * 7 * 7);
}

#[test]
fn the_strongest_level_tells_the_encodings_apart() {
    let (mut problem, x) = variables(2, 4);
    problem.add_constraint(Expr::Op(Op::Lt, x));
    let strongest = |problem, encoding| {
        let report = audit(problem, &spec(encoding), &AuditOptions::default()).unwrap();
        assert!(report.exhaustive && report.unsound.is_none());
        report.strongest
    };
    assert_eq!(strongest(&problem, "direct"), Some(Level::ForwardChecking));
    assert_eq!(strongest(&problem, "support"), Some(Level::Ac));
    let ternary = model_b([3, 3, 1, 3], 3);
    assert_eq!(strongest(&ternary, "direct"), Some(Level::ForwardChecking));
    assert_eq!(strongest(&ternary, "k-ac,k=2"), Some(Level::RelationalAc { k: 2 }));
    assert_eq!(strongest(&ternary, "tuple"), Some(Level::Gac));
}

#[test]
fn a_sampled_counterexample_is_seeded_and_shrinks_to_one_constraint() {
    let problem = generate("model-b", "variables=12 values=5 constraints=20 nogoods=9", 3);
    let run = || audit(&problem, &spec("direct"), &expecting(Level::Ac)).unwrap();
    let report = run();
    assert!(!report.exhaustive);
    assert_eq!(report, run());
    let example = report.counterexample.unwrap();
    assert_eq!(example.constraints.len(), 1);
    assert_eq!(example.problem.constraints[0], problem.constraints[example.constraints[0]]);
    assert!(example.restrictions.len() <= 1 && !example.difference.is_empty(), "{example:?}");

    // The value that it names has indeed lost every support.
    let mut narrowed = example.problem.clone();
    let scope = narrowed.constraints[0].constraint.scope();
    for (index, variable) in narrowed.variables.iter_mut().enumerate() {
        let given =
            example.restrictions.iter().chain(&example.difference[..1]).rfind(|at| at.0.index() == index);
        match given {
            Some((_, values)) => variable.domain = values.clone(),
            None if !scope.contains(&VarId::new(index)) => variable.domain = Domain::single(0),
            None => {}
        }
    }
    assert!(crate::testing::brute_force(&narrowed).is_empty());
}

#[test]
fn clauses_that_lose_a_solution_exceed_global_consistency() {
    let (mut loose, x) = variables(2, 3);
    let mut strict = loose.clone();
    loose.add_constraint(Expr::Op(Op::Le, x.clone()));
    strict.add_constraint(Expr::Op(Op::Lt, x));
    let (network, options) = (Network::new(&loose).unwrap(), AuditOptions::default());
    let state = full_state(&network);
    for (encoded, unsound) in [(&loose, false), (&strict, true)] {
        let mut probe = Probe::new(encoded, &network, &spec("support"), &options).unwrap();
        let mut tally = Tally::new(Level::Global, options.effort);
        tally.compare(&network, &state, probe.propagate(&state).as_ref(), &options);
        assert_eq!(tally.finding.exceeded, unsound);
    }
}

#[test]
fn no_encoding_removes_part_of_a_solution() {
    for encoding in ["auto", "direct,amo=none", "support,amo=ladder", "interval-support", "order", "log"] {
        for seed in 0..4 {
            let report =
                audit(&model_b([3, 3, 3, 2], seed), &spec(encoding), &expecting(Level::Global)).unwrap();
            assert_eq!(report.unsound, None, "{encoding} {seed}");
            assert_eq!(report.findings[0].compared, 343);
        }
    }
}

#[test]
fn a_level_that_was_never_compared_is_an_error_and_no_pass() {
    let (mut problem, x) = variables(12, 12);
    problem.add_constraint(Constraint::all_different(x));
    let options = AuditOptions { effort: 80, ..expecting(Level::Gac) };
    assert!(audit(&problem, &spec("direct"), &options).unwrap_err().to_string().contains("too costly"));
}
