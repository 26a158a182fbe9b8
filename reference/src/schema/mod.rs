//! Schema collections: reading XSD into components, and validating instances against them.

mod annotations;
mod builtin;
mod compile;
mod content;
mod error;
mod facets;
mod model;
mod name;
mod navigate;
mod particle;
mod pattern;
#[cfg(test)]
mod tests;
mod validate;
mod value;

pub(crate) use annotations::Annotations;
pub(crate) use model::{Attribute, Collection, Content, Element, ElementId, TypeId, Variety};
pub(crate) use name::QName;
pub(crate) use navigate::Child;
pub(crate) use particle::{Process, Wildcard};
pub(crate) use validate::validate;

/// What the top level of a typed instance may hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Any number of elements, and text.
    Content,
    /// Exactly one element.
    Document,
}
