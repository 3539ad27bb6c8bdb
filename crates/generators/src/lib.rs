//! Seeded families of constraint problems.
