//! What a schema collection says of the nodes of a typed value.

use super::Checker;
use super::step::passing;
use super::types::{Content, NodeType, Occurrence, StaticType};
use crate::atomic::Type;
use crate::fault::Result;
use crate::rules::Rule;
use crate::schema::{self, Attribute, Child, Collection, ElementId, Form, Process, QName, TypeId, Variety, Wildcard};
use crate::xml::Kind;
use crate::xquery::ast::{AtomicType, Axis, NameTest, NodeTest};
use crate::xquery::error::StaticError;

impl Checker<'_> {
    pub(super) fn declared_children(&self, parent: &NodeType, test: &NodeTest) -> Result<StaticType> {
        let Some((collection, form)) = &self.report.site.input.schema else { return Ok(StaticType::empty()) };
        self.cx.note(Rule::TYPED_STEP);
        let (elements, occurrence, has_text): (Vec<_>, _, _) = match parent.content {
            Content::Declared { ty, .. } => {
                self.cx.spend(collection.breadth(ty))?;
                let (children, occurs) = collection.children(ty, |child| match child {
                    Child::Element(id) => test.name.intersection(&exactly(&collection[id].name)).is_some(),
                    Child::Wildcard(wildcard) => admits(wildcard, &test.name),
                });
                let elements = children.into_iter().flat_map(|child| match child {
                    Child::Element(id) => vec![element(collection, id)],
                    Child::Wildcard(wildcard) => {
                        let globals = collection.global_elements().map(|id| element(collection, id));
                        wildcard_nodes(wildcard, Kind::Element, &test.name, globals)
                    }
                });
                let occurrence = Occurrence { may_be_none: occurs.min == 0, may_be_many: occurs.max > 1 };
                (
                    elements.collect(),
                    occurrence,
                    matches!(collection.content(ty), schema::Content::Simple(_) | schema::Content::Mixed),
                )
            }
            _ => {
                let elements = collection.global_elements().map(|id| element(collection, id)).collect();
                let is_fragment = *form == Form::Content;
                (elements, if is_fragment { Occurrence::ANY } else { Occurrence::OPTIONAL }, is_fragment)
            }
        };
        self.cx.spend(if test.name.is_exact() { elements.len() } else { elements.len().pow(2) / 4 })?;
        let leaves = [Kind::Text, Kind::Comment, Kind::Instruction].into_iter().skip(usize::from(!has_text));
        let leaves = passing(leaves.map(|kind| NodeType::any(kind, Content::Untyped)), test, Occurrence::ANY);
        Ok(passing(elements, test, occurrence).then(leaves))
    }

    pub(super) fn declared_attributes(&self, owner: &NodeType, test: &NodeTest) -> Result<StaticType> {
        let (Some(collection), Content::Declared { ty, .. }) = (self.report.site.input.collection(), owner.content)
        else {
            return Ok(StaticType::empty());
        };
        self.cx.note(Rule::TYPED_STEP);
        self.cx.spend(collection.breadth(ty))?;
        let (uses, wildcards) = collection.attributes(ty);
        let mut nodes: Vec<_> = uses.iter().map(|used| attribute(&used.attribute)).collect();
        if !nodes.iter().any(|node| node.name == test.name) {
            for wildcard in wildcards.into_iter().filter(|wildcard| admits(wildcard, &test.name)) {
                nodes.extend(wildcard_nodes(
                    wildcard,
                    Kind::Attribute,
                    &test.name,
                    collection.global_attributes().iter().map(attribute),
                ));
            }
        }
        self.cx.spend(if test.name.is_exact() { nodes.len() } else { nodes.len().pow(2) / 4 })?;
        let is_required = uses.iter().any(|used| used.required && exactly(&used.attribute.name) == test.name);
        Ok(passing(nodes, test, Occurrence { may_be_none: !is_required, may_be_many: !test.name.is_exact() }))
    }

    pub(super) fn refuse_text_of_simple(&self, input: &StaticType) -> Result<()> {
        if self.hides_text(input) {
            return Err(self.report.error(StaticError::TextOfSimpleType { found: self.show(input) }));
        }
        Ok(())
    }

    /// The same, for a step that looks at all that lies below its input.
    pub(super) fn refuse_descent(&self, input: &StaticType, error: fn(String) -> StaticError) -> Result<()> {
        if self.report.site.input.schema.is_none() {
            return Ok(());
        }
        let passed = self.step(input, Axis::DescendantOrSelf, &NodeTest::ANY)?.times(input.occurrence);
        if self.hides_text(&passed) { Err(self.report.likely(error(self.show(&passed)))) } else { Ok(()) }
    }

    /// Whether one of the elements may hold a value, which the server does not keep as a text node.
    fn hides_text(&self, input: &StaticType) -> bool {
        let Some(collection) = self.report.site.input.collection() else { return false };
        let is_simple = |node: &NodeType| match node.content {
            Content::Declared { ty, .. } => matches!(collection.content(ty), schema::Content::Simple(_)),
            content => content == Content::Unknown,
        };
        input.nodes().any(|node| node.kind == Kind::Element && is_simple(node))
            && self.cx.applies(Rule::NO_TEXT_OF_SIMPLE)
    }

    /// The atomized type of a typed element or attribute, which is one choice of the type `whole`.
    pub(super) fn typed_value(&self, node: &NodeType, whole: &StaticType) -> Result<StaticType> {
        let (Some(collection), Content::Declared { ty, is_nillable }) =
            (self.report.site.input.collection(), node.content)
        else {
            if node.kind == Kind::Element && self.cx.applies(Rule::NO_COMPLEX_ATOMIZATION) {
                return Err(self
                    .report
                    .error(StaticError::ComplexContent { culprit: "xs:anyType".to_owned(), found: self.show(whole) }));
            }
            return Ok(StaticType::atomic(Type::AnyAtomic, Occurrence::ANY));
        };
        let content = collection.content(ty);
        if let schema::Content::Simple(simple) = content {
            return Ok(values(collection, simple).times(if is_nillable {
                Occurrence::OPTIONAL
            } else {
                Occurrence::ONE
            }));
        }
        if !self.cx.applies(Rule::NO_COMPLEX_ATOMIZATION) {
            return Ok(StaticType::atomic(Type::Untyped, Occurrence::OPTIONAL));
        }
        let culprit = if collection[ty].name.is_some() { self.show_type(ty) } else { self.show_name(&node.name) };
        Err(self.report.error(match content {
            schema::Content::Empty => StaticError::NothingToAtomize { culprit, found: self.show(whole) },
            _ => StaticError::ComplexContent { culprit, found: self.show(whole) },
        }))
    }
}

