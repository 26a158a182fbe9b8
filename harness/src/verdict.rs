//! Judges a target's answer against the reference's.

use serde::{Deserialize, Serialize};
use xqdiff_reference::{Outcome, Run};

use crate::target::Failure;

/// How a case ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Both sides gave the same answer.
    Agree,
    /// The rows differ.
    WrongValue,
    /// The target gave rows where an error is right.
    WronglyAccepted,
    /// The target gave an error where rows are right.
    WronglyRefused,
    /// Both gave errors, but not the same one.
    WrongError,
    /// One side does not support the case.
    Skipped,
    /// The target gave no answer.
    Failed,
}

impl Verdict {
    /// Whether both sides answered, and differently.
    pub fn is_difference(self) -> bool {
        !matches!(self, Self::Agree | Self::Skipped | Self::Failed)
    }
}

/// How strictly answers are compared.
#[derive(Debug, Clone, Copy, Default)]
pub struct Comparison {
    /// Errors must have the same text, not only the same number.
    pub messages: bool,
    /// The target answers the portable form; see [`Target::is_portable`](crate::target::Target::is_portable).
    pub portable: bool,
}

impl Comparison {
    /// The verdict on a target's answer.
    pub fn judge(self, expected: &Run, actual: &Result<Outcome, Failure>) -> Verdict {
        let (expected, Ok(actual)) = (&expected.outcome, actual) else {
            return Verdict::Failed;
        };
        if [expected, actual].iter().any(|side| matches!(side, Outcome::Unsupported(_))) {
            return Verdict::Skipped;
        }
        match (expected.error(), actual.error()) {
            (Some(_), None) => Verdict::WronglyAccepted,
            (None, Some(_)) => Verdict::WronglyRefused,
            (Some(right), Some(given)) if right.number != given.number || self.messages && right != given => {
                Verdict::WrongError
            }
            _ if expected.rows() != actual.rows() => Verdict::WrongValue,
            _ => Verdict::Agree,
        }
    }
}
