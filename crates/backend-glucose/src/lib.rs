//! The Glucose adapter.
