//! Sorts the cases that went wrong into buckets, and picks the few that are worth reducing.
//!
//! A case's bucket depends on that case alone, and a bucket keeps its earliest cases. Whether one of
//! those is reduced depends only on earlier cases, and more of them can only turn yes into no. So a
//! shard, or a job that runs ahead, reduces at least what the undivided campaign would have.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use xqdiff_generators::Generator;
use xqdiff_reference::{Dialect, Outcome, Rule};

use super::tally::Absorb;
use crate::triage::{Class, Observation, Symptom, catch};

/// Past this many, cases that would open a new bucket are counted in the nearest one of their verdict.
const MAX_BUCKETS: usize = 8192;
/// A reduction can get stuck, so the difference of a single switch is reduced from several cases.
const EXAMPLES_OF_A_SWITCH: usize = 3;
/// How many buckets that no switch explains are reduced at first, and how many cases earn one more.
const FIRST_REDUCTIONS: u64 = 24;
const CASES_PER_REDUCTION: u64 = 400;
/// Beyond those, so many symptoms have their first case reduced.
const FIRST_SYMPTOMS: u64 = 256;
/// So many crashes are reduced and get a finding each. Later ones share one.
const FIRST_CRASHES: usize = 8;
/// A target's answer is stored up to so many bytes a cell, and so many rows.
const STORED_BYTES: usize = 4096;
const STORED_ROWS: usize = 64;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Key {
    pub(crate) class: Class,
    /// The reason why these cases are accepted.
    pub(crate) known: Option<String>,
    /// The rarest rule that they exercise, so that a rare fault is not lost among the cases of a
    /// common one with the same symptom.
    pub(crate) topic: Option<Rule>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Bucket {
    pub(crate) count: u64,
    /// The rules that every one of its cases exercised.
    pub(crate) shared: Vec<Rule>,
    /// Its earliest cases, in order. Never empty.
    pub(crate) examples: Vec<Example>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Example {
    pub(crate) index: u64,
    pub(crate) original: Observation,
    pub(crate) reduced: Option<Observation>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(try_from = "Vec<(Key, Bucket)>", into = "Vec<(Key, Bucket)>")]
pub(crate) struct Buckets(BTreeMap<Key, Bucket>);

impl Key {
    fn capacity(&self) -> usize {
        match &self.class {
            Class::Explained(explanations, _) if explanations.iter().all(|it| it.len() == 1) => EXAMPLES_OF_A_SWITCH,
            _ => 1,
        }
    }
}

impl Buckets {
    pub(crate) fn record(&mut self, index: u64, mut original: Observation, known: Option<&str>) {
        // Reducing a crash or a hang is slow. A crash is told apart by its words, and a panic by its place.
        let has_topic = !original.symptom.is_crash()
            && !matches!(original.symptom, Symptom::Hang | Symptom::Panic(_))
            && original.explanations.is_empty();
        let topic = has_topic.then(|| rarest(&original.trace)).flatten();
        let key = Key { class: original.class(), known: known.map(str::to_owned), topic };
        original.actual.iter_mut().for_each(clip);
        let shared = original.trace.clone();
        self.add(key, Bucket { count: 1, shared, examples: vec![Example { index, original, reduced: None }] });
    }

    /// Tells whether the bucket's examples changed.
    fn add(&mut self, key: Key, new: Bucket) -> bool {
        let (capacity, is_full) = (key.capacity(), self.0.len() >= MAX_BUCKETS);
        if let Some(bucket) = self.0.get_mut(&key) {
            let before: Vec<u64> = bucket.examples.iter().map(|example| example.index).collect();
            bucket.count.absorb(new.count);
            bucket.shared.retain(|rule| new.shared.contains(rule));
            bucket.examples.extend(new.examples);
            bucket.examples.sort_by_key(|example| example.index);
            bucket.examples.truncate(capacity);
            return !bucket.examples.iter().map(|example| example.index).eq(before);
        }
        let verdict = new.examples[0].original.symptom.verdict();
        let is_alike = |(other, bucket): &(&Key, &mut Bucket)| {
            other.known == key.known && bucket.examples[0].original.symptom.verdict() == verdict
        };
        if is_full && let Some((_, nearest)) = self.0.range_mut(..&key).rev().find(is_alike) {
            nearest.count.absorb(new.count);
            return false;
        }
        self.0.insert(key, new);
        true
    }

    /// Tells whether any examples changed.
    pub(crate) fn absorb(&mut self, other: Self) -> bool {
        other.0.into_iter().fold(false, |changed, (key, bucket)| self.add(key, bucket) | changed)
    }

    pub(crate) fn example(&mut self, key: &Key, index: u64) -> Option<&mut Example> {
        self.0.get_mut(key)?.examples.iter_mut().find(|example| example.index == index)
    }

    /// The buckets in the order of their first cases, each with whether its examples are to be reduced.
    pub(crate) fn in_order(&self) -> Vec<(&Key, &Bucket, bool)> {
        let mut ordered: Vec<_> = self.0.iter().map(|(key, bucket)| (key, bucket, false)).collect();
        ordered.sort_by_key(|(_, bucket, _)| bucket.examples[0].index);
        let (mut rank, mut symptoms, mut switches) = (0, BTreeSet::new(), BTreeSet::<Rule>::new());
        let mut crashes = 0;
        for (key, bucket, wanted) in ordered.iter_mut().filter(|(key, ..)| key.known.is_none()) {
            *wanted = match &key.class {
                Class::Explained(explanations, _) => {
                    let seen = switches.len();
                    switches.extend(explanations.iter().flatten());
                    switches.len() > seen || key.capacity() > 1
                }
                Class::Unexplained(symptom) if symptom.is_crash() => {
                    crashes += 1;
                    crashes <= FIRST_CRASHES
                }
                Class::Unexplained(symptom) => {
                    rank += 1;
                    let allowance = FIRST_REDUCTIONS + bucket.examples[0].index / CASES_PER_REDUCTION;
                    let is_first = symptoms.insert(symptom);
                    rank <= allowance || is_first && symptoms.len() as u64 <= allowance + FIRST_SYMPTOMS
                }
            };
        }
        ordered
    }
}

impl TryFrom<Vec<(Key, Bucket)>> for Buckets {
    type Error = &'static str;

    fn try_from(stored: Vec<(Key, Bucket)>) -> Result<Self, &'static str> {
        let is_whole = stored.iter().all(|(_, bucket)| !bucket.examples.is_empty());
        is_whole.then(|| Self(stored.into_iter().collect())).ok_or("a bucket has no example")
    }
}

impl From<Buckets> for Vec<(Key, Bucket)> {
    fn from(buckets: Buckets) -> Self {
        buckets.0.into_iter().collect()
    }
}

/// Rarity comes from a fixed sample, not from the campaign, so that it is the same in every shard.
pub(crate) fn prevalence(rule: Rule) -> u32 {
    static SAMPLE: LazyLock<BTreeMap<Rule, u32>> = LazyLock::new(|| {
        let (generator, dialect, mut counts) = (Generator::new(0, &[]), Dialect::server(), BTreeMap::new());
        // Neighbouring cases share their features, so the sample is spread out.
        let run = |n: u64| catch(|| xqdiff_reference::run(&generator.case(n * 37).request().sql, &dialect)).ok();
        for rule in (0..1000).filter_map(run).flat_map(|run| run.trace.iter()) {
            *counts.entry(rule).or_default() += 1;
        }
        counts
    });
    SAMPLE.get(&rule).copied().unwrap_or(0)
}

fn rarest(trace: &[Rule]) -> Option<Rule> {
    trace.iter().copied().min_by_key(|&rule| prevalence(rule))
}

fn clip(answer: &mut Outcome) {
    let (rows, message) = match answer {
        Outcome::Rows(rows) => (rows, None),
        Outcome::Error { rows, error } => (rows, Some(&mut error.message)),
        _ => return,
    };
    if rows.len() > STORED_ROWS {
        *rows = rows[..STORED_ROWS].iter().cloned().chain([vec![Some("…".to_owned())]]).collect();
    }
    for text in rows.iter_mut().flatten().flatten().chain(message).filter(|text| text.len() > STORED_BYTES) {
        *text = format!("{}…", &text[..text.floor_char_boundary(STORED_BYTES)]);
    }
}
