//! Gathers a campaign's buckets into causes, each of which becomes one finding.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use xqdiff_reference::Rule;

use super::link;
use crate::campaign::{Bucket, Key, Tally};
use crate::triage::{Explanation, Observation, Symptom};

/// A bucket, with the best case that it has to show.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a> {
    pub(super) key: &'a Key,
    pub(super) bucket: &'a Bucket,
    pub(super) shown: &'a Observation,
    /// The case that `shown` came from, and its length in characters.
    pub(super) index: u64,
    pub(super) original_length: usize,
    pub(super) is_reduced: bool,
    is_wanted: bool,
}

#[derive(Default)]
pub(super) struct Cause<'a> {
    /// The switches that explain it, if any do.
    pub(super) switches: Explanation,
    /// Those of them that no smaller explanation has, which give it its name.
    pub(super) own_switches: Vec<Rule>,
    /// Without switches, the rule that its cases fail with most tellingly, if one stands out.
    pub(super) suspect: Option<Rule>,
    /// The cases that show it by themselves, best first. Never empty.
    pub(super) samples: Vec<Sample<'a>>,
    /// Those that are only counted under it.
    pub(super) counted: Vec<Sample<'a>>,
}

impl<'a> Sample<'a> {
    /// Reductions that the undivided campaign would not have made are passed over.
    pub(super) fn new(key: &'a Key, bucket: &'a Bucket, is_wanted: bool) -> Self {
        let samples = bucket.examples.iter().map(|example| {
            let reduced = example.reduced.as_ref().filter(|_| is_wanted);
            let (shown, is_reduced) = (reduced.unwrap_or(&example.original), reduced.is_some());
            let original_length = example.original.request.sql.chars().count();
            Self { key, bucket, shown, index: example.index, original_length, is_reduced, is_wanted }
        });
        samples.min_by_key(Self::rank).expect("a bucket has an example")
    }

    /// Lower is better. Two values side by side say more than two errors do, and are worth a longer script.
    fn rank(&self) -> (bool, usize, usize, u64) {
        let handicap = match self.shown.symptom {
            Symptom::Value(_) => 0,
            Symptom::WrongError { .. } => 40,
            _ => 10,
        };
        (!self.is_reduced, self.shown.explanations.len(), self.shown.request.sql.len() + handicap, self.index)
    }
}

impl<'a> Cause<'a> {
    pub(super) fn all(&self) -> impl Iterator<Item = &Sample<'a>> {
        self.samples.iter().chain(&self.counted)
    }

    pub(super) fn count(&self) -> u64 {
        self.all().map(|sample| sample.bucket.count).sum()
    }

    /// The symptom of most of its cases, if they have one.
    pub(super) fn typical_symptom(&self) -> Option<&'a Symptom> {
        let mut counts = BTreeMap::<&Symptom, u64>::new();
        self.all().for_each(|sample| *counts.entry(&sample.shown.symptom).or_default() += sample.bucket.count);
        let all = self.count();
        counts.into_iter().find(|(_, count)| count * 2 > all).map(|(symptom, _)| symptom)
    }

    pub(super) fn first_case(&self) -> u64 {
        self.all().map(|sample| sample.bucket.examples[0].index).min().unwrap_or_default()
    }
}

/// The causes, those with the most cases first.
pub(super) fn causes<'a>(samples: Vec<Sample<'a>>, tally: &Tally) -> Vec<Cause<'a>> {
    // A target can word every crash differently, so those past the first few are one cause.
    let (crashes, samples): (Vec<_>, Vec<_>) =
        samples.into_iter().partition(|it| it.shown.symptom.is_crash() && !it.is_wanted);
    let (unexplained, explained) = samples.into_iter().partition(|sample| sample.shown.explanations.is_empty());
    let mut causes = link::causes(unexplained, tally);
    let mut diagnosed = Vec::new();
    for cause in by_switches(explained, tally) {
        match causes.iter_mut().find(|other| link::is_coincidence(&cause, other, tally)) {
            Some(other) => other.counted.extend(cause.all()),
            None => diagnosed.push(cause),
        }
    }
    causes.extend(diagnosed);
    causes.extend((!crashes.is_empty()).then(|| Cause { samples: crashes, ..Cause::default() }));
    for cause in &mut causes {
        let typical = cause.typical_symptom().filter(|_| cause.switches.is_empty());
        cause
            .samples
            .sort_by_key(|it| (!it.is_reduced, typical.is_some_and(|typical| *typical != it.shown.symptom), it.rank()));
    }
    causes.sort_by_cached_key(|cause| (Reverse(cause.count()), cause.first_case()));
    causes
}

/// One cause a switch. A case that needs several is a cause of its own only if one of them has not
/// been seen in a smaller explanation.
fn by_switches<'a>(samples: Vec<Sample<'a>>, tally: &Tally) -> Vec<Cause<'a>> {
    let mut support = BTreeMap::<Rule, u64>::new();
    for sample in &samples {
        for &rule in sample.shown.explanations.iter().flatten().collect::<BTreeSet<_>>() {
            *support.entry(rule).or_default() += sample.bucket.count;
        }
    }
    // Of explanations that do equally well here, the one is believed that explains the most
    // elsewhere, and then the one whose rules the target was least often seen to follow.
    let followed = |rule: &Rule| tally.rules.get(rule).map_or(0, |it| it.cases().saturating_sub(it.differing));
    let weakest = |switches: &Explanation| switches.iter().map(|rule| (support[rule], Reverse(followed(rule)))).min();
    let mut chosen: Vec<(&Explanation, Sample)> = samples
        .into_iter()
        .filter_map(|sample| Some((sample.shown.explanations.iter().min_by_key(|it| Reverse(weakest(it)))?, sample)))
        .collect();
    chosen.sort_by_key(|(switches, sample)| (switches.len(), sample.rank()));

    let (mut causes, mut homes) = (Vec::<Cause>::new(), BTreeMap::<Rule, usize>::new());
    for (switches, sample) in chosen {
        let own_switches: Vec<Rule> = switches.iter().copied().filter(|rule| !homes.contains_key(rule)).collect();
        if !own_switches.is_empty() {
            homes.extend(own_switches.iter().map(|&rule| (rule, causes.len())));
            causes.push(Cause { switches: switches.clone(), own_switches, ..Cause::default() });
        }
        let exact = causes.iter().position(|cause| cause.switches == *switches);
        match (exact, switches.iter().min_by_key(|rule| support[*rule])) {
            (Some(home), _) => causes[home].samples.push(sample),
            (None, Some(rarest)) => causes[homes[rarest]].counted.push(sample),
            (None, None) => {}
        }
    }
    causes
}
