//! Constraints that connect terms with their positions.

use clauseway_model::{Condition, Constraint, Expr, Op, Rank, Relation};

use crate::xcsp3::read::expression::meets;
use crate::xcsp3::read::row::{Read, Row, integer_attribute, rank, start_index};

pub(super) fn extremum(row: Row<'_>) -> Read<Constraint> {
    let value = || {
        Ok(Constraint::Extremum {
            list: row.list("list")?,
            maximum: is_maximum(row),
            condition: row.condition()?,
        })
    };
    // Before `maximumArg` existed, `maximum` took an index.
    let Some(index) = row.optional("index") else { return value() };
    let position =
        position(row, rank(&index.element)?, Condition::Compare(Relation::Eq, row.single("index")?))?;
    Ok(if row.optional("condition").is_some() { Constraint::All(vec![value()?, position]) } else { position })
}

pub(super) fn extremum_arg(row: Row<'_>) -> Read<Constraint> {
    position(row, rank(&row.template.element)?, row.condition()?)
}

fn position(row: Row<'_>, rank: Rank, condition: Condition) -> Read<Constraint> {
    let part = row.part("list")?;
    let (list, start) = (row.positional(part)?, start_index(part)?);
    Ok(Constraint::ExtremumArg { list, maximum: is_maximum(row), start, rank, condition })
}

fn is_maximum(row: Row<'_>) -> bool {
    row.template.element.name.starts_with("maximum")
}

pub(super) fn element(row: Row<'_>) -> Read<Constraint> {
    let condition = match row.optional("value") {
        Some(_) => Condition::Compare(Relation::Eq, row.single("value")?),
        None => row.condition()?,
    };
    if let Some(part) = row.optional("matrix") {
        if rank(&row.part("index")?.element)? != Rank::Any {
            return Err(row.unsupported("with a rank over a matrix"));
        }
        let start = |key| integer_attribute(&part.element, key).map(|start| start.unwrap_or(0));
        let mut index = row.matching("index", 2)?;
        return Ok(Constraint::ElementMatrix {
            matrix: row.matrix(part)?,
            start: [start("startRowIndex")?, start("startColIndex")?],
            index: [index.remove(0), index.remove(0)],
            condition,
        });
    }
    let Some(index) = row.optional("index") else { return membership(row, condition) };
    let part = row.part("list")?;
    Ok(Constraint::Element {
        list: row.positional(part)?,
        start: start_index(part)?,
        index: row.single("index")?,
        rank: rank(&index.element)?,
        condition,
    })
}

/// `element` without an index: some term meets the condition.
fn membership(row: Row<'_>, condition: Condition) -> Read<Constraint> {
    let list = row.list("list")?;
    if let Condition::Compare(Relation::Eq, value) = condition {
        let condition = Condition::Compare(Relation::Ge, Expr::Const(1));
        return Ok(Constraint::Count { list, values: vec![value], condition });
    }
    Ok(Constraint::Intension(Expr::Op(
        Op::Or,
        list.into_iter().map(|term| meets(term, &condition)).collect(),
    )))
}

pub(super) fn channel(row: Row<'_>) -> Read<Constraint> {
    let first = row.part("list")?;
    let (left, start) = (row.positional(first)?, start_index(first)?);
    if row.optional("value").is_some() {
        return Ok(Constraint::ChannelValue { list: left, start, value: row.single("value")? });
    }
    let second = row.parts("list").nth(1).unwrap_or(first);
    let right = row.positional(second)?;
    if left.len() > right.len() {
        return Err(row.invalid("has a first list that is longer than its second"));
    }
    Ok(Constraint::Channel { left, right, start: [start, start_index(second)?] })
}

pub(super) fn circuit(row: Row<'_>) -> Read<Constraint> {
    let part = row.part("list")?;
    let start = integer_attribute(&row.template.element, "startIndex")?.unwrap_or(start_index(part)?);
    let size = row.optional("size").map(|_| row.single("size")).transpose()?;
    Ok(Constraint::Circuit { list: row.positional(part)?, start, size })
}
