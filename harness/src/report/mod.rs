//! What a campaign found, and the forms that it is told in.

mod finding;
mod group;
mod html;
mod junit;
mod link;
mod visible;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use xqdiff_generators::{Family, Law};
use xqdiff_reference::{Dialect, Rule};

pub use self::finding::{Finding, is_doubtful};
use self::group::{Cause, Sample};
pub(crate) use self::visible::escaped;
pub use self::visible::{counted, grouped};
use crate::campaign::{Ledger, Shard, Tally};
use crate::known::{Difference, Known};
use crate::triage::Observation;
use crate::verdict::Verdict;

/// The version of `summary.json` that this release writes.
const VERSION: u32 = 1;

/// The result of a campaign. Serialized, it is `summary.json`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    version: u32,
    xqdiff: String,
    /// The target's name; none for the reference alone.
    pub target: Option<String>,
    /// What the target said it is.
    pub target_version: Option<String>,
    /// The reference's dialect.
    pub dialect: String,
    /// The seed.
    pub seed: u64,
    /// The shards that it covers.
    pub shards: Vec<Shard>,
    /// Why the campaign has not reached its end; none if it has.
    pub unfinished: Option<String>,
    /// The cases that were run.
    pub cases: u64,
    /// The time that they took, added up over the shards.
    pub seconds: f64,
    /// The cases by how they ended.
    pub verdicts: BTreeMap<Verdict, u64>,
    /// Why one of the failed cases failed.
    pub failure: Option<String>,
    /// The new findings, those with the most cases first.
    pub findings: Vec<Finding>,
    /// The accepted differences that occurred.
    pub known: Vec<Accepted>,
    /// The cases by family and verdict.
    pub families: BTreeMap<Family, BTreeMap<Verdict, u64>>,
    /// How often each law was checked.
    pub laws: BTreeMap<Law, LawResult>,
    /// The rules that the compared cases exercised.
    pub coverage: Coverage,
    /// The skipped cases, by the construct that one side does not support.
    pub unsupported: BTreeMap<String, u64>,
    #[serde(skip)]
    tally: Tally,
    #[serde(skip)]
    selection: String,
    #[serde(skip)]
    entries: Vec<Entry>,
}

/// The cases that one reason of a known-differences file accepts.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Accepted {
    /// The reason.
    pub reason: String,
    /// How many cases it accepts.
    pub count: u64,
    /// The shortest of those that were kept.
    pub sql: String,
}

/// How a law fared.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct LawResult {
    /// The cases that it said something about.
    pub checked: u64,
    /// Those that broke it.
    pub broken: u64,
}

/// How much of the catalogue was exercised.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The rules that decided some compared case.
    pub exercised: usize,
    /// The size of the catalogue.
    pub total: usize,
    /// The others.
    pub missed: Vec<Rule>,
}

/// What a known-differences file needs in order to accept all cases of one bucket.
#[derive(Debug, Clone)]
struct Entry {
    observation: Observation,
    switches: Vec<Rule>,
    signature: String,
}

impl Report {
    /// With `known`, every bucket is judged anew; without, those stay accepted that were.
    pub(crate) fn new(ledger: &Ledger, known: Option<&Known>) -> Self {
        let Ledger { plan, tally, shards, .. } = ledger;
        let (mut samples, mut accepted) = (Vec::new(), BTreeMap::<&str, Accepted>::new());
        for (key, bucket, is_wanted) in ledger.buckets.in_order() {
            let sample = Sample::new(key, bucket, is_wanted);
            let reason = known.map_or(key.known.as_deref(), |known| {
                let first = &bucket.examples[0].original;
                let stands =
                    |reason: &&str| first.actual.as_ref().is_some_and(|it| known.may_have_accepted(reason, it));
                first
                    .accepted_by(known)
                    .or_else(|| sample.shown.accepted_by(known))
                    .or(key.known.as_deref().filter(stands))
            });
            let Some(reason) = reason else {
                samples.push(sample);
                continue;
            };
            let sql = &sample.shown.request.sql;
            let new = || Accepted { reason: reason.to_owned(), count: 0, sql: sql.clone() };
            let entry = accepted.entry(reason).or_insert_with(new);
            entry.count += bucket.count;
            if sql.len() < entry.sql.len() {
                entry.sql.clone_from(sql);
            }
        }
        let causes = group::causes(samples, tally);
        let dialect: Dialect = plan.dialect.parse().unwrap_or_default();
        let mut findings: Vec<_> = causes.iter().map(|cause| Finding::of_cause(cause, &dialect, tally)).collect();
        make_ids_unique(&mut findings);

        let missed: Vec<Rule> = Rule::all().filter(|rule| !tally.rules.contains_key(rule)).collect();
        let versions: Vec<String> = ledger.target_versions.iter().map(|version| escaped(version)).collect();
        let unfinished = shards.iter().find_map(|(shard, part)| {
            let why = escaped(part.unfinished.as_ref()?);
            Some(if shards.len() == 1 { why } else { format!("in shard {shard}, {why}") })
        });
        let laws =
            tally.laws.iter().map(|(law, it)| (*law, LawResult { checked: it.held + it.broken, broken: it.broken }));
        Self {
            version: VERSION,
            xqdiff: plan.xqdiff.clone(),
            target: plan.target.clone(),
            target_version: (!versions.is_empty()).then(|| versions.join("; ")),
            dialect: plan.dialect.clone(),
            seed: plan.seed,
            shards: shards.keys().copied().collect(),
            unfinished,
            cases: tally.cases(),
            seconds: (shards.values().map(|part| part.seconds).sum::<f64>() * 1000.0).round() / 1000.0,
            verdicts: tally.verdicts(),
            failure: tally.failure.as_deref().map(escaped),
            findings,
            known: accepted.into_values().collect(),
            families: tally.families.clone(),
            laws: laws.collect(),
            coverage: Coverage { exercised: tally.rules.len(), total: Rule::all().count(), missed },
            unsupported: tally.unsupported.clone(),
            tally: tally.clone(),
            selection: if plan.families == Family::ALL { String::new() } else { plan.family_names() },
            entries: causes.iter().flat_map(entries).collect(),
        }
    }

