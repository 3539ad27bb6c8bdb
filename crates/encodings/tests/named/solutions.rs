//! Every encoding has brute force's solutions.

use clauseway_model::{Condition, Constraint, Domain, Expr, Problem, VarId};

use crate::harness::{Encoded, assert_same_solutions, methods, spec, specs};
use crate::random::Random;

/// Runs problems of one kind of constraint through every value of the keys that bear on it.
fn agree(
    keys: &[&str],
    rounds: u64,
    variables: usize,
    constraints: usize,
    make: fn(&mut Random) -> Constraint,
) {
    let specs = specs(keys);
    let mut restrictive = 0;
    for seed in 0..rounds {
        let mut random = Random::new(seed, variables, 3);
        for _ in 0..constraints {
            let constraint = make(&mut random);
            random.problem.add_constraint(constraint);
        }
        // Each problem takes a third of the specs, so that there can be more problems.
        let some: Vec<_> = specs.iter().skip(seed as usize % 3).step_by(3).cloned().collect();
        let all: u64 = random.problem.variables.iter().map(|variable| variable.domain.size()).product();
        restrictive += u64::from((1..all).contains(&(assert_same_solutions(&random.problem, &some) as u64)));
    }
    assert!(4 * restrictive >= rounds, "only {restrictive} problems had both solutions and nogoods");
}

#[test]
fn tables() {
    agree(&["k", "t", "t1", "t2", "side", "entailed"], 45, 4, 3, |random| random.table(4));
}

#[test]
fn binary_networks() {
    agree(&["i", "j", "joins", "side"], 30, 5, 5, |random| random.table(2));
}

#[test]
fn joins_of_four_and_more_in_sparse_networks() {
    let specs = ["connected", "cliques"].map(|joins| spec(&format!("consistency,i=2,j=2,joins={joins}")));
    for seed in 0..20 {
        let mut random = Random::new(seed, 6, 2);
        for _ in 0..seed % 10 + 2 {
            let table = random.table(2);
            random.problem.add_constraint(table);
        }
        assert_same_solutions(&random.problem, &specs);
    }
}

#[test]
fn every_at_most_one() {
    let specs = specs(&["amo"]);
    for (seed, size) in [1, 2, 5, 11].into_iter().enumerate() {
        let mut random = Random::over(seed as u64, 2, &Domain::range(1, size));
        let table = random.plain_table(&[VarId::new(1), VarId::new(0)], if size > 5 { 12 } else { 50 }, true);
        random.problem.add_constraint(table);
        assert_same_solutions(&random.problem, &specs);
    }
}

#[test]
fn all_different() {
    agree(&["alldifferent"], 36, 4, 1, Random::all_different);
}

#[test]
fn equal() {
    agree(&["equal"], 36, 3, 1, Random::equal);
}

#[test]
fn lex() {
    agree(&["lex"], 30, 4, 1, Random::lex);
}

#[test]
fn regular() {
    agree(&["regular"], 36, 4, 1, Random::regular);
}

#[test]
fn among() {
    agree(&["among"], 36, 4, 1, Random::count);
}

#[test]
fn sequence() {
    agree(&["sequence", "among"], 30, 4, 1, Random::sequence);
}

#[test]
fn mixtures() {
    agree(&[], 60, 4, 2, Random::any);
}

#[test]
fn linear_constraints_in_order() {
    for seed in 0..150 {
        let mut random = Random::new(seed, 6, if seed % 4 == 0 { 3 } else { 2 });
        let constraint = random.linear();
        random.problem.add_constraint(constraint);
        assert_same_solutions(&random.problem, &[spec("order")]);
    }
}

