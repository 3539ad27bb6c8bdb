//! How fast XCSP3 is read and encoded with `auto`, beside CaDiCaL's intake of the same clauses, and
//! how long the binary takes on a trivial instance.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use clauseway_backend::{Backend, Config};
use clauseway_encodings::{ClauseSink, Discard, EncodeOptions, Lit, Spec, encode};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

struct Intake(clauseway_backend_cadical::Cadical);

impl ClauseSink for Intake {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.0.add_clause(clause);
    }
}

fn instance(variables: &str, constraints: &str) -> String {
    format!(
        "<instance format=\"XCSP3\" type=\"CSP\"><variables>{variables}</variables>\
         <constraints>{constraints}</constraints></instance>"
    )
}

/// One table of random rows over 8 variables of 100 values.
fn table(rows: usize) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut tuples = String::new();
    for _ in 0..rows {
        let row: Vec<String> = (0..8).map(|_| rng.random_range(0..100).to_string()).collect();
        write!(tuples, "({})", row.join(",")).expect("writing to a string");
    }
    let extension = format!("<extension><list> x[] </list><supports>{tuples}</supports></extension>");
    instance("<array id=\"x\" size=\"[8]\"> 0..99 </array>", &extension)
}

/// Random sums of 10 variables of 10^6 values.
fn sums(count: usize) -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut sum = |_| {
        let list: Vec<String> = (0..10).map(|_| format!("x[{}]", rng.random_range(0..count))).collect();
        format!("<sum><list>{}</list><condition>(le,5000000)</condition></sum>", list.join(" "))
    };
    let constraints: String = (0..count).map(&mut sum).collect();
    instance(&format!("<array id=\"x\" size=\"[{count}]\"> 0..1000000 </array>"), &constraints)
}

/// The clauses, and the seconds to read the file and send them to the sink.
fn read_and_encode(path: &Path, sink: impl ClauseSink) -> (u64, f64) {
    let start = Instant::now();
    let problem = clauseway_formats::read_path(path).expect("the instance reads").problem;
    let encoding = encode(&problem, &Spec::default(), &EncodeOptions::default(), sink).expect("it encodes");
    (encoding.size().clauses, start.elapsed().as_secs_f64())
}

fn median(mut seconds: Vec<f64>) -> f64 {
    seconds.sort_by(f64::total_cmp);
    seconds[seconds.len() / 2]
}

fn start_to_exit(command: &mut Command) -> f64 {
    let mut run = |_| {
        let start = Instant::now();
        assert!(command.stdout(Stdio::null()).status().expect("the command starts").success());
        start.elapsed().as_secs_f64()
    };
    median((0..101).map(&mut run).collect())
}

fn main() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let path = folder.path().join("instance.xml");
    println!(
        "{:<22} {:>10} {:>14} {:>14} {:>7}",
        "instance", "clauses", "M/s, discarded", "M/s, CaDiCaL", "ratio"
    );
    let instances = [
        ("table, 10^5 rows", table(100_000)),
        ("table, 10^6 rows", table(1_000_000)),
        ("200 wide sums", sums(200)),
        ("2000 wide sums", sums(2000)),
    ];
    for (name, text) in instances {
        std::fs::write(&path, text).expect("the scratch folder is writable");
        let discarded = median((0..5).map(|_| read_and_encode(&path, Discard).1).collect());
        let solver = clauseway_backend_cadical::Cadical::new(&Config::default()).expect("CaDiCaL starts");
        let (clauses, loaded) = read_and_encode(&path, Intake(solver));
        let rate = |seconds: f64| clauses as f64 / seconds / 1e6;
        println!(
            "{name:<22} {clauses:>10} {:>14.1} {:>14.1} {:>7.1}",
            rate(discarded),
            rate(loaded),
            loaded / discarded
        );
    }

    let trivial =
        instance("<var id=\"x\"> 0..2 </var><var id=\"y\"> 0..2 </var>", "<intension> lt(x,y) </intension>");
    std::fs::write(&path, trivial).expect("the scratch folder is writable");
    let solving = start_to_exit(Command::new(env!("CARGO_BIN_EXE_clauseway")).arg("solve").arg(&path));
    let idle = start_to_exit(&mut Command::new("true"));
    println!("trivial instance, start to exit: {:.1} ms; `true` takes {:.1} ms", solving * 1e3, idle * 1e3);
}