    /// Marks the report unfinished if it lacks some of the campaign's shards.
    pub(crate) fn require_all_shards(&mut self) {
        let Some(count) = self.shards.first().map(|shard| shard.count) else { return };
        let mut missing = (1..=count).map(|number| Shard { number, count }).filter(|it| !self.shards.contains(it));
        if let Some(first) = missing.next() {
            self.unfinished = Some(match u64::from(count) - self.shards.len() as u64 {
                1 => format!("shard {first} is missing"),
                several => format!("shard {first} and {} are missing", counted(several - 1, "other")),
            });
        }
    }

    /// How many cases ended so.
    pub fn count(&self, verdict: Verdict) -> u64 {
        self.verdicts.get(&verdict).copied().unwrap_or(0)
    }

    /// The cases that both sides answered.
    pub fn compared(&self) -> u64 {
        self.cases - self.count(Verdict::Skipped) - self.count(Verdict::Failed)
    }

    /// Why the report cannot vouch for the target, whatever its findings: the campaign is unfinished,
    /// or compared nothing.
    pub fn shortcoming(&self) -> Option<String> {
        let unfinished = self.unfinished.as_ref().map(|why| format!("the campaign is unfinished: {why}"));
        unfinished.or_else(|| {
            let (skipped, failed) = (grouped(self.count(Verdict::Skipped)), grouped(self.count(Verdict::Failed)));
            (self.compared() == 0).then(|| format!("nothing was compared: {skipped} skipped, {failed} failed"))
        })
    }

    /// The findings as a known-differences file sees them, bucket by bucket.
    pub fn differences(&self) -> impl Iterator<Item = Difference<'_>> {
        self.entries.iter().map(|it| it.observation.difference(&it.switches, Some(&it.signature)))
    }

    /// The verdict in a sentence.
    pub fn verdict(&self) -> String {
        let cases = counted(self.cases, "case");
        match self.findings.len() as u64 {
            0 if self.compared() == 0 => "Nothing was compared".to_owned(),
            0 if !self.known.is_empty() => format!("No new findings in {cases}"),
            0 => format!("No findings in {cases}"),
            findings => format!("{} in {cases}", counted(findings, "finding")),
        }
    }

    pub(crate) fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report's maps have names as keys") + "\n"
    }
}

/// A vague symptom is narrowed to a rule, so that accepting it does not accept every wrong value.
fn entries<'a>(cause: &'a Cause) -> impl Iterator<Item = Entry> + 'a {
    cause.all().map(|sample| {
        let original = &sample.bucket.examples[0].original;
        let suspect = cause.suspect.filter(|rule| sample.bucket.shared.contains(rule));
        let narrowing = suspect.or(sample.key.topic).filter(|_| original.symptom.is_vague());
        let believed = original.explanations.iter().find(|switches| **switches == cause.switches);
        let switches = believed.or(original.explanations.first()).cloned().unwrap_or_default();
        Entry { observation: original.clone(), switches, signature: original.signature(narrowing) }
    })
}

fn make_ids_unique(findings: &mut [Finding]) {
    let mut taken = BTreeSet::new();
    for finding in findings {
        if !taken.insert(finding.id.clone()) {
            finding.id = format!("{}-case-{}", finding.id, finding.first_case);
        }
    }
}
