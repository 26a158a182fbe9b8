//! The second pass: checks each XSD element by itself, in the server's order.

use std::num::IntErrorKind;

use hashbrown::HashSet;

use super::grammar;
use super::index::{Index, Space};
use super::node::Node;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::recurse;
use crate::rules::Rule;
use crate::schema::error::SyntaxError;
use crate::schema::facets::Facet;
use crate::xml::chars::is_ncname;
use crate::xml::{XS_NAMESPACE, XSI_NAMESPACE};

const LONGEST_NAME: usize = 1000;

pub(super) struct Checker<'a> {
    index: &'a Index<'a>,
    cx: &'a Context,
    ids: HashSet<&'a str, foldhash::fast::FixedState>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(index: &'a Index<'a>, cx: &'a Context) -> Self {
        Self { index, cx, ids: HashSet::default() }
    }

    pub(super) fn check_schema(&mut self, schema: Node<'a>) -> Result<()> {
        self.attributes(schema)?;
        if matches!(schema.get("targetNamespace"), Some("" | XS_NAMESPACE | XSI_NAMESPACE)) {
            return Err(self.refuse(SyntaxError::BadTargetNamespace));
        }
        if schema.has_text() {
            return Err(self.refuse(SyntaxError::Text { at: schema.location() }));
        }
        schema.children().try_for_each(|global| {
            self.index.check_unique(global, self.cx)?;
            self.check(global)
        })
    }

    fn check(&mut self, node: Node<'a>) -> Result<()> {
        match node.tag() {
            "annotation" => return Ok(()),
            tag @ ("key" | "keyref" | "unique") => {
                self.cx.note(Rule::NO_IDENTITY_CONSTRAINTS);
                return Err(SyntaxError::Unsupported { syntax: tag.to_owned() }.into());
            }
            _ => {}
        }
        required(node).map_err(|error| self.refuse(error))?;
        self.references(node)?;
        self.attributes(node)?;
        combinations(node).and_then(|()| placement(node)).map_err(|error| self.refuse(error))?;
        if node.tag() == "choice" && is_empty(node) && node.occurs().min > 0 && self.cx.applies(Rule::NO_EMPTY_CHOICE) {
            return Err(SyntaxError::EmptyChoice { at: node.location() }.into());
        }
        node.children().try_for_each(|child| recurse(|| self.check(child)))
    }

    fn references(&self, node: Node<'a>) -> Result<()> {
        let (index, cx) = (self.index, self.cx);
        let allowed = grammar::attributes(node);
        for (name, value) in node.attributes().filter(|(name, _)| allowed.contains(name)) {
            match (name, Space::of(node.tag())) {
                ("type" | "base" | "itemType", _) => _ = index.find_type(node, value, cx)?,
                ("ref" | "substitutionGroup", Some(space)) => _ = index.find(node, value, space, cx)?,
                ("memberTypes", _) => {
                    value
                        .split_ascii_whitespace()
                        .try_for_each(|member| index.find_type(node, member, cx).map(drop))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn attributes(&mut self, node: Node<'a>) -> Result<()> {
        let allowed = grammar::attributes(node);
        let mut has_preset = false;
        for (name, value) in node.attributes() {
            let second_preset = matches!(name, "default" | "fixed") && std::mem::replace(&mut has_preset, true);
            let beside_ref = node.tag() == "element"
                && matches!(name, "default" | "fixed" | "nillable" | "block")
                && node.has("ref");
            if name != "id" && !allowed.contains(&name) || second_preset || beside_ref {
                return Err(self.refuse(SyntaxError::UnknownAttribute { name: name.to_owned(), at: node.location() }));
            }
            self.value(node, name, value).map_err(|error| self.refuse(error))?;
        }
        Ok(())
    }

    fn value(&mut self, node: Node<'a>, name: &str, value: &'a str) -> Result<(), SyntaxError> {
        let cx = self.cx;
        let facet = Facet::from_name(node.tag());
        let wrong_type = |ty| SyntaxError::WrongValueType { name: name.to_owned(), ty, value: value.to_owned() };
        let is_boolean = matches!(value, "true" | "false" | "1" | "0");
        let valid = match (name, grammar::keywords(node.tag(), name)) {
            ("block" | "final" | "blockDefault" | "finalDefault", Some(known)) => self.is_word_set(value, known),
            (_, Some(known)) => known.contains(&value),
            ("name", _) => return self.name(value),
            ("id", _) if !is_ncname(value) => return Err(wrong_type("ID")),
            ("id", _) if !self.ids.insert(value) => {
                cx.note(Rule::UNIQUE_COMPONENT_IDS);
                return Err(SyntaxError::RepeatedId { id: value.to_owned() });
            }
            ("nillable" | "abstract" | "mixed", _) if !is_boolean => return Err(wrong_type("boolean")),
            ("fixed", _) if facet.is_some() && !is_boolean => return Err(wrong_type("boolean")),
            ("maxOccurs", _) if value == "unbounded" => true,
            ("minOccurs" | "maxOccurs", _) if count(name, value)?.is_none() => {
                cx.note(Rule::COUNTS_FIT_32_BITS);
                return Err(SyntaxError::OccursRange { name: name.to_owned(), value: value.to_owned() });
            }
            ("value", _) if let Some(facet) = facet.filter(|facet| facet.is_length() || facet.is_digits()) => {
                if count(name, value)?.is_none_or(|count| count == 0 && facet == Facet::TotalDigits) {
                    cx.note(Rule::COUNTS_FIT_32_BITS);
                    return Err(SyntaxError::FacetRange { facet: facet.name() });
                }
                true
            }
            ("namespace", _) if node.tag() != "import" => match value {
                "" => !self.forbids(Rule::WILDCARD_NEEDS_NAMESPACE),
                "##any" | "##other" => true,
                _ => value
                    .split_ascii_whitespace()
                    .all(|word| !word.starts_with("##") || matches!(word, "##local" | "##targetNamespace")),
            },
            _ => true,
        };
        if valid { Ok(()) } else { Err(SyntaxError::WrongValue { name: name.to_owned(), value: value.to_owned() }) }
    }

    fn is_word_set(&self, value: &str, known: &[&str]) -> bool {
        let words = || value.split_ascii_whitespace();
        let repeats = || known.iter().any(|known| words().filter(|word| word == known).count() > 1);
        value == "#all"
            || words().all(|word| known.contains(&word)) && !(repeats() && self.forbids(Rule::NO_REPEATED_KEYWORD))
    }

    fn name(&self, name: &str) -> Result<(), SyntaxError> {
        if name.split_once(':').is_some_and(|(prefix, local)| is_ncname(prefix) && is_ncname(local)) {
            return Err(SyntaxError::QualifiedName { name: name.to_owned() });
        }
        if !is_ncname(name) {
            return Err(SyntaxError::BadName { name: name.to_owned() });
        }
        if name.chars().nth(LONGEST_NAME).is_some() || name.chars().any(|c| c.len_utf16() > 1) {
            self.cx.note(Rule::COMPONENT_NAMES);
            return Err(SyntaxError::UnstorableName);
        }
        Ok(())
    }

    /// Whether a documented limit is in force. No page gives the error for it.
    fn forbids(&self, limit: Rule) -> bool {
        let applies = self.cx.applies(limit);
        if applies {
            self.cx.note(Rule::LIKELIEST_SCHEMA_ERROR);
        }
        applies
    }

    fn refuse(&self, error: SyntaxError) -> Fault {
        self.cx.note(Rule::SCHEMA_GRAMMAR);
        error.into()
    }
}

/// Reads a whole number, which is `None` unless it lies between 0 and 2^31 - 1.
fn count(name: &str, value: &str) -> Result<Option<i32>, SyntaxError> {
    match value.parse::<i32>() {
        Ok(count) => Ok((count >= 0).then_some(count)),
        Err(error) if matches!(error.kind(), IntErrorKind::PosOverflow | IntErrorKind::NegOverflow) => Ok(None),
        Err(_) => Err(SyntaxError::NotANumber { name: name.to_owned() }),
    }
}

/// Whether an element has no children but an annotation.
pub(super) fn is_empty(node: Node) -> bool {
    node.children().all(|child| child.tag() == "annotation")
}

/// The server drops such a group before it looks at where the group stands.
pub(super) fn is_void(node: Node) -> bool {
    node.tag() == "choice" && is_empty(node) && node.occurs().min == 0 && node.parent().tag() != "choice"
}

fn required(node: Node) -> Result<(), SyntaxError> {
    let inline_type = || node.child(&["simpleType"]).is_some();
    Err(match node.tag() {
        "element" | "attribute" if !node.has("name") && !node.has("ref") => node.lacks("name"),
        "group" | "attributeGroup" if !node.is_global() && !node.has("ref") => node.lacks("ref"),
        "restriction" | "extension" if !(node.has("base") || node.parent().tag() == "simpleType" && inline_type()) => {
            SyntaxError::MissingBase { at: node.location() }
        }
        "list" if !node.has("itemType") && !inline_type() => SyntaxError::MissingItemType { at: node.location() },
        "union" if node.get("memberTypes").is_none_or(str::is_empty) && !inline_type() => {
            SyntaxError::MissingMembers { at: node.location() }
        }
        tag @ ("simpleType" | "simpleContent" | "complexContent" | "group") if !node.has("ref") && is_empty(node) => {
            SyntaxError::MissingContent { name: tag.to_owned() }
        }
        tag if Facet::from_name(tag).is_some() && !node.has("value") => node.lacks("value"),
        _ => return Ok(()),
    })
}

fn combinations(node: Node) -> Result<(), SyntaxError> {
    let (at, occurs) = (|| node.location(), node.occurs());
    let beside_ref = |name| node.has("ref") && node.has(name);
    Err(match node.get("use") {
        _ if beside_ref("name") => SyntaxError::NameAndRef { at: at() },
        _ if beside_ref("type") => SyntaxError::TypeAndRef { at: at() },
        _ if beside_ref("form") => SyntaxError::FormAndRef { at: at() },
        _ if occurs.min > occurs.max => SyntaxError::MinAboveMax { at: at() },
        Some(value) if value != "optional" && node.has("default") => {
            SyntaxError::WrongValue { name: "use".to_owned(), value: value.to_owned() }
        }
        _ => return Ok(()),
    })
}

fn placement(node: Node) -> Result<(), SyntaxError> {
    if node.has_text() {
        return Err(SyntaxError::Text { at: node.location() });
    }
    let mut steps = grammar::children(node);
    let mut has_type = node.has("type") || node.has("itemType");
    for (position, child) in node.children().enumerate() {
        let tag = child.tag();
        if position == 0 && tag == "annotation" || is_void(child) && steps.iter().any(|step| step.takes(tag)) {
            continue;
        }
        if matches!(tag, "simpleType" | "complexType") {
            if matches!(node.tag(), "element" | "attribute" | "list") && std::mem::replace(&mut has_type, true) {
                return Err(SyntaxError::TwoTypes { at: child.location() });
            }
            if node.has("base") && node.parent().tag() == "simpleType" {
                return Err(SyntaxError::TwoBases { at: child.location() });
            }
        }
        let step = steps.iter().position(|step| step.takes(tag)).ok_or_else(|| child.misplaced())?;
        steps = &steps[step + usize::from(!steps[step].repeats)..];
    }
    Ok(())
}
