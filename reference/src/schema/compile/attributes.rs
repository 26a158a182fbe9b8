//! Attribute declarations and groups, and what a derived type inherits of them.

use std::rc::Rc;

use super::Compiler;
use super::elements::wildcard;
use super::index::Space;
use super::node::{Node, NodeKey};
use crate::atomic;
use crate::fault::Result;
use crate::rules::Rule;
use crate::schema::QName;
use crate::schema::error::{DefinitionError, SyntaxError};
use crate::schema::model::{Attribute, AttributeUse, Derivation, Preset, TypeId};
use crate::schema::name::NameMap;
use crate::schema::particle::Wildcard;
use crate::schema::value::same_values;

/// What a type or an attribute group says itself.
#[derive(Default)]
pub(super) struct AttributeSet {
    entries: Vec<Entry>,
    positions: NameMap<usize>,
    wildcard: Option<Wildcard>,
}

#[derive(Clone)]
struct Entry {
    used: AttributeUse,
    prohibited: bool,
    /// Two groups may bring in one and the same use.
    source: NodeKey,
}

impl<'a> Compiler<'a> {
    pub(super) fn attribute(&mut self, node: Node<'a>) -> Result<Attribute> {
        if let Some(qname) = node.get("ref") {
            let global = self.attribute(self.index.find(node, qname, Space::Attribute, self.cx)?)?;
            let own = self.preset(node, &global.name, global.ty)?;
            if own.is_some() && !self.keeps_fixed(own.as_ref(), global.preset.as_ref()) {
                return Err(self.refuse(Rule::PRESETS_ARE_VALID, DefinitionError::PresetDiffers { name: global.name }));
            }
            return Ok(Attribute { preset: own.or(global.preset), ..global });
        }
        let (name, ty) = (node.name(), self.type_of(node, "type")?.unwrap_or(TypeId::ANY_SIMPLE));
        if ty == TypeId::ANY || self.type_sources[ty.index()].is_some_and(|(source, _)| source.tag() == "complexType") {
            return Err(self.refuse(Rule::ATTRIBUTE_DECLARATIONS, DefinitionError::ComplexAttribute { name }));
        }
        self.define(ty)?;
        Ok(Attribute { preset: self.preset(node, &name, ty)?, name, ty })
    }

    /// The `default` or `fixed` value of an element or attribute.
    pub(super) fn preset(&self, node: Node, name: &QName, ty: TypeId) -> Result<Option<Preset>> {
        let Some(text) = node.verbatim("default").or(node.verbatim("fixed")) else { return Ok(None) };
        self.cx.note(Rule::PRESETS_ARE_VALID);
        match self.collection.atomic_base(ty) {
            Some(atomic::Type::Id) => return Err(DefinitionError::PresetId { name: name.clone() }.into()),
            Some(atomic::Type::QName) => return Err(DefinitionError::PresetQName { name: name.clone() }.into()),
            _ => {}
        }
        let place = node.place();
        let value = self.collection.read(ty, text, place, self.cx).map_err(|rejection| place.fault(rejection, text))?;
        Ok(Some(Preset { value: Rc::new(value), fixed: node.has("fixed") }))
    }

    /// Whether `own` is fixed to the same value as `base`, if that is fixed at all.
    pub(super) fn keeps_fixed(&self, own: Option<&Preset>, base: Option<&Preset>) -> bool {
        let Some(base) = base.filter(|base| base.fixed) else { return true };
        own.is_some_and(|own| own.fixed && same_values(&own.value.items, &base.value.items, self.cx))
    }

    pub(super) fn attribute_group(&mut self, node: Node<'a>) -> Result<Rc<AttributeSet>> {
        if let Some(known) = self.attribute_groups.get(&node.key()) {
            return known.clone().ok_or_else(|| self.circular(DefinitionError::RecursiveGroup { name: node.label() }));
        }
        self.attribute_groups.insert(node.key(), None);
        let set = Rc::new(self.nested(|this| this.attribute_set(node))?);
        self.attribute_groups.insert(node.key(), Some(set.clone()));
        Ok(set)
    }

    fn attribute_set(&mut self, parent: Node<'a>) -> Result<AttributeSet> {
        let mut set = AttributeSet { wildcard: parent.child(&["anyAttribute"]).map(wildcard), ..Default::default() };
        for node in parent.children() {
            match (node.tag(), node.get("ref")) {
                ("attribute", _) => {
                    let used = AttributeUse {
                        attribute: self.attribute(node)?,
                        required: node.get("use") == Some("required"),
                    };
                    self.add(
                        &mut set,
                        Entry { used, prohibited: node.get("use") == Some("prohibited"), source: node.key() },
                    )?;
                }
                ("attributeGroup", Some(qname)) => {
                    let group =
                        self.attribute_group(self.index.find(node, qname, Space::AttributeGroup, self.cx)?)?;
                    group.entries.iter().try_for_each(|entry| self.add(&mut set, entry.clone()))?;
                    if let Some(other) = &group.wildcard {
                        set.wildcard = Some(set.wildcard.as_ref().unwrap_or(other).intersection(other));
                        self.cx.spend(
                            8 * other.namespaces.len()
                                + 8 * set.wildcard.iter().flat_map(|any| &any.namespaces).count(),
                        )?;
                    }
                }
                _ => {}
            }
        }
        Ok(set)
    }

