//! Operators and methods that build expressions from variables, expressions and integers.

use std::ops;

use super::exprs;
use crate::{Domain, Expr, Op, VarId};

impl From<&VarId> for Expr {
    fn from(variable: &VarId) -> Self {
        Self::Var(*variable)
    }
}

impl From<&i64> for Expr {
    fn from(value: &i64) -> Self {
        Self::Const(*value)
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

/// Applies a binary operator. A chain such as `a + b + c` stays flat, however long it grows.
fn apply(op: Op, left: Expr, right: Expr) -> Expr {
    let associative = matches!(op, Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor);
    match left {
        Expr::Op(inner, mut operands) if associative && inner == op => {
            operands.push(right);
            Expr::Op(op, operands)
        }
        Expr::Op(Op::Add, mut operands) if op == Op::Sub => {
            operands.push(-right);
            Expr::Op(Op::Add, operands)
        }
        Expr::Op(Op::Sub, mut operands) if matches!(op, Op::Add | Op::Sub) => {
            let subtracted = operands.pop().map(|operand| -operand);
            operands.extend(subtracted);
            apply(op, Expr::Op(Op::Add, operands), right)
        }
        left => Expr::Op(op, vec![left, right]),
    }
}

macro_rules! binary_operators {
    ($($name:ident $method:ident $op:ident),*) => {$(
        binary_operators!(@left $name $method $op: Expr, &Expr, VarId, &VarId);
        binary_operators!(@right $name $method $op: Expr, &Expr, VarId, &VarId);
    )*};
    (@left $name:ident $method:ident $op:ident: $($left:ty),*) => {$(
        impl<Right: Into<Expr>> ops::$name<Right> for $left {
            type Output = Expr;
            fn $method(self, right: Right) -> Expr {
                apply(Op::$op, self.into(), right.into())
            }
        }
    )*};
    (@right $name:ident $method:ident $op:ident: $($right:ty),*) => {$(
        impl ops::$name<$right> for i64 {
            type Output = Expr;
            fn $method(self, right: $right) -> Expr {
                apply(Op::$op, self.into(), right.into())
            }
        }
    )*};
}

binary_operators!(
    Add add Add, Sub sub Sub, Mul mul Mul, Div div Div, Rem rem Mod,
    BitAnd bitand And, BitOr bitor Or, BitXor bitxor Xor
);

macro_rules! methods {
    ($($operand:ty),*) => {$(
        impl ops::Neg for $operand {
            type Output = Expr;
            fn neg(self) -> Expr {
                Expr::Op(Op::Neg, vec![self.into()])
            }
        }

        impl ops::Not for $operand {
            type Output = Expr;
            fn not(self) -> Expr {
                Expr::Op(Op::Not, vec![self.into()])
            }
        }

        /// With the operators `+ - * / %` for arithmetic and `& | ^ !` for logic, these build
        /// expressions. Rust's `==` and `<` give a `bool`, which is no constraint.
        impl $operand {
            methods!(@binary
                equals Eq "Whether it equals `other`.",
                differs Ne "Whether it differs from `other`.",
                lt Lt "Whether it is less than `other`.",
                le Le "Whether it is at most `other`.",
                ge Ge "Whether it is at least `other`.",
                gt Gt "Whether it is greater than `other`.",
                implies Imp "Whether it is false or `other` is true.",
                iff Iff "Whether it and `other` are both true or both false.",
                distance Dist "Its distance from `other`.",
                pow Pow "It to the power `other`."
            );

            /// Its absolute value.
            pub fn abs(self) -> Expr {
                Expr::Op(Op::Abs, vec![self.into()])
            }

            /// Whether its value is in the set.
            pub fn within(self, set: impl Into<Domain>) -> Expr {
                Expr::In(Box::new(self.into()), set.into())
            }

            /// `then` if it is true, else `otherwise`.
            pub fn if_else(self, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
                Expr::Op(Op::If, vec![self.into(), then.into(), otherwise.into()])
            }
        }
    )*};
    (@binary $($method:ident $op:ident $doc:literal),*) => {$(
        #[doc = $doc]
        pub fn $method(self, other: impl Into<Expr>) -> Expr {
            Expr::Op(Op::$op, vec![self.into(), other.into()])
        }
    )*};
}

methods!(Expr, VarId);

impl Expr {
    /// The sum of the terms; 0 if there is none.
    pub fn sum(terms: impl IntoIterator<Item: Into<Expr>>) -> Self {
        Self::Op(Op::Add, exprs(terms))
    }

    /// The least of one or more terms.
    pub fn minimum(terms: impl IntoIterator<Item: Into<Expr>>) -> Self {
        Self::Op(Op::Min, exprs(terms))
    }

    /// The greatest of one or more terms.
    pub fn maximum(terms: impl IntoIterator<Item: Into<Expr>>) -> Self {
        Self::Op(Op::Max, exprs(terms))
    }

    /// Whether every term is true.
    pub fn all(terms: impl IntoIterator<Item: Into<Expr>>) -> Self {
        Self::Op(Op::And, exprs(terms))
    }

    /// Whether some term is true.
    pub fn any(terms: impl IntoIterator<Item: Into<Expr>>) -> Self {
        Self::Op(Op::Or, exprs(terms))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_follow_rust_precedence_and_keep_chains_flat() {
        let (x, y) = (VarId::new(0), VarId::new(1));
        let twice = Expr::Op(Op::Mul, vec![Expr::Const(2), Expr::Var(y)]);
        assert_eq!(x + 2 * y + 1, Expr::Op(Op::Add, vec![Expr::Var(x), twice, Expr::Const(1)]));
        assert_eq!(x - y - 1 + x, Expr::sum([Expr::Var(x), -y, -Expr::Const(1), Expr::Var(x)]));
        assert_eq!(x.le(y) | !x | y, Expr::any([Expr::Op(Op::Le, exprs([x, y])), !x, Expr::Var(y)]));
        assert_eq!(7 % x, Expr::Op(Op::Mod, vec![Expr::Const(7), Expr::Var(x)]));
    }
}
