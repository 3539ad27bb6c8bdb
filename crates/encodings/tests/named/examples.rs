//! The papers' worked examples, clause for clause.

use clauseway_encodings::Lit;
use clauseway_model::{Constraint, Expr, Problem, VarId};

use crate::harness::{Encoded, spec};

/// Asserts that a problem has exactly these clauses, in any order.
///
/// Clauses are parted by commas. `x2` is x = 2, `X2` is x ≥ 2, `-` negates, and a soft clause has the
/// word `soft`. `others` names the remaining SAT variables in the order in which they were made.
#[track_caller]
fn assert_clauses(problem: &Problem, encoding: &str, others: &str, expected: &[&str]) {
    let encoded = Encoded::new(problem, &spec(encoding), true);
    let mut names = vec![String::new(); encoded.size.variables as usize];
    for (variable, views) in problem.variables.iter().zip(encoded.decoder.views()) {
        for (name, literals) in
            [(variable.name.clone(), &views.eq), (variable.name.to_uppercase(), &views.ge)]
        {
            literals.iter().for_each(|(value, literal)| names[literal.vidx()] = format!("{name}{value}"));
        }
    }
    let mut others = others.split_whitespace();
    names
        .iter_mut()
        .filter(|name| name.is_empty())
        .for_each(|name| *name = others.next().expect("a name").into());
    assert_eq!(others.next(), None);
    let word =
        |literal: &Lit| format!("{}{}", if literal.is_neg() { "-" } else { "" }, names[literal.vidx()]);
    let hard = encoded.formula.hard.iter().map(|clause| clause.iter().map(word).collect());
    let soft = encoded.formula.soft.iter().map(|(clause, weight)| {
        assert_eq!(*weight, 1);
        clause.iter().map(word).chain(["soft".into()]).collect()
    });
    let written = expected.iter().flat_map(|text| text.split(','));
    let written = written.map(|clause| clause.split_whitespace().map(String::from).collect());
    assert_eq!(sorted(hard.chain(soft)), sorted(written), "{encoding}");
}

fn sorted(clauses: impl Iterator<Item = Vec<String>>) -> Vec<Vec<String>> {
    let mut clauses: Vec<_> = clauses.collect();
    clauses.iter_mut().for_each(|clause| clause.sort());
    clauses.sort();
    clauses
}

fn binary(constraint: fn(VarId, VarId) -> Expr, weight: Option<u64>) -> Problem {
    let mut problem = Problem::default();
    let [x, y] = ["x", "y"].map(|name| problem.add_variable(name, 1..=3));
    problem.add_constraint(constraint(x, y)).weight = weight;
    problem
}

fn soft(clauses: &str) -> String {
    clauses.replace(',', " soft,") + " soft"
}

/// The clauses of `name ↔ values`.
fn definition(name: &str, values: &str) -> String {
    let implied = values.split(' ').map(|value| format!("-{name} {value},"));
    implied.collect::<String>() + &format!("{name} -{}", values.replace(' ', " -"))
}

const ALO: &str = "x1 x2 x3, y1 y2 y3";
const PAIRWISE: &str = "-x1 -x2, -x1 -x3, -x2 -x3, -y1 -y2, -y1 -y3, -y2 -y3";
const LADDER: &str = "-X3 X2, -x1 -X2, x1 X2, -x2 X2, -x2 -X3, x2 -X2 X3, -x3 X3, x3 -X3, \
                      -Y3 Y2, -y1 -Y2, y1 Y2, -y2 Y2, -y2 -Y3, y2 -Y2 Y3, -y3 Y3, y3 -Y3";
const BOUNDS: &str = "-X3 X2, -Y3 Y2";
const CONFLICTS: &str = "-x2 -y1, -x3 -y1, -x3 -y2";
const MINIMAL_SUPPORT: &str = "-x2 y2 y3, -x3 y3";
const SOFT_SUPPORT: &str = "-x2 y2 y3 c, -y1 x1 -c, -x3 y3 c, -y2 x1 x2 -c";

