//! The components of a schema collection.

use std::cell::OnceCell;
use std::num::NonZeroU32;
use std::ops::Index;
use std::rc::Rc;

use super::content::Model;
use super::facets::Facets;
use super::name::{Key, NameMap, QName};
use super::particle::{Particle, Wildcard};
use super::value::SimpleValue;
use crate::atomic::{self, Atomic, UserType};

/// A type of a collection. The built-in types have the same ids in every collection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeId(NonZeroU32);

impl TypeId {
    pub(crate) const ANY: Self = Self::at(atomic::Type::ALL.len());
    pub(crate) const ANY_SIMPLE: Self = Self::at(atomic::Type::ALL.len() + 1);

    pub(super) const fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    /// The most specific type of a value.
    pub(crate) fn of(value: &Atomic) -> Self {
        value.user_type.map_or(value.ty.into(), Self::from)
    }

    /// The built-in atomic type that has this id.
    pub(crate) fn as_builtin(self) -> Option<atomic::Type> {
        atomic::Type::ALL.get(self.index()).copied()
    }

    /// How a value of this atomic type is marked.
    pub(crate) fn as_user_type(self) -> Option<UserType> {
        self.as_builtin().is_none().then_some(UserType(self.0))
    }
}

impl From<atomic::Type> for TypeId {
    fn from(ty: atomic::Type) -> Self {
        Self::at(ty as usize)
    }
}

impl From<UserType> for TypeId {
    fn from(ty: UserType) -> Self {
        Self(ty.0)
    }
}

/// An element declaration, global or local.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ElementId(pub(super) u32);

/// Indexed by [`TypeId`] and [`ElementId`]. The default holds the built-in types alone.
#[derive(Debug)]
pub(crate) struct Collection {
    pub(super) types: Vec<Type>,
    pub(super) elements: Vec<Element>,
    /// The global attributes.
    pub(super) attributes: Vec<Attribute>,
    pub(super) type_ids: NameMap<TypeId>,
    pub(super) element_ids: NameMap<ElementId>,
    pub(super) attribute_ids: NameMap<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Type {
    /// An anonymous type has none.
    pub(crate) name: Option<QName>,
    /// `xs:anyType` is its own base.
    pub(crate) base: TypeId,
    pub(super) derivation: Derivation,
    /// The complex types that name this one as their base.
    pub(super) derived: Vec<TypeId>,
    pub(super) is_abstract: bool,
    pub(super) block: Derivations,
    pub(super) finality: Derivations,
    pub(super) definition: Definition,
}

#[derive(Debug, Clone)]
pub(super) enum Definition {
    Simple(Variety, Option<Rc<Facets>>),
    Complex(Rc<Complex>),
}

#[derive(Debug, Clone)]
pub(crate) enum Variety {
    /// With the nearest built-in ancestor. `xs:anySimpleType` counts as `xdt:anyAtomicType`.
    Atomic(atomic::Type),
    /// With the type of an item.
    List(TypeId),
    /// With the members, none of which is a union itself.
    Union(Rc<[TypeId]>),
}

#[derive(Debug)]
pub(super) struct Complex {
    pub(super) content: Content,
    pub(super) particle: Option<Particle>,
    pub(super) attributes: Vec<AttributeUse>,
    pub(super) any_attribute: Option<Rc<Wildcard>>,
    /// Made from the particle once the substitution groups are known.
    pub(super) model: OnceCell<Model>,
}

/// What an element of some type may contain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    Empty,
    /// A value of this simple type.
    Simple(TypeId),
    Elements,
    Mixed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Derivation {
    Extension = 1,
    Restriction = 2,
    Substitution = 4,
    List = 8,
    Union = 16,
}

/// The value of a `block` or `final` attribute.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Derivations(u8);

impl Derivations {
    pub(super) fn has(self, derivation: Derivation) -> bool {
        self.0 & derivation as u8 != 0
    }

    pub(super) fn with(self, derivation: Derivation) -> Self {
        Self(self.0 | derivation as u8)
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Element {
    pub(crate) name: QName,
    pub(crate) ty: TypeId,
    pub(crate) nillable: bool,
    pub(crate) is_abstract: bool,
    /// The elements that may stand in for this one, directly or not.
    pub(crate) substitutes: Vec<ElementId>,
    /// The head of its substitution group.
    pub(super) head: Option<ElementId>,
    pub(super) is_global: bool,
    pub(super) block: Derivations,
    pub(super) finality: Derivations,
    pub(super) preset: Option<Preset>,
}

#[derive(Debug, Clone)]
pub(crate) struct Attribute {
    pub(crate) name: QName,
    pub(crate) ty: TypeId,
    pub(super) preset: Option<Preset>,
}

#[derive(Debug, Clone)]
pub(crate) struct AttributeUse {
    pub(crate) attribute: Attribute,
    pub(crate) required: bool,
}

/// A `default` or `fixed` value.
#[derive(Debug, Clone)]
pub(super) struct Preset {
    pub(super) value: Rc<SimpleValue>,
    pub(super) fixed: bool,
}

impl Index<TypeId> for Collection {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.index()]
    }
}

impl Index<ElementId> for Collection {
    type Output = Element;

    fn index(&self, id: ElementId) -> &Element {
        &self.elements[id.0 as usize]
    }
}

impl Collection {
    /// In the order of their declarations.
    pub(crate) fn global_elements(&self) -> impl Iterator<Item = ElementId> {
        (0..).zip(&self.elements).filter(|(_, element)| element.is_global).map(|(index, _)| ElementId(index))
    }

    pub(crate) fn global_element(&self, uri: &str, local: &str) -> Option<ElementId> {
        self.element_ids.get(&Key(uri, local)).copied()
    }

    pub(crate) fn global_attributes(&self) -> &[Attribute] {
        &self.attributes
    }

    pub(crate) fn global_attribute(&self, uri: &str, local: &str) -> Option<&Attribute> {
        self.attribute_ids.get(&Key(uri, local)).map(|&index| &self.attributes[index])
    }
}
