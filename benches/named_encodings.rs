//! How fast the direct and support encodings are made, at one size and at ten times that.
//!
//! The instances are random binary tables, each its own. The time is that of `encode`, from the problem
//! in memory to a sink that reads every literal. A number as argument sets the lesser size, in constraints.

use std::time::Instant;

use clauseway_encodings::{ClauseSink, EncodeOptions, Lit, Size, encode};
use clauseway_model::{Constraint, Problem};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CONSTRAINTS: usize = 2000;
const VALUES: i64 = 30;
const TIGHTNESS: f64 = 0.4;
const REPEATS: usize = 5;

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

/// The size, and the median of the seconds.
fn measure(problem: &Problem, name: &str) -> (Size, f64) {
    let spec = name.parse().expect("the encoding exists");
    let mut runs = [(); REPEATS].map(|()| {
        let (mut sink, start) = (Checksum(0), Instant::now());
        let size = encode(problem, &spec, &EncodeOptions::default(), &mut sink).expect("it fits").size();
        std::hint::black_box(sink.0);
        (size, start.elapsed().as_secs_f64())
    });
    runs.sort_by(|a, b| a.1.total_cmp(&b.1));
    runs[REPEATS / 2]
}

fn main() {
    let constraints = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(CONSTRAINTS);
    let sizes = [constraints, 10 * constraints];
    let problems = sizes.map(instance);
    println!("{VALUES} values, tightness {TIGHTNESS}, median of {REPEATS} runs");
    println!("encoding  constraints     clauses    literals  M clauses/s  M literals/s  time/clause  target");
    for (name, target) in ENCODINGS {
        let mut first = None;
        for (problem, constraints) in problems.iter().zip(sizes) {
            let (Size { clauses, literals, .. }, seconds) = measure(problem, name);
            let [clause_rate, literal_rate] = [clauses, literals].map(|count| count as f64 / seconds / 1e6);
            let ratio = *first.get_or_insert(clause_rate) / clause_rate;
            println!(
                "{name:<9} {constraints:>11} {clauses:>11} {literals:>11} {clause_rate:>12.1} {literal_rate:>13.1} \
                 {ratio:>11.2}x  {target}"
            );
        }
    }
}
