//! Solves a Sudoku.

use clauseway_runner::{Constraint, Problem, Solver};

const CLUES: &str = "..4.7.93..7.9..1.........8.38...7...1....43.........9.7.9..84.2..6.4975..4..2..6.";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut problem = Problem::default();
    let cell = problem.add_matrix("cell", 9, 9, 1..=9);
    for i in 0..9 {
        problem.add_constraint(Constraint::all_different(&cell[i]));
        problem.add_constraint(Constraint::all_different(cell.iter().map(|row| row[i])));
        let block = (0..9).map(|k| cell[i / 3 * 3 + k / 3][i % 3 * 3 + k % 3]);
        problem.add_constraint(Constraint::all_different(block));
    }
    for (variable, clue) in cell.iter().flatten().zip(CLUES.chars()) {
        if let Some(digit) = clue.to_digit(10) {
            problem.add_constraint(variable.equals(i64::from(digit)));
        }
    }
    let solution = Solver::new().solve(&problem)?.solution.ok_or("the clues conflict")?;
    let digits = |row: &Vec<_>| row.iter().map(|&x| solution[x].to_string()).collect::<String>();
    let rows: Vec<_> = cell.iter().map(digits).collect();
    println!("{}", rows.join("\n"));
    assert_eq!(rows[0], "214876935");
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
