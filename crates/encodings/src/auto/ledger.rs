//! Counts the clauses that each constraint causes.

use super::Builder;
use crate::Share;

/// The owner of clauses that belong to no constraint, such as the objective's.
pub(super) const NOBODY: usize = usize::MAX;

pub(super) struct Ledger {
    owner: usize,
    method: &'static str,
    /// The formula's clause count when the owner or the method last changed.
    mark: u64,
    /// Each constraint's share, and the longest run of clauses from one method.
    accounts: Vec<(Share, u64)>,
}

impl Default for Ledger {
    fn default() -> Self {
        Self { owner: NOBODY, method: "", mark: 0, accounts: Vec::new() }
    }
}

impl Ledger {
    pub fn new(constraints: usize) -> Self {
        let account = |constraint| (Share { constraint, clauses: 0, method: "presolve" }, 0);
        Self { accounts: (0..constraints).map(account).collect(), ..Self::default() }
    }

    pub fn owner(&self) -> usize {
        self.owner
    }
}

impl Builder<'_> {
    /// Books the clauses from here on to a constraint and a method.
    pub(super) fn work_for(&mut self, owner: usize, method: &'static str) {
        let clauses = self.size().clauses;
        let ledger = &mut self.ledger;
        if let Some((share, longest)) = ledger.accounts.get_mut(ledger.owner) {
            let run = clauses - ledger.mark;
            share.clauses += run;
            if run > *longest {
                (share.method, *longest) = (ledger.method, run);
            }
        }
        (ledger.owner, ledger.method, ledger.mark) = (owner, method, clauses);
    }

    /// Names the method behind the current constraint's next clauses.
    pub(super) fn by_method(&mut self, method: &'static str) {
        self.work_for(self.ledger.owner, method);
    }

    pub(super) fn take_shares(&mut self) -> Vec<Share> {
        self.work_for(NOBODY, "");
        std::mem::take(&mut self.ledger.accounts).into_iter().map(|account| account.0).collect()
    }
}
