//! Streams clauses into a sink of one's own, which tallies them by length.

use std::collections::BTreeMap;

use clauseway_runner::{ClauseSink, EncodeOptions, Lit, Problem, encode};

#[derive(Default)]
struct Lengths(BTreeMap<usize, u64>);

impl ClauseSink for Lengths {
    fn add_clause(&mut self, clause: &[Lit]) {
        *self.0.entry(clause.len()).or_default() += 1;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut problem = Problem::default();
    let [x, y] = ["x", "y"].map(|name| problem.add_variable(name, 1..=3));
    problem.add_constraint(x.differs(y));

    let mut lengths = Lengths::default();
    encode(&problem, &"direct,amo=pairwise".parse()?, &EncodeOptions::default(), &mut lengths)?;
    // Each variable takes some value and no two; three pairs of values conflict.
    assert_eq!(lengths.0, BTreeMap::from([(3, 2), (2, 2 * 3 + 3)]));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
