//! Reformulations of CNF formulas as constraint problems.
