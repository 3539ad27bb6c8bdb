//! From terms to the model's expressions.

use std::iter::Chain;
use std::mem::replace;
use std::slice::{Iter, from_ref};

use clauseway_model::{Condition, Domain, Expr, Op, Relation};

use super::row::{Read, Row};
use super::term::{Head, Term};
use crate::ReadError;
use crate::xcsp3::operators::{OPERATORS, spelling};

/// The largest operand that is copied for a chain or a set of variables. Nested copies multiply.
const COPIED_TERMS: usize = 10_000;

/// An operator whose operands are being converted.
struct Open<'a> {
    head: Head,
    pending: Chain<Iter<'a, Term>, Iter<'a, Term>>,
    operands: Vec<Expr>,
    /// The set of an `in` or `notin`, if it is constant. Otherwise its members follow the operand.
    set: Option<Domain>,
}

impl<'a> Row<'a> {
    /// It keeps its own stack, so that the deepest expression allowed is read on any thread.
    pub fn expr(self, term: &'a Term) -> Read<Expr> {
        let mut current = match self.resolve(term)? {
            Term::Nested(head, terms) => self.open(*head, terms)?,
            leaf => return self.leaf(leaf),
        };
        let mut enclosing = Vec::new();
        loop {
            match current.pending.next().map(|term| self.resolve(term)).transpose()? {
                Some(Term::Nested(head, terms)) => {
                    enclosing.push(replace(&mut current, self.open(*head, terms)?))
                }
                Some(list @ (Term::Rest | Term::Cells(..))) => {
                    current.operands.extend(self.exprs(from_ref(list))?)
                }
                Some(leaf) => current.operands.push(self.leaf(leaf)?),
                None => {
                    let expr = self.close(current)?;
                    let Some(outer) = enclosing.pop() else { return Ok(expr) };
                    current = outer;
                    current.operands.push(expr);
                }
            }
        }
    }

    fn leaf(self, term: &Term) -> Read<Expr> {
        match term {
            Term::Const(value) => Ok(Expr::Const(*value)),
            Term::Var(variable) => Ok(Expr::Var(*variable)),
            _ => Err(self.no_expression()),
        }
    }

    fn open(self, head: Head, terms: &'a [Term]) -> Read<Open<'a>> {
        let (first, then, set): (_, &[Term], _) = match (head, terms) {
            (Head::Member(_), [Term::Rest | Term::Cells(..), _]) => return Err(self.no_expression()),
            (Head::Member(_), [operand, set]) => match (self.constant_set(set)?, self.resolve(set)?) {
                (Some(set), _) => (from_ref(operand), &[], Some(set)),
                (None, Term::Nested(Head::Set, members)) => (from_ref(operand), members, None),
                _ => return Err(self.invalid("needs set(…) as the second operand of `in` or `notin`")),
            },
            (Head::Member(_), _) => return Err(self.invalid("needs two operands for `in` or `notin`")),
            _ => (terms, &[], None),
        };
        Ok(Open { head, pending: first.iter().chain(then), operands: Vec::with_capacity(first.len()), set })
    }

    fn no_expression(self) -> ReadError {
        self.invalid("has a set, tuple, list or `*` where one variable, integer or expression belongs")
    }

    fn close(self, Open { head, mut operands, set, .. }: Open<'a>) -> Read<Expr> {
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
            Head::Member(inside) => self.membership(operands.remove(0), set, operands, inside),
            Head::Set | Head::Tuple | Head::Compare(_) | Head::Within(_) => Err(self.no_expression()),
        }
    }

    fn membership(self, operand: Expr, set: Option<Domain>, members: Vec<Expr>, inside: bool) -> Read<Expr> {
        if let Some(set) = set {
            return Ok(meets(operand, &if inside { Condition::In(set) } else { Condition::NotIn(set) }));
        }
        let (connective, comparison) = if inside { (Op::Or, Op::Eq) } else { (Op::And, Op::Ne) };
        let compare = |member| Ok(Expr::Op(comparison, vec![self.copy(&operand)?, member]));
        Ok(Expr::Op(connective, members.into_iter().map(compare).collect::<Read<_>>()?))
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
    Expr::Op(relation.operator(), vec![left, right])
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
