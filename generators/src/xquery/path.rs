//! Paths, each aimed at a node of the document so that it selects something.

use super::{Binding, Expr, Naming, Writer};
use crate::document::{NodeKind, NodeSet, any_of};
use crate::draw::choose;
use crate::table::one_of;

/// An expression that gives nodes of the document.
#[derive(Clone)]
pub(crate) struct Nodes {
    /// Empty for the context node, and `/` for the root.
    pub(crate) text: String,
    /// A node that it is meant to give.
    pub(crate) aim: usize,
    /// All that it could give, whatever its predicates keep.
    pub(crate) reach: NodeSet,
    /// Whether SQL Server can tell that it gives at most one.
    pub(crate) single: bool,
    /// Where `aim` stands among the nodes of the last step, and how many they are.
    pub(super) place: (usize, usize),
    /// Whether all its earlier steps are single, so that a position would make it so.
    narrows: bool,
}

impl Nodes {
    pub(crate) fn context(aim: usize, reach: NodeSet) -> Self {
        Self { text: String::new(), aim, reach, single: true, place: (1, 1), narrows: true }
    }

    /// These nodes, one at a time, under that name.
    pub(crate) fn each(&self, name: &str) -> Self {
        Self { text: name.to_owned(), ..Self::context(self.aim, self.reach) }
    }

    /// These nodes as a predicate on them sees them.
    pub(super) fn as_context(&self) -> Self {
        Self { place: self.place, ..self.each("") }
    }

    pub(crate) fn expr(self) -> Expr {
        match &*self.text {
            "" => ".".into(),
            "/" => "(/)".into(),
            _ => self.text.into(),
        }
    }

    fn separate(&mut self, separator: &str) {
        match (&*self.text, separator) {
            ("", "/") | ("/", "/") => {}
            ("", _) => self.text.push_str(".//"),
            ("/", _) => self.text.push('/'),
            _ => self.text.push_str(separator),
        }
    }

    /// In brackets, so that a predicate counts over all of it.
    fn grouped(self) -> Self {
        // Where predicates have thinned the nodes out, only the first place is sure to be filled.
        let place = if self.text.contains('[') { (1, 1) } else { place(self.reach, self.aim) };
        let text = ["(", if self.text.is_empty() { "." } else { &self.text }, ")"].concat();
        Self { text, place, narrows: true, ..self }
    }
}

