//! Targets as the command line names them.

use std::fmt;
use std::str::FromStr;

use xqdiff_reference::Dialect;

use super::{Failure, Target};

/// A target by name. Each job of a run opens its own instance.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TargetSpec {
    /// `reference`, in the run's dialect, or `reference:DIALECT`.
    Reference(Option<Dialect>),
}

impl TargetSpec {
    /// Starts or connects to the target. `dialect` is the run's, which a plain `reference` takes.
    pub fn open(&self, dialect: &Dialect) -> Result<Box<dyn Target>, Failure> {
        match self {
            Self::Reference(own) => Ok(Box::new(own.as_ref().unwrap_or(dialect).clone())),
        }
    }
}

impl FromStr for TargetSpec {
    type Err = Box<dyn std::error::Error + Send + Sync>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once(':') {
            None if text == "reference" => Ok(Self::Reference(None)),
            Some(("reference", dialect)) => Ok(Self::Reference(Some(dialect.parse()?))),
            _ => Err(format!("there is no target `{text}`").into()),
        }
    }
}

impl fmt::Display for TargetSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference(None) => f.write_str("reference"),
            Self::Reference(Some(dialect)) => write!(f, "reference:{dialect}"),
        }
    }
}
