//! Sets of integers, stored as intervals.

use std::fmt;

/// A set of `i64` values. Its size in memory follows its gaps, not its values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Domain {
    /// Inclusive, ascending, and neither overlapping nor adjacent.
    ranges: Vec<(i64, i64)>,
}

impl Domain {
    /// The values from `min` to `max` inclusive; empty if `min > max`.
    pub fn range(min: i64, max: i64) -> Self {
        Self { ranges: if min <= max { vec![(min, max)] } else { Vec::new() } }
    }

    /// The set of one value.
    pub fn single(value: i64) -> Self {
        Self::range(value, value)
    }

    /// The union of inclusive ranges, given in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(min, max)| min <= max).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, last| {
            let touches = next.0 <= last.1.saturating_add(1);
            if touches {
                last.1 = last.1.max(next.1);
            }
            touches
        });
        Self { ranges }
    }

    /// The maximal inclusive ranges, ascending.
    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.ranges
    }

    /// The values, ascending.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = i64> + Clone + '_ {
        self.ranges.iter().flat_map(|&(min, max)| min..=max)
    }

    /// The number of values, saturating at `u64::MAX`.
    pub fn size(&self) -> u64 {
        self.ranges
            .iter()
            .fold(0, |size: u64, &(min, max)| size.saturating_add(max.abs_diff(min)).saturating_add(1))
    }

    /// Whether there is no value.
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The least and the greatest value, unless the set is empty.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.ranges.first()?.0, self.ranges.last()?.1))
    }

    /// Whether `value` is in the set.
    pub fn contains(&self, value: i64) -> bool {
        self.at_or_above(value) == Some(value)
    }

    /// The least member that is at least `value`.
    pub fn at_or_above(&self, value: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.1 < value);
        self.ranges.get(index).map(|range| range.0.max(value))
    }

    /// The greatest member that is at most `value`.
    pub fn at_or_below(&self, value: i64) -> Option<i64> {
        let index = self.ranges.partition_point(|range| range.0 <= value);
        self.ranges[..index].last().map(|range| range.1.min(value))
    }

    /// The values in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        let (mut left, mut right) = (0, 0);
        let mut ranges = Vec::new();
        while let (Some(a), Some(b)) = (self.ranges.get(left), other.ranges.get(right)) {
            let common = (a.0.max(b.0), a.1.min(b.1));
            if common.0 <= common.1 {
                ranges.push(common);
            }
            if a.1 < b.1 {
                left += 1;
            } else {
                right += 1;
            }
        }
        Self { ranges }
    }

    /// The values in either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    /// The `i64` values that are not in the set.
    pub fn complement(&self) -> Self {
        let mut ranges = Vec::with_capacity(self.ranges.len() + 1);
        let mut next = Some(i64::MIN);
        for &(min, max) in &self.ranges {
            ranges.extend(next.filter(|&start| start < min).map(|start| (start, min - 1)));
            next = max.checked_add(1);
        }
        ranges.extend(next.map(|start| (start, i64::MAX)));
        Self { ranges }
    }

    /// The values of this set that are not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        self.intersection(&other.complement())
    }
}

impl FromIterator<i64> for Domain {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}

impl From<std::ops::RangeInclusive<i64>> for Domain {
    fn from(range: std::ops::RangeInclusive<i64>) -> Self {
        Self::range(*range.start(), *range.end())
    }
}

/// Writes XCSP3's notation, such as `1..3 7`.
impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, &(min, max)) in self.ranges.iter().enumerate() {
            let gap = if index == 0 { "" } else { " " };
            if min == max { write!(out, "{gap}{min}")? } else { write!(out, "{gap}{min}..{max}")? }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn from_mask(mask: u32) -> Domain {
        (0..6).filter(|bit| mask >> bit & 1 == 1).collect()
    }

    #[test]
    fn set_operations_agree_with_bit_masks() {
        for a in 0..64 {
            assert_eq!(from_mask(a).size(), u64::from(a.count_ones()));
            for b in 0..64 {
                assert_eq!(from_mask(a).intersection(&from_mask(b)), from_mask(a & b));
                assert_eq!(from_mask(a).union(&from_mask(b)), from_mask(a | b));
                assert_eq!(from_mask(a).difference(&from_mask(b)), from_mask(a & !b));
            }
        }
    }

    #[test]
    fn the_ends_of_i64_do_not_overflow() {
        let all = Domain::range(i64::MIN, i64::MAX);
        assert_eq!(all.size(), u64::MAX);
        assert!(all.complement().is_empty());
        assert_eq!(Domain::default().complement(), all);
        assert_eq!(Domain::from_ranges([(0, i64::MAX), (i64::MAX, i64::MAX)]), Domain::range(0, i64::MAX));
    }

    #[test]
    fn neighbours_skip_gaps() {
        let domain = Domain::from_ranges([(7, 7), (1, 3)]);
        assert_eq!((domain.at_or_above(4), domain.at_or_above(8)), (Some(7), None));
        assert_eq!((domain.at_or_below(6), domain.at_or_below(0)), (Some(3), None));
        assert_eq!(domain.to_string(), "1..3 7");
    }
}
