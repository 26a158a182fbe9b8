//! Compiles XSD in the server's three passes: the top level, the syntax of each element, and then
//! the definitions, each after those that it builds on.

mod attributes;
mod complex;
mod determinism;
mod elements;
mod grammar;
mod index;
mod node;
mod predefined;
mod restrict_facets;
mod restrict_particles;
mod simple;
mod syntax;

use std::rc::Rc;

use hashbrown::HashMap;

use super::error::{DefinitionError, SyntaxError, note_if_guessed};
use super::model::{Collection, Definition, Derivation, ElementId, Type, TypeId, Variety};
use super::particle::Term;
use crate::atomic;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::xml::Document;
use attributes::AttributeSet;
use index::{Index, Space, TypeSource};
use node::{Node, NodeKey};

/// About what it costs to compile one node of a schema document.
const STEPS_PER_NODE: usize = 8;

impl Collection {
    /// Reads the `xs:schema` elements at the top of a document.
    pub(crate) fn compile(document: &Document, cx: &Context) -> Result<Self> {
        Self::run_passes(document, cx).inspect_err(|fault| note_if_guessed(fault, cx))
    }

    fn run_passes(document: &Document, cx: &Context) -> Result<Self> {
        cx.note(Rule::COLLECTION_HOLDS_COMPONENTS);
        cx.spend(STEPS_PER_NODE * document.node_count())?;
        let root = Node::root(document);
        if root.has_text() || root.children().any(|schema| schema.tag() != "schema") {
            cx.note(Rule::SCHEMA_GRAMMAR);
            return Err(SyntaxError::NotASchema.into());
        }
        node::charge_for_scopes(root, cx)?;
        let predefined = predefined::imported_by(root, cx)?;
        let mut index = Index::default();
        for schema in root.children().chain(predefined.iter().flat_map(|document| Node::root(document).children())) {
            index.add_schema(schema, cx)?;
        }
        let mut checker = syntax::Checker::new(&index, cx);
        root.children().try_for_each(|schema| checker.check_schema(schema))?;
        Compiler::new(&index, cx).run()
    }
}

type NodeMap<T> = HashMap<NodeKey, T, foldhash::fast::FixedState>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Named,
    Begun,
    Defined,
}

/// Types and elements get their ids when they are first mentioned, so they can refer to each other.
struct Compiler<'a> {
    index: &'a Index<'a>,
    cx: &'a Context,
    collection: Collection,
    type_ids: NodeMap<TypeId>,
    /// The source of each type that has one, by id.
    type_sources: Vec<Option<(Node<'a>, Progress)>>,
    element_ids: NodeMap<Option<ElementId>>,
    /// By id.
    element_sources: Vec<Node<'a>>,
    /// In this map and its like, an entry is `None` while its definition is under way.
    groups: NodeMap<Option<Term>>,
    attribute_groups: NodeMap<Option<Rc<AttributeSet>>>,
    depth: usize,
}

impl<'a> Compiler<'a> {
    fn new(index: &'a Index<'a>, cx: &'a Context) -> Self {
        let collection = Collection::default();
        Self {
            index,
            cx,
            type_sources: vec![None; collection.types.len()],
            collection,
            type_ids: Default::default(),
            element_ids: Default::default(),
            element_sources: Vec::new(),
            groups: Default::default(),
            attribute_groups: Default::default(),
            depth: 0,
        }
    }

    fn run(mut self) -> Result<Collection> {
        let globals = &self.index.globals;
        // Global elements come first, which keeps their ids in document order.
        for &global in globals.iter().filter(|global| global.tag() == "element") {
            let id = self.element(global)?;
            self.collection.element_ids.insert(global.name(), id);
        }
        let mut defined = 0;
        for &global in globals {
            self.global(global)?;
            while defined < self.collection.types.len() {
                self.define(TypeId::at(defined))?;
                defined += 1;
            }
        }
        self.finish_elements()?;
        for (index, source) in self.type_sources.iter().enumerate() {
            source.map_or(Ok(()), |(node, _)| self.check_content(TypeId::at(index), node))?;
        }
        Ok(self.collection)
    }

