//! The output that MiniZinc reads.

use std::io::{self, Write};

use clauseway_formats::flatzinc::Output;
use clauseway_runner::{Problem, Solution, Status};

use super::report::{Printer, Report, write_prefixed};
use super::stats;
use super::value::Value;

pub struct FlatZinc<'a> {
    pub problem: &'a Problem,
    /// What the file asked to have printed. A file of another format has all its variables printed.
    pub output: Option<&'a Output>,
}

impl Printer for FlatZinc<'_> {
    fn comment(&mut self, out: &mut dyn Write, text: &str) -> io::Result<()> {
        write_prefixed(out, "% ", text)
    }

    fn improvement(&mut self, _out: &mut dyn Write, _value: &str) -> io::Result<()> {
        Ok(())
    }

    fn solution(&mut self, out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
        if let Some(output) = self.output {
            output.write_solution(solution.values(), out)?;
        } else {
            for (index, (variable, &value)) in
                self.problem.variables.iter().zip(solution.values()).enumerate()
            {
                writeln!(out, "{} = {};", variable.name, Value::of(self.problem, index, value))?;
            }
        }
        writeln!(out, "----------")
    }

    fn finish(&mut self, out: &mut dyn Write, report: &Report) -> io::Result<()> {
        let answer = &report.answer;
        if let Some(solution) = report.solution() {
            self.solution(out, solution)?;
        }
        match answer.status {
            _ if report.error.is_some() => writeln!(out, "=====ERROR=====")?,
            Status::Unsatisfiable => writeln!(out, "=====UNSATISFIABLE=====")?,
            Status::Optimal => writeln!(out, "==========")?,
            Status::Satisfiable if answer.complete && answer.count.is_some() => writeln!(out, "==========")?,
            Status::Satisfiable => {}
            _ => writeln!(out, "=====UNKNOWN=====")?,
        }
        // Unless they were counted in silence, the solutions speak for themselves.
        if let Some(count) = answer.count.as_ref().filter(|_| report.counted) {
            self.comment(out, &format!("solutions: {count}"))?;
        }
        if answer.conflict.is_some() || answer.obstacle.is_some() || report.counted {
            report.remarks(self.problem).iter().try_for_each(|line| self.comment(out, line))?;
        }
        if report.show_stats {
            write_statistics(out, self.problem, report)?;
        }
        Ok(())
    }
}

fn write_statistics(out: &mut dyn Write, problem: &Problem, report: &Report) -> io::Result<()> {
    let answer = &report.answer;
    let mut write = |name: &str, value: String| writeln!(out, "%%%mzn-stat: {name}={value}");
    write("initTime", (report.parse_time + answer.stats.encode_time).as_secs_f64().to_string())?;
    write("solveTime", answer.stats.solve_time.as_secs_f64().to_string())?;
    write("variables", problem.variables.len().to_string())?;
    let standard = [
        (
            "objective",
            answer.solution.as_ref().and_then(Solution::objective).map(|at| problem.objective_text(at)),
        ),
        ("nSolutions", answer.count.as_ref().map(ToString::to_string)),
        ("failures", answer.stats.conflicts.map(|count| count.to_string())),
        ("nodes", answer.stats.decisions.map(|count| count.to_string())),
    ];
    let own =
        stats::figures(report).into_iter().map(|(name, at)| (name, (!at.is_null()).then(|| at.to_string())));
    for (name, value) in standard.into_iter().chain(own) {
        value.map_or(Ok(()), |value| write(name, value))?;
    }
    writeln!(out, "%%%mzn-stat-end")
}
