//! The conformance suite, and what is particular to this adapter.

use clauseway_backend::{Backend, BackendError, Config, Limits, Lit, conformance};
use clauseway_backend_kissat::Kissat;

#[test]
fn conforms() {
    let report = conformance::run(|config| Ok(Box::new(Kissat::new(config)?)));
    assert!(report.passed(), "{report}");
}

#[test]
fn a_variable_beyond_its_range_is_an_error() {
    let mut solver = Kissat::new(&Config::default()).unwrap();
    solver.add_clause(&[Lit::positive(1 << 30)]);
    assert!(matches!(solver.solve(&[], &Limits::default()), Err(BackendError::Setup(_))));
}
