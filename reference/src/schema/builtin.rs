//! The types that every collection has.

use std::rc::Rc;

use ecow::EcoString;

use super::facets::{Facet, Facets};
use super::model::{Collection, Complex, Content, Definition, Derivation, Type, TypeId, Variety};
use super::name::{Key, QName};
use super::particle::{Occurs, Particle, Process, Term, Wildcard};
use crate::atomic::{self, Atomic};
use crate::xml::{XDT_NAMESPACE, XS_NAMESPACE};

/// The `xs:` types that are not atomic. Their ids follow those of the atomic types.
const OTHER_NAMES: [&str; 5] = ["anyType", "anySimpleType", "NMTOKENS", "IDREFS", "ENTITIES"];
const LIST_ITEMS: [atomic::Type; 3] = [atomic::Type::NmToken, atomic::Type::IdRef, atomic::Type::Entity];

impl Type {
    pub(super) fn new(name: Option<QName>, base: TypeId, definition: Definition) -> Self {
        Self {
            name,
            base,
            derivation: Derivation::Restriction,
            derived: Vec::new(),
            is_abstract: false,
            block: Default::default(),
            finality: Default::default(),
            definition,
        }
    }
}

impl Default for Collection {
    fn default() -> Self {
        let (xs, xdt) = (EcoString::from(XS_NAMESPACE), EcoString::from(XDT_NAMESPACE));
        let simple = |name, base, variety| Type::new(Some(name), base, Definition::Simple(variety, None));
        let mut types = Vec::with_capacity(64);
        types.extend(atomic::Type::ALL.iter().map(|&ty| {
            let (prefix, local) = ty.name().split_once(':').unwrap_or_default();
            let base = if ty == atomic::Type::AnyAtomic { TypeId::ANY_SIMPLE } else { ty.base().into() };
            simple(QName::new(if prefix == "xs" { &xs } else { &xdt }, local), base, Variety::Atomic(ty))
        }));
        let [any, any_simple, lists @ ..] = OTHER_NAMES.map(|local| QName::new(&xs, local));
        types.push(Type::new(Some(any), TypeId::ANY, Definition::Complex(Rc::new(any_content()))));
        types.push(simple(any_simple, TypeId::ANY, Variety::Atomic(atomic::Type::AnyAtomic)));
        let mut not_empty = Facets::default();
        not_empty.limits[Facet::MinLength as usize] = Some(Atomic::integer(1));
        let not_empty = Rc::new(not_empty);
        for (name, item) in lists.into_iter().zip(LIST_ITEMS) {
            let list = Definition::Simple(Variety::List(item.into()), Some(not_empty.clone()));
            types.push(Type::new(Some(name), TypeId::ANY_SIMPLE, list));
        }
        Self {
            types,
            elements: Vec::new(),
            attributes: Vec::new(),
            type_ids: Default::default(),
            element_ids: Default::default(),
            attribute_ids: Default::default(),
        }
    }
}

fn any_content() -> Complex {
    let anything = Rc::new(Wildcard { negated: true, namespaces: Vec::new(), process: Process::Lax });
    Complex {
        content: Content::Mixed,
        particle: Some(Particle { term: Term::Wildcard(anything.clone()), occurs: Occurs::ANY }),
        attributes: Vec::new(),
        any_attribute: Some(anything),
        model: Default::default(),
    }
}

impl TypeId {
    /// The type with this local name in the XML Schema namespace.
    pub(crate) fn from_xs_name(local: &str) -> Option<Self> {
        let other = || OTHER_NAMES.iter().position(|&name| name == local);
        atomic::Type::from_xs_name(local).map(Self::from).or_else(|| Some(Self::at(Self::ANY.index() + other()?)))
    }

    pub(super) fn is_builtin(self) -> bool {
        self.index() < Self::ANY.index() + OTHER_NAMES.len()
    }
}

impl Collection {
    /// A type of the collection, or an `xs:` type.
    pub(crate) fn type_named(&self, uri: &str, local: &str) -> Option<TypeId> {
        if uri == XS_NAMESPACE { TypeId::from_xs_name(local) } else { self.type_ids.get(&Key(uri, local)).copied() }
    }
}
