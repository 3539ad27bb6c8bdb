//! The papers' experiments in `examples/papers`, run on instances small enough for a test.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fs;
use std::process::Command;

use crate::support::{BINARY, Run, root, write};

/// A row of `grid export`, by column.
type Row = HashMap<String, String>;

const FOLDER: &str = "examples/papers";

/// Runs an experiment with one small instance for each of these sweeps. Every cell must be solved, and all agree.
fn run_small(name: &str, sweeps: &[(&str, &str)], ace: &str) -> Vec<Row> {
    let folder = tempfile::tempdir().unwrap();
    let mut grid = fs::read_to_string(root().join(FOLDER).join(format!("{name}.toml"))).unwrap();
    grid += "[sizes.small]\ntime-limit = 300\n";
    grid.extend(sweeps.iter().map(|(sweep, keys)| format!("generate.{sweep} = {{ {keys}, seeds = [1] }}\n")));
    write(folder.path(), "grid.toml", grid);
    let clauseway = |words: &str| {
        let mut command = Command::new(BINARY);
        Run::of(command.args(words.split(' ')).env("ACE_JAR", ace).current_dir(&folder)).expect_code(0)
    };
    clauseway("grid run grid.toml --size small --out out");
    let table = clauseway("grid export out").stdout;
    let rows: Vec<Row> =
        csv::Reader::from_reader(table.as_bytes()).deserialize().map(Result::unwrap).collect();
    let mut answers: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for row in &rows {
        assert!(["satisfiable", "unsatisfiable", "optimal"].contains(&row["status"].as_str()), "{row:?}");
        answers.entry(&row["instance"]).or_default().insert((&row["status"], &row["objective"]));
    }
    assert!(answers.len() >= sweeps.len() && answers.values().all(|set| set.len() == 1), "{answers:?}");
    rows
}

/// The sum of a column over one configuration's cells.
fn total(rows: &[Row], configuration: &str, column: &str) -> u64 {
    let cells = rows.iter().filter(|row| row["configuration"] == configuration);
    cells
        .map(|row| row[column].parse::<u64>().unwrap())
        .reduce(|sum, value| sum + value)
        .expect(configuration)
}

#[test]
fn every_experiment_is_documented_and_is_a_grid_at_both_sizes() {
    let page = fs::read_to_string(root().join("docs/papers.md")).unwrap();
    for entry in fs::read_dir(root().join(FOLDER)).unwrap() {
        let file = entry.unwrap().path();
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(page.contains(&format!("`{name}`")), "docs/papers.md lacks {name}");
        let folder = tempfile::tempdir().unwrap();
        let without_java = fs::read_to_string(&file).unwrap().replace("java -jar ${ACE_JAR}", "true");
        let copy = write(folder.path(), "grid.toml", without_java);
        let cells = |size: &[&str]| {
            let mut command = Command::new(BINARY);
            command.args(["grid", "run", &copy, "--dry-run"]).args(size);
            Run::of(&mut command).expect_code(0).stdout.lines().count()
        };
        assert!(cells(&[]) < cells(&["--size", "paper"]), "{name}");
    }
}

#[test]
fn dp_searches_less_on_support_than_on_direct() {
    let sweeps = [
        ("n50", "variables = 12, values = 5, constraints = 30, nogoods = 14"),
        ("n100", "variables = 14, values = 5, constraints = 35, nogoods = 15"),
    ];
    let rows = run_small("gent-support", &sweeps, "");
    assert!(total(&rows, "dp/support", "branches") < total(&rows, "dp/direct", "branches"));
}

#[test]
fn novelty_solves_both_encodings() {
    let rows = run_small("gent-novelty", &[("binary", "variables = 10, constraints = 15, nogoods = 40")], "");
    assert!(total(&rows, "novelty+/support", "flips") > 0);
}

#[test]
fn the_stronger_encodings_of_random_networks_have_more_variables() {
    let rows = run_small(
        "bessiere-k-ac",
        &[("ternary", "variables = 6, values = 4, constraints = 12, nogoods = 30")],
        "",
    );
    let variables = |configuration| total(&rows, configuration, "sat_variables");
    assert_eq!([variables("cadical/direct"), variables("cadical/k-ac,k=2")], [24, 24]);
    assert!(variables("cadical/k-ac,k=1") > 24);

    let sweeps = [
        ("sparse", "variables = 8, values = 4, constraints = 12, nogoods = 7"),
        ("dense", "variables = 6, values = 4, constraints = 14, nogoods = 5"),
    ];
    let rows = run_small("bessiere-pic", &sweeps, "");
    let variables = |configuration| total(&rows, configuration, "sat_variables");
    assert!(variables("cadical/pic,joins=cliques") > variables("cadical/support"));
}

#[test]
fn mixed_is_smaller_than_support_on_instruction_scheduling() {
    let rows = run_small("bessiere-mixed", &[("blocks", "instructions = 6, arcs = 7")], "");
    assert!(total(&rows, "cadical/mixed", "literals") < total(&rows, "cadical/support", "literals"));
}

#[test]
fn the_four_support_encodings_find_one_optimum() {
    for (name, sweep) in [
        ("argelich-max-csp", ("binary", "variables = 6, constraints = 12, nogoods = 18")),
        ("argelich-warehouse", ("warehouse", "warehouses = 3, stores = 5")),
    ] {
        let rows = run_small(name, &[sweep], "");
        assert!(rows.len() == 4 && total(&rows, "cadical/support", "objective") > 0, "{rows:?}");
    }
}

#[test]
fn bacchuss_encodings_agree_with_their_decompositions() {
    let rows = run_small("bacchus-regular", &[("square", "size = 3, states = 4")], "");
    assert_eq!(rows.iter().map(|row| &row["status"]).collect::<BTreeSet<_>>().len(), 1, "{rows:?}");
    let rows = run_small("bacchus-sequence", &[("roster", "rows = 2, length = 10")], "");
    assert!(rows.iter().all(|row| row["status"] == "satisfiable"), "{rows:?}");
}

#[test]
#[ignore = "needs Java and PyCSP3; run scripts/test"]
fn ace_and_mac_agree_with_the_encodings() {
    let ace = Run::of(&mut Command::new(root().join("scripts/ace-jar"))).expect_code(0).stdout;
    let loose = "variables = 8, values = 4, constraints = 12, nogoods = 4";
    let tight = "variables = 6, values = 3, constraints = 12, nogoods = 7";
    let mut rows = run_small("bessiere-native-binary", &[("a", loose), ("b", tight)], ace.trim());
    rows.extend(run_small(
        "bessiere-native-ternary",
        &[("c", loose), ("d", tight), ("e", tight)],
        ace.trim(),
    ));
    let by_ace = rows.iter().filter(|row| row["configuration"] == "ace").map(|row| row["status"].as_str());
    assert_eq!(by_ace.collect::<BTreeSet<_>>(), BTreeSet::from(["satisfiable", "unsatisfiable"]));
}
