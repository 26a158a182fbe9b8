//! An expression as it is written.

use crate::sql::{Comparison, Operator};

#[derive(Debug, PartialEq)]
pub(in crate::sqlxml) enum Expr<'a> {
    Number(f64),
    String(&'a str),
    Variable(&'a str),
    Call(&'a str, Vec<Self>),
    Negate(Box<Self>),
    Binary(Infix, Box<Self>, Box<Self>),
    Path(Origin<'a>, Vec<Step<'a>>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::sqlxml) enum Infix {
    Logic(Connective),
    Compare(Comparison),
    Arithmetic(Operator),
    Union,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::sqlxml) enum Connective {
    And,
    Or,
}

#[derive(Debug, PartialEq)]
pub(in crate::sqlxml) enum Origin<'a> {
    Root,
    Context,
    /// An expression and its predicates.
    Filter(Box<Expr<'a>>, Vec<Expr<'a>>),
}

#[derive(Debug, PartialEq)]
pub(in crate::sqlxml) struct Step<'a> {
    pub(super) axis: Axis,
    pub(super) test: Test<'a>,
    pub(super) predicates: Vec<Expr<'a>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Test<'a> {
    /// The prefix is empty if there is none, and the local part is `*` in a wildcard.
    Name { prefix: &'a str, local: &'a str },
    /// `node()`, `text()`, `comment()` or `processing-instruction()`, by its name.
    Kind(&'a str),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::sqlxml) enum Axis {
    Child,
    Attribute,
    Parent,
    Itself,
    Ancestor,
    AncestorOrSelf,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Preceding,
    PrecedingSibling,
    Namespace,
}

impl Axis {
    const NAMES: [(Self, &str); 13] = [
        (Self::Child, "child"),
        (Self::Attribute, "attribute"),
        (Self::Parent, "parent"),
        (Self::Itself, "self"),
        (Self::Ancestor, "ancestor"),
        (Self::AncestorOrSelf, "ancestor-or-self"),
        (Self::Descendant, "descendant"),
        (Self::DescendantOrSelf, "descendant-or-self"),
        (Self::Following, "following"),
        (Self::FollowingSibling, "following-sibling"),
        (Self::Preceding, "preceding"),
        (Self::PrecedingSibling, "preceding-sibling"),
        (Self::Namespace, "namespace"),
    ];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    pub(super) fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }
}
