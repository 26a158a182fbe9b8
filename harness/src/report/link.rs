//! Groups the faults that no switch explains, by what their reduced cases have in common.
//!
//! Two cases have one cause if they share a telling symptom, the same corruption of the answer, the
//! same script or function, or a rule whose cases fail much more often than others do.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use xqdiff_reference::{Outcome, Rule};

use super::group::{Cause, Sample};
use crate::campaign::{Rate, Spectrum, Tally, prevalence};
use crate::triage::{Observation, Symptom, differing_cells};

/// A rule stands out if its cases fail this many times as often as cases do on the whole.
const LIFT: f64 = 2.0;
/// Of a case's rules, only those are suspects that fail at least this share as often as its worst.
const CONTENDER: f64 = 0.3;
/// From this share of failing cases on, errors that go wrong with no rule to blame are one fault.
const WIDESPREAD: f64 = 0.1;
/// From this share on, a fault is taken to account for every difference of its kind.
const RAMPANT: f64 = 0.5;
/// A cell that ends early after fewer characters may just be a different value.
const SHORTEST_CUT: usize = 8;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Link<'a> {
    Symptom(&'a Symptom),
    Script(&'a str),
    /// The part of a cell that is right, and what stands in its place.
    Edit(&'a str, &'a str),
    /// A cell that has nothing to do with the right one.
    Answer(&'a str),
    /// A cell ends early, after so many characters.
    Cut(usize),
    GivenError(&'a str),
    ExpectedError(u32),
    /// The one function that the script still calls.
    Call(&'a str),
    Suspect(Rule),
    /// Nothing is known of it but this kind of difference.
    Diffuse(&'static str),
}

pub(super) fn causes<'a>(samples: Vec<Sample<'a>>, tally: &Tally) -> Vec<Cause<'a>> {
    // An unreduced case has too much in it to tell anything, so it joins a reduced one if it can.
    let mut symptoms: BTreeSet<&Symptom> =
        samples.iter().filter(|sample| sample.is_reduced).map(|sample| &sample.shown.symptom).collect();
    let (leaders, followers): (Vec<Sample>, Vec<Sample>) =
        samples.into_iter().partition(|sample| sample.is_reduced || symptoms.insert(&sample.shown.symptom));
    let suspects = suspects(&leaders, tally);

    let mut labels: Vec<usize> = (0..leaders.len()).collect();
    let mut first_with = BTreeMap::new();
    for (position, (sample, suspect)) in leaders.iter().zip(&suspects).enumerate() {
        for link in links(sample.shown).into_iter().chain(statistical_link(sample.shown, *suspect, tally)) {
            let (old, new) = (labels[position], labels[*first_with.entry(link).or_insert(position)]);
            labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
        }
    }

    let mut causes = BTreeMap::<usize, Cause>::new();
    for (sample, label) in leaders.iter().zip(&labels) {
        causes.entry(*label).or_default().samples.push(*sample);
    }
    for (label, cause) in &mut causes {
        let own = || suspects.iter().zip(&labels).filter(|(_, other)| *other == label).map(|(suspect, _)| *suspect);
        cause.suspect =
            own().find(|suspect| own().filter(|other| other == suspect).count() * 2 > cause.samples.len()).flatten();
    }
    for follower in followers {
        let alike = (0..leaders.len()).filter(|&position| leaders[position].shown.symptom == follower.shown.symptom);
        let nearness = |&position: &usize| {
            let shares_suspect = suspects[position].map(|rule| follower.bucket.shared.contains(&rule));
            (shares_suspect == Some(true), shares_suspect.is_none(), leaders[position].bucket.count)
        };
        if let Some(nearest) = alike.max_by_key(nearness) {
            causes.entry(labels[nearest]).or_default().counted.push(follower);
        }
    }
    causes.into_values().collect()
}

/// Whether a switch only happens to give some of the wrong answers of a wider fault that they look like.
pub(super) fn is_coincidence(explained: &Cause, wider: &Cause, tally: &Tally) -> bool {
    let is_outnumbered = |rule: &Rule| {
        tally.rules.get(rule).is_some_and(|it| it.rows.unexplained + it.errors.unexplained > explained.count())
    };
    let is_doubted = explained.switches.iter().any(is_outnumbered);
    let looks_alike = |shown: &Observation| {
        let mut own = links(shown);
        // Any error fits a switch whose own error has no number, so a shared error needs no further doubt.
        own.retain(|link| is_doubted || matches!(link, Link::GivenError(_)));
        let is_rampant = wider.suspect.is_none() && share(side(&tally.overall, shown)) >= RAMPANT;
        wider.samples.iter().any(|sample| {
            let is_suspicious = !own.is_empty() || sample.shown.actual == shown.actual;
            is_rampant && is_suspicious && sample.shown.symptom.kind() == shown.symptom.kind()
                || links(sample.shown).iter().any(|link| own.contains(link))
        })
    };
    wider.count() > explained.count() && explained.samples.iter().all(|sample| looks_alike(sample.shown))
}

fn links(observation: &Observation) -> Vec<Link<'_>> {
    let mut links = vec![Link::Script(&observation.request.sql)];
    links.extend((!observation.symptom.is_vague()).then_some(Link::Symptom(&observation.symptom)));
    links.extend(sole_call(observation).map(Link::Call));
    match &observation.symptom {
        Symptom::Refused(given) => links.push(Link::GivenError(given)),
        Symptom::Accepted(expected @ 1..) => links.push(Link::ExpectedError(*expected)),
        Symptom::WrongError { expected, given } => {
            links.extend([Link::ExpectedError(*expected), Link::GivenError(given)])
        }
        _ => {}
    }
    if let (Some(expected), Some(actual @ Outcome::Rows(_))) = (&observation.expected, &observation.actual) {
        if let Some([Some(right), Some(given)]) = differing_cells(expected.rows(), actual.rows()) {
            let (removed, added) = edit(right, given);
            let is_telling = ![is_small_number, is_truth].iter().any(|is_plain| is_plain(removed) && is_plain(added));
            links.extend(is_telling.then_some(Link::Edit(removed, added)));
            let kept = given.chars().count();
            links.extend((kept >= SHORTEST_CUT && right.starts_with(given)).then_some(Link::Cut(kept)));
        }
        let is_foreign = |cell: &&String| {
            !is_truth(cell) && cell.starts_with(char::is_alphabetic) && !observation.request.sql.contains(*cell)
        };
        links.extend(actual.rows().iter().flatten().flatten().find(is_foreign).map(|cell| Link::Answer(cell)));
    }
    links
}

/// The function that reduction could not remove, if there is just one beside those that any script needs.
fn sole_call(observation: &Observation) -> Option<&str> {
    const SCAFFOLDING: &[&str] = &[
        "cast",
        "convert",
        "query",
        "value",
        "values",
        "exist",
        "nodes",
        "xml",
        "char",
        "nchar",
        "varchar",
        "nvarchar",
        "binary",
        "varbinary",
        "decimal",
        "numeric",
        "replicate",
        "count",
        "data",
        "string",
        "not",
        "text",
        "node",
    ];
    let before_brackets = observation.request.sql.split_inclusive('(').filter_map(|piece| piece.strip_suffix('('));
    let names =
        before_brackets.filter_map(|piece| piece.rsplit(|c: char| !c.is_alphanumeric() && c != '-' && c != ':').next());
    let is_function =
        |name: &&str| name.len() > 2 && !name.contains(':') && !SCAFFOLDING.contains(&&*name.to_lowercase());
    let mut calls = names.map(|name| name.trim_start_matches("fn:")).filter(is_function);
    let first = calls.next().filter(|_| observation.expected.is_some() && observation.actual.is_some())?;
    calls.all(|other| other == first).then_some(first)
}

fn statistical_link(observation: &Observation, suspect: Option<Rule>, tally: &Tally) -> Option<Link<'static>> {
    let symptom = &observation.symptom;
    // Wrong white space and wrong escaping are two faults, even if the same rules lead up to both.
    if matches!(symptom, Symptom::Value(_)) && !symptom.is_vague() {
        return None;
    }
    let is_widespread = matches!(symptom, Symptom::Accepted(_) | Symptom::WrongError { .. })
        && share(side(&tally.overall, observation)) >= WIDESPREAD;
    let is_diffuse = is_widespread || symptom.is_vague() && sole_call(observation).is_none();
    suspect.map(Link::Suspect).or(is_diffuse.then_some(Link::Diffuse(symptom.kind())))
}

/// What is left of two texts without their common start and end.
pub(super) fn edit<'a>(right: &'a str, given: &'a str) -> (&'a str, &'a str) {
    let common = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum()
    };
    let start = common(&mut right.chars().zip(given.chars()));
    let (right, given) = (&right[start..], &given[start..]);
    let end = common(&mut right.chars().rev().zip(given.chars().rev()));
    (&right[..right.len() - end], &given[..given.len() - end])
}

