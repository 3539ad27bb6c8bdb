//! The Python examples.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::support::{BINARY, Run, root};

fn python(arguments: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let inherited = env::var_os("PATH").unwrap_or_default();
    let ours = Path::new(BINARY).parent().unwrap().to_owned();
    let path = env::join_paths([ours].into_iter().chain(env::split_paths(&inherited))).unwrap();
    let mut command = Command::new(root().join(".tools/venv/bin/python"));
    command.arg("-B").args(arguments).current_dir(folder.path());
    Run::of(command.env("PATH", path).env("PYTHONPATH", root().join("examples/python"))).expect_code(0).stdout
}

/// Runs an example that prints a status and a list.
fn example(name: &str) -> (String, Vec<i64>) {
    let output = python(&[root().join("examples/python").join(name).to_str().unwrap()]);
    let (status, list) = output.trim().split_once(' ').unwrap();
    (status.to_owned(), serde_json::from_str(list).unwrap_or_else(|_| panic!("{output}")))
}

#[test]
#[ignore = "needs PyCSP3; run scripts/test"]
fn pycsp3_places_eight_queens() {
    let (status, queens) = example("queens_pycsp3.py");
    assert_eq!((status.as_str(), queens.len()), ("SAT", 8));
    for (i, j) in (0..8).flat_map(|j| (0..j).map(move |i| (i, j))) {
        assert!(![0, (j - i) as u64].contains(&queens[i].abs_diff(queens[j])), "{queens:?}");
    }
}

#[test]
#[ignore = "needs CPMpy; run scripts/test"]
fn cpmpy_finds_the_shortest_ruler() {
    let (status, marks) = example("golomb_cpmpy.py");
    assert_eq!((status.as_str(), marks.len(), marks[5]), ("optimal", 6, 17));
}

#[test]
#[ignore = "needs CPMpy; run scripts/test"]
fn cpmpy_expressions_reach_the_optima_of_its_own_solver() {
    let script = "
import cpmpy as cp
from clauseway_cpmpy import solve
x, b = cp.intvar(-3, 4, shape=(4,)), cp.boolvar(shape=(2,))
for constraint in [
    (x[0] // x[1] == -1) & (x[2] % 3 == -2) & (abs(x[3]) < x[1] ** 2),
    (b[0] ^ b[1]) & (~b[0]).implies(x[x[0]] == -x[1]) & (cp.max(x) - cp.min(x) == 3),
    cp.Circuit(x) | (x[0] * x[1] > 20),
    b[1] == cp.AllDifferent(x),
    [cp.Table(x[:2], [[1, 2], [-3, 0]]), cp.Count(x, 2) == 1, cp.AllDifferent(x[2], 4, x[3] + 1), True],
    cp.Cumulative(x, duration=[2, 3, 1, 2], demand=[1, 2, 1, 2], capacity=2),
    [b[0], ~b[0]],
]:
    model = cp.Model(constraint, maximize=3 * x[0] - 2 * x[1] + x[x[2]] + x[3] + b[0])
    expected = model.objective_value() if model.solve(solver='ortools', num_workers=1) else None
    status = solve(model)
    assert status == ('unsatisfiable' if expected is None else 'optimal'), constraint
    assert expected is None or model.objective_.value() == expected, constraint
    print(status)
";
    assert_eq!(python(&["-c", script]).lines().count(), 7);
}
