//! The lists, the manual, the completions and the hints for mistyped names.

use clauseway_encodings::ENCODINGS;

use super::{Model, assert_has};
use crate::support::clauseway;

#[test]
fn a_mistyped_name_gets_the_nearest_valid_one() {
    let model = Model::permutation("");
    for (options, hint) in [
        ("--backend cadicl", "mean `cadical`"),
        ("--backend walksta", "mean `walksat`"),
        ("--backend process", "mean `process:COMMAND`"),
        ("--encoding suport", "mean `support`"),
        ("--output jsno", "'json'"),
        ("--cuont", "'--count'"),
        ("--time-limit soon", "number of seconds"),
        ("--time-limit NaN", "number of seconds"),
        ("--backend cadical,nonsense=1", "nonsense"),
    ] {
        assert_has(&model.run("solve", options).expect_code(2).stderr, hint);
    }
    assert_has(&clauseway(["slove"]).expect_code(2).stderr, "'solve'");
    assert_has(&clauseway(["man", "slove"]).expect_code(2).stderr, "`solve`");
}

#[test]
fn encodings_lists_the_whole_table() {
    let text = clauseway(["encodings"]).expect_code(0).stdout;
    let json: serde_json::Value = serde_json::from_str(&clauseway(["encodings", "--json"]).stdout).unwrap();
    for (index, info) in ENCODINGS.iter().enumerate() {
        assert!(text.lines().any(|line| line == info.name));
        assert_eq!(json[index]["strength"], info.strength);
    }
    assert_has(&clauseway(["encodings", "direct"]).stdout, "amo=pairwise|ladder");
}

#[test]
fn completions_offer_commands_encodings_and_backends() {
    for shell in ["bash", "zsh", "fish"] {
        let script = clauseway(["completions", shell]).expect_code(0).stdout;
        ["solve", "minimal-support", "varisat"].into_iter().for_each(|word| assert_has(&script, word));
    }
}

#[test]
fn help_and_the_manual_have_examples() {
    assert_has(&clauseway(["solve", "--help"]).expect_code(0).stdout, "clauseway solve model.xml --count");
    assert_has(&clauseway(["man"]).expect_code(0).stdout, ".TH clauseway 1");
    assert_has(&clauseway(["man", "solve"]).expect_code(0).stdout, "\\-\\-time\\-limit");
    let folder = tempfile::tempdir().unwrap();
    clauseway(["man", "--out", folder.path().to_str().unwrap()]).expect_code(0);
    assert!(folder.path().join("clauseway-solve.1").is_file());
}
