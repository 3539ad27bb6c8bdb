//! `clauseway solve`.

mod args;
mod competition;
mod flatzinc;
mod json;
mod progress;
mod proof;
mod reference;
mod report;
mod stats;
mod table;
mod value;

use std::io::{self, BufWriter, Write};
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::time::Instant;

use clauseway_formats::flatzinc::Output as FlatZincOutput;
use clauseway_runner::{Answer, Direction, Event, Goal, Problem, Proof, SolveError, Solver, Status};

pub use self::args::Args;
use self::args::Output;
use self::progress::Progress;
use self::report::{Printer, Report};
use crate::failure::{Failure, Outcome};
use crate::options::{failure_of, is_refusal};
use crate::process;

/// A problem that has been read, or an empty one in place of one that has not.
#[derive(Default)]
struct Loaded {
    problem: Arc<Problem>,
    flatzinc: Option<FlatZincOutput>,
}

/// Why a run has no answer.
enum Stop {
    Solve(SolveError),
    Unsupported(String),
    /// Nothing more can, or need, be printed.
    Silent(Failure),
}

impl From<SolveError> for Stop {
    fn from(error: SolveError) -> Self {
        if is_refusal(&error) { Self::Unsupported(error.to_string()) } else { Self::Solve(error) }
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Silent(error.into())
    }
}

/// A run of the command, after the file has been read.
struct Job<'a> {
    args: &'a Args,
    loaded: &'a Loaded,
    solver: Solver,
    start: Instant,
    printer: Box<dyn Printer + 'a>,
    out: BufWriter<io::StdoutLock<'static>>,
    report: Report,
}

pub fn run(args: Args) -> Outcome {
    let start = Instant::now();
    let solver = args.solver()?.cancel_on(process::cancel_on_signals());
    let (loaded, reading) = match load(&args, &args.limits().apply(&solver, start)) {
        Ok(loaded) => (loaded, Ok(())),
        Err(stop) => (Loaded::default(), Err(stop)),
    };
    // Freeing a large problem would only delay the exit.
    let loaded = ManuallyDrop::new(loaded);
    let mut job = Job::new(&args, &loaded, solver, start);
    let outcome = match reading.and_then(|()| job.search()) {
        Ok(()) => Ok(()),
        Err(Stop::Silent(failure)) => return Err(failure),
        Err(Stop::Solve(SolveError::Interrupted(limit))) => {
            job.report.answer.limit = Some(limit);
            job.report.answer.count = (args.goal(&loaded.problem) != Goal::Solve).then(Default::default);
            Ok(())
        }
        Err(Stop::Solve(error)) => {
            job.report.error = Some(error.to_string());
            Err(failure_of(error))
        }
        Err(Stop::Unsupported(cause)) => {
            job.report.unsupported = true;
            job.report.error = Some(cause.clone());
            Err(Failure::Input(cause))
        }
    };
    let printed = job.printer.finish(&mut job.out, &job.report).and_then(|()| job.out.flush());
    outcome.and(printed.map_err(Failure::from))
}

fn load(args: &Args, solver: &Solver) -> Result<Loaded, Stop> {
    let formula = args.formula.clone();
    match solver.within_limits(move || formula.read())? {
        Ok(instance) => Ok(Loaded { problem: Arc::new(instance.problem), flatzinc: instance.flatzinc }),
        Err(error) if error.is_unsupported() => Err(Stop::Unsupported(error.to_string())),
        Err(error) => Err(Stop::Silent(Failure::input(error))),
    }
}

impl<'a> Job<'a> {
    fn new(args: &'a Args, loaded: &'a Loaded, solver: Solver, start: Instant) -> Self {
        let problem = &*loaded.problem;
        let (prints_each, counted) = (args.prints_each(problem), args.goal(problem) == Goal::Count);
        let printer: Box<dyn Printer> = match args.output {
            Output::Competition => Box::new(competition::Competition::new(problem)),
            Output::Json => Box::new(json::Json::new(problem, prints_each)),
            Output::Table => Box::new(table::Table::new(problem)),
            Output::Flatzinc => Box::new(flatzinc::FlatZinc { problem, output: loaded.flatzinc.as_ref() }),
        };
        let report = Report {
            show_solution: !prints_each && !counted,
            show_stats: args.stats,
            counted,
            parse_time: start.elapsed(),
            ..Report::default()
        };
        Self { args, loaded, solver, start, printer, out: BufWriter::new(io::stdout().lock()), report }
    }

