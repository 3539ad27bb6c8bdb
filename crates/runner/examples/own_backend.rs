//! Solves with a SAT solver of one's own: plain backtracking.

use clauseway_runner::backend::{Answer, Backend, BackendError, Limits};
use clauseway_runner::{BackendChoice, Lit, Problem, Solver};

#[derive(Default)]
struct Backtracking {
    clauses: Vec<Vec<Lit>>,
    chosen: Vec<Lit>,
}

impl Backtracking {
    /// Satisfies the open clause with the fewest choices left, then the rest.
    fn search(&mut self, limits: &Limits) -> Answer {
        let open = self.clauses.iter().filter(|clause| !clause.iter().any(|lit| self.chosen.contains(lit)));
        let free =
            |clause: &Vec<Lit>| clause.iter().copied().filter(|&lit| !self.chosen.contains(&!lit)).collect();
        let Some(choices) = open.map(free).min_by_key(Vec::len) else { return Answer::Satisfiable };
        for lit in choices {
            if limits.stop.should_stop() {
                return Answer::Unknown;
            }
            self.chosen.push(lit);
            match self.search(limits) {
                Answer::Unsatisfiable => self.chosen.pop(),
                answer => return answer,
            };
        }
        Answer::Unsatisfiable
    }
}

impl Backend for Backtracking {
    fn version(&self) -> String {
        "1".into()
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.to_vec());
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, BackendError> {
        self.chosen = assumptions.to_vec();
        let clash = assumptions.iter().any(|&lit| assumptions.contains(&!lit));
        Ok(if clash { Answer::Unsatisfiable } else { self.search(limits) })
    }

    fn value(&self, lit: Lit) -> bool {
        self.chosen.contains(&lit.var().pos_lit()) == lit.is_pos()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut problem = Problem::default();
    let [x, y] = ["x", "y"].map(|name| problem.add_variable(name, 1..=5));
    problem.add_constraint((x * y).equals(12) & x.lt(y));

    let backend = BackendChoice::custom("backtracking", |_config| Ok(Backtracking::default()));
    let answer = Solver::new().backend(backend).solve(&problem)?;
    assert_eq!(answer.solution.map(|found| (found[x], found[y])), Some((3, 4)));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