/// Table 1 of Bessière, Hebrard and Walsh, with 1 and 2 for a and b.
#[test]
fn the_ternary_table_under_all_four_k() {
    let mut problem = Problem::default();
    let scope = ["x", "y", "z"].map(|name| problem.add_variable(name, 1..=2));
    problem.add_constraint(Constraint::allowed(scope, [[1, 1, 2], [1, 2, 2], [2, 1, 1], [2, 1, 2]]));
    let domains = "x1 x2, -x1 -x2, y1 y2, -y1 -y2, z1 z2, -z1 -z2";
    let defined = |supports: &[&str]| {
        let definitions =
            (1..).zip(supports).map(|(number, values)| definition(&format!("s{number}"), values));
        definitions.collect::<Vec<_>>().join(",")
    };
    let triples = defined(&["x1 y1 z2", "x1 y2 z2", "x2 y1 z1", "x2 y1 z2"]);
    assert_clauses(&problem, "k-ac,k=0", "s1 s2 s3 s4", &[domains, "s1 s2 s3 s4", &triples]);
    let pairs = defined(&["y1 z2", "y2 z2", "y1 z1", "x1 z2", "x2 z1", "x2 z2", "x2 y1", "x1 y1", "x1 y2"]);
    let one = "-x1 s1 s2, -x2 s3 s1, -y1 s4 s5 s6, -y2 s4, -z1 s7, -z2 s7 s8 s9";
    for encoding in ["k-ac,k=1", "support"] {
        assert_clauses(&problem, encoding, "s1 s2 s3 s4 s5 s6 s7 s8 s9", &[domains, one, &pairs]);
    }
    let two = [
        domains,
        "-x1 -y1 z2, -x1 -y2 z2, -x2 -y1 z2 z1, -x2 -y2",
        "-x1 -z1, -x1 -z2 y1 y2, -x2 -z1 y1, -x2 -z2 y1",
        "-y1 -z1 x2, -y1 -z2 x1 x2, -y2 -z1, -y2 -z2 x1",
    ];
    assert_clauses(&problem, "k-ac,k=2", "", &two);
    for encoding in ["k-ac,k=3", "k-ac,k=9", "direct"] {
        assert_clauses(
            &problem,
            encoding,
            "",
            &[domains, "-x1 -y1 -z1, -x1 -y2 -z1, -x2 -y2 -z1, -x2 -y2 -z2"],
        );
    }
}

#[test]
fn gents_a_less_than_b() {
    let problem = binary(|x, y| x.lt(y), None);
    let conflicts = "-x1 -y1, -x2 -y1, -x3 -y1, -x2 -y2, -x3 -y2, -x3 -y3";
    assert_clauses(&problem, "direct", "", &[ALO, PAIRWISE, conflicts]);
    let supports = "-y1, x1 -y2, x1 x2 -y3, y2 y3 -x1, y3 -x2, -x3";
    assert_clauses(&problem, "support", "", &[ALO, PAIRWISE, supports]);
}

#[test]
fn x_at_most_y_as_a_hard_constraint() {
    let problem = binary(|x, y| x.le(y), None);
    let other_side = "-y1 x1, -y2 x1 x2";
    assert_clauses(&problem, "direct", "", &[ALO, PAIRWISE, CONFLICTS]);
    assert_clauses(&problem, "minimal-support", "", &[ALO, PAIRWISE, MINIMAL_SUPPORT]);
    assert_clauses(&problem, "minimal-support,side=second", "", &[ALO, PAIRWISE, other_side]);
    assert_clauses(&problem, "support", "", &[ALO, PAIRWISE, MINIMAL_SUPPORT, other_side]);
    let kept = [ALO, PAIRWISE, MINIMAL_SUPPORT, other_side, "-x1 y1 y2 y3, -y3 x1 x2 x3"];
    assert_clauses(&problem, "support,entailed=keep", "", &kept);
    assert_clauses(&problem, "minimal-interval-support", "", &[BOUNDS, "-X2 X3 Y2, -X3 Y3"]);
    assert_clauses(&problem, "order", "", &[BOUNDS, "-X2 Y2, -X3 Y3"]);
}

