//! The reader against FlatZinc's definitions, by brute force.

use clauseway_model::{Domain, Problem, VarId, check};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Claim, Output};
use crate::ReadError;
use crate::input::Input;

fn try_read(text: &str) -> Result<(Problem, Output), ReadError> {
    super::read(&Input::from_bytes("test.fzn", text)?)
}

fn read(text: &str) -> (Problem, Output) {
    let (problem, output) = try_read(text).unwrap_or_else(|error| panic!("{error} in {text}"));
    problem.validate().unwrap();
    (problem, output)
}

fn assignments(problem: &Problem) -> Vec<Vec<i64>> {
    problem.variables.iter().fold(vec![Vec::new()], |prefixes, variable| {
        let extended =
            |prefix: Vec<i64>| variable.domain.values().map(move |value| [&prefix[..], &[value]].concat());
        prefixes.into_iter().flat_map(extended).collect()
    })
}

fn solutions(problem: &Problem) -> Vec<Vec<i64>> {
    assignments(problem).into_iter().filter(|values| check(problem, values).is_ok()).collect()
}

type Definition = fn(i64, i64, i64) -> bool;

const OVER_INTEGERS: &[(&str, &str, Definition)] = &[
    ("int_eq", "a, b", |a, b, _| a == b),
    ("int_ne", "a, b", |a, b, _| a != b),
    ("int_le", "a, b", |a, b, _| a <= b),
    ("int_lt", "a, b", |a, b, _| a < b),
    ("int_ge", "a, b", |a, b, _| a >= b),
    ("int_gt", "a, 1", |a, _, _| a > 1),
    ("int_abs", "a, b", |a, b, _| a.abs() == b),
    ("int_negate", "a, b", |a, b, _| -a == b),
    ("int_plus", "a, b, c", |a, b, c| a + b == c),
    ("int_minus", "a, b, c", |a, b, c| a - b == c),
    ("int_times", "a, b, c", |a, b, c| a * b == c),
    ("int_times", "a, a, c", |a, _, c| a * a == c),
    ("int_div", "a, b, c", |a, b, c| a.checked_div(b) == Some(c)),
    ("int_mod", "a, b, c", |a, b, c| a.checked_rem(b) == Some(c)),
    ("int_min", "a, b, c", |a, b, c| a.min(b) == c),
    ("int_max", "a, b, c", |a, b, c| a.max(b) == c),
    ("int_pow", "a, b, c", |a, b, c| {
        let power = a.pow(b.unsigned_abs() as u32);
        if b < 0 { 1_i64.checked_div(power) == Some(c) } else { power == c }
    }),
    ("int_pow_fixed", "a, 2, c", |a, _, c| a * a == c),
    ("int_lin_eq", "[2, -3, 1], [a, b, c], 1", |a, b, c| 2 * a - 3 * b + c == 1),
    ("int_lin_ne", "[1, 1], [a, b], 0", |a, b, _| a + b != 0),
    ("int_lin_le", "[-1, 1], [a, b], 0", |a, b, _| b <= a),
    ("int_lin_le", "[1, -1], [a, b], 0", |a, b, _| a <= b),
    ("int_lin_le", "[-2, 0, 3], [a, b, c], -1", |a, _, c| 3 * c - 2 * a <= -1),
    ("int_lin_lt", "[2, 1], [a, b], 1", |a, b, _| 2 * a + b < 1),
    ("int_lin_ge", "[2, 1], [a, b], 1", |a, b, _| 2 * a + b >= 1),
    ("int_lin_gt", "[2, 1], [a, b], 1", |a, b, _| 2 * a + b > 1),
    ("set_in", "a, {-2, 1, 2}", |a, _, _| [-2, 1, 2].contains(&a)),
    ("array_int_element", "a, [2, -1], c", |a, _, c| [(1, 2), (2, -1)].contains(&(a, c))),
    ("array_var_int_element", "a, [b, 0], c", |a, b, c| [(1, b), (2, 0)].contains(&(a, c))),
    ("array_int_maximum", "a, [b, c, -1]", |a, b, c| a == b.max(c).max(-1)),
    ("array_int_minimum", "a, [b, c]", |a, b, c| a == b.min(c)),
];

const OVER_BOOLEANS: &[(&str, &str, Definition)] = &[
    ("bool_eq", "a, b", |a, b, _| a == b),
    ("bool_not", "a, b", |a, b, _| a != b),
    ("bool_le", "a, b", |a, b, _| a <= b),
    ("bool_lt", "a, b", |a, b, _| a < b),
    ("bool_ge", "a, b", |a, b, _| a >= b),
    ("bool_gt", "a, b", |a, b, _| a > b),
    ("bool_and", "a, b", |a, b, _| a & b == 1),
    ("bool_or", "a, b", |a, b, _| a | b == 1),
    ("bool_xor", "a, b", |a, b, _| a != b),
    ("bool_clause", "[a], [b, c]", |a, b, c| a == 1 || b & c == 0),
    ("bool_clause", "[], []", |_, _, _| false),
    ("array_bool_and", "[a, b, c]", |a, b, c| a & b & c == 1),
    ("array_bool_or", "[a, b, false]", |a, b, _| a | b == 1),
    ("array_bool_xor", "[a, b, c]", |a, b, c| a ^ b ^ c == 1),
    ("bool_lin_eq", "[2, -1], [a, b], c", |a, b, c| 2 * a - b == c),
    ("bool_lin_le", "[2, 3, 1], [a, b, c], 3", |a, b, c| 2 * a + 3 * b + c <= 3),
    ("array_var_bool_element", "2, [a, b], c", |_, b, c| b == c),
];

