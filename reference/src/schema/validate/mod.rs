//! Validation: copies an instance, with values in canonical form, and types its nodes.

mod attributes;

use ecow::EcoString;

use super::content::{Matcher, Refusal};
use super::error::{ValidationError, location, note_if_guessed};
use super::model::{Collection, Content, Element, ElementId, Preset, TypeId};
use super::navigate::Child;
use super::particle::Process;
use super::value::{Place, Rejection, SimpleValue, same_values};
use super::{Annotations, Form, QName};
use crate::atomic::{self, Spacing};
use crate::context::Context;
use crate::fault::Result;
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::xml::chars::is_space;
use crate::xml::{Builder, Document, Kind, NameId, NodeId, XSI_NAMESPACE};
use attributes::Identifiers;

/// The instance as it is stored, with values in canonical form and defaults filled in, and its types.
pub(crate) fn validate(
    collection: &Collection,
    form: Form,
    input: &Document,
    cx: &Context,
) -> Result<(Document, Annotations)> {
    cx.note(Rule::VALIDATED_ON_ASSIGNMENT);
    cx.spend(input.node_count())?;
    let mut validator = Validator {
        collection,
        input,
        cx,
        output: Builder::new(),
        annotations: Annotations::default(),
        identifiers: Identifiers::default(),
        added: (NodeId::ROOT, Vec::new()),
    };
    let verdict = validator.top_level(form).and_then(|()| validator.check_references());
    verdict.inspect_err(|fault| note_if_guessed(fault, cx))?;
    Ok((validator.output.finish(), validator.annotations))
}

struct Validator<'a> {
    collection: &'a Collection,
    input: &'a Document,
    cx: &'a Context,
    output: Builder,
    annotations: Annotations,
    identifiers: Identifiers,
    /// The prefixes and URIs that were declared on an element for its default attributes.
    added: (NodeId, Vec<(EcoString, EcoString)>),
}

impl<'a> Validator<'a> {
    fn top_level(&mut self, form: Form) -> Result<()> {
        let input = self.input;
        let is_document = form == Form::Document;
        let mut elements = 0;
        for node in input.children(NodeId::ROOT) {
            let kind = input.kind(node);
            elements += usize::from(kind == Kind::Element);
            if is_document && (elements > 1 || self.is_significant_text(node)) {
                self.cx.note(Rule::DOCUMENT_HAS_ONE_ROOT);
                return Err(ValidationError::NotADocument.into());
            }
            match kind {
                Kind::Element => self.undeclared_child(node, Process::Strict)?,
                Kind::Text if is_document => {}
                _ => self.copy(node),
            }
        }
        if is_document {
            self.cx.note(Rule::DOCUMENT_HAS_ONE_ROOT);
        } else if elements != 1 {
            self.cx.note(Rule::CONTENT_IS_A_FRAGMENT);
        }
        if is_document && elements == 0 { Err(ValidationError::NotADocument.into()) } else { Ok(()) }
    }

    /// An element at the top or under a wildcard, for which only a global declaration counts.
    fn undeclared_child(&mut self, node: NodeId, process: Process) -> Result<()> {
        let name = self.input.name(node);
        let declaration = self.collection.global_element(&name.uri, &name.local);
        match process {
            Process::Skip => self.copy(node),
            Process::Strict if declaration.is_none() => {
                self.cx.note(Rule::ELEMENT_NEEDS_DECLARATION);
                return Err(ValidationError::Undeclared { name: name.into(), at: self.at(node) }.into());
            }
            _ => self.element(node, declaration)?,
        }
        Ok(())
    }

    fn element(&mut self, node: NodeId, declaration: Option<ElementId>) -> Result<()> {
        let declaration = declaration.map(|id| &self.collection[id]);
        let ty = self.governing_type(node, declaration)?;
        let nil = self.is_nil(node, declaration)?;
        let name = self.intern(node);
        let copy = self.output.start_element(name);
        self.attributes(node, ty)?;
        let preset = declaration.and_then(|declaration| declaration.preset.as_ref());
        let value = match self.collection.content(ty) {
            _ if nil => Some(self.nil_content(node)?),
            Content::Simple(simple) => Some(self.simple_content(node, simple, preset)?),
            content => {
                recurse(|| self.complex_content(node, ty, content))?;
                preset.map_or(Ok(()), |preset| self.mixed_preset(node, preset))?;
                None
            }
        };
        self.annotations.set(copy, ty, value.as_ref().map(|value| &*value.items));
        self.output.end_element();
        // Defaults can make the copy far larger than the instance.
        Ok(Limit::VALUE_SIZE.check(self.output.size())?)
    }

