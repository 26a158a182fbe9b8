//! Small documents that queries are aimed at.
//!
//! A name says what a node holds, so that a query can be typed without being run: `a` and `b` hold
//! other nodes, `n` and `@k` numbers, `s` and `@t` strings.

use crate::atomic::TEXTS;
use crate::draw::{Draw, choose};
use crate::table::one_of;

/// Bit `i` stands for node `i`, and nodes are numbered in document order.
pub(crate) type NodeSet = u64;

/// No element gets content once a document has so many nodes, which keeps them all within a `NodeSet`.
const FULL: usize = 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NodeKind {
    Document,
    Element,
    Attribute,
    Text,
    Comment,
    Instruction,
}

pub(crate) struct Node {
    pub(crate) kind: NodeKind,
    pub(crate) name: &'static str,
    /// Whether its name is in the document's one namespace, `u`.
    pub(crate) qualified: bool,
    /// Its string value as it is written, unless that is spread over several nodes.
    pub(crate) value: Option<&'static str>,
    pub(crate) parent: usize,
    /// The number of the first node after all that it contains.
    end: usize,
}

impl Node {
    pub(crate) fn number(&self) -> Option<f64> {
        self.value?.trim().parse().ok().filter(|number: &f64| number.is_finite())
    }
}

/// How the namespace `u` is declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Namespace {
    None,
    Prefix(&'static str),
    Default,
}

pub(crate) struct Document {
    pub(crate) text: String,
    pub(crate) nodes: Vec<Node>,
    pub(crate) namespace: Namespace,
    pub(crate) attributes: NodeSet,
    /// The nodes whose values are finite numbers.
    pub(crate) numbers: NodeSet,
}

impl Document {
    pub(crate) fn new(draw: &mut Draw) -> Self {
        let namespace = choose! { draw;
            14 => Namespace::None,
            2 if draw.uses("namespaces") => Namespace::Prefix(one_of!(draw, "p:|q:")),
            1 if draw.uses("namespaces") => Namespace::Default,
        };
        let (text, nodes) = (String::with_capacity(192), Vec::with_capacity(32));
        let mut document = Self { text, nodes, namespace, attributes: 0, numbers: 0 };
        document.push(NodeKind::Document, "", None, 0);
        document.container(draw, "r", 0, 2);
        if draw.uses("fragments") && draw.percent(8) {
            document.content(draw, 0, 1, 1);
        }
        document.nodes[0].end = document.nodes.len();
        document
    }

    pub(crate) fn select(&self, passes: impl Fn(&Node) -> bool) -> NodeSet {
        self.nodes.iter().enumerate().fold(0, |set, (index, node)| set | NodeSet::from(passes(node)) << index)
    }

    /// The children and attributes of these nodes.
    pub(crate) fn within(&self, set: NodeSet) -> NodeSet {
        self.select(|node| set >> node.parent & 1 == 1) & !1
    }

    /// These nodes and all that they contain, attributes included.
    pub(crate) fn subtrees(&self, set: NodeSet) -> NodeSet {
        members(set).fold(0, |all, index| all | ((1 << self.nodes[index].end) - (1 << index)))
    }

    pub(crate) fn parents(&self, set: NodeSet) -> NodeSet {
        members(set & !1).fold(0, |all, index| all | 1 << self.nodes[index].parent)
    }

    pub(crate) fn contains(&self, ancestor: usize, index: usize) -> bool {
        (ancestor..self.nodes[ancestor].end).contains(&index)
    }

    fn push(&mut self, kind: NodeKind, name: &'static str, value: Option<&'static str>, parent: usize) -> usize {
        let index = self.nodes.len();
        let node = Node { kind, name, qualified: false, value, parent, end: index + 1 };
        self.attributes |= NodeSet::from(kind == NodeKind::Attribute) << index;
        // The value of a comment or an instruction is a string, which no number can be compared with.
        let is_untyped = !matches!(kind, NodeKind::Comment | NodeKind::Instruction);
        self.numbers |= NodeSet::from(is_untyped && node.number().is_some()) << index;
        self.nodes.push(node);
        index
    }

