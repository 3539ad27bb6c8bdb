//! `clauseway man`.

use std::io;
use std::path::PathBuf;

use clap::CommandFactory;

use crate::Cli;
use crate::failure::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  clauseway man solve | man -l -
  clauseway man --out ~/.local/share/man/man1";

/// Prints a manual page, or installs them all
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The command whose page to print, such as `solve` or `grid run`
    command: Vec<String>,
    /// Write a page for every command into this folder
    #[arg(long, value_name = "DIR", conflicts_with = "command")]
    out: Option<PathBuf>,
}

pub fn run(args: Args) -> Outcome {
    let mut root = Cli::command().disable_help_subcommand(true);
    if let Some(folder) = args.out {
        let written = std::fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(root, &folder));
        return written
            .map_err(|error| Failure::Input(format!("cannot write to {}: {error}", folder.display())));
    }
    root.build();
    let mut command = &root;
    for name in &args.command {
        command = command.find_subcommand(name).ok_or_else(|| {
            let names = command.get_subcommands().map(clap::Command::get_name);
            let nearest = names.min_by_key(|other| strsim::damerau_levenshtein(name, other));
            let hint = nearest.map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default();
            Failure::Input(format!("there is no command `{name}`{hint}"))
        })?;
    }
    Ok(clap_mangen::Man::new(command.clone()).render(&mut io::stdout())?)
}
