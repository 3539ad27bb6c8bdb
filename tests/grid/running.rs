//! What a run records, for each kind of instance and column.

use std::fs;

use super::{Lab, expect_in, prints_solution};
use crate::support::{self, BINARY, Run, clauseway};

const SWEEP: &str = "[[generate]]\nfamily = 'model-b'\nvariables = 4\nvalues = 2\nconstraints = 3\nnogoods = [0, 4]\nseeds = [5]";

#[test]
fn a_record_holds_the_answer_the_sizes_the_work_and_the_hashes() {
    let lab = Lab::new(
        "instances = ['*.xml']\nbackends = ['cadical']\nencodings = ['direct', 'order']\nseeds = [1, 2]",
    );
    let run = lab.run("--jobs 2").expect_code(0);
    expect_in(&run.stdout, "12 done (4 satisfiable, 4 unsatisfiable, 4 optimal), 0 pending");
    assert_eq!(run.stderr.lines().filter(|line| line.starts_with('[')).count(), 12);

    for row in lab.export("out") {
        let answer = [&row["status"], &row["objective"], &row["checked"]];
        match &*row["instance"] {
            "sat.xml" => assert_eq!(answer, ["satisfiable", "", "true"]),
            "unsat.xml" => assert_eq!(answer, ["unsatisfiable", "", ""]),
            _ => assert_eq!(answer, ["optimal", "1", "true"]),
        }
        for positive in ["seconds", "cpu_seconds", "peak_memory_mib", "sat_variables", "clauses", "literals"]
        {
            assert!(row[positive].parse::<f64>().unwrap() > 0.0, "{positive}: {row:?}");
        }
        for number in
            ["parse_seconds", "encode_seconds", "solve_seconds", "conflicts", "decisions", "propagations"]
        {
            assert!(row[number].parse::<f64>().is_ok(), "{number}: {row:?}");
        }
    }
    let row = &lab.export("out")[4];
    let instance = lab.path(&row["instance"]);
    let sum = Run::of(std::process::Command::new("sha256sum").arg(&instance)).stdout;
    assert_eq!(row["instance_hash"], sum[..64]);
    let solved =
        clauseway(["solve", instance.to_str().unwrap(), "--encoding", &row["encoding"], "--output", "json"]);
    let solved: serde_json::Value = serde_json::from_str(&solved.stdout).unwrap();
    assert_eq!(solved["stats"]["clause_hash"], row["clause_hash"]);

    assert_eq!(lab.read("out/grid.toml"), lab.read("grid.toml"));
    let manifest: serde_json::Value = serde_json::from_str(&lab.read("out/manifest.json")).unwrap();
    assert_eq!(manifest["product"]["version"], env!("CARGO_PKG_VERSION"));
    assert_eq!(manifest["product"]["backends"]["cadical"], row["backend_version"]);
    let machine = fs::read_dir(lab.path("out/machines")).unwrap().next().unwrap().unwrap().path();
    expect_in(&fs::read_to_string(machine).unwrap(), &row["host"]);
}

#[test]
fn a_sweep_runs_what_generate_writes_on_reference_algorithms_too() {
    let lab = Lab::new(&format!(
        "backends = ['mac', 'dp']\nencodings = ['direct', 'support']\n{SWEEP}\n\
         [[configurations]]\nname = 'walk'\nbackend = 'walksat'\nencoding = 'direct'\noptions = '--max-flips 50'"
    ));
    lab.run("").expect_code(0);
    let rows = lab.export("out");
    let outcomes: Vec<_> = rows
        .iter()
        .map(|row| format!("{} {} {}", row["parameter_nogoods"], row["configuration"], row["status"]))
        .collect();
    assert_eq!(
        outcomes[..4],
        ["0 mac satisfiable", "0 dp/direct satisfiable", "0 dp/support satisfiable", "0 walk satisfiable"]
    );
    assert_eq!(
        outcomes[4..],
        ["4 mac unsatisfiable", "4 dp/direct unsatisfiable", "4 dp/support unsatisfiable", "4 walk unknown"]
    );
    assert!(rows[0]["branches"].parse::<u64>().unwrap() > 0);
    assert_eq!(rows[7]["flips"], "50");

    let words = "generate model-b --variables 4 --values 2 --constraints 3 --nogoods 4 --seed 5";
    assert_eq!(
        lab.read(&format!("out/inputs/{}.xml", &rows[7]["instance_hash"][..32])),
        clauseway(words.split(' ')).stdout
    );
}

