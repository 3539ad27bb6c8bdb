//! A template with one row of arguments: its parts as lists, matrices, numbers and conditions.

use std::borrow::Cow;

use clauseway_model::{Condition, Domain, Expr, Rank};

use super::context::Context;
use super::template::{Part, Template};
use super::term::{Head, Term};
use crate::ReadError;
use crate::xcsp3::operators::{RANKS, meaning};
use crate::xcsp3::scanner::Scanner;
use crate::xcsp3::xml::Element;

pub(super) type Read<T> = Result<T, ReadError>;

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub context: &'a Context,
    pub template: &'a Template<'a>,
    /// What the parameters stand for; each is one item.
    pub arguments: &'a [Cow<'a, Term>],
    pub line: u64,
}

impl<'a> Row<'a> {
    /// A constraint that stands by itself.
    pub fn alone(context: &'a Context, template: &'a Template<'a>) -> Self {
        Self { context, template, arguments: &[], line: template.element.line }
    }

    pub fn invalid(self, cause: impl AsRef<str>) -> ReadError {
        ReadError::invalid(self.line, format!("<{}> {}", self.template.element.name, cause.as_ref()))
    }

    pub fn unsupported(self, what: &str) -> ReadError {
        ReadError::unsupported(self.line, format!("<{}> {what} is not supported", self.template.element.name))
    }

    /// The parts with this name; each that is taken counts as used.
    pub fn parts(self, name: &'a str) -> impl Iterator<Item = &'a Part<'a>> {
        let named = self.template.parts.iter().filter(move |part| part.element.name == name);
        named.inspect(|part| part.used.set(true))
    }

    pub fn optional(self, name: &'a str) -> Option<&'a Part<'a>> {
        self.parts(name).next()
    }

    pub fn part(self, name: &'a str) -> Read<&'a Part<'a>> {
        self.optional(name).ok_or_else(|| self.invalid(format!("lacks <{name}>")))
    }

    /// Terms with their parameters, compact lists and repetitions expanded.
    pub fn items(self, terms: &'a [Term]) -> Read<Vec<Cow<'a, Term>>> {
        let count = terms.iter().map(|term| self.count(term)).fold(0, usize::saturating_add);
        self.context.spend(count, self.line)?;
        let mut items = Vec::with_capacity(count);
        for term in terms {
            match term {
                Term::Rest => items.extend(self.rest().iter().map(|item| Cow::Borrowed(&**item))),
                Term::Cells(array, slice) => {
                    let cells = &self.context.problem.arrays[*array].cells;
                    items.extend(
                        slice.positions().map(|at| Cow::Owned(cells[at].map_or(Term::Hole, Term::Var))),
                    );
                }
                Term::Repeat(term, times) => {
                    items.extend(std::iter::repeat_n(Cow::Borrowed(self.resolve(term)?), *times));
                }
                _ => items.push(Cow::Borrowed(self.resolve(term)?)),
            }
        }
        Ok(items)
    }

    fn count(self, term: &Term) -> usize {
        match term {
            Term::Rest => self.rest().len(),
            Term::Cells(_, slice) => slice.len(),
            Term::Repeat(_, times) => *times,
            _ => 1,
        }
    }

    fn rest(self) -> &'a [Cow<'a, Term>] {
        self.arguments.get(self.template.parameters..).unwrap_or_default()
    }

    /// The argument that a parameter stands for; any other term as it is.
    pub fn resolve(self, term: &'a Term) -> Read<&'a Term> {
        let Term::Parameter(index) = term else { return Ok(term) };
        let argument = self.arguments.get(*index).map(|argument| &**argument);
        argument.ok_or_else(|| self.invalid(format!("has no argument for %{index}")))
    }

    pub fn items_of(self, part: &'a Part<'a>) -> Read<Vec<Cow<'a, Term>>> {
        self.items(part.terms(self.context)?)
    }

    /// Terms as expressions. Holes of arrays are left out, and a range stands for its values.
    pub fn exprs(self, terms: &'a [Term]) -> Read<Vec<Expr>> {
        let items = self.items(terms)?;
        let mut exprs = Vec::with_capacity(items.len());
        for item in &items {
            match &**item {
                Term::Hole => {}
                Term::Set(values) => exprs.extend(self.values_of(values)?.map(Expr::Const)),
                term => exprs.push(self.expr(term)?),
            }
        }
        Ok(exprs)
    }

    pub fn values_of(self, set: &Domain) -> Read<impl Iterator<Item = i64>> {
        self.context.spend(usize::try_from(set.size()).unwrap_or(usize::MAX), self.line)?;
        Ok(set.values())
    }

    pub fn list_of(self, part: &'a Part<'a>) -> Read<Vec<Expr>> {
        self.exprs(part.terms(self.context)?)
    }

    pub fn list(self, name: &'a str) -> Read<Vec<Expr>> {
        self.list_of(self.part(name)?)
    }

    /// A list in which positions count, so that leaving out a hole would change its meaning.
    pub fn positional(self, part: &'a Part<'a>) -> Read<Vec<Expr>> {
        let terms = part.terms(self.context)?;
        let list = self.exprs(terms)?;
        if list.len() < terms.iter().map(|term| self.count(term)).sum() {
            return Err(self.invalid("numbers the positions of a list that has a cell without a domain"));
        }
        Ok(list)
    }

    /// A list with one item for each of `length` others.
    pub fn matching(self, name: &'a str, length: usize) -> Read<Vec<Expr>> {
        let list = self.list(name)?;
        self.check_length(name, list.len(), length)?;
        Ok(list)
    }

