//! The default search against RC2, on the same WCNF files: `cargo bench -p clauseway --bench maxsat`.
//!
//! RC2 comes from `scripts/setup/rc2.sh`. With `CLAUSEWAY_CORPUS`, its weighted CSPs join the
//! generated files. A number after `--` sets the seconds that each solver has for each file.

use std::fmt::Write as _;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

use rand::seq::index::sample;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const BINARY: &str = env!("CARGO_BIN_EXE_clauseway");
const DEFAULT_SECONDS: f64 = 3.0;

/// A formula in the making. A clause without a weight is hard.
struct Wcnf {
    text: String,
    random: ChaCha8Rng,
}

impl Wcnf {
    fn new(seed: usize) -> Self {
        Self { text: String::new(), random: ChaCha8Rng::seed_from_u64(seed as u64) }
    }

    fn clause(&mut self, weight: Option<u64>, literals: impl IntoIterator<Item = i64>) {
        self.text += &weight.map_or("h".to_owned(), |weight| weight.to_string());
        literals.into_iter().chain([0]).for_each(|literal| write!(self.text, " {literal}").unwrap());
        self.text.push('\n');
    }

    fn variables(&mut self, among: usize, count: usize) -> Vec<i64> {
        sample(&mut self.random, among, count).into_iter().map(|index| index as i64 + 1).collect()
    }

    fn literals(&mut self, among: usize, count: usize) -> Vec<i64> {
        self.variables(among, count).into_iter().map(|v| if self.random.random() { v } else { -v }).collect()
    }

    /// Soft unit clauses that want each variable true, or with a `sign` of -1 false.
    fn prefer(mut self, variables: usize, sign: i64, heaviest: u64) -> String {
        for variable in 1..=variables as i64 {
            let weight = self.random.random_range(1..=heaviest);
            self.clause(Some(weight), [sign * variable]);
        }
        self.text
    }
}

fn max_two_sat(variables: usize) -> String {
    let mut formula = Wcnf::new(variables);
    for _ in 0..3 * variables {
        let literals = formula.literals(variables, 2);
        formula.clause(Some(1), literals);
    }
    formula.text
}

fn fewest_ones(variables: usize) -> String {
    let mut formula = Wcnf::new(variables);
    for _ in 0..3 * variables {
        let literals = formula.literals(variables, 3);
        formula.clause(None, literals);
    }
    formula.prefer(variables, -1, 1)
}

fn independent_set(vertices: usize) -> String {
    let mut formula = Wcnf::new(vertices);
    for _ in 0..4 * vertices {
        let edge = formula.variables(vertices, 2);
        formula.clause(None, edge.into_iter().map(|vertex| -vertex));
    }
    formula.prefer(vertices, 1, 20)
}

fn set_cover(sets: usize) -> String {
    let mut formula = Wcnf::new(sets);
    for _ in 0..sets / 2 {
        let covering = formula.variables(sets, 8);
        formula.clause(None, covering);
    }
    formula.prefer(sets, -1, 100)
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    let mut generate = |name: &str, family: fn(usize) -> String, sizes: [usize; 3]| {
        for size in sizes {
            let path = files.push_mut(folder.join(format!("{name}-{size}.wcnf")));
            std::fs::write(path, family(size)).unwrap();
        }
    };
    generate("max-2-sat", max_two_sat, [80, 120, 160]);
    generate("fewest-ones", fewest_ones, [80, 110, 140]);
    generate("independent-set", independent_set, [60, 90, 120]);
    generate("set-cover", set_cover, [150, 250, 350]);
    if let Some(corpus) = std::env::var_os("CLAUSEWAY_CORPUS") {
        let entries =
            std::fs::read_dir(Path::new(&corpus).join("wcsp")).expect("the corpus has a wcsp folder");
        let mut sources: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
        sources.sort();
        for source in sources {
            if let Some((name, _)) = source.file_name().unwrap().to_string_lossy().split_once(".wcsp") {
                let path = folder.join(format!("{name}.wcnf"));
                let status = Command::new(BINARY).arg("encode").arg(&source).arg("-o").arg(&path).status();
                assert!(status.unwrap().success(), "{name} is encoded");
                // RC2 fails on a file without soft clauses.
                let text = std::fs::read_to_string(&path).unwrap();
                files.extend(text.lines().any(|line| !line.starts_with(['c', 'h'])).then_some(path));
            }
        }
    }
    files
}

/// The proved optimum and the seconds that it took, start-up included.
fn prove(command: &mut Command, log: &Path, limit: Duration) -> Option<(i128, f64)> {
    let start = Instant::now();
    let child = command.stdin(Stdio::null()).stdout(File::create(log).unwrap()).spawn();
    let mut child = child.expect("the solver starts; scripts/setup/rc2.sh installs RC2");
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > limit {
            child.kill().unwrap();
            child.wait().unwrap();
            return None;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    let seconds = start.elapsed().as_secs_f64();
    let output = std::fs::read_to_string(log).unwrap();
    assert!(output.contains("s OPTIMUM FOUND"), "{command:?} ended without an optimum:\n{output}");
    let cost = output.lines().rev().find_map(|line| line.strip_prefix("o ")).expect("an o line");
    Some((cost.parse().unwrap(), seconds))
}

fn main() -> ExitCode {
    let seconds = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(DEFAULT_SECONDS);
    let limit = Duration::from_secs_f64(seconds);
    let rc2 = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../.tools/venv/bin/rc2.py");
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    let (mut proved, mut ratios, mut agree) = ([0, 0], Vec::new(), true);
    println!("{:<24}{:>12}{:>12}{:>12}", "file", "optimum", "Clauseway", "RC2");
    let files = files(folder.path());
    for file in &files {
        let ours = prove(Command::new(BINARY).arg("solve").arg(file), &log, limit);
        // RC2's configuration for the MaxSAT Evaluation 2018, which minimises and exhausts cores.
        let theirs = prove(Command::new(&rc2).args(["-v", "-c", "b"]).arg(file), &log, limit);
        let time =
            |result: Option<(i128, f64)>| result.map_or("-".into(), |result| format!("{:.2} s", result.1));
        let optimum = ours.or(theirs).map_or("-".into(), |result| result.0.to_string());
        let name = file.file_stem().unwrap().to_string_lossy();
        println!("{name:<24}{optimum:>12}{:>12}{:>12}", time(ours), time(theirs));
        proved = [proved[0] + usize::from(ours.is_some()), proved[1] + usize::from(theirs.is_some())];
        if let Some((ours, theirs)) = ours.zip(theirs) {
            ratios.push((ours.1 / theirs.1).ln());
            if ours.0 != theirs.0 {
                println!("  RC2 gives {} instead", theirs.0);
                agree = false;
            }
        }
    }
    println!("proved within {seconds} s, of {}: Clauseway {}, RC2 {}", files.len(), proved[0], proved[1]);
    let ratio = (ratios.iter().sum::<f64>() / ratios.len() as f64).exp();
    println!("time against RC2 on the {} that both prove, geometric mean: {ratio:.2}", ratios.len());
    if agree { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
