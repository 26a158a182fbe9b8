//! Builds a well-formed tree from constructed and copied nodes.

use ecow::EcoString;

pub(super) use super::prefixes::Origin;
use super::prefixes::Prefixes;
use super::{Node, Trees};
use crate::atomic::{Atomic, Value};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::rules::Rule;
use crate::xml::chars::is_xml_char;
use crate::xml::{Builder, Document, Kind, Name, NodeId, check_depth};
use crate::xquery::ast::Spelled;
use crate::xquery::error::QueryError;
use crate::xquery::namespaces::Namespaces;

pub(super) struct Writer<'a> {
    tree: Builder,
    prefixes: Prefixes<'a>,
    cx: &'a Context,
    /// The constructed element that can still take attributes, since only text has followed its tag.
    open_tag: Option<OpenTag>,
    /// Whether an atomic value came last, so that the next one needs a space.
    is_after_value: bool,
}

struct OpenTag {
    name: Name,
    attributes: Vec<Name>,
    text: String,
}

impl<'a> Writer<'a> {
    pub(super) fn new(prolog: &'a Namespaces, cx: &'a Context) -> Self {
        Self { tree: Builder::new(), prefixes: Prefixes::new(prolog, cx), cx, open_tag: None, is_after_value: false }
    }

    pub(super) fn finish(self) -> Document {
        self.tree.finish()
    }

    /// The only node of a tree: an attribute that no element has yet.
    pub(super) fn lone_attribute(&mut self, name: &Name, value: &str) {
        let name = self.tree.intern(&name.prefix, &name.local, &name.uri);
        self.tree.attribute(name, value);
    }

    /// The only node of a tree: text, which may be empty.
    pub(super) fn lone_text(&mut self, text: &str) {
        self.tree.start_text();
        self.tree.text(text);
    }

