//! Judges a target's answer against the reference's.

mod digits;
mod rows;
pub(crate) mod tree;

use serde::{Deserialize, Serialize};
use xqdiff_reference::{Outcome, Run, ServerError};

use crate::target::{Failure, Target};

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
    pub(crate) fn is_difference(self) -> bool {
        !matches!(self, Self::Agree | Self::Skipped | Self::Failed)
    }
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Agree => "agree",
            Self::WrongValue => "wrong value",
            Self::WronglyAccepted => "wrongly accepted",
            Self::WronglyRefused => "wrongly refused",
            Self::WrongError => "wrong error",
            Self::Skipped => "skipped",
            Self::Failed => "failed",
        })
    }
}

/// How strictly answers are compared.
#[derive(Debug, Clone, Copy, Default)]
pub struct Comparison {
    /// Errors must have the same text, not only the same number.
    pub messages: bool,
    /// The target answers the portable form; see [`Target::is_portable`].
    pub portable: bool,
}

impl Comparison {
    /// This comparison, as it applies to the answers of an open target.
    #[must_use]
    pub(crate) fn for_target(self, target: &dyn Target) -> Self {
        Self { portable: self.portable || target.is_portable(), ..self }
    }

    /// The verdict on a target's answer.
    pub fn judge(self, run: &Run, actual: &Result<Outcome, Failure>) -> Verdict {
        let (expected, Ok(actual)) = (&run.outcome, actual) else {
            return Verdict::Failed;
        };
        if [expected, actual].iter().any(|side| matches!(side, Outcome::Unsupported(_))) {
            return Verdict::Skipped;
        }
        match (expected.error(), actual.error()) {
            (Some(_), None) => Verdict::WronglyAccepted,
            (None, Some(_)) => Verdict::WronglyRefused,
            (Some(_), Some(_)) if self.portable => Verdict::Agree,
            (Some(right), Some(given)) if !self.same_error(right, given) => Verdict::WrongError,
            _ if !rows::same(run, actual.rows(), self.portable) => Verdict::WrongValue,
            _ => Verdict::Agree,
        }
    }

    fn same_error(self, right: &ServerError, given: &ServerError) -> bool {
        // Without a number the reference knows that there is an error, but not which.
        right.number == 0 || right.number == given.number && (!self.messages || right.message == given.message)
    }
}
