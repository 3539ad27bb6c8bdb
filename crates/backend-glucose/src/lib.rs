//! The Glucose adapter.

/// Glucose's core solver. Its preprocessor is left out, as it eliminates variables that later clauses use.
pub type Glucose = clauseway_backend::RustSat<rustsat_glucose::core::Glucose>;
