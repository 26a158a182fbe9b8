//! An immutable XML fragment, as an arena of nodes in document order.
//!
//! An element is followed by its namespace declarations and attributes, then by its content, so a
//! subtree is a range of ids. All text nodes share one buffer, so the string value of an element is
//! a slice of it.

use ecow::EcoString;

use super::chars::is_same;

/// A node's position in document order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    pub(crate) const ROOT: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NameId(pub(super) u32);

impl NameId {
    /// The empty name, which documents, text and comments have.
    pub(super) const NONE: Self = Self(0);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Document,
    Element,
    /// A namespace declaration: its local name is the prefix, and its value the URI.
    Declaration,
    Attribute,
    Text,
    Comment,
    /// A processing instruction: its local name is the target.
    Instruction,
}

/// A qualified name. An absent prefix or namespace is empty.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub(crate) prefix: EcoString,
    pub(crate) local: EcoString,
    pub(crate) uri: EcoString,
}

impl Name {
    #[inline(always)]
    pub(crate) fn is(&self, uri: &str, local: &str) -> bool {
        is_same(&self.local, local) && is_same(&self.uri, uri)
    }
}

/// Sixteen bytes, which keeps a tree within a few times the size of its text.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    /// The name's id, above three bits for the kind.
    tag: u32,
    pub(super) parent: NodeId,
    /// How much of the text buffer comes before this node.
    pub(super) text_start: u32,
    /// For a document or element, the id after its subtree; otherwise the index of its value.
    pub(super) extent: u32,
}

impl Node {
    /// The spare eighth kind: an instruction that a query constructed.
    const CONSTRUCTED_INSTRUCTION: u32 = 7;

    pub(super) fn new(kind: Kind, name: NameId, parent: NodeId, text_start: u32, extent: u32) -> Self {
        Self { tag: name.0 << 3 | kind as u32, parent, text_start, extent }
    }

    pub(super) fn mark_constructed_instruction(&mut self) {
        self.tag |= Self::CONSTRUCTED_INSTRUCTION;
    }

    pub(super) fn is_constructed_instruction(self) -> bool {
        self.tag & 7 == Self::CONSTRUCTED_INSTRUCTION
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        match self.tag & 7 {
            0 => Kind::Document,
            1 => Kind::Element,
            2 => Kind::Declaration,
            3 => Kind::Attribute,
            4 => Kind::Text,
            5 => Kind::Comment,
            _ => Kind::Instruction,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Document {
    pub(super) nodes: Vec<Node>,
    pub(super) names: Vec<Name>,
    pub(super) text: String,
    /// The values of attributes, declarations, comments and instructions, end to end.
    pub(super) values: String,
    /// Value `i` lies between bounds `i` and `i + 1`.
    pub(super) value_bounds: Vec<u32>,
}

impl Document {
    /// About how much memory the tree takes.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(self.nodes.as_slice()) + size_of_val(self.names.as_slice()) + self.text.len() + self.values.len()
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(crate) fn kind(&self, node: NodeId) -> Kind {
        self.nodes[node.index()].kind()
    }

    #[inline]
    pub(crate) fn name(&self, node: NodeId) -> &Name {
        &self.names[(self.nodes[node.index()].tag >> 3) as usize]
    }

    #[inline]
    pub(crate) fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node != NodeId::ROOT).then(|| self.nodes[node.index()].parent)
    }

    /// The node's own value or, for a document or element, all the text below it.
    #[inline(always)]
    pub(crate) fn string_value(&self, node: NodeId) -> &str {
        let Node { text_start, extent, .. } = self.nodes[node.index()];
        if matches!(self.kind(node), Kind::Document | Kind::Element | Kind::Text) {
            let after = self.nodes.get(self.end(node).index());
            &self.text[text_start as usize..after.map_or(self.text.len(), |after| after.text_start as usize)]
        } else {
            let bounds = &self.value_bounds[extent as usize..];
            &self.values[bounds[0] as usize..bounds[1] as usize]
        }
    }

    /// The first id after the node's subtree.
    #[inline]
    pub(crate) fn end(&self, node: NodeId) -> NodeId {
        match self.kind(node) {
            Kind::Document | Kind::Element => NodeId(self.nodes[node.index()].extent),
            _ => NodeId(node.0 + 1),
        }
    }

    /// The node and everything in it, attributes and declarations included, in document order.
    #[inline]
    pub(crate) fn subtree(&self, node: NodeId) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (node.0..self.end(node).0).map(NodeId)
    }

    #[inline]
    fn inside(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (node.0 + 1..self.end(node).0).map(NodeId)
    }

    /// The declarations and attributes of a start tag, in the order in which they are written.
    #[inline]
    pub(crate) fn tag_items(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.inside(node).take_while(|&item| self.is_tag_item(item))
    }

    #[inline]
    pub(crate) fn attributes(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.tag_items(node).filter(|&item| self.kind(item) == Kind::Attribute)
    }

    /// The prefixes and URIs that the element itself declares.
    pub(crate) fn declarations(&self, node: NodeId) -> impl Iterator<Item = (&str, &str)> {
        self.tag_items(node)
            .filter(|&item| self.kind(item) == Kind::Declaration)
            .map(|item| (self.name(item).local.as_str(), self.string_value(item)))
    }

    #[inline(always)]
    pub(crate) fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let end = self.end(node);
        let first = self.descendants(node).next();
        std::iter::successors(first, move |&child| Some(self.end(child)).filter(|&next| next < end))
    }

    #[inline]
    pub(crate) fn descendants(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.inside(node).filter(|&item| !self.is_tag_item(item))
    }

    /// The URI that a prefix has at a node. The empty prefix always has one, if only the empty one.
    pub(crate) fn resolve_prefix(&self, node: NodeId, prefix: &str) -> Option<&str> {
        std::iter::successors(Some(node), |&node| self.parent(node))
            .flat_map(|scope| self.declarations(scope))
            .chain([("xml", super::XML_NAMESPACE), ("", "")])
            .find_map(|(declared, uri)| (declared == prefix).then_some(uri))
    }

    /// The declarations that hold at an element: its own, then those of its ancestors from the nearest.
    pub(crate) fn namespaces_in_scope(&self, element: NodeId) -> Vec<(&str, &str)> {
        let mut seen = hashbrown::HashSet::with_hasher(foldhash::fast::FixedState::default());
        std::iter::successors(Some(element), |&node| self.parent(node))
            .flat_map(|scope| self.declarations(scope))
            .filter(|(prefix, _)| seen.insert(*prefix))
            .collect()
    }

    #[inline]
    fn is_tag_item(&self, node: NodeId) -> bool {
        matches!(self.kind(node), Kind::Attribute | Kind::Declaration)
    }
}
