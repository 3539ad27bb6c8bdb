//! Lowers expressions to linear sums and literals.

use clauseway_model::{Expr, Op, Relation};

use super::term::{Linear, Term};
use super::{Builder, FALSE, TRUE};
use crate::Lit;

impl Builder<'_> {
    /// The expression's value where it is defined; the conditions for that go to `self.defined`.
    pub(super) fn linear(&mut self, expr: &Expr) -> Linear {
        self.linear_into(expr, None)
    }

    pub(super) fn term(&mut self, expr: &Expr) -> Term {
        match *expr {
            Expr::Var(variable) => self.variables[variable.index()],
            Expr::Const(value) => Term::constant(value),
            _ => {
                let sum = self.linear(expr);
                self.term_of(sum)
            }
        }
    }

    pub(super) fn terms(&mut self, list: &[Expr]) -> Vec<Term> {
        list.iter().map(|expr| self.term(expr)).collect()
    }

    pub(super) fn linears(&mut self, list: &[Expr]) -> Vec<Linear> {
        list.iter().map(|expr| self.linear(expr)).collect()
    }

    pub(super) fn sum_of(&mut self, list: &[Expr]) -> Linear {
        list.iter().fold(Linear::default(), |sum, expr| sum + self.linear(expr))
    }

    /// As [`Self::linear`]. A `target` is known to equal the expression in every solution, so it may
    /// serve as the result in place of a new integer.
    fn linear_into(&mut self, expr: &Expr, target: Option<Term>) -> Linear {
        let (op, operands) = match expr {
            Expr::Const(_) | Expr::Var(_) => return self.term(expr).into(),
            Expr::Op(op, operands) if !op.is_predicate() => (*op, &operands[..]),
            _ => return self.truth(expr).into(),
        };
        let is_scaling =
            op == Op::Mul && operands.iter().filter(|o| !matches!(o, Expr::Const(_))).count() <= 1;
        if !matches!(op, Op::Neg | Op::Add | Op::Sub)
            && !is_scaling
            && let Some(term) = self.tabulate_function(expr, target)
        {
            return term.into();
        }
        match (op, operands) {
            (Op::Neg, [a]) => -self.linear(a),
            (Op::Add, _) => self.sum_of(operands),
            (Op::Sub, [a, b]) => self.linear(a) - self.linear(b),
            (Op::Mul, _) => {
                let factors = self.linears(operands);
                self.product_of_all(factors, target)
            }
            (Op::Div | Op::Mod, [a, b]) => {
                let (a, b) = (self.term(a), self.term(b));
                self.divide(op, a, b, target).into()
            }
            (Op::Pow, [a, b]) => {
                let (a, b) = (self.term(a), self.term(b));
                self.power(a, b, target)
            }
            (Op::Abs, [a]) => {
                let a = self.linear(a);
                self.absolute(a, target)
            }
            (Op::Dist, [a, b]) => {
                let difference = self.linear(a) - self.linear(b);
                self.absolute(difference, target)
            }
            (Op::Min | Op::Max, [_, ..]) => {
                let terms = self.terms(operands);
                self.extremum(terms, op == Op::Max, target).into()
            }
            (Op::Distinct, _) => {
                let terms = self.terms(operands);
                self.distinct_count(&terms, &clauseway_model::Domain::default())
            }
            (Op::If, [condition, a, b]) => {
                let condition = self.truth(condition);
                let (a, b) = (self.branch(condition, a), self.branch(!condition, b));
                self.choose(condition, a, b, target)
            }
            _ => {
                self.refuse("it has an operator with no encoding");
                Linear::default()
            }
        }
    }

    /// An expression that need be defined only when it is taken.
    fn branch(&mut self, taken: Lit, expr: &Expr) -> Linear {
        if self.holds(!taken) {
            return Linear::default();
        }
        let mark = self.defined.len();
        let value = self.linear(expr);
        let defined = self.where_defined(mark, TRUE);
        let condition = self.or([!taken, defined]);
        self.defined.push(condition);
        value
    }

    /// `literal`, and all that was lowered since `mark` is defined.
    fn where_defined(&mut self, mark: usize, literal: Lit) -> Lit {
        if self.defined.len() == mark {
            return literal;
        }
        let conditions = self.defined.split_off(mark);
        self.and(conditions.into_iter().chain([literal]))
    }

    /// The literal for "the expression is defined and not 0".
    pub(super) fn truth(&mut self, expr: &Expr) -> Lit {
        if let Some(literal) = self.tabulate_unary_predicate(expr) {
            return literal;
        }
        let mark = self.defined.len();
        let literal = match expr {
            Expr::In(operand, set) => {
                let operand = self.linear(operand);
                self.sum_is_in(operand, set)
            }
            Expr::Op(op, operands) if op.is_predicate() => self.predicate(expr, *op, operands),
            Expr::Const(_) | Expr::Var(_) | Expr::Op(..) => {
                let value = self.linear(expr);
                !self.zero(value)
            }
            _ => {
                self.refuse("it has an expression with no encoding");
                FALSE
            }
        };
        self.where_defined(mark, literal)
    }

    fn predicate(&mut self, expr: &Expr, op: Op, operands: &[Expr]) -> Lit {
        match (op, operands, Relation::of(op)) {
            (_, [a, b], Some(relation)) => self.comparison(a, relation, b),
            (Op::Eq, ..) => {
                let terms = self.terms(operands);
                let links: Vec<Lit> = terms.windows(2).map(|pair| self.zero(pair[0] - pair[1])).collect();
                self.and(links)
            }
            (Op::Ne, ..) => {
                let terms = self.terms(operands);
                let clashes: Vec<Lit> = super::pairs(&terms).map(|(&a, &b)| self.zero(a - b)).collect();
                !self.or(clashes)
            }
            (Op::Not, [a], _) => !self.truth(a),
            (Op::And | Op::Or | Op::Imp, ..) => {
                let mut disjuncts = Vec::new();
                self.collect_operands(expr, op != Op::And, &mut disjuncts);
                let any = self.or(disjuncts);
                if op == Op::And { !any } else { any }
            }
            (Op::Xor, ..) => operands.iter().fold(FALSE, |parity, operand| {
                let operand = self.truth(operand);
                self.xor(parity, operand)
            }),
            (Op::Iff, ..) => {
                let truths: Vec<Lit> = operands.iter().map(|operand| self.truth(operand)).collect();
                let links: Vec<Lit> = truths.windows(2).map(|pair| !self.xor(pair[0], pair[1])).collect();
                self.and(links)
            }
            _ => {
                self.refuse("it has an operator with no encoding");
                FALSE
            }
        }
    }

    fn comparison(&mut self, left: &Expr, relation: Relation, right: &Expr) -> Lit {
        let (lesser, greater, gap) = match relation {
            Relation::Lt => (left, right, 1),
            Relation::Le => (left, right, 0),
            Relation::Ge => (right, left, 0),
            Relation::Gt => (right, left, 1),
            _ => {
                let difference = self.linear(left) - self.linear(right);
                return self.compare(difference, relation);
            }
        };
        let difference = self.piecewise(lesser).plus(self.piecewise(greater).negated());
        self.pieces_non_positive(difference.shifted(gap))
    }

    /// Appends literals whose disjunction says that the expression has the truth value `sign`.
    fn collect_disjuncts(&mut self, expr: &Expr, sign: bool, out: &mut Vec<Lit>) {
        match (expr, sign) {
            (Expr::Op(Op::Or | Op::Imp, _), true) | (Expr::Op(Op::And, _), false) => {
                self.collect_operands(expr, sign, out);
            }
            (Expr::Op(Op::Not, operands), _) => self.collect_disjuncts(&operands[0], !sign, out),
            _ => {
                let literal = self.truth(expr);
                out.push(if sign { literal } else { !literal });
            }
        }
    }

    fn collect_operands(&mut self, expr: &Expr, sign: bool, out: &mut Vec<Lit>) {
        let Expr::Op(op, operands) = expr else { return };
        for (position, operand) in operands.iter().enumerate() {
            self.collect_disjuncts(operand, sign != (*op == Op::Imp && position == 0), out);
        }
    }

    /// Requires the expression to have the truth value `sign`.
    pub(super) fn require_truth(&mut self, expr: &Expr, sign: bool) {
        if self.require_by_table(expr, sign) {
            return;
        }
        match (expr, sign) {
            (Expr::Op(Op::And, operands), true) | (Expr::Op(Op::Or, operands), false) => {
                operands.iter().for_each(|operand| self.require_truth(operand, sign));
            }
            (Expr::Op(Op::Not, operands), _) => self.require_truth(&operands[0], !sign),
            (Expr::Op(Op::Eq, operands), true) if operands.len() == 2 => {
                self.require_equal(&operands[0], &operands[1])
            }
            _ => {
                let mut clause = Vec::new();
                self.collect_disjuncts(expr, sign, &mut clause);
                self.require(&clause);
            }
        }
    }

    fn require_equal(&mut self, left: &Expr, right: &Expr) {
        let is_leaf = |expr: &Expr| matches!(expr, Expr::Var(_) | Expr::Const(_));
        let (simple, other) = if is_leaf(left) { (left, right) } else { (right, left) };
        let simple = self.linear(simple);
        let target = self.as_target(&simple);
        let difference = self.linear_into(other, target) - simple;
        let equal = self.zero(difference);
        self.require(&[equal]);
    }

    /// The sum as a target, which only a constraint that always holds may offer.
    pub(super) fn as_target(&self, sum: &Linear) -> Option<Term> {
        sum.as_term().filter(|_| self.guard == TRUE)
    }
}
