//! Constraints that sum and count.

use clauseway_model::{Condition, Constraint, Relation};

use crate::xcsp3::read::expression::weighted;
use crate::xcsp3::read::row::{Read, Row, flag};
use crate::xcsp3::read::term::Term;

pub(super) fn sum(row: Row<'_>) -> Read<Constraint> {
    let mut terms = row.list("list")?;
    if row.optional("coeffs").is_some() {
        let coefficients = row.matching("coeffs", terms.len())?;
        terms = weighted(terms, coefficients);
    }
    Ok(Constraint::Sum { terms, condition: row.condition()? })
}

pub(super) fn count(row: Row<'_>) -> Read<Constraint> {
    Ok(Constraint::Count {
        list: row.list("list")?,
        values: row.list("values")?,
        condition: row.condition()?,
    })
}

pub(super) fn n_values(row: Row<'_>) -> Read<Constraint> {
    Ok(Constraint::NValues {
        list: row.list("list")?,
        except: row.exceptions()?,
        condition: row.condition()?,
    })
}

pub(super) fn cardinality(row: Row<'_>) -> Read<Constraint> {
    let (list, values) = (row.list("list")?, row.list("values")?);
    let closed = flag(&row.part("values")?.element, "closed")?.unwrap_or(false);
    let counts = row.items_of(row.part("occurs")?)?;
    row.check_length("occurs", counts.len(), values.len())?;
    let mut occurs = Vec::with_capacity(values.len());
    for (value, count) in values.into_iter().zip(&counts) {
        let condition = match &**count {
            Term::Set(allowed) => Condition::In(allowed.clone()),
            term => Condition::Compare(Relation::Eq, row.expr(term)?),
        };
        occurs.push((value, condition));
    }
    Ok(Constraint::Cardinality { list, occurs, closed })
}