    /// The declared type, or the one that `xsi:type` puts in its place.
    fn governing_type(&self, node: NodeId, declaration: Option<&Element>) -> Result<TypeId> {
        let (collection, name, at) = (self.collection, || self.name(node), || self.at(node));
        if declaration.is_some_and(|declaration| declaration.is_abstract) {
            self.cx.note(Rule::ABSTRACT_NEEDS_STAND_IN);
            return Err(ValidationError::AbstractElement { name: name(), at: at() }.into());
        }
        let declared = declaration.map_or(TypeId::ANY, |declaration| declaration.ty);
        let mut ty = declared;
        if let Some(attribute) = self.xsi(node, "type") {
            self.cx.note(Rule::XSI_TYPE);
            let text = Spacing::Collapse.apply(self.input.string_value(attribute), self.cx);
            let named = self.place(node).resolve_at_cost(&text, self.cx).map_err(|rejection| match rejection {
                Rejection::Invalid => ValidationError::BadTypeName { value: text.to_string() }.into(),
                other => self.place(node).fault(other, &text),
            })?;
            let found = collection.type_named(&named.uri, &named.local);
            ty = found.ok_or_else(|| ValidationError::UnknownType { name: (&named).into(), at: at() })?;
            let blocked = declaration.map(|declaration| declaration.block).unwrap_or_default();
            if !collection.derives_freely(ty, declared, blocked.union(collection[declared].block)) {
                let from = collection[declared].name.as_ref().map_or("#anonymous".to_owned(), QName::to_string);
                let to = QName::from(&named).to_string();
                return Err(ValidationError::UnrelatedType { name: name(), from, to, at: at() }.into());
            }
        }
        if collection[ty].is_abstract {
            self.cx.note(Rule::ABSTRACT_NEEDS_STAND_IN);
            return Err(ValidationError::AbstractType { name: name(), at: at() }.into());
        }
        Ok(ty)
    }

    fn is_nil(&self, node: NodeId, declaration: Option<&Element>) -> Result<bool> {
        let Some(attribute) = self.xsi(node, "nil") else { return Ok(false) };
        self.cx.note(Rule::XSI_NIL);
        let value = self.read(atomic::Type::Boolean.into(), self.input.string_value(attribute), attribute)?;
        let nil = value.canonical == "true";
        let is_fixed = |declaration: &Element| declaration.preset.as_ref().is_some_and(|preset| preset.fixed);
        if nil && declaration.is_some_and(|declaration| !declaration.nillable || is_fixed(declaration)) {
            return Err(ValidationError::NotNillable { name: self.name(node), at: self.at(node) }.into());
        }
        Ok(nil)
    }

    fn nil_content(&mut self, node: NodeId) -> Result<SimpleValue> {
        for child in self.input.children(node) {
            if matches!(self.input.kind(child), Kind::Element | Kind::Text) {
                return Err(ValidationError::NilWithContent { name: self.name(node), at: self.at(node) }.into());
            }
            self.copy(child);
        }
        Ok(SimpleValue { items: Default::default(), canonical: EcoString::new() })
    }

    fn simple_content(&mut self, node: NodeId, ty: TypeId, preset: Option<&Preset>) -> Result<SimpleValue> {
        let input = self.input;
        for child in input.children(node) {
            match input.kind(child) {
                Kind::Element => {
                    self.cx.note(Rule::CONTENT_KIND);
                    return Err(ValidationError::ElementInValue { name: self.name(child), at: self.at(child) }.into());
                }
                Kind::Text => {}
                _ => self.copy(child),
            }
        }
        let text = match (input.string_value(node), preset) {
            ("", Some(preset)) => {
                self.cx.note(Rule::DEFAULTS_ARE_STORED);
                &preset.value.canonical
            }
            (text, _) => text,
        };
        let value = self.read(ty, text, node)?;
        self.check_fixed(node, &value, preset)?;
        self.output.text(self.stored(text, &value));
        Ok(value)
    }

    fn complex_content(&mut self, node: NodeId, ty: TypeId, content: Content) -> Result<()> {
        let (collection, input) = (self.collection, self.input);
        let Some(complex) = collection.complex(ty) else { return Ok(()) };
        let model = complex.model(collection);
        self.cx.note(match ty {
            TypeId::ANY => Rule::ANY_TYPE_IS_LAX,
            _ if model.is_all() => Rule::ALL_GROUP,
            _ => Rule::CONTENT_MODEL,
        });
        let mut matcher = Matcher::new(model, self.cx)?;
        for child in input.children(node) {
            match input.kind(child) {
                Kind::Element => self.child(child, &mut matcher)?,
                Kind::Text => {
                    self.cx.note(Rule::CONTENT_KIND);
                    if content == Content::Mixed {
                        self.copy(child);
                    } else if self.is_significant_text(child) {
                        return Err(ValidationError::Text { at: self.at(node) }.into());
                    }
                }
                _ => self.copy(child),
            }
        }
        if !matcher.is_complete() {
            return Err(ValidationError::MissingElement {
                expected: matcher.expected(collection, self.cx),
                at: self.at(node),
            }
            .into());
        }
        Ok(())
    }

