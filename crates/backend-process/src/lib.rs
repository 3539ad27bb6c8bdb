//! The adapter for SAT solvers that run as a process.
