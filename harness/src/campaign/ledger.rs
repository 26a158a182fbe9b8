//! All that a campaign has learnt. Reports are made from it, and it is what `campaign.json` holds.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::bucket::Buckets;
use super::plan::{Identity, Length, Shard};
use super::tally::{Absorb, Tally};

/// The version of `campaign.json` that this release writes.
pub(super) const VERSION: u32 = 1;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Ledger {
    version: u32,
    pub(crate) plan: Identity,
    /// What the target said it is. Shards can have met different builds.
    pub(crate) target_versions: BTreeSet<String>,
    pub(crate) shards: BTreeMap<Shard, Part>,
    pub(crate) tally: Tally,
    pub(crate) buckets: Buckets,
}

/// How far one shard has come.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Part {
    pub(crate) length: Length,
    pub(crate) done: Done,
    pub(crate) seconds: f64,
    /// Why it has not reached its end; none if it has.
    pub(crate) unfinished: Option<String>,
}

impl Ledger {
    pub(crate) fn new(plan: Identity) -> Self {
        let (target_versions, shards, tally, buckets) = Default::default();
        Self { version: VERSION, plan, target_versions, shards, tally, buckets }
    }

    /// Takes in other shards of the same campaign, or says why they are not that.
    pub(crate) fn absorb(&mut self, other: Self) -> Result<(), String> {
        if let Some(conflict) = other.plan.conflict(&self.plan) {
            return Err(format!("it has {conflict}"));
        }
        for shard in other.shards.keys() {
            if let Some(own) = self.shards.keys().find(|own| own.count != shard.count || *own == shard) {
                return Err(format!("its shard {shard} overlaps shard {own}"));
            }
        }
        self.target_versions.extend(other.target_versions);
        self.shards.extend(other.shards);
        self.tally.absorb(other.tally);
        self.buckets.absorb(other.buckets);
        Ok(())
    }
}

/// The positions that have been run, as ranges in order. Jobs finish out of turn, so there can be gaps.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Done(Vec<Range<u64>>);

impl Done {
    pub(crate) fn insert(&mut self, range: Range<u64>) {
        self.0.extend((!range.is_empty()).then_some(range));
        self.0.sort_by_key(|range| range.start);
        self.0.dedup_by(|later, earlier| {
            let touches = later.start <= earlier.end;
            if touches {
                earlier.end = earlier.end.max(later.end);
            }
            touches
        });
    }

    /// The first stretch at or after `start` that has not been run.
    pub(crate) fn gap(&self, mut start: u64) -> Range<u64> {
        for range in &self.0 {
            if start < range.start {
                return start..range.start;
            }
            start = start.max(range.end);
        }
        start..u64::MAX
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_close_as_jobs_finish() {
        let mut done = Done::default();
        [10..20, 0..4, 7..7].into_iter().for_each(|range| done.insert(range));
        assert_eq!([done.gap(0), done.gap(6), done.gap(10)], [4..10, 6..10, 20..u64::MAX]);
        done.insert(4..10);
        assert_eq!((done.0.len(), done.gap(0)), (1, 20..u64::MAX));
    }
}
