//! Lists of tuples of ranks, and ways to count and step through tuples.

use super::output::Flow;

/// Tuples of one length, one after another.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Tuples {
    pub cells: Vec<u32>,
    pub count: usize,
}

impl Tuples {
    #[inline]
    pub fn push(&mut self, tuple: &[u32]) {
        self.cells.extend_from_slice(tuple);
        self.count += 1;
    }

    pub fn with_capacity(cells: usize) -> Self {
        Self { cells: Vec::with_capacity(cells), count: 0 }
    }

    /// Adds a tuple, unless one of its ranks is missing.
    #[inline]
    pub fn push_if_whole(&mut self, tuple: impl Iterator<Item = Option<u32>>) {
        let start = self.cells.len();
        for rank in tuple {
            let Some(rank) = rank else { return self.cells.truncate(start) };
            self.cells.push(rank);
        }
        self.count += 1;
    }

    /// The number of runs of the last column; `None` unless the tuples strictly ascend.
    pub fn runs(&self, arity: usize) -> Option<usize> {
        let (mut ascending, mut continued) = (true, 0);
        if arity == 2 {
            // Pairs are compared as one number, without a branch.
            let pairs = self.cells.as_chunks().0;
            for (before, pair) in pairs.iter().zip(pairs.iter().skip(1)) {
                ascending &= packed(before) < packed(pair);
                continued += usize::from(packed(before) + 1 == packed(pair));
            }
        } else {
            for row in 1..self.count {
                let (before, tuple) = (self.row(arity, row - 1), self.row(arity, row));
                let column = before.iter().zip(tuple).position(|(a, b)| a != b)?;
                ascending &= before[column] < tuple[column];
                continued += usize::from(column + 1 == arity && before[column] + 1 == tuple[column]);
            }
        }
        ascending.then_some(self.count - continued)
    }

    pub fn sort(&mut self, arity: usize) {
        if arity == 2 {
            self.cells.as_chunks_mut().0.sort_unstable_by_key(packed);
        }
        let mut rows: Vec<_> = (0..self.count).map(|row| self.row(arity, row)).collect();
        rows.sort_unstable();
        rows.dedup();
        *self = Self { cells: rows.concat(), count: rows.len() };
    }

    #[inline]
    pub fn row(&self, arity: usize, row: usize) -> &[u32] {
        &self.cells[row * arity..][..arity]
    }
}

#[inline]
fn packed(&[first, second]: &[u32; 2]) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}

/// The columns, followed by the others.
pub(super) fn fronted_order(arity: usize, columns: &[usize]) -> Vec<usize> {
    columns.iter().copied().chain((0..arity).filter(|column| !columns.contains(column))).collect()
}

pub(super) fn product(sizes: &[u32]) -> f64 {
    sizes.iter().map(|&size| f64::from(size)).product()
}

/// Steps to the next tuple in lexicographic order; false after the last.
#[inline]
pub(super) fn advance(tuple: &mut [u32], sizes: &[u32]) -> bool {
    for (rank, &size) in tuple.iter_mut().zip(sizes).rev() {
        *rank += 1;
        if *rank < size {
            return true;
        }
        *rank = 0;
    }
    false
}

/// Visits the subsets of `size` elements of `0..total` in lexicographic order.
pub(super) fn for_each_subset(total: usize, size: usize, mut visit: impl FnMut(&[usize]) -> Flow) -> Flow {
    let mut subset: Vec<usize> = (0..size).collect();
    loop {
        visit(&subset)?;
        let Some(place) = (0..size).rfind(|&place| subset[place] < total - size + place) else {
            return Ok(());
        };
        subset[place] += 1;
        (place + 1..size).for_each(|later| subset[later] = subset[later - 1] + 1);
    }
}

pub(super) fn binomial(total: usize, size: usize) -> f64 {
    (0..size.min(total - size)).map(|step| (total - step) as f64 / (step + 1) as f64).product()
}

/// The number of instantiations of any `size` columns.
pub(super) fn instantiations(sizes: &[u32], size: usize) -> f64 {
    let mut counts = vec![0.0; size + 1];
    counts[0] = 1.0;
    for &values in sizes {
        (1..=size).rev().for_each(|chosen| counts[chosen] += counts[chosen - 1] * f64::from(values));
    }
    counts[size]
}
