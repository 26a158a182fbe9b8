//! Complex types, and their derivation by extension and restriction.

use std::rc::Rc;

use super::Compiler;
use super::node::Node;
use crate::fault::Result;
use crate::rules::Rule;
use crate::schema::error::DefinitionError;
use crate::schema::facets::Facet;
use crate::schema::model::{Complex, Content, Definition, Derivation, Type, TypeId};
use crate::schema::particle::{Compositor, Occurs, Particle, Term};

impl<'a> Compiler<'a> {
    pub(super) fn complex_type(&mut self, ty: Node<'a>) -> Result<Type> {
        let wrapper = ty.child(&["simpleContent", "complexContent"]);
        // A type without a derivation restricts `xs:anyType`.
        let body = wrapper.and_then(|wrapper| wrapper.child(&["restriction", "extension"])).unwrap_or(ty);
        let base = if wrapper.is_some() { self.defined_type_of(body, "base")? } else { TypeId::ANY };
        let derivation = if body.tag() == "extension" { Derivation::Extension } else { Derivation::Restriction };
        if derivation == Derivation::Extension {
            self.cx.note(Rule::EXTENSION);
        } else if base != TypeId::ANY {
            self.cx.note(Rule::RESTRICTION);
        }
        self.check_not_final(base, derivation, ty)?;
        let (content, particle) = match wrapper {
            Some(wrapper) if wrapper.tag() == "simpleContent" => {
                (Content::Simple(self.simple_content(ty, body, base)?), None)
            }
            _ => {
                let is_mixed = wrapper.filter(|wrapper| wrapper.has("mixed")).unwrap_or(ty).flag("mixed");
                self.complex_content(ty, body, base, is_mixed)?
            }
        };
        let (attributes, any_attribute) = self.derive_attributes(ty, body, base, derivation)?;
        let complex = Complex { content, particle, attributes, any_attribute, model: Default::default() };
        Ok(Type {
            derivation,
            is_abstract: ty.flag("abstract"),
            block: ty.derivations("block", "blockDefault"),
            ..Type::new(ty.has("name").then(|| ty.name()), base, Definition::Complex(Rc::new(complex)))
        })
    }

    /// The type of the value.
    fn simple_content(&mut self, ty: Node<'a>, body: Node<'a>, base: TypeId) -> Result<TypeId> {
        let Content::Simple(mut value) = self.collection.content(base) else {
            return Err(
                self.refuse(Rule::CONTENT_KIND_IS_INHERITED, DefinitionError::SimpleFromComplex { ty: ty.label() })
            );
        };
        if body.tag() == "extension" {
            return self.check_not_id(base, || ty.label()).map(|()| value);
        }
        if self.collection.complex(base).is_none() {
            return Err(
                self.refuse(Rule::CONTENT_KIND_IS_INHERITED, DefinitionError::RestrictsSimple { ty: ty.label() })
            );
        }
        if let Some(inline) = body.child(&["simpleType"]) {
            value = self.type_at(inline);
            self.define(value)?;
        }
        if body.children().all(|child| Facet::from_name(child.tag()).is_none()) {
            return Ok(value);
        }
        let narrowed = Type::new(None, value, self.restriction(ty, body, value)?);
        self.collection.types.push(narrowed);
        self.type_sources.push(None);
        Ok(TypeId::at(self.collection.types.len() - 1))
    }

    fn complex_content(
        &mut self,
        ty: Node<'a>,
        body: Node<'a>,
        base: TypeId,
        is_mixed: bool,
    ) -> Result<(Content, Option<Particle>)> {
        let own = self.content_particle(body)?;
        let extends = body.tag() == "extension";
        let inherited = self.collection.complex(base);
        let refuse = |error| Err(self.refuse(Rule::CONTENT_KIND_IS_INHERITED, error));
        let particle = match (inherited.map(|base| (base.content, &base.particle)), own) {
            (None | Some((Content::Simple(_), _)), _) => {
                return refuse(DefinitionError::ComplexFromSimple { ty: ty.label() });
            }
            (Some((content, particle)), None) if extends && !is_mixed => return Ok((content, particle.clone())),
            (Some((Content::Empty, _)), own) if extends => own,
            (Some((content, _)), _) if is_mixed != (content == Content::Mixed) && (extends || is_mixed) => {
                return refuse(DefinitionError::MixedDiffers { ty: ty.label() });
            }
            (Some((_, Some(first))), Some(own)) if extends => Some(Particle {
                term: Term::group(Compositor::Sequence, vec![first.clone(), own])?,
                occurs: Occurs::ONCE,
            }),
            (Some((_, first)), own) if extends => own.or(first.clone()),
            (_, own) => own,
        };
        let content = match particle {
            _ if is_mixed => Content::Mixed,
            Some(_) => Content::Elements,
            None => Content::Empty,
        };
        Ok((content, particle))
    }
}