    pub fn check_length(self, name: &str, found: usize, needed: usize) -> Read<()> {
        if found == needed {
            return Ok(());
        }
        Err(self.invalid(format!("needs {needed} in <{name}>, but has {found}")))
    }

    pub fn single(self, name: &'a str) -> Read<Expr> {
        Ok(self.matching(name, 1)?.swap_remove(0))
    }

    pub fn integers(self, name: &str, list: Vec<Expr>) -> Read<Vec<i64>> {
        let integer = |expr| match expr {
            Expr::Const(value) => Ok(value),
            _ => Err(self.unsupported(&format!("with anything but integers in <{name}>"))),
        };
        list.into_iter().map(integer).collect()
    }

    /// The values in `<except>`; none if it is absent.
    pub fn exceptions(self) -> Read<Domain> {
        let Some(part) = self.optional("except") else { return Ok(Domain::default()) };
        let mut ranges = Vec::new();
        for item in self.items_of(part)? {
            match &*item {
                Term::Const(value) => ranges.push((*value, *value)),
                Term::Set(values) => ranges.extend(values.ranges()),
                _ => return Err(self.unsupported("with anything but integers in <except>")),
            }
        }
        Ok(Domain::from_ranges(ranges))
    }

    /// Every `<list>`, of which there is at least one.
    pub fn lists(self) -> Read<Vec<Vec<Expr>>> {
        self.part("list")?;
        self.rectangular(self.parts("list").map(|part| self.list_of(part)).collect::<Read<_>>()?)
    }

    /// Tuples of equal length, or a part of an array with two open dimensions.
    pub fn matrix(self, part: &'a Part<'a>) -> Read<Vec<Vec<Expr>>> {
        let name = part.element.name;
        let terms = part.terms(self.context)?;
        if let [Term::Cells(_, slice)] = terms {
            let mut lengths: Vec<_> = slice.spans.iter().map(|span| span.0).collect();
            if lengths.len() > 2 {
                lengths.retain(|&length| length != 1);
            }
            let [_, columns @ (1..)] = lengths[..] else {
                return Err(self.invalid(format!("needs two dimensions in <{name}>")));
            };
            return Ok(self.positional(part)?.chunks(columns).map(<[Expr]>::to_vec).collect());
        }
        let row = |item: &Cow<'_, Term>| match &**item {
            Term::Nested(Head::Tuple, terms) => self.exprs(terms),
            _ => Err(self.invalid(format!("needs tuples such as (a,b) in <{name}>"))),
        };
        self.rectangular(self.items(terms)?.iter().map(row).collect::<Read<_>>()?)
    }

    fn rectangular(self, lists: Vec<Vec<Expr>>) -> Read<Vec<Vec<Expr>>> {
        match lists.windows(2).find(|pair| pair[0].len() != pair[1].len()) {
            Some([a, b]) => {
                Err(self.invalid(format!("has lists of the lengths {} and {}", a.len(), b.len())))
            }
            _ => Ok(lists),
        }
    }

    pub fn conditions(self, part: &'a Part<'a>) -> Read<Vec<Condition>> {
        let condition = |item: &Cow<'_, Term>| match &**item {
            Term::Nested(Head::Compare(relation), operands) if operands.len() == 1 => {
                Ok(Condition::Compare(*relation, self.expr(&operands[0])?))
            }
            Term::Nested(Head::Within(inside), operands) if operands.len() == 1 => {
                let set = self.constant_set(&operands[0])?;
                let set = set.ok_or_else(|| self.invalid("needs a range or a set of integers after `in`"))?;
                Ok(if *inside { Condition::In(set) } else { Condition::NotIn(set) })
            }
            _ => Err(self.invalid(format!("needs the form (operator,operand) in <{}>", part.element.name))),
        };
        self.items_of(part)?.iter().map(condition).collect()
    }

    pub fn condition_of(self, part: &'a Part<'a>) -> Read<Condition> {
        let mut conditions = self.conditions(part)?;
        self.check_length(part.element.name, conditions.len(), 1)?;
        Ok(conditions.swap_remove(0))
    }

    pub fn condition(self) -> Read<Condition> {
        self.condition_of(self.part("condition")?)
    }
}

/// An attribute that holds an integer.
pub(super) fn integer_attribute(element: &Element<'_>, key: &str) -> Read<Option<i64>> {
    let Some(text) = element.attribute(key) else { return Ok(None) };
    let mut scanner = Scanner::new(text, element.line);
    let value = scanner.integer().ok().filter(|_| scanner.at_end());
    value.map(Some).ok_or_else(|| element.invalid(format!("needs an integer in `{key}`")))
}

pub(super) fn start_index(part: &Part<'_>) -> Read<i64> {
    Ok(integer_attribute(&part.element, "startIndex")?.unwrap_or(0))
}

/// An attribute that holds one of some words.
pub(super) fn choice<T: Copy>(element: &Element<'_>, key: &str, words: &[(&str, T)]) -> Read<Option<T>> {
    let chosen = |word| meaning(words, word).ok_or_else(|| element.unsupported_attribute(key));
    element.attribute(key).map(chosen).transpose()
}

pub(super) fn flag(element: &Element<'_>, key: &str) -> Read<Option<bool>> {
    choice(element, key, &[("true", true), ("false", false), ("1", true), ("0", false)])
}

pub(super) fn rank(element: &Element<'_>) -> Read<Rank> {
    Ok(choice(element, "rank", &RANKS)?.unwrap_or(Rank::Any))
}
