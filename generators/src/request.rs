//! A case as a target receives it: one request of the line protocol.

use serde::{Deserialize, Serialize};

/// A script to run against an empty database. Serialized, it is a request of the line protocol.
///
/// ```
/// # use xqdiff_generators::Request;
/// let request = Request::new("select 1");
/// assert_eq!((request.sql.as_str(), request.portable), ("select 1", None));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// The T-SQL script.
    pub sql: String,
    /// The same case for an engine without SQL, where it has such a form.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub portable: Option<Portable>,
}

impl Request {
    /// A request for a script alone.
    pub fn new(sql: impl Into<String>) -> Self {
        Self { sql: sql.into(), portable: None }
    }
}

/// A query over one document. The form of its answer depends on its [`Language`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Portable {
    /// The language of the query.
    pub language: Language,
    /// A well-formed document, whose document node is the context item.
    pub xml: String,
    /// The query.
    pub query: String,
}

/// The language of a portable case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// XQuery 1.0. The answer is one cell: the result, serialized.
    XQuery,
    /// XPath 1.0. The answer has a row for each selected node, with its string value.
    XPath1,
}
