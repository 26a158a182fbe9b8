//! The first pass: the global components of all the schemas, by name.

use hashbrown::HashSet;

use super::node::{Node, NodeKey};
use crate::context::Context;
use crate::fault::Result;
use crate::rules::Rule;
use crate::schema::TypeId;
use crate::schema::error::SyntaxError;
use crate::schema::name::NameMap;
use crate::xml::XS_NAMESPACE;

/// Names need only be unique within their space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
}

impl Space {
    pub(super) fn of(tag: &str) -> Option<Self> {
        Some(match tag {
            "simpleType" | "complexType" => Self::Type,
            "element" => Self::Element,
            "attribute" => Self::Attribute,
            "group" => Self::Group,
            "attributeGroup" => Self::AttributeGroup,
            _ => return None,
        })
    }
}

/// What a reference to a type finds.
pub(super) enum TypeSource<'a> {
    Builtin(TypeId),
    Defined(Node<'a>),
}

#[derive(Default)]
pub(super) struct Index<'a> {
    /// In document order.
    pub(super) globals: Vec<Node<'a>>,
    /// By space. The first of two with one name is kept.
    named: [NameMap<Node<'a>>; 5],
    /// Each schema with each namespace that it imports.
    imports: HashSet<(NodeKey, &'a str), foldhash::fast::FixedState>,
}

impl<'a> Index<'a> {
    pub(super) fn add_schema(&mut self, schema: Node<'a>, cx: &Context) -> Result<()> {
        let mut defines = false;
        for child in schema.children() {
            match child.tag() {
                "annotation" => {}
                "import" if !defines => self.add_import(child, cx)?,
                "include" | "notation" => {
                    cx.note(Rule::NO_INCLUDE_OR_NOTATION);
                    return Err(SyntaxError::Unsupported { syntax: format!("<{}>", child.written_name()) }.into());
                }
                "redefine" => {
                    cx.note(Rule::NO_REDEFINE);
                    return Err(SyntaxError::Redefine.into());
                }
                tag => {
                    defines = true;
                    self.add_global(child, Space::of(tag).ok_or_else(|| child.misplaced())?, cx)?;
                }
            }
        }
        Ok(())
    }

    fn add_import(&mut self, import: Node<'a>, cx: &Context) -> Result<()> {
        cx.note(Rule::IMPORTS);
        let namespace = import.get("namespace").unwrap_or("");
        if namespace == import.target_namespace() {
            return Err(SyntaxError::ImportsItself.into());
        }
        self.imports.insert((import.parent().key(), namespace));
        Ok(())
    }

    fn add_global(&mut self, global: Node<'a>, space: Space, cx: &Context) -> Result<()> {
        global.get("name").ok_or_else(|| global.lacks("name"))?;
        self.named[space as usize].entry(global.name()).or_insert(global);
        self.globals.push(global);
        if space == Space::Type { self.check_unique(global, cx) } else { Ok(()) }
    }

    pub(super) fn check_unique(&self, global: Node, cx: &Context) -> Result<()> {
        let name = global.name();
        let first = Space::of(global.tag()).and_then(|space| self.named[space as usize].get(&name));
        if first.is_some_and(|first| first.key() != global.key()) {
            cx.note(Rule::UNIQUE_NAMES);
            return Err(SyntaxError::Redefined { name: name.local.into() }.into());
        }
        Ok(())
    }

    /// Follows a reference that is written at `from`.
    pub(super) fn find(&self, from: Node<'a>, qname: &str, space: Space, cx: &Context) -> Result<Node<'a>> {
        let name = from.resolve(qname)?;
        let visible = name.uri == from.target_namespace() || self.imports.contains(&(from.schema().key(), &*name.uri));
        if let Some(found) = self.named[space as usize].get(&name).filter(|_| visible) {
            return Ok(*found);
        }
        cx.note(Rule::REFERENCES_RESOLVE);
        let (name, uri) = (name.local.into(), String::from(name.uri));
        Err(if uri.is_empty() {
            SyntaxError::Undefined { name }
        } else {
            SyntaxError::UndefinedInNamespace { name, uri }
        }
        .into())
    }

    pub(super) fn find_type(&self, from: Node<'a>, qname: &str, cx: &Context) -> Result<TypeSource<'a>> {
        let name = from.resolve(qname)?;
        if name.is(XS_NAMESPACE, "NOTATION") {
            cx.note(Rule::NO_INCLUDE_OR_NOTATION);
            return Err(SyntaxError::Notation.into());
        }
        match (name.uri == XS_NAMESPACE).then(|| TypeId::from_xs_name(&name.local)).flatten() {
            Some(builtin) => Ok(TypeSource::Builtin(builtin)),
            None => self.find(from, qname, Space::Type, cx).map(TypeSource::Defined),
        }
    }
}
