//! Searches on the engine: dives, descent, neighbourhoods and local search, and how they take turns.
//!
//! *Work* stands in for time, so that a run does not depend on the clock: a unit is about a nanosecond.
//! All of this is plumbing between Clauseway's crates, and may change in any release.

#![allow(missing_docs)]

mod anneal;
mod context;
mod cores;
mod descent;
mod dive;
mod enumerate;
mod instance;
mod jump;
mod kept;
mod model;
mod neighbourhoods;
mod outlook;
mod portfolio;
mod shares;
mod structure;
mod team;
mod tours;
mod weighted;

#[doc(hidden)]
pub use {
    clauseway_presolve::flatten::Unsupported,
    clauseway_propagators::Options,
    context::Board,
    enumerate::enumerate,
    instance::{Counters, End, backend_version},
    kept::{Kept, Verdict},
    model::{Guidance, Model},
    portfolio::{Portfolio, Role},
    team::Team,
    weighted::{CostNetwork, Finding, WeightedSearch},
};

type Random = rand_chacha::ChaCha8Rng;

const MILLISECOND: u64 = 1_000_000;
