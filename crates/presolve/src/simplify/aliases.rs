//! Variables that stand for terms of others.

use crate::flat::{Flat, Overflow, Term, Test};

/// What a term is, once aliases are followed.
pub(super) fn resolve(flat: &Flat, aliases: &[Option<Term>], mut term: Term) -> Result<Term, Overflow> {
    while let Some(alias) = aliases[term.var()] {
        let inner = match term.operand.test {
            Test::Value => alias,
            Test::Is(value) => flat.is(alias, value).into(),
            Test::AtLeast(value) => flat.at_least(alias, value).into(),
        };
        term = inner.affine(term.scale, term.offset.into())?;
    }
    Ok(flat.plain(term))
}
