//! Each FlatZinc built-in against Gecode's whole set of solutions.

use std::process::Command;

use super::Listing;
use crate::support::{Run, clauseway, write};

const INTEGERS: &str =
    "var -3..2: a :: output_var; var -2..3: b :: output_var; var {-4, -1, 0, 1, 2}: c :: output_var;";
const BOOLEANS: &str = "var bool: a :: output_var; var bool: b :: output_var; var bool: c :: output_var;";

fn agree(variables: &str, call: &str) {
    let folder = tempfile::tempdir().unwrap();
    let text = format!("{variables} var bool: r :: output_var;\nconstraint {call};\nsolve satisfy;\n");
    let file = write(folder.path(), "model.fzn", &text);
    // Gecode 6.2 takes `bool_clause_imp` as a full reification.
    let plain = text.replace("bool_clause_imp([a], [b, c], r)", "bool_clause([a], [b, c, r])");
    let reference = write(folder.path(), "reference.fzn", plain);
    let expected = Listing::of(&Run::of(Command::new("fzn-gecode").args(["-a", &reference])).expect_code(0));
    assert!(expected.is_complete(), "{call}");
    let found = Listing::of(&clauseway(["solve", "--output", "flatzinc", "-a", &file]).expect_code(0));
    assert_eq!(found.sorted(), expected.sorted(), "{call}");
}

fn agree_in_every_form(variables: &str, calls: &[(&str, &str)]) {
    for (name, arguments) in calls {
        agree(variables, &format!("{name}({arguments})"));
        agree(variables, &format!("{name}_reif({arguments}, r)"));
        agree(variables, &format!("{name}_imp({arguments}, r)"));
    }
}

#[test]
#[ignore = "needs Gecode; run scripts/test"]
fn integer_comparisons_agree_with_gecode() {
    let calls = [
        ("int_eq", "a, b"),
        ("int_ne", "a, c"),
        ("int_le", "a, b"),
        ("int_lt", "c, b"),
        ("int_lin_eq", "[2, -3, 1], [a, b, c], 1"),
        ("int_lin_ne", "[2, 1, 1], [a, b, c], 0"),
        ("int_lin_le", "[-2, 3, 1], [a, b, c], -1"),
        ("set_in", "a, {-3, 0, 1}"),
    ];
    agree_in_every_form(INTEGERS, &calls);
}

#[test]
#[ignore = "needs Gecode; run scripts/test"]
fn integer_functions_agree_with_gecode() {
    for name in ["int_plus", "int_times", "int_div", "int_mod", "int_min", "int_max"] {
        agree(INTEGERS, &format!("{name}(a, b, c)"));
    }
    for call in [
        "int_abs(a, c)",
        "int_times(a, a, c)",
        "array_int_element(b, [2, -1], c)",
        "array_var_int_element(b, [a, 1, b], c)",
        "array_int_maximum(c, [a, b, -1])",
        "array_int_minimum(c, [a, b])",
        "bool2int(r, c)",
        "array_bool_element(b, [true, false, true], r)",
        "array_var_bool_element(b, [r, false], true)",
    ] {
        agree(INTEGERS, call);
    }
}

#[test]
#[ignore = "needs Gecode; run scripts/test"]
fn boolean_builtins_agree_with_gecode() {
    let calls = [
        ("bool_eq", "a, b"),
        ("bool_le", "a, b"),
        ("bool_lt", "a, b"),
        ("bool_clause", "[a], [b, c]"),
        ("bool_lin_eq", "[2, 1, -1], [a, b, c], 1"),
        ("bool_lin_le", "[2, 3, -1], [a, b, c], 2"),
    ];
    agree_in_every_form(BOOLEANS, &calls);
    for form in ["", "_imp"] {
        for name in ["bool_and", "bool_or", "bool_xor"] {
            agree(BOOLEANS, &format!("{name}{form}(a, b, r)"));
        }
        for name in ["array_bool_and", "array_bool_or"] {
            agree(BOOLEANS, &format!("{name}{form}([a, b, c], r)"));
        }
    }
    agree(BOOLEANS, "bool_not(a, b)");
    agree(BOOLEANS, "array_bool_xor([a, b, c])");
}
