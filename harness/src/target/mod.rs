//! The engines that cases run on.

mod command;
#[cfg(feature = "mssql")]
pub mod mssql;
mod settings;
mod spec;

use xqdiff_generators::Request;
use xqdiff_reference::{Dialect, Outcome};

pub use settings::{Interrupt, Settings};
pub use spec::{BadTarget, TargetSpec};

/// The longest answer, in MiB.
const ANSWER_LIMIT: usize = 64;

/// An engine under test. A [`Dialect`] is one: the reference, speaking it.
///
/// ```
/// # use xqdiff_generators::Request;
/// # use xqdiff_harness::target::{Failure, Target};
/// # use xqdiff_reference::{Outcome, ServerError};
/// struct Engine;
///
/// impl Target for Engine {
///     fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
///         Ok(match request.sql.as_str() {
///             "select null" => Outcome::Rows(vec![vec![None]]),
///             "select 1 / 0" => Outcome::Error { rows: Vec::new(), error: ServerError::new(8134, "Divide by zero") },
///             _ => Outcome::Unsupported("not yet".to_owned()),
///         })
///     }
/// }
///
/// assert_eq!(Engine.run(&Request::new("select null"))?.rows(), [[None]]);
/// # Ok::<(), Failure>(())
/// ```
pub trait Target {
    /// Runs one script against an empty database.
    ///
    /// An error that the script raises is an [`Outcome`]; a [`Failure`] means that there is no answer.
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure>;

    /// Runs several scripts and gives one result for each, in order. Override it to pipeline them.
    fn run_all(&mut self, requests: &[&Request]) -> Vec<Result<Outcome, Failure>> {
        requests.iter().map(|request| self.run(request)).collect()
    }

    /// The engine's name and version, for reports.
    fn version(&self) -> Option<String> {
        None
    }

    /// Whether the answers so far were to the portable form of cases. Such answers are compared as
    /// trees, and any error agrees with any other.
    fn is_portable(&self) -> bool {
        false
    }
}

/// Why a target gave no answer.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// It took too long over this case, and is ready for the next.
    #[error("the target did not answer in time")]
    TimedOut,
    /// It crashed, hung up or answered nonsense, and is ready for the next case.
    #[error("the target broke: {0}")]
    Broke(String),
    /// It cannot be reached, so the run must end.
    #[error("the target cannot be reached: {0}")]
    Unreachable(String),
    /// Its settings are wrong, so the run must end.
    #[error("{0}")]
    Misconfigured(String),
    /// The user stopped the run, which says nothing about the case or the target.
    #[error("the run was interrupted")]
    Interrupted,
}

impl Failure {
    /// Whether no later case can be answered either. The case at hand is then not to blame.
    pub fn ends_run(&self) -> bool {
        matches!(self, Self::Unreachable(_) | Self::Misconfigured(_) | Self::Interrupted)
    }
}

/// The reference in a dialect.
impl Target for Dialect {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        Ok(xqdiff_reference::run(&request.sql, self).outcome)
    }

    fn version(&self) -> Option<String> {
        Some(format!("xqdiff {} reference, dialect {self}", env!("CARGO_PKG_VERSION")))
    }
}

/// The start of what a target said, on one line and safe to print.
fn excerpt(text: &str) -> String {
    let mut characters = text.chars().map(|character| if character.is_control() { ' ' } else { character });
    let start: String = characters.by_ref().take(300).collect();
    if characters.next().is_some() { start + "…" } else { start }
}
