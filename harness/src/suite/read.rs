//! Reads the TOML of corpus files and snapshots.

use std::collections::HashSet;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;
use xqdiff_generators::{Portable, Request};
use xqdiff_reference::{Outcome, Row, ServerError};

use super::{Entry, Recorder, Suite};
use crate::stored::TomlFile;
use crate::text::FileError;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Layout {
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    recorded: Option<Recorder>,
    #[serde(default)]
    case: Vec<Spanned<Fields>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    name: String,
    #[serde(default)]
    rules: Vec<Spanned<String>>,
    dialect: Option<Spanned<String>>,
    sql: String,
    portable: Option<Portable>,
    rows: Option<Vec<Vec<Cell>>>,
    error: Option<u32>,
    message: Option<String>,
    unsupported: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "a cell is a string, or {} for NULL")]
enum Cell {
    Text(String),
    Null {},
}

impl Suite {
    /// Reads the text of a corpus file.
    pub fn parse(name: &str, text: &str) -> Result<Self, FileError> {
        Self::parse_file(name.to_owned(), name.as_ref(), text)
    }

    pub(crate) fn parse_file(name: String, path: &Path, text: &str) -> Result<Self, FileError> {
        let file = TomlFile::new(path, text);
        let Layout { recorded, case: cases, .. } = file.parse()?;
        let mut names = HashSet::new();
        if let Some(second) = cases.iter().find(|case| !names.insert(&case.get_ref().name)) {
            return Err(file.invalid(second, format_args!("another case is named `{}` too", second.get_ref().name)));
        }
        let entries = cases.into_iter().map(|case| entry(case, &file)).collect::<Result<_, _>>()?;
        Ok(Self { name, recorder: recorded, entries })
    }
}

fn entry(case: Spanned<Fields>, file: &TomlFile) -> Result<Entry, FileError> {
    let place = Spanned::new(case.span(), ());
    let Fields { name, rules, dialect, sql, portable, rows, error, message, unsupported } = case.into_inner();
    let rows = rows.map(|rows| rows.into_iter().map(row).collect());
    let answer = match (rows, error, unsupported) {
        (_, None, _) if message.is_some() => return Err(file.invalid(&place, "`message` needs `error`")),
        (rows, None, None) => rows.map(Outcome::Rows),
        (rows, Some(number), None) => Some(Outcome::Error {
            rows: rows.unwrap_or_default(),
            error: ServerError::new(number, message.unwrap_or_default()),
        }),
        (None, None, Some(construct)) => Some(Outcome::Unsupported(construct)),
        _ => return Err(file.invalid(&place, "`unsupported` goes with neither `rows` nor `error`")),
    };
    let mut request = Request::new(sql);
    request.portable = portable;
    Ok(Entry {
        name,
        rules: rules.iter().map(|id| file.named(id)).collect::<Result<_, _>>()?,
        dialect: dialect.map(|name| file.named(&name)).transpose()?,
        request,
        answer,
    })
}

fn row(cells: Vec<Cell>) -> Row {
    let value = |cell| match cell {
        Cell::Text(text) => Some(text),
        Cell::Null {} => None,
    };
    cells.into_iter().map(value).collect()
}
