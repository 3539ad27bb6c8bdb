//! The searches on the engine and on cost functions.

use crate::constant::table;

table! {
    /// In a long run, complete searches get less time if the gap is a greater share of the cost than this.
    HOPEFUL_GAP: f64 = 0.25, 0.001..=2.0;
    /// A run of this much work is long. Complete searches then get less time while local ones gain.
    LONG_RUN: u64 = 1_000_000_000, 1..=1_000_000_000_000;
    /// The work of annealing's first cooling. Each further one is half as long again.
    FIRST_COOLING: u64 = 5_000_000, 1..=1_000_000_000_000;
    /// By how much violations get cheaper in annealing while there is none, each time that it looks.
    PRICE_FALL: f64 = 0.03, 0.0..=0.9;
    /// By how much they get dearer while there is one.
    PRICE_RISE: f64 = 0.005, 0.0..=1.0;
    /// The fewest conflicts between restarts when optimising, as the way down from the root is dear.
    RESTART_CONFLICTS: i32 = 25, 1..=1_000_000;
    /// After this much work without a solution, a search begins on the model without its cost.
    COSTLESS_PATIENCE: u64 = 100_000_000, 0..=1_000_000_000_000;
    /// That search gets most of the time if presolve then leaves at most this share of the model.
    MOST_COSTLESS_SHARE: f64 = 0.7, 0.0..=1.0;
    /// The conflicts for showing that a core can do without one part of the cost.
    MINIMISING_CONFLICTS: u64 = 30, 1..=1_000_000;
    /// The conflicts for showing that a core's sum is greater still.
    RAISING_CONFLICTS: u64 = 300, 1..=1_000_000;
    /// Integers are eager up to the size at which they have this many literals in all.
    MOST_EAGER_LITERALS: u64 = 600_000, 0..=100_000_000;
    /// Pairs of tasks have their Booleans from the start, up to so many pairs in all.
    MOST_EAGER_PAIRS: usize = 60_000, 0..=100_000_000;
    /// A variable with more values is an amount or a time, unless it is used as a label.
    MOST_CHOICES: u64 = 64, 2..=10_000;
    /// No label with more values has a table of what they cost.
    MOST_PRICED_VALUES: u64 = 5000, 0..=1_000_000;
    /// Regions of a cost function network gain so many variables in four failures for each of its variables.
    REGION_GROWTH: usize = 50, 1..=10_000;
    /// The most variables of a cost function network that one shake changes.
    MOST_SHAKEN: usize = 30, 4..=10_000;
    /// How much worse a local optimum may be than the last, to be shaken in its place.
    SHAKE_TOLERANCE: f64 = 0.01, 0.0..=1.0;
    /// How often the tree of a region may depart from the first value.
    MOST_DISCREPANCIES: u32 = 3, 0..=100;
    /// The tree of a region gets so many times the work of its root.
    WORK_PER_ROOT: u64 = 20, 1..=10_000;
    /// The most variables that a region's next one is drawn from.
    MOST_CANDIDATES: usize = 256, 1..=100_000;
    /// In a cost function network, a domain with more values is halved instead of giving up one value at a time.
    MOST_UNSPLIT_VALUES: usize = 10, 2..=10_000;
    /// The work of a search's first turn. A unit of work is about a nanosecond.
    SHORTEST_TURN: u64 = 3_000_000, 10_000..=10_000_000;
    /// Turns grow up to this much work.
    LONGEST_TURN: u64 = 250_000_000, 10_000_000..=100_000_000_000;
    /// A model that takes more work to load gets no solver for cores, and from half of it no second model without symmetry.
    MOST_LOAD_FOR_CORES: u64 = 500_000_000, 0..=100_000_000_000;
    /// The engine looks for symmetries after at least this much work without a gain.
    SYMMETRY_PATIENCE: u64 = 200_000_000, 0..=1_000_000_000_000;
    /// The work that the user's search has to itself, unless it is free.
    GUIDED_OPENING: u64 = 100_000_000, 0..=1_000_000_000_000;
    /// The work for which hints, and then each kind of decisions, lead an incremental solve.
    INCREMENTAL_TURN: u64 = 50_000_000, 100_000..=100_000_000_000;
    /// A dive adds up its rows anew at each decision, so longer ones are left out.
    LONGEST_BALANCED_ROW: usize = 1000, 0..=1_000_000;
    /// To the user's search, a variable with more values has no holes, as counting them would cost too much.
    MOST_COUNTED_VALUES: u64 = 32, 1..=100_000;
    /// A tour move joins a node to one of so many nearest.
    TOUR_NEIGHBOURS: usize = 8, 1..=1000;
    /// A circuit with more nodes gets no tour moves, which need a matrix of its arcs.
    MOST_TOUR_NODES: usize = 3000, 0..=20_000;
    /// The three segments of a kick to a tour lie within so many nodes.
    KICK_REACH: usize = 50, 8..=10_000;
    /// The work that one neighbourhood may spend on search at first. It grows while nothing is found.
    FIRST_BUDGET: u64 = 4_000_000, 10_000..=10_000_000_000;
    /// The most work that one neighbourhood may spend on search.
    LAST_BUDGET: u64 = 300_000_000, 10_000..=100_000_000_000;
    /// The work of cutting out and presolving a neighbourhood, for each of its operands.
    OPERAND_WORK: u64 = 350, 1..=100_000;
    /// A model that takes more work to load gets no repairs, as each passes over all of it.
    MOST_LOAD_FOR_REPAIRS: u64 = 600_000_000, 0..=100_000_000_000;
    /// The conflicts that a repair may take at first. They grow while nothing is found.
    REPAIR_CONFLICTS: f64 = 30.0, 1.0..=100000.0;
    /// About the most choices that a repair frees.
    LARGEST_REPAIR: usize = 300, 1..=100_000;
    /// Feasibility jump tries each value of a variable with no more.
    MOST_TRIED_VALUES: u64 = 128, 2..=100_000;
    /// How many variables of violated rows feasibility jump looks at for each move.
    JUMP_SAMPLE: usize = 12, 1..=10_000;
    /// A factor on the time of the user's search.
    ANNOTATIONS_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of dives.
    DIVES_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of feasibility jump.
    JUMP_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of rounding.
    ROUNDING_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of the descent.
    DESCENT_SHARE: f64 = 1.0, 0.1..=1000.0;
    /// A factor on the time of the descent with the relaxation.
    RELAXATION_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of cores.
    CORES_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of tour moves.
    TOURS_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of neighbourhoods.
    NEIGHBOURHOODS_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of repairs.
    REPAIRS_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// A factor on the time of annealing.
    ANNEALING_SHARE: f64 = 1.0, 0.0..=1000.0;
    /// Whether the engine's CaDiCaL runs its inprocessing.
    INPROCESSING: i32 = 0, 0..=1;
    /// Functions of several variables have a literal for each case, up to so many cases in all.
    MOST_EAGER_CASES: u64 = 8000, 0..=100_000_000;
}
