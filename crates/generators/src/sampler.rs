//! Random choices that depend on the ChaCha stream alone, and so on no library's sampling methods.

use std::collections::BTreeSet;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

pub(crate) struct Sampler(ChaCha8Rng);

impl Sampler {
    pub fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// A uniform number below `bound`, which is positive.
    fn below_u64(&mut self, bound: u64) -> u64 {
        let unbiased = u64::MAX - u64::MAX % bound;
        loop {
            let draw = self.0.next_u64();
            if draw < unbiased {
                return draw % bound;
            }
        }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.below_u64(bound as u64) as usize
    }

    /// A uniform number from `min` to `max` inclusive.
    pub fn between(&mut self, min: usize, max: usize) -> usize {
        min + self.below(max - min + 1)
    }

    pub fn coin(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..length).collect();
        for last in (1..length).rev() {
            order.swap(last, self.below(last + 1));
        }
        order
    }

    /// `count` distinct numbers below `bound`, ascending, by Floyd's algorithm.
    pub fn distinct(&mut self, count: usize, bound: u64) -> Vec<u64> {
        let mut chosen = BTreeSet::new();
        for top in bound - count as u64..bound {
            if !chosen.insert(self.below_u64(top + 1)) {
                chosen.insert(top);
            }
        }
        chosen.into_iter().collect()
    }

    /// `size` distinct positions below `bound`, ascending.
    pub fn subset(&mut self, size: usize, bound: usize) -> Vec<usize> {
        self.distinct(size, bound as u64).into_iter().map(|position| position as usize).collect()
    }

    /// `count` distinct subsets, in lexicographic order. There must be that many.
    pub fn subsets(&mut self, count: usize, size: usize, bound: usize) -> BTreeSet<Vec<usize>> {
        let mut chosen = BTreeSet::new();
        while chosen.len() < count {
            chosen.insert(self.subset(size, bound));
        }
        chosen
    }
}

/// The number of subsets of `size` among `bound` things, saturating.
pub(crate) fn binomial(bound: usize, size: usize) -> u64 {
    let Some(rest) = bound.checked_sub(size) else { return 0 };
    (0..size.min(rest))
        .try_fold(1u64, |count, taken| {
            u64::try_from(u128::from(count) * (bound - taken) as u128 / (taken as u128 + 1)).ok()
        })
        .unwrap_or(u64::MAX)
}
