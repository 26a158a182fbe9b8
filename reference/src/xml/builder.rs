//! Builds a [`Document`] from events in document order.

use std::hash::BuildHasher;

use ecow::EcoString;
use foldhash::fast::FixedState;
use hashbrown::{HashSet, HashTable};

use super::chars::is_same;
use super::tree::{Document, Kind, Name, NameId, Node, NodeId};

/// Up to this many names, a search through all of them is quicker than hashing.
const FEW_NAMES: usize = 12;
/// From this length on the names in a namespace share its URI, or they could dwarf the document.
const LONG_URI: usize = 128;

/// Checks nothing: callers keep to the size limits, and give a start tag's items before its content.
pub(crate) struct Builder {
    document: Document,
    /// The latest names in no namespace, by their first byte and length.
    recent: [NameId; 16],
    name_ids: HashTable<NameId>,
    long_uris: HashSet<EcoString, FixedState>,
    open: NodeId,
    depth: usize,
}

impl Builder {
    #[inline]
    pub(crate) fn new() -> Self {
        let mut document = Document {
            nodes: Vec::with_capacity(48),
            names: Vec::with_capacity(8),
            text: String::with_capacity(128),
            values: String::with_capacity(64),
            value_bounds: Vec::with_capacity(16),
        };
        document.nodes.push(Node::new(Kind::Document, NameId::NONE, NodeId::ROOT, 0, 1));
        document.names.push(Name::default());
        document.value_bounds.push(0);
        Self {
            document,
            recent: [NameId::NONE; 16],
            name_ids: HashTable::new(),
            long_uris: HashSet::default(),
            open: NodeId::ROOT,
            depth: 0,
        }
    }

    /// How many elements are open.
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// About how many bytes the tree would take as text.
    pub(crate) fn size(&self) -> usize {
        self.document.text.len() + self.document.values.len() + 4 * self.document.nodes.len()
    }

    #[inline(always)]
    pub(crate) fn intern(&mut self, prefix: &str, local: &str, uri: &str) -> NameId {
        let (true, [first, ..]) = (prefix.is_empty() && uri.is_empty(), local.as_bytes()) else {
            return self.any_name(prefix, local, uri);
        };
        let slot = (usize::from(*first) + 7 * local.len()) % self.recent.len();
        if !is_same(&self.document.names[self.recent[slot].0 as usize].local, local) {
            self.recent[slot] = self.plain_name(local, self.recent[slot] == NameId::NONE);
        }
        self.recent[slot]
    }

    /// A name whose slot has never been used is new, and needs no search.
    #[inline(never)]
    fn plain_name(&mut self, local: &str, is_new: bool) -> NameId {
        if is_new { self.add_name("", local, "") } else { self.any_name("", local, "") }
    }

    #[inline(never)]
    fn any_name(&mut self, prefix: &str, local: &str, uri: &str) -> NameId {
        let names = &self.document.names;
        let found = if names.len() <= FEW_NAMES {
            let index = names.iter().rposition(|name| name.is(uri, local) && is_same(&name.prefix, prefix));
            index.map(|index| NameId(index as u32))
        } else {
            self.look_up(prefix, local, uri)
        };
        found.unwrap_or_else(|| self.add_name(prefix, local, uri))
    }

    #[cold]
    fn look_up(&self, prefix: &str, local: &str, uri: &str) -> Option<NameId> {
        let is_wanted = |name: &Name| name.is(uri, local) && name.prefix == prefix;
        self.name_ids.find(hash(prefix, local, uri), |id| is_wanted(&self.document.names[id.0 as usize])).copied()
    }

    #[inline(always)]
    fn add_name(&mut self, prefix: &str, local: &str, uri: &str) -> NameId {
        let uri = if uri.len() < LONG_URI { uri.into() } else { self.long_uris.get_or_insert(uri.into()).clone() };
        let names = &mut self.document.names;
        names.push(Name { prefix: prefix.into(), local: local.into(), uri });
        if names.len() > FEW_NAMES {
            self.index_new_names();
        }
        NameId(self.document.names.len() as u32 - 1)
    }

    #[cold]
    fn index_new_names(&mut self) {
        let names = &self.document.names;
        let hash_of = |id: &NameId| {
            let name = &names[id.0 as usize];
            hash(&name.prefix, &name.local, &name.uri)
        };
        for id in (self.name_ids.len()..names.len()).map(|index| NameId(index as u32)) {
            self.name_ids.insert_unique(hash_of(&id), id, hash_of);
        }
    }

    #[inline]
    pub(crate) fn start_element(&mut self, name: NameId) -> NodeId {
        self.open = self.push(Kind::Element, name, 0);
        self.depth += 1;
        self.open
    }

    #[inline]
    pub(crate) fn end_element(&mut self) {
        let end = self.document.nodes.len() as u32;
        let element = &mut self.document.nodes[self.open.index()];
        element.extent = end;
        self.open = element.parent;
        self.depth -= 1;
    }

    pub(crate) fn declaration(&mut self, prefix: &str, uri: &str) {
        let name = self.intern("", prefix, "");
        self.push_valued(Kind::Declaration, name, uri);
    }

    #[inline]
    pub(crate) fn attribute(&mut self, name: NameId, value: &str) -> NodeId {
        self.push_valued(Kind::Attribute, name, value)
    }

    /// Adds text, joining it to a text node directly before it. Empty text makes no node.
    #[inline]
    pub(crate) fn text(&mut self, text: &str) {
        let joins = |last: &Node| last.kind() == Kind::Text && last.parent == self.open;
        if !text.is_empty() && !self.document.nodes.last().is_some_and(joins) {
            self.start_text();
        }
        self.document.text.push_str(text);
    }

    /// Adds a text node that is empty so far. Only an XQuery constructor leaves one that way.
    pub(crate) fn start_text(&mut self) -> NodeId {
        self.push(Kind::Text, NameId::NONE, 0)
    }

    pub(crate) fn comment(&mut self, text: &str) -> NodeId {
        self.push_valued(Kind::Comment, NameId::NONE, text)
    }

    pub(crate) fn instruction(&mut self, target: &str, data: &str) -> NodeId {
        let name = self.intern("", target, "");
        self.push_valued(Kind::Instruction, name, data)
    }

    /// The server writes such a one a little differently from one that it has parsed.
    pub(crate) fn constructed_instruction(&mut self, target: &str, data: &str) {
        let id = self.instruction(target, data);
        self.document.nodes[id.index()].mark_constructed_instruction();
    }

    pub(crate) fn finish(mut self) -> Document {
        debug_assert_eq!(self.depth, 0, "an element is still open");
        self.document.nodes[0].extent = self.document.nodes.len() as u32;
        self.document
    }

    #[inline]
    fn push_valued(&mut self, kind: Kind, name: NameId, value: &str) -> NodeId {
        let Document { values, value_bounds, .. } = &mut self.document;
        let index = value_bounds.len() as u32 - 1;
        values.push_str(value);
        value_bounds.push(values.len() as u32);
        self.push(kind, name, index)
    }

    #[inline]
    fn push(&mut self, kind: Kind, name: NameId, extent: u32) -> NodeId {
        let Document { nodes, text, .. } = &mut self.document;
        nodes.push(Node::new(kind, name, self.open, text.len() as u32, extent));
        NodeId(nodes.len() as u32 - 1)
    }
}

fn hash(prefix: &str, local: &str, uri: &str) -> u64 {
    FixedState::default().hash_one((prefix, local, uri))
}
