//! `<objectives>`, each type as one expression.

use clauseway_model::{Direction, Expr, Objective, Op, Origin, Problem};

use super::context::Context;
use super::expression::weighted;
use super::row::{Read, Row, choice};
use super::template::{Grammar, Template};
use crate::ReadError;
use crate::xcsp3::xml::{Element, XmlReader};

/// `lb` and `ub` report bounds that are known; they do not constrain.
const GRAMMAR: Grammar = Grammar { parts: &["list", "coeffs"], attributes: &["@type", "@lb", "@ub"] };

#[derive(Clone, Copy)]
enum Kind {
    Expression,
    Lex,
    Combined(Op),
}

const KINDS: [(&str, Kind); 7] = [
    ("expression", Kind::Expression),
    ("lex", Kind::Lex),
    ("sum", Kind::Combined(Op::Add)),
    ("product", Kind::Combined(Op::Mul)),
    ("minimum", Kind::Combined(Op::Min)),
    ("maximum", Kind::Combined(Op::Max)),
    ("nValues", Kind::Combined(Op::Distinct)),
];

pub(super) fn read(xml: &mut XmlReader<'_>, section: &Element<'_>, context: &mut Context) -> Read<()> {
    section.allow_attributes(|key| key == "combination")?;
    if context.problem.objective.is_some() {
        return Err(section.invalid("appears a second time"));
    }
    let mut objectives = Vec::new();
    while let Some(element) = xml.child()? {
        let direction = match element.name {
            "minimize" => Direction::Minimize,
            "maximize" => Direction::Maximize,
            _ => return Err(element.unsupported(section.name)),
        };
        if !objectives.is_empty() && section.attribute("combination") != Some("lexico") {
            let cause = format!(
                "a second objective, <{}>, is not supported without combination=\"lexico\"",
                element.name
            );
            return Err(ReadError::unsupported(element.line, cause));
        }
        let template = Template::new(xml.complete(element, 1)?, &GRAMMAR, context)?;
        let mut objective = Objective::new(direction, value(Row::alone(context, &template))?);
        template.check_all_used()?;
        objective.origin =
            Origin::new(template.element.attribute("id").map(str::to_owned), template.element.line);
        objectives.push(objective);
    }
    if let [first, _, ..] = &objectives[..] {
        let digit = |objective: &Objective| match objective.expr.clone() {
            expr if objective.direction == first.direction => expr,
            expr => Expr::Op(Op::Neg, vec![expr]),
        };
        objectives[0].expr =
            mixed_radix(&context.problem, objectives.iter().map(digit).collect(), section.line)?;
    }
    context.problem.objective = objectives.into_iter().next();
    Ok(())
}

fn value(row: Row<'_>) -> Read<Expr> {
    if row.template.has_rest {
        return Err(row.invalid("has `%...` but no arguments"));
    }
    let mut terms = row.list("list")?;
    if row.optional("coeffs").is_some() {
        let coefficients = row.matching("coeffs", terms.len())?;
        terms = weighted(terms, coefficients);
    }
    match choice(&row.template.element, "type", &KINDS)?.unwrap_or(Kind::Expression) {
        Kind::Expression if terms.len() == 1 => Ok(terms.swap_remove(0)),
        Kind::Expression => Err(row.invalid("needs one expression, or a `type` such as \"sum\"")),
        Kind::Lex => mixed_radix(&row.context.problem, terms, row.line),
        Kind::Combined(op) if op.arity().contains(&terms.len()) => Ok(Expr::Op(op, terms)),
        Kind::Combined(_) => Err(row.invalid("has an empty list")),
    }
}

/// One number that orders assignments as the digits do lexicographically: each digit weighs more
/// than all later digits can differ by.
fn mixed_radix(problem: &Problem, digits: Vec<Expr>, line: u64) -> Read<Expr> {
    let too_large = || {
        ReadError::unsupported(line, "a lexicographic objective whose weights pass 64 bits is not supported")
    };
    let (mut weights, mut weight) = (Vec::new(), Some(1_i64));
    for digit in digits.iter().rev() {
        weights.push(Expr::Const(weight.ok_or_else(too_large)?));
        let radix = bounds(problem, digit).and_then(|(min, max)| max.checked_sub(min)?.checked_add(1));
        weight = weight.zip(radix).and_then(|(weight, radix)| weight.checked_mul(radix));
    }
    weights.reverse();
    Ok(Expr::Op(Op::Add, weighted(digits, weights)))
}

/// An interval that holds every value of the expression, if one is found within 64 bits.
fn bounds(problem: &Problem, expr: &Expr) -> Option<(i64, i64)> {
    match expr {
        Expr::Const(value) => Some((*value, *value)),
        Expr::Var(variable) => problem.domain(*variable).bounds(),
        Expr::Op(Op::Distinct, operands) => Some((0, operands.len() as i64)),
        Expr::Op(op, operands) if !op.is_predicate() => {
            let mut intervals = Vec::new();
            for operand in operands {
                intervals.push(bounds(problem, operand)?);
            }
            combine(*op, &intervals)
        }
        _ => Some((0, 1)),
    }
}

fn combine(op: Op, intervals: &[(i64, i64)]) -> Option<(i64, i64)> {
    let magnitude = |(min, max): (i64, i64)| Some(min.checked_abs()?.max(max.checked_abs()?));
    let difference = |a: (i64, i64), b: (i64, i64)| Some((a.0.checked_sub(b.1)?, a.1.checked_sub(b.0)?));
    let mut all = intervals.iter().copied();
    match (op, intervals) {
        (Op::Neg, &[a]) => difference((0, 0), a),
        (Op::Abs, &[a]) => Some((0, magnitude(a)?)),
        (Op::Sub, &[a, b]) => difference(a, b),
        (Op::Dist, &[a, b]) => Some((0, magnitude(difference(a, b)?)?)),
        (Op::Div | Op::Mod, &[a, _]) => magnitude(a).map(|most| (-most, most)),
        (Op::Pow, &[a, b]) => {
            magnitude(a)?.max(1).checked_pow(u32::try_from(b.1.max(0)).ok()?).map(|most| (-most, most))
        }
        (Op::If, &[_, a, b]) => Some((a.0.min(b.0), a.1.max(b.1))),
        (Op::Min, _) => all.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))),
        (Op::Max, _) => all.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))),
        (Op::Add, _) => {
            all.try_fold((0_i64, 0_i64), |a, b| Some((a.0.checked_add(b.0)?, a.1.checked_add(b.1)?)))
        }
        (Op::Mul, _) => all.try_fold((1_i64, 1_i64), |a, b| {
            let ends =
                [a.0.checked_mul(b.0)?, a.0.checked_mul(b.1)?, a.1.checked_mul(b.0)?, a.1.checked_mul(b.1)?];
            ends.into_iter().min().zip(ends.into_iter().max())
        }),
        _ => None,
    }
}
