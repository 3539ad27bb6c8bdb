//! The Kissat adapter.
