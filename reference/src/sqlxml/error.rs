//! Why a query gives no result.

use std::fmt::Display;

use crate::fault::Fault;
use crate::limits::Limit;
use crate::outcome::ServerError;
use crate::rules::Rule;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a query gives no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// SQLXML's answer is an error.
    #[error("{} [{rule}]", .error.message)]
    Refused {
        /// The rule that makes it one.
        rule: Rule,
        /// The error. It has a number only if it comes from the server.
        error: ServerError,
    },
    /// The mapping schema is not XML, or not a schema.
    #[error("line {line} of the mapping schema: {problem}")]
    Schema {
        /// The line of the fault, from 1.
        line: usize,
        /// What is wrong there.
        problem: String,
    },
    /// The script that should fill the tables did not run to its end.
    #[error("the data script failed: {problem}")]
    Data {
        /// The line at which reading it stopped, if that is the trouble.
        line: Option<usize>,
        /// The error that it raised, or the construct that is unsupported.
        problem: String,
    },
    /// The reference does not model the named construct.
    #[error("unsupported: {0}")]
    Unsupported(String),
}

impl Error {
    /// An error of SQLXML itself, whose own texts are not documented.
    pub(super) fn refused(rule: Rule, message: impl Display) -> Self {
        Self::Refused { rule, error: ServerError::new(0, message.to_string()) }
    }

    /// An error of the server, put down to a rule.
    pub(super) fn raised(rule: Rule, fault: impl Into<Fault>) -> Self {
        match fault.into() {
            Fault::Error(error) => Self::Refused { rule, error: *error },
            Fault::Unsupported(construct) => Self::Unsupported(construct.to_string()),
        }
    }

    pub(super) fn unsupported(construct: impl Display) -> Self {
        Self::Unsupported(construct.to_string())
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::raised(Rule::COLUMN_MISMATCH, fault)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::unsupported(limit)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Unsupported(construct) => Self::unsupported(construct),
            Error::Refused { error, .. } if error.number != 0 => error.into(),
            _ => ServerError::new(0, error.to_string()).into(),
        }
    }
}
