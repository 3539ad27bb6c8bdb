//! Limits, signals and closed pipes. The problems would take years, so ending at all is the test.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use super::{Model, assert_has, backends, values};
use crate::support::{BINARY, Run};

fn start(mut command: Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// A problem whose direct encoding has about 10^8 clauses.
fn huge() -> Model {
    Model::new("<array id='x' size='[600]'>1..600</array>", "<allDifferent>x[]</allDifferent>", "")
}

#[test]
fn the_time_limit_holds_while_solving_on_every_backend() {
    let model = Model::pigeons(20);
    for backend in backends().iter().map(String::as_str).chain(["dp", "walksat"]) {
        let answer = model.json(&format!("--encoding direct --time-limit 0.3 --backend {backend}"));
        assert_eq!((answer["status"].as_str(), answer["limit"].as_str()), (Some("unknown"), Some("time")));
    }
}

#[test]
fn the_time_limit_holds_while_reading() {
    let mut command = Command::new(BINARY);
    command.args(["solve", "-", "--count", "--time-limit", "0.1"]);
    let mut child = start(command);
    let _never_closed = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    assert!(output.stdout.starts_with(b"s UNKNOWN\nd FOUND SOLUTIONS 0\nc the time limit was reached\n"));
}

#[test]
fn limits_hold_while_encoding() {
    assert_eq!(huge().json("--encoding direct --time-limit 0.2")["limit"], "time");
    assert_eq!(huge().json("--encoding direct --memory-limit 40")["limit"], "memory");
    let model = huge();
    assert_has(
        &model.run("encode", "--encoding direct --time-limit 0.2 -o cut").expect_code(2).stderr,
        "time limit",
    );
    assert!(!model.folder.path().join("cut").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_system_refuses_is_a_limit_too() {
    let model = huge();
    for backend in ["kissat", "cadical", "varisat"] {
        let script = "ulimit -c 0; ulimit -d 570000; exec \"$@\"";
        let options = ["--encoding", "direct", "--backend", backend];
        let run = Run::of(
            Command::new("sh").args(["-c", script, "sh", BINARY, "solve", &model.path]).args(options),
        );
        assert_eq!(run.expect_code(0).stdout, "s UNKNOWN\nc the memory limit was reached\n", "{backend}");
    }
}

#[test]
fn a_signal_gives_the_best_solution_so_far() {
    let model = Model::pigeons(20);
    for (signal, backend) in [("-INT", "cadical"), ("-TERM", "varisat")] {
        let mut child =
            start(model.command("solve", &format!("--max-csp --encoding direct --backend {backend}")));
        let mut reader = BufReader::new(child.stdout.take().unwrap());
        let mut stdout = String::new();
        while !stdout.lines().any(|line| line.starts_with("o ")) {
            assert_ne!(reader.read_line(&mut stdout).unwrap(), 0, "{stdout}");
        }
        Run::of(Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())])).expect_code(0);
        reader.read_to_string(&mut stdout).unwrap();
        let run = Run { code: child.wait().unwrap().code(), stdout, stderr: String::new() }.expect_code(0);
        assert_eq!(run.lines("s "), ["SATISFIABLE"]);
        let holes: Vec<_> = values(&run)[0].split(' ').collect();
        let clashes: usize =
            (0..holes.len()).map(|at| holes[..at].iter().filter(|&&hole| hole == holes[at]).count()).sum();
        assert_eq!(run.lines("o ").pop(), Some(clashes.to_string().as_str()));
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let model =
        Model::new("<array id='x' size='[40]'>1..40</array>", "<intension>ne(x[0],x[1])</intension>", "");
    for (name, options) in
        [("solve", "--all"), ("solve", "--all --output json"), ("encode", "--encoding direct")]
    {
        let mut child = start(model.command(name, options));
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{name} {options}");
    }
}
