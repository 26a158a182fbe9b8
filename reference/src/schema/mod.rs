//! Schema collections: reading XSD into components, and validating instances against them.

mod annotations;
mod builtin;
mod model;
mod name;
mod navigate;

pub(crate) use annotations::Annotations;
pub(crate) use model::{
    Attribute, AttributeUse, Collection, Content, Element, ElementId, Occurs, Process, Type, TypeId, Variety, Wildcard,
};
pub(crate) use name::QName;
pub(crate) use navigate::Child;

use crate::atomic::{Atomic, ValueError};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::xml::Document;

/// What the top level of a typed instance may hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Any number of elements, and text.
    Content,
    /// Exactly one element.
    Document,
}

impl Collection {
    /// Reads the `xs:schema` elements at the top of a document.
    pub(crate) fn compile(_: &Document, _: &Context) -> Result<Self> {
        Err(Fault::unsupported("CREATE XML SCHEMA COLLECTION"))
    }

    /// Casts a value to an atomic type, built-in or not.
    pub(crate) fn cast(&self, value: &Atomic, to: TypeId, cx: &Context) -> Result<Atomic, ValueError> {
        value.cast(self.atomic_base(to).ok_or(ValueError::WrongType)?, cx)
    }
}

/// The instance as it is stored, with values in canonical form and defaults filled in, and its types.
pub(crate) fn validate(_: &Collection, _: Form, _: &Document, _: &Context) -> Result<(Document, Annotations)> {
    Err(Fault::unsupported("typed xml"))
}
