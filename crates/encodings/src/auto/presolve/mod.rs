//! What is worked out on the problem itself, before any clause.

mod aliases;
mod expression;
mod extent;
mod inline;
mod linear_form;
mod narrow;
mod objective;

pub(super) use self::aliases::{Alias, find_aliases};
pub use self::extent::Extent;
pub(super) use self::inline::inline_definitions;
pub(super) use self::narrow::narrow_domains;
pub(super) use self::objective::ObjectivePlan;
