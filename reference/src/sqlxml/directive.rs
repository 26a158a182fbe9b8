//! A query as comments in a T-SQL script. A server passes over them and runs the translation that
//! follows; the reference evaluates them instead.
//!
//! ```text
//! -- sqlxml: T[@a = $x]
//! -- param: x=1
//! -- xsd: <element name="T"><complexType>
//! -- | <attribute name="a"/></complexType></element>
//! SELECT …
//! ```

use std::borrow::Cow;

use super::error::{Error, Result};
use super::{Compiled, Query, Schema};
use crate::context::Context;

const CONTINUATION: &str = "-- |";

pub(crate) struct Directive<'a> {
    entries: Vec<(&'a str, Cow<'a, str>)>,
    /// The rest of the script.
    statement: &'a str,
}

impl<'a> Directive<'a> {
    /// How the first line begins.
    pub(crate) const MARK: &'static str = "-- sqlxml:";

    /// Reads a script from the mark on.
    pub(crate) fn read(mut text: &'a str) -> Self {
        let mut entries: Vec<(&str, Cow<str>)> = Vec::new();
        let unpadded = |value: &'a str| value.strip_prefix(' ').unwrap_or(value);
        while let Some(comment) = text.strip_prefix("--") {
            let (line, rest) =
                comment.split_at(memchr::memchr2(b'\r', b'\n', comment.as_bytes()).unwrap_or(comment.len()));
            match (line.strip_prefix(" |"), entries.last_mut()) {
                (Some(more), Some((_, value))) => value.to_mut().extend(["\n", unpadded(more)]),
                _ => {
                    entries.extend(line.split_once(':').map(|(key, value)| (key.trim_start(), unpadded(value).into())))
                }
            }
            text = rest.trim_ascii_start();
        }
        Self { entries, statement: text }
    }

    pub(crate) fn query(&self) -> Result<Query<'_>> {
        let values = |key| self.entries.iter().filter(move |entry| entry.0 == key).map(|entry| &*entry.1);
        let pairs = |key| values(key).filter_map(|pair| pair.split_once('=')).collect();
        let schema = (values("schema").map(Schema::Document))
            .chain(values("xsd").map(Schema::Xsd))
            .chain(values("xdr").map(Schema::Xdr))
            .next()
            .ok_or_else(|| Error::unsupported("a SQLXML directive without a schema"))?;
        let xpath = values("sqlxml").next().unwrap_or_default();
        Ok(Query { schema, xpath, parameters: pairs("param"), namespaces: pairs("xmlns") })
    }

    /// Makes sure that a server would be asked what the reference is, which an edit to either
    /// half of the script would otherwise undo in silence.
    pub(crate) fn check_statement(&self, compiled: &Result<Compiled>, cx: &Context) -> Result<()> {
        let is_idle = |line: &str| line.is_empty() || line.starts_with("--") || line.eq_ignore_ascii_case("go");
        let written = self.statement.split(['\r', '\n']).map(str::trim_ascii).filter(|line| !is_idle(line));
        if written.map(|line| line.trim_end_matches(';')).eq(Self::statement(compiled, cx)?.0.lines()) {
            Ok(())
        } else {
            Err(Error::unsupported("a SQLXML directive that its own translation does not follow"))
        }
    }

    /// The translation; or, for a query that SQLXML refuses, a statement that fails too. Tells which.
    pub(crate) fn statement(compiled: &Result<Compiled>, cx: &Context) -> Result<(String, bool)> {
        match compiled.as_ref().map_err(Error::clone).and_then(|compiled| compiled.translate(cx)) {
            Err(Error::Refused { rule, .. }) => Ok((format!("RAISERROR('{rule}', 16, 1)"), false)),
            translation => Ok((translation?, true)),
        }
    }

    /// The comments that carry a query.
    pub(crate) fn write(query: &Query) -> String {
        let mut text = String::with_capacity(1024);
        let mut entry = |key: &str, value: &str| {
            let mut lines = value.lines().flat_map(|line| line.split('\r'));
            text.extend(["-- ", key, ": ", lines.next().unwrap_or_default(), "\n"]);
            lines.for_each(|line| text.extend([CONTINUATION, " ", line, "\n"]));
        };
        entry("sqlxml", query.xpath);
        for (key, pairs) in [("param", &query.parameters), ("xmlns", &query.namespaces)] {
            pairs.iter().for_each(|(name, value)| entry(key, &format!("{name}={value}")));
        }
        match query.schema {
            Schema::Document(text) => entry("schema", text),
            Schema::Xsd(text) => entry("xsd", text),
            Schema::Xdr(text) => entry("xdr", text),
        }
        text
    }
}
