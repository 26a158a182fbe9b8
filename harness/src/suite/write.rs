//! Prints suites as TOML, a row to a line so that a diff shows the rows that changed.

use std::fmt::{self, Display, Formatter};

use xqdiff_generators::Portable;
use xqdiff_reference::{Outcome, Row};

use super::{Entry, Recorder, Suite};
use crate::stored::{VERSION, quoted};

impl Display for Suite {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "version = {VERSION}")?;
        if let Some(Recorder { target, engine, portable }) = &self.recorder {
            writeln!(f, "recorded.target = {}", quoted(target))?;
            if let Some(engine) = engine {
                writeln!(f, "recorded.engine = {}", quoted(engine))?;
            }
            if *portable {
                writeln!(f, "recorded.portable = true")?;
            }
        }
        self.entries.iter().try_for_each(|entry| write!(f, "\n{entry}"))
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "[[case]]\nname = {}", quoted(&self.name))?;
        if !self.rules.is_empty() {
            writeln!(f, "rules = {}", toml::Value::from(Vec::from_iter(self.rules.iter().map(|rule| rule.id()))))?;
        }
        if let Some(dialect) = &self.dialect {
            writeln!(f, "dialect = \"{dialect}\"")?;
        }
        writeln!(f, "sql = {}", quoted(&self.request.sql))?;
        if let Some(Portable { language, xml, query, .. }) = &self.request.portable {
            writeln!(f, "portable.language = {}", toml::Value::try_from(language).map_err(|_| fmt::Error)?)?;
            writeln!(f, "portable.xml = {}\nportable.query = {}", quoted(xml), quoted(query))?;
        }
        self.answer.as_ref().map_or(Ok(()), |answer| answer_as_toml(answer).fmt(f))
    }
}

pub(crate) fn answer_as_toml(answer: &Outcome) -> impl Display {
    fmt::from_fn(move |f| {
        match (answer, answer.rows()) {
            (Outcome::Unsupported(construct), _) => writeln!(f, "unsupported = {}", quoted(construct))?,
            (Outcome::Rows(_), []) => writeln!(f, "rows = []")?,
            (_, []) => {}
            (_, [only]) => writeln!(f, "rows = [{}]", row(only))?,
            (_, rows) => {
                writeln!(f, "rows = [")?;
                rows.iter().try_for_each(|cells| writeln!(f, "    {},", row(cells)))?;
                writeln!(f, "]")?;
            }
        }
        if let Some(error) = answer.error() {
            writeln!(f, "error = {}", error.number)?;
            if !error.message.is_empty() {
                writeln!(f, "message = {}", quoted(&error.message))?;
            }
        }
        Ok(())
    })
}

fn row(cells: &Row) -> String {
    let cells: Vec<_> = cells.iter().map(|cell| cell.as_deref().map_or_else(|| "{}".to_owned(), quoted)).collect();
    format!("[{}]", cells.join(", "))
}
