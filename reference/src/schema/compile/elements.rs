//! Element declarations, and the particles that hold them.

use std::iter::successors;
use std::rc::Rc;

use super::Compiler;
use super::grammar::MODEL_GROUPS;
use super::index::Space;
use super::node::Node;
use super::syntax::{is_empty, is_void};
use crate::atomic;
use crate::fault::Result;
use crate::limits::Limit;
use crate::rules::Rule;
use crate::schema::error::DefinitionError;
use crate::schema::model::{Content, Derivation, Element, ElementId, TypeId, Variety};
use crate::schema::particle::{Compositor, Group, Particle, Process, Term, Wildcard};

impl<'a> Compiler<'a> {
    pub(super) fn element(&mut self, node: Node<'a>) -> Result<ElementId> {
        if let Some(known) = self.element_ids.get(&node.key()) {
            return known.ok_or_else(|| self.circular(DefinitionError::Circular { name: node.label() }));
        }
        self.element_ids.insert(node.key(), None);
        let head = match node.get("substitutionGroup") {
            Some(qname) => {
                Some(self.nested(|this| this.element(this.index.find(node, qname, Space::Element, this.cx)?))?)
            }
            None => None,
        };
        let ty = self.type_of(node, "type")?.or(head.map(|head| self.collection[head].ty));
        let id = ElementId(self.collection.elements.len() as u32);
        self.collection.elements.push(Element {
            name: node.name(),
            ty: ty.unwrap_or(TypeId::ANY),
            nillable: node.flag("nillable"),
            is_abstract: node.flag("abstract"),
            substitutes: Vec::new(),
            head,
            is_global: node.is_global(),
            block: node.derivations("block", "blockDefault"),
            finality: node.derivations("final", "finalDefault"),
            preset: None,
        });
        self.element_sources.push(node);
        self.element_ids.insert(node.key(), Some(id));
        Ok(id)
    }

    /// Does what had to wait for the types of the elements.
    pub(super) fn finish_elements(&mut self) -> Result<()> {
        for (index, node) in std::mem::take(&mut self.element_sources).into_iter().enumerate() {
            let Element { name, ty, .. } = &self.collection.elements[index];
            self.check_not_id(*ty, || name.to_string())?;
            let value_type = match self.collection.content(*ty) {
                Content::Simple(simple) => Some(simple),
                Content::Mixed if (node.has("default") || node.has("fixed")) && self.needs_children(*ty)? => None,
                Content::Mixed => Some(TypeId::ANY_SIMPLE),
                Content::Empty | Content::Elements => None,
            };
            self.collection.elements[index].preset = match value_type {
                Some(value_type) => self.preset(node, name, value_type)?,
                None if node.has("default") || node.has("fixed") => {
                    return Err(self
                        .refuse(Rule::PRESETS_ARE_VALID, DefinitionError::PresetWithoutText { ty: self.label(*ty) }));
                }
                None => None,
            };
            self.join_substitution_groups(ElementId(index as u32))?;
        }
        Ok(())
    }

    fn needs_children(&self, ty: TypeId) -> Result<bool> {
        let particle = self.collection.complex(ty).and_then(|complex| complex.particle.as_ref());
        self.cx.spend(particle.and_then(Particle::group).map_or(0, |group| group.size))?;
        Ok(particle.is_some_and(|particle| particle.total().min > 0))
    }

    pub(super) fn check_not_id(&self, ty: TypeId, name: impl Fn() -> String) -> Result<()> {
        if let Some(Variety::Union(members)) = self.collection.variety(ty) {
            self.cx.spend(members.len())?;
        }
        let is_id = [atomic::Type::Id, atomic::Type::IdRef].into_iter().any(|id| self.collection.holds(ty, id));
        if is_id && self.cx.applies(Rule::NO_ID_ELEMENTS) {
            return Err(DefinitionError::IdElement { name: name() }.into());
        }
        Ok(())
    }