    fn add(&self, set: &mut AttributeSet, entry: Entry) -> Result<()> {
        self.cx.spend(16)?;
        let name = &entry.used.attribute.name;
        let position = *set.positions.entry(name.clone()).or_insert(set.entries.len());
        match set.entries.get(position) {
            None => set.entries.push(entry),
            Some(earlier) if earlier.source == entry.source => {}
            Some(_) => {
                self.cx.note(Rule::ATTRIBUTE_DECLARATIONS);
                return Err(SyntaxError::RepeatedAttribute { name: name.local.to_string() }.into());
            }
        }
        Ok(())
    }

    /// The attributes and the wildcard of the type `ty`, whose own are written in `body`.
    pub(super) fn derive_attributes(
        &mut self,
        ty: Node<'a>,
        body: Node<'a>,
        base: TypeId,
        derivation: Derivation,
    ) -> Result<(Vec<AttributeUse>, Option<Rc<Wildcard>>)> {
        let own = self.attribute_set(body)?;
        let base_type = self.collection.complex(base);
        let inherited = base_type.map_or(&[][..], |base| &base.attributes);
        let base_wildcard = base_type.and_then(|base| base.any_attribute.as_deref());
        self.cx.spend(16 * (inherited.len() + base_wildcard.map_or(0, |any| any.namespaces.len())))?;
        let extends = derivation == Derivation::Extension;
        let refuse = |error| self.refuse(if extends { Rule::EXTENSION } else { Rule::RESTRICTION }, error);

        let mut uses = Vec::new();
        let mut is_new = vec![true; own.entries.len()];
        for old in inherited {
            let position = own.positions.get(&old.attribute.name).inspect(|&&position| is_new[position] = false);
            match position.map(|&position| &own.entries[position]) {
                Some(entry) if !(extends && entry.prohibited) => {
                    self.check_redeclaration(ty, entry, old, extends).map_err(refuse)?;
                    uses.extend((!entry.prohibited).then(|| entry.used.clone()));
                }
                _ => uses.push(old.clone()),
            }
        }
        for (entry, _) in own.entries.into_iter().zip(is_new).filter(|(entry, is_new)| *is_new && !entry.prohibited) {
            let name = &entry.used.attribute.name;
            if !extends && !base_wildcard.is_some_and(|wildcard| wildcard.allows(&name.uri)) {
                return Err(refuse(DefinitionError::NewAttribute { ty: ty.label(), name: name.clone() }));
            }
            uses.push(entry.used);
        }
        let is_id = |used: &&AttributeUse| self.collection.atomic_base(used.attribute.ty) == Some(atomic::Type::Id);
        if uses.iter().filter(is_id).count() > 1 {
            return Err(self.refuse(Rule::ATTRIBUTE_DECLARATIONS, DefinitionError::TwoIds { ty: ty.label() }));
        }
        let wildcard = match (own.wildcard, base_wildcard) {
            (Some(own), Some(old)) if extends => Some(own.union(old)),
            (own, old) if extends => own.or(old.cloned()),
            (Some(own), old) if base != TypeId::ANY && !old.is_some_and(|old| own.restricts(old)) => {
                return Err(refuse(DefinitionError::WiderAttributeWildcard { ty: ty.label() }));
            }
            (own, _) => own,
        };
        Ok((uses, wildcard.map(Rc::new)))
    }

    fn check_redeclaration(
        &self,
        ty: Node,
        own: &Entry,
        old: &AttributeUse,
        extends: bool,
    ) -> Result<(), DefinitionError> {
        let AttributeUse { attribute, required } = &own.used;
        let error: fn(String, QName) -> DefinitionError = if extends {
            |ty, name| DefinitionError::AttributeExtended { ty, name }
        } else if old.required && !required {
            |ty, name| DefinitionError::AttributeOptional { ty, name }
        } else if own.prohibited {
            return Ok(());
        } else if !self.collection.derives_from(attribute.ty, old.attribute.ty) {
            |ty, name| DefinitionError::AttributeType { ty, name }
        } else if !self.keeps_fixed(attribute.preset.as_ref(), old.attribute.preset.as_ref()) {
            |ty, name| DefinitionError::AttributeUnfixed { ty, name }
        } else {
            return Ok(());
        };
        Err(error(ty.label(), attribute.name.clone()))
    }
}
