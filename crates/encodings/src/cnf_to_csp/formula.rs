//! A CNF formula in the normal form that the encodings assume, and the k-SAT to 3-SAT split.

use std::collections::BTreeMap;

use clauseway_model::{Constraint, Domain, Expr, Op, Problem};
use rustc_hash::FxHashSet;

use crate::EncodeError;

/// A variable, and the value that makes the literal true.
pub(super) type Literal = (usize, bool);

/// Clauses that are not empty and name no variable twice.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    /// How many of the variables are the user's; the others come after them.
    pub original_variables: usize,
    pub variables: usize,
    pub clauses: Vec<Vec<Literal>>,
}

/// Two clauses, with the places in each of the variables that they share.
pub(super) struct Overlap {
    pub clauses: [usize; 2],
    pub places: Vec<[usize; 2]>,
}

impl Formula {
    pub fn read(cnf: &Problem) -> Result<Self, EncodeError> {
        let refuse =
            |cause: String| EncodeError::Unsupported(format!("the input is not a CNF formula: {cause}"));
        cnf.validate().map_err(|cause| refuse(cause.to_string()))?;
        if cnf.direction().is_some() {
            return Err(refuse("it has costs or an objective".to_owned()));
        }
        let variables = cnf.variables.len();
        let mut formula = Self { original_variables: variables, variables, clauses: Vec::new() };
        for (index, variable) in cnf.variables.iter().enumerate() {
            if !variable.domain.difference(&Domain::range(0, 1)).is_empty() {
                return Err(refuse(format!("{} has values other than 0 and 1", variable.name)));
            }
            for missing in [0, 1].into_iter().filter(|&value| !variable.domain.contains(value)) {
                formula.add(vec![(index, missing == 0)]);
            }
        }
        for stated in &cnf.constraints {
            let mut clause = Vec::new();
            match &stated.constraint {
                Constraint::Intension(expr) if collect(expr, &mut clause) => formula.add(clause),
                _ => return Err(refuse(format!("{stated} is not a clause"))),
            }
        }
        Ok(formula)
    }

    fn add(&mut self, mut clause: Vec<Literal>) {
        let mut seen = FxHashSet::default();
        clause.retain(|&literal| seen.insert(literal));
        if clause.is_empty() {
            // Its variable would have no value, which XCSP3 cannot state.
            let fresh = self.fresh();
            self.clauses.extend([vec![(fresh, true)], vec![(fresh, false)]]);
        } else if !clause.iter().any(|&(variable, sign)| seen.contains(&(variable, !sign))) {
            self.clauses.push(clause);
        }
    }

    fn fresh(&mut self) -> usize {
        self.variables += 1;
        self.variables - 1
    }

    /// Turns `a ∨ b ∨ c ∨ d` into `a ∨ b ∨ z` and `¬z ∨ c ∨ d`, until no clause passes `length`.
    pub fn split(&mut self, length: usize) -> Result<(), EncodeError> {
        if length < 3 {
            return Err(EncodeError::Unsupported(format!(
                "clauses cannot be split to {length} literals; the least is 3"
            )));
        }
        for clause in std::mem::take(&mut self.clauses) {
            let (mut link, mut rest) = (Vec::new(), &clause[..]);
            while link.len() + rest.len() > length {
                let (taken, left) = rest.split_at(length - 1 - link.len());
                let fresh = self.fresh();
                self.clauses.push([&link, taken, &[(fresh, true)]].concat());
                (link, rest) = (vec![(fresh, false)], left);
            }
            self.clauses.push([&link, rest].concat());
        }
        Ok(())
    }

    /// The pairs of clauses that share variables, or only those with complementary literals.
    pub fn overlaps(&self, complementary: bool) -> impl Iterator<Item = Overlap> + '_ {
        let mut occurrences = vec![[Vec::new(), Vec::new()]; self.variables];
        for (index, clause) in self.clauses.iter().enumerate() {
            for (place, &(variable, sign)) in clause.iter().enumerate() {
                occurrences[variable][usize::from(sign)].push((index, place));
            }
        }
        self.clauses.iter().enumerate().flat_map(move |(first, clause)| {
            let mut later: BTreeMap<usize, Vec<[usize; 2]>> = BTreeMap::new();
            for (place, &(variable, sign)) in clause.iter().enumerate() {
                for other_sign in [!sign].into_iter().chain((!complementary).then_some(sign)) {
                    let others = occurrences[variable][usize::from(other_sign)].iter().rev();
                    for &(second, other_place) in others.take_while(|entry| entry.0 > first) {
                        later.entry(second).or_default().push([place, other_place]);
                    }
                }
            }
            later.into_iter().map(move |(second, places)| Overlap { clauses: [first, second], places })
        })
    }
}

/// Appends the literals of a disjunction, and says whether `expr` is one.
fn collect(expr: &Expr, clause: &mut Vec<Literal>) -> bool {
    let literal = match expr {
        Expr::Const(0) => return true,
        Expr::Op(Op::Or, operands) => return operands.iter().all(|operand| collect(operand, clause)),
        Expr::Var(variable) => (variable.index(), true),
        Expr::Op(op, operands) => match (op, &operands[..]) {
            (Op::Not, [Expr::Var(variable)]) => (variable.index(), false),
            (Op::Eq | Op::Ne, [Expr::Var(variable), Expr::Const(value @ (0 | 1))]) => {
                (variable.index(), (*value == 1) == (*op == Op::Eq))
            }
            _ => return false,
        },
        _ => return false,
    };
    clause.push(literal);
    true
}