    fn join_substitution_groups(&mut self, id: ElementId) -> Result<()> {
        let collection = &self.collection;
        let member = &collection[id];
        let Some(direct) = member.head.map(|head| &collection[head]) else { return Ok(()) };
        self.cx.note(Rule::SUBSTITUTION_GROUPS);
        if !collection.derives_from(member.ty, direct.ty) {
            return Err(DefinitionError::UnrelatedSubstitute.into());
        }
        if !collection.derives_freely(member.ty, direct.ty, direct.finality) {
            return Err(DefinitionError::FinalHead { name: member.name.clone(), head: direct.name.clone() }.into());
        }
        let mut heads: Vec<_> = successors(member.head, |&head| collection[head].head).collect();
        Limit::XSD_NESTING.check(heads.len())?;
        heads.retain(|&head| {
            let Element { ty, block, .. } = collection[head];
            !block.has(Derivation::Substitution)
                && collection.derives_freely(member.ty, ty, block.union(collection[ty].block))
        });
        self.cx.spend(8 * heads.len())?;
        heads.into_iter().for_each(|head| self.collection.elements[head.0 as usize].substitutes.push(id));
        Ok(())
    }

    /// The particle of a complex type or of its derivation, if it has one that can match anything.
    pub(super) fn content_particle(&mut self, parent: Node<'a>) -> Result<Option<Particle>> {
        let Some(node) = parent.children().find(|&child| MODEL_GROUPS.contains(&child.tag()) && !is_void(child)) else {
            return Ok(None);
        };
        let is_vacuous = |group: &Group| group.members.is_empty() && group.compositor != Compositor::Choice;
        Ok(self.particle(node)?.filter(|particle| !particle.group().is_some_and(is_vacuous)))
    }

    fn particle(&mut self, node: Node<'a>) -> Result<Option<Particle>> {
        let referenced = |space| node.get("ref").map(|qname| self.index.find(node, qname, space, self.cx)).transpose();
        let term = match node.tag() {
            "annotation" => return Ok(None),
            "element" => Term::Element(self.element(referenced(Space::Element)?.unwrap_or(node))?),
            "any" => Term::Wildcard(Rc::new(wildcard(node))),
            "group" => self.named_group(referenced(Space::Group)?.unwrap_or(node))?,
            _ => self.model_group(node)?,
        };
        let occurs = node.occurs();
        Ok((occurs.max > 0).then_some(Particle { term, occurs }))
    }

    pub(super) fn named_group(&mut self, node: Node<'a>) -> Result<Term> {
        if let Some(known) = self.groups.get(&node.key()) {
            return known.clone().ok_or_else(|| self.circular(DefinitionError::RecursiveGroup { name: node.label() }));
        }
        self.groups.insert(node.key(), None);
        let term = self.model_group(node.child(MODEL_GROUPS).ok_or_else(|| node.misplaced())?)?;
        self.groups.insert(node.key(), Some(term.clone()));
        Ok(term)
    }

    fn model_group(&mut self, node: Node<'a>) -> Result<Term> {
        let is_absent = |child: Node| child.tag() == "annotation" || child.occurs().max == 0;
        let compositor = match node.tag() {
            "sequence" => Compositor::Sequence,
            // With every branch ruled out by `maxOccurs="0"`, a choice asks for nothing.
            "choice" if !is_empty(node) && node.children().all(is_absent) => Compositor::Sequence,
            "choice" => Compositor::Choice,
            _ => Compositor::All,
        };
        let members =
            self.nested(|this| node.children().filter_map(|child| this.particle(child).transpose()).collect())?;
        Ok(Term::group(compositor, members)?)
    }
}

pub(super) fn wildcard(node: Node) -> Wildcard {
    let (target, listed) = (node.target_namespace(), node.get("namespace").unwrap_or("##any"));
    let uris = listed.split_ascii_whitespace().flat_map(|word| match word {
        "##any" => vec![],
        "##other" => vec!["", target],
        "##local" => vec![""],
        "##targetNamespace" => vec![target],
        uri => vec![uri],
    });
    let mut namespaces: Vec<_> = uris.map(Into::into).collect();
    namespaces.sort();
    namespaces.dedup();
    let process = match node.get("processContents") {
        Some("skip") => Process::Skip,
        Some("lax") => Process::Lax,
        _ => Process::Strict,
    };
    Wildcard { negated: matches!(listed, "##any" | "##other"), namespaces, process }
}
