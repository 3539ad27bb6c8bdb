//! `clauseway regress`.

use crate::failure::{Failure, Outcome};

/// Not built yet.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    Err(Failure::input("regress is not built yet"))
}
