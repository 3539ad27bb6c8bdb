//! What is worked out on the problem itself, before any clause.

mod aliases;
mod expression;
mod linear_form;
mod narrow;
mod objective;

pub(super) use self::aliases::{Alias, find_aliases};
pub(super) use self::narrow::narrow_domains;
pub(super) use self::objective::ObjectivePlan;
