//! CNF and WCNF, read and written.

use crate::testing::{solutions, xcsp3};
use crate::{Format, Instance, ReadError, read_bytes, write};

fn read(text: &str) -> Result<Instance, ReadError> {
    read_bytes("f", text)
}

#[test]
fn wild_forms_mean_the_same_as_the_clean_one() {
    let clean = solutions(&read("p cnf 3 2\n1 -2 0\n2 3 0\n").unwrap().problem);
    assert_eq!(clean.len(), 4);
    for (text, warnings) in [
        ("c a\n\n p  cnf\t3 2\r\nc b\n1\nc inside\n-2 0 2\n3 0 c after\n", 0),
        ("p cnf 3 2\n 1 -2 0\n2 3 0\n%\n0\n\n", 0),
        ("p cnf 3 3\n1 1 -2 0 2 +3 0 3 -3 0", 0),
        ("p cnf 1 7\n1 -2 0\n2 3 0\n", 2),
        ("p cnf 3 2\n1 -2 0\n2 3\n", 1),
        ("-2 1 0\n2 3 0\n", 1),
    ] {
        let instance = read(text).unwrap();
        assert_eq!(
            (solutions(&instance.problem), instance.warnings.len()),
            (clean.clone(), warnings),
            "{text}"
        );
    }
    assert!(solutions(&read("p cnf 1 2\n1 0\n0\n").unwrap().problem).is_empty());
    assert_eq!(solutions(&read("p cnf 0 0\n").unwrap().problem).len(), 1);
}

#[test]
fn both_forms_of_wcnf_give_the_same_costs() {
    let expected = [(vec![0, 1], Some(4)), (vec![1, 0], Some(3)), (vec![1, 1], Some(7))];
    for text in ["p wcnf 2 3 10\n10 1 2 0\n3 -1 0\n4 -2 0\n", "c new\nh 1 2 0\n3 -1 0\n4\n-2 0"] {
        assert_eq!(solutions(&read(text).unwrap().problem), expected);
    }
    let huge = read("p wcnf 1 2\n18446744073709551615 1 0\n2 0\n").unwrap();
    assert_eq!(solutions(&huge.problem)[0].1, Some(i128::from(u64::MAX) + 2));
    assert_eq!(solutions(&read("h 1 0\n").unwrap().problem), [(vec![1], Some(0))]);
}

#[test]
fn faults_name_their_line() {
    for (text, message) in [
        ("p cnf 2 2\n1 0\n2 -1", "line 3: the file ends inside a clause"),
        ("p cnf 2 3\n1 0\n2 -1\n", "line 3: the file ends inside a clause"),
        ("p cnf 2 1\n1 2.5 0", "line 2: expected a literal, but found `2.5`"),
        ("p cnf 2\n", "line 1: expected `p cnf VARIABLES CLAUSES`"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n", "line 3: a `p` line must come once"),
        ("p cnf 1 1\n%\n1 0\n", "line 3: there is more after"),
        ("p cnf 1 1\n-9223372036854775808 0", "line 2: 9223372036854775808 is past the limit"),
        ("p cnf 2 1\nx1 2 0", "line 2: XOR clauses"),
        ("p wcnf 1 1 5\n-1 1 0", "line 2: expected `h` or a weight"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn conversions_keep_solutions_and_costs() {
    let convert = |problem: &clauseway_model::Problem, format, name| {
        let mut bytes = Vec::new();
        write(problem, format, &mut bytes).unwrap();
        let copy = read_bytes(name, bytes).unwrap().problem;
        assert_eq!(solutions(&copy), solutions(problem), "{format}");
        copy
    };
    let weighted = read("p wcnf 4 4 9\n9 1 2 0\n3 -1 3 0\n1 -2 0\n2 0\n").unwrap().problem;
    convert(&weighted, Format::Wcnf, "f.wcnf");
    for format in [Format::Xcsp3, Format::Wcsp, Format::Cfn] {
        convert(&convert(&weighted, format, "f"), Format::Wcnf, "f.wcnf");
    }
    let variables = r#"<array id="p" size="[3]"> 0 1 </array> <var id="q"> 1 </var>"#;
    let sum = "<sum> <list> p[] q </list> <condition> (eq,2) </condition> </sum>";
    convert(&convert(&xcsp3(variables, sum).unwrap(), Format::Cnf, "f"), Format::Xcsp3, "f");
    assert_eq!(
        write(&weighted, Format::Cnf, Vec::new()).unwrap_err().to_string(),
        "CNF has no costs; WCNF has"
    );
}
