//! An element of a schema document.

use std::iter::successors;

use crate::context::Context;
use crate::fault::Result;
use crate::schema::QName;
use crate::schema::error::SyntaxError;
use crate::schema::model::{Derivation, Derivations};
use crate::schema::particle::Occurs;
use crate::schema::value::{Place, Rejection};
use crate::xml::chars::is_space;
use crate::xml::{Document, Kind, Name, NodeId, XS_NAMESPACE};

const DERIVATIONS: [(&str, Derivation); 5] = [
    ("extension", Derivation::Extension),
    ("restriction", Derivation::Restriction),
    ("substitution", Derivation::Substitution),
    ("list", Derivation::List),
    ("union", Derivation::Union),
];

/// Its accessors take the values of attributes on trust: the grammar has checked them.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub(super) document: &'a Document,
    pub(super) id: NodeId,
}

/// Tells nodes apart across documents.
pub(super) type NodeKey = (*const Document, NodeId);

impl<'a> Node<'a> {
    pub(super) fn root(document: &'a Document) -> Self {
        Self { document, id: NodeId::ROOT }
    }

    pub(super) fn key(self) -> NodeKey {
        (self.document, self.id)
    }

    pub(super) fn local_name(self) -> &'a str {
        &self.document.name(self.id).local
    }

    /// With the prefix that the document uses.
    pub(super) fn written_name(self) -> String {
        let Name { prefix, local, .. } = self.document.name(self.id);
        if prefix.is_empty() { local.into() } else { format!("{prefix}:{local}") }
    }

    /// The local name of an XSD element, and nothing for any other.
    pub(super) fn tag(self) -> &'a str {
        if self.document.name(self.id).uri == XS_NAMESPACE { self.local_name() } else { "" }
    }

    pub(super) fn parent(self) -> Self {
        Self { id: self.document.parent(self.id).unwrap_or(NodeId::ROOT), ..self }
    }

    /// The node and the elements around it, up to `xs:schema`.
    fn lineage(self) -> impl Iterator<Item = Self> {
        successors(Some(self), |node| Some(node.parent())).take_while(|node| node.id != NodeId::ROOT)
    }

    pub(super) fn schema(self) -> Self {
        self.lineage().last().unwrap_or(self)
    }

    pub(super) fn is_global(self) -> bool {
        self.parent().id == self.schema().id
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        let elements = self.document.children(self.id).filter(move |&id| self.document.kind(id) == Kind::Element);
        elements.map(move |id| Self { id, ..self })
    }

    pub(super) fn child(self, tags: &[&str]) -> Option<Self> {
        self.children().find(|child| tags.contains(&child.tag()))
    }

    pub(super) fn has_text(self) -> bool {
        let mut texts = self.document.children(self.id).filter(|&id| self.document.kind(id) == Kind::Text);
        texts.any(|id| !self.document.string_value(id).chars().all(is_space))
    }

    /// The names and trimmed values of the attributes that XSD governs: those in no namespace.
    pub(super) fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.verbatim_attributes().map(|(name, value)| (name, value.trim_matches(is_space)))
    }

    fn verbatim_attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let document = self.document;
        let plain = document.attributes(self.id).filter(|&id| document.name(id).uri.is_empty());
        plain.map(|id| (document.name(id).local.as_str(), document.string_value(id)))
    }

    pub(super) fn verbatim(self, name: &str) -> Option<&'a str> {
        self.verbatim_attributes().find(|(found, _)| *found == name).map(|(_, value)| value)
    }

    pub(super) fn get(self, name: &str) -> Option<&'a str> {
        self.verbatim(name).map(|value| value.trim_matches(is_space))
    }

    pub(super) fn has(self, name: &str) -> bool {
        self.verbatim(name).is_some()
    }

    pub(super) fn flag(self, name: &str) -> bool {
        matches!(self.get(name), Some("true" | "1"))
    }

    pub(super) fn target_namespace(self) -> &'a str {
        self.schema().get("targetNamespace").unwrap_or("")
    }

    /// The name that a declaration or definition gives.
    pub(super) fn name(self) -> QName {
        let default = if self.tag() == "element" { "elementFormDefault" } else { "attributeFormDefault" };
        let qualified =
            self.is_global() || self.get("form").or_else(|| self.schema().get(default)) == Some("qualified");
        QName::new(if qualified { self.target_namespace() } else { "" }, self.get("name").unwrap_or(""))
    }

    pub(super) fn occurs(self) -> Occurs {
        let bound =
            |name| self.get(name).map_or(1, |value| value.parse::<i32>().map_or(Occurs::UNBOUNDED, i32::unsigned_abs));
        Occurs { min: bound("minOccurs"), max: bound("maxOccurs") }
    }

    /// The value of `block` or `final`, or the schema's default for it.
    pub(super) fn derivations(self, name: &str, default: &str) -> Derivations {
        let words = self.get(name).or_else(|| self.schema().get(default)).unwrap_or("");
        let listed = DERIVATIONS.iter().filter(|(word, _)| words == "#all" || words.contains(word));
        listed.fold(Derivations::default(), |set, (_, derivation)| set.with(*derivation))
    }

    pub(super) fn resolve(self, qname: &str) -> Result<QName> {
        Ok(QName::from(&self.place().resolve(qname).map_err(|rejection| match rejection {
            Rejection::UnboundPrefix(prefix) => SyntaxError::UnboundPrefix { prefix },
            _ => SyntaxError::BadName { name: qname.to_owned() },
        })?))
    }

    pub(super) fn place(self) -> Place<'a> {
        Place { document: self.document, node: self.id }
    }

    pub(super) fn location(self) -> String {
        self.place().location()
    }

    /// How errors name a component: by its name, or by a path such as `xs-nun(/r/complexType())`.
    pub(super) fn label(self) -> String {
        if self.is_global() {
            return self.name().to_string();
        }
        let step =
            |node: Self| node.get("name").map_or_else(|| format!("/{}()", node.tag()), |name| format!("/{name}"));
        let steps: Vec<_> = self.lineage().map(step).collect();
        let path: String = steps.into_iter().rev().skip(1).collect();
        QName::new(self.target_namespace(), format!("xs-nun({path})")).to_string()
    }

    pub(super) fn misplaced(self) -> SyntaxError {
        SyntaxError::Misplaced { name: self.local_name().to_owned(), at: self.location() }
    }

    pub(super) fn lacks(self, name: &'static str) -> SyntaxError {
        SyntaxError::MissingAttribute { name, element: self.tag().to_owned() }
    }
}

/// Charges for the start tags that each look-up of a prefix or of a schema's default will scan.
pub(super) fn charge_for_scopes(root: Node, cx: &Context) -> Result<()> {
    let document = root.document;
    for id in document.descendants(root.id).filter(|&id| document.kind(id) == Kind::Element) {
        cx.spend(document.tag_items(id).count().saturating_mul(document.subtree(id).len()) / 8)?;
    }
    Ok(())
}
