//! Static types: a choice of item types, and how many items there may be.

use smallvec::SmallVec;

use crate::atomic::Type;
use crate::schema::TypeId;
use crate::xml::Kind;
use crate::xquery::ast::{AtomicType, NameTest};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::xquery) struct Occurrence {
    pub(super) may_be_none: bool,
    pub(super) may_be_many: bool,
}

impl Occurrence {
    pub(super) const ONE: Self = Self { may_be_none: false, may_be_many: false };
    pub(super) const OPTIONAL: Self = Self { may_be_none: true, may_be_many: false };
    pub(super) const ANY: Self = Self { may_be_none: true, may_be_many: true };

    /// So many for each of so many. It is also what either one of the two allows.
    pub(super) fn times(self, other: Self) -> Self {
        Self { may_be_none: self.may_be_none || other.may_be_none, may_be_many: self.may_be_many || other.may_be_many }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self { may_be_none: self.may_be_none && other.may_be_none, may_be_many: true }
    }

    pub(super) fn at_most_one(self) -> Self {
        Self { may_be_many: false, ..self }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum ItemType {
    Atomic(AtomicType),
    Node(NodeType),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct NodeType {
    pub(super) kind: Kind,
    pub(super) name: NameTest,
    pub(super) content: Content,
}

/// What is known of what lies in and below a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Untyped,
    /// Untyped, and made by the query.
    Constructed,
    /// Typed, but with any type: `xs:anyType`.
    Unknown,
    /// The document node of a typed value.
    Collection,
    Declared {
        ty: TypeId,
        is_nillable: bool,
    },
}

impl NodeType {
    pub(super) fn any(kind: Kind, content: Content) -> Self {
        Self { kind, name: NameTest::ANY, content }
    }
}

/// With no item type it is the type of the empty sequence.
#[derive(Debug)]
pub(in crate::xquery) struct StaticType {
    pub(super) items: SmallVec<[ItemType; 1]>,
    pub(super) occurrence: Occurrence,
}

impl Clone for StaticType {
    /// `SmallVec` clones through an iterator, which is slow for the usual single item.
    #[inline]
    fn clone(&self) -> Self {
        let items = match &self.items[..] {
            [item] => SmallVec::from_buf([item.clone()]),
            _ => self.items.clone(),
        };
        Self { items, occurrence: self.occurrence }
    }
}

impl StaticType {
    pub(super) fn empty() -> Self {
        Self { items: SmallVec::new(), occurrence: Occurrence::OPTIONAL }
    }

    pub(super) fn atomic(ty: impl Into<AtomicType>, occurrence: Occurrence) -> Self {
        Self { items: SmallVec::from_buf([ItemType::Atomic(ty.into())]), occurrence }
    }

    pub(super) fn node(node: NodeType) -> Self {
        Self { items: SmallVec::from_buf([ItemType::Node(node)]), occurrence: Occurrence::ONE }
    }

    pub(super) fn boolean() -> Self {
        Self::atomic(Type::Boolean, Occurrence::ONE)
    }

    /// The type of one of its items.
    pub(in crate::xquery) fn one(&self) -> Self {
        Self { occurrence: Occurrence::ONE, ..self.clone() }
    }

    pub(super) fn times(self, occurrence: Occurrence) -> Self {
        Self { occurrence: self.occurrence.times(occurrence), ..self }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub(super) fn may_be_many(&self) -> bool {
        self.occurrence.may_be_many && !self.is_empty()
    }

    pub(super) fn add(&mut self, item: ItemType) {
        if !self.items.contains(&item) {
            self.items.push(item);
        }
    }

    /// The type of either this or the other.
    pub(super) fn or(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other.times(Occurrence::OPTIONAL),
            (_, true) => self.times(Occurrence::OPTIONAL),
            _ => self.merged(other, Occurrence::times),
        }
    }

    /// The type of this followed by the other.
    pub(super) fn then(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => self.merged(other, Occurrence::plus),
        }
    }

    fn merged(mut self, other: Self, combine: fn(Occurrence, Occurrence) -> Occurrence) -> Self {
        self.occurrence = combine(self.occurrence, other.occurrence);
        other.items.into_iter().for_each(|item| self.add(item));
        self
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = &NodeType> {
        self.items.iter().filter_map(|item| match item {
            ItemType::Node(node) => Some(node),
            ItemType::Atomic(_) => None,
        })
    }

    /// The atomic types, each as its nearest built-in one.
    pub(super) fn atomics(&self) -> impl Iterator<Item = Type> {
        self.items.iter().filter_map(|item| match item {
            ItemType::Atomic(atomic) => Some(atomic.built_in),
            ItemType::Node(_) => None,
        })
    }

    pub(super) fn has_nodes(&self) -> bool {
        self.nodes().next().is_some()
    }

    pub(super) fn has_atomics(&self) -> bool {
        self.atomics().next().is_some()
    }

    /// Whether it is at most one atomic value, of a type that passes the test.
    pub(super) fn is_one(&self, test: impl Fn(Type) -> bool) -> bool {
        !self.may_be_many() && !self.has_nodes() && self.atomics().all(test)
    }

    /// Two atomic types that have no primitive type in common, if it has such.
    pub(super) fn mixture(&self) -> Option<(Type, Type)> {
        let first = self.atomics().next()?;
        Some((first, self.atomics().find(|other| other.primitive() != first.primitive())?))
    }
}