/// Reduction leads to these values whatever the fault, so one in place of another tells nothing.
fn is_small_number(text: &str) -> bool {
    matches!(text, "" | "0" | "1" | "2")
}

/// The same goes for these, which [`edit`] may have robbed of their common `e`.
fn is_truth(text: &str) -> bool {
    matches!(text, "" | "true" | "false" | "tru" | "fals")
}

/// For each sample the rule to blame, chosen so that few rules account for all of them.
fn suspects(samples: &[Sample], tally: &Tally) -> Vec<Option<Rule>> {
    let contenders: Vec<Vec<(Rule, f64)>> = samples.iter().map(|sample| contenders(sample.shown, tally)).collect();
    let mut suspects = vec![None; samples.len()];
    loop {
        let mut scores = BTreeMap::<Rule, f64>::new();
        let open = contenders.iter().zip(&suspects).filter(|(_, suspect)| Option::is_none(suspect));
        for &(rule, score) in open.flat_map(|(rules, _)| rules) {
            *scores.entry(rule).or_default() += score;
        }
        let Some((best, _)) = scores.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return suspects };
        for (rules, suspect) in contenders.iter().zip(&mut suspects) {
            *suspect = suspect.or(rules.iter().map(|(rule, _)| *rule).find(|rule| *rule == best));
        }
    }
}