/// The type of the values of a simple type.
fn values(collection: &Collection, simple: TypeId) -> StaticType {
    match collection.variety(simple) {
        Some(Variety::List(item)) => values(collection, *item).times(Occurrence::ANY),
        Some(Variety::Union(members)) => members
            .iter()
            .map(|&member| values(collection, member))
            .reduce(StaticType::or)
            .unwrap_or_else(StaticType::empty),
        Some(&Variety::Atomic(built_in)) if built_in != Type::AnyAtomic => {
            let derived = simple.as_builtin().is_none().then_some(simple);
            StaticType::atomic(AtomicType { built_in, derived }, Occurrence::ONE)
        }
        // `xs:anySimpleType` is the base of the list types too.
        _ => StaticType::atomic(Type::AnyAtomic, Occurrence::ANY),
    }
}

fn exactly(name: &QName) -> NameTest {
    NameTest { namespace: Some(name.uri.clone()), local: Some(name.local.clone()) }
}

fn element(collection: &Collection, id: ElementId) -> NodeType {
    let schema::Element { name, ty, nillable, .. } = &collection[id];
    let content =
        if *ty == TypeId::ANY { Content::Unknown } else { Content::Declared { ty: *ty, is_nillable: *nillable } };
    NodeType { kind: Kind::Element, name: exactly(name), content }
}

fn attribute(attribute: &Attribute) -> NodeType {
    NodeType {
        kind: Kind::Attribute,
        name: exactly(&attribute.name),
        content: Content::Declared { ty: attribute.ty, is_nillable: false },
    }
}

fn admits(wildcard: &Wildcard, name: &NameTest) -> bool {
    name.namespace.as_ref().is_none_or(|uri| wildcard.allows(uri))
}

/// The nodes that a wildcard takes, as far as they could have the `wanted` name.
fn wildcard_nodes(
    wildcard: &Wildcard,
    kind: Kind,
    wanted: &NameTest,
    globals: impl Iterator<Item = NodeType>,
) -> Vec<NodeType> {
    if wildcard.process == Process::Skip {
        return vec![NodeType::any(kind, Content::Untyped)];
    }
    let mut nodes: Vec<_> = globals.filter(|global| admits(wildcard, &global.name)).collect();
    if wildcard.process == Process::Lax && !nodes.iter().any(|node| node.name == *wanted) {
        nodes.push(NodeType::any(kind, Content::Unknown));
    }
    nodes
}