    fn global(&mut self, node: Node<'a>) -> Result<()> {
        match Space::of(node.tag()) {
            Some(Space::Type) => {
                let id = self.type_at(node);
                self.collection.type_ids.insert(node.name(), id);
            }
            Some(Space::Attribute) => {
                let attribute = self.attribute(node)?;
                self.collection.attribute_ids.insert(node.name(), self.collection.attributes.len());
                self.collection.attributes.push(attribute);
            }
            Some(Space::Group) => _ = self.named_group(node)?,
            Some(Space::AttributeGroup) => _ = self.attribute_group(node)?,
            Some(Space::Element) | None => {}
        }
        Ok(())
    }

    /// The id of the type that a node defines, now or later.
    fn type_at(&mut self, node: Node<'a>) -> TypeId {
        *self.type_ids.entry(node.key()).or_insert_with(|| {
            let unknown = Definition::Simple(Variety::Atomic(atomic::Type::AnyAtomic), None);
            self.collection.types.push(Type::new(node.has("name").then(|| node.name()), TypeId::ANY, unknown));
            self.type_sources.push(Some((node, Progress::Named)));
            TypeId::at(self.collection.types.len() - 1)
        })
    }

    fn type_named(&mut self, from: Node<'a>, qname: &str) -> Result<TypeId> {
        Ok(match self.index.find_type(from, qname, self.cx)? {
            TypeSource::Builtin(id) => id,
            TypeSource::Defined(node) => self.type_at(node),
        })
    }

    /// The type that a node names in an attribute, or else defines in a child.
    fn type_of(&mut self, node: Node<'a>, attribute: &str) -> Result<Option<TypeId>> {
        match node.get(attribute) {
            Some(qname) => self.type_named(node, qname).map(Some),
            None => Ok(node.child(&["simpleType", "complexType"]).map(|inline| self.type_at(inline))),
        }
    }

    /// Like `type_of`, for a type that must be defined before the caller can go on.
    fn defined_type_of(&mut self, node: Node<'a>, attribute: &str) -> Result<TypeId> {
        let id = self.type_of(node, attribute)?.unwrap_or(TypeId::ANY_SIMPLE);
        self.define(id).map(|()| id)
    }

    fn define(&mut self, id: TypeId) -> Result<()> {
        let Some((node, progress)) = self.type_sources[id.index()] else { return Ok(()) };
        let is_simple = node.tag() == "simpleType";
        match progress {
            Progress::Defined => return Ok(()),
            Progress::Begun if is_simple => return Err(self.circular(DefinitionError::Circular { name: node.label() })),
            Progress::Begun => return Err(self.circular(DefinitionError::RecursiveType { ty: node.label() })),
            Progress::Named => self.type_sources[id.index()] = Some((node, Progress::Begun)),
        }
        let ty = self.nested(|this| if is_simple { this.simple_type(node) } else { this.complex_type(node) })?;
        Limit::XSD_NESTING.check(self.collection.ancestry(ty.base).count())?;
        if !is_simple && ty.name.is_some() && !ty.base.is_builtin() {
            self.collection.types[ty.base.index()].derived.push(id);
        }
        self.collection.types[id.index()] = Type { finality: node.derivations("final", "finalDefault"), ..ty };
        self.type_sources[id.index()] = Some((node, Progress::Defined));
        Ok(())
    }

    fn check_not_final(&self, base: TypeId, derivation: Derivation, ty: Node) -> Result<()> {
        if self.collection[base].finality.has(derivation) {
            self.cx.note(Rule::FINAL_TYPES);
            return Err(DefinitionError::FinalBase { ty: ty.label() }.into());
        }
        Ok(())
    }

    /// How errors name a type.
    fn label(&self, id: TypeId) -> String {
        match self.type_sources[id.index()] {
            Some((node, _)) => node.label(),
            None => self.collection[id].name.as_ref().map(ToString::to_string).unwrap_or_default(),
        }
    }

    fn circular(&self, error: DefinitionError) -> Fault {
        self.refuse(Rule::NO_CIRCULAR_DEFINITIONS, error)
    }

    fn refuse(&self, rule: Rule, error: DefinitionError) -> Fault {
        self.cx.note(rule);
        error.into()
    }

    fn nested<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        Limit::XSD_NESTING.check(self.depth)?;
        let result = recurse(|| level(self));
        self.depth -= 1;
        result
    }
}
