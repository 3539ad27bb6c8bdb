//! The conformance suite.

use clauseway_backend::conformance;
use clauseway_backend_minisat::Minisat;

#[test]
fn conforms() {
    let report = conformance::run(|config| Ok(Box::new(Minisat::new(config)?)));
    assert!(report.passed(), "{report}");
}
