//! Every way of printing a solution gives the same values.

use clauseway_model::{Direction, Objective, Problem, VarId};

use crate::xcsp3::SolutionWriter;
use crate::{Format, ReadError, Solution, read_bytes, read_solutions_from_bytes, testing};

/// `x[0]`, `x[2]`, `x[3]`, `c` and the unconstrained `free`; `x[3]` is minimised.
fn problem() -> Problem {
    let variables = r#"<array id="x" size="[4]"> <domain for="x[0] x[2..3]"> 0..5 </domain> </array>
        <var id="c" type="symbolic"> red blue </var> <var id="free"> 7..9 </var>"#;
    let mut problem =
        testing::xcsp3(variables, r#"<intension id="k"> and(eq(x[0],x[2]),eq(c,blue)) </intension>"#)
            .unwrap();
    problem.objective = Some(Objective::new(Direction::Minimize, VarId::new(2)));
    problem
}

fn read(text: &str) -> Result<Vec<Solution>, ReadError> {
    read_solutions_from_bytes("s", text, &problem(), Format::Xcsp3)
}

#[test]
fn every_form_gives_the_same_solution() {
    let ours = SolutionWriter::new(&problem()).instantiation(&[1, 1, 4, 1, 7]);
    assert_eq!(
        ours,
        "<instantiation> <list> x[] c free </list> <values> 1 * 1 4 blue 7 </values> </instantiation>"
    );
    for text in [
        &ours,
        "c hi\no 5\no 4 0.1s\n\x1b[92ms OPTIMUM FOUND\x1b[0m\nv <instantiation cost='4'>\nv <list> c x[] free </list>\nc between\nv <values> blue 1x2 4 * </values>\nv </instantiation>",
        "<?xml version='1.0'?>\n<instantiation><list>x[3] <!-- --> x[0..2] c</list><values>4 1 *x1 1 blue</values></instantiation>",
        r#"{"status":"optimal","objective":4,"assignment":{"x[0]":1,"x[2]":1,"x[3]":4,"c":"blue"},"stats":{}}"#,
        r#"{"x[0]":1,"x[2]":1,"x[3]":4,"c":"blue","free":7}"#,
        "1 1\n4 blue 7",
        "s SATISFIABLE\nv 1x2, 4, blue, *",
    ] {
        let found = read(text).unwrap();
        assert_eq!((found.len(), &found[0].values[..]), (1, &[1, 1, 4, 1, 7][..]), "{text}");
        assert_eq!(found[0].check(&problem()), Ok(Some(4)));
    }
    assert_eq!(read(&format!("v {ours}\nv {ours}\n")).unwrap()[1].line, 2);
    assert_eq!(read("1 1 4 blue 7\n2 2 4 blue 7\n").unwrap()[1].values[0], 2);
}

#[test]
fn faults_are_named() {
    for (text, fault) in [
        ("1 2 4 blue 7", "intension k (line 3) is violated"),
        ("1 * 4 blue 7", "x[2] has no value"),
        ("1 1 4 pink 7", "c = `pink` is outside its domain"),
        ("1 1 6 blue 7", "x[3] = 6 is outside its domain"),
        ("o 3\nv 1 1 4 blue 7", "the objective value is 4, not 3 as claimed"),
        (
            "<instantiation><list>x[] c x[0]</list><values>1 1 4 blue 2</values></instantiation>",
            "x[0] has two values",
        ),
    ] {
        assert_eq!(read(text).unwrap()[0].check(&problem()), Err(vec![fault.to_owned()]));
    }
}

#[test]
fn unreadable_solutions_are_errors() {
    for (text, message) in [
        ("s UNSATISFIABLE\n", "s: it holds no solution"),
        (r#"{"status":"unsatisfiable","assignment":null}"#, "s: it holds no solution"),
        ("\n1 1", "s: line 2: there are 2 values for 5 variables"),
        ("0x99999999999", "s: line 1: there are 99999999999 values for 5 variables"),
        (
            "v <instantiation>\nv <list> y </list>",
            "s: line 2: the file ends inside <instantiation>, which starts on line 1",
        ),
        (
            "<instantiation><list>\ny</list><values>1</values></instantiation>",
            "s: line 2: the instance has no variable `y`",
        ),
    ] {
        assert_eq!(read(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn models_of_sat_and_maxsat_solvers_are_read() {
    let cnf = read_bytes("f", "p cnf 3 1\n1 0\n").unwrap().problem;
    for text in [
        "s SATISFIABLE\nv 1 -2\nv 3 0\n",
        "SAT\n1 -2 3 0\n",
        "v 3 1",
        "o 0\ns OPTIMUM FOUND\nv 101\n",
        "1 0 1",
    ] {
        assert_eq!(
            read_solutions_from_bytes("s", text, &cnf, Format::Cnf).unwrap()[0].values,
            [1, 0, 1],
            "{text}"
        );
    }
    assert!(
        read_solutions_from_bytes("s", "v 4 0", &cnf, Format::Cnf).unwrap_err().cause.contains("no literal")
    );
}

#[test]
fn names_that_xml_cannot_hold_survive() {
    let mut problem = Problem::default();
    problem.add_variable("a <b>&%", 0..=9);
    let text = SolutionWriter::new(&problem).instantiation(&[3]);
    assert!(text.contains("<list> a%20%3Cb%3E%26%25 </list>"));
    assert_eq!(read_solutions_from_bytes("s", text, &problem, Format::Cfn).unwrap()[0].values, [3]);
}
