//! The syntax of lists, expressions, tuples and conditions, with a template's parameters left open.

use clauseway_model::{Domain, Op, Relation, VarId};

use super::context::{Context, Name};
use crate::error::quoted;
use crate::xcsp3::operators::{OPERATORS, RELATIONS, meaning};
use crate::xcsp3::scanner::Scanner;
use crate::xcsp3::slice::Slice;
use crate::{ReadError, limits};

#[derive(Clone)]
pub(super) enum Term {
    Const(i64),
    Var(VarId),
    /// A cell of an array that has no variable.
    Hole,
    Star,
    /// A range, or a set in braces.
    Set(Domain),
    /// `%3`.
    Parameter(usize),
    /// `%...`.
    Rest,
    /// Cells of the array at this position.
    Cells(usize, Box<Slice>),
    /// `0x5`.
    Repeat(Box<Term>, usize),
    /// Anything in parentheses.
    Nested(Head, Vec<Term>),
}

/// What the terms in a pair of parentheses make up.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Op(Op),
    Square,
    Set,
    /// `in(a,set)`, or `notin` if false.
    Member(bool),
    Tuple,
    /// `(le,a)`.
    Compare(Relation),
    /// `(in,set)`, or `notin` if false.
    Within(bool),
}

impl Head {
    fn of_function(name: &str) -> Option<Self> {
        let others = [
            ("sqr", Self::Square),
            ("set", Self::Set),
            ("in", Self::Member(true)),
            ("notin", Self::Member(false)),
        ];
        meaning(&OPERATORS, name).map(Self::Op).or_else(|| meaning(&others, name))
    }

    fn of_condition(name: &str) -> Option<Self> {
        let others = [("in", Self::Within(true)), ("notin", Self::Within(false))];
        meaning(&RELATIONS, name).map(Self::Compare).or_else(|| meaning(&others, name))
    }
}

/// Reads a whole text. With `conditions`, `(le,a)` is a condition even if `le` is a variable.
///
/// It keeps its own stack, so that a text that is nested too deeply costs no more than an error.
pub(super) fn parse(
    mut scanner: Scanner<'_>,
    context: &Context,
    conditions: bool,
) -> Result<Vec<Term>, ReadError> {
    let mut enclosing: Vec<(Head, Vec<Term>)> = Vec::new();
    let mut terms = Vec::new();
    while !(enclosing.is_empty() && scanner.at_end()) {
        let nothing_inside = !enclosing.is_empty() && terms.is_empty() && scanner.peek() == Some(b')');
        if !nothing_inside {
            match step(&mut scanner, context, conditions)? {
                Step::Leaf(term) => terms.push(term),
                Step::Open(_) if enclosing.len() >= limits::NESTING => {
                    let limit = limits::NESTING;
                    return Err(
                        scanner.invalid(format!("an expression is nested deeper than the limit of {limit}"))
                    );
                }
                Step::Open(head) => {
                    enclosing.push((head, std::mem::take(&mut terms)));
                    continue;
                }
            }
        }
        while let Some((head, outer)) = enclosing.pop_if(|_| scanner.eat(b')')) {
            let operands = std::mem::replace(&mut terms, outer);
            terms.push(Term::Nested(head, operands));
        }
        if enclosing.is_empty() {
            scanner.expect_gap()?;
        } else if !scanner.eat(b',') {
            return Err(scanner.expected("`,` or `)`"));
        }
    }
    Ok(terms)
}

enum Step {
    Leaf(Term),
    Open(Head),
}

fn step(scanner: &mut Scanner<'_>, context: &Context, conditions: bool) -> Result<Step, ReadError> {
    let leaf = match scanner.peek() {
        Some(b'0'..=b'9' | b'-' | b'+') => match scanner.range()? {
            (value, None) => Term::Const(value),
            (min, Some(max)) => Term::Set(Domain::range(min, max)),
        },
        Some(b'{') => Term::Set(scanner.set()?),
        _ if scanner.eat(b'*') => Term::Star,
        _ if scanner.eat(b'%') => {
            if scanner.eat_adjacent("...") {
                Term::Rest
            } else {
                Term::Parameter(scanner.natural()?)
            }
        }
        _ if scanner.eat(b'(') => {
            let mut ahead = *scanner;
            let word = ahead.word().filter(|word| conditions || !context.names.contains_key(*word));
            let Some(head) = word.and_then(Head::of_condition).filter(|_| ahead.eat(b',')) else {
                return if conditions {
                    Err(scanner.expected("an operator such as `le`"))
                } else {
                    Ok(Step::Open(Head::Tuple))
                };
            };
            *scanner = ahead;
            return Ok(Step::Open(head));
        }
        _ => return named(scanner, context),
    };
    // Looking for `..` has passed over any space after an integer, and `1 x2` is no repetition.
    let repeats = scanner.touches_previous() && scanner.eat_adjacent("x");
    Ok(Step::Leaf(if repeats { Term::Repeat(Box::new(leaf), scanner.natural()?) } else { leaf }))
}

fn named(scanner: &mut Scanner<'_>, context: &Context) -> Result<Step, ReadError> {
    let word = scanner.symbol().ok_or_else(|| scanner.expected("a variable, a value or an expression"))?;
    let start = *scanner;
    if scanner.peek() == Some(b'(') {
        if let Some(head) = Head::of_function(word) {
            scanner.eat(b'(');
            return Ok(Step::Open(head));
        }
        if scanner.touches_previous() {
            return Err(start.unsupported(format!("the operator {} is not supported", quoted(word))));
        }
    }
    Ok(Step::Leaf(match context.names.get(word) {
        Some(&Name::Variable(variable)) => Term::Var(variable),
        Some(&Name::Array(position))
            if scanner.peek() == Some(b'[') || !context.symbols.contains_key(word) =>
        {
            let array = &context.problem.arrays[position];
            let slice = Slice::parse(scanner, word, &array.shape)?;
            if slice.spans.is_empty() {
                let hole = || start.invalid(format!("a cell of `{word}` is used but has no domain"));
                Term::Var(array.cells[slice.first].ok_or_else(hole)?)
            } else {
                Term::Cells(position, Box::new(slice))
            }
        }
        _ => {
            let value = context.symbols.get(word).copied().or(meaning(&[("false", 0), ("true", 1)], word));
            Term::Const(value.ok_or_else(|| start.invalid(format!("{} is not declared", quoted(word))))?)
        }
    }))
}
