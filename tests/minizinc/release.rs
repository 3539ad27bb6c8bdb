//! The release archive, assembled around the binary under test.

use std::process::Command;

use crate::support::{BINARY, Run, root};

#[test]
#[ignore = "needs MiniZinc, jq and all five backends; run scripts/test"]
fn the_unpacked_archive_solves_the_examples() {
    let run =
        Run::of(Command::new(root().join("scripts/check-install")).args(["archive", "--binary", BINARY]));
    assert_eq!(run.expect_code(0).lines("archive: "), ["ok"]);
}
