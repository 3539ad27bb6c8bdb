//! The solver library against Gecode's whole sets of solutions.

use std::fs;

use super::{Home, Listing};

/// Arrays that do not begin at 1, over domains that reach past their index sets.
const X: &str = "array [0..3] of var -1..3: x;";
const Y: &str = "array [2..4] of var 0..3: y; var -1..3: n;";
const TASKS: &str = "array [0..2] of var 0..2: s; array [0..2] of var 0..2: d; constraint d[0] = 2;";
const BOXES: &str = "array [1..3] of var 0..1: x; array [1..3] of var 0..1: y; var 0..2: w; var 0..1: h;";
const BITS: &str = "array [0..2] of var bool: p; array [1..3] of var bool: q;";
const EDGES: &str = "4, [1, 2, 2, 3], 6, [1, 1, 2, 3, 3, 4]";

/// Each case is the FlatZinc predicate that must reach us, the declarations, and the constraint.
fn agree(cases: &[(&str, &str, &str)]) {
    let home = Home::new();
    for (whole, variables, constraint) in cases {
        let file = match constraint.split('(').next().unwrap() {
            "maximum_arg" | "minimum_arg" => "globals",
            name => name,
        };
        let model = format!("include \"{file}.mzn\"; {variables} constraint {constraint};");
        let flat = agree_on(&home, &model);
        assert!(flat.contains(&format!("constraint {whole}(")), "{constraint} became:\n{flat}");
    }
}

/// Returns the FlatZinc that we were given.
fn agree_on(home: &Home, model: &str) -> String {
    let expected = Listing::of(&home.gecode(&["-a"], model));
    assert!(expected.is_complete(), "{model}");
    let found = Listing::of(&home.clauseway(&["-a", "--non-unique", "--fzn", "flat.fzn"], model));
    assert_eq!(found.sorted(), expected.sorted(), "{model}");
    fs::read_to_string(home.0.path().join("flat.fzn")).unwrap()
}

#[test]
#[ignore = "needs MiniZinc; run scripts/test"]
fn counting_globals_agree_with_gecode() {
    agree(&[
        ("fzn_all_different_int", X, "all_different(x)"),
        ("fzn_alldifferent_except", Y, "alldifferent_except(y ++ [n], {0, 2})"),
        ("fzn_all_equal_int", Y, "all_equal(y ++ [n])"),
        ("fzn_nvalue", Y, "nvalue(n, y)"),
        ("fzn_count_eq", Y, "count_eq(y, y[2], n)"),
        ("fzn_global_cardinality", Y, "global_cardinality(y, [3, 0], [n, 1])"),
        ("fzn_global_cardinality_closed", Y, "global_cardinality_closed(y, [3, 1], [n, y[2]])"),
        ("fzn_global_cardinality_low_up", X, "global_cardinality(x, [1, -1], [1, 0], [2, 1])"),
        ("fzn_global_cardinality_low_up_closed", X, "global_cardinality_closed(x, [1, -1], [1, 0], [3, 2])"),
        ("fzn_bin_packing", Y, "bin_packing(4, y, array1d(2..4, [3, 2, 2]))"),
        (
            "clauseway_bin_capacities",
            Y,
            "bin_packing_capa(array1d(0..2, [2, 5, 0]), y, array1d(2..4, [3, 2, 0]))",
        ),
        ("clauseway_bin_loads", Y, "bin_packing_load(array1d(2..3, [n, y[2]]), y, array1d(2..4, [2, 1, 1]))"),
        ("int_lin_eq", X, "sliding_sum(1, 2, 3, x)"),
    ]);
}

#[test]
#[ignore = "needs MiniZinc; run scripts/test"]
fn ordering_globals_agree_with_gecode() {
    agree(&[
        ("fzn_lex_less_int", Y, "lex_less([n, y[2]], y)"),
        ("fzn_lex_lesseq_int", Y, "lex_lesseq(y, [y[3], n])"),
        ("fzn_lex_less_bool", BITS, "lex_less(p, q)"),
        ("fzn_lex_lesseq_bool", BITS, "lex_lesseq(p, q)"),
        ("clauseway_precedence", Y, "value_precede(2, 0, y)"),
        ("clauseway_precedence", X, "value_precede_chain([3, -1, 1], x)"),
        ("clauseway_precedence", X, "seq_precede_chain(x)"),
        ("clauseway_arg_max", Y, "maximum_arg(y, n)"),
        ("clauseway_arg_min", Y, "minimum_arg(y, n)"),
        ("clauseway_circuit", X, "circuit(x)"),
        ("clauseway_subcircuit", "array [0..3] of var 0..3: x;", "subcircuit(x)"),
        ("clauseway_inverse", "array [2..4] of var -1..3: f; array [0..2] of var 1..5: g;", "inverse(f, g)"),
    ]);
}

