//! Annotated XDR, the schema language that came before XSD.

use smallvec::smallvec;

use super::markup::{Element, Namespace};
use super::{Kind, Language, NodeType, Outline};
use crate::context::Context;
use crate::rules::Rule;
use crate::sqlxml::error::Result;

pub(super) struct Xdr<'a> {
    schema: &'a Element,
    cx: &'a Context,
}

impl<'a> Xdr<'a> {
    pub(super) fn new(schema: &'a Element, cx: &'a Context) -> Self {
        Self { schema, cx }
    }

    /// The `ElementType` or `AttributeType` that a member refers to, or else the member itself.
    fn definition(&self, member: &'a Element) -> Result<&'a Element> {
        let tag = match member.name.as_str() {
            "element" => "ElementType",
            "attribute" => "AttributeType",
            _ => return Ok(member),
        };
        let name = member.required("type")?;
        let declares = |candidate: &&Element| candidate.children.as_ptr_range().contains(&std::ptr::from_ref(member));
        let owner = self.global_elements().find(declares);
        self.cx.spend(self.schema.children.len() + owner.map_or(0, |owner| owner.children.len()))?;
        let mut visible = owner.into_iter().chain([self.schema]).flat_map(|scope| scope.children(Namespace::Xdr, tag));
        let missing = || member.malformed(format_args!("there is no {tag} `{name}`"));
        visible.find(|definition| definition.plain("name") == Some(name)).ok_or_else(missing)
    }

    fn declared_type(&self, site: &Element) -> Result<Option<NodeType>> {
        let mut holders = std::iter::once(site).chain(site.children(Namespace::Xdr, "datatype"));
        let Some(name) = holders.find_map(|holder| holder.attribute(Namespace::XdrTypes, "type")) else {
            return Ok(None);
        };
        self.cx.note(Rule::TYPE_FROM_XDR);
        let unknown = || site.malformed(format_args!("there is no type `{name}`"));
        NodeType::of_xdr(name.trim_ascii()).map(Some).ok_or_else(unknown)
    }
}

impl<'a> Language<'a> for Xdr<'a> {
    const ANNOTATIONS: Namespace = Namespace::XdrAnnotations;
    const MAPPED: &'static str = "map-field";
    const RELATIONSHIP: [&'static str; 4] = ["key-relation", "key", "foreign-relation", "foreign-key"];
    const MODELLED: &'static [&'static str] = &["map-field"];
    const SITES: &'static [&'static str] = &["ElementType", "AttributeType", "element", "attribute"];

    fn global_elements(&self) -> impl Iterator<Item = &'a Element> {
        self.schema.children(Namespace::Xdr, "ElementType")
    }

    fn outline(&self, member: &'a Element) -> Result<Outline<'a>> {
        let definition = self.definition(member)?;
        let mut members = Vec::new();
        add_members(definition, &mut members);
        let declared = self.declared_type(member)?.or(self.declared_type(definition)?);
        let has_text = match definition.plain("content") {
            Some("empty" | "eltOnly") => false,
            Some("textOnly") => true,
            _ => members.is_empty() || declared.is_some(),
        };
        let is_own = std::ptr::eq(member, definition);
        Ok(Outline {
            kind: if definition.name == "ElementType" { Kind::Element } else { Kind::Attribute },
            name: definition.required("name")?,
            qualified: false,
            sites: if is_own { smallvec![member] } else { smallvec![member, definition] },
            ty: has_text.then(|| declared.unwrap_or(NodeType::Untyped)),
            members,
        })
    }

    fn relationships(site: &'a Element) -> impl Iterator<Item = &'a Element> {
        site.children(Self::ANNOTATIONS, "relationship")
    }
}

fn add_members<'a>(parent: &'a Element, members: &mut Vec<&'a Element>) {
    for child in parent.children.iter().filter(|child| child.namespace == Namespace::Xdr) {
        match child.name.as_str() {
            "element" | "attribute" => members.push(child),
            "group" => add_members(child, members),
            _ => {}
        }
    }
}