    pub(super) fn start_element(&mut self, name: &Name, declarations: &[(EcoString, EcoString)]) -> Result<()> {
        self.begin_child(Kind::Element)?;
        let declarations = declarations.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str()));
        self.prefixes.start_element(&mut self.tree, name, declarations, Origin::Query)?;
        self.open_tag = Some(OpenTag { name: name.clone(), attributes: Vec::new(), text: String::new() });
        Ok(())
    }

    pub(super) fn end_element(&mut self) -> Result<()> {
        self.close_tag();
        self.prefixes.end_element(&mut self.tree);
        self.charge(0)
    }

    pub(super) fn attribute(&mut self, name: &Name, value: EcoString, origin: Origin) -> Result<()> {
        self.is_after_value = false;
        let takes_attributes = |tag: &&mut OpenTag| tag.text.is_empty() || self.cx.applies(Rule::ATTRIBUTE_AFTER_TEXT);
        let tag = self.open_tag.as_mut().filter(takes_attributes).ok_or(QueryError::MisplacedAttribute)?;
        self.cx.spend(tag.attributes.len())?;
        if tag.attributes.iter().any(|other| other.is(&name.uri, &name.local)) {
            return Err(QueryError::DuplicateAttribute { name: Spelled(name).to_string() }.into());
        }
        tag.attributes.push(name.clone());
        self.check_characters(&value, Some(name))?;
        check_depth(Kind::Attribute, self.tree.depth(), self.cx)?;
        self.prefixes.attribute(&mut self.tree, name, &value, origin)?;
        self.charge(value.len())
    }

    pub(super) fn value(&mut self, text: &str) -> Result<()> {
        if self.is_after_value {
            self.append(" ")?;
        }
        self.text(text)?;
        self.is_after_value = true;
        Ok(())
    }

    /// Ends a run of values, so that no space comes before the next.
    pub(super) fn end_values(&mut self) {
        self.is_after_value = false;
    }

    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        self.check_characters(text, self.open_tag.as_ref().map(|tag| &tag.name))?;
        self.append(text)
    }

    pub(super) fn comment(&mut self, text: &str) -> Result<()> {
        self.begin_child(Kind::Comment)?;
        self.tree.comment(text);
        self.charge(text.len())
    }

    pub(super) fn instruction(&mut self, target: &str, data: &str, origin: Origin) -> Result<()> {
        self.begin_child(Kind::Instruction)?;
        match origin {
            Origin::Query => self.tree.constructed_instruction(target, data),
            Origin::Copy => _ = self.tree.instruction(target, data),
        }
        self.charge(data.len())
    }

    /// Copies a node with all that is in it. A document node gives its children.
    pub(super) fn copy(&mut self, trees: &Trees, original: Node) -> Result<()> {
        let (source, top) = (trees.document(original), original.id);
        self.is_after_value = false;
        let outer = self.tree.depth();
        let mut open = source.parent(top);
        for node in source.subtree(top) {
            let (kind, parent) = (source.kind(node), source.parent(node));
            while open != parent {
                self.prefixes.end_element(&mut self.tree);
                open = open.and_then(|open| source.parent(open));
            }
            match kind {
                Kind::Document => open = Some(node),
                Kind::Element => {
                    self.copy_tag(source, node, node == top)?;
                    open = Some(node);
                }
                Kind::Declaration => {}
                Kind::Attribute if node == top => {
                    self.attribute(source.name(node), source.string_value(node).into(), Origin::Copy)?
                }
                Kind::Attribute => {
                    check_depth(kind, self.tree.depth(), self.cx)?;
                    self.prefixes.attribute(
                        &mut self.tree,
                        source.name(node),
                        source.string_value(node),
                        Origin::Copy,
                    )?;
                    self.charge(source.string_value(node).len())?;
                }
                Kind::Text => self.append(source.string_value(node))?,
                Kind::Comment => self.comment(source.string_value(node))?,
                Kind::Instruction => {
                    self.instruction(&source.name(node).local, source.string_value(node), Origin::Copy)?
                }
            }
            if let Some(values) = trees.typed_value(original.with_id(node)) {
                self.check_qnames(values)?;
            }
        }
        while self.tree.depth() > outer {
            self.prefixes.end_element(&mut self.tree);
        }
        Ok(())
    }

    /// No source tells which prefix the server declares for a QName that has lost its own.
    fn check_qnames(&self, values: &[Atomic]) -> Result<()> {
        for value in values {
            if let Value::QName(name) = &value.value
                && !self.prefixes.is_declared(name)?
            {
                return Err(Fault::unsupported("a QName or xsi:type value copied without its namespace declaration"));
            }
        }
        Ok(())
    }

    fn copy_tag(&mut self, source: &Document, element: NodeId, is_top: bool) -> Result<()> {
        self.begin_child(Kind::Element)?;
        let name = source.name(element);
        if is_top && !self.cx.is_on(Rule::RESULT_PREFIXES) {
            let in_scope = source.namespaces_in_scope(element);
            self.cx.spend(in_scope.len())?;
            self.prefixes.start_element(&mut self.tree, name, in_scope.into_iter(), Origin::Copy)?;
        } else {
            self.prefixes.start_element(&mut self.tree, name, source.declarations(element), Origin::Copy)?;
        }
        self.charge(0)
    }

    #[inline]
    fn append(&mut self, text: &str) -> Result<()> {
        self.is_after_value = false;
        if !text.is_empty() {
            check_depth(Kind::Text, self.tree.depth(), self.cx)?;
        }
        match &mut self.open_tag {
            Some(tag) => {
                Limit::VALUE_SIZE.check(tag.text.len() + text.len())?;
                tag.text.push_str(text);
            }
            None => self.tree.text(text),
        }
        self.charge(text.len())
    }

    #[inline]
    fn begin_child(&mut self, kind: Kind) -> Result<()> {
        self.close_tag();
        check_depth(kind, self.tree.depth(), self.cx)
    }

    #[inline]
    fn close_tag(&mut self) {
        self.is_after_value = false;
        if let Some(tag) = self.open_tag.take() {
            self.tree.text(&tag.text);
        }
    }

    /// A SQL string may hold what XML may not.
    fn check_characters(&self, text: &str, node: Option<&Name>) -> Result<()> {
        let Some(illegal) = text.chars().find(|&c| !is_xml_char(c)) else { return Ok(()) };
        self.cx.note(Rule::ILLEGAL_CHARACTER);
        let node = node.map_or_else(|| "NoName".to_owned(), |name| Spelled(name).to_string());
        Err(QueryError::IllegalCharacter { node, code: illegal.into() }.into())
    }

    /// Accounts for one node with so many bytes of text.
    #[inline]
    fn charge(&self, bytes: usize) -> Result<()> {
        Limit::VALUE_SIZE.check(self.tree.size())?;
        Ok(self.cx.spend(2 + bytes / 16)?)
    }
}
