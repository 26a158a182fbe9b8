//! The attributes of an element, and the IDs among them.

use ecow::{EcoString, eco_format};
use smallvec::SmallVec;

use super::Validator;
use crate::atomic;
use crate::fault::Result;
use crate::rules::Rule;
use crate::schema::QName;
use crate::schema::error::ValidationError;
use crate::schema::model::{Attribute, AttributeUse, Complex, TypeId};
use crate::schema::particle::Process;
use crate::schema::value::SimpleValue;
use crate::xml::{Kind, NodeId, XML_NAMESPACE, XSI_NAMESPACE};

/// A default adds a node and its annotation for which the instance has not paid.
const STEPS_PER_DEFAULT: usize = 16;

#[derive(Default)]
pub(super) struct Identifiers {
    ids: hashbrown::HashSet<EcoString, foldhash::fast::FixedState>,
    /// The element that had the latest ID.
    latest_owner: Option<NodeId>,
    /// Each with the name of its attribute.
    references: Vec<(EcoString, QName)>,
}

impl<'a> Validator<'a> {
    pub(super) fn attributes(&mut self, element: NodeId, ty: TypeId) -> Result<()> {
        let (input, complex) = (self.input, self.collection.complex(ty));
        let uses = complex.map_or(&[][..], |complex| &complex.attributes);
        self.cx.spend(uses.len() / 4)?;
        let mut present = SmallVec::<[bool; 16]>::from_elem(false, uses.len());
        for item in input.tag_items(element) {
            let name = input.name(item);
            if input.kind(item) == Kind::Declaration {
                self.copy(item);
                continue;
            }
            self.cx.spend(uses.len() / 8)?;
            if let Some(position) = uses.iter().position(|used| used.attribute.name.is(&name.uri, &name.local)) {
                self.cx.note(Rule::DECLARED_ATTRIBUTES);
                present[position] = true;
                self.attribute(item, &uses[position].attribute)?;
            } else if name.uri == XSI_NAMESPACE && matches!(name.local.as_str(), "nil" | "type") {
                let ty = if name.local == "nil" { atomic::Type::Boolean } else { atomic::Type::QName };
                self.attribute(item, &Attribute { name: name.into(), ty: ty.into(), preset: None })?;
            } else if name.uri == XSI_NAMESPACE {
                self.cx.note(Rule::XSI_ATTRIBUTES_PASS);
                self.copy(item);
            } else {
                self.undeclared_attribute(item, complex)?;
            }
        }
        uses.iter().zip(present).filter(|(_, present)| !present).try_for_each(|(used, _)| self.absent(element, used))
    }

    fn attribute(&mut self, node: NodeId, declaration: &Attribute) -> Result<()> {
        let text = self.input.string_value(node);
        let value = self.read(declaration.ty, text, node)?;
        self.check_fixed(node, &value, declaration.preset.as_ref())?;
        self.identify(node, declaration, &value)?;
        let name = self.intern(node);
        let copy = self.output.attribute(name, self.stored(text, &value));
        self.annotations.set(copy, declaration.ty, Some(&value.items));
        Ok(())
    }

    fn undeclared_attribute(&mut self, node: NodeId, complex: Option<&Complex>) -> Result<()> {
        let name = self.input.name(node);
        let wildcard = complex.and_then(|complex| complex.any_attribute.as_ref());
        let process = wildcard.filter(|wildcard| wildcard.allows(&name.uri)).map(|wildcard| wildcard.process);
        match process {
            Some(process) => self.note_wildcard(process),
            None => self.cx.note(Rule::DECLARED_ATTRIBUTES),
        }
        match (process, self.collection.global_attribute(&name.uri, &name.local)) {
            (Some(Process::Skip), _) | (Some(Process::Lax), None) => self.copy(node),
            (Some(_), Some(declaration)) => self.attribute(node, declaration)?,
            _ => return Err(ValidationError::UnknownAttribute { name: name.into(), at: self.at(node) }.into()),
        }
        Ok(())
    }

    fn absent(&mut self, element: NodeId, used: &AttributeUse) -> Result<()> {
        let attribute = &used.attribute;
        if used.required {
            self.cx.note(Rule::DECLARED_ATTRIBUTES);
            return Err(ValidationError::MissingAttribute { name: attribute.name.clone(), at: self.at(element) }.into());
        }
        let Some(preset) = &attribute.preset else { return Ok(()) };
        self.cx.note(Rule::DEFAULTS_ARE_STORED);
        self.cx.spend(STEPS_PER_DEFAULT + preset.value.items.len() + preset.value.canonical.len() / 16)?;
        self.identify(element, attribute, &preset.value)?;
        let prefix = self.prefix_for(element, &attribute.name.uri)?;
        let name = self.output.intern(&prefix, &attribute.name.local, &attribute.name.uri);
        let copy = self.output.attribute(name, &preset.value.canonical);
        self.annotations.set(copy, attribute.ty, Some(&preset.value.items));
        Ok(())
    }

    /// A prefix for an attribute that is added to an element, declared there if need be.
    fn prefix_for(&mut self, element: NodeId, uri: &str) -> Result<EcoString> {
        let input = self.input;
        if uri.is_empty() || uri == XML_NAMESPACE {
            return Ok(if uri.is_empty() { "" } else { "xml" }.into());
        }
        if self.added.0 != element {
            self.added = (element, Vec::new());
        }
        let scopes = std::iter::successors(Some(element), |&node| input.parent(node));
        let declared = scopes.flat_map(|scope| input.declarations(scope));
        let added = self.added.1.iter().map(|(prefix, uri)| (prefix.as_str(), uri.as_str()));
        let mut taken = hashbrown::HashSet::with_hasher(foldhash::fast::FixedState::default());
        for (prefix, bound) in added.chain(declared) {
            self.cx.spend(1)?;
            if taken.insert(prefix) && !prefix.is_empty() && bound == uri {
                return Ok(prefix.into());
            }
        }
        let prefix = (1..).map(|number| eco_format!("p{number}")).find(|prefix| !taken.contains(prefix.as_str()));
        let prefix = prefix.unwrap_or_default();
        drop(taken);
        self.output.declaration(&prefix, uri);
        self.added.1.push((prefix.clone(), uri.into()));
        Ok(prefix)
    }

    fn identify(&mut self, node: NodeId, declaration: &Attribute, value: &SimpleValue) -> Result<()> {
        for item in value.items.iter().filter(|item| matches!(item.ty, atomic::Type::Id | atomic::Type::IdRef)) {
            self.cx.note(Rule::IDS_ARE_CHECKED);
            let (id, name) = (item.to_text(self.cx), declaration.name.clone());
            let owner = self.input.parent(node);
            if item.ty == atomic::Type::IdRef {
                self.identifiers.references.push((id, name));
            } else if std::mem::replace(&mut self.identifiers.latest_owner, owner) == owner {
                return Err(ValidationError::TwoIds { at: self.at(node) }.into());
            } else if !self.identifiers.ids.insert(id.clone()) {
                return Err(ValidationError::RepeatedId { name, id: id.into(), at: self.at(node) }.into());
            }
        }
        Ok(())
    }

    pub(super) fn check_references(&self) -> Result<()> {
        let Identifiers { ids, references, .. } = &self.identifiers;
        match references.iter().find(|(id, _)| !ids.contains(id)) {
            Some((id, name)) => Err(ValidationError::DanglingReference { name: name.clone(), id: id.into() }.into()),
            None => Ok(()),
        }
    }
}
