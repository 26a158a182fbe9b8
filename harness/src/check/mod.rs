//! Holds an engine's answers against what is expected: the answers written in the corpus, a
//! baseline, or the reference.

mod answers;
mod problem;

use std::collections::{HashMap, HashSet};

use xqdiff_reference::{Dialect, Outcome, Rule, Run};

pub use answers::Answers;
use problem::{Kind, Standard};
pub use problem::{Problem, Ruling};

use crate::suite::{Entry, Recorder, Suite};
use crate::target::Failure;
use crate::triage::diagnose;
use crate::verdict::{Comparison, Verdict};

/// How answers are judged.
#[derive(Debug, Clone, Default)]
pub struct Judge {
    /// The dialect that the engine is meant to speak.
    pub dialect: Dialect,
    /// How strictly.
    pub comparison: Comparison,
}

impl Entry {
    /// Whether it says anything about an engine of this dialect. A case that is written to be
    /// `unsupported` is about the reference's own limits.
    pub fn suits(&self, dialect: &Dialect) -> bool {
        self.dialect.as_ref().is_none_or(|own| own == dialect) && !matches!(self.answer, Some(Outcome::Unsupported(_)))
    }

    /// Runs it in the reference, in its own dialect or else in this one.
    fn reference_run(&self, otherwise: &Dialect) -> Run {
        xqdiff_reference::run(&self.request.sql, self.dialect.as_ref().unwrap_or(otherwise))
    }

    /// Whether the reference gives the written answer, and by the rules that the case names.
    pub fn verify(&self, suite: &str) -> Ruling {
        let Run { outcome, trace, .. } = self.reference_run(&Dialect::server());
        let absent: Vec<Rule> = self.rules.iter().copied().filter(|&rule| !trace.contains(rule)).collect();
        let kind = match &self.answer {
            Some(written) if !is_as_written(written, &outcome) => {
                let (standard, verdict) = (Standard::Written, change(written, &outcome));
                Kind::Differs { standard, verdict, expected: written.clone(), actual: outcome, causes: Vec::new() }
            }
            _ if !absent.is_empty() => Kind::RulesAbsent(absent),
            Some(_) => return Ruling::Agree,
            None => return Ruling::Skipped,
        };
        Ruling::problem(suite, self, kind)
    }
}

impl Judge {
    /// The reference's answers against the written ones and, where those hold, against their snapshot.
    /// A file whose answers are written needs no snapshot, and only there can `unsupported` be right.
    pub fn reference_itself(&self, answers: &Answers, snapshot: Option<&Suite>) -> Vec<Ruling> {
        let mut rulings = self.against_snapshot(answers, snapshot);
        for ((entry, _), ruling) in answers.results.iter().zip(&mut rulings) {
            match entry.verify(&answers.suite.name) {
                written @ Ruling::Problem(_) => *ruling = written,
                Ruling::Agree if snapshot.is_none() || matches!(ruling, Ruling::Skipped) => *ruling = Ruling::Agree,
                _ => {}
            }
        }
        rulings.extend(dropped(answers, snapshot));
        rulings
    }

    /// Another engine's answers against the reference's.
    pub fn against_reference(&self, answers: &Answers) -> Vec<Ruling> {
        let judge = self.for_portable(answers.recorder.portable);
        answers.results.iter().map(|(entry, result)| judge.case(&answers.suite.name, entry, result)).collect()
    }

    /// One answer against the reference's. A written answer outranks the reference.
    pub fn case(&self, suite: &str, entry: &Entry, result: &Result<Outcome, Failure>) -> Ruling {
        let mut expected = entry.reference_run(&self.dialect);
        let written = entry.answer.as_ref().filter(|_| entry.dialect.clone().unwrap_or_default() == self.dialect);
        if let Some(written) = written.filter(|written| !is_as_written(written, &expected.outcome)) {
            expected.outcome = written.clone();
        }
        let standard = if written.is_some() { Standard::Written } else { Standard::Reference };
        self.ruling_for(suite, entry, standard, self.comparison.judge(&expected, result), expected.outcome, result)
    }

    /// Any engine's answers against recorded ones.
    pub fn against_snapshot(&self, answers: &Answers, snapshot: Option<&Suite>) -> Vec<Ruling> {
        let suite = &answers.suite.name;
        let recorder = snapshot.and_then(|snapshot| snapshot.recorder.as_ref()).unwrap_or(&answers.recorder);
        let judge = self.for_portable(recorder.portable || answers.recorder.portable);
        let recorded: HashMap<_, _> =
            snapshot.iter().flat_map(|snapshot| &snapshot.entries).map(|entry| (&entry.name, entry)).collect();
        let ruling = |(entry, result): &(&Entry, Result<Outcome, Failure>)| {
            let same_script = recorded.get(&entry.name).filter(|old| old.request.sql == entry.request.sql);
            match (same_script.and_then(|old| old.answer.as_ref()), result) {
                (_, Err(failure)) => Ruling::problem(suite, entry, Kind::Failed(failure.clone())),
                (None, Ok(answer)) => Ruling::problem(suite, entry, Kind::Unrecorded(answer.clone())),
                (Some(before), Ok(after)) => {
                    let verdict = judge.recorded_verdict(entry, (recorder, before), (&answers.recorder, after));
                    judge.ruling_for(suite, entry, Standard::Baseline, verdict, before.clone(), result)
                }
            }
        };
        answers.results.iter().map(ruling).collect()
    }

