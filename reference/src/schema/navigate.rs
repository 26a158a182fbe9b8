//! What the static typing of a query asks about a type.

use std::iter::successors;

use ecow::{EcoString, eco_format};

use super::model::{
    AttributeUse, Collection, Complex, Content, Definition, Derivation, Derivations, ElementId, TypeId, Variety,
};
use super::particle::{Occurs, Particle, Term, Wildcard};
use crate::atomic;
use crate::limits::recurse;

/// One way in which an element can have a child element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Child<'a> {
    Element(ElementId),
    Wildcard(&'a Wildcard),
}

impl Collection {
    /// A type's name in the message of a query, given the prefixes that the query has for URIs.
    pub(crate) fn print_type<'a>(&self, ty: TypeId, prefix_of: impl Fn(&str) -> Option<&'a str>) -> EcoString {
        match (&self[ty].name, ty.as_builtin()) {
            (_, Some(builtin)) => builtin.name().into(),
            (None, _) => "#anonymous".into(),
            (Some(name), _) if ty.is_builtin() => eco_format!("xs:{}", name.local),
            (Some(name), _) if name.uri.is_empty() => name.local.clone(),
            (Some(name), _) => eco_format!("{}{{{}}}:{}", prefix_of(&name.uri).unwrap_or(""), name.uri, name.local),
        }
    }

    /// The type, its base, and so on up to `xs:anyType`.
    pub(crate) fn ancestry(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        successors(Some(ty), |&ty| (ty != TypeId::ANY).then(|| self[ty].base))
    }

    /// Every type derives from itself, and a member of a union from the union.
    pub(crate) fn derives_from(&self, ty: TypeId, ancestor: TypeId) -> bool {
        let members = match self.variety(ancestor) {
            Some(Variety::Union(members)) => &**members,
            _ => &[],
        };
        self.ancestry(ty).any(|ty| ty == ancestor || members.contains(&ty))
    }

    /// Whether `ty` derives from `ancestor` by steps of which none is of a blocked kind.
    pub(super) fn derives_freely(&self, ty: TypeId, ancestor: TypeId, blocked: Derivations) -> bool {
        let mut steps = self.ancestry(ty).take_while(|&step| step != ancestor);
        self.derives_from(ty, ancestor) && !steps.any(|step| blocked.has(self[step].derivation))
    }

    /// Whether the values of a simple type, or its items or members, can be of a built-in type.
    pub(super) fn holds(&self, ty: TypeId, builtin: atomic::Type) -> bool {
        match self.variety(ty) {
            Some(Variety::Atomic(base)) => *base == builtin,
            Some(Variety::List(item)) => self.holds(*item, builtin),
            Some(Variety::Union(members)) => members.iter().any(|&member| self.holds(member, builtin)),
            None => false,
        }
    }

    /// A simple type's content is the type itself.
    pub(crate) fn content(&self, ty: TypeId) -> Content {
        self.complex(ty).map_or(Content::Simple(ty), |complex| complex.content)
    }

    /// A complex type has none.
    pub(crate) fn variety(&self, ty: TypeId) -> Option<&Variety> {
        match &self[ty].definition {
            Definition::Simple(variety, _) => Some(variety),
            Definition::Complex(_) => None,
        }
    }

    /// The nearest built-in ancestor of an atomic type.
    pub(crate) fn atomic_base(&self, ty: TypeId) -> Option<atomic::Type> {
        match self.variety(ty)? {
            Variety::Atomic(base) => Some(*base),
            _ => None,
        }
    }

    pub(super) fn complex(&self, ty: TypeId) -> Option<&Complex> {
        match &self[ty].definition {
            Definition::Complex(complex) => Some(complex),
            Definition::Simple(..) => None,
        }
    }

    /// The children that pass a test, and how many of them one element of the type can have.
    /// Substitution groups count, and so do the derived types that `xsi:type` could name.
    pub(crate) fn children(&self, ty: TypeId, test: impl Fn(Child) -> bool) -> (Vec<Child<'_>>, Occurs) {
        let mut found = Vec::new();
        let counts = self.with_derived(ty).into_iter().map(|ty| {
            let particle = self.complex(ty).and_then(|complex| complex.particle.as_ref());
            particle.map_or(Occurs::NEVER, |particle| self.count(particle, &test, &mut found))
        });
        let occurs = counts.reduce(Occurs::or).unwrap_or(Occurs::NEVER);
        let mut seen = hashbrown::HashSet::with_hasher(foldhash::fast::FixedState::default());
        found.retain(|child| match *child {
            Child::Element(id) => seen.insert(Ok((&self[id].name, self[id].ty))),
            Child::Wildcard(wildcard) => seen.insert(Err(std::ptr::from_ref(wildcard))),
        });
        (found, occurs)
    }

    fn count<'a>(&'a self, particle: &'a Particle, test: &dyn Fn(Child) -> bool, found: &mut Vec<Child<'a>>) -> Occurs {
        let mut offer = |child| {
            let passes = test(child);
            found.extend(passes.then_some(child));
            if passes { Occurs::ONCE } else { Occurs::NEVER }
        };
        let once = match &particle.term {
            Term::Element(id) => self.stand_ins(*id).map(|id| offer(Child::Element(id))).reduce(Occurs::or),
            // A wildcard may always take an element that fails the test.
            Term::Wildcard(wildcard) => Some(offer(Child::Wildcard(wildcard)).or(Occurs::NEVER)),
            Term::Group(group) => {
                Some(group.combine(group.members.iter().map(|member| recurse(|| self.count(member, test, found)))))
            }
        };
        once.unwrap_or(Occurs::NEVER).times(particle.occurs)
    }

    /// The element and the members of its substitution group.
    pub(super) fn stand_ins(&self, id: ElementId) -> impl Iterator<Item = ElementId> {
        std::iter::once(id).chain(self[id].substitutes.iter().copied())
    }

    /// The attributes and attribute wildcards of a type and of those derived from it. An attribute
    /// is `required` only if the type itself requires it.
    pub(crate) fn attributes(&self, ty: TypeId) -> (Vec<AttributeUse>, Vec<&Wildcard>) {
        let (mut uses, mut wildcards) = (Vec::new(), Vec::new());
        let mut seen = hashbrown::HashSet::with_hasher(foldhash::fast::FixedState::default());
        for member in self.with_derived(ty) {
            let Some(complex) = self.complex(member) else { continue };
            for AttributeUse { attribute, required } in &complex.attributes {
                let narrows = self[member].derivation == Derivation::Restriction;
                let is_new = seen.insert((&attribute.name, None));
                if seen.insert((&attribute.name, Some(attribute.ty))) && (is_new || !narrows) {
                    uses.push(AttributeUse { attribute: attribute.clone(), required: *required && member == ty });
                }
            }
            wildcards.extend(complex.any_attribute.as_deref());
        }
        wildcards.dedup();
        (uses, wildcards)
    }

    /// About how many steps `children` and `attributes` take for a type.
    pub(crate) fn breadth(&self, ty: TypeId) -> usize {
        let family = self.with_derived(ty).into_iter().filter_map(|member| self.complex(member));
        let breadth = |complex: &Complex| {
            let model = complex.model(self);
            1 + model.slots.len() + model.named.len() + complex.attributes.len()
        };
        family.map(breadth).sum()
    }

    fn with_derived(&self, ty: TypeId) -> Vec<TypeId> {
        let mut family = vec![ty];
        let mut next = 0;
        while let Some(&member) = family.get(next) {
            family.extend(&self[member].derived);
            next += 1;
        }
        family
    }
}
