//! Integer expressions.

use crate::{Domain, VarId};

/// An integer expression. Truth values are 0 and 1, and any value but 0 counts as true.
///
/// Arithmetic is exact. Division by zero and its like are *undefined*: that spreads upwards to the
/// nearest comparison, membership test, logical operand, `if` condition or constraint, which is
/// then false. The branch of an `if` that is not taken does not matter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expr {
    /// A constant.
    Const(i64),
    /// A variable's value.
    Var(VarId),
    /// An operator, with as many operands as [`Op::arity`] allows.
    Op(Op, Vec<Expr>),
    /// Whether the operand's value is in the set.
    In(Box<Expr>, Domain),
}

/// The operators of [`Expr`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Op {
    /// `-a`.
    Neg,
    /// `|a|`.
    Abs,
    /// The sum; 0 if there is no operand.
    Add,
    /// `a - b`.
    Sub,
    /// The product; 1 if there is no operand.
    Mul,
    /// `a / b` rounded towards zero; undefined if `b` is 0.
    Div,
    /// The remainder of [`Op::Div`], with the sign of `a`; undefined if `b` is 0.
    Mod,
    /// `a` to the power `b`, with `0^0 = 1`. For negative `b` it is `div(1, pow(a, -b))`.
    Pow,
    /// The least operand.
    Min,
    /// The greatest operand.
    Max,
    /// `|a - b|`.
    Dist,
    /// The number of distinct values among the operands.
    Distinct,
    /// `a < b`.
    Lt,
    /// `a ≤ b`.
    Le,
    /// `a ≥ b`.
    Ge,
    /// `a > b`.
    Gt,
    /// All operands are equal.
    Eq,
    /// The operands differ pairwise.
    Ne,
    /// The operand is false.
    Not,
    /// All operands are true.
    And,
    /// Some operand is true.
    Or,
    /// An odd number of operands are true.
    Xor,
    /// All operands are true, or all are false.
    Iff,
    /// `a` implies `b`.
    Imp,
    /// `b` if `a` is true, else `c`.
    If,
}

impl Op {
    /// How many operands the operator takes.
    pub fn arity(self) -> std::ops::RangeInclusive<usize> {
        use Op::*;
        match self {
            Neg | Abs | Not => 1..=1,
            Sub | Div | Mod | Pow | Dist | Lt | Le | Ge | Gt | Imp => 2..=2,
            If => 3..=3,
            Min | Max => 1..=usize::MAX,
            Eq | Ne | Iff => 2..=usize::MAX,
            Add | Mul | Distinct | And | Or | Xor => 0..=usize::MAX,
        }
    }

    /// Whether the result is always 0 or 1, and never undefined.
    pub fn is_predicate(self) -> bool {
        use Op::*;
        matches!(self, Lt | Le | Ge | Gt | Eq | Ne | Not | And | Or | Xor | Iff | Imp)
    }
}

impl Expr {
    /// Calls `visit` on every occurrence of a variable, left to right.
    pub fn for_each_variable(&self, visit: &mut impl FnMut(VarId)) {
        match self {
            Self::Const(_) => {}
            Self::Var(variable) => visit(*variable),
            Self::Op(_, operands) => operands.iter().for_each(|operand| operand.for_each_variable(visit)),
            Self::In(operand, _) => operand.for_each_variable(visit),
        }
    }
}

impl From<VarId> for Expr {
    fn from(variable: VarId) -> Self {
        Self::Var(variable)
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Self::Const(value)
    }
}
