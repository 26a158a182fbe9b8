//! Which attributes and children each XSD element may have.

use super::node::Node;
use crate::schema::facets::Facet;

pub(super) const MODEL_GROUPS: &[&str] = &["sequence", "choice", "all", "group"];

/// Children that may come at one place. The tag `facet` stands for every facet.
pub(super) struct Step {
    tags: &'static [&'static str],
    pub(super) repeats: bool,
}

impl Step {
    pub(super) fn takes(&self, tag: &str) -> bool {
        self.tags.contains(&tag) || self.tags == ["facet"] && Facet::from_name(tag).is_some()
    }
}

const fn one(tags: &'static [&'static str]) -> Step {
    Step { tags, repeats: false }
}

const fn many(tags: &'static [&'static str]) -> Step {
    Step { tags, repeats: true }
}

const SIMPLE_TYPE: Step = one(&["simpleType"]);
const FACETS: Step = many(&["facet"]);
const MODEL: Step = one(MODEL_GROUPS);
const ATTRIBUTES: Step = many(&["attribute", "attributeGroup"]);
const ANY_ATTRIBUTE: Step = one(&["anyAttribute"]);

/// The children, in order, that may follow an element's annotation.
pub(super) fn children(node: Node) -> &'static [Step] {
    match (node.tag(), node.parent().tag()) {
        _ if node.has("ref") => &[],
        ("element", _) => const { &[one(&["simpleType", "complexType"]), many(&["key", "keyref", "unique"])] },
        ("attribute" | "list", _) => &[SIMPLE_TYPE],
        ("simpleType", _) => const { &[one(&["restriction", "list", "union"])] },
        ("union", _) => const { &[many(&["simpleType"])] },
        ("complexType", _) if node.child(&["simpleContent", "complexContent"]).is_some() => {
            const { &[one(&["simpleContent", "complexContent"])] }
        }
        ("simpleContent" | "complexContent", _) => const { &[one(&["restriction", "extension"])] },
        ("restriction", "simpleType") => &[SIMPLE_TYPE, FACETS],
        ("restriction", "simpleContent") => &[SIMPLE_TYPE, FACETS, ATTRIBUTES, ANY_ATTRIBUTE],
        ("extension", "simpleContent") | ("attributeGroup", _) => &[ATTRIBUTES, ANY_ATTRIBUTE],
        ("complexType" | "restriction" | "extension", _) => &[MODEL, ATTRIBUTES, ANY_ATTRIBUTE],
        ("group", _) => const { &[one(&["sequence", "choice", "all"])] },
        ("sequence" | "choice", _) => const { &[many(&["element", "sequence", "choice", "group", "any"])] },
        ("all", _) => const { &[many(&["element"])] },
        _ => &[],
    }
}

/// The attributes that an element may have besides `id`.
pub(super) fn attributes(node: Node) -> &'static [&'static str] {
    match (node.tag(), node.is_global()) {
        ("schema", _) => &[
            "targetNamespace",
            "version",
            "elementFormDefault",
            "attributeFormDefault",
            "blockDefault",
            "finalDefault",
        ],
        ("import", _) => &["namespace", "schemaLocation"],
        // The server lets `form` pass on a global element, and `abstract` on a group.
        ("element", true) => {
            &["name", "type", "default", "fixed", "nillable", "block", "form", "final", "abstract", "substitutionGroup"]
        }
        ("element", false) => {
            &["name", "type", "default", "fixed", "nillable", "block", "form", "ref", "minOccurs", "maxOccurs"]
        }
        ("attribute", true) => &["name", "type", "default", "fixed", "form"],
        ("attribute", false) => &["name", "type", "default", "fixed", "form", "ref", "use"],
        ("simpleType", true) => &["name", "final"],
        ("complexType", true) => &["name", "mixed", "abstract", "block", "final"],
        ("complexType" | "complexContent", _) => &["mixed"],
        ("group", true) => &["name", "abstract"],
        ("group", false) => &["name", "ref", "minOccurs", "maxOccurs"],
        ("attributeGroup", true) => &["name"],
        ("attributeGroup", false) => &["name", "ref"],
        ("sequence" | "choice" | "all", _) if !node.parent().is_global() || node.parent().tag() != "group" => {
            &["minOccurs", "maxOccurs"]
        }
        ("any", _) => &["namespace", "processContents", "minOccurs", "maxOccurs"],
        ("anyAttribute", _) => &["namespace", "processContents"],
        ("restriction" | "extension", _) => &["base"],
        ("list", _) => &["itemType"],
        ("union", _) => &["memberTypes"],
        ("pattern" | "enumeration", _) => &["value"],
        (tag, _) if Facet::from_name(tag).is_some() => &["value", "fixed"],
        _ => &[],
    }
}

/// The words that an attribute takes, if it takes only words.
pub(super) fn keywords(tag: &str, attribute: &str) -> Option<&'static [&'static str]> {
    Some(match (attribute, tag) {
        ("form" | "elementFormDefault" | "attributeFormDefault", _) => &["qualified", "unqualified"],
        ("use", _) => &["optional", "required", "prohibited"],
        ("processContents", _) => &["strict", "lax", "skip"],
        ("value", "whiteSpace") => &["preserve", "replace", "collapse"],
        ("block", "element") | ("blockDefault", _) => &["extension", "restriction", "substitution"],
        ("final", "simpleType") => &["restriction", "list", "union"],
        ("finalDefault", _) => &["extension", "restriction", "list", "union"],
        ("block" | "final", _) => &["extension", "restriction"],
        _ => return None,
    })
}
