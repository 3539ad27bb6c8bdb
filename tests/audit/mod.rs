//! `clauseway audit`.

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::support::{Run, clauseway, write};

const CHAIN: &str = r#"<instance format="XCSP3" type="CSP">
<variables> <var id="a"> 1..3 </var> <var id="b"> 1..3 </var> <var id="c"> 1..3 </var> </variables>
<constraints>
<intension> ne(b,c) </intension>
<intension id="less"> lt(a,b) </intension>
</constraints>
</instance>"#;

fn audit(folder: &TempDir, instance: &str, options: &str) -> Run {
    let path = write(folder.path(), "instance.xml", instance);
    clauseway(["audit", &path].into_iter().chain(options.split(' ')))
}

fn generate(arguments: &str) -> String {
    clauseway(format!("generate {arguments}").split(' ')).expect_code(0).stdout
}

#[test]
fn it_names_the_strongest_level_and_how_the_states_were_chosen() {
    let folder = tempdir().unwrap();
    let strongest =
        |options| audit(&folder, CHAIN, options).expect_code(0).lines("strongest level: ").concat();
    assert_eq!(strongest("--encoding direct"), "fc (forward checking), exhaustive");
    assert_eq!(
        strongest("--encoding direct --exhaustive-limit 0 --samples 50"),
        "fc (forward checking), sampled"
    );

    let triangle = generate("graph-colouring --nodes 3 --edges 3 --colours 2");
    let run = audit(&folder, &triangle, "--encoding support --expect ac").expect_code(0);
    assert_eq!(run.lines("strongest level: "), ["ac (arc consistency), exhaustive"]);
}

#[test]
fn a_missed_level_exits_1_with_a_counterexample_that_can_be_audited_again() {
    let folder = tempdir().unwrap();
    let saved = write(folder.path(), "saved.xml", "");
    let run = audit(&folder, CHAIN, &format!("--encoding direct --expect ac --counterexample {saved}"))
        .expect_code(1);
    assert_eq!(run.lines("  constraint "), ["2: intension less (line 5) on a b"]);
    assert_eq!(run.lines("  arc consistency removes "), ["a = 3, b = 1, and propagation does not"]);

    let run = clauseway(["audit", &saved, "--encoding", "direct", "--expect", "ac", "--output", "json"])
        .expect_code(1);
    let report: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((&report["strongest"], &report["states"]), (&json!("fc"), &json!(343)));
    assert_eq!(
        report["counterexample"],
        json!({"constraints": [1], "restrictions": {}, "difference": {"a": [3], "b": [1]}, "contradiction": false})
    );
}

#[test]
fn failed_literals_raise_a_sequence_to_global_consistency() {
    let folder = tempdir().unwrap();
    let sequence = generate("sequence --length 6 --width 4 --min 2 --max 2");
    audit(&folder, &sequence, "--encoding direct --expect global").expect_code(1);
    audit(&folder, &sequence, "--encoding direct --expect global --failed-literals").expect_code(0);
}

#[test]
fn what_cannot_be_audited_is_a_usage_error() {
    let folder = tempdir().unwrap();
    for (instance, options, complaint) in [
        (CHAIN, "--expect strong", "`strong` is no level"),
        (CHAIN, "--encoding direct --budget 3", "budget"),
        (CHAIN, "--encoding direct --expect ac --effort 0", "too costly"),
        (&CHAIN.replace("1..3", "0..2000000000"), "--encoding order", "values in all"),
        (&generate("warehouse --warehouses 2 --stores 2"), "--encoding direct", "no hard constraint"),
    ] {
        let run = audit(&folder, instance, options).expect_code(2);
        assert!(run.stderr.contains(complaint), "{run:?}");
    }
}
