//! The type of one axis step.

use super::Checker;
use super::types::{Content, ItemType, NodeType, Occurrence, StaticType};
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::xml::Kind;
use crate::xquery::ast::{Axis, NodeTest};
use crate::xquery::error::StaticError;

const CHILD_KINDS: [Kind; 4] = [Kind::Element, Kind::Text, Kind::Comment, Kind::Instruction];

impl Checker<'_> {
    /// What a step reaches from one item of the input.
    #[inline]
    pub(super) fn step(&self, input: &StaticType, axis: Axis, test: &NodeTest) -> Result<StaticType> {
        if let [ItemType::Node(node)] = &input.items[..]
            && let (Content::Untyped, Kind::Element | Kind::Document) = (node.content, node.kind)
            && self.report.site.input.schema.is_none()
            && let Some((kind, occurrence)) = plain_step(node.kind, axis, test)
        {
            let node = NodeType { kind, name: test.name.clone(), content: Content::Untyped };
            return Ok(StaticType { occurrence, ..StaticType::node(node) });
        }
        self.any_step(input, axis, test)
    }

    fn any_step(&self, input: &StaticType, axis: Axis, test: &NodeTest) -> Result<StaticType> {
        match (axis, test.kind) {
            (Axis::Child, Some(Kind::Text)) => self.refuse_text_of_simple(input)?,
            (Axis::Descendant | Axis::DescendantOrSelf, Some(Kind::Text)) => {
                self.refuse_descent(input, |found| StaticError::TextOfSimpleType { found })?;
            }
            _ => {}
        }
        let mut reached: Option<StaticType> = None;
        for node in input.nodes() {
            let next = self.reach(node, axis, test)?;
            self.cx.spend(reached.as_ref().map_or(0, |reached| reached.items.len() * next.items.len()))?;
            reached = Some(match reached {
                Some(reached) => reached.or(next),
                None => next,
            });
        }
        match reached {
            Some(reached) if reached.is_empty() && self.cx.applies(Rule::STATICALLY_EMPTY) => {
                Err(self.nothing_on(input, axis, test))
            }
            reached => Ok(reached.unwrap_or_else(StaticType::empty)),
        }
    }

    fn reach(&self, node: &NodeType, axis: Axis, test: &NodeTest) -> Result<StaticType> {
        let is_declared = matches!(node.content, Content::Collection | Content::Declared { .. });
        let of_kinds = |kinds: &[Kind], content, occurrence| {
            passing(kinds.iter().map(|&kind| NodeType::any(kind, content)), test, occurrence)
        };
        Ok(match (axis, node.kind) {
            (Axis::Itself, _) => passing([node.clone()], test, Occurrence::OPTIONAL),
            (Axis::DescendantOrSelf, _) => {
                self.reach(node, Axis::Itself, test)?.then(self.reach(node, Axis::Descendant, test)?)
            }
            (Axis::Parent, Kind::Document) => StaticType::empty(),
            (Axis::Parent, kind) => {
                let is_typed = self.report.site.input.schema.is_some() && node.content != Content::Constructed;
                let kinds =
                    if kind == Kind::Attribute { &[Kind::Element][..] } else { &[Kind::Element, Kind::Document] };
                of_kinds(kinds, if is_typed { Content::Unknown } else { node.content }, Occurrence::OPTIONAL)
            }
            (Axis::Attribute, Kind::Element) if is_declared => self.declared_attributes(node, test)?,
            (Axis::Attribute, Kind::Element) => of_kinds(
                &[Kind::Attribute],
                node.content,
                if test.name.is_exact() { Occurrence::OPTIONAL } else { Occurrence::ANY },
            ),
            (Axis::Child, _) if is_declared && node.kind != Kind::Attribute => self.declared_children(node, test)?,
            (Axis::Descendant, _) if is_declared && node.kind != Kind::Attribute => {
                self.declared_descendants(node, test)?
            }
            (Axis::Child | Axis::Descendant, Kind::Element | Kind::Document) => {
                of_kinds(&CHILD_KINDS, node.content, Occurrence::ANY)
            }
            _ => StaticType::empty(),
        })
    }

    /// The types of the nodes below a declared one.
    fn declared_descendants(&self, node: &NodeType, test: &NodeTest) -> Result<StaticType> {
        let mut below = self.declared_children(node, &NodeTest::ANY)?;
        let mut next = 0;
        while let Some(ItemType::Node(node)) = below.items.get(next) {
            let children = self.reach(node, Axis::Child, &NodeTest::ANY)?;
            self.cx.spend(below.items.len() * children.items.len() / 4)?;
            below = below.then(children);
            next += 1;
        }
        Ok(passing(below.nodes().cloned(), test, Occurrence::ANY))
    }

    #[cold]
    fn nothing_on(&self, input: &StaticType, axis: Axis, test: &NodeTest) -> Fault {
        let found = self.show(input);
        let is_top = input.nodes().all(|node| node.kind == Kind::Document);
        let local = test.name.local.as_deref().unwrap_or("*");
        let uri = test.name.namespace.as_deref().filter(|uri| !uri.is_empty());
        let name = uri.map_or_else(|| local.to_owned(), |uri| format!("{{{uri}}}:{local}"));
        let error = match (axis, test.kind, uri) {
            (Axis::Parent, ..) if is_top => StaticError::ParentOfDocument,
            (Axis::Attribute, ..) if is_top => return self.report.likely(StaticError::TopLevelAttributeStep),
            (_, Some(Kind::Element), None) if is_top => StaticError::NoElement { name },
            (_, Some(Kind::Element), Some(_)) if is_top => StaticError::NoQualifiedElement { name },
            (_, Some(Kind::Element), None) => StaticError::NoElementIn { name, found },
            (_, Some(Kind::Element), Some(_)) => StaticError::NoQualifiedElementIn { name, found },
            (_, Some(Kind::Attribute), None) => StaticError::NoAttributeIn { name, found },
            (_, Some(Kind::Attribute), Some(_)) => StaticError::NoQualifiedAttributeIn { name, found },
            (_, kind, _) => {
                StaticError::StaticallyEmpty { operation: format!("{}()", kind.map_or("node", super::print::keyword)) }
            }
        };
        self.report.error(error)
    }
}

/// A shortcut for the commonest steps from an untyped node: the kind that they find, and how many.
#[inline]
fn plain_step(from: Kind, axis: Axis, test: &NodeTest) -> Option<(Kind, Occurrence)> {
    match (from, axis, test.kind?) {
        (Kind::Element, Axis::Parent, Kind::Element) => Some((Kind::Element, Occurrence::OPTIONAL)),
        (_, Axis::Child | Axis::Descendant, Kind::Element) => Some((Kind::Element, Occurrence::ANY)),
        (Kind::Element, Axis::Attribute, Kind::Attribute) if test.name.is_exact() => {
            Some((Kind::Attribute, Occurrence::OPTIONAL))
        }
        _ => None,
    }
}

/// The choice of those node types that can pass a test, narrowed by it.
#[inline]
pub(super) fn passing(
    nodes: impl IntoIterator<Item = NodeType>,
    test: &NodeTest,
    occurrence: Occurrence,
) -> StaticType {
    let mut passed = StaticType { occurrence, ..StaticType::empty() };
    for node in nodes.into_iter().filter(|node| test.kind.is_none_or(|kind| kind == node.kind)) {
        if let Some(name) = node.name.intersection(&test.name) {
            passed.add(ItemType::Node(NodeType { name, ..node }));
        }
    }
    passed
}