#[test]
fn max_csp_holds_for_our_cells_and_for_the_check_of_others() {
    let lab = Lab::new("instances = 'unsat.xml'\nmax-csp = true\nbackends = 'auto'");
    lab.add_solver("other", &prints_solution("OPTIMUM FOUND", "0 1 1"));
    lab.run("").expect_code(0);
    for configuration in ["auto/auto", "other"] {
        let cell = lab.cell_of(configuration);
        assert_eq!([&cell["status"], &cell["objective"]], ["optimal", "1"]);
    }
}

#[test]
fn an_outside_solver_is_a_column_whose_solution_is_checked() {
    let lab = Lab::new("instances = 'opt.xml'");
    lab.add_solver("ours", &format!("exec '{BINARY}' solve \"$1\""));
    lab.add_solver("unproved", &format!("printf '\\033[92m'; {}", prints_solution("SATISFIABLE", "3 0")));
    lab.add_solver("silent", "echo 's SATISFIABLE'");
    lab.add_solver("declines", "echo 's UNSUPPORTED'");
    lab.run("").expect_code(0);
    let outcome =
        |name| ["status", "objective", "checked", "solved"].map(|key| lab.cell_of(name)[key].clone());
    assert_eq!(outcome("ours"), ["optimal", "1", "true", "true"]);
    assert_eq!(outcome("unproved"), ["satisfiable", "3", "true", "false"]);
    assert_eq!(outcome("silent"), ["crash", "", "", "false"]);
    assert_eq!(outcome("declines"), ["refused", "", "", "false"]);

    lab.add_solver("wrong", &prints_solution("SATISFIABLE", "0 0"));
    lab.add_solver("boasts", &format!("echo 'o 0'; {}", prints_solution("OPTIMUM FOUND", "1 0")));
    let run = lab.run("").expect_code(1);
    expect_in(&run.stdout, "opt.xml: wrong (seed 1) gave a wrong answer");
    assert_eq!(outcome("wrong"), ["wrong", "", "false", "false"]);
    assert_eq!(outcome("boasts"), ["wrong", "", "false", "false"]);
}

#[test]
fn a_backend_whose_model_fails_the_check_fails_the_run() {
    let lab = Lab::new("instances = 'sat.xml'\nbackends = 'process:sh liar.sh'\nencodings = 'direct'");
    lab.write("liar.sh", "cat >/dev/null; echo 's SATISFIABLE'; echo 'v 1 -2 3 -4 0'; exit 10");
    lab.run("").expect_code(1);
    assert_eq!(lab.export("out")[0]["status"], "wrong");
}

#[test]
fn disagreements_come_first_and_fail_the_run() {
    let cases = [
        ("sat.xml", "echo 's UNSATISFIABLE'".to_owned(), "liar (seed 1) says unsatisfiable"),
        ("opt.xml", prints_solution("OPTIMUM FOUND", "2 0"), "liar (seed 1) says the optimum is 2"),
    ];
    for (instance, script, claim) in cases {
        let lab = Lab::new(&format!("instances = '{instance}'\nbackends = 'auto'"));
        lab.add_solver("liar", &script);
        for words in ["run grid.toml --out out", "run grid.toml --out out", "status out", "report out"] {
            let stdout = lab.grid(words).expect_code(1).stdout;
            expect_in(stdout.lines().nth(1).unwrap(), &format!("{instance}: cells disagree"));
            expect_in(&stdout, claim);
        }
        let page = lab.read("out/report.html");
        assert!(page.find("cells disagree").unwrap() < page.find("<table").unwrap());
    }
}

#[test]
fn a_dry_run_lists_what_is_left_and_its_worst_case() {
    let lab = Lab::new(&format!("instances = 'sat.xml'\nseeds = [1, 2]\ntime-limit = 100\n{SWEEP}"));
    let listing = lab.run("--dry-run --jobs 4").expect_code(0).stdout;
    assert_eq!(listing.lines().next(), Some("sat.xml  auto/auto  seed 1"));
    expect_in(&listing, "6 cells to run, 0 done before; worst case 3 min 20 s with 4 jobs");
    assert!(!lab.path("out").exists());
    lab.run("").expect_code(0);
    expect_in(&lab.run("--dry-run").expect_code(0).stdout, "0 cells to run, 6 done before");
    expect_in(&lab.grid("run grid.toml --dry-run").expect_code(0).stdout, "6 cells to run");
}

