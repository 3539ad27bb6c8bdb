//! Whether a constraint holds under an assignment.

use std::collections::BTreeMap;

use super::Overflow;
use super::evaluate::{Evaluated, Values, count_distinct, exact, false_if_undefined, is_in};
use crate::{Automaton, Cell, Condition, Constraint, Expr, Rank, Task};

impl Constraint {
    /// Whether it holds under an assignment that is indexed by [`VarId`](crate::VarId).
    ///
    /// # Errors
    /// If a value on the way does not fit 128 bits.
    ///
    /// # Panics
    /// It may, if the constraint does not pass [`Problem::validate`](crate::Problem::validate).
    pub fn holds(&self, assignment: &[i64]) -> Result<bool, Overflow> {
        let values = Values(assignment);
        let holds = values.all_defined(self).and_then(|()| values.satisfy(self));
        false_if_undefined(holds).map_err(|_| Overflow)
    }
}

impl Values<'_> {
    /// An undefined expression falsifies its constraint even where its value would not be needed.
    fn all_defined(self, constraint: &Constraint) -> Evaluated<()> {
        let mut defined = Ok(());
        if !matches!(constraint, Constraint::Intension(_)) {
            constraint.for_each_expr(&mut |expr| defined = defined.and_then(|()| self.of(expr).map(drop)));
        }
        defined
    }

    fn satisfy(self, constraint: &Constraint) -> Evaluated<bool> {
        match constraint {
            Constraint::Intension(expr) => self.is_true(expr),
            Constraint::All(parts) => all(parts, |part| self.satisfy(part)),
            Constraint::Extension { list, table, supports } => {
                let tuple = self.of_list(list)?;
                Ok(table.rows().any(|row| row_matches(row, &tuple)) == *supports)
            }
            Constraint::Regular { list, automaton } => Ok(accepts(automaton, &self.of_list(list)?)),
            Constraint::AllDifferent { list, except } => {
                let values = self.without(list, |value| is_in(except, value))?;
                Ok(values.len() == count_distinct(values))
            }
            Constraint::AllDifferentLists { lists, except } => {
                let mut tuples = self.of_lists(lists)?;
                tuples.retain(|tuple| !except.iter().any(|other| widen(other).eq(tuple.iter().copied())));
                Ok(tuples.len() == count_distinct(tuples))
            }
            Constraint::AllEqual(list) => Ok(count_distinct(self.of_list(list)?) <= 1),
            Constraint::Lex { lists, strict } => {
                Ok(self.of_lists(lists)?.is_sorted_by(|a, b| if *strict { a < b } else { a <= b }))
            }
            Constraint::Precedence { list, values, covered } => {
                Ok(precedence(&self.of_list(list)?, values, *covered))
            }
            Constraint::Sum { terms, condition } => self.meets(self.sum(terms)?, condition),
            Constraint::Count { list, values, condition } => {
                let values = self.of_list(values)?;
                self.meets(count(&self.of_list(list)?, |value| values.contains(&value)), condition)
            }
            Constraint::Sequence { list, values, windows } => {
                let list = self.of_list(list)?;
                Ok(windows.iter().all(|(window, allowed)| {
                    let found = count(&list[window.clone()], |value| is_in(values, value));
                    i64::try_from(found).is_ok_and(|found| allowed.contains(&found))
                }))
            }
            Constraint::NValues { list, except, condition } => {
                let values = self.without(list, |value| is_in(except, value))?;
                self.meets(count_distinct(values) as i128, condition)
            }
            Constraint::Cardinality { list, occurs, closed } => self.cardinality(list, occurs, *closed),
            Constraint::Extremum { list, maximum, condition } => {
                any(extremum(&self.of_list(list)?, *maximum), |best| self.meets(best, condition))
            }
            Constraint::ExtremumArg { list, maximum, start, rank, condition } => {
                let list = self.of_list(list)?;
                let best = extremum(&list, *maximum);
                let positions = ranked(&list, *rank, |value| Ok(Some(value) == best))?;
                any(positions, |position| self.meets(number(position, *start), condition))
            }
            Constraint::Element { list, start, index, rank, condition } => {
                let index = self.of(index)?;
                let positions = ranked(&self.of_list(list)?, *rank, |value| self.meets(value, condition))?;
                Ok(positions.into_iter().any(|position| number(position, *start) == index))
            }
            Constraint::ElementMatrix { matrix, start, index, condition } => {
                let (row, column) = (self.of(&index[0])?, self.of(&index[1])?);
                let term = at(matrix, row, start[0]).and_then(|row| at(row, column, start[1]));
                any(term, |term| self.meets(self.of(term)?, condition))
            }
            Constraint::Channel { left, right, start } => {
                let right = self.of_list(right)?;
                all(left.iter().enumerate(), |(i, term)| {
                    Ok(at(&right, self.of(term)?, start[1]) == Some(&number(i, start[0])))
                })
            }
            Constraint::ChannelValue { list, start, value } => {
                let ones = ranked(&self.of_list(list)?, Rank::Any, |term| Ok(term == 1))?;
                Ok(ones.len() == 1 && number(ones[0], *start) == self.of(value)?)
            }
            Constraint::NoOverlap { boxes, zero_ignored } => self.no_overlap(boxes, *zero_ignored),
            Constraint::Cumulative { tasks, condition } => self.cumulative(tasks, condition),
            Constraint::BinPacking { items, condition } => {
                all(self.loads(items)?.into_values(), |load| self.meets(load, condition))
            }
            Constraint::BinLoads { items, start, bins } => {
                let loads = self.loads(items)?;
                let load = |position| loads.get(&number(position, *start)).copied().unwrap_or(0);
                Ok(loads.keys().all(|&bin| at(bins, bin, *start).is_some())
                    && all(bins.iter().enumerate(), |(position, bin)| self.meets(load(position), bin))?)
            }
            Constraint::Circuit { list, start, size } => {
                let length = cycle_length(&self.of_list(list)?, *start);
                any(length, |length| all(size, |size| Ok(self.of(size)? == length)))
            }
        }
    }

    fn without(self, list: &[Expr], excepted: impl Fn(i128) -> bool) -> Evaluated<Vec<i128>> {
        let mut values = self.of_list(list)?;
        values.retain(|&value| !excepted(value));
        Ok(values)
    }

    fn cardinality(self, list: &[Expr], occurs: &[(Expr, Condition)], closed: bool) -> Evaluated<bool> {
        let mut counts = BTreeMap::new();
        for term in list {
            *counts.entry(self.of(term)?).or_insert(0) += 1;
        }
        let mut unnamed = counts.clone();
        let counts_fit = all(occurs, |(value, condition)| {
            let value = self.of(value)?;
            unnamed.remove(&value);
            self.meets(counts.get(&value).copied().unwrap_or(0), condition)
        })?;
        Ok(counts_fit && (!closed || unnamed.is_empty()))
    }

    fn no_overlap(self, boxes: &[Vec<(Expr, Expr)>], zero_ignored: bool) -> Evaluated<bool> {
        let mut placed: Vec<Vec<(i128, i128)>> = Vec::new();
        for sides in boxes {
            let spans = sides.iter().map(|(origin, length)| self.span(origin, length));
            let spans = spans.collect::<Evaluated<Vec<_>>>()?;
            if zero_ignored && spans.iter().any(|(origin, end)| origin == end) {
                continue;
            }
            if !placed.iter().all(|other| other.iter().zip(&spans).any(|(a, b)| a.1 <= b.0 || b.1 <= a.0)) {
                return Ok(false);
            }
            placed.push(spans);
        }
        Ok(true)
    }

    fn span(self, origin: &Expr, length: &Expr) -> Evaluated<(i128, i128)> {
        let origin = self.of(origin)?;
        Ok((origin, exact(origin.checked_add(self.of(length)?))?))
    }

    /// The total height changes only where a task starts or ends, so only those times are tried.
    fn cumulative(self, tasks: &[Task], condition: &Condition) -> Evaluated<bool> {
        let mut changes = Vec::new();
        for task in tasks {
            let ((origin, end), height) = (self.span(&task.origin, &task.length)?, self.of(&task.height)?);
            if origin < end {
                changes.extend([(origin, 1, height), (end, -1, exact(height.checked_neg())?)]);
            }
        }
        changes.sort_unstable();
        let (mut running, mut total) = (0_i64, 0_i128);
        all(changes.chunk_by(|a, b| a.0 == b.0), |simultaneous| {
            for &(_, tasks, height) in simultaneous {
                running += tasks;
                total = exact(total.checked_add(height))?;
            }
            Ok(running == 0 || self.meets(total, condition)?)
        })
    }

    /// The load of each bin that holds an item.
    fn loads(self, items: &[(Expr, i64)]) -> Evaluated<BTreeMap<i128, i128>> {
        let mut loads = BTreeMap::new();
        for (bin, size) in items {
            *loads.entry(self.of(bin)?).or_insert(0) += i128::from(*size);
        }
        Ok(loads)
    }
}

