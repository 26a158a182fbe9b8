//! The text of a schema, as a tree of elements.

use std::fmt::Display;

use ecow::EcoString;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{NamespaceResolver, QName, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use crate::context::Context;
use crate::limits::Limit;
use crate::rules::Rule;
use crate::sqlxml::error::{Error, Result};
use crate::xml::XS_NAMESPACE;

/// The namespaces that mean something in a mapping schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Namespace {
    None,
    Xsd,
    XsdAnnotations,
    Xdr,
    XdrAnnotations,
    XdrTypes,
    Other,
}

impl Namespace {
    fn of(resolved: ResolveResult) -> Result<Self, String> {
        Ok(match resolved {
            ResolveResult::Unknown(prefix) => return Err(format!("the prefix `{prefix}` is not declared")),
            ResolveResult::Unbound => Self::None,
            ResolveResult::Bound(uri) => match uri.into_inner() {
                XS_NAMESPACE => Self::Xsd,
                "urn:schemas-microsoft-com:mapping-schema" => Self::XsdAnnotations,
                "urn:schemas-microsoft-com:xml-data" => Self::Xdr,
                "urn:schemas-microsoft-com:xml-sql" => Self::XdrAnnotations,
                "urn:schemas-microsoft-com:datatypes" => Self::XdrTypes,
                _ => Self::Other,
            },
        })
    }

    pub(super) fn is_annotation(self) -> bool {
        matches!(self, Self::XsdAnnotations | Self::XdrAnnotations)
    }
}

pub(super) struct Element {
    pub(super) namespace: Namespace,
    pub(super) name: EcoString,
    pub(super) attributes: Vec<Attribute>,
    pub(super) children: Vec<Element>,
    pub(super) line: usize,
    /// The namespace of the type that its `type` or `base` attribute names.
    pub(super) type_namespace: Namespace,
}

pub(super) struct Attribute {
    pub(super) namespace: Namespace,
    pub(super) name: EcoString,
    pub(super) value: EcoString,
}

impl Element {
    pub(super) fn attribute(&self, namespace: Namespace, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|found| found.namespace == namespace && found.name == name);
        found.map(|found| found.value.as_str())
    }

    /// An attribute in no namespace, without the blanks around its value.
    pub(super) fn plain(&self, name: &str) -> Option<&str> {
        self.attribute(Namespace::None, name).map(str::trim_ascii)
    }

    pub(super) fn required(&self, name: &str) -> Result<&str> {
        self.plain(name).ok_or_else(|| self.malformed(format_args!("<{}> needs the attribute `{name}`", self.name)))
    }

    pub(super) fn children(&self, namespace: Namespace, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.namespace == namespace && child.name == name)
    }

    pub(super) fn refusal(&self, rule: Rule, problem: impl Display) -> Error {
        Error::refused(rule, format_args!("line {} of the mapping schema: {problem}", self.line))
    }

    pub(super) fn malformed(&self, problem: impl Display) -> Error {
        self.refusal(Rule::MAP_MALFORMED, problem)
    }

    pub(super) fn unsupported(&self, construct: impl Display) -> Error {
        Error::unsupported(format_args!("{construct}, at line {} of the mapping schema", self.line))
    }

    fn read(tag: &BytesStart, resolver: &NamespaceResolver, line: usize) -> Result<Self, String> {
        let (namespace, name) = resolver.resolve_element(tag.name());
        let (mut attributes, mut type_namespace) = (Vec::new(), Namespace::None);
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            if attribute.key.as_namespace_binding().is_none() {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
                if matches!(attribute.key.into_inner(), "type" | "base") {
                    let (namespace, _) = resolver.resolve_element(QName(value.trim_ascii()));
                    type_namespace = Namespace::of(namespace).unwrap_or(Namespace::Other);
                }
                let (namespace, name) = resolver.resolve_attribute(attribute.key);
                let namespace = Namespace::of(namespace)?;
                attributes.push(Attribute { namespace, name: name.into_inner().into(), value: (*value).into() });
            }
        }
        let (namespace, name) = (Namespace::of(namespace)?, name.into_inner().into());
        Ok(Self { namespace, name, attributes, children: Vec::new(), line, type_namespace })
    }
}

/// The document element. Text and comments mean nothing in a schema, and are dropped.
pub(super) fn parse(text: &str, cx: &Context) -> Result<Element> {
    Limit::MAPPING_SIZE.check(text.len())?;
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let line_ends = |from: u64, to: u64| {
        memchr::memchr_iter(b'\n', text.as_bytes().get(from as usize..to as usize).unwrap_or_default()).count()
    };
    let (mut open, mut root, mut line) = (Vec::<Element>::new(), None, 1);
    loop {
        let start = reader.buffer_position();
        let fault = |problem| Error::Schema { line, problem };
        match reader.read_event().map_err(|error| fault(error.to_string()))? {
            Event::Start(_) if root.is_some() => return Err(fault("there is a second document element".to_owned())),
            Event::Start(tag) => {
                Limit::XSD_NESTING.check(open.len() + 1)?;
                // Looking up a prefix takes time in proportion to the declarations in scope.
                cx.spend(tag.len() / 4)?;
                open.push(Element::read(&tag, reader.resolver(), line).map_err(fault)?);
            }
            Event::End(_) => match (open.pop(), open.last_mut()) {
                (Some(element), Some(parent)) => parent.children.push(element),
                (element, _) => root = element,
            },
            Event::DocType(_) => return Err(Error::unsupported("a DTD in a mapping schema")),
            Event::Eof => {
                return match open.pop() {
                    Some(Element { line, name, .. }) => {
                        Err(Error::Schema { line, problem: format!("<{name}> is never closed") })
                    }
                    None => root.ok_or_else(|| fault("there is no document element".to_owned())),
                };
            }
            _ => {}
        }
        line += line_ends(start, reader.buffer_position());
    }
}
