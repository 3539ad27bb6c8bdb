//! What the papers say that unit propagation reaches on each encoding, on random small problems.

use std::sync::Arc;

use clauseway_model::{Automaton, Condition, Constraint, Expr, Op, Transition};
use rand::Rng;

use super::*;
use crate::consistency::full_state;
use crate::testing::{generate, model_b, random, spec, variables};

fn run(problem: &Problem, encoding: &str, level: &str, failed_literals: bool) -> Report {
    let options = AuditOptions {
        expect: Some(level.parse().unwrap()),
        survey: false,
        failed_literals,
        exhaustive_limit: 750,
        samples: 150,
        ..AuditOptions::default()
    };
    audit(problem, &spec(encoding), &options).unwrap()
}

/// Asserts that the level holds on every state tried, and says whether propagation ever did more.
#[track_caller]
fn reaches(problem: &Problem, encoding: &str, level: &str) -> bool {
    let report = run(problem, encoding, level, false);
    assert_eq!(report.counterexample, None, "{encoding} misses {level}");
    assert_eq!(report.findings[0].compared, report.states);
    report.findings[0].exceeded
}

#[track_caller]
fn is_exactly(problem: &Problem, encoding: &str, level: &str) {
    assert!(!reaches(problem, encoding, level), "{encoding} does more than {level}");
}

#[track_caller]
fn misses(problem: &Problem, encoding: &str, level: &str) -> Counterexample {
    run(problem, encoding, level, false).counterexample.expect("the level is missed")
}

fn values(entries: &[(VarId, Domain)]) -> Vec<(usize, Vec<i64>)> {
    entries.iter().map(|(variable, domain)| (variable.index(), domain.values().collect())).collect()
}

#[test]
fn support_gives_arc_consistency() {
    for seed in 0..8 {
        for encoding in ["support", "support,amo=ladder", "support,amo=sequential"] {
            is_exactly(&model_b([3, 3, 3, 2], seed), encoding, "ac");
            is_exactly(&model_b([6, 5, 8, 2], seed), encoding, "ac");
        }
    }
}

#[test]
fn direct_gives_forward_checking() {
    for seed in 0..8 {
        for sizes in [[3, 3, 3, 2], [6, 4, 8, 2], [5, 3, 4, 3]] {
            is_exactly(&model_b(sizes, seed), "direct", "fc");
        }
    }
}

#[test]
fn direct_misses_arc_consistency() {
    let (mut problem, x) = variables(2, 3);
    problem.add_constraint(Expr::Op(Op::Lt, x));
    let example = misses(&problem, "direct", "ac");
    assert_eq!(example.restrictions, []);
    assert_eq!(values(&example.difference), [(0, vec![2]), (1, vec![0])]);
}

#[test]
fn k_ac_gives_relational_k_arc_consistency() {
    for seed in 0..4 {
        for sizes in [[3, 3, 1, 3], [5, 3, 3, 3], [5, 2, 2, 4], [4, 3, 4, 2]] {
            for k in 0..=4 {
                let name = format!("k-ac,k={k}");
                reaches(&model_b(sizes, seed), &name, &name);
            }
        }
    }
}

#[test]
fn tuple_and_prime_implicates_give_gac() {
    for seed in 0..8 {
        for encoding in ["tuple", "prime-implicates"] {
            is_exactly(&model_b([3, 3, 1, 3], seed), encoding, "gac");
            is_exactly(&model_b([6, 2, 3, 4], seed), encoding, "gac");
        }
    }
}

#[test]
fn pic_gives_path_inverse_consistency_and_pc_the_consistency_of_its_joins() {
    for seed in 0..4 {
        let problem = model_b([5, 3, 7, 2], seed);
        reaches(&problem, "pic", "pic");
        reaches(&problem, "pc", "joins,i=2,j=1");
    }
}

/// Bessière, Hebrard and Walsh's Theorems 2 and 3 together claim path consistency. But the nogoods
/// that one join yields never reach the supports of another, and on an odd cycle they must.
#[test]
fn pc_misses_path_consistency() {
    let (mut problem, x) = variables(5, 2);
    for node in 0..5 {
        problem.add_constraint(Expr::Op(Op::Ne, vec![x[node].clone(), x[(node + 1) % 5].clone()]));
    }
    let example = misses(&problem, "pc", "pc");
    assert_eq!((example.constraints.len(), example.restrictions, example.difference), (5, vec![], vec![]));
}

#[test]
fn regular_gives_gac() {
    for seed in 0..16 {
        let mut random = random(seed);
        let (mut problem, list) = variables(3 + seed as usize % 3, 3);
        let mut transitions = Vec::new();
        for (from, value) in (0..4).flat_map(|from| (0..3).map(move |value| (from, value))) {
            if random.random_bool(0.75) {
                transitions.push(Transition { from, value, to: random.random_range(0..4) });
            }
        }
        let automaton = Automaton { states: 4, start: 0, finals: vec![1, 3], transitions };
        problem.add_constraint(Constraint::Regular { list, automaton: Arc::new(automaton) });
        is_exactly(&problem, "direct,regular=automaton", "gac");
    }
}

#[test]
fn among_gives_gac() {
    for (length, size, counted) in [(5, 2, 1), (3, 3, 1), (4, 4, 2)] {
        for (min, max) in [(0, 1), (1, 1), (1, 2), (2, 2), (2, 5), (3, 3)] {
            let (mut problem, list) = variables(length, size);
            let values = (1..=counted).map(Expr::Const).collect();
            problem.add_constraint(Constraint::Count {
                list,
                values,
                condition: Condition::In((min..=max).into()),
            });
            is_exactly(&problem, "direct,among=automaton", "gac");
        }
    }
}

