//! What one engine answered to one suite.

use xqdiff_reference::{Dialect, Outcome};

use crate::suite::{Entry, Recorder, Suite};
use crate::target::{Failure, Interrupt, Target, TargetSpec};

/// So many cases go to a target at a time; between them, the run can end.
const PIPELINE: usize = 32;

/// The result of each case of a suite that was run.
#[derive(Debug)]
pub struct Answers<'a> {
    pub(super) suite: &'a Suite,
    pub(super) recorder: Recorder,
    pub(super) results: Vec<(&'a Entry, Result<Outcome, Failure>)>,
}

impl<'a> Answers<'a> {
    /// The reference's answers, each in its case's dialect.
    pub fn of_reference(suite: &'a Suite) -> Self {
        let answer = |entry: &'a Entry| (entry, Ok(entry.reference_run(&Dialect::server()).outcome));
        let recorder = Recorder { target: "reference".to_owned(), engine: None, portable: false };
        Self { suite, recorder, results: suite.entries.iter().map(answer).collect() }
    }

    /// A target's answers to the cases that [suit](Entry::suits) it. Fails if the run must end.
    pub fn of_target(
        suite: &'a Suite,
        spec: &TargetSpec,
        target: &mut dyn Target,
        dialect: &Dialect,
        interrupt: &Interrupt,
    ) -> Result<Self, Failure> {
        let entries: Vec<&Entry> = suite.entries.iter().filter(|entry| entry.suits(dialect)).collect();
        let mut results = Vec::new();
        for entries in entries.chunks(PIPELINE) {
            if interrupt.is_raised() {
                return Err(Failure::Interrupted);
            }
            let requests: Vec<_> = entries.iter().map(|entry| &entry.request).collect();
            for (&entry, result) in entries.iter().zip(target.run_all(&requests)) {
                match result {
                    Err(failure) if failure.ends_run() => return Err(failure),
                    _ => results.push((entry, result)),
                }
            }
        }
        let name = match spec {
            // Arguments may hold a password.
            TargetSpec::Command { program, .. } => format!("cmd:{program}"),
            _ => spec.to_string(),
        };
        let recorder = Recorder { target: name, engine: target.version(), portable: target.is_portable() };
        Ok(Self { suite, recorder, results })
    }

    /// The answers that a snapshot holds.
    pub fn of_snapshot(snapshot: &'a Suite) -> Option<Self> {
        let results = snapshot.entries.iter().filter_map(|entry| Some((entry, Ok(entry.answer.clone()?)))).collect();
        Some(Self { suite: snapshot, recorder: snapshot.recorder.clone()?, results })
    }

    /// The cases that got an answer, as a baseline keeps them.
    pub fn snapshot(&self) -> Suite {
        let entries = self.results.iter().filter_map(|(entry, result)| {
            Some(Entry { rules: Vec::new(), answer: Some(result.clone().ok()?), ..(*entry).clone() })
        });
        Suite { name: self.suite.name.clone(), recorder: Some(self.recorder.clone()), entries: entries.collect() }
    }
}
