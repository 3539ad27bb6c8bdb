//! Sizes meet the papers' counts and bounds.

use std::collections::BTreeSet;

use clauseway_encodings::{Discard, EncodeOptions, Lit, encode};
use clauseway_model::{Constraint, Domain, Problem, VarId};

use crate::harness::{Encoded, brute_force, spec, specs};
use crate::random::Random;

/// The variables, clauses and literals beyond those of the domains.
fn size(problem: &Problem, text: &str) -> [u64; 3] {
    let mut bare = problem.clone();
    bare.constraints.clear();
    let bare_spec = if text.contains("ladder") { "direct,amo=ladder" } else { "direct" };
    let [whole, domains] = [(problem, text), (&bare, bare_spec)].map(|(problem, text)| {
        encode(problem, &spec(text), &EncodeOptions::default(), Discard).unwrap().size()
    });
    [
        u64::from(whole.variables - domains.variables),
        whole.clauses - domains.clauses,
        whole.literals - domains.literals,
    ]
}

fn one_table(seed: u64, arity: usize, values: u64, percent: i64) -> (Problem, u64) {
    let mut random = Random::over(seed, arity, &Domain::range(1, values as i64));
    let table = random.plain_table(&(0..arity).map(VarId::new).collect::<Vec<_>>(), percent, true);
    random.problem.add_constraint(table);
    let allowed = brute_force(&random.problem).len() as u64;
    (random.problem, allowed)
}

#[test]
fn domains() {
    let mut problem = Problem::default();
    problem.add_variable("x", 1..=10);
    for (text, variables, clauses) in [
        ("direct", 10, 1 + 45),
        ("direct,amo=none", 10, 1),
        ("direct,amo=sequential", 19, 1 + 26),
        ("direct,amo=ladder", 19, 36),
        ("order", 9, 8),
        ("log", 4, 2),
    ] {
        let size = Encoded::new(&problem, &spec(text), false).size;
        assert_eq!((size.variables, size.clauses), (variables, clauses), "{text}");
    }
}

#[test]
fn tables() {
    for seed in 0..10 {
        let (arity, d) = (2 + seed % 3, 2 + seed % 4);
        let (problem, allowed) = one_table(seed, arity as usize, d, 50);
        let nogoods = d.pow(arity as u32) - allowed;
        assert_eq!(size(&problem, "direct"), [0, nogoods, arity * nogoods]);
        assert_eq!(size(&problem, "tuple"), [allowed, arity * (allowed + d), arity * (3 * allowed + d)]);
        let mut subsets = 1;
        for k in 0..arity {
            let [supports, clauses, literals] = size(&problem, &format!("k-ac,k={k}"));
            let (premises, rest) = (subsets * d.pow(k as u32), arity - k);
            assert_eq!(clauses, premises + supports * (rest + 1));
            assert_eq!(literals, premises * k + subsets * allowed + supports * (3 * rest + 1));
            assert!(literals <= premises * (k + (3 * rest + 2) * d.pow(rest as u32)));
            subsets = subsets * rest / (k + 1);
        }
    }
}

#[test]
fn support_variables_are_shared_between_constraints() {
    for (d, allowed) in [(2, 4), (40, 40)] {
        let mut problem = Problem::default();
        let [x, y, z, w] = ["x", "y", "z", "w"].map(|name| problem.add_variable(name, 1..=d));
        let rows = (0..allowed).map(|row| [1 + row % d, 1 + (row + row / d) % d, 1 + row % d]);
        problem.add_constraint(Constraint::allowed([x, y, z], rows.clone()));
        let alone = size(&problem, "k-ac,k=1")[0];
        problem.add_constraint(Constraint::allowed([w, z, y], rows.map(|[x, y, z]| [x, z, y])));
        assert_eq!(size(&problem, "k-ac,k=1")[0], 2 * alone - allowed as u64);
    }
}

#[test]
fn mixed_needs_at_most_three_halves_of_d_squared() {
    let literals = |d: i64, allows: &dyn Fn(i64, i64) -> bool| {
        let mut problem = Problem::default();
        let scope = ["x", "y"].map(|name| problem.add_variable(name, 0..=d - 1));
        let pairs = (0..d * d).map(|cell| [cell / d, cell % d]).filter(|&[x, y]| allows(x, y));
        problem.add_constraint(Constraint::allowed(scope, pairs));
        size(&problem, "mixed")[2] as i64
    };
    for d in [2, 3] {
        for cells in 0..1 << (d * d) {
            assert!(2 * literals(d, &|x, y| cells >> (x * d + y) & 1 == 1) <= 3 * d * d, "{cells:b}");
        }
    }
    for seed in 0..120 {
        let d = 4 + seed % 9;
        assert!(2 * size(&one_table(seed, 2, d, 30 + seed as i64 % 30).0, "mixed")[2] <= 3 * d * d);
    }
    // A chequerboard with a last column of zeros and a last row of ones comes close.
    let d = 61;
    let worst = literals(d, &|x, y| y < d - 1 && (x == d - 1 || (x + y) % 2 == 0));
    assert!(2 * worst <= 3 * d * d && 100 * worst > 140 * d * d, "{worst}");
}

