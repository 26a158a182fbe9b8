//! Simple types: restrictions, lists and unions.

use std::rc::Rc;

use super::Compiler;
use super::node::Node;
use crate::atomic;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::schema::error::DefinitionError;
use crate::schema::model::{Definition, Derivation, Type, TypeId, Variety};

impl<'a> Compiler<'a> {
    pub(super) fn simple_type(&mut self, ty: Node<'a>) -> Result<Type> {
        let body = ty.child(&["restriction", "list", "union"]).ok_or_else(|| ty.misplaced())?;
        let (base, definition) = match body.tag() {
            "list" => (TypeId::ANY_SIMPLE, Definition::Simple(self.list(ty, body)?, None)),
            "union" => (TypeId::ANY_SIMPLE, Definition::Simple(self.union(ty, body)?, None)),
            _ => {
                let base = self.defined_type_of(body, "base")?;
                self.check_not_final(base, Derivation::Restriction, ty)?;
                (base, self.restriction(ty, body, base)?)
            }
        };
        Ok(Type::new(ty.has("name").then(|| ty.name()), base, definition))
    }

    /// The simple type that the facets in `body` make of `base`.
    pub(super) fn restriction(&self, ty: Node, body: Node, base: TypeId) -> Result<Definition> {
        let variety = self.collection.variety(base).filter(|_| base != TypeId::ANY_SIMPLE || ty.tag() == "complexType");
        let variety = variety.ok_or_else(|| self.refuse(Rule::SIMPLE_DERIVATION, DefinitionError::ComplexBase))?;
        match variety {
            Variety::Union(_) if self.cx.applies(Rule::NO_UNION_RESTRICTION) => {
                Err(DefinitionError::RestrictsUnion { ty: ty.label() }.into())
            }
            Variety::Atomic(atomic::Type::QName) if self.cx.applies(Rule::NO_QNAME_RESTRICTION) => {
                Err(DefinitionError::RestrictsQName { ty: ty.label() }.into())
            }
            _ => Ok(Definition::Simple(variety.clone(), Some(Rc::new(self.facets(ty, body, base, variety)?)))),
        }
    }

    fn list(&mut self, ty: Node<'a>, body: Node<'a>) -> Result<Variety> {
        let item = self.defined_type_of(body, "itemType")?;
        self.check_not_final(item, Derivation::List, ty)?;
        let is_list = |ty: &TypeId| matches!(self.collection.variety(*ty), Some(Variety::List(_)));
        let error = match self.collection.variety(item) {
            None => DefinitionError::ComplexItem { at: body.location() },
            Some(Variety::Union(members)) if members.iter().any(is_list) => {
                DefinitionError::BadItemType { ty: ty.label() }
            }
            Some(Variety::List(_) | Variety::Atomic(atomic::Type::Id)) => {
                DefinitionError::BadItemType { ty: ty.label() }
            }
            Some(_) => return Ok(Variety::List(item)),
        };
        Err(self.refuse(Rule::SIMPLE_DERIVATION, error))
    }

    fn union(&mut self, ty: Node<'a>, body: Node<'a>) -> Result<Variety> {
        let named = body.get("memberTypes").unwrap_or("").split_ascii_whitespace();
        let mut listed = named.map(|qname| self.type_named(body, qname)).collect::<Result<Vec<_>>>()?;
        listed.extend(body.children().filter(|child| child.tag() == "simpleType").map(|inline| self.type_at(inline)));
        let mut members = Vec::new();
        for member in listed {
            self.define(member)?;
            self.check_not_final(member, Derivation::Union, ty)?;
            if self.collection.holds(member, atomic::Type::QName) && self.cx.applies(Rule::NO_QNAME_IN_UNION) {
                return Err(DefinitionError::QNameInUnion { ty: ty.label() }.into());
            }
            let flattened = match self.collection.variety(member) {
                Some(Variety::Union(inner)) if self.collection.facets(member).is_none() => inner,
                Some(Variety::Union(_)) => return Err(Fault::unsupported("a restricted union within a union")),
                Some(_) => std::slice::from_ref(&member),
                None => {
                    let error = DefinitionError::ComplexMember { ty: ty.label(), member: self.label(member) };
                    return Err(self.refuse(Rule::SIMPLE_DERIVATION, error));
                }
            };
            for member in flattened {
                self.cx.spend(1 + members.len() / 16)?;
                if !members.contains(member) {
                    members.push(*member);
                }
            }
        }
        Ok(Variety::Union(members.into()))
    }
}
