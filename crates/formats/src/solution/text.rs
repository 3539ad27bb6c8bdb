//! Competition output, `<instantiation>` elements, plain values and DIMACS models.

use clauseway_model::VarId;

use super::Solution;
use super::draft::Lookup;
use crate::error::quoted;
use crate::input::{Input, count_lines};
use crate::xcsp3::{Scanner, Slice, XmlReader};
use crate::{Format, ReadError, limits};

type Read<T> = Result<T, ReadError>;

/// A word with its line.
type Word<'a> = (u64, &'a str);

/// A solver's output without its chatter.
struct Output {
    /// The text of the solutions, each line where it was.
    body: String,
    /// The value of each `o` line.
    objectives: Vec<(u64, String)>,
}

pub(super) fn read(input: &Input, lookup: &Lookup<'_>) -> Read<Vec<Solution>> {
    let output = Output::new(&without_colours(input.text()));
    if output.body.contains("<instantiation") {
        return instantiations(&output, lookup);
    }
    let words: Vec<Word<'_>> = words(&output.body, 1)
        .flat_map(|(line, word)| {
            word.split(',').filter(|word| !word.is_empty()).map(move |word| (line, word))
        })
        .collect();
    let variables = lookup.problem.variables.len();
    let Some(&(first_line, first)) = words.first() else { return Ok(Vec::new()) };
    let are_bits = words.len() == variables && words.iter().all(|word| matches!(word.1, "0" | "1"));
    if matches!(lookup.format, Format::Cnf | Format::Wcnf) && !are_bits {
        let is_bit_string =
            words.len() == 1 && first.len() == variables && !first.contains(|c| c != '0' && c != '1');
        if !is_bit_string {
            return models(&words, &output, lookup);
        }
        let bits: Vec<_> = (0..variables).map(|bit| (first_line, &first[bit..=bit])).collect();
        return Ok(vec![in_order(&bits, output.claim(0, first_line), lookup)?]);
    }
    // Each line is a solution if each has a value for every variable.
    let lines = words.chunk_by(|a, b| a.0 == b.0);
    let size = if lines.clone().all(|line| line.len() == variables) { variables } else { words.len() };
    let mut after = 0;
    let solution = |words: &[Word<'_>]| {
        in_order(words, output.claim(std::mem::replace(&mut after, words[0].0), words[0].0), lookup)
    };
    words.chunks(size).map(solution).collect()
}

impl Output {
    fn new(text: &str) -> Self {
        let has_v_lines = text.lines().any(|line| tagged(line, 'v').is_some());
        let is_log = has_v_lines || text.lines().any(|line| tagged(line, 's').is_some_and(is_status));
        let mut output = Self { body: String::new(), objectives: Vec::new() };
        let has_bare_element = !has_v_lines && text.contains("<instantiation");
        for (number, line) in (1..).zip(text.lines()) {
            if let Some(value) =
                tagged(line, 'o').filter(|_| is_log).and_then(|rest| rest.split_whitespace().next())
            {
                output.objectives.push((number, value.to_owned()));
            }
            // MiniSat's result file starts with its verdict.
            let is_plain = (!is_log || has_bare_element) && !is_status(line);
            output.body += tagged(line, 'v').unwrap_or(if is_plain { line } else { "" });
            output.body.push('\n');
        }
        output
    }

    /// The last objective value between two lines.
    fn claim(&self, after: u64, before: u64) -> Option<&str> {
        let earlier = &self.objectives[..self.objectives.partition_point(|claim| claim.0 < before)];
        earlier.last().filter(|claim| claim.0 > after).map(|claim| claim.1.as_str())
    }
}

/// The rest of a line that starts with a letter and a space.
fn tagged(line: &str, tag: char) -> Option<&str> {
    line.trim_start().strip_prefix(tag).filter(|rest| rest.starts_with([' ', '\t']))
}

fn is_status(text: &str) -> bool {
    matches!(
        text.trim(),
        "SAT"
            | "UNSAT"
            | "INDET"
            | "SATISFIABLE"
            | "UNSATISFIABLE"
            | "OPTIMUM FOUND"
            | "UNKNOWN"
            | "UNSUPPORTED"
    )
}

/// ACE colours its output even into a file.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default();
    let plain = pieces.map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
    std::iter::once(first).chain(plain.map(|piece| piece.strip_prefix('m').unwrap_or(piece))).collect()
}

fn words(text: &str, first_line: u64) -> impl Iterator<Item = Word<'_>> {
    (first_line..)
        .zip(text.lines())
        .flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)))
}

/// A value with the number of times that it stands, as in `0x5`.
fn repeated(word: &str) -> (&str, usize) {
    let split = word.rsplit_once('x').filter(|(value, _)| *value == "*" || value.parse::<i64>().is_ok());
    split.and_then(|(value, times)| Some((value, times.parse().ok()?))).unwrap_or((word, 1))
}