#[test]
#[ignore = "needs MiniZinc; run scripts/test"]
fn tables_and_automata_agree_with_gecode() {
    let next = "[{1, 2}, {}, {1}, {1, 2}]";
    agree(&[
        ("clauseway_table", Y, "table([y[2], n, y[3]], [| 0, -1, 2 | 3, 3, 3 | 0, 7, 1 | 1, 0, 2 |])"),
        (
            "clauseway_table",
            BITS,
            "table(q, [| true, false, true | false, false, false | true, true, false |])",
        ),
        ("clauseway_regular", X, "regular(x, 3, 2, [| 2, 1 | 3, 0 | 1, 3 |], 2, {1, 3})"),
        ("clauseway_regular", X, "regular(x, 2, -1..0, array2d(1..2, -1..0, [2, 1, 0, 1]), 1, {2})"),
        ("clauseway_regular", X, &format!("regular_nfa(x, 2, 2, array2d(1..2, 1..2, {next}), 1, {{2}})")),
        ("clauseway_regular", X, &format!("regular_nfa(x, 2, 2..3, array2d(1..2, 2..3, {next}), 1, {{2}})")),
        (
            "clauseway_regular",
            Y,
            &format!("mdd(array1d(y), {EDGES}, [{{0}}, 2..3, 0..1, {{1}}, {{3}}, 1..2], [2, 3, 4, 4, 4, 0])"),
        ),
        (
            "clauseway_regular",
            Y,
            &format!(
                "mdd_nondet(array1d(y), {EDGES}, [0..2, 2..3, 0..1, {{1}}, {{3}}, 1..2], [2, 3, 4, 4, 4, 0])"
            ),
        ),
    ]);
}

#[test]
#[ignore = "needs MiniZinc; run scripts/test"]
fn scheduling_globals_agree_with_gecode() {
    let resource = "array [1..3] of var 0..1: s; array [1..3] of var 0..1: d; var 0..2: r; var -1..2: b;";
    agree(&[
        ("clauseway_cumulative", resource, "cumulative(s, d, [1, r, 2], b)"),
        ("clauseway_no_overlap", TASKS, "disjunctive(s, d)"),
        ("clauseway_no_overlap", TASKS, "disjunctive_strict(s, d)"),
        ("clauseway_no_overlap", BOXES, "diffn(x, y, [2, w, 1], [2, 1, h])"),
        ("clauseway_no_overlap", BOXES, "diffn_nonstrict(x, y, [2, w, 1], [2, 1, h])"),
    ]);
}

#[test]
#[ignore = "needs MiniZinc; run scripts/test"]
fn reified_globals_agree_with_gecode() {
    let globals = [
        "all_different(x)",
        "all_equal(x)",
        "nvalue(n, x)",
        "count_eq(x, 1, n)",
        "global_cardinality(x, [1, 2], [n, 1])",
        "global_cardinality(x, [1, 2], [0, 1], [1, 2])",
        "lex_less(x, reverse(x))",
        "inverse(x, x)",
        "table(x, [| 1, 2, 3 | 3, 3, 1 |])",
        "cumulative(x, [1, 2, n], [1, 2, 1], 2)",
        "disjunctive(x, [1, n, 1])",
        "diffn(x, reverse(x), [1, 2, 1], [n, 1, 2])",
        "bin_packing(3, x, [2, 2, 1])",
    ];
    let (list, count) = (globals.join(", "), globals.len());
    let home = Home::new();
    for link in ["=", "->"] {
        agree_on(
            &home,
            &format!(
                "include \"globals.mzn\"; array [1..3] of var 1..3: x; var 0..2: n; var 1..{count}: k; var bool: b;
                 constraint forall (i in 1..{count}) (k = i -> (b {link} [{list}][i])); constraint n = k mod 3;"
            ),
        );
    }
}

#[test]
#[ignore = "needs MiniZinc; run scripts/test"]
fn the_rest_of_the_language_agrees_with_gecode() {
    let home = Home::new();
    let sets = "var set of 1..3: s; var set of 2..4: t; var 1..4: n;
                constraint card(s union t) = n /\\ (n in s \\/ s subset t) /\\ s intersect t != {2};";
    assert!(!agree_on(&home, sets).contains("var set"));
    let matrix = "var -1..2: i; var 2..6: j; var 0..3: v; var 1..2: u; var bool: b;
                  constraint array2d(0..1, 3..5, [1, u, 3, 0, 2, u])[i, j] = v;
                  constraint array2d(0..1, 3..5, [b, true, false, true, not b, true])[i, j];";
    assert!(agree_on(&home, matrix).contains("constraint clauseway_element2d("));
    let half = "array [1..3] of var 0..3: x; var opt 1..2: o;
                constraint x[1] < x[2] \\/ (x[2] != x[3] /\\ sum(x) = 4) \\/ x[3] div x[1] = 2;
                constraint if occurs(o) then max(x) > deopt(o) else pow(x[1], 2) <= min(x[2], x[3]) endif;";
    assert!(agree_on(&home, half).contains("_imp("));
}

/// The standard decomposition of MiniZinc 2.6 admits wrong solutions, so Gecode gets the definition.
#[test]
#[ignore = "needs MiniZinc; run scripts/test"]
fn a_reified_sliding_sum_meets_its_definition() {
    let home = Home::new();
    let model = |meaning| format!("include \"sliding_sum.mzn\"; {Y} constraint (n = 0) = ({meaning});");
    let expected = home.gecode(&["-a"], &model("y[2] + y[3] in 3..4 /\\ y[3] + y[4] in 3..4"));
    let found = home.clauseway(&["-a", "--non-unique"], &model("sliding_sum(3, 4, 2, y)"));
    assert_eq!(Listing::of(&found).sorted(), Listing::of(&expected).sorted());
}
