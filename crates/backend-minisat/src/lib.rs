//! The MiniSat adapter.

/// MiniSat's core solver. Its preprocessor is left out, as it eliminates variables that later clauses use.
pub type Minisat = clauseway_backend::RustSat<rustsat_minisat::core::Minisat>;