#[test]
fn builtins_mean_what_they_should_in_every_form() {
    type Form = fn(bool, bool) -> bool;
    let forms: [(&str, &str, Form); 7] = [
        ("", "", |_, holds| holds),
        ("_reif", ", r", |r, holds| r == holds),
        ("_reif", ", true", |_, holds| holds),
        ("_reif", ", false", |_, holds| !holds),
        ("_imp", ", r", |r, holds| !r || holds),
        ("_imp", ", true", |_, holds| holds),
        ("_imp", ", false", |_, _| true),
    ];
    for (kind, builtins) in [("-2..2", OVER_INTEGERS), ("bool", OVER_BOOLEANS)] {
        for (name, arguments, definition) in builtins {
            let is_connective = ["_and", "_or", "_xor"].iter().any(|end| name.ends_with(end));
            let with_result = is_connective.then_some(("", ", r", forms[1].2));
            for (suffix, control, form) in forms.into_iter().chain(with_result) {
                let call = format!("{name}{suffix}({arguments}{control})");
                let variables = format!("var {kind}: a; var {kind}: b; var {kind}: c; var bool: r;");
                let (problem, _) = read(&format!("{variables} constraint {call}; solve satisfy;"));
                let mut expected = assignments(&problem);
                expected.retain(|v| form(v[3] == 1, definition(v[0], v[1], v[2])));
                assert_eq!(solutions(&problem), expected, "{call}");
            }
        }
    }
}

#[test]
fn solutions_are_written_as_minizinc_reads_them() {
    let (problem, output) = read(
        "predicate p(array [int] of var int: x, set of int: s);
         int: k = 0x10; float: f = -1.5e-3; set of int: s = {1, 3}; array [1..2] of int: w = [-0o7, k];
         var s: x :: output_var; var bool: b :: output_var = true; var 0..20: y :: mzn_path(\"a\\\"b;\") = w[2];
         array [1..4] of var 2..30: m :: output_array([0..1, 3..4]) = [x, y, 7, x];
         array [1..0] of var bool: none :: output_array([{}]) = []; /* old
         style */ array [1..1] of var 5..5: old :: output_array([1..1]);
         constraint int_le(old[1], y) :: domain; solve :: restart_geometric(1.5, 100) satisfy; % end",
    );
    let [solution] = &solutions(&problem)[..] else { panic!("there is one solution") };
    let mut text = Vec::new();
    output.write_solution(solution, &mut text).unwrap();
    let expected = "x = 3;\nb = true;\nm = array2d(0..1, 3..4, [3, 16, 7, 3]);\nnone = array1d(1..0, []);\n\
                    old = array1d(1..1, [5]);\n";
    assert_eq!(String::from_utf8(text).unwrap(), expected);
}

#[test]
fn an_introduced_copy_is_the_variable_that_it_copies() {
    let (problem, output) = read(
        "var 1..5: i :: var_is_introduced; var bool: b :: output_var; var 0..1: own; var bool: r :: var_is_introduced;
         constraint bool2int(b, i); constraint bool2int(b, own); solve maximize i;",
    );
    let names: Vec<_> = problem.variables.iter().map(|variable| &variable.name).collect();
    assert_eq!(names, ["b", "own", "r"]);
    assert_eq!(solutions(&problem), [[1, 1, 0], [1, 1, 1]]);
    assert_eq!(output.shown_variables(), [VarId::new(0)]);
    assert_eq!(output.model_variables(), [VarId::new(0), VarId::new(1)]);
}

#[test]
fn search_annotations_give_first_values() {
    let (_, output) = read(
        "var 1..9: x; var 1..9: y; var bool: b; var 1..9: z;
         solve :: seq_search([int_search([y, 3, x], first_fail, indomain_max, complete),
                              bool_search([b], input_order, indomain_min), int_search([z], f, indomain_random)])
               :: warm_start([x], [4]) satisfy;",
    );
    assert_eq!(output.hints(), [(VarId::new(0), 4), (VarId::new(1), 9), (VarId::new(2), 0)]);
}

#[test]
fn faults_are_named_with_their_lines() {
    let deep = format!("solve :: {} satisfy;", "a([".repeat(100_000));
    let reused = format!("array [1..20000] of var 1..2: a; {}", "constraint p(a);".repeat(10_001));
    let cases = [
        ("var 0.0..1.0: speed;", "`speed` is a float variable", true),
        ("array [1..1] of var float: a = [1.0];", "`a` is a float variable", true),
        ("var set of 1..3: s;", "`s` is a set variable", true),
        ("constraint float_le(1.0, 2.0); solve satisfy;", "`float_le` is over floats", true),
        ("constraint gecode_thing(x); solve satisfy;", "`gecode_thing` is not supported", true),
        ("constraint int_le(x, y);", "`y` is not declared", false),
        ("constraint int_le(x); solve satisfy;", "takes 2 arguments, not 1", false),
        ("constraint int_le_reif(x, x, x); solve satisfy;", "argument 3 must be a Boolean", false),
        ("constraint int_lin_le([1], [x, x], 2); solve satisfy;", "differ in length", false),
        ("constraint clauseway_table([x, x], [1]); solve satisfy;", "rows of 2", false),
        ("var bool: x;", "declared twice", false),
        ("array [1..2] of int: a = [1];", "must have 2 elements", false),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "does not fill", false),
        ("array [1..999999999999] of var bool: a;", "limit", false),
        ("int: n = 9223372036854775808;", "does not fit 64 bits", false),
        ("int: n = 12ab;", "not a number", false),
        ("constraint int_le(x, 1);\n\n", "the file ends where a solve item", false),
        ("solve satisfy; solve satisfy;", "the end of the file", false),
        ("constraint x + 1 < 3;", "minizinc --solver clauseway", false),
        ("/* open", "never closed", false),
        (&deep, "nested deeper", false),
        (&reused, "limit of 200000000 terms", false),
    ];
    for (text, cause, unsupported) in cases {
        let error = try_read(&format!("var 1..3: x;\n% note\n{text}")).unwrap_err();
        assert!(error.cause.contains(cause), "{error} should say {cause}");
        assert_eq!((error.line, error.is_unsupported()), (Some(3), unsupported), "{error}");
    }
}

