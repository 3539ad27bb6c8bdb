//! Files in every format as people really save them.

use clauseway_formats::{limits, read_bytes, read_path};

use super::files_in;
use crate::support::{clauseway, corpus, write};

/// One small file in each format, with a comment where the format has them.
const SAMPLES: [&str; 6] = [
    "<instance>\n<!-- café -->\n<variables> <var id=\"a\"> 0..2 </var> </variables>\n<constraints> <intension> ne(a,1) </intension> </constraints>\n</instance>\n",
    "café 2 2 1 9\n2 2\n2 0 1 0 1\n0 0 10\n",
    "# café\n{ \"problem\": { \"name\": \"p\", \"mustbe\": \"<9\" },\n\"variables\": { \"a\": 2 },\n\"functions\": { \"f\": { \"scope\": [ \"a\" ], \"costs\": [ 4, 1 ] } } }\n",
    "% café\nvar 1..3: a :: output_var;\nconstraint int_ne(a, 2);\nsolve satisfy;\n",
    "c café\np cnf 2 2\n1 2 0\n-1 2 0\n",
    "c café\nh 1 2 0\n3 -1 0\n",
];

#[test]
fn encodings_line_ends_and_names_change_nothing() {
    for clean in SAMPLES {
        let expected = read_bytes("plain", clean).unwrap();
        let marked = format!("\u{feff}{clean}");
        let variants: [Vec<u8>; 7] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            clean.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            clean.chars().map(|character| u8::try_from(character).unwrap()).collect(),
            clean.replace('\n', "\r\n").into(),
            clean.replace('\n', "\r").into(),
            format!("{}\n\n", clean.replace(' ', "\t")).into(),
        ];
        for (variant, name) in variants.into_iter().zip(["plain", "WRONG.TXT"].into_iter().cycle()) {
            let instance = read_bytes(name, variant).unwrap();
            assert_eq!((instance.format, &instance.problem), (expected.format, &expected.problem));
        }
        let spaced = read_bytes("plain", format!("\n\n{}", clean.replace('\n', "\n\n"))).unwrap();
        assert_eq!((spaced.format, spaced.problem.variables), (expected.format, expected.problem.variables));
    }
}

#[test]
fn a_cut_file_gets_status_2_with_its_name_and_line() {
    let folder = tempfile::tempdir().unwrap();
    for clean in SAMPLES {
        let file = write(folder.path(), "cut", &clean[..clean.len() - 3]);
        let run = clauseway(["solve", &file]).expect_code(2);
        assert!(run.stderr.contains(&format!("{file}: line ")), "{clean}: {run:?}");
    }
}

#[test]
fn the_deepest_expression_allowed_goes_through_every_command() {
    let folder = tempfile::tempdir().unwrap();
    let depth = limits::NESTING - 1;
    let expression = format!("eq({}a{},{depth})", "add(".repeat(depth), ",1)".repeat(depth));
    let file = write(folder.path(), "deep.xml", SAMPLES[0].replace("ne(a,1)", &expression));
    let answer = clauseway(["solve", &file]).expect_code(0);
    assert!(answer.lines("v ")[0].contains("<values> 0 </values>"), "{answer:?}");
    clauseway(["check", &file, &write(folder.path(), "answer", answer.stdout)]).expect_code(0);
    assert!(clauseway(["convert", &file]).expect_code(0).stdout.contains(&expression));
}

#[test]
#[ignore = "needs CLAUSEWAY_CORPUS"]
fn every_xcsp3_instance_of_the_corpus_is_read() {
    for folder in ["models", "competition"] {
        for path in files_in(&corpus(folder), ".xml") {
            let instance = read_path(&path).unwrap_or_else(|error| panic!("{error}"));
            assert_eq!(
                (instance.problem.validate(), instance.warnings),
                (Ok(()), Vec::new()),
                "{}",
                path.display()
            );
        }
    }
}
