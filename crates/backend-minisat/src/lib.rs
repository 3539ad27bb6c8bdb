//! The MiniSat adapter.
