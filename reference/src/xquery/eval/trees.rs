//! The trees that one evaluation sees: its input, and those that it constructs.

use ecow::EcoString;
use elsa::FrozenVec;

use super::{STEPS_PER_ITEM, Values};
use crate::atomic::Atomic;
use crate::context::Context;
use crate::fault::Result;
use crate::limits::Limit;
use crate::rules::Rule;
use crate::schema::{Annotations, Collection, Content, TypeId, Variety};
use crate::xml::{Document, Kind, NodeId, XSI_NAMESPACE};
use crate::xquery::Input;
use crate::xquery::error::standard_error;

/// Nodes are ordered by tree, and within one by document order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::xquery) struct Node {
    /// 0 for the input.
    tree: u32,
    pub(in crate::xquery) id: NodeId,
}

impl Node {
    #[inline]
    pub(in crate::xquery) fn with_id(self, id: NodeId) -> Self {
        Self { id, ..self }
    }

    #[inline]
    pub(super) fn in_input(self) -> Option<NodeId> {
        (self.tree == 0).then_some(self.id)
    }

    /// A constructed node is in no document.
    pub(in crate::xquery) fn document_node(self) -> Option<Self> {
        self.in_input().map(|_| self.with_id(NodeId::ROOT))
    }
}

pub(in crate::xquery) struct Trees<'a> {
    input: &'a Document,
    annotations: Option<&'a Annotations>,
    pub(super) collection: Option<&'a Collection>,
    /// Each holds one node below its document node, which the query cannot see.
    constructed: FrozenVec<Box<Document>>,
}

impl<'a> Trees<'a> {
    pub(in crate::xquery) fn new(input: &Input<'a>, collection: Option<&'a Collection>) -> Self {
        Self { input: input.document, annotations: input.annotations, collection, constructed: FrozenVec::new() }
    }

    pub(in crate::xquery) fn input_node(id: NodeId) -> Node {
        Node { tree: 0, id }
    }

    /// Keeps a constructed tree, and gives its top node.
    pub(super) fn adopt(&self, document: Document) -> Option<Node> {
        let id = document.subtree(NodeId::ROOT).nth(1)?;
        self.constructed.push(Box::new(document));
        Some(Node { tree: self.constructed.len() as u32, id })
    }

    #[inline]
    pub(in crate::xquery) fn document(&self, node: Node) -> &Document {
        node.tree.checked_sub(1).map_or(self.input, |index| &self.constructed[index as usize])
    }

    #[inline]
    pub(in crate::xquery) fn parent(&self, node: Node) -> Option<Node> {
        let parent = self.document(node).parent(node.id)?;
        (node.tree == 0 || parent != NodeId::ROOT).then(|| node.with_id(parent))
    }

    pub(super) fn is_below(&self, node: Node, ancestor: Node) -> bool {
        let document = self.document(node);
        ancestor < node
            && node < ancestor.with_id(self.document(ancestor).end(ancestor.id))
            && document.kind(node.id) != Kind::Attribute
    }

    pub(super) fn type_of(&self, node: Node) -> Option<TypeId> {
        self.annotations?.type_of(node.in_input()?)
    }

    pub(in crate::xquery) fn has_simple_type(&self, node: Node) -> bool {
        self.typed_value(node).is_some()
    }

    /// Whether an attribute is one that steers validation, such as `xsi:type`.
    #[inline]
    pub(super) fn is_hidden(&self, attribute: Node, cx: &Context) -> bool {
        self.annotations.is_some()
            && self.parent(attribute).is_some_and(|element| self.type_of(element).is_some())
            && self.input.name(attribute.id).uri == XSI_NAMESPACE
            && cx.applies(Rule::XSI_IS_HIDDEN)
    }

    #[inline]
    pub(in crate::xquery) fn string_value(&self, node: Node, cx: &Context) -> Result<EcoString> {
        let text = self.document(node).string_value(node.id);
        cx.spend(text.len() / 16)?;
        Ok(text.into())
    }

    #[inline]
    pub(super) fn typed_value(&self, node: Node) -> Option<&[Atomic]> {
        self.annotations?.typed_value(node.in_input()?)
    }

    /// Adds a node's typed value.
    #[inline]
    pub(in crate::xquery) fn atomize(&self, node: Node, out: &mut Values, cx: &Context) -> Result<()> {
        cx.spend(STEPS_PER_ITEM)?;
        Limit::SEQUENCE_LENGTH.check(out.len())?;
        if let Some((collection, ty)) = self.collection.zip(self.type_of(node)) {
            return self.atomize_typed(node, collection.content(ty), collection, out, cx);
        }
        let is_string = matches!(self.document(node).kind(node.id), Kind::Comment | Kind::Instruction);
        let text = self.string_value(node, cx)?;
        out.push(if is_string { Atomic::string(text) } else { Atomic::untyped(text) });
        Ok(())
    }

    fn atomize_typed(
        &self,
        node: Node,
        content: Content,
        collection: &Collection,
        out: &mut Values,
        cx: &Context,
    ) -> Result<()> {
        match (self.typed_value(node), content) {
            (Some(values), _) => {
                cx.spend(STEPS_PER_ITEM * values.len())?;
                let is_union =
                    matches!(content, Content::Simple(ty) if matches!(collection.variety(ty), Some(Variety::Union(_))));
                out.extend(values.iter().cloned().map(|value| {
                    let primitive = value.ty.primitive();
                    let is_derived = value.ty != primitive || value.user_type.is_some();
                    if is_union && is_derived && cx.applies(Rule::UNION_IS_PRIMITIVE) {
                        Atomic { ty: primitive, user_type: None, ..value }
                    } else {
                        value
                    }
                }));
            }
            (None, Content::Elements) => {
                return Err(standard_error("FOTY0012: an element with only elements in it has no typed value"));
            }
            (None, Content::Empty) => {}
            (None, _) => out.push(Atomic::untyped(self.string_value(node, cx)?)),
        }
        Ok(())
    }
}