fn in_order(values: &[Word<'_>], claim: Option<&str>, lookup: &Lookup<'_>) -> Read<Solution> {
    let variables: Vec<_> =
        (0..lookup.problem.variables.len()).map(|index| Some(VarId::new(index))).collect();
    assign(variables, values, values.first().map_or(1, |word| word.0), claim, lookup)
}

fn assign(
    mut cells: Vec<Option<VarId>>,
    values: &[Word<'_>],
    line: u64,
    claim: Option<&str>,
    lookup: &Lookup<'_>,
) -> Read<Solution> {
    let count = values.iter().map(|word| repeated(word.1).1).fold(0, usize::saturating_add);
    // Solvers write a `*` for each hole of an array, or nothing.
    if count != cells.len() {
        cells.retain(Option::is_some);
    }
    if count != cells.len() {
        return Err(ReadError::invalid(
            line,
            format!("there are {count} values for {} variables", cells.len()),
        ));
    }
    let mut draft = lookup.draft(line);
    let mut cells = cells.into_iter();
    for &(line, word) in values {
        let (value, times) = repeated(word);
        cells
            .by_ref()
            .take(times)
            .flatten()
            .try_for_each(|variable| draft.set_word(variable, value, line))?;
    }
    Ok(draft.finish(claim))
}

fn instantiations(output: &Output, lookup: &Lookup<'_>) -> Read<Vec<Solution>> {
    let (mut rest, mut line, mut previous_line) = (output.body.as_str(), 1, 0);
    let mut solutions = Vec::new();
    while let Some(start) = rest.find("<instantiation") {
        line += count_lines(&rest.as_bytes()[..start]);
        let mut xml = XmlReader::new(&rest[start..], line);
        rest = &rest[start + 1..];
        let Some(element) = xml.child()? else { break };
        let element = xml.complete(element, 1)?;
        let [list, values] = &element.children[..] else {
            return Err(element.invalid("needs <list> and <values>"));
        };
        if (list.name, values.name) != ("list", "values") {
            return Err(element.invalid("needs <list> and then <values>"));
        }
        let cells = cells(words(&list.text, list.text_line), lookup)?;
        let values: Vec<_> = words(&values.text, values.text_line).collect();
        let claim = element.attribute("cost").or(output.claim(previous_line, line));
        solutions.push(assign(cells, &values, line, claim, lookup)?);
        previous_line = line;
    }
    Ok(solutions)
}

fn cells<'a>(names: impl Iterator<Item = Word<'a>>, lookup: &Lookup<'_>) -> Read<Vec<Option<VarId>>> {
    let mut cells = Vec::new();
    for (line, name) in names {
        if let Some(&variable) = lookup.variables.get(name) {
            cells.push(Some(variable));
            continue;
        }
        let unknown = || ReadError::invalid(line, format!("the instance has no variable {}", quoted(name)));
        let mut scanner = Scanner::new(name, line);
        let array = scanner.word().and_then(|word| lookup.arrays.get(word)).ok_or_else(unknown)?;
        let slice = Slice::parse(&mut scanner, &array.name, &array.shape)?;
        if !scanner.at_end() {
            return Err(unknown());
        }
        if cells.len() + slice.len() > limits::VARIABLES {
            return Err(ReadError::invalid(
                line,
                format!("the list is past the limit of {} variables", limits::VARIABLES),
            ));
        }
        cells.extend(slice.positions().map(|position| array.cells[position]));
    }
    Ok(cells)
}

/// Lists of literals. Each ends in 0, except that MaxSAT solvers leave that out.
fn models(words: &[Word<'_>], output: &Output, lookup: &Lookup<'_>) -> Read<Vec<Solution>> {
    let (mut solutions, mut previous_line) = (Vec::new(), 0);
    for model in words.split_inclusive(|word| word.1 == "0") {
        let mut draft = lookup.draft(model[0].0);
        for &(line, word) in model.iter().filter(|word| word.1 != "0") {
            let is_known =
                |literal: &i64| (1..=lookup.problem.variables.len() as u64).contains(&literal.unsigned_abs());
            let unknown =
                || ReadError::invalid(line, format!("{} is no literal of the formula", quoted(word)));
            let literal = word.parse().ok().filter(is_known).ok_or_else(unknown)?;
            draft.set(VarId::new(literal.unsigned_abs() as usize - 1), (literal > 0).into());
        }
        draft.fill_with_false();
        solutions.push(draft.finish(output.claim(previous_line, model[0].0)));
        previous_line = model[0].0;
    }
    Ok(solutions)
}
