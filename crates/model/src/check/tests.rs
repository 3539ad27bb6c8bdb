//! The checker on cases whose answers follow from the definitions.

use std::sync::Arc;

use crate::*;

fn op<const N: usize>(op: Op, operands: [Expr; N]) -> Expr {
    Expr::Op(op, operands.into())
}

fn constants(values: &[i64]) -> Vec<Expr> {
    values.iter().map(|&value| Expr::Const(value)).collect()
}

fn value(operator: Op, operands: &[i64]) -> Result<Option<i128>, Overflow> {
    Expr::Op(operator, constants(operands)).evaluate(&[])
}

fn undefined() -> Expr {
    Expr::Op(Op::Div, constants(&[1, 0]))
}

#[test]
fn arithmetic_is_exact_and_rounds_towards_zero() {
    assert_eq!(value(Op::Div, &[-7, 2]), Ok(Some(-3)));
    assert_eq!(value(Op::Mod, &[-7, 2]), Ok(Some(-1)));
    assert_eq!(value(Op::Mod, &[7, 0]), Ok(None));
    assert_eq!(value(Op::Pow, &[0, 0]), Ok(Some(1)));
    assert_eq!(value(Op::Pow, &[0, -1]), Ok(None));
    assert_eq!(value(Op::Pow, &[-1, -3]), Ok(Some(-1)));
    assert_eq!(value(Op::Pow, &[2, -1]), Ok(Some(0)));
    assert_eq!(value(Op::Pow, &[2, 126]), Ok(Some(1 << 126)));
    assert_eq!(value(Op::Pow, &[2, 127]), Err(Overflow));
    assert_eq!(value(Op::Mul, &[i64::MAX; 3]), Err(Overflow));
}

#[test]
fn undefinedness_stops_at_the_nearest_truth_value() {
    let evaluate = |expr: Expr| expr.evaluate(&[]).unwrap();
    assert_eq!(evaluate(op(Op::Mul, [0.into(), undefined()])), None);
    assert_eq!(evaluate(op(Op::Ne, [0.into(), undefined()])), Some(0));
    assert_eq!(evaluate(op(Op::Not, [undefined()])), Some(1));
    assert_eq!(evaluate(op(Op::If, [undefined(), undefined(), 5.into()])), Some(5));
    let element = Constraint::Element {
        list: vec![1.into(), undefined()],
        start: 0,
        index: 0.into(),
        rank: Rank::Any,
        condition: Condition::In(Domain::single(1)),
    };
    assert_eq!(element.holds(&[]), Ok(false));
}

#[test]
fn a_circuit_is_one_cycle_among_self_loops() {
    let holds = |list: &[i64], size: Option<i64>| {
        Constraint::Circuit { list: constants(list), start: 1, size: size.map(Expr::Const) }
            .holds(&[])
            .unwrap()
    };
    assert!(holds(&[3, 2, 1], None) && holds(&[3, 2, 1], Some(2)));
    assert!(!holds(&[3, 2, 1], Some(3)));
    for broken in [&[1, 2, 3][..], &[2, 1, 4, 3], &[2, 3, 2], &[2, 2], &[2, 0], &[]] {
        assert!(!holds(broken, None), "{broken:?}");
    }
}

#[test]
fn a_cumulative_looks_only_at_covered_times() {
    let task =
        |origin: i64, length: i64| Task { origin: origin.into(), length: length.into(), height: 2.into() };
    let holds =
        |tasks| Constraint::Cumulative { tasks, condition: Condition::In(Domain::single(2)) }.holds(&[]);
    assert_eq!(holds(vec![task(0, 1 << 60), task(1 << 60, 1), task(1 << 62, 1), task(5, 0)]), Ok(true));
    assert_eq!(holds(vec![task(0, 1 << 60), task((1 << 60) - 1, 1)]), Ok(false));
}

#[test]
fn penalties_count_against_the_objective_and_the_limit() {
    let mut problem = Problem::default();
    let x = problem.add_variable("x", 0..=2);
    problem.add_constraint(Constraint::Intension(x.into())).weight = Some(4);
    let table = Arc::new(CostTable::new(1, 1, &[2], &[9]).unwrap());
    problem.cost_functions.push(CostFunction::new(vec![x], table));
    problem.penalty_limit = Some(9);
    assert_eq!(check(&problem, &[0]), Ok(Some(5)));
    problem.objective = Some(Objective::new(Direction::Maximize, x));
    assert_eq!(check(&problem, &[0]), Ok(Some(-5)));
    assert_eq!(check(&problem, &[2]).unwrap_err().to_string(), "the cost 9 is not below the upper bound 9");
}

#[test]
fn every_violation_is_named() {
    let mut problem = Problem::default();
    let x = problem.add_variable("x", 1..=2);
    problem.add_constraint(Constraint::Intension(x.into())).origin = Origin::new(Some("c".into()), 7);
    assert_eq!(check(&problem, &[1]), Ok(None));
    assert_eq!(
        check(&problem, &[0]).unwrap_err().to_string(),
        "x = 0 is outside its domain; intension c (line 7) is violated"
    );
    assert_eq!(check(&problem, &[]).unwrap_err().to_string(), "there are 0 values for 1 variables");
}

#[test]
fn malformed_problems_are_rejected() {
    let cause = |constraint: Constraint| {
        let mut problem = Problem::default();
        problem.add_constraint(constraint);
        problem.validate().unwrap_err().cause
    };
    assert_eq!(cause(Constraint::Intension(VarId::new(0).into())), "variable number 0 is not declared");
    assert_eq!(cause(Constraint::Intension(op(Op::Sub, [1.into()]))), "Sub cannot take 1 operands");
    let lex = Constraint::Lex { lists: vec![constants(&[1]), Vec::new()], strict: true };
    assert_eq!(cause(Constraint::All(vec![lex])), "its lists differ in length");
}