#[test]
fn joins() {
    let mut problem = Problem::default();
    let x = problem.add_array("x", 5, 1..=3);
    for (a, b) in [(0, 1), (1, 2), (0, 2), (2, 3)] {
        problem.add_constraint(x[a].differs(x[b]));
    }
    let per_triple = 3 * 9;
    assert_eq!(size(&problem, "pc")[1], 10 * per_triple);
    assert_eq!(size(&problem, "pc,joins=connected")[1], 3 * per_triple);
    assert_eq!(size(&problem, "pc,joins=cliques")[1], per_triple + 2 * 3);
    assert_eq!(size(&problem, "pc"), size(&problem, "consistency,i=2,j=1"));
    assert_eq!(size(&problem, "pic"), size(&problem, "consistency,i=1,j=2"));
}

#[test]
fn all_different() {
    let (n, d) = (7, 9);
    let mut problem = Problem::default();
    let x = problem.add_array("x", n as usize, 1..=d as i64);
    problem.add_constraint(Constraint::all_different(&x));
    assert_eq!(size(&problem, "direct")[..2], [0, d * n * (n - 1) / 2]);
    assert_eq!(size(&problem, "support")[..2], [0, d * n * (n - 1)]);
    assert_eq!(size(&problem, "direct,alldifferent=ladder")[..2], [d * (n + 1), d * 4 * n]);
    assert_eq!(size(&problem, "direct,alldifferent=simplified-ladder")[..2], [d * (n - 1), d * (3 * n - 4)]);
}

#[test]
fn regular_has_bacchuss_variables_and_clauses() {
    let mut random = Random::over(1, 5, &Domain::range(-1, 3));
    let Constraint::Regular { automaton, .. } = random.regular() else { unreachable!() };
    let (edges, finals) = (automaton.transitions.len() as u64, automaton.finals.len() as u64);
    let list = (0..5).map(|index| VarId::new(index).into()).collect();
    random.problem.add_constraint(Constraint::Regular { list, automaton });
    assert_eq!(
        size(&random.problem, "direct")[..2],
        [6 * 3 + 5 * edges, 5 * (3 * edges + 2 * 3 + 5) + 2 + 3 - finals]
    );
}

/// The definition, by trying every clause: the models' implicates of which no literal can be dropped.
#[test]
fn prime_implicates_are_all_there_and_all_prime() {
    for seed in 0..12 {
        let (problem, _) = if seed % 2 == 0 { one_table(seed, 2, 3, 55) } else { one_table(seed, 3, 2, 55) };
        let encoded = Encoded::new(&problem, &spec("prime-implicates"), false);
        let models: Vec<Vec<Lit>> =
            brute_force(&problem).iter().map(|solution| encoded.decoder.blocking_clause(solution)).collect();
        let is_implied = |clause: &[Lit]| {
            let is_true =
                |literal: &Lit, denied: &[Lit]| denied.contains(&literal.var().neg_lit()) == literal.is_pos();
            models.iter().all(|denied| clause.iter().any(|literal| is_true(literal, denied)))
        };
        let clauses = (0..3u32.pow(6)).map(|code| {
            let sign = |index| code / 3u32.pow(index) % 3;
            (0..6)
                .filter(|&index| sign(index) > 0)
                .map(|index| Lit::new(index, sign(index) == 2))
                .collect::<Vec<_>>()
        });
        let is_prime = |clause: &Vec<Lit>| {
            is_implied(clause)
                && (0..clause.len()).all(|drop| !is_implied(&[&clause[..drop], &clause[drop + 1..]].concat()))
        };
        let mut bare = problem.clone();
        bare.constraints.clear();
        let domains = Encoded::new(&bare, &spec("direct"), false).formula.hard;
        let expected: BTreeSet<_> = clauses.filter(is_prime).chain(domains).collect();
        assert_eq!(encoded.formula.hard.len(), expected.len());
        assert_eq!(BTreeSet::from_iter(encoded.formula.hard), expected);
    }
}

#[test]
fn shares_add_up_and_clauses_come_in_one_order() {
    let mut random = Random::new(3, 4, 3);
    let cover = random.plain_table(&[0, 1, 2, 3].map(VarId::new), 70, true);
    random.problem.add_constraint(cover);
    for _ in 0..8 {
        let constraint = random.any();
        random.problem.add_constraint(constraint);
    }
    for spec in specs(&[]) {
        let encoding = encode(&random.problem, &spec, &EncodeOptions::default(), Discard).unwrap();
        let shared: u64 = encoding.shares().iter().map(|share| share.clauses).sum();
        // A join of variables without constraints belongs to none.
        let has_joins = matches!(spec.name(), "consistency" | "pc" | "pic");
        assert!(shared == encoding.size().clauses || has_joins && shared < encoding.size().clauses, "{spec}");
        let [first, second] =
            [(); 2].map(|()| Encoded::new(&random.problem.clone(), &spec, false).formula.hard);
        assert_eq!(first, second);
    }
}
