//! The answer to a script, and its form in the line protocol.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

/// One row of a result set. A cell is SQL's NULL or the value as text.
pub type Row = Vec<Option<String>>;

/// What an engine answered to a script. Serialized, it is an answer of the line protocol.
///
/// ```
/// # use xqdiff_reference::{Dialect, run};
/// let outcome = run("select 'a', null select 1 / 0", &Dialect::server()).outcome;
/// assert_eq!(outcome.rows(), [[Some("a".to_owned()), None]]);
/// assert_eq!(outcome.error().map(|error| error.number), Some(8134));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Fields")]
#[non_exhaustive]
pub enum Outcome {
    /// The script ran to its end and gave these rows, over all its result sets.
    Rows(Vec<Row>),
    /// The script raised an error.
    Error {
        /// The rows that came before the error.
        rows: Vec<Row>,
        /// The first error.
        error: ServerError,
    },
    /// The engine does not model the named construct. This is neither an error nor an agreement.
    Unsupported(String),
}

impl Outcome {
    /// The rows up to the first error.
    pub fn rows(&self) -> &[Row] {
        match self {
            Self::Rows(rows) | Self::Error { rows, .. } => rows,
            Self::Unsupported(_) => &[],
        }
    }

    /// The error that ended the script, if one did.
    pub fn error(&self) -> Option<&ServerError> {
        match self {
            Self::Error { error, .. } => Some(error),
            _ => None,
        }
    }
}

/// An error as SQL Server reports it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ServerError {
    /// The message number; 0 where the engine has none.
    #[serde(default)]
    pub number: u32,
    /// The message text.
    #[serde(default)]
    pub message: String,
}

impl ServerError {
    /// An error with this number and text.
    pub fn new(number: u32, message: impl Into<String>) -> Self {
        Self { number, message: message.into() }
    }
}

impl fmt::Display for ServerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Msg {}: {}", self.number, self.message)
    }
}

impl std::error::Error for ServerError {}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self {
            Self::Unsupported(construct) => map.serialize_entry("unsupported", construct)?,
            _ => map.serialize_entry("rows", self.rows())?,
        }
        if let Some(error) = self.error() {
            map.serialize_entry("error", error)?;
        }
        map.end()
    }
}

/// An answer as it arrives, before it is known to make sense.
#[derive(Deserialize)]
struct Fields {
    rows: Option<Vec<Row>>,
    error: Option<ServerError>,
    unsupported: Option<String>,
}

impl TryFrom<Fields> for Outcome {
    type Error = &'static str;

    fn try_from(fields: Fields) -> Result<Self, &'static str> {
        match (fields.unsupported, fields.error, fields.rows) {
            (Some(construct), ..) => Ok(Self::Unsupported(construct)),
            (_, Some(error), rows) => Ok(Self::Error { rows: rows.unwrap_or_default(), error }),
            (.., Some(rows)) => Ok(Self::Rows(rows)),
            _ => Err("an answer needs `rows`, `error` or `unsupported`"),
        }
    }
}
