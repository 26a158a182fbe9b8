//! Mapping schemas: what each element and attribute of the XML view stands for.
//!
//! `markup` reads the text, `xsd` and `xdr` describe the nodes of their languages in common terms,
//! and `expand` applies the annotations, giving one declaration for each place in the view.

mod expand;
mod markup;
mod names;
mod relationship;
mod types;
mod xdr;
mod xsd;

use ecow::EcoString;
use smallvec::SmallVec;

use super::error::{Error, Result};
use crate::context::Context;
use markup::{Element, Namespace};
pub(super) use names::{Quoted, TableName, same_name};
pub(super) use types::NodeType;

/// A declaration's position in its mapping.
pub(super) type DeclarationId = usize;

/// Declarations in document order, so that a subtree is a range of ids.
pub(super) struct Mapping {
    declarations: Vec<Declaration>,
    pub(super) target_namespace: EcoString,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Root,
    Element,
    Attribute,
}

#[derive(Default)]
pub(super) struct Declaration {
    pub(super) kind: Kind,
    pub(super) name: EcoString,
    /// Whether the name is in the target namespace.
    pub(super) qualified: bool,
    pub(super) parent: DeclarationId,
    /// The first id after the subtree.
    pub(super) end: DeclarationId,
    pub(super) constant: bool,
    /// Whether it, or an element around it, has `sql:hide`.
    pub(super) hidden: bool,
    /// The way from the parent's row to this node's rows. With none, it shares the parent's row.
    pub(super) joins: Vec<Join>,
    pub(super) keys: Vec<EcoString>,
    pub(super) filter: Option<Filter>,
    pub(super) field: Option<Field>,
    /// Why a global element cannot start a path. It may still be sound where it is nested.
    pub(super) flaw: Option<Box<Error>>,
}

/// A step to the rows of a table that match the previous row; without keys, to all its rows.
#[derive(Clone)]
pub(super) struct Join {
    pub(super) table: TableName,
    /// Each column of the previous table, with the column of this one that must equal it.
    pub(super) keys: Vec<(EcoString, EcoString)>,
}

/// `sql:limit-field` and `sql:limit-value`.
pub(super) struct Filter {
    pub(super) column: EcoString,
    pub(super) value: Option<EcoString>,
}

/// The column that holds a node's value.
pub(super) struct Field {
    pub(super) column: EcoString,
    pub(super) ty: NodeType,
    pub(super) prefix: EcoString,
}

/// An element or attribute as either schema language declares it.
struct Outline<'a> {
    kind: Kind,
    name: &'a str,
    qualified: bool,
    /// The schema elements whose annotations apply to it, the overriding one first.
    sites: SmallVec<[&'a Element; 4]>,
    /// The type of its text, if it can have any.
    ty: Option<NodeType>,
    /// The schema elements that declare its attributes and children.
    members: Vec<&'a Element>,
}

/// A schema in one of the two languages.
trait Language<'a> {
    /// Where its annotations are.
    const ANNOTATIONS: Namespace;
    /// Its name for `sql:mapped`.
    const MAPPED: &'static str;
    /// The attributes of a relationship that name the parent, its key, the child and its key.
    const RELATIONSHIP: [&'static str; 4];
    /// The annotations that are modelled.
    const MODELLED: &'static [&'static str];
    /// The schema elements that can carry them.
    const SITES: &'static [&'static str];

    fn global_elements(&self) -> impl Iterator<Item = &'a Element>;

    fn outline(&self, member: &'a Element) -> Result<Outline<'a>>;

    /// The `sql:relationship` elements that belong to a schema element.
    fn relationships(site: &'a Element) -> impl Iterator<Item = &'a Element>;
}

impl Mapping {
    pub(super) const ROOT: DeclarationId = 0;

    pub(super) fn read(text: &str, cx: &Context) -> Result<Self> {
        let schema = markup::parse(text, cx)?;
        let declarations = match (schema.namespace, schema.name.as_str()) {
            (Namespace::Xsd, "schema") => expand::expand(&schema, xsd::Xsd::new(&schema, cx)?, cx),
            (Namespace::Xdr, "Schema") => expand::expand(&schema, xdr::Xdr::new(&schema, cx), cx),
            (_, name) => {
                let problem = format!("<{name}> is neither XSD's <schema> nor XDR's <Schema>, in their namespaces");
                Err(Error::Schema { line: schema.line, problem })
            }
        }?;
        Ok(Self { declarations, target_namespace: schema.plain("targetNamespace").unwrap_or_default().into() })
    }

    pub(super) fn len(&self) -> usize {
        self.declarations.len()
    }

    /// The attributes of a declaration, then its child elements.
    pub(super) fn members(&self, id: DeclarationId) -> impl Iterator<Item = DeclarationId> + '_ {
        let within = move |member: DeclarationId| (member < self[id].end).then_some(member);
        std::iter::successors(within(id + 1), move |&member| within(self[member].end))
    }

    /// Whether the node is nothing but the value of a column.
    pub(super) fn is_leaf(&self, id: DeclarationId) -> bool {
        self[id].field.is_some() && self[id].end == id + 1
    }

    /// The declaration that brings in the row of this one: itself or an ancestor, or else the root.
    pub(super) fn row_owner(&self, mut id: DeclarationId) -> DeclarationId {
        while id != Self::ROOT && self[id].joins.is_empty() {
            id = self[id].parent;
        }
        id
    }

    pub(super) fn namespace(&self, id: DeclarationId) -> &str {
        if self[id].qualified { &self.target_namespace } else { "" }
    }
}

impl std::ops::Index<DeclarationId> for Mapping {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id]
    }
}
