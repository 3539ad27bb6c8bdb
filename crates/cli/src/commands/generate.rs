//! `clauseway generate`, with one subcommand for each row of the table of families.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command};
use clauseway_formats::{Format, WriteError, write_path};
use clauseway_generators::{Family, FileFormat, Parameter, families, family};

use crate::failure::{Failure, Outcome};

/// Write an instance of a seeded family; the same arguments give the same bytes everywhere
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    choice: Choice,
    /// The seed
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The file to write; `-` is standard output
    #[arg(short, long, global = true, value_name = "OUT", default_value = "-")]
    output: PathBuf,
}

/// A family with the parameters that were given.
struct Choice {
    family: &'static Family,
    arguments: Vec<(&'static str, String)>,
}

pub fn run(Args { choice, seed, output }: Args) -> Outcome {
    let problem = choice.family.generate(&choice.arguments, seed).map_err(Failure::input)?;
    let format = match choice.family.format {
        FileFormat::Dimacs => Format::Cnf,
        FileFormat::Wcsp => Format::Wcsp,
        _ => Format::Xcsp3,
    };
    write_path(&problem, format, &output).map_err(|error| write_failure(&output, error))
}

pub(super) fn write_failure(path: &Path, error: WriteError) -> Failure {
    match error {
        WriteError::Io(cause) if cause.kind() == std::io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::input(format!("cannot write {}: {error}", path.display())),
    }
}

fn flag(parameter: &Parameter) -> Arg {
    let default = parameter.default.map(|value| format!(" [default: {value}]")).unwrap_or_default();
    Arg::new(parameter.name)
        .long(parameter.name)
        .value_name("VALUE")
        .required(parameter.required)
        .allow_negative_numbers(true)
        .help(format!("{} ({}){default}", parameter.help, parameter.accepts()))
}

impl clap::Subcommand for Choice {
    fn augment_subcommands(command: Command) -> Command {
        let subcommand = |family: &Family| {
            Command::new(family.name).about(family.about).args(family.parameters.iter().map(flag))
        };
        (command.subcommands(families().iter().map(subcommand)))
            .subcommand_value_name("FAMILY")
            .subcommand_help_heading("Families")
            .disable_help_subcommand(true)
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        family(name).is_ok()
    }
}

impl clap::FromArgMatches for Choice {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let missing = || clap::Error::new(clap::error::ErrorKind::MissingSubcommand);
        let (name, matches) = matches.subcommand().ok_or_else(missing)?;
        let family = family(name).map_err(|_| missing())?;
        let given = |parameter: &Parameter| {
            Some((parameter.name, matches.get_one::<String>(parameter.name)?.clone()))
        };
        Ok(Self { family, arguments: family.parameters.iter().filter_map(given).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|choice| *self = choice)
    }
}