#[test]
fn argelich_example_1() {
    let problem = binary(|x, y| x.le(y), Some(1));
    assert_clauses(&problem, "direct", "", &[ALO, PAIRWISE, &soft(CONFLICTS)]);
    assert_clauses(&problem, "direct,amo=none", "", &[ALO, &soft(CONFLICTS)]);
    assert_clauses(&problem, "direct,amo=ladder", "", &[LADDER, &soft(CONFLICTS)]);
    assert_clauses(&problem, "minimal-support", "", &[ALO, PAIRWISE, &soft(MINIMAL_SUPPORT)]);
    assert_clauses(&problem, "support", "c", &[ALO, PAIRWISE, &soft(SOFT_SUPPORT)]);
}

#[test]
fn argelich_example_2() {
    let problem = binary(|x, y| x.le(y), Some(1));
    let counters = "-x1 s1, -x3 -s2, -x2 s2, -s1 s2, -x2 -s1, -y1 t1, -y3 -t2, -y2 t2, -t1 t2, -y2 -t1";
    for (name, others, clauses) in [
        ("minimal-support", "s1 s2 t1 t2", MINIMAL_SUPPORT),
        ("support", "s1 s2 t1 t2 c", SOFT_SUPPORT),
        ("direct", "s1 s2 t1 t2", CONFLICTS),
    ] {
        assert_clauses(&problem, &format!("{name},amo=sequential"), others, &[ALO, counters, &soft(clauses)]);
    }
}

/// The paper prints the Y side with other signs, which do not say X ≤ Y.
#[test]
fn argelich_example_4() {
    let problem = binary(|x, y| x.le(y), Some(1));
    assert_clauses(&problem, "minimal-interval-support", "", &[BOUNDS, &soft("-X2 X3 Y2, -X3 Y3")]);
    let both = soft("-X2 X3 Y2 c, -X3 Y3 c, Y2 -X2 -c, -Y2 Y3 -X3 -c");
    assert_clauses(&problem, "interval-support", "c", &[BOUNDS, &both]);
}

#[test]
fn argelich_supports_by_intervals() {
    let mut problem = Problem::default();
    let (x, y) = (problem.add_variable("x", 1..=2), problem.add_variable("y", 1..=10));
    problem
        .add_constraint(x.equals(1).implies(y.within(clauseway_model::Domain::from_iter([2, 3, 6, 8, 9]))));
    let rungs: Vec<_> = (2..10).map(|value| format!("-Y{} Y{value}", value + 1)).collect();
    let gaps = "X2 Y2, X2 -Y4 Y6, X2 -Y7 Y8, X2 -Y10";
    assert_clauses(&problem, "minimal-interval-support,side=first", "", &[&rungs.join(","), gaps]);
}

#[test]
fn the_side_with_the_greater_score_is_chosen() {
    // X has three ternary clauses, and Y one unit clause.
    let problem = binary(|x, y| x.ge(1) & y.differs(1), None);
    assert_clauses(&problem, "minimal-support", "", &[ALO, PAIRWISE, "-y1"]);
}

#[test]
fn equal_in_both_forms() {
    let problem = binary(|x, y| x.equals(y), None);
    let usual = "-x1 y1, x1 -y1, -x2 y2, x2 -y2, -x3 y3, x3 -y3";
    assert_clauses(&problem, "direct,equal=direct", "", &[ALO, PAIRWISE, usual]);
    let regular = "-X2 Y2, X2 -Y2, -X3 Y3, X3 -Y3";
    assert_clauses(&problem, "interval-support,equal=regular", "", &[BOUNDS, regular]);
    assert_clauses(&problem, "direct,equal=regular", "", &[LADDER, regular]);
}

#[test]
fn mixed_takes_supports_where_they_are_few() {
    let problem = binary(|x, y| x.le(y), None);
    assert_clauses(&problem, "mixed", "", &[ALO, PAIRWISE, "-x3 y3, -y1 x1, -x2 -y1, -x3 -y2"]);
    assert_clauses(&problem, "mixed,t=0", "", &[ALO, PAIRWISE, CONFLICTS]);
    assert_clauses(
        &binary(|x, y| x.differs(y), None),
        "mixed",
        "",
        &[ALO, PAIRWISE, "-x1 -y1, -x2 -y2, -x3 -y3"],
    );
}
