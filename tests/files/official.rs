//! What we write, as the official XCSP3 checker and the solver ACE read it.

use std::process::Command;
use std::sync::LazyLock;

use super::convert::{FORMULA, METHODS};
use super::scratch;
use crate::support::{Run, clauseway, write};

/// ACE's archive, which PyCSP3 ships, holds the official checker too.
static JAR: LazyLock<String> = LazyLock::new(|| {
    let script = "import importlib.util as u; print(u.find_spec('pycsp3').submodule_search_locations[0])";
    let package = Run::of(Command::new("python3").args(["-c", script])).expect_code(0).stdout;
    let folder = std::path::Path::new(package.trim()).join("solvers/ace");
    super::files_in(&folder, ".jar")[0].display().to_string()
});

fn java(folder: &std::path::Path, arguments: &[&str]) -> Run {
    Run::of(
        Command::new("java")
            .args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"])
            .args(arguments)
            .current_dir(folder),
    )
}

#[track_caller]
fn assert_officially_valid(folder: &std::path::Path, instance: &str) {
    let answer = clauseway(["solve", instance]).expect_code(0);
    let solution = write(folder, "solution.xml", answer.lines("v ").join("\n"));
    let verdict =
        java(folder, &["-cp", &JAR, "org.xcsp.parser.callbacks.SolutionChecker", instance, &solution]);
    let objective = answer.lines("o ").last().copied().unwrap_or_default();
    assert_eq!(
        verdict.lines("OK").iter().map(|rest| rest.trim()).collect::<Vec<_>>(),
        [objective],
        "{verdict:?}"
    );
}

#[test]
#[ignore = "needs Java and PyCSP3; run scripts/test"]
fn both_accept_every_encoding_of_a_formula() {
    let folder = tempfile::tempdir().unwrap();
    let (cnf, csp) = (write(folder.path(), "f.cnf", FORMULA), scratch(folder.path(), "f.xml"));
    for method in METHODS {
        clauseway(["convert", &cnf, "--as", method, "-o", &csp]).expect_code(0);
        assert_officially_valid(folder.path(), &csp);
        let answer = write(folder.path(), "answer", java(folder.path(), &["-jar", &JAR, &csp]).stdout);
        let model = clauseway(["convert", &cnf, "--as", method, "--solution", &answer]).expect_code(0);
        assert!(model.lines("v ")[0].starts_with("-1 2 -3 4 "), "{method}: {model:?}");
    }
}

#[test]
#[ignore = "needs Java and PyCSP3; run scripts/test"]
fn the_checker_accepts_holes_symbols_and_converted_costs() {
    let folder = tempfile::tempdir().unwrap();
    let holes = r#"<instance format="XCSP3" type="CSP"> <variables>
        <array id="x" size="[2][2]"> <domain for="x[0][1] x[1][0]"> 0..1 </domain> </array>
        <array id="c" size="[2]" type="symbolic"> red blue </array> </variables>
        <constraints> <intension> lt(x[0][1],x[1][0]) </intension> <intension> ne(c[0],c[1]) </intension> </constraints>
        </instance>"#;
    let costs = "costs 2 3 2 9\n3 3\n2 0 1 2 2\n0 0 9\n1 2 1\n1 0 0 1\n1 5\n";
    for original in [holes, costs] {
        let converted = scratch(folder.path(), "converted.xml");
        clauseway(["convert", &write(folder.path(), "original", original), "-o", &converted]).expect_code(0);
        assert_officially_valid(folder.path(), &converted);
    }
}
