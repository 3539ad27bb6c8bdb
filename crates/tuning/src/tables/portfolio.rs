//! Which of the engine, the eager clauses and local search runs when.

use crate::constant::table;

table! {
    /// The clauses' bound rises at a good pace if it would reach the best solution in so many rounds.
    CLOSING_ROUNDS: u64 = 12, 1..=1_000_000;
    /// While it does, the engine's proofs get up to this many times less time.
    MOMENTUM: f64 = 10.0, 0.0..=1000.0;
    /// A domain with more values is wide, and a reason to run the engine.
    MOST_NARROW_VALUES: u64 = 200, 1..=1_000_000_000;
    /// With fewer values in wide domains, a literal for each costs little.
    FEWEST_WIDE_VALUES: u64 = 2000, 0..=1_000_000_000_000;
    /// With more values in times and amounts, the eager encodings are not worth a try.
    MOST_EAGER_VALUES: u64 = 30_000, 0..=100_000_000;
    /// With more values, encoding alone takes longer than local search, which therefore goes first.
    MANY_VALUES: u64 = 50_000, 0..=1_000_000_000;
    /// The work of the engine's short try at a satisfaction problem. A unit is about 0.1 ms.
    ENGINE_TRY: u64 = 2500, 2..=10_000_000;
    /// A problem with fewer symmetries than 2 to this power is not worth stating anew.
    FEWEST_SYMMETRY_BITS: f64 = 2.0, 0.0..=1000000.0;
    /// The engine's work before the eager encoding starts, besides what the values earn it.
    HEAD_START: u64 = 1000, 0..=1_000_000_000;
    /// So many values earn the engine one more unit of head start.
    VALUES_PER_WORK: u64 = 4, 1..=1_000_000;
    /// The work of the eager descent in the first round.
    FIRST_TURN: u64 = 1000, 16..=10_000_000;
    /// The most work of the eager descent in any round.
    LONGEST_TURN: u64 = 30_000, 16..=1_000_000_000;
    /// Eager cores raise a term one step at a time, so they take only terms of so many steps on average.
    MOST_STEPS_PER_TERM: u64 = 300, 0..=100_000;
    /// Eager cores start with a greater share where terms have no more steps on average.
    NARROW_STEPS: u64 = 10, 0..=100_000;
    /// The most steps of all terms of the cost together, for eager cores to run.
    MOST_CORE_STEPS: u64 = 1_000_000, 0..=100_000_000;
    /// A factor on the engine's time where all variables are Booleans and all costs are penalties.
    MAXSAT_PACE: f64 = 0.15, 0.0..=100.0;
}
