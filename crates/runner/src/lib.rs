//! Solves, counts and optimises constraint problems with SAT solvers.
