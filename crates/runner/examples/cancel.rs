//! Cancels a hopeless search from another thread.

use std::thread;
use std::time::Duration;

use clauseway_runner::{Cancel, Constraint, Problem, Solver, Status};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Thirty pigeons in twenty-nine holes: resolution would never finish the direct encoding.
    let mut problem = Problem::default();
    let pigeons = problem.add_array("pigeon", 30, 1..=29);
    for (index, one) in pigeons.iter().enumerate() {
        let apart = pigeons[..index].iter().map(|other| one.differs(other).into());
        problem.add_constraint(Constraint::All(apart.collect()));
    }

    let cancel = Cancel::new();
    let solver = Solver::new().encoding("direct".parse()?).cancel_on(cancel.clone());
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(200));
        cancel.cancel();
    });
    assert_eq!(solver.solve(&problem)?.status, Status::Unknown);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
