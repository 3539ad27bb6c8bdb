//! Builds a problem with operators, lists its solutions, then optimises it.

use clauseway_runner::{Problem, Solver, Status};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut problem = Problem::default();
    let [x, y] = ["x", "y"].map(|name| problem.add_variable(name, 0..=9));
    problem.add_constraint((x + 2 * y).equals(12));
    problem.add_constraint(x.lt(y) | (x % 4).equals(0));

    let solver = Solver::new().encoding("direct".parse()?).backend("varisat".parse()?);
    let mut pairs = Vec::new();
    for solution in solver.solutions(&problem) {
        let solution = solution?;
        pairs.push((solution[x], solution[y]));
    }
    pairs.sort_unstable();
    assert_eq!(pairs, [(0, 6), (2, 5), (4, 4), (8, 2)]);

    problem.maximize(x * y + x);
    let answer = Solver::new().solve(&problem)?;
    assert_eq!(answer.status, Status::Optimal);
    assert_eq!(answer.solution.and_then(|best| best.objective()), Some(24));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
