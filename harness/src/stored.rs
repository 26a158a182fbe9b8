//! What the TOML formats share: a version, and errors that name the file and the line.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml_writer::{ToTomlValue, TomlStringBuilder};

use crate::text::FileError;

/// The version of corpus files, baselines and known-differences files that this release writes.
/// A file that states none is of version 1.
pub(crate) const VERSION: u32 = 1;

/// Enough for some 100,000 cases. The parser needs about a hundred bytes a token, however short.
const MAX_TOKENS: usize = 5_000_000;

pub(crate) struct TomlFile {
    path: PathBuf,
    text: String,
    line_ends: Vec<usize>,
}

impl TomlFile {
    /// A checkout with CRLF must not change the strings that span lines, so line ends become LF.
    pub(crate) fn new(path: &Path, text: &str) -> Self {
        let text = text.replace("\r\n", "\n");
        Self { path: path.to_owned(), line_ends: text.match_indices('\n').map(|(at, _)| at).collect(), text }
    }

    pub(crate) fn parse<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: Option<u32>,
        }
        if let Some(token) = toml_parser::Source::new(&self.text).lex().nth(MAX_TOKENS) {
            let problem = format!("the file is past the limit of {MAX_TOKENS} TOML tokens; split it");
            return Err(self.invalid(&Spanned::new(token.span().start()..token.span().end(), ()), problem));
        }
        // The version comes first, since a newer file is likely to have keys that we do not know.
        match self.deserialize::<Versioned>()?.version {
            Some(version) if version > VERSION => Err(FileError::Newer { path: self.path.clone(), version }),
            _ => self.deserialize(),
        }
    }

    fn deserialize<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        toml::from_str(&self.text)
            .map_err(|error| self.invalid(&Spanned::new(error.span().unwrap_or(0..0), ()), error.message()))
    }

    /// What a string of the file names, such as a rule.
    pub(crate) fn named<T: FromStr<Err: Display>>(&self, name: &Spanned<String>) -> Result<T, FileError> {
        name.get_ref().parse().map_err(|unknown| self.invalid(name, unknown))
    }

    pub(crate) fn line_of<T>(&self, value: &Spanned<T>) -> usize {
        self.line_ends.partition_point(|&end| end < value.span().start) + 1
    }

    pub(crate) fn invalid<T>(&self, value: &Spanned<T>, problem: impl Display) -> FileError {
        FileError::Invalid { path: self.path.clone(), line: self.line_of(value), problem: problem.to_string() }
    }
}

/// A string as TOML, in the style of quotes that needs the fewest escapes. Editors trim the ends of
/// lines, so text with white space there goes on one line.
pub(crate) fn quoted(text: &str) -> String {
    let styles = TomlStringBuilder::new(text);
    let is_fragile = text.contains(" \n") || text.contains("\t\n");
    if is_fragile { styles.as_basic() } else { styles.as_default() }.to_toml_value()
}