fn place(set: NodeSet, index: usize) -> (usize, usize) {
    ((set & ((1 << index) - 1)).count_ones() as usize + 1, set.count_ones() as usize)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Axis {
    /// `child` or `attribute`.
    Down,
    Descendant,
    DescendantOrSelf,
    Itself,
    Parent,
}

impl Writer<'_> {
    /// Where a path may start: at a variable, the context node or the root.
    pub(crate) fn origin(&mut self) -> Nodes {
        self.reads_document = true;
        let bound = self.variable(|name, binding| match binding {
            Binding::Nodes(nodes) => Some(Nodes { text: name.to_owned(), narrows: true, ..*nodes }),
            _ => None,
        });
        match bound {
            Some(nodes) if self.draw.percent(85) => nodes,
            _ if self.draw.percent(if self.focus.aim == 0 { 15 } else { 90 }) => self.focus.clone(),
            _ => Nodes::context(0, 1).each("/"),
        }
    }

    /// A node of the set to aim at from there: most often a near one, and failing all else the top element.
    pub(crate) fn target(&mut self, from: &Nodes, wanted: NodeSet) -> usize {
        let (here, wanted) = (1 << from.aim, wanted & self.document.subtrees(1));
        let near = choose! { self.draw;
            6 if from.aim > 1 => here | self.document.within(here),
            3 => self.document.subtrees(here),
            1 => !0,
        };
        any_of(self.draw, wanted & near).or_else(|| any_of(self.draw, wanted)).unwrap_or(1)
    }

    /// A path to a node of the set, with predicates nested at most `depth` deep.
    pub(crate) fn nodes(&mut self, wanted: NodeSet, depth: usize) -> Nodes {
        let from = self.origin();
        let to = self.target(&from, wanted);
        self.path(from, to, depth)
    }

    /// The same nodes, or the one aimed at if they could be several.
    pub(crate) fn narrow(&mut self, nodes: Nodes) -> Nodes {
        if nodes.single {
            return nodes;
        }
        let mut nodes = if nodes.narrows { nodes } else { nodes.grouped() };
        nodes.text += &format!("[{}]", nodes.place.0);
        Nodes { single: true, place: (1, 1), ..nodes }
    }

    pub(crate) fn path(&mut self, mut path: Nodes, to: usize, depth: usize) -> Nodes {
        let document = self.document;
        while !document.contains(path.aim, to) {
            let parent = document.nodes[path.aim].parent;
            path = self.step(path, Axis::Parent, parent, depth);
        }
        while path.aim != to {
            let parent = document.nodes[to].parent;
            let is_attribute = document.nodes[to].kind == NodeKind::Attribute;
            let mut next = to;
            while document.nodes[next].parent != path.aim {
                next = document.nodes[next].parent;
            }
            let below = if is_attribute { parent } else { self.draw.pick(&[to, to, parent]) };
            path = choose! { self.draw;
                12 => self.step(path, Axis::Down, next, depth),
                7 if self.draw.uses("double slash") => {
                    path.separate("//");
                    path.reach = document.subtrees(path.reach) & !document.attributes;
                    (path.aim, path.single) = (parent, false);
                    self.tested(path, Axis::Down, to, depth)
                },
                2 if below != path.aim && self.draw.uses("named axes") => {
                    self.step(path, Axis::Descendant, below, depth)
                },
                1 if below != path.aim && self.draw.uses("named axes") => {
                    self.step(path, Axis::DescendantOrSelf, below, depth)
                },
            };
            if depth > 0 && self.draw.uses("detours") && self.draw.percent(20) {
                path = self.detour(path, depth);
            }
        }
        path
    }

    /// More of the path that ends at the same node.
    fn detour(&mut self, mut path: Nodes, depth: usize) -> Nodes {
        let (document, aim) = (self.document, path.aim);
        let inner = any_of(self.draw, document.within(1 << aim));
        choose! { self.draw;
            2 => self.step(path, Axis::Itself, aim, depth),
            1 if document.nodes[aim].kind == NodeKind::Element => self.step(path, Axis::DescendantOrSelf, aim, depth),
            1 => {
                path.text.push_str("/.");
                Nodes { place: (1, 1), narrows: path.single, ..path }
            },
            3 if inner.is_some() => {
                let path = self.step(path, Axis::Down, inner.unwrap_or(aim), 0);
                self.step(path, Axis::Parent, aim, depth)
            },
            3 => self.filtered(path.grouped(), depth),
            1 => {
                let other = self.nodes(document.select(|node| node.kind == document.nodes[aim].kind), 0);
                let reach = path.reach | other.reach;
                let (first, second) = if self.draw.percent(50) { (path, other) } else { (other, path) };
                let text = format!("({}, {})", first.expr(), second.expr());
                Nodes { text, single: false, ..Nodes::context(aim, reach) }
            },
        }
    }

    fn step(&mut self, mut path: Nodes, axis: Axis, to: usize, depth: usize) -> Nodes {
        path.separate("/");
        self.tested(path, axis, to, depth)
    }

    /// Adds an axis, a node test and perhaps predicates, which all lead to `to`.
    fn tested(&mut self, mut path: Nodes, axis: Axis, to: usize, depth: usize) -> Nodes {
        let document = self.document;
        let is_attribute = document.nodes[to].kind == NodeKind::Attribute;
        let along = |set: NodeSet| match axis {
            Axis::Down if is_attribute => document.within(set) & document.attributes,
            Axis::Down => document.within(set) & !document.attributes,
            Axis::Descendant => document.subtrees(document.within(set)) & !document.attributes,
            Axis::DescendantOrSelf => set | document.subtrees(set) & !document.attributes,
            Axis::Itself => set,
            Axis::Parent => document.parents(set),
        };
        let spelled_out = self.draw.uses("named axes") && self.draw.percent(15);
        let abbreviated = axis == Axis::Parent && !spelled_out && self.draw.percent(80);
        path.text.push_str(match axis {
            Axis::Down if is_attribute && spelled_out => "attribute::",
            Axis::Down if is_attribute => "@",
            Axis::Down if spelled_out => "child::",
            Axis::Down => "",
            Axis::Descendant => "descendant::",
            Axis::DescendantOrSelf => "descendant-or-self::",
            Axis::Itself => "self::",
            Axis::Parent if abbreviated => "..",
            Axis::Parent => "parent::",
        });
        let (passing, by_name) = match axis {
            _ if abbreviated => (!0, false),
            Axis::Itself if is_attribute => self.any_node(&mut path.text),
            _ => self.node_test(to, &mut path.text),
        };
        let siblings = along(1 << path.aim) & passing;
        let reach = along(path.reach) & passing;
        // The order of an element's attributes is up to the processor.
        self.open |= is_attribute && document.parents(reach).count_ones() < reach.count_ones();
        let keeps_one = matches!(axis, Axis::Itself | Axis::Parent) || is_attribute && by_name;
        let (single, narrows) = (path.single && keeps_one, path.single);
        let path = Nodes { text: path.text, aim: to, reach, single, place: place(siblings, to), narrows };
        if self.draw.percent(if is_attribute || abbreviated { 8 } else { 22 }) {
            self.filtered(path, depth)
        } else {
            path
        }
    }

    fn any_node(&mut self, text: &mut String) -> (NodeSet, bool) {
        text.push_str("node()");
        (!0, false)
    }

    /// Writes a test that the node passes. Gives all that pass it, and whether it is a full name.
    fn node_test(&mut self, index: usize, text: &mut String) -> (NodeSet, bool) {
        let document = self.document;
        let node = &document.nodes[index];
        let of_kind = document.select(|other| other.kind == node.kind);
        let named = of_kind & document.select(|other| other.name == node.name);
        let in_namespace = of_kind & document.select(|other| other.qualified == node.qualified);
        let (test, passing) = match node.kind {
            NodeKind::Document => return self.any_node(text),
            _ if self.draw.uses("kind tests") && self.draw.percent(6) => return self.any_node(text),
            NodeKind::Text => (["text()", ""], of_kind),
            NodeKind::Comment => (["comment()", ""], of_kind),
            NodeKind::Instruction if self.draw.percent(50) => (["processing-instruction()", ""], of_kind),
            NodeKind::Instruction => {
                text.extend(["processing-instruction(\"", node.name, "\")"]);
                return (named, false);
            }
            NodeKind::Element | NodeKind::Attribute => choose! { self.draw;
                3 if self.draw.uses("wildcards") => (["*", ""], of_kind),
                1 if self.draw.uses("wildcards") => (["*:", node.name], named),
                3 if node.qualified && self.naming == Naming::Prefix => (["p:*", ""], in_namespace),
                16 => match self.naming {
                    Naming::Wildcard if node.qualified => (["*:", node.name], named),
                    Naming::Prefix if node.qualified => (["p:", node.name], named & in_namespace),
                    _ => (["", node.name], named & in_namespace),
                },
            },
        };
        text.extend(test);
        (passing, !test[1].is_empty() && test[0] != "*:")
    }

    /// With a predicate or two that the node aimed at satisfies.
    pub(crate) fn filtered(&mut self, mut path: Nodes, depth: usize) -> Nodes {
        let (predicate, is_literal) = match depth.checked_sub(1) {
            Some(depth) if self.draw.percent(60) => (self.filter(&path, depth), false),
            _ => self.position(path.place),
        };
        path.text.extend(["[", &predicate, "]"]);
        path.single |= is_literal && path.narrows;
        path.place = (1, 1);
        if depth > 0 && self.draw.percent(15) { self.filtered(path, depth) } else { path }
    }

    /// One more step that SQL Server refuses or can prove empty, if the case's error is due.
    pub(crate) fn misstep(&mut self) -> Option<&'static str> {
        self.errs(30).then(|| {
            one_of!(
                self.draw,
                r#"/ancestor::*|/ancestor-or-self::*|/following::*|/following-sibling::*|/preceding::*
                /preceding-sibling::*
                /namespace::*|/sibling::*|/child :: *|/self ::node()|/child:: *|/element()|/element(a)|/self::element()
                /attribute()/..|/self::document-node()|/processing-instruction(i)|/(*)|/(., ..)|/string(.)|/count(*)|/1
                /self::z|/@k/a|/@k/@k|/@k/text()|/text()/a|/text()/@k|/comment()/*|/z:a|/|//|/@|/child::|/a:|[]|[1
                [1, 2]|[(), 1]"#
            )
        })
    }
}
