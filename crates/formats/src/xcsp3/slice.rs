//! Parts of arrays, such as `x[2..4][]`.

use std::fmt::Write;
use std::ops::Range;

use super::scanner::Scanner;
use crate::ReadError;

/// Some cells of an array.
#[derive(Clone)]
pub(crate) struct Slice {
    /// The row-major position of the first cell.
    pub first: usize,
    /// The length and stride of each dimension that is not given by a single index.
    pub spans: Vec<(usize, usize)>,
}

impl Slice {
    /// Reads the brackets that follow the name of an array.
    pub fn parse(scanner: &mut Scanner<'_>, name: &str, shape: &[usize]) -> Result<Self, ReadError> {
        let dimensions = |scanner: &Scanner<'_>| {
            scanner.invalid(format!("`{name}` takes {} in brackets", indices(shape.len())))
        };
        let mut slice = Self { first: 0, spans: Vec::new() };
        let mut stride: usize = shape.iter().product();
        for &length in shape {
            stride /= length.max(1);
            if !scanner.eat(b'[') {
                return Err(dimensions(scanner));
            }
            let (span, single) = span(scanner, length)?;
            if span.end > length || span.start > span.end {
                return Err(scanner.invalid(format!("an index is outside `{}`", cell_name(name, shape))));
            }
            scanner.expect(b']')?;
            slice.first += span.start * stride;
            if !single {
                slice.spans.push((span.len(), stride));
            }
        }
        if scanner.eat_adjacent("[") { Err(dimensions(scanner)) } else { Ok(slice) }
    }

    pub fn len(&self) -> usize {
        self.spans.iter().map(|span| span.0).product()
    }

    /// The row-major positions of the cells.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(|mut rank| {
            self.spans.iter().rev().fold(self.first, |position, &(length, stride)| {
                let index = rank % length;
                rank /= length;
                position + index * stride
            })
        })
    }
}

/// The indices within one pair of brackets, and whether they are one plain index.
fn span(scanner: &mut Scanner<'_>, length: usize) -> Result<(Range<usize>, bool), ReadError> {
    if scanner.peek() == Some(b']') {
        return Ok((0..length, false));
    }
    let first = scanner.natural()?;
    let single = !scanner.eat_text("..");
    let last = if single { first } else { scanner.natural()? };
    Ok((first..last.saturating_add(1), single))
}

fn indices(count: usize) -> String {
    if count == 1 { "1 index".to_owned() } else { format!("{count} indices") }
}

fn cell_name(array: &str, indices: &[usize]) -> String {
    indices.iter().fold(array.to_owned(), |mut name, index| {
        let _ = write!(name, "[{index}]"); // Writing to a string cannot fail.
        name
    })
}

/// The names of an array's cells in row-major order, without end.
pub(crate) fn cell_names(array: &str, shape: &[usize]) -> impl Iterator<Item = String> {
    let mut indices = vec![0; shape.len()];
    std::iter::repeat_with(move || {
        let name = cell_name(array, &indices);
        for (index, &length) in indices.iter_mut().zip(shape).rev() {
            *index = (*index + 1) % length.max(1);
            if *index != 0 {
                break;
            }
        }
        name
    })
}
