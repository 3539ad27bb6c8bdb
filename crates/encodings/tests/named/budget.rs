//! What would not fit is refused before any clause is made.

use clauseway_encodings::{ClauseSink, Discard, EncodeError, EncodeOptions, Lit, encode};
use clauseway_model::{Condition, Constraint, Domain, Expr, Origin, Problem, Relation};

use crate::harness::{Encoded, spec, specs};
use crate::random::Random;

fn with_budget(budget: u64) -> EncodeOptions {
    let mut options = EncodeOptions::default();
    options.budget = budget;
    options
}

#[track_caller]
fn refusal(problem: &Problem, text: &str, options: &EncodeOptions) -> String {
    let mut clauses: Vec<Vec<Lit>> = Vec::new();
    let error = encode(problem, &spec(text), options, &mut clauses).err();
    assert_eq!(clauses.len(), 0, "{text} emitted clauses first");
    let Some(EncodeError::TooLarge(message)) = error else { panic!("{text}: {error:?}") };
    message
}

#[track_caller]
fn assert_mentions(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn a_budget_of_the_exact_size_is_enough_and_one_less_is_not() {
    for seed in 0..12 {
        let mut random = Random::new(seed, 4, 3);
        for _ in 0..3 {
            let constraint = random.any();
            random.problem.add_constraint(constraint);
        }
        for spec in specs(&[]).iter().skip(seed as usize % 2).step_by(2) {
            let literals = Encoded::new(&random.problem, spec, false).size.literals;
            assert!(encode(&random.problem, spec, &with_budget(literals), Discard).is_ok(), "{spec}");
            refusal(&random.problem, &spec.to_string(), &with_budget(literals - 1));
        }
    }
}

#[test]
fn a_long_sum_is_not_tabulated() {
    let mut problem = Problem::default();
    let terms = problem.add_array("x", 20, 0..=9).iter().map(Expr::from).collect();
    let sum = Constraint::Sum { terms, condition: Condition::Compare(Relation::Le, 50.into()) };
    problem.add_constraint(sum).origin = Origin::new(Some("load".into()), 12);
    for spec in specs(&[]).iter().filter(|spec| spec.name() != "order") {
        let message = refusal(&problem, &spec.to_string(), &EncodeOptions::default());
        assert_mentions(&message, &["sum load (line 12)", "2.0e21", "`order` would fit"]);
    }
}

#[test]
fn a_sparse_table_is_sent_to_the_tuple_encoding() {
    let mut problem = Problem::default();
    let scope: [_; 12] = problem.add_array("x", 12, 0..=9).try_into().unwrap();
    problem.add_constraint(Constraint::allowed(scope, [[1; 12], [2; 12]]));
    for text in ["direct", "mixed", "log", "order", "minimal-support"] {
        assert_mentions(
            &refusal(&problem, text, &EncodeOptions::default()),
            &["extension", "`tuple` would fit"],
        );
    }
    for text in ["tuple", "support", "k-ac,k=0", "prime-implicates"] {
        assert_eq!(Encoded::new(&problem, &spec(text), false).solutions().len(), 2);
    }
}

#[test]
fn a_wide_domain_is_named() {
    let mut problem = Problem::default();
    let x = problem.add_variable("wide", Domain::range(i64::MIN, i64::MAX));
    assert_mentions(&refusal(&problem, "direct", &EncodeOptions::default()), &["wide", "`log` would fit"]);
    problem.add_constraint(Constraint::forbidden([x], [[0]]));
    for spec in specs(&[]) {
        assert_mentions(&refusal(&problem, &spec.to_string(), &EncodeOptions::default()), &["`auto`"]);
    }
}

#[test]
fn a_key_is_suggested_where_that_is_enough() {
    let mut problem = Problem::default();
    let x = problem.add_array("x", 2000, 0..=9);
    x.windows(2).for_each(|pair| _ = problem.add_constraint(pair[0].differs(pair[1])));
    assert_mentions(
        &refusal(&problem, "pic", &EncodeOptions::default()),
        &["joins", "`pic,joins=connected` would"],
    );
    let mut problem = Problem::default();
    problem.add_variable("x", 1..=100_000);
    assert_mentions(
        &refusal(&problem, "support", &EncodeOptions::default()),
        &["`support,amo=sequential` would"],
    );
}

#[test]
fn prime_implicates_have_a_limit() {
    let mut problem = Problem::default();
    let [x, y] = ["x", "y"].map(|name| problem.add_variable(name, 1..=12));
    problem.add_constraint(x.equals(y));
    let message = refusal(&problem, "prime-implicates,implicates=500", &EncodeOptions::default());
    assert_mentions(&message, &["more than 500 prime implicates", "`tuple` would fit"]);
}

#[test]
fn a_sink_can_stop_tabulation() {
    struct Impatient;
    impl ClauseSink for Impatient {
        fn add_clause(&mut self, _: &[Lit]) {
            panic!("tabulation ran to its end");
        }
        fn should_stop(&mut self) -> bool {
            true
        }
    }
    let mut problem = Problem::default();
    let x = problem.add_array("x", 7, 0..=9);
    problem.add_constraint(Expr::sum(&x).equals(30));
    let error = encode(&problem, &spec("direct"), &EncodeOptions::default(), Impatient).err();
    assert_eq!(error, Some(EncodeError::Stopped));
}
