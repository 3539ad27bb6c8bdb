//! The conformance suite.

use clauseway_backend::conformance;
use clauseway_backend_varisat::Varisat;

#[test]
fn conforms() {
    let report = conformance::run(|config| Ok(Box::new(Varisat::new(config)?)));
    assert!(report.passed(), "{report}");
}