fn contenders(observation: &Observation, tally: &Tally) -> Vec<(Rule, f64)> {
    if observation.expected.is_none() || observation.actual.is_none() {
        return Vec::new();
    }
    let mut scored: Vec<(Rule, f64)> =
        observation.trace.iter().map(|&rule| (rule, suspicion(rule, observation, tally))).collect();
    let worst = scored.iter().map(|(_, score)| *score).fold(0.0, f64::max);
    let bar = (worst * CONTENDER).max(LIFT * share(side(&tally.overall, observation)));
    scored.retain(|(_, score)| *score > bar);
    scored
}

/// An observation's rules, the likeliest culprits first.
pub(super) fn ranked_rules(observation: &Observation, suspect: Option<Rule>, tally: &Tally) -> Vec<Rule> {
    let mut rules = observation.trace.clone();
    // Suspicion is never negative, so its bits are in its order.
    let order = |&rule: &Rule| {
        (Some(rule) != suspect, Reverse(suspicion(rule, observation, tally).to_bits()), prevalence(rule))
    };
    rules.sort_by_cached_key(order);
    rules
}

/// The share of a rule's cases that fail, taken at the lower end of its 95% Wilson interval so that
/// one failure in two cases does not outweigh a thousand in three thousand.
fn suspicion(rule: Rule, observation: &Observation, tally: &Tally) -> f64 {
    const Z: f64 = 1.96;
    let Some(rate) = tally.rules.get(&rule).map(|it| side(it, observation)).filter(|it| it.unexplained > 0) else {
        return 0.0;
    };
    let (cases, failing) = (rate.cases as f64, rate.unexplained as f64);
    let margin = Z * (failing * (1.0 - share(rate)) + Z * Z / 4.0).sqrt();
    ((failing + Z * Z / 2.0 - margin) / (cases + Z * Z)).max(0.0)
}

/// Cases that should give rows and cases that should fail go wrong for different reasons.
fn side(spectrum: &Spectrum, observation: &Observation) -> Rate {
    if observation.expected.as_ref().and_then(Outcome::error).is_some() { spectrum.errors } else { spectrum.rows }
}

fn share(rate: Rate) -> f64 {
    rate.unexplained as f64 / rate.cases.max(1) as f64
}
