//! A case: a script, and what is known about it.

use std::fmt;
use std::sync::Arc;

use crate::family::Family;
use crate::law::LawCheck;
use crate::request::Request;
use crate::shrink::{self, Grammar};

/// Cases that come one at a time, since a reducer stops at the first that serves.
pub(crate) type Variants<'a> = Box<dyn Iterator<Item = Case> + 'a>;

/// The pieces that a family builds a case from.
///
/// The script, its portable form and its laws are all printed from the pieces, so they stay in
/// step while the pieces shrink. A law must therefore hold whatever the pieces have shrunk to.
pub(crate) trait Subject: Send + Sync + std::panic::RefUnwindSafe {
    fn family(&self) -> Family;

    fn request(&self) -> Request;

    /// The same subject with one piece smaller, boldest first. `script` is what it prints as.
    fn smaller<'a>(&'a self, script: &'a str) -> Variants<'a>;

    fn laws(&self) -> Vec<LawCheck> {
        Vec::new()
    }

    fn cast_pair(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    fn selection(&self) -> Option<Request> {
        None
    }
}

/// A script to test an engine with. It displays as that script.
///
/// ```
/// # use xqdiff_generators::Case;
/// let case = Case::from_script("select cast('<a><b/></a>' as xml)");
/// assert!(case.smaller().all(|variant| variant.request().sql.len() < case.request().sql.len()));
/// ```
#[derive(Clone)]
pub struct Case {
    request: Request,
    subject: Arc<dyn Subject>,
}

impl Case {
    pub(crate) fn new(subject: impl Subject + 'static) -> Self {
        Self { request: subject.request(), subject: Arc::new(subject) }
    }

    /// A case that is only a script: it has no laws and no portable form.
    pub(crate) fn plain(family: Family, sql: String) -> Self {
        Self::new(Plain { family, sql })
    }

    /// Any text as a case, so that it can be reduced. The text need not be valid T-SQL.
    pub fn from_script(sql: &str) -> Self {
        Self::plain(Family::Script, sql.to_owned())
    }

    /// What a target receives.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// The family that generated it.
    pub fn family(&self) -> Family {
        self.subject.family()
    }

    /// Its variants with a shorter script, boldest first. Each drops, hoists, simplifies, shortens or
    /// inlines one part of the syntax. Not all are valid, and some have no laws or no portable form.
    pub fn smaller(&self) -> impl Iterator<Item = Self> + '_ {
        let script = &self.request.sql;
        self.subject.smaller(script).filter(|variant| variant.request.sql.len() < script.len())
    }

    /// The laws that can be checked on it.
    #[doc(hidden)]
    pub fn laws(&self) -> Vec<LawCheck> {
        self.subject.laws()
    }

    /// The source and target types, such as `xs:double` and `xs:int`, if it is about one cast.
    #[doc(hidden)]
    pub fn cast_pair(&self) -> Option<(&'static str, &'static str)> {
        self.subject.cast_pair()
    }

    /// For a path case, a script whose one cell is 1 if the path selects something, and else 0.
    #[doc(hidden)]
    pub fn selection(&self) -> Option<Request> {
        self.subject.selection()
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.request.sql)
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "/* {} */ {self}", self.family())
    }
}

struct Plain {
    family: Family,
    sql: String,
}

impl Subject for Plain {
    fn family(&self) -> Family {
        self.family
    }

    fn request(&self) -> Request {
        Request::new(&self.sql)
    }

    fn smaller<'a>(&'a self, script: &'a str) -> Variants<'a> {
        Box::new(shrink::variants(script, Grammar::Sql).map(|sql| Case::plain(self.family, sql)))
    }
}
