//! The reader against brute force.

use std::path::Path;

use crate::testing::solutions;

#[test]
fn the_corners_have_their_known_numbers_of_solutions() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/corners");
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert!(expected.lines().count() > 40);
    for line in expected.lines().skip(1) {
        let (file, count) = line.split_once('\t').unwrap();
        let problem = crate::read_path(&folder.join(file)).unwrap().problem;
        assert_eq!(solutions(&problem).len().to_string(), count, "{file}");
    }
}
