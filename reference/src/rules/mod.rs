//! The catalogue: every rule is declared once, in the file of its topic.

mod dialect;
mod set;

mod atomic;
mod schema;
mod sql;
mod sqlxml;
mod xml;
mod xquery;

use std::fmt;
use std::str::FromStr;

pub use dialect::Dialect;
pub use set::RuleSet;

/// A topic's position here is its number in [`Topic`].
const CATALOGUE: [&[Entry]; 6] =
    [xml::ENTRIES, sql::ENTRIES, atomic::ENTRIES, xquery::ENTRIES, schema::ENTRIES, sqlxml::ENTRIES];

#[derive(Clone, Copy)]
enum Topic {
    Xml,
    Sql,
    Atomic,
    XQuery,
    Schema,
    SqlXml,
}

/// One decision of the reference, such as how a floating-point zero is written. As text it is its id.
///
/// ```
/// # use xqdiff_reference::{Basis, Rule};
/// let rule: Rule = "parse.space.dropped".parse()?;
/// assert_eq!(rule.basis(), Basis::Documented);
/// assert!(rule.has_switch());
/// # Ok::<(), xqdiff_reference::UnknownName>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rule {
    topic: u8,
    position: u8,
}

/// Why the reference believes a rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Basis {
    /// Microsoft's documentation states it.
    Documented,
    /// A server was seen to do it.
    Observed,
    /// The sources disagree.
    Disputed,
    /// No source says; it is the likeliest behaviour.
    Assumed,
}

struct Entry {
    id: &'static str,
    statement: &'static str,
    basis: Basis,
    source: Option<&'static str>,
    /// What the W3C standards do instead.
    w3c: Option<&'static str>,
    /// What Microsoft's pages say instead.
    docs: Option<&'static str>,
}

impl Rule {
    /// The whole catalogue.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..)
            .zip(CATALOGUE)
            .flat_map(|(topic, entries)| (0..).zip(entries).map(move |(position, _)| Self { topic, position }))
    }

    /// The stable dotted id.
    pub fn id(self) -> &'static str {
        self.entry().id
    }

    /// The rule in one sentence.
    pub fn statement(self) -> &'static str {
        self.entry().statement.trim_start()
    }

    /// Why the reference believes it.
    pub fn basis(self) -> Basis {
        self.entry().basis
    }

    /// The address of the page or the recordings that it rests on.
    pub fn source(self) -> Option<&'static str> {
        self.entry().source
    }

    /// Whether a [`Dialect`] can turn it off.
    pub fn has_switch(self) -> bool {
        self.w3c_behaviour().or(self.documented_behaviour()).is_some()
    }

    /// What a standard processor does instead, if it differs.
    pub fn w3c_behaviour(self) -> Option<&'static str> {
        self.entry().w3c
    }

    /// What Microsoft's pages say instead, if the server departs from them.
    pub fn documented_behaviour(self) -> Option<&'static str> {
        self.entry().docs
    }

    fn entry(self) -> &'static Entry {
        &CATALOGUE[usize::from(self.topic)][usize::from(self.position)]
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}

impl FromStr for Rule {
    type Err = UnknownName;

    fn from_str(id: &str) -> Result<Self, UnknownName> {
        Self::all().find(|rule| rule.id() == id).ok_or_else(|| UnknownName::Rule(id.to_owned()))
    }
}

/// A rule is stored as its id.
impl serde::Serialize for Rule {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.id())
    }
}

impl<'de> serde::Deserialize<'de> for Rule {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Documented => "documented",
            Self::Observed => "observed",
            Self::Disputed => "disputed",
            Self::Assumed => "assumed",
        })
    }
}

/// A name that the catalogue does not have.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnknownName {
    /// No rule has this id.
    #[error("there is no rule `{0}`; `xqdiff rules` lists them")]
    Rule(String),
    /// The rule exists but cannot be turned off.
    #[error("the rule `{0}` has no switch")]
    Switch(String),
    /// No dialect has this name.
    #[error("there is no dialect `{0}`; use server, documented, w3c or without=ID,…")]
    Dialect(String),
}

/// Declares the rules of a topic. The doc comment is the statement. `w3c` and `docs` say what the
/// standards or Microsoft's pages have instead, and either one gives the rule a switch.
///
/// Each rule becomes a crate-private constant, so one that no code consults is a warning.
macro_rules! rules {
    ($topic:ident: $(
        $(#[doc = $statement:literal])+
        $name:ident = $id:literal, $basis:ident $(($source:expr))?
        $(, w3c: $w3c:literal)? $(, docs: $docs:literal)?;
    )*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name),* }

        impl $crate::rules::Rule {$(
            $(#[doc = $statement])+
            pub(crate) const $name: Self =
                Self { topic: $crate::rules::Topic::$topic as u8, position: Position::$name as u8 };
        )*}

        pub(super) const ENTRIES: &[$crate::rules::Entry] = &[$($crate::rules::Entry {
            id: $id,
            statement: concat!($($statement),+),
            basis: $crate::rules::Basis::$basis,
            source: $crate::rules::optional!($($source)?),
            w3c: $crate::rules::optional!($($w3c)?),
            docs: $crate::rules::optional!($($docs)?),
        }),*];

        const _: () = assert!(ENTRIES.len() <= u128::BITS as usize, "a topic is one word of a RuleSet");
    };
}

macro_rules! optional {
    () => {
        None
    };
    ($value:expr) => {
        Some($value)
    };
}

/// The address of a page of SQL Server's documentation.
macro_rules! page {
    ($path:literal) => {
        concat!("https://learn.microsoft.com/sql/", $path)
    };
}

use {optional, page, rules};

/// Machine captures of SQL Server 2025.
const CAPTURES: &str = "https://github.com/mirek/bitsql";
/// Tests and notes that their author confirmed on SQL Server 2025.
const PROBES: &str = "https://github.com/RyanLamansky/sql-server-simulator";

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn ids_are_unique_and_dotted() {
        let mut seen = HashSet::new();
        for id in Rule::all().map(Rule::id) {
            assert!(seen.insert(id), "{id} is declared twice");
            let allowed = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '.' | '-');
            assert!(id.contains('.') && id.chars().all(allowed), "{id} is badly named");
        }
    }

    #[test]
    fn every_rule_is_a_sentence_with_a_source_unless_assumed() {
        for rule in Rule::all() {
            assert!(rule.statement().ends_with('.'), "{rule} needs a sentence");
            assert!(rule.source().is_some() || rule.basis() == Basis::Assumed, "{rule} needs a source");
        }
    }

    #[test]
    fn constants_point_at_their_own_entries() {
        assert_eq!(Rule::ZERO_IS_SCIENTIFIC.id(), "cast.double-to-string.zero");
        assert_eq!("cast.double-to-string.zero".parse(), Ok(Rule::ZERO_IS_SCIENTIFIC));
    }
}
