//! Bounds on the cost as the cores have left it, which start from the lower bound instead of from 0.
//!
//! See Berg, Demirović and Stuckey, "Core-Boosted Linear Search for Incomplete MaxSAT".

use clauseway_encodings::{EncodeError, Encoding, Lit};
use rustc_hash::FxHashMap;
use rustsat::encodings::pb::{BoundUpper, BoundUpperIncremental, GeneralizedTotalizer};

use super::objective::{Chain, with_rustsat};
use super::oracle::End;

/// More room than this would let sums of weights overflow.
const MOST_ROOM: i128 = 1 << 30;

pub(super) struct Reformulated {
    /// What every solution that beats the best pays besides the totalizer's inputs.
    pub paid: i128,
    totalizer: GeneralizedTotalizer,
}

impl Reformulated {
    /// `None` if the totalizer for `room` might pass `clauses`. The chains are hardened to that room.
    pub fn new(
        encoding: &mut Encoding<'static>,
        chains: &mut [Chain],
        paid: i128,
        room: i128,
        clauses: u64,
    ) -> Result<Option<Self>, EncodeError> {
        if room > MOST_ROOM {
            return Ok(None);
        }
        let wanted = |chain: &Chain| {
            chain.unmade().map(|(weight, left)| (weight, left.min((room as u64 / weight) as usize + 1)))
        };
        let mut weights = Vec::new();
        for chain in chains.iter() {
            weights.extend(chain.steps.iter().map(|step| step.weight));
            weights.extend(
                wanted(chain).into_iter().flat_map(|(weight, count)| std::iter::repeat_n(weight, count)),
            );
        }
        weights.sort_unstable();
        if estimate(&weights, room as u64).1 > clauses {
            return Ok(None);
        }
        let mut inputs: FxHashMap<Lit, usize> = FxHashMap::default();
        for chain in chains {
            for _ in 0..wanted(chain).map_or(0, |wanted| wanted.1) {
                chain.grow(encoding)?;
            }
            chain.harden(encoding, room);
            chain
                .steps
                .iter()
                .for_each(|step| *inputs.entry(step.literal).or_default() += step.weight as usize);
        }
        Ok(Some(Self { paid, totalizer: inputs.into_iter().collect() }))
    }

    /// Literals that together allow, of the solutions that beat the best, those of cost at most `limit`.
    pub fn at_most(&mut self, encoding: &mut Encoding<'static>, limit: i128) -> Result<Vec<Lit>, End> {
        let room = usize::try_from(limit - self.paid).map_err(|_| End::Proved)?;
        with_rustsat(encoding, |clauses, variables| {
            self.totalizer.encode_ub_change(room..=room, clauses, variables)
        })?;
        Ok(self.totalizer.enforce_ub(room).expect("the bound has just been encoded"))
    }
}

/// About how many sums a totalizer over these ascending weights has, and how many clauses.
fn estimate(weights: &[u64], room: u64) -> (u64, u64) {
    let (Some(&lightest), Some(&heaviest)) = (weights.first(), weights.last()) else { return (1, 0) };
    if lightest == heaviest {
        let sums = (weights.len() as u64).min(room / lightest + 1) + 1;
        return (sums, weights.len() as u64 * sums);
    }
    let (left, right) = weights.split_at(weights.len() / 2);
    let (left, right) = (estimate(left, room), estimate(right, room));
    let unit = weights.iter().fold(0, |unit, &weight| divisor(unit, weight));
    let reach = weights.iter().sum::<u64>().min(room + heaviest);
    let pairs = left.0.saturating_mul(right.0);
    (pairs.min(reach / unit + 1), left.1.saturating_add(right.1).saturating_add(pairs))
}

/// The greatest common divisor.
fn divisor(a: u64, b: u64) -> u64 {
    if a == 0 { b } else { divisor(b % a, a) }
}
