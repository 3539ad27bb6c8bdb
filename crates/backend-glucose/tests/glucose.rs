//! The conformance suite.

use clauseway_backend::conformance;
use clauseway_backend_glucose::Glucose;

#[test]
fn conforms() {
    let report = conformance::run(|config| Ok(Box::new(Glucose::new(config)?)));
    assert!(report.passed(), "{report}");
}
