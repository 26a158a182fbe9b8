//! Why a script stops early.

use ecow::EcoString;

use crate::limits::Limit;
use crate::outcome::{Outcome, Row, ServerError};

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;

/// Boxed, so that the happy path returns small values.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Fault {
    /// SQL Server raises this error.
    Error(Box<ServerError>),
    /// The reference does not model the named construct, or the input is past one of its limits.
    Unsupported(Box<EcoString>),
}

impl Fault {
    #[cold]
    pub(crate) fn unsupported(construct: impl AsRef<str>) -> Self {
        Self::Unsupported(Box::new(construct.as_ref().into()))
    }

    /// The outcome of a script that returned `rows` and then stopped.
    pub(crate) fn after(self, rows: Vec<Row>) -> Outcome {
        match self {
            Self::Error(error) => Outcome::Error { rows, error: *error },
            Self::Unsupported(construct) => Outcome::Unsupported(construct.to_string()),
        }
    }
}

impl From<ServerError> for Fault {
    fn from(error: ServerError) -> Self {
        Self::Error(Box::new(error))
    }
}

impl From<Limit> for Fault {
    #[cold]
    fn from(limit: Limit) -> Self {
        Self::unsupported(limit.to_string())
    }
}

/// An enum that [`server_errors!`] declares.
pub(crate) trait ServerErrors {
    const NUMBERS: &[u32];
}

/// Declares an enum of SQL Server's errors: one variant an error, with its number and text.
///
/// ```text
/// server_errors! {
///     pub(crate) enum CastError {
///         6354 TargetTooSmall = "Target string size is too small to represent the XML instance",
///         6358 BadStyle { style: i32 } = "{style} is not a valid style number when converting to XML.",
///     }
/// }
/// ```
macro_rules! server_errors {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $name:ident {$(
            $(#[$doc:meta])*
            $number:literal $variant:ident $({ $($field:ident: $type:ty),* $(,)? })? = $text:literal
        ),* $(,)?}
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, PartialEq, thiserror::Error)]
        $visibility enum $name {$(
            $(#[$doc])*
            #[error($text)]
            $variant $({ $($field: $type),* })?
        ),*}

        impl $name {
            $visibility fn number(&self) -> u32 {
                match self {$(Self::$variant { .. } => $number),*}
            }
        }

        impl $crate::fault::ServerErrors for $name {
            const NUMBERS: &[u32] = &[$($number),*];
        }

        impl From<$name> for $crate::fault::Fault {
            #[cold]
            fn from(error: $name) -> Self {
                $crate::outcome::ServerError::new(error.number(), error.to_string()).into()
            }
        }
    };
}
pub(crate) use server_errors;
