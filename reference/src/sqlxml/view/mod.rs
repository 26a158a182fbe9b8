//! The XML view of the tables, as a tree whose nodes point at rows.

mod axes;
mod build;
mod join;
mod output;
mod value;

use std::ops::Range;

use ecow::EcoString;

use super::mapping::{Declaration, DeclarationId, Kind, Mapping};
use crate::context::Context;
use crate::sql::{Scalar, Type, Value};
pub(crate) use output::Selection;
pub(super) use value::{NVARCHAR, convert, first_type};

/// A table of the database.
#[derive(Clone)]
pub(crate) struct Table<'a> {
    pub(crate) columns: Vec<(&'a str, Type)>,
    pub(crate) rows: &'a [Vec<Value>],
}

/// Finds a table by the parts of its name.
pub(crate) type Tables<'a> = &'a dyn Fn(&[EcoString]) -> Option<Table<'a>>;

/// A node's position in document order.
pub(super) type NodeId = usize;

pub(super) struct View<'a> {
    pub(super) mapping: &'a Mapping,
    /// For each declaration, the columns that it names.
    columns: Vec<Columns>,
    /// An element is followed by its attributes, then by its children. An attribute that lists
    /// several rows is followed by a node for each further one.
    nodes: Vec<Node<'a>>,
    cx: &'a Context,
}

struct Node<'a> {
    declaration: DeclarationId,
    parent: NodeId,
    /// The first id after the subtree.
    end: NodeId,
    row: &'a [Value],
}

#[derive(Clone, Copy)]
struct Column {
    index: usize,
    ty: Type,
}

#[derive(Clone, Default)]
struct Columns {
    field: Option<Column>,
    filter: Option<Column>,
    /// The key fields or, where the declaration brings in rows and has none, all their columns.
    identity: Vec<Column>,
}

impl Column {
    fn of(self, row: &[Value]) -> Scalar {
        row[self.index].clone().of(self.ty)
    }
}

impl<'a> View<'a> {
    pub(super) const ROOT: NodeId = 0;

    pub(super) fn declaration_id(&self, node: NodeId) -> DeclarationId {
        self.nodes[node].declaration
    }

    pub(super) fn declaration(&self, node: NodeId) -> &'a Declaration {
        &self.mapping[self.declaration_id(node)]
    }

    /// The type of a declaration's column, if it has one and is in the view.
    pub(super) fn column_type(&self, declaration: DeclarationId) -> Option<Type> {
        self.columns[declaration].field.map(|column| column.ty)
    }

    /// The value of the node's column, unless it has none or that is NULL.
    pub(super) fn column(&self, node: NodeId) -> Option<Scalar> {
        let Node { declaration, row, .. } = self.nodes[node];
        self.columns[declaration].field.map(|column| column.of(row)).filter(|scalar| !scalar.value.is_null())
    }

    /// The node's attributes, then its children.
    pub(super) fn members(&self, node: NodeId) -> impl Iterator<Item = NodeId> + '_ {
        let end = if self.is_attribute(node) { node } else { self.nodes[node].end };
        let within = move |member: NodeId| (member < end).then_some(member);
        std::iter::successors(within(node + 1), move |&member| within(self.nodes[member].end))
    }

    fn subtree(&self, node: NodeId) -> Range<NodeId> {
        node..self.nodes[node].end
    }

    fn is_attribute(&self, node: NodeId) -> bool {
        self.declaration(node).kind == Kind::Attribute
    }
}
