//! The prefixes that a query's names may use.

use ecow::EcoString;

use super::ast::Declaration;
use super::error::{Reporter, StaticError};
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::{SQL_TYPES_NAMESPACE, XDT_NAMESPACE, XML_NAMESPACE, XMLNS_NAMESPACE, XS_NAMESPACE, XSI_NAMESPACE};

pub(super) const FN_NAMESPACE: &str = "http://www.w3.org/2004/07/xpath-functions";
/// The functions answer to the Recommendation's namespace too.
pub(super) const FINAL_FN_NAMESPACE: &str = "http://www.w3.org/2005/xpath-functions";
pub(super) const SQL_NAMESPACE: &str = "urn:schemas-microsoft-com:xml-sql";
/// Only a standard processor binds `local` to it.
pub(super) const LOCAL_NAMESPACE: &str = "http://www.w3.org/2005/xquery-local-functions";

const PREDECLARED: [(&str, &str); 8] = [
    ("", ""),
    ("xs", XS_NAMESPACE),
    ("fn", FN_NAMESPACE),
    ("sql", SQL_NAMESPACE),
    ("xdt", XDT_NAMESPACE),
    ("xsi", XSI_NAMESPACE),
    ("xml", XML_NAMESPACE),
    ("sqltypes", SQL_TYPES_NAMESPACE),
];

/// A stack of bindings. The empty prefix stands for the default element namespace.
#[derive(Debug, Clone, Default)]
pub(super) struct Namespaces {
    bindings: Vec<(EcoString, EcoString)>,
    functions: Option<EcoString>,
}

impl Namespaces {
    /// WITH XMLNAMESPACES, and the prolog over it.
    pub(super) fn of_prolog(prolog: Vec<Declaration>, report: Reporter) -> Result<Self> {
        let mut namespaces = Self { bindings: report.site.namespaces.to_vec(), functions: None };
        let outer = namespaces.depth();
        if outer > 0 || !prolog.is_empty() {
            report.cx.note(Rule::PROLOG);
        }
        for declaration in prolog {
            match declaration {
                Declaration::Namespace { prefix, .. } if prefix == "xml" => {
                    return Err(report.likely(StaticError::XmlPrefix));
                }
                // The standard reads this as taking the prefix away.
                Declaration::Namespace { prefix, uri } if uri.is_empty() && report.cx.is_standard() => {
                    namespaces.bindings.push((prefix, uri));
                }
                Declaration::Namespace { prefix, uri } => namespaces.declare(&prefix, &uri, outer, report)?,
                Declaration::FunctionNamespace(uri) => {
                    if namespaces.functions.replace(uri).is_some() {
                        return Err(report.likely(StaticError::RedefinedPrefix { prefix: String::new() }));
                    }
                }
            }
        }
        Ok(namespaces)
    }

    pub(super) fn depth(&self) -> usize {
        self.bindings.len()
    }

    pub(super) fn truncate(&mut self, depth: usize) {
        self.bindings.truncate(depth);
    }

    /// Adds a binding to the prolog or start tag whose own bindings begin at `outer`.
    pub(super) fn declare(&mut self, prefix: &str, uri: &str, outer: usize, report: Reporter) -> Result<()> {
        report.cx.spend(self.depth())?;
        if (prefix == "xml") != (uri == XML_NAMESPACE) || uri == XMLNS_NAMESPACE {
            Err(report.likely(StaticError::XmlPrefix))
        } else if prefix == "xmlns" || self.bindings[outer..].iter().any(|(bound, _)| bound == prefix) {
            Err(report.likely(StaticError::RedefinedPrefix { prefix: prefix.to_owned() }))
        } else if uri.is_empty() && !prefix.is_empty() {
            Err(report.likely(StaticError::EmptyNamespace))
        } else {
            self.bindings.push((prefix.into(), uri.into()));
            Ok(())
        }
    }

    /// Every binding, innermost first, shadowed ones included.
    fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings.iter().rev().map(|(prefix, uri)| (prefix.as_str(), uri.as_str())).chain(PREDECLARED)
    }

    #[inline]
    pub(super) fn uri(&self, prefix: &str) -> Option<&str> {
        let (_, uri) = self.all().find(|(bound, _)| *bound == prefix)?;
        (prefix.is_empty() || !uri.is_empty()).then_some(uri)
    }

    /// The prefixes that stand for a URI, innermost first.
    pub(super) fn prefixes<'s>(&'s self, uri: &str) -> impl Iterator<Item = &'s str> {
        self.all()
            .filter(move |&(prefix, bound)| bound == uri && self.uri(prefix) == Some(uri))
            .map(|(prefix, _)| prefix)
    }

    pub(super) fn default_for_functions(&self) -> &str {
        self.functions.as_deref().unwrap_or(FN_NAMESPACE)
    }
}
