//! SQLXML 4.0: XPath 1.0 over an XML view of tables.
//!
//! A mapping and an XPath give one typed tree, from which two independent paths lead on: `evaluate`
//! selects nodes of the view directly, and `translate` writes T-SQL that must select the same.

mod directive;
mod error;
mod evaluate;
mod mapping;
#[cfg(test)]
mod tests;
mod translate;
mod view;
mod xpath;

pub(crate) use directive::Directive;
pub use error::Error;
// Running a query needs a database, so that half of its methods is in `tsql`.
pub use crate::tsql::Script;
pub(crate) use view::{Selection, Table, Tables};

use crate::context::Context;
use crate::rules::{Dialect, Rule};
use error::Result;
use mapping::Mapping;
use view::View;
use xpath::Plan;

/// An XPath, and what it is read against.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Query<'a> {
    /// The mapping schema.
    pub schema: Schema<'a>,
    /// The location path.
    pub xpath: &'a str,
    /// The name and value of each variable.
    pub parameters: Vec<(&'a str, &'a str)>,
    /// Each prefix that the path uses, with its namespace.
    pub namespaces: Vec<(&'a str, &'a str)>,
}

/// The text of a mapping schema. In the short forms, the schema language is the default namespace,
/// and `sql` and `dt` are bound as usual.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schema<'a> {
    /// A whole document, in XSD or XDR.
    Document(&'a str),
    /// What is inside XSD's `schema` element.
    Xsd(&'a str),
    /// What is inside XDR's `Schema` element.
    Xdr(&'a str),
}

impl Schema<'_> {
    fn read(self, cx: &Context) -> Result<Mapping> {
        const XSD: &str =
            r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:sql="urn:schemas-microsoft-com:mapping-schema">"#;
        const XDR: &str = concat!(
            r#"<Schema xmlns="urn:schemas-microsoft-com:xml-data" xmlns:sql="urn:schemas-microsoft-com:xml-sql""#,
            r#" xmlns:dt="urn:schemas-microsoft-com:datatypes">"#
        );
        match self {
            Self::Document(text) => Mapping::read(text, cx),
            Self::Xsd(content) => Mapping::read(&[XSD, content, "</schema>"].concat(), cx),
            Self::Xdr(content) => Mapping::read(&[XDR, content, "</Schema>"].concat(), cx),
        }
    }
}

impl<'a> Query<'a> {
    /// A query with no parameters and no prefixes.
    pub fn new(schema: Schema<'a>, xpath: &'a str) -> Self {
        Self { schema, xpath, parameters: Vec::new(), namespaces: Vec::new() }
    }

    /// The T-SQL that gives one row for each selected node. It has SQLXML's behaviour in any dialect.
    pub fn translate(&self) -> Result<String> {
        let cx = Context::new(&Dialect::server());
        self.compile(&cx)?.translate(&cx)
    }

    pub(crate) fn compile(&self, cx: &Context) -> Result<Compiled> {
        let mapping = self.schema.read(cx)?;
        let plan = xpath::check(&xpath::parse(self.xpath)?, self, &mapping, cx)?;
        Ok(Compiled { mapping, plan })
    }
}

pub(crate) struct Compiled {
    mapping: Mapping,
    plan: Plan,
}

impl Compiled {
    pub(crate) fn translate(&self, cx: &Context) -> Result<String> {
        self.admit(|_| true)?;
        translate::translate(&self.plan.path, &self.mapping, cx)
    }

    pub(crate) fn select<'a>(&'a self, tables: Tables<'a>, cx: &'a Context) -> Result<Selection<'a>> {
        self.admit(|rule| cx.applies(rule))?;
        let view = View::build(&self.mapping, &self.plan.named_elements, self.plan.roams, tables, cx)?;
        let nodes = evaluate::select(&self.plan, &view, cx)?;
        Ok(Selection::new(view, nodes, &self.plan.path.selects))
    }

    /// The whole view, inside an element of this name that makes a document of it.
    pub(crate) fn document<'a>(&'a self, root: &str, tables: Tables<'a>, cx: &'a Context) -> Result<String> {
        let view = View::build(&self.mapping, &[], true, tables, cx)?;
        let mut xml = format!("<{root}>");
        view.write(View::ROOT, false, &mut xml)?;
        xml.extend(["</", root, ">"]);
        Ok(xml)
    }

    /// Raises the first objection that stands.
    fn admit(&self, stands: impl Fn(Rule) -> bool) -> Result<()> {
        match self.plan.objections.iter().find(|(rule, _)| stands(*rule)) {
            Some((rule, message)) => Err(Error::refused(*rule, message)),
            None => self.plan.obstacle.clone().map_or(Ok(()), Err),
        }
    }
}
