//! Tests of minizinc.
