//! `clauseway decode`.

use crate::failure::{Failure, Outcome};

/// Not built yet.
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Outcome {
    Err(Failure::input("decode is not built yet"))
}
