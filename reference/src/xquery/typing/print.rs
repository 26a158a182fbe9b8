//! Static types as the server's messages print them.

use super::Checker;
use super::types::{Content, ItemType, NodeType, StaticType};
use crate::schema::TypeId;
use crate::xml::Kind;
use crate::xquery::ast::{AtomicType, NameTest};

impl Checker<'_> {
    #[cold]
    pub(super) fn show(&self, ty: &StaticType) -> String {
        let items: Vec<_> = ty.items.iter().map(|item| self.show_item(item)).collect();
        let indicator = match (ty.occurrence.may_be_none, ty.occurrence.may_be_many) {
            (false, false) => "",
            (true, false) => " ?",
            (false, true) => " +",
            (true, true) => " *",
        };
        match &items[..] {
            [] => "empty".to_owned(),
            [item] => format!("{item}{indicator}"),
            _ => format!("({}){indicator}", items.join(" | ")),
        }
    }

    fn show_item(&self, item: &ItemType) -> String {
        match item {
            ItemType::Atomic(AtomicType { derived: Some(ty), .. }) => {
                self.show_type(*ty).replace("#anonymous", "<anonymous>")
            }
            ItemType::Atomic(AtomicType { built_in, .. }) => built_in.to_string(),
            ItemType::Node(node) => self.show_node(node),
        }
    }

    fn show_node(&self, node: &NodeType) -> String {
        let annotation = match (node.kind, node.content) {
            (_, Content::Declared { ty, .. }) => self.show_type(ty),
            (Kind::Attribute, Content::Unknown) => "xs:anySimpleType".to_owned(),
            (Kind::Attribute, _) => "xdt:untypedAtomic".to_owned(),
            (_, Content::Unknown | Content::Collection) => "xs:anyType".to_owned(),
            _ => "xdt:untyped".to_owned(),
        };
        match node.kind {
            Kind::Document => {
                format!("document {{ (element(*,{annotation}) ? & text ? & comment ? & processing-instruction ?) * }}")
            }
            Kind::Element | Kind::Attribute => {
                format!("{}({},{annotation})", keyword(node.kind), self.show_name(&node.name))
            }
            kind => keyword(kind).to_owned(),
        }
    }

    /// `prefix{uri}:local`, with a prefix that the query has for the URI.
    pub(super) fn show_name(&self, name: &NameTest) -> String {
        let local = name.local.as_deref().unwrap_or("*");
        match name.namespace.as_deref() {
            None if name.local.is_some() => format!("*:{local}"),
            None | Some("") => local.to_owned(),
            Some(uri) => format!("{}{{{uri}}}:{local}", self.namespaces.prefixes(uri).next().unwrap_or("")),
        }
    }

    pub(super) fn show_type(&self, ty: TypeId) -> String {
        let print = |collection: &crate::schema::Collection| {
            collection.print_type(ty, |uri| self.namespaces.prefixes(uri).next())
        };
        self.report.site.input.collection().map(print).unwrap_or_default().into()
    }
}

pub(super) fn keyword(kind: Kind) -> &'static str {
    match kind {
        Kind::Document => "document-node",
        Kind::Element => "element",
        Kind::Attribute | Kind::Declaration => "attribute",
        Kind::Text => "text",
        Kind::Comment => "comment",
        Kind::Instruction => "processing-instruction",
    }
}
