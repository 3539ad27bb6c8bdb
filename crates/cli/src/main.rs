//! The `clauseway` command: arguments in, text out.

mod commands;
mod failure;

use std::process::ExitCode;

use clap::Parser;

/// Solves constraint problems with SAT and MaxSAT solvers.
#[derive(Parser)]
#[command(name = "clauseway", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    Cli::parse().command.run().map_or_else(|failure| failure.report().into(), |()| ExitCode::SUCCESS)
}