#[test]
fn gen_sequence_gives_gac_with_failed_literals_and_not_without() {
    let mut missed = 0;
    for seed in 0..12 {
        let arguments = match seed % 3 {
            0 => "length=6 width=3 min=1 max=2 windows=2",
            1 => "length=8 width=4 min=2 max=2",
            _ => "length=5 values=3 counted=2 width=3 min=1 max=2 windows=3 slack=1",
        };
        let problem = generate("sequence", arguments, seed);
        let report = run(&problem, "direct,sequence=automaton", "gac", true);
        assert!(report.findings[0].held() && !report.findings[0].exceeded, "{:?}", report.counterexample);
        missed += usize::from(run(&problem, "direct,sequence=automaton", "gac", false).findings[0].failed);
    }
    assert!(missed > 0);
}

#[test]
fn separate_counts_miss_gac_on_a_sequence() {
    let problem = generate("sequence", "length=6 width=4 min=2 max=2", 0);
    misses(&problem, "direct,sequence=among", "gac");
}

#[test]
fn gac_lex_gives_gac() {
    for (seed, (length, size)) in [(1, 4), (2, 2), (3, 2), (2, 3), (3, 3), (2, 4)].into_iter().enumerate() {
        let mut random = random(seed as u64);
        for strict in [false, true] {
            let (mut problem, x) = variables(2 * length, size);
            let lists = x.chunks(length).map(<[Expr]>::to_vec).collect();
            problem.add_constraint(Constraint::Lex { lists, strict });
            is_exactly(&problem, "support,lex=gac", "gac");
            for variable in &mut problem.variables {
                variable.domain = (0..3).map(|_| random.random_range(0..=size)).collect();
            }
            is_exactly(&problem, "support,lex=gac", "gac");
        }
    }
}

#[test]
fn pairwise_all_different_misses_gac() {
    let (mut problem, x) = variables(3, 3);
    problem.add_constraint(Constraint::all_different(x));
    reaches(&problem, "direct,alldifferent=pairwise", "fc");
    let example = misses(&problem, "direct,alldifferent=pairwise", "gac");
    // Two variables share two values, which the third keeps.
    let [(_, first), (_, second)] = &values(&example.restrictions)[..] else { panic!("{example:?}") };
    assert_eq!((first.len(), first), (2, second));
    assert_eq!(&values(&example.difference)[0].1, first);
}

/// The extended Gale–Shapley algorithm: which pairs of proposer and receiver stay on the lists.
/// `ranks[p][r]` holds the proposer's rank of the receiver, and then the receiver's of the proposer.
fn surviving_pairs(ranks: &[Vec<[usize; 2]>]) -> Vec<Vec<bool>> {
    let size = ranks.len();
    let mut listed = vec![vec![true; size]; size];
    loop {
        let before = listed.clone();
        for proposer in 0..size {
            let open = (0..size).filter(|&receiver| listed[proposer][receiver]);
            let first = open.min_by_key(|&receiver| ranks[proposer][receiver][0]).unwrap();
            for (list, rival) in listed.iter_mut().zip(ranks) {
                list[first] &= rival[first][1] <= ranks[proposer][first][1];
            }
        }
        if listed == before {
            return listed;
        }
    }
}

#[test]
fn stable_marriage_propagates_to_the_gale_shapley_lists() {
    for seed in 0..20 {
        let size = 2 + seed as usize % 7;
        let problem = generate("stable-marriage", &format!("size={size}"), seed);
        let network = Network::new(&problem).unwrap();
        let ranks_of = |man: usize, woman: usize| {
            let Constraint::Intension(Expr::Op(_, parts)) =
                &problem.constraints[man * size + woman].constraint
            else {
                panic!("each pair has an intension")
            };
            let Expr::Op(Op::Iff, sides) = &parts[0] else { panic!("it starts with the choice") };
            [0, 1].map(|side| match &sides[side] {
                Expr::Op(Op::Eq, operands) => operands[1].evaluate(&[]).unwrap().unwrap() as usize,
                other => panic!("{other:?} is no rank"),
            })
        };
        let table = |cell: &dyn Fn(usize, usize) -> [usize; 2]| -> Vec<Vec<_>> {
            (0..size).map(|row| (0..size).map(|column| cell(row, column)).collect()).collect()
        };
        let by_men = surviving_pairs(&table(&ranks_of));
        let by_women = surviving_pairs(&table(&|woman, man| [1, 0].map(|side| ranks_of(man, woman)[side])));
        let mut lists: State = vec![Vec::new(); 2 * size];
        for (man, woman) in (0..size * size).map(|pair| (pair / size, pair % size)) {
            if by_men[man][woman] && by_women[woman][man] {
                lists[man].push(ranks_of(man, woman)[0]);
                lists[size + woman].push(ranks_of(man, woman)[1]);
            }
        }
        lists.iter_mut().for_each(|list| list.sort_unstable());

        let propagated = |encoding| {
            let mut probe =
                Probe::new(&problem, &network, &spec(encoding), &AuditOptions::default()).unwrap();
            probe.propagate(&full_state(&network)).unwrap()
        };
        assert_eq!(propagated("direct,marriage=boolean"), lists, "seed {seed}");
        assert_eq!(propagated("support"), lists, "seed {seed}");
        let ends =
            |state: &State| state.iter().map(|list| (list[0], list[list.len() - 1])).collect::<Vec<_>>();
        assert_eq!(ends(&propagated("order,marriage=boolean")), ends(&lists), "seed {seed}");
    }
}
