//! The Varisat adapter.
