//! Verdicts on an upgrade, from two grid runs.
