//! The values of expressions and conditions.

use super::Overflow;
use crate::{Condition, Domain, Expr, Op, Relation};

/// Why an expression has no value.
#[derive(Clone, Copy)]
pub(super) enum NoValue {
    Undefined,
    Overflow,
}

pub(super) type Evaluated<T> = Result<T, NoValue>;

impl Expr {
    /// The value under an assignment that is indexed by [`VarId`](crate::VarId); `None` if undefined.
    ///
    /// # Errors
    /// If a value on the way does not fit 128 bits.
    ///
    /// # Panics
    /// If a variable is beyond the assignment, or an operator lacks an operand.
    pub fn evaluate(&self, assignment: &[i64]) -> Result<Option<i128>, Overflow> {
        match Values(assignment).of(self) {
            Ok(value) => Ok(Some(value)),
            Err(NoValue::Undefined) => Ok(None),
            Err(NoValue::Overflow) => Err(Overflow),
        }
    }
}

/// An assignment, to evaluate things under.
#[derive(Clone, Copy)]
pub(super) struct Values<'a>(pub &'a [i64]);

impl Values<'_> {
    pub fn of(self, expr: &Expr) -> Evaluated<i128> {
        match expr {
            Expr::Const(value) => Ok(i128::from(*value)),
            Expr::Var(variable) => Ok(i128::from(self.0[variable.index()])),
            Expr::In(operand, set) => {
                false_if_undefined(self.of(operand).map(|value| is_in(set, value))).map(i128::from)
            }
            Expr::Op(op, operands) => self.apply(*op, operands),
        }
    }

    pub fn of_list(self, list: &[Expr]) -> Evaluated<Vec<i128>> {
        list.iter().map(|expr| self.of(expr)).collect()
    }

    pub fn of_lists(self, lists: &[Vec<Expr>]) -> Evaluated<Vec<Vec<i128>>> {
        lists.iter().map(|list| self.of_list(list)).collect()
    }

    pub fn sum(self, terms: &[Expr]) -> Evaluated<i128> {
        terms.iter().try_fold(0_i128, |sum, term| exact(sum.checked_add(self.of(term)?)))
    }

    pub fn is_true(self, expr: &Expr) -> Evaluated<bool> {
        false_if_undefined(self.of(expr).map(|value| value != 0))
    }

    pub fn meets(self, value: i128, condition: &Condition) -> Evaluated<bool> {
        Ok(match condition {
            Condition::In(set) => is_in(set, value),
            Condition::NotIn(set) => !is_in(set, value),
            Condition::Compare(relation, operand) => {
                let operand = self.of(operand)?;
                match relation {
                    Relation::Lt => value < operand,
                    Relation::Le => value <= operand,
                    Relation::Ge => value >= operand,
                    Relation::Gt => value > operand,
                    Relation::Eq => value == operand,
                    Relation::Ne => value != operand,
                }
            }
        })
    }

    fn count_true(self, operands: &[Expr]) -> Evaluated<usize> {
        operands.iter().try_fold(0, |count, operand| Ok(count + usize::from(self.is_true(operand)?)))
    }

    fn apply(self, op: Op, operands: &[Expr]) -> Evaluated<i128> {
        let value = |position: usize| self.of(&operands[position]);
        let pair = || Ok((value(0)?, value(1)?));
        let truth = |holds: Evaluated<bool>| false_if_undefined(holds).map(i128::from);
        let distinct = || self.of_list(operands).map(count_distinct);
        match op {
            Op::Neg => exact(value(0)?.checked_neg()),
            Op::Abs => exact(value(0)?.checked_abs()),
            Op::Add => self.sum(operands),
            Op::Sub => exact(value(0)?.checked_sub(value(1)?)),
            Op::Mul => operands.iter().try_fold(1_i128, |a, b| exact(a.checked_mul(self.of(b)?))),
            Op::Div => exact(value(0)?.checked_div(divisor(value(1)?)?)),
            Op::Mod => exact(value(0)?.checked_rem(divisor(value(1)?)?)),
            Op::Pow => power(value(0)?, value(1)?),
            Op::Min => operands.iter().try_fold(i128::MAX, |a, b| Ok(a.min(self.of(b)?))),
            Op::Max => operands.iter().try_fold(i128::MIN, |a, b| Ok(a.max(self.of(b)?))),
            Op::Dist => exact(i128::try_from(value(0)?.abs_diff(value(1)?)).ok()),
            Op::Distinct => Ok(distinct()? as i128),
            Op::Lt => truth(pair().map(|(a, b)| a < b)),
            Op::Le => truth(pair().map(|(a, b)| a <= b)),
            Op::Ge => truth(pair().map(|(a, b)| a >= b)),
            Op::Gt => truth(pair().map(|(a, b)| a > b)),
            Op::Eq if operands.len() == 2 => truth(pair().map(|(a, b)| a == b)),
            Op::Ne if operands.len() == 2 => truth(pair().map(|(a, b)| a != b)),
            Op::Eq => truth(distinct().map(|count| count == 1)),
            Op::Ne => truth(distinct().map(|count| count == operands.len())),
            Op::Not => Ok((self.count_true(operands)? == 0).into()),
            Op::And => Ok((self.count_true(operands)? == operands.len()).into()),
            Op::Or => Ok((self.count_true(operands)? > 0).into()),
            Op::Xor => Ok((self.count_true(operands)? % 2 == 1).into()),
            Op::Iff => Ok([0, operands.len()].contains(&self.count_true(operands)?).into()),
            Op::Imp => Ok((!self.is_true(&operands[0])? || self.is_true(&operands[1])?).into()),
            Op::If => value(if self.is_true(&operands[0])? { 1 } else { 2 }),
        }
    }
}

pub(super) fn false_if_undefined(holds: Evaluated<bool>) -> Evaluated<bool> {
    match holds {
        Err(NoValue::Undefined) => Ok(false),
        other => other,
    }
}

pub(super) fn exact(value: Option<i128>) -> Evaluated<i128> {
    value.ok_or(NoValue::Overflow)
}

pub(super) fn is_in(set: &Domain, value: i128) -> bool {
    i64::try_from(value).is_ok_and(|value| set.contains(value))
}

pub(super) fn count_distinct<T: Ord>(mut values: Vec<T>) -> usize {
    values.sort_unstable();
    values.dedup();
    values.len()
}

fn divisor(value: i128) -> Evaluated<i128> {
    if value == 0 { Err(NoValue::Undefined) } else { Ok(value) }
}

fn power(base: i128, exponent: i128) -> Evaluated<i128> {
    match (base, exponent) {
        (_, 0) | (1, _) => Ok(1),
        (0, ..0) => Err(NoValue::Undefined),
        (-1, _) => Ok(if exponent % 2 == 0 { 1 } else { -1 }),
        (0, _) | (_, ..0) => Ok(0),
        _ => exact(u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent))),
    }
}