    fn content(&mut self, draw: &mut Draw, parent: usize, depth: usize, items: usize) {
        let mut after_text = false;
        for _ in 0..items {
            let before = self.nodes.len();
            choose! { draw;
                8 if depth > 0 && before < FULL => {
                    let name = choose! { draw;
                        12 => one_of!(draw, "a|a|b"),
                        1 if draw.uses("odd names") => one_of!(draw, "A|a-1|a.b|div|text|for|é"),
                    };
                    self.container(draw, name, parent, depth - 1);
                },
                6 => {
                    let value = number(draw);
                    self.leaf(draw, "n", value, parent);
                },
                3 => {
                    let value = string(draw);
                    self.leaf(draw, "s", value, parent);
                },
                3 if draw.uses("mixed content") && !after_text => self.characters(one_of!(draw, "x|y|1| z "), parent),
                1 if draw.uses("comments") => {
                    let value = one_of!(draw, "c|1");
                    self.text.extend(["<!--", value, "-->"]);
                    self.push(NodeKind::Comment, "", Some(value), parent);
                },
                1 if draw.uses("instructions") => {
                    let (target, value) = (one_of!(draw, "i|a"), one_of!(draw, "d|2"));
                    self.text.extend(["<?", target, " ", value, "?>"]);
                    self.push(NodeKind::Instruction, target, Some(value), parent);
                },
            }
            after_text = self.nodes[before].kind == NodeKind::Text;
        }
    }

    fn characters(&mut self, value: &'static str, parent: usize) {
        self.text.push_str(value);
        self.push(NodeKind::Text, "", Some(value), parent);
    }

    fn container(&mut self, draw: &mut Draw, name: &'static str, parent: usize, depth: usize) {
        let (index, prefix) = self.start_tag(draw, name, None, parent, 45);
        let items = if index == 1 { draw.within(2..=4) } else { draw.below(3) };
        self.content(draw, index, depth, if self.nodes.len() < FULL { items } else { 0 });
        self.end_tag(index, prefix);
    }

    fn leaf(&mut self, draw: &mut Draw, name: &'static str, value: &'static str, parent: usize) {
        let (index, prefix) = self.start_tag(draw, name, Some(value), parent, 10);
        if !value.is_empty() {
            self.characters(value, index);
        }
        self.end_tag(index, prefix);
    }

    /// Gives the element's number and prefix. `chance` is that of its having `@k`.
    fn start_tag(
        &mut self,
        draw: &mut Draw,
        name: &'static str,
        value: Option<&'static str>,
        parent: usize,
        chance: usize,
    ) -> (usize, &'static str) {
        let index = self.push(NodeKind::Element, name, value, parent);
        let prefix = self.qualify(draw, index);
        self.text.extend(["<", prefix, name]);
        match self.namespace {
            Namespace::Prefix(prefix) if parent == 0 => self.text.extend([" xmlns:", &prefix[..1], "=\"u\""]),
            Namespace::Default if parent == 0 => self.text.push_str(" xmlns=\"u\""),
            _ => {}
        }
        for (name, chance, value) in [("k", chance, number as fn(&mut Draw) -> _), ("t", chance / 2, string)] {
            if draw.percent(chance) {
                let value = value(draw);
                let attribute = self.push(NodeKind::Attribute, name, Some(value), index);
                let prefix = self.qualify(draw, attribute);
                self.text.extend([" ", prefix, name, "=\"", value, "\""]);
            }
        }
        self.text.push('>');
        (index, prefix)
    }

    fn end_tag(&mut self, index: usize, prefix: &str) {
        self.nodes[index].end = self.nodes.len();
        if self.within(1 << index) & !self.attributes == 0 {
            self.text.insert(self.text.len() - 1, '/');
        } else {
            self.text.extend(["</", prefix, self.nodes[index].name, ">"]);
        }
    }

    /// Decides whether the node is in the namespace, and gives its prefix.
    fn qualify(&mut self, draw: &mut Draw, index: usize) -> &'static str {
        let node = &mut self.nodes[index];
        match self.namespace {
            Namespace::Prefix(prefix) if draw.percent(40) => {
                node.qualified = true;
                return prefix;
            }
            Namespace::Default => node.qualified = node.kind == NodeKind::Element,
            _ => {}
        }
        ""
    }
}

/// Numbers that repeat, that sort differently as text, and that are equal without being spelled alike.
fn number(draw: &mut Draw) -> &'static str {
    choose! { draw;
        14 => one_of!(draw, "1|1|2|2|3|10|0|-1|2.5"),
        3 if draw.uses("odd numbers") => one_of!(draw, "01|1.0|+2| 2 |1e1|.5|-2.5|0.1|1234567|1e-7|9007199254740993"),
        1 if draw.uses("dirty numbers") => one_of!(draw, "x|x||NaN|INF|-INF|1 2|1e999"),
    }
}

fn string(draw: &mut Draw) -> &'static str {
    if draw.uses("odd strings") && draw.percent(40) { draw.pick(TEXTS) } else { one_of!(draw, "a|b|ab|B|abc|10|9") }
}

pub(crate) fn members(mut set: NodeSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}

/// One node of the set, if it has any.
pub(crate) fn any_of(draw: &mut Draw, set: NodeSet) -> Option<usize> {
    members(set).nth(draw.below(set.count_ones() as usize))
}