#[test]
fn every_cut_of_a_file_is_refused() {
    let text = "array [1..2] of int: w = [1, -1];\nvar 1..3: x :: output_var; var {1, 3}: y;\n\
                constraint int_lin_le(w, [x, y], 0) :: note(\"é\");\nsolve minimize x;";
    read(text);
    for (end, _) in text.char_indices().skip(1) {
        assert!(try_read(&text[..end]).is_err(), "{}", &text[..end]);
    }
}

#[test]
fn inferred_bounds_lose_no_solution() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut bounded = 0;
    for _ in 0..400 {
        let mut constraints = String::new();
        for _ in 0..random.random_range(1..4) {
            let (name, arguments, _) = OVER_INTEGERS.choose(&mut random).unwrap();
            let turn = random.random_range(0..3);
            let turned = |c: char| "abc".find(c).map_or(c, |at| b"abc"[(at + turn) % 3] as char);
            constraints +=
                &format!("constraint {name}({});", arguments.chars().map(turned).collect::<String>());
        }
        let first = ["-3..2", "1..3", "-3..-1"].choose(&mut random).unwrap();
        let file =
            |kind| format!("var {first}: a; var {kind}: b; var {kind}: c; {constraints} solve satisfy;");
        let (inferred, output) = read(&file("int"));
        bounded += usize::from(output.doubt(&inferred, Claim::AllSolutions).is_none());
        for solution in solutions(&read(&file("-5..5")).0) {
            assert!(check(&inferred, &solution).is_ok(), "{solution:?} of {}", file("int"));
        }
    }
    assert!(bounded > 40, "only {bounded} problems got bounds");
}

#[test]
fn a_claim_is_doubted_only_where_the_default_range_may_be_its_cause() {
    let doubt = |text: &str, claim| {
        let (problem, output) = read(text);
        output.doubt(&problem, claim)
    };
    let defined = "var 1..3: a; var int: s; var int: t;
                   constraint int_times(s, s, t); constraint int_lin_eq([2, -1], [a, s], 0); solve satisfy;";
    assert_eq!(read(defined).0.variables[2].domain, Domain::range(4, 36));
    assert!(doubt(defined, Claim::AllSolutions).is_none());

    let chain = "var int: x; var int: y; constraint int_le(5, x); constraint int_lt(x, y);";
    assert!(doubt(&format!("{chain} solve minimize y;"), Claim::Optimal(9)).is_none());
    let message =
        doubt(&format!("{chain} solve maximize y;"), Claim::Optimal(2_147_483_653)).unwrap().message;
    assert_eq!(
        message,
        "`x` is unbounded, so only 5..2147483652 is searched; a better solution may lie outside"
    );

    let unused = "var int: x; var 1..2: a; constraint int_ne(a, a); solve satisfy;";
    assert!(doubt(unused, Claim::Unsatisfiable).is_none());
    assert!(doubt(unused, Claim::AllSolutions).is_some());

    let relaxed = |rest: &str| {
        let text = format!("var int: x; var 1..2: a; constraint int_ne(x, a); {rest} solve satisfy;");
        solutions(&doubt(&text, Claim::Unsatisfiable).unwrap().relaxation.unwrap()).len()
    };
    assert_eq!((relaxed("constraint int_ne(a, a);"), relaxed("constraint int_ne(x, x);")), (0, 2));
}
