//! `clauseway convert`.

use super::scratch;
use crate::support::{clauseway, write};

pub const METHODS: [&str; 5] = ["place", "dual", "hidden", "literal", "non-binary"];

/// Its models set 1, 2, 3 and 4 to false, true, false and true; 5 and 6 are free.
pub const FORMULA: &str = "p cnf 6 7\n1 2 3 -4 0\n-1 0\n4 1 0\n-3 -4 0\n2 2 3 0\n5 -5 0\n-1 -2 -3 -4 5 0\n";

#[test]
fn the_optimum_survives_every_format_and_compression() {
    let folder = tempfile::tempdir().unwrap();
    let original = write(folder.path(), "f", "p wcnf 3 5 99\n99 1 2 0\n99 2 3 0\n3 -1 0\n9 -2 0\n4 -3 0\n");
    let mut previous = original;
    for name in ["a.xml.lzma", "b.wcnf.bz2", "c.wcsp.gz", "d.cfn.zst", "e.XML.xz"] {
        let next = scratch(folder.path(), name);
        clauseway(["convert", &previous, "-o", &next]).expect_code(0);
        let run = clauseway(["solve", &next]).expect_code(0);
        assert_eq!((run.lines("o ").last(), run.lines("s ")), (Some(&"7"), vec!["OPTIMUM FOUND"]), "{name}");
        previous = next;
    }
}

#[test]
fn a_refusal_names_the_cause_and_leaves_files_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    let existing = write(folder.path(), "old.cnf", "kept");
    for output in [existing.clone(), scratch(folder.path(), "new.cnf")] {
        let run = clauseway(["convert", "examples/queens.xml", "-o", &output]).expect_code(2);
        assert!(run.stderr.contains("cannot be written as CNF: q[0] is not over 0 and 1"), "{run:?}");
    }
    assert_eq!(std::fs::read_to_string(existing).unwrap(), "kept");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn flatzinc_converts_unless_a_range_had_to_be_assumed() {
    let folder = tempfile::tempdir().unwrap();
    let model =
        |domain: &str| format!("var {domain}: a;\nvar 1..3: b;\nconstraint int_lt(a, b);\nsolve satisfy;\n");
    let output = scratch(folder.path(), "m.xml");
    clauseway(["convert", &write(folder.path(), "m.fzn", model("1..3")), "-o", &output]).expect_code(0);
    assert_eq!(clauseway(["solve", &output, "--count"]).lines("d FOUND SOLUTIONS "), ["3"]);
    let run = clauseway(["convert", &write(folder.path(), "m.fzn", model("int"))]).expect_code(2);
    assert!(run.stderr.contains("without bounds") && run.stdout.is_empty(), "{run:?}");
}

#[test]
fn a_solution_of_each_encoding_maps_back_to_a_model() {
    let folder = tempfile::tempdir().unwrap();
    let (cnf, csp) = (write(folder.path(), "f.cnf", FORMULA), scratch(folder.path(), "f.xml"));
    for method in METHODS {
        for length in ["3", "9"] {
            let convert = ["convert", &cnf, "--as", method, "--max-clause-length", length];
            clauseway([&convert[..], &["-o", &csp]].concat()).expect_code(0);
            let answer = write(folder.path(), "answer", clauseway(["solve", &csp]).expect_code(0).stdout);
            let model = clauseway([&convert[..], &["--solution", &answer]].concat()).expect_code(0);
            assert!(model.lines("v ")[0].starts_with("-1 2 -3 4 "), "{method}: {model:?}");
            clauseway(["check", &cnf, &write(folder.path(), "model", model.stdout)]).expect_code(0);
        }
    }
}

#[test]
fn an_exponential_encoding_points_at_splitting() {
    let folder = tempfile::tempdir().unwrap();
    let literals: String = (1..=40).map(|variable| format!("{variable} ")).collect();
    let cnf = write(folder.path(), "f.cnf", format!("p cnf 40 1\n{literals}0\n"));
    let run = clauseway(["convert", &cnf, "--as", "hidden"]).expect_code(2);
    assert!(run.stderr.contains("--max-clause-length 3"), "{run:?}");
    clauseway(["convert", &cnf, "--as", "hidden", "--max-clause-length", "3"]).expect_code(0);
}