#[test]
fn overlapping_counts_become_one_sequence() {
    let mut recognised = 0;
    for seed in 0..80 {
        let mut random = Random::over(seed, 6, &Domain::range(0, 1));
        let order = random.scope(6, 6);
        for _ in 0..5 {
            // Some windows wrap around, and some are of another order.
            let start = random.number(0, 5) as usize;
            let window = order.iter().cycle().skip(start).take(random.number(1, 4) as usize).map(Expr::from);
            let terms = if random.chance(15) { random.terms(3, 3, 20) } else { window.collect() };
            let condition =
                if random.chance(15) { random.condition() } else { Condition::In(Domain::range(1, 2)) };
            let values = vec![random.number(0, 3).min(1).into()];
            let sum = Constraint::Sum { terms: terms.clone(), condition: condition.clone() };
            let constraint =
                if random.chance(50) { sum } else { Constraint::Count { list: terms, values, condition } };
            random.problem.add_constraint(constraint);
        }
        assert_same_solutions(&random.problem, &[spec("direct")]);
        recognised += usize::from(methods(&random.problem, "direct").contains(&"gen-sequence"));
        assert!(!methods(&random.problem, "direct,sequence=among").contains(&"gen-sequence"));
    }
    assert!(recognised > 30, "{recognised}");
}

#[test]
fn the_rows_and_columns_of_a_matrix_are_sequences_of_their_own() {
    let mut problem = Problem::default();
    let cells = problem.add_array("x", 16, 0..=1);
    for (line, (across, along)) in (0..4).flat_map(|line| [(line, (4, 1)), (line, (1, 4))]) {
        let window = |start: usize| Constraint::Sum {
            terms: (start..start + 3).map(|place| cells[line * across + place * along].into()).collect(),
            condition: Condition::In(Domain::single(1)),
        };
        problem.add_constraint(Constraint::All(vec![window(0), window(1)]));
    }
    assert_eq!(methods(&problem, "direct"), ["gen-sequence"; 8]);
    let solutions = |text| Encoded::new(&problem, &spec(text), false).solutions();
    assert_eq!(solutions("direct"), solutions("direct,sequence=table,among=table"));
    assert_eq!(solutions("direct").len(), 6);
}

#[test]
fn stable_marriage() {
    let specs: Vec<_> =
        specs(&["marriage"]).into_iter().filter(|spec| spec.value("marriage").is_some()).collect();
    for seed in 0..6 {
        let mut random = Random::over(seed, 6, &Domain::range(0, 2));
        let mut ranks =
            || random.scope(6, 6).iter().map(|x| x.index() as i64).filter(|&rank| rank < 3).collect();
        let ranks: Vec<Vec<i64>> = (0..6).map(|_| ranks()).collect();
        for (man, woman) in (0..3).flat_map(|man| (0..3).map(move |woman| (man, woman))) {
            let (x, y, p, q) =
                (VarId::new(man), VarId::new(3 + woman), ranks[man][woman], ranks[3 + woman][man]);
            random.problem.add_constraint(x.equals(p).iff(y.equals(q)) & (x.le(p) | y.le(q)));
        }
        assert!(assert_same_solutions(&random.problem, &specs) > 0);
        assert_eq!(methods(&random.problem, "order,marriage=boolean"), ["marriage"; 9]);
    }
}

#[test]
fn other_relations_are_not_taken_for_couples() {
    for seed in 0..100 {
        let mut random = Random::new(seed, 2, 3);
        let table = random.plain_table(&[VarId::new(0), VarId::new(1)], 40, true);
        random.problem.add_constraint(table);
        assert_same_solutions(&random.problem, &[spec("direct,marriage=boolean")]);
    }
}

#[test]
fn empty_domains_empty_scopes_and_no_variables() {
    let specs = specs(&["k"]);
    let mut problem = Problem::default();
    assert_eq!(assert_same_solutions(&problem, &specs), 1);
    let x = problem.add_variable("x", Domain::from_iter([i64::MIN, 0, i64::MAX]));
    problem.add_constraint(Expr::Const(1));
    problem.add_constraint(Constraint::all_different([x; 0]));
    problem.add_constraint((x * i64::MAX).ge(0));
    assert_eq!(assert_same_solutions(&problem, &specs), 2);
    let mut contradiction = problem.clone();
    contradiction.add_constraint(Expr::Const(0));
    assert_eq!(assert_same_solutions(&contradiction, &specs), 0);
    let y = problem.add_variable("y", Domain::default());
    problem.add_constraint(x.lt(y));
    assert_eq!(assert_same_solutions(&problem, &specs), 0);
}