    fn recorded_verdict(&self, entry: &Entry, before: (&Recorder, &Outcome), after: (&Recorder, &Outcome)) -> Verdict {
        let ((earlier, before), (later, after)) = (before, after);
        let is_same_target = earlier.target == later.target;
        if is_same_target && earlier.is_reference() {
            return match after {
                _ if before != after => change(before, after),
                Outcome::Unsupported(_) => Verdict::Skipped,
                _ => Verdict::Agree,
            };
        }
        // The run tells what the answer leaves open, such as the order of its rows.
        let mut expected = entry.reference_run(&self.dialect);
        expected.outcome = before.clone();
        let is_unsupported = |answer| matches!(answer, &Outcome::Unsupported(_));
        let is_any_error = later.is_reference() && after.error().is_some_and(|error| error.number == 0);
        match self.comparison.judge(&expected, &Ok(after.clone())) {
            Verdict::Skipped if is_same_target && is_unsupported(before) != is_unsupported(after) => {
                change(before, after)
            }
            Verdict::WrongError if is_any_error => Verdict::Agree,
            verdict => verdict,
        }
    }

    fn ruling_for(
        &self,
        suite: &str,
        entry: &Entry,
        standard: Standard,
        verdict: Verdict,
        expected: Outcome,
        result: &Result<Outcome, Failure>,
    ) -> Ruling {
        let kind = match (verdict, result) {
            (_, Err(failure)) => Kind::Failed(failure.clone()),
            (Verdict::Agree, _) => return Ruling::Agree,
            (Verdict::Skipped, _) => return Ruling::Skipped,
            (_, Ok(actual)) => {
                // Against a baseline, either side may be the one that departs from the reference.
                let causes =
                    [actual, &expected].into_iter().map(|side| self.causes(entry, side)).find(|it| !it.is_empty());
                Kind::Differs {
                    standard,
                    verdict,
                    causes: causes.unwrap_or_default(),
                    expected,
                    actual: actual.clone(),
                }
            }
        };
        Ruling::problem(suite, entry, kind)
    }

    /// The switches that make the reference give this answer; none if it gives it as it is.
    fn causes(&self, entry: &Entry, answer: &Outcome) -> Vec<Rule> {
        let dialect = entry.dialect.as_ref().unwrap_or(&self.dialect);
        let departs = self.comparison.judge(&entry.reference_run(dialect), &Ok(answer.clone())).is_difference();
        if departs { diagnose(&entry.request.sql, answer, dialect, self.comparison) } else { Vec::new() }
    }

    /// This judge, for answers that may be to the portable form of the cases.
    #[must_use]
    pub fn for_portable(&self, portable: bool) -> Self {
        let comparison = Comparison { portable: self.comparison.portable || portable, ..self.comparison };
        Self { dialect: self.dialect.clone(), comparison }
    }
}

/// The cases that got no answer.
pub fn failures(answers: &Answers) -> Vec<Ruling> {
    let ruling = |(entry, result): &(&Entry, Result<Outcome, Failure>)| match result {
        Err(failure) => Ruling::problem(&answers.suite.name, entry, Kind::Failed(failure.clone())),
        Ok(Outcome::Unsupported(_)) => Ruling::Skipped,
        Ok(_) => Ruling::Agree,
    };
    answers.results.iter().map(ruling).collect()
}

/// The recorded cases that their suite no longer has.
fn dropped(answers: &Answers, snapshot: Option<&Suite>) -> Vec<Ruling> {
    let names: HashSet<&String> = answers.suite.entries.iter().map(|entry| &entry.name).collect();
    let gone = snapshot.iter().flat_map(|it| &it.entries).filter(|old| !names.contains(&old.name));
    gone.map(|old| Ruling::problem(&answers.suite.name, old, Kind::Dropped)).collect()
}

/// A written error may leave out its text, and a written `unsupported` may give a part of its own.
fn is_as_written(written: &Outcome, actual: &Outcome) -> bool {
    match (written, actual) {
        (Outcome::Unsupported(part), Outcome::Unsupported(construct)) => construct.contains(part),
        (Outcome::Error { rows, error }, Outcome::Error { error: raised, .. }) if error.message.is_empty() => {
            error.number == raised.number && rows == actual.rows()
        }
        _ => written == actual,
    }
}

/// Names the way in which two answers differ, where `unsupported` counts as a refusal.
fn change(before: &Outcome, after: &Outcome) -> Verdict {
    match (before, after) {
        (Outcome::Rows(_), Outcome::Rows(_)) => Verdict::WrongValue,
        (Outcome::Rows(_), _) => Verdict::WronglyRefused,
        (_, Outcome::Rows(_)) => Verdict::WronglyAccepted,
        _ if before.rows() != after.rows() => Verdict::WrongValue,
        _ => Verdict::WrongError,
    }
}