fn all<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Evaluated<bool>) -> Evaluated<bool> {
    Ok(!any(items, |item| Ok(!test(item)?))?)
}

fn any<T>(items: impl IntoIterator<Item = T>, mut test: impl FnMut(T) -> Evaluated<bool>) -> Evaluated<bool> {
    for item in items {
        if test(item)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn widen(values: &[i64]) -> impl Iterator<Item = i128> {
    values.iter().map(|&value| i128::from(value))
}

fn count(list: &[i128], counts: impl Fn(i128) -> bool) -> i128 {
    list.iter().filter(|&&value| counts(value)).count() as i128
}

/// A position's number, in a list that is numbered from `start`.
fn number(position: usize, start: i64) -> i128 {
    position as i128 + i128::from(start)
}

/// The item with this number, in a list that is numbered from `start`.
fn at<T>(list: &[T], number: i128, start: i64) -> Option<&T> {
    list.get(usize::try_from(number.checked_sub(start.into())?).ok()?)
}

fn extremum(list: &[i128], maximum: bool) -> Option<i128> {
    if maximum { list.iter().max() } else { list.iter().min() }.copied()
}

/// The positions whose values qualify and that count under the rank.
fn ranked(list: &[i128], rank: Rank, qualifies: impl Fn(i128) -> Evaluated<bool>) -> Evaluated<Vec<usize>> {
    let mut positions = Vec::new();
    for (position, &value) in list.iter().enumerate() {
        if qualifies(value)? {
            positions.push(position);
        }
    }
    Ok(match rank {
        Rank::Any => positions,
        Rank::First => positions.first().copied().into_iter().collect(),
        Rank::Last => positions.last().copied().into_iter().collect(),
    })
}

fn row_matches(row: &[Cell], tuple: &[i128]) -> bool {
    row.iter().zip(tuple).all(|(cell, &value)| match cell {
        Cell::Value(wanted) => i128::from(*wanted) == value,
        Cell::Any => true,
        Cell::In(set) => is_in(set, value),
    })
}

fn accepts(automaton: &Automaton, word: &[i128]) -> bool {
    let mut reached = vec![false; automaton.states as usize];
    reached[automaton.start as usize] = true;
    for &letter in word {
        let mut next = vec![false; reached.len()];
        for edge in &automaton.transitions {
            if reached[edge.from as usize] && i128::from(edge.value) == letter {
                next[edge.to as usize] = true;
            }
        }
        reached = next;
    }
    automaton.finals.iter().any(|&state| reached[state as usize])
}

fn precedence(list: &[i128], values: &[i64], covered: bool) -> bool {
    let firsts: Vec<_> = widen(values).map(|value| list.iter().position(|&term| term == value)).collect();
    let ordered = firsts.windows(2).all(|pair| match (pair[0], pair[1]) {
        (_, None) => true,
        (None, Some(_)) => false,
        (Some(earlier), Some(later)) => earlier < later,
    });
    ordered && !(covered && firsts.contains(&None))
}

/// The number of nodes that are not self-loops, if they form exactly one cycle.
fn cycle_length(successors: &[i128], start: i64) -> Option<i128> {
    let nodes = (0..successors.len()).filter(|&node| successors[node] != number(node, start));
    let (first, members) = (number(nodes.clone().next()?, start), nodes.count() as i128);
    let mut node = first;
    for steps in 1..=members {
        node = *at(successors, node, start)?;
        if node == first {
            return (steps == members).then_some(members);
        }
    }
    None
}