    fn search(&mut self) -> Result<(), Stop> {
        let flatzinc = self.loaded.flatzinc.as_ref();
        if let Some(output) = flatzinc {
            // Variables that the compiler introduced do not make another solution.
            let shown = self.args.output == Output::Flatzinc;
            let distinct = if shown { output.shown_variables() } else { output.model_variables() };
            let hints = if self.args.free_search { &[] } else { output.hints() };
            self.solver = self.solver.clone().distinct_on(distinct.to_vec()).hints(hints.to_vec());
        }
        let mut answer = match self.args.proof.proof(&self.args.formula.file)? {
            Some(proof) => self.follow_with_proof(&proof)?,
            None => self.follow(self.args.goal(&self.loaded.problem))?,
        };
        let doubt =
            flatzinc.and_then(|output| self.solver().confirm(&self.loaded.problem, output, &mut answer));
        if let Some(doubt) = doubt {
            self.printer.comment(&mut self.out, &doubt)?;
        }
        if self.args.explain && answer.status == Status::Unsatisfiable {
            match self.follow(Goal::Explain) {
                Ok(found) => (answer.conflict, answer.limit) = (found.conflict, found.limit),
                Err(Stop::Unsupported(cause)) => {
                    self.printer.comment(&mut self.out, &format!("no explanation: {cause}"))?
                }
                Err(stop) => return Err(stop),
            }
        }
        self.report.answer = answer;
        Ok(())
    }

    /// The solver, with the time that is left.
    fn solver(&self) -> Solver {
        self.args.limits().apply(&self.solver, self.start)
    }

    fn follow_with_proof(&mut self, proof: &Proof) -> Result<Answer, Stop> {
        let (problem, options) = (&self.loaded.problem, &self.args.proof);
        let proving = self.solver.proving(problem, proof)?;
        let plain = std::mem::replace(&mut self.solver, proving);
        let mut answer = self.follow(Goal::Solve)?;
        self.solver = plain;
        let proved = self.solver().certify(problem, &mut answer, proof, options.verify_proof)?;
        self.printer.comment(&mut self.out, &options.remark(proof, proved))?;
        Ok(answer)
    }

    /// Pursues a goal, and prints what is found on the way.
    fn follow(&mut self, goal: Goal) -> Result<Answer, Stop> {
        let mut run = self.solver().start(Arc::clone(&self.loaded.problem), goal);
        let mut progress = Progress::new(self.start);
        let mut latest = None;
        for event in &mut run {
            if let Event::Solution(solution) = &event {
                latest = Some(solution.clone());
            }
            self.print(event, goal, &mut progress)?;
        }
        let answer = run.finish()?;
        if let Some(late) =
            answer.solution.clone().filter(|_| goal == Goal::Solve && answer.solution != latest)
        {
            self.print(Event::Solution(late), goal, &mut progress)?;
        }
        Ok(answer)
    }

    fn print(&mut self, event: Event, goal: Goal, progress: &mut Progress) -> io::Result<()> {
        let problem = &self.loaded.problem;
        progress.clear();
        match event {
            Event::Solution(solution) => {
                if let Some(value) = solution.objective().filter(|_| goal == Goal::Solve) {
                    self.printer
                        .improvement(&mut self.out, progress.best.insert(problem.objective_text(value)))?;
                }
                if self.args.prints_each(problem) {
                    self.printer.solution(&mut self.out, &solution)?;
                }
            }
            Event::Bound(value) => {
                let side = if problem.direction() == Some(Direction::Maximize) { "upper" } else { "lower" };
                let text = format!("{side} bound {}", problem.objective_text(value));
                self.printer.bound(&mut self.out, progress.bound.insert(text))?;
            }
            Event::Waiting { encoding: true, .. } => progress.show("encoding"),
            Event::Waiting { count: Some(count), .. } => progress.show(&format!("{count} solutions")),
            _ => progress.show(if goal == Goal::Explain { "shrinking the conflict" } else { "solving" }),
        }
        self.out.flush()
    }
}
