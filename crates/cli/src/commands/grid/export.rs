//! `clauseway grid report` and `clauseway grid export`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clauseway_grid::{Results, TableFormat, TableKind, View};

use super::{conclude, failure};
use crate::failure::{Failure, Outcome};

/// Prints a summary, and writes a self-contained HTML page.
#[derive(clap::Args)]
pub struct ReportArgs {
    /// The result directory.
    directory: PathBuf,
    /// Where the page goes [default: report.html in the directory].
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    figures: Figures,
}

/// Prints a table or a plot; by default, one CSV row for each cell.
#[derive(clap::Args)]
pub struct ExportArgs {
    /// The result directory.
    directory: PathBuf,
    /// Writes to this file, whose extension then gives the format.
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The format [default: csv, or svg for a plot].
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The table [default: cells, or summary in Markdown and LaTeX].
    #[arg(long, value_enum, conflicts_with = "plot")]
    table: Option<Table>,
    /// The plot [default for svg: cactus].
    #[arg(long, value_enum)]
    plot: Option<Plot>,
    #[command(flatten)]
    figures: Figures,
    /// A configuration to plot. May be repeated; a scatter plot takes two.
    #[arg(long, value_name = "NAME", requires = "plot")]
    configuration: Vec<String>,
    /// The curve to plot, by its title in the report or the title's beginning.
    #[arg(long, value_name = "TITLE", requires = "plot")]
    curve: Option<String>,
}

#[derive(clap::Args)]
struct Figures {
    /// What to show, such as seconds, cpu_seconds, clauses, conflicts, branches or flips. May be repeated.
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    measure: Vec<String>,
    /// How the cells of a sweep's point, or of a folder, come to one figure.
    #[arg(long, value_enum, default_value = "median")]
    statistic: Statistic,
}

#[derive(Clone, Copy, ValueEnum)]
enum Statistic {
    Median,
    Mean,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Csv,
    #[value(alias = "json")]
    Jsonl,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
    Svg,
}

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    /// One row for each cell.
    Cells,
    /// Solved counts and PAR-2 of each configuration.
    Summary,
    /// The statistic of the measures, by point of a sweep or by folder.
    Groups,
}

#[derive(Clone, Copy, ValueEnum)]
enum Plot {
    Cactus,
    HeatMap,
    Scatter,
    Curve,
}

impl Figures {
    fn view(self) -> View {
        let mut view = View::default();
        view.measures = self.measure;
        view.statistic = match self.statistic {
            Statistic::Median => clauseway_grid::Statistic::Median,
            Statistic::Mean => clauseway_grid::Statistic::Mean,
        };
        view
    }
}

fn save(path: &Path, content: &[u8]) -> Outcome {
    std::fs::write(path, content).map_err(|error| Failure::input(format!("{}: {error}", path.display())))
}

pub fn report(args: ReportArgs) -> Outcome {
    let (results, view) = (Results::read(&args.directory).map_err(failure)?, args.figures.view());
    let summary = results.summary(&view).map_err(failure)?;
    let path = args.out.unwrap_or_else(|| args.directory.join("report.html"));
    save(&path, results.page(&view).map_err(failure)?.as_bytes())?;
    conclude(&format!("{summary}\nThe full report is {}\n", path.display()), results.has_faults())
}

pub fn export(args: ExportArgs) -> Outcome {
    let results = Results::read(&args.directory).map_err(failure)?;
    let mut view = args.figures.view();
    (view.configurations, view.curve) = (args.configuration, args.curve);
    let by_extension = || Format::from_str(args.out.as_ref()?.extension()?.to_str()?, true).ok();
    let table = |usual| match args.table {
        Some(Table::Cells) => TableKind::Cells,
        Some(Table::Summary) => TableKind::Summary,
        Some(Table::Groups) => TableKind::Groups,
        None => usual,
    };
    let tabulate = |usual, format| results.table(table(usual), format, &view);
    let text = match (args.format.or_else(by_extension), args.plot) {
        (Some(Format::Svg), _) if args.table.is_some() => {
            return Err(Failure::input("a table cannot be SVG"));
        }
        (Some(Format::Svg), None) | (Some(Format::Svg) | None, Some(_)) => {
            let plot = match args.plot {
                Some(Plot::Cactus) | None => clauseway_grid::Plot::Cactus,
                Some(Plot::HeatMap) => clauseway_grid::Plot::HeatMap,
                Some(Plot::Scatter) => clauseway_grid::Plot::Scatter,
                Some(Plot::Curve) => clauseway_grid::Plot::Curve,
            };
            results.plot(plot, &view)
        }
        (Some(_), Some(_)) => return Err(Failure::input("a plot can only be SVG")),
        (Some(Format::Csv) | None, None) => tabulate(TableKind::Cells, TableFormat::Csv),
        (Some(Format::Jsonl), None) => tabulate(TableKind::Cells, TableFormat::JsonLines),
        (Some(Format::Markdown), None) => tabulate(TableKind::Summary, TableFormat::Markdown),
        (Some(Format::Latex), None) => tabulate(TableKind::Summary, TableFormat::Latex),
    };
    let text = text.map_err(failure)?;
    if results.has_faults() {
        writeln!(io::stderr(), "warning: some answers are wrong; `clauseway grid status` lists them")?;
    }
    match &args.out {
        Some(path) => save(path, text.as_bytes()),
        None => conclude(&text, false),
    }
}
