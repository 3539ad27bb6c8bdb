//! Constraints that compare terms with each other.

use clauseway_model::{Condition, Constraint, Domain, Expr, Op, Relation};

use crate::xcsp3::operators::{RELATIONS, meaning};
use crate::xcsp3::read::expression::compare;
use crate::xcsp3::read::row::{Read, Row, choice, flag};

const CASES: [(&str, Relation); 4] = [
    ("increasing", Relation::Le),
    ("strictlyIncreasing", Relation::Lt),
    ("decreasing", Relation::Ge),
    ("strictlyDecreasing", Relation::Gt),
];

pub(super) fn all_different(row: Row<'_>) -> Read<Constraint> {
    if let Some(part) = row.optional("matrix") {
        let (rows, except) = (row.matrix(part)?, row.exceptions()?);
        let columns = transposed(&rows);
        let distinct = |list| Constraint::AllDifferent { list, except: except.clone() };
        return Ok(Constraint::All(rows.into_iter().chain(columns).map(distinct).collect()));
    }
    let mut lists = row.lists()?;
    if lists.len() == 1 {
        return Ok(Constraint::AllDifferent { list: lists.swap_remove(0), except: row.exceptions()? });
    }
    let mut except = Vec::new();
    for tuple in row.optional("except").map_or(Ok(Vec::new()), |part| row.matrix(part))? {
        row.check_length("except", tuple.len(), lists[0].len())?;
        except.push(row.integers("except", tuple)?);
    }
    Ok(Constraint::AllDifferentLists { lists, except })
}

pub(super) fn all_equal(row: Row<'_>) -> Read<Constraint> {
    let mut lists = row.lists()?;
    if lists.len() > 1 {
        return Ok(Constraint::All(transposed(&lists).into_iter().map(Constraint::AllEqual).collect()));
    }
    let (list, except) = (lists.swap_remove(0), row.exceptions()?);
    if except.is_empty() {
        return Ok(Constraint::AllEqual(list));
    }
    Ok(Constraint::NValues { list, except, condition: Condition::Compare(Relation::Le, Expr::Const(1)) })
}

pub(super) fn ordered(row: Row<'_>) -> Read<Constraint> {
    if row.parts("list").count() != 1 {
        return lex(row);
    }
    let (list, relation) = (row.list("list")?, order(row)?);
    let gaps = list.len().saturating_sub(1);
    let lengths = row.optional("lengths").map(|_| row.matching("lengths", gaps)).transpose()?;
    let mut lengths = lengths.into_iter().flatten();
    let neighbours = list.windows(2).map(|pair| {
        let end = match lengths.next() {
            Some(length) => Expr::Op(Op::Add, vec![pair[0].clone(), length]),
            None => pair[0].clone(),
        };
        Constraint::Intension(compare(end, relation, pair[1].clone()))
    });
    Ok(Constraint::All(neighbours.collect()))
}

pub(super) fn lex(row: Row<'_>) -> Read<Constraint> {
    let relation = order(row)?;
    let chain = |mut lists: Vec<Vec<Expr>>| {
        if matches!(relation, Relation::Ge | Relation::Gt) {
            lists.reverse();
        }
        Constraint::Lex { lists, strict: matches!(relation, Relation::Lt | Relation::Gt) }
    };
    let Some(part) = row.optional("matrix") else { return row.lists().map(chain) };
    let rows = row.matrix(part)?;
    let columns = transposed(&rows);
    Ok(Constraint::All(vec![chain(rows), chain(columns)]))
}

pub(super) fn precedence(row: Row<'_>) -> Read<Constraint> {
    let list = row.list("list")?;
    if let Some(part) = row.optional("values") {
        let covered = flag(&part.element, "covered")?.unwrap_or(false);
        return Ok(Constraint::Precedence {
            list,
            values: row.integers("values", row.list_of(part)?)?,
            covered,
        });
    }
    let mut ranges = Vec::new();
    for term in &list {
        let Expr::Var(variable) = term else {
            return Err(row.unsupported("over expressions without <values>"));
        };
        ranges.extend(row.context.problem.domain(*variable).ranges());
    }
    let values = row.values_of(&Domain::from_ranges(ranges))?.collect();
    Ok(Constraint::Precedence { list, values, covered: false })
}

fn order(row: Row<'_>) -> Read<Relation> {
    if let Some(relation) = choice(&row.template.element, "case", &CASES)? {
        return Ok(relation);
    }
    let operator = &row.part("operator")?.element;
    let relation = meaning(&RELATIONS, operator.text.trim());
    (relation.filter(|relation| !matches!(relation, Relation::Eq | Relation::Ne)))
        .ok_or_else(|| operator.invalid("must be lt, le, ge or gt"))
}

fn transposed(rows: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
    let columns = 0..rows.first().map_or(0, Vec::len);
    columns.map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}
