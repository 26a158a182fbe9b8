//! Annotated XSD.

use hashbrown::HashMap;
use smallvec::smallvec;

use super::markup::{Element, Namespace};
use super::{Kind, Language, NodeType, Outline};
use crate::context::Context;
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::sqlxml::error::Result;

pub(super) struct Xsd<'a> {
    schema: &'a Element,
    /// The top-level components, by their tag and name.
    components: HashMap<(&'a str, &'a str), &'a Element, foldhash::fast::FixedState>,
    cx: &'a Context,
}

impl<'a> Xsd<'a> {
    pub(super) fn new(schema: &'a Element, cx: &'a Context) -> Result<Self> {
        let mut components = HashMap::default();
        for child in own_children(schema) {
            if matches!(child.name.as_str(), "include" | "import" | "redefine") {
                return Err(child.unsupported(format_args!("xsd:{}", child.name)));
            }
            if child.plain("substitutionGroup").is_some() {
                return Err(child.unsupported("a substitution group"));
            }
            if let Some(name) = child.plain("name")
                && components.insert((child.name.as_str(), name), child).is_some()
            {
                return Err(child.malformed(format_args!("the {} `{name}` is declared twice", child.name)));
            }
        }
        Ok(Self { schema, components, cx })
    }

    /// There is one schema document, so the local part of a name is enough to find a component.
    fn component(&self, tag: &'a str, name: &'a str) -> Option<&'a Element> {
        self.components.get(&(tag, local_part(name))).copied()
    }

    /// The component that an element refers to, or else the element itself.
    fn referent(&self, element: &'a Element) -> Result<&'a Element> {
        let Some(name) = element.plain("ref") else { return Ok(element) };
        let missing = || element.malformed(format_args!("there is no global {} `{name}`", element.name));
        self.component(&element.name, name).ok_or_else(missing)
    }

    fn is_qualified(&self, declaration: &'a Element, name: &'a str) -> bool {
        let is_global = || self.component(&declaration.name, name).is_some_and(|it| std::ptr::eq(it, declaration));
        let default = if declaration.name == "element" { "elementFormDefault" } else { "attributeFormDefault" };
        self.schema.plain("targetNamespace").is_some_and(|uri| !uri.is_empty())
            && (is_global() || declaration.plain("form").or(self.schema.plain(default)) == Some("qualified"))
    }

    /// Adds what the type of this name contributes.
    fn named_type(&self, user: &'a Element, name: &'a str, outline: &mut Outline<'a>, depth: usize) -> Result<()> {
        if user.type_namespace == Namespace::Xsd
            && let Some(ty) = NodeType::of_xsd(local_part(name))
        {
            self.cx.note(Rule::TYPE_FROM_XSD);
            outline.ty = Some(ty);
            return Ok(());
        }
        let definition = self.component("complexType", name).or_else(|| self.component("simpleType", name));
        let definition = definition.ok_or_else(|| user.malformed(format_args!("there is no type `{name}`")))?;
        self.part(definition, outline, depth + 1)
    }

    /// Adds what a type definition, or a part of one, contributes.
    fn part(&self, part: &'a Element, outline: &mut Outline<'a>, depth: usize) -> Result<()> {
        Limit::XSD_NESTING.check(depth)?;
        self.cx.spend(1 + part.children.len())?;
        match part.name.as_str() {
            "element" | "attribute" => {
                outline.members.push(part);
                return Ok(());
            }
            "complexType" => {
                outline.sites.push(part);
                outline.ty = matches!(part.plain("mixed"), Some("true" | "1")).then_some(NodeType::Untyped);
            }
            "list" | "union" => {
                outline.ty = Some(NodeType::Untyped);
                return Ok(());
            }
            "extension" | "restriction" => {
                if let Some(base) = part.plain("base") {
                    recurse(|| self.named_type(part, base, outline, depth))?;
                }
                // A restriction inherits attributes, but spells out its elements again.
                if part.name == "restriction" {
                    self.cx.spend(outline.members.len().saturating_mul(part.children.len()))?;
                    let is_respelled = |base: &Element| own_children(part).any(|own| same_attribute(own, base));
                    outline.members.retain(|member| member.name == "attribute" && !is_respelled(member));
                }
            }
            "simpleType" | "simpleContent" | "complexContent" => {}
            "sequence" | "choice" | "all" | "group" | "attributeGroup" => {}
            // Facets, wildcards and identity constraints map to nothing.
            _ => return Ok(()),
        }
        own_children(self.referent(part)?).try_for_each(|child| recurse(|| self.part(child, outline, depth + 1)))?;
        if part.name == "complexContent" {
            outline.ty = None;
        }
        Ok(())
    }
}

impl<'a> Language<'a> for Xsd<'a> {
    const ANNOTATIONS: Namespace = Namespace::XsdAnnotations;
    const MAPPED: &'static str = "mapped";
    const RELATIONSHIP: [&'static str; 4] = ["parent", "parent-key", "child", "child-key"];
    const MODELLED: &'static [&'static str] = &["mapped", "hide", "relationship"];
    const SITES: &'static [&'static str] = &["element", "attribute", "complexType"];

    fn global_elements(&self) -> impl Iterator<Item = &'a Element> {
        self.schema.children(Namespace::Xsd, "element")
    }

    fn outline(&self, member: &'a Element) -> Result<Outline<'a>> {
        let declaration = self.referent(member)?;
        let name = declaration.required("name")?;
        let mut outline = Outline {
            kind: if member.name == "element" { Kind::Element } else { Kind::Attribute },
            name,
            qualified: self.is_qualified(declaration, name),
            sites: smallvec![member],
            ty: Some(NodeType::Untyped),
            members: Vec::new(),
        };
        if !std::ptr::eq(member, declaration) {
            outline.sites.push(declaration);
        }
        match declaration.plain("type") {
            Some(name) => self.named_type(declaration, name, &mut outline, 0)?,
            None => own_children(declaration).try_for_each(|child| self.part(child, &mut outline, 0))?,
        }
        outline.members.retain(|member| member.plain("use") != Some("prohibited"));
        Ok(outline)
    }

    fn relationships(site: &'a Element) -> impl Iterator<Item = &'a Element> {
        site.children(Namespace::Xsd, "annotation")
            .flat_map(|annotation| annotation.children(Namespace::Xsd, "appinfo"))
            .flat_map(|appinfo| appinfo.children(Self::ANNOTATIONS, "relationship"))
    }
}

fn own_children(element: &Element) -> impl Iterator<Item = &Element> {
    element.children.iter().filter(|child| child.namespace == Namespace::Xsd)
}

fn same_attribute(left: &Element, right: &Element) -> bool {
    left.name == right.name && left.plain("name") == right.plain("name") && left.plain("ref") == right.plain("ref")
}

fn local_part(name: &str) -> &str {
    name.split_once(':').map_or(name, |(_, local)| local)
}
