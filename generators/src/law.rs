//! Laws: what must hold among an engine's own answers, with no reference to compare them to.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::request::Request;

/// A property that every right engine has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Law {
    /// Serialized XML parses back to the same value.
    RoundTrip,
    /// Another parser finds the same value in serialized XML.
    IndependentParse,
    /// A canonical form casts back to itself.
    CanonicalForm,
    /// `P[c]` and `P[not(c)]` partition `P`.
    Partition,
    /// `exist` agrees with `query`.
    ExistAgrees,
    /// A value lies in its static type.
    StaticType,
    /// SQLXML's direct evaluation selects the rows that its T-SQL selects.
    Translation,
}

impl Law {
    /// Every law.
    pub const ALL: &[Self] = &[
        Self::RoundTrip,
        Self::IndependentParse,
        Self::CanonicalForm,
        Self::Partition,
        Self::ExistAgrees,
        Self::StaticType,
        Self::Translation,
    ];

    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::RoundTrip => "round-trip",
            Self::IndependentParse => "independent-parse",
            Self::CanonicalForm => "canonical-form",
            Self::Partition => "partition",
            Self::ExistAgrees => "exist-agrees",
            Self::StaticType => "static-type",
            Self::Translation => "translation",
        }
    }

    /// The law in one sentence.
    pub fn statement(self) -> &'static str {
        match self {
            Self::RoundTrip => "Serialized XML parses back to the same value.",
            Self::IndependentParse => "quick-xml finds the same text, elements and attributes in serialized XML.",
            Self::CanonicalForm => "A canonical form casts back to itself.",
            Self::Partition => "P[c] and P[not(c)] partition P.",
            Self::ExistAgrees => "exist() is 1 exactly when query() finds an item.",
            Self::StaticType => "A value lies in its static type.",
            Self::Translation => "SQLXML's direct evaluation selects the rows that its T-SQL selects.",
        }
    }
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A law as it bears on one case: scripts, and how their answers must relate.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LawCheck {
    /// The law.
    pub law: Law,
    /// The scripts to run. The law says nothing unless each of them gives rows.
    pub requests: Vec<Request>,
    /// What the rows must satisfy.
    pub relation: Relation,
}

impl LawCheck {
    pub(crate) fn new(law: Law, request: Request, relation: Relation) -> Self {
        Self { law, requests: vec![request], relation }
    }
}

/// A condition on the rows that a law's scripts give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// All scripts give the same rows, in any order.
    SameRows,
    /// The cells of the one row are all the same.
    SameCells,
    /// The last cell of the one row is `true`.
    True,
    /// The first row is an XML text, its string value and its number of elements. Each further row
    /// is the value of one of its attributes.
    Describes,
    /// The second script, which parses again what the first one gives, gives the same rows. It must not fail.
    Survives,
}
