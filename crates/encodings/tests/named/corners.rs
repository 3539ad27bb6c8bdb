//! Every encoding counts the solutions of every corner of XCSP3.

use std::path::Path;

use clauseway_model::check;

use crate::harness::{Encoded, specs};

#[test]
fn every_encoding_on_every_corner() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/corners");
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let corners: Vec<_> = expected.lines().skip(1).map(|line| line.split_once('\t').unwrap()).collect();
    assert!(!corners.is_empty());
    for (file, count) in corners {
        let problem = clauseway_formats::read_path(&folder.join(file)).unwrap().problem;
        for spec in specs(&[]) {
            let solutions = Encoded::new(&problem, &spec, false).solutions();
            assert_eq!(solutions.len().to_string(), count, "{spec} on {file}");
            assert!(solutions.iter().all(|solution| check(&problem, solution).is_ok()), "{spec} on {file}");
        }
    }
}
