//! From terms to the model's expressions.

use clauseway_model::{Condition, Domain, Expr, Op, Relation};

use super::row::{Read, Row};
use super::term::{Head, Term};
use crate::ReadError;
use crate::xcsp3::operators::{OPERATORS, spelling};

/// The largest operand that is copied for a chain or a set of variables. Nested copies multiply.
const COPIED_TERMS: usize = 10_000;

impl<'a> Row<'a> {
    /// The recursion runs through this and [`Row::operands`] only, so both keep small frames.
    pub fn expr(self, term: &'a Term) -> Read<Expr> {
        match self.resolve(term)? {
            Term::Const(value) => Ok(Expr::Const(*value)),
            Term::Var(variable) => Ok(Expr::Var(*variable)),
            Term::Nested(Head::Member(inside), terms) if terms.len() == 2 => {
                self.expr(&terms[0]).and_then(|operand| self.membership(operand, &terms[1], *inside))
            }
            Term::Nested(head, terms) => {
                self.operands(terms).and_then(|operands| self.apply(*head, operands))
            }
            _ => Err(self.no_expression()),
        }
    }

    fn operands(self, terms: &'a [Term]) -> Read<Vec<Expr>> {
        let mut operands = Vec::with_capacity(terms.len());
        for term in terms {
            self.expr_or_list(term, &mut operands)?;
        }
        Ok(operands)
    }

    fn expr_or_list(self, term: &'a Term, operands: &mut Vec<Expr>) -> Read<()> {
        match term {
            Term::Rest | Term::Cells(..) => {
                self.exprs(std::slice::from_ref(term)).map(|list| operands.extend(list))
            }
            _ => self.expr(term).map(|operand| operands.push(operand)),
        }
    }

    fn no_expression(self) -> ReadError {
        self.invalid("has a set, tuple, list or `*` where one variable, integer or expression belongs")
    }

    fn apply(self, head: Head, mut operands: Vec<Expr>) -> Read<Expr> {
        self.context.spend(operands.len(), self.line)?;
        let count = operands.len();
        let misapplied = |name: &str| Err(self.invalid(format!("applies `{name}` to {count} operands")));
        match head {
            Head::Op(op) if op.arity().contains(&count) => Ok(Expr::Op(op, operands)),
            Head::Op(op @ (Op::Lt | Op::Le | Op::Ge | Op::Gt)) if count > 2 => {
                let link = |pair: &[Expr]| Ok(Expr::Op(op, vec![self.copy(&pair[0])?, self.copy(&pair[1])?]));
                Ok(Expr::Op(Op::And, operands.windows(2).map(link).collect::<Read<_>>()?))
            }
            Head::Op(op) => misapplied(spelling(&OPERATORS, op).unwrap_or_default()),
            Head::Square if count == 1 => {
                operands.push(Expr::Const(2));
                Ok(Expr::Op(Op::Pow, operands))
            }
            Head::Square => misapplied("sqr"),
            Head::Member(_) => misapplied("in"),
            Head::Set | Head::Tuple | Head::Compare(_) | Head::Within(_) => Err(self.no_expression()),
        }
    }

    fn membership(self, operand: Expr, set: &'a Term, inside: bool) -> Read<Expr> {
        if let Some(set) = self.constant_set(set)? {
            return Ok(meets(operand, &if inside { Condition::In(set) } else { Condition::NotIn(set) }));
        }
        let Term::Nested(Head::Set, members) = self.resolve(set)? else {
            return Err(self.invalid("needs set(…) as the second operand of `in` or `notin`"));
        };
        let (connective, comparison) = if inside { (Op::Or, Op::Eq) } else { (Op::And, Op::Ne) };
        let compare = |member| Ok(Expr::Op(comparison, vec![self.copy(&operand)?, member]));
        Ok(Expr::Op(connective, self.exprs(members)?.into_iter().map(compare).collect::<Read<_>>()?))
    }

    /// The set that a term stands for, if it is a set of integers.
    pub fn constant_set(self, term: &'a Term) -> Read<Option<Domain>> {
        let members = match self.resolve(term)? {
            Term::Set(set) => {
                self.context.spend(set.ranges().len(), self.line)?;
                return Ok(Some(set.clone()));
            }
            Term::Nested(Head::Set, members) => self.items(members)?,
            _ => return Ok(None),
        };
        let mut ranges = Vec::new();
        for member in &members {
            match &**member {
                Term::Const(value) => ranges.push((*value, *value)),
                Term::Set(set) => ranges.extend(set.ranges()),
                _ => return Ok(None),
            }
        }
        Ok(Some(Domain::from_ranges(ranges)))
    }

    /// A copy that counts against the limit on terms.
    pub fn copy(self, expr: &Expr) -> Read<Expr> {
        let size = subexpressions(expr).take(COPIED_TERMS + 1).count();
        if size > COPIED_TERMS {
            return Err(self.unsupported(&format!("that repeats an operand of over {COPIED_TERMS} terms")));
        }
        self.context.spend(size, self.line)?;
        Ok(expr.clone())
    }
}

fn subexpressions(expr: &Expr) -> impl Iterator<Item = &Expr> {
    let mut pending = vec![expr];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        match next {
            Expr::Op(_, operands) => pending.extend(operands),
            Expr::In(operand, _) => pending.push(operand),
            _ => {}
        }
        Some(next)
    })
}

/// Whether the expression has an operator that can be undefined.
pub(in crate::xcsp3) fn is_partial(expr: &Expr) -> bool {
    subexpressions(expr).any(|expr| matches!(expr, Expr::Op(Op::Div | Op::Mod | Op::Pow, _)))
}

pub(super) fn compare(left: Expr, relation: Relation, right: Expr) -> Expr {
    let op = match relation {
        Relation::Lt => Op::Lt,
        Relation::Le => Op::Le,
        Relation::Ge => Op::Ge,
        Relation::Gt => Op::Gt,
        Relation::Eq => Op::Eq,
        _ => Op::Ne,
    };
    Expr::Op(op, vec![left, right])
}

/// The predicate that a value meets a condition; false if the value is undefined.
pub(super) fn meets(value: Expr, condition: &Condition) -> Expr {
    match condition {
        Condition::Compare(relation, operand) => compare(value, *relation, operand.clone()),
        Condition::In(set) => Expr::In(Box::new(value), set.clone()),
        Condition::NotIn(set) if is_partial(&value) => Expr::In(Box::new(value), set.complement()),
        Condition::NotIn(set) => Expr::Op(Op::Not, vec![Expr::In(Box::new(value), set.clone())]),
        _ => unreachable!("the model has no other condition"),
    }
}

/// Each term times its coefficient.
pub(super) fn weighted(terms: Vec<Expr>, coefficients: Vec<Expr>) -> Vec<Expr> {
    let product = |(term, coefficient)| match coefficient {
        Expr::Const(1) => term,
        _ => Expr::Op(Op::Mul, vec![coefficient, term]),
    };
    terms.into_iter().zip(coefficients).map(product).collect()
}
