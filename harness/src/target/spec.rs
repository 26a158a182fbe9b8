//! Targets as the command line names them.

use std::fmt;
use std::str::FromStr;

use xqdiff_reference::{Dialect, UnknownName};

use super::command::Command;
#[cfg(feature = "mssql")]
use super::mssql::{Login, Mssql};
use super::{Failure, Settings, Target};

/// A target by name. Each job of a run opens its own instance.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum TargetSpec {
    /// `reference`, in the run's dialect, or `reference:DIALECT`.
    Reference(Option<Dialect>),
    /// `mssql`: the server that the environment names.
    #[cfg(feature = "mssql")]
    Mssql,
    /// `cmd:COMMAND`: a program that speaks the line protocol.
    Command {
        /// The first word of the command.
        program: String,
        /// The other words.
        arguments: Vec<String>,
    },
}

/// Why a text names no target.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BadTarget {
    /// It is of no known kind.
    #[error("a target is `reference`, `reference:DIALECT`, `mssql` or `cmd:COMMAND`")]
    Unknown,
    /// It is the reference in a dialect that does not exist.
    #[error(transparent)]
    Dialect(#[from] UnknownName),
    /// It is `mssql`, in a build without that feature.
    #[error("this build has no `mssql` target; build it with the feature `mssql`")]
    NotBuilt,
    /// Its command is empty.
    #[error("`cmd:` needs a command after it")]
    NoCommand,
    /// Its command cannot be split into words.
    #[error("the command has a quote that is not closed")]
    OpenQuote,
}

impl TargetSpec {
    /// Starts or connects to the target, and makes sure that it answers. Dropping it cleans up.
    pub fn open(&self, settings: &Settings) -> Result<Box<dyn Target>, Failure> {
        Ok(match self {
            Self::Reference(own) => Box::new(own.as_ref().unwrap_or(&settings.dialect).clone()),
            #[cfg(feature = "mssql")]
            Self::Mssql => {
                let login = Login::from_environment().map_err(|error| Failure::Misconfigured(error.to_string()))?;
                Box::new(Mssql::open(login, settings)?)
            }
            Self::Command { program, arguments } => Box::new(Command::open(program, arguments, settings)?),
        })
    }
}

impl FromStr for TargetSpec {
    type Err = BadTarget;

    fn from_str(text: &str) -> Result<Self, BadTarget> {
        match text.split_once(':') {
            None if text == "reference" => Ok(Self::Reference(None)),
            #[cfg(feature = "mssql")]
            None if text == "mssql" => Ok(Self::Mssql),
            #[cfg(not(feature = "mssql"))]
            None if text == "mssql" => Err(BadTarget::NotBuilt),
            Some(("reference", dialect)) => Ok(Self::Reference(Some(dialect.parse()?))),
            Some(("cmd", command)) => {
                let mut words = words(command, cfg!(windows))?.into_iter();
                Ok(Self::Command { program: words.next().ok_or(BadTarget::NoCommand)?, arguments: words.collect() })
            }
            _ => Err(BadTarget::Unknown),
        }
    }
}

/// Splits a command as a POSIX shell would, except that a backslash may be a part of a path.
fn words(command: &str, keeps_backslashes: bool) -> Result<Vec<String>, BadTarget> {
    // No argument can hold a NUL, so one can hide a backslash from the splitter.
    let hidden = if keeps_backslashes { command.replace('\\', "\0") } else { command.to_owned() };
    let words = shell_words::split(&hidden).map_err(|_| BadTarget::OpenQuote)?;
    Ok(words.iter().map(|word| word.replace('\0', "\\")).collect())
}

impl fmt::Display for TargetSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reference(None) => f.write_str("reference"),
            Self::Reference(Some(dialect)) => write!(f, "reference:{dialect}"),
            #[cfg(feature = "mssql")]
            Self::Mssql => f.write_str("mssql"),
            Self::Command { program, arguments } => {
                write!(f, "cmd:{}", shell_words::join(std::iter::once(program).chain(arguments)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_prints_as_it_was_written() {
        for text in ["reference", "cmd:engine --name 'a b' '$HOME;'"] {
            assert_eq!(text.parse::<TargetSpec>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn a_backslash_is_no_escape_on_windows() {
        assert_eq!(words(r#"C:\a\b.exe "\\c d\" '\e'"#, true).unwrap(), [r"C:\a\b.exe", r"\\c d\", r"\e"]);
        assert_eq!(words(r"a\ b", false).unwrap(), ["a b"]);
    }

    #[test]
    fn a_bad_target_says_what_is_wrong() {
        assert!(matches!("oracle".parse::<TargetSpec>(), Err(BadTarget::Unknown)));
        assert!(matches!("reference:w4c".parse::<TargetSpec>(), Err(BadTarget::Dialect(_))));
        assert!(matches!("cmd: ".parse::<TargetSpec>(), Err(BadTarget::NoCommand)));
        assert!(matches!("cmd:engine 'a".parse::<TargetSpec>(), Err(BadTarget::OpenQuote)));
    }
}