    fn child(&mut self, node: NodeId, matcher: &mut Matcher<'a>) -> Result<()> {
        let found = self.input.name(node);
        let refusal = match matcher.take(&found.uri, &found.local, self.cx)? {
            Ok(Child::Element(id)) => {
                if self.collection[id].head.is_some() {
                    self.cx.note(Rule::SUBSTITUTION_GROUPS);
                }
                return self.element(node, Some(id));
            }
            Ok(Child::Wildcard(wildcard)) => {
                self.note_wildcard(wildcard.process);
                return self.undeclared_child(node, wildcard.process);
            }
            Err(refusal) => refusal,
        };
        let (name, at) = (self.name(node), self.at(node));
        let error = match (refusal, matcher.expected(self.collection, self.cx)) {
            (Refusal::Repeated, _) => ValidationError::RepeatedInAll { name, at },
            (Refusal::Unexpected, expected) if expected.is_empty() => ValidationError::ExtraElement { name, at },
            (Refusal::Unexpected, expected) => ValidationError::WrongElement { expected, name, at },
        };
        Err(error.into())
    }

    fn note_wildcard(&self, process: Process) {
        self.cx.note(match process {
            Process::Skip => Rule::SKIP_WILDCARD,
            Process::Lax => Rule::LAX_WILDCARD,
            Process::Strict => Rule::STRICT_WILDCARD,
        });
    }

    /// Applies the default or fixed text of an element with mixed content.
    fn mixed_preset(&mut self, node: NodeId, preset: &Preset) -> Result<()> {
        let has_elements = self.input.children(node).any(|child| self.input.kind(child) == Kind::Element);
        let text = self.input.string_value(node);
        if has_elements && preset.fixed {
            self.cx.note(Rule::FIXED_VALUES);
            return Err(ValidationError::ElementInFixed { name: self.name(node), at: self.at(node) }.into());
        }
        if text.is_empty() && !has_elements {
            self.cx.note(Rule::DEFAULTS_ARE_STORED);
            self.cx.spend(preset.value.canonical.len() / 16)?;
            self.output.text(&preset.value.canonical);
            return Ok(());
        }
        self.check_fixed(node, &self.read(TypeId::ANY_SIMPLE, text, node)?, Some(preset))
    }

    fn check_fixed(&self, node: NodeId, value: &SimpleValue, preset: Option<&Preset>) -> Result<()> {
        let Some(preset) = preset.filter(|preset| preset.fixed) else { return Ok(()) };
        self.cx.note(Rule::FIXED_VALUES);
        if value.canonical == preset.value.canonical || same_values(&value.items, &preset.value.items, self.cx) {
            return Ok(());
        }
        Err(ValidationError::NotFixedValue { name: self.name(node), at: self.at(node) }.into())
    }

    fn read(&self, ty: TypeId, text: &str, node: NodeId) -> Result<SimpleValue> {
        self.cx.note(Rule::SIMPLE_VALUES);
        let place = self.place(node);
        self.collection.read(ty, text, place, self.cx).map_err(|rejection| place.fault(rejection, text))
    }

    fn stored<'t>(&self, text: &'t str, value: &'t SimpleValue) -> &'t str {
        if value.canonical != text && self.cx.applies(Rule::LEXICAL_FORM_LOST) { &value.canonical } else { text }
    }

    /// Copies a node and all that is in it, without types.
    fn copy(&mut self, node: NodeId) {
        let input = self.input;
        let value = input.string_value(node);
        match input.kind(node) {
            Kind::Document | Kind::Element => {
                let name = self.intern(node);
                self.output.start_element(name);
                input.tag_items(node).chain(input.children(node)).for_each(|part| recurse(|| self.copy(part)));
                self.output.end_element();
            }
            Kind::Attribute => {
                let name = self.intern(node);
                self.output.attribute(name, value);
            }
            Kind::Declaration => self.output.declaration(&input.name(node).local, value),
            Kind::Text => self.output.text(value),
            Kind::Comment => _ = self.output.comment(value),
            Kind::Instruction => _ = self.output.instruction(&input.name(node).local, value),
        }
    }

    fn is_significant_text(&self, node: NodeId) -> bool {
        self.input.kind(node) == Kind::Text && !self.input.string_value(node).chars().all(is_space)
    }

    fn xsi(&self, element: NodeId, local: &str) -> Option<NodeId> {
        self.input.attributes(element).find(|&attribute| self.input.name(attribute).is(XSI_NAMESPACE, local))
    }

    fn intern(&mut self, node: NodeId) -> NameId {
        let name = self.input.name(node);
        self.output.intern(&name.prefix, &name.local, &name.uri)
    }

    fn name(&self, node: NodeId) -> QName {
        self.input.name(node).into()
    }

    fn place(&self, node: NodeId) -> Place<'a> {
        Place { document: self.input, node }
    }

    fn at(&self, node: NodeId) -> String {
        location(self.input, node)
    }
}
