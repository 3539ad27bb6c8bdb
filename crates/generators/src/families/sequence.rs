//! Rosters of `gen-sequence` constraints, as defined in Bacchus, "GAC via Unit Propagation".
//!
//! All bounds fit one hidden roster, so every instance is satisfiable.

use clauseway_model::{Condition, Constraint, Expr, Problem, Relation};

use crate::family::{Built, check_size};
use crate::parameter::Arguments;
use crate::sampler::Sampler;
use crate::shapes::{array, first_values, lines, terms};
use crate::{Family, FileFormat, Parameter};

pub(super) const FAMILY: Family = Family {
    name: "sequence",
    about: "Rows with sliding and overlapping counts, tied by a demand in each column",
    parameters: &[
        Parameter::number("length", 1, 100_000, "The number of variables in a row"),
        Parameter::number("rows", 1, 100_000, "The number of rows; one row has no demands").or("1"),
        Parameter::number("values", 2, 1000, "The size of each domain").or("2"),
        Parameter::number("counted", 1, 999, "How many of the values count, from the greatest down").or("1"),
        Parameter::number("width", 1, 100_000, "The width of the sliding windows").or("5"),
        Parameter::number("min", 0, 100_000, "The least count in a sliding window").or("2"),
        Parameter::number("max", 0, 100_000, "The greatest count in a sliding window").or("3"),
        Parameter::number("windows", 0, 100_000, "Further windows of each row, placed at random").or("0"),
        Parameter::number("slack", 0, 100_000, "The most that a further window's bounds differ").or("0"),
    ],
    format: FileFormat::Xcsp3,
    build,
};

fn build(arguments: &Arguments, sampler: &mut Sampler) -> Built {
    let [length, rows, values, counted, width, min, max, further, slack] =
        ["length", "rows", "values", "counted", "width", "min", "max", "windows", "slack"]
            .map(|name| arguments.number(name));
    if !(min <= max && max <= width && width <= length) {
        return Err(format!("`min` ≤ `max` ≤ `width` ≤ `length` must hold: {min}, {max}, {width}, {length}"));
    }
    if counted >= values {
        return Err(format!("`counted` is {counted}, but must be less than `values`, {values}"));
    }
    check_size(&[rows, length, width + further + counted + 8])?;

    let mut problem = Problem::default();
    let x = array(&mut problem, "x", &[rows, length], &first_values(values));
    let counting = first_values(values).difference(&first_values(values - counted));
    let mut hidden = Vec::new();
    for row in x.chunks(length) {
        let word = hidden_word(length, width, min, max, sampler);
        let mut windows: Vec<_> =
            (width..=length).map(|end| (end - width..end, min as i64..=max as i64)).collect();
        for _ in 0..further {
            let ends = sampler.subset(2, length + 1);
            let span = ends[0]..ends[1];
            let least = word[span.clone()].iter().sum::<usize>().saturating_sub(sampler.between(0, slack));
            let most = (least + slack).min(span.len());
            windows.push((span, least as i64..=most as i64));
        }
        problem.add_constraint(Constraint::Sequence { list: terms(row), values: counting.clone(), windows });
        hidden.extend(word);
    }
    if rows > 1 {
        for (column, marks) in lines(&x, length).iter().zip(lines(&hidden, length)).skip(rows) {
            let demand = marks.iter().sum::<usize>() as i64;
            problem.add_constraint(Constraint::Count {
                list: terms(column),
                values: counting.values().map(Expr::Const).collect(),
                condition: Condition::Compare(Relation::Eq, demand.into()),
            });
        }
    }
    Ok(problem)
}

/// A word of 0 and 1 in which every window of `width` sums to between `min` and `max`.
fn hidden_word(length: usize, width: usize, min: usize, max: usize, sampler: &mut Sampler) -> Vec<usize> {
    let mut count = sampler.between(min, max);
    let mut word = vec![0; width];
    for position in sampler.subset(count, width) {
        word[position] = 1;
    }
    for start in 0..length - width {
        // Repeating the letter that leaves the window is always allowed.
        let (leaving, drawn) = (word[start], sampler.below(2));
        let entering = if (min..=max).contains(&(count + drawn - leaving)) { drawn } else { leaving };
        count = count + entering - leaving;
        word.push(entering);
    }
    word
}