#[test]
fn the_directory_alone_verifies_and_repeats_the_run() {
    let lab = Lab::new(&format!("instances = '*.xml'\nencodings = 'direct'\n{SWEEP}"));
    lab.run("").expect_code(0);
    let colleague = Lab::new("");
    fs::rename(lab.path("out"), colleague.path("theirs")).unwrap();
    drop(lab);
    let verified = colleague.grid("verify theirs").expect_code(0).stdout;
    assert_eq!(verified, "Verified: the same answer in 5 cells, the same clause hash in 5\n");
    expect_in(&colleague.grid("verify theirs --sample 2").expect_code(0).stdout, "in 2 cells");

    colleague.grid("run theirs --out out").expect_code(0);
    let answers = |directory| {
        let rows = colleague.export(directory);
        rows.iter()
            .map(|row| ["instance", "status", "clause_hash"].map(|key| row[key].clone()))
            .collect::<Vec<_>>()
    };
    assert_eq!(answers("out"), answers("theirs"));

    let (journal, hash) = (colleague.journal(), answers("out")[0][2].clone());
    for (from, to, complaint) in
        [(&*hash, "0", "the clause hash was 0"), ("\"objective\":1", "\"objective\":2", "is 2, but now")]
    {
        colleague.write("out/records/local.jsonl", journal.replace(from, to));
        expect_in(&colleague.grid("verify out").expect_code(1).stdout, complaint);
    }
}

#[test]
fn shards_are_disjoint_and_merge_into_the_whole() {
    let lab = Lab::new("instances = '*.xml'\nseeds = { from = 1, to = 4 }");
    let shard = |k| {
        lab.grid(&format!("run grid.toml --shard {k}/3 --out shard{k}")).expect_code(0);
        lab.export(&format!("shard{k}")).len()
    };
    let sizes = [1, 2, 3].map(shard);
    assert!(sizes.iter().sum::<usize>() == 12 && !sizes.contains(&0), "{sizes:?}");
    expect_in(
        &lab.grid("merge shard1 shard2 --out out").expect_code(0).stdout,
        &format!("{} pending", sizes[2]),
    );
    lab.grid("merge shard1 shard2 shard3 --out out").expect_code(0);
    lab.expect_each_once("out", 12);
    expect_in(&lab.run("").expect_code(0).stderr, "0 cells to run, 12 done before");

    lab.write("sat.xml", super::UNSATISFIABLE);
    lab.grid("run grid.toml --shard 1/3 --out later").expect_code(0);
    expect_in(&lab.grid("merge later --out out").expect_code(2).stderr, "the instance sat.xml has changed");
    expect_in(&lab.run("--shard 0/3").expect_code(2).stderr, "K from 1 to N");
}

#[test]
fn a_terminal_gets_a_bar_with_the_time_left() {
    let lab = Lab::new("instances = '*.xml'");
    lab.add_solver("slow", "sleep 0.2; echo 's UNKNOWN'");
    let command = format!("stty cols 100 rows 30; '{BINARY}' grid run grid.toml --out out");
    let mut script = std::process::Command::new("script");
    script.args(["--quiet", "--return", "--command", &command, "/dev/null"]).env("TERM", "xterm");
    let screen = Run::of(script.env_remove("NO_COLOR").current_dir(lab.path(""))).expect_code(0).stdout;
    expect_in(&screen, "/3 cells, about ");
    assert!(!screen.contains("[1/3]"), "{screen}");
}

#[test]
fn the_example_is_a_grid_at_each_of_its_sizes() {
    let example = support::root().join("examples/grids/phase-transition.toml");
    let listing =
        |size: &[&str]| clauseway([&["grid", "run", example.to_str().unwrap(), "--dry-run"], size].concat());
    expect_in(&listing(&[]).expect_code(0).stdout, "× 6 configurations");
    expect_in(&listing(&["--size", "large"]).expect_code(0).stdout, "650 instances");
}
