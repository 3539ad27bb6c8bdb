//! How fast the direct and support encodings are made, at one size and at ten times that.
//!
//! The instances are random binary tables, each its own. The time is that of `encode`, from the problem
//! in memory to a sink that reads every literal. A number as argument sets the lesser size, in constraints.
//!
//! Each run is a process of its own, as a user's is. Within one process the allocator would keep the lesser
//! size's memory from run to run, and only the greater would pay for fresh pages.

use std::process::Command;
use std::time::Instant;

use clauseway_encodings::{ClauseSink, EncodeOptions, Lit, encode};
use clauseway_model::{Constraint, Problem};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CONSTRAINTS: usize = 2000;
const VALUES: i64 = 30;
const TIGHTNESS: f64 = 0.4;
const REPEATS: usize = 11;
const ONE_RUN: &str = "--one-run";

/// Each encoding, with the rate that it should reach.
const ENCODINGS: [(&str, &str); 5] = [
    ("direct", "10 M clauses/s"),
    ("support", "30 M literals/s"),
    ("mixed", ""),
    ("tuple", ""),
    ("order", ""),
];

struct Checksum(usize);

impl ClauseSink for Checksum {
    fn add_clause(&mut self, clause: &[Lit]) {
        self.0 = clause.iter().fold(self.0, |sum, literal| sum.wrapping_add(literal.vidx()));
    }
}

fn instance(constraints: usize) -> Problem {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut problem = Problem::default();
    let x = problem.add_array("x", constraints / 10 + 2, 0..=VALUES - 1);
    for _ in 0..constraints {
        let first = random.random_range(0..x.len());
        let second = (first + random.random_range(1..x.len())) % x.len();
        let pairs = (0..VALUES * VALUES).map(|cell| [cell / VALUES, cell % VALUES]);
        problem.add_constraint(Constraint::forbidden(
            [x[first], x[second]],
            pairs.filter(|_| random.random_bool(TIGHTNESS)),
        ));
    }
    problem
}

struct Run {
    clauses: f64,
    literals: f64,
    seconds: f64,
}

fn print_one_run(name: &str, constraints: usize) {
    let (problem, spec) = (instance(constraints), name.parse().expect("the encoding exists"));
    let (mut sink, start) = (Checksum(0), Instant::now());
    let size = encode(&problem, &spec, &EncodeOptions::default(), &mut sink).expect("it fits").size();
    std::hint::black_box(sink.0);
    println!("{} {} {}", size.clauses, size.literals, start.elapsed().as_secs_f64());
}

fn run(name: &str, constraints: usize) -> Run {
    let program = std::env::current_exe().expect("the benchmark has a path");
    let output = Command::new(program).args([ONE_RUN, name, &constraints.to_string()]).output();
    let text = String::from_utf8(output.expect("it starts").stdout).expect("it prints text");
    let numbers: Vec<f64> = text.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let [clauses, literals, seconds] = numbers[..] else { panic!("a run of {name} failed") };
    Run { clauses, literals, seconds }
}

/// The median run of each size. The sizes alternate, so that a busy moment of the machine slows both.
fn measure(name: &str, sizes: [usize; 2]) -> [Run; 2] {
    let pairs = (0..REPEATS).map(|_| (run(name, sizes[0]), run(name, sizes[1])));
    <[Vec<Run>; 2]>::from(pairs.unzip::<_, _, Vec<_>, Vec<_>>()).map(|mut runs| {
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        runs.swap_remove(REPEATS / 2)
    })
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let constraints = arguments.iter().find_map(|argument| argument.parse().ok()).unwrap_or(CONSTRAINTS);
    if let [first, name, ..] = &arguments[..]
        && first == ONE_RUN
    {
        return print_one_run(name, constraints);
    }
    let sizes = [constraints, 10 * constraints];
    println!("{VALUES} values, tightness {TIGHTNESS}, median of {REPEATS} runs");
    println!("encoding  constraints     clauses    literals  M clauses/s  M literals/s  time/clause  target");
    for (name, target) in ENCODINGS {
        let mut first = None;
        for (Run { clauses, literals, seconds }, constraints) in measure(name, sizes).into_iter().zip(sizes) {
            let [clause_rate, literal_rate] = [clauses, literals].map(|count| count / seconds / 1e6);
            let ratio = *first.get_or_insert(clause_rate) / clause_rate;
            println!(
                "{name:<9} {constraints:>11} {clauses:>11} {literals:>11} {clause_rate:>12.1} {literal_rate:>13.1} \
                 {ratio:>11.2}x  {target}"
            );
        }
    }
}
