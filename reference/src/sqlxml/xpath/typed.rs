//! The typed tree: names are resolved against the mapping, and every conversion is spelled out.
//!
//! It is the same in every dialect. What SQLXML refuses is in it too, with the objection beside it.

use ecow::EcoString;
use smallvec::SmallVec;

use super::{Axis, Connective, Function};
use crate::rules::Rule;
use crate::sql::{Comparison, Operator};
use crate::sqlxml::error::Error;
use crate::sqlxml::mapping::DeclarationId;

/// The declarations that the nodes of a set can have, in ascending order: its static type.
pub(in crate::sqlxml) type Declarations = SmallVec<[DeclarationId; 2]>;

pub(in crate::sqlxml) struct Plan {
    pub(in crate::sqlxml) path: Path,
    /// What SQLXML refuses in the query, in the order of the text, each rule once.
    pub(in crate::sqlxml) objections: Vec<(Rule, String)>,
    /// Why the query cannot be evaluated even if no objection stands.
    pub(in crate::sqlxml) obstacle: Option<Error>,
    /// The global elements that the query names.
    pub(in crate::sqlxml) named_elements: Declarations,
    /// Whether it can reach others too.
    pub(in crate::sqlxml) roams: bool,
    /// The nodes whose values it reads, and as what.
    pub(in crate::sqlxml) reads: Vec<(DeclarationId, Type)>,
}

/// The scalar types.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::sqlxml) enum Type {
    Boolean,
    Number,
    String,
}

pub(in crate::sqlxml) struct Path {
    pub(in crate::sqlxml) start: Start,
    pub(in crate::sqlxml) steps: Vec<Step>,
    pub(in crate::sqlxml) selects: Declarations,
}

pub(in crate::sqlxml) enum Start {
    Root,
    Context,
    /// The union of some paths, and its predicates.
    Group(Vec<Path>, Vec<Term>),
}

pub(in crate::sqlxml) struct Step {
    pub(in crate::sqlxml) axis: Axis,
    /// The declarations that pass the node test.
    pub(in crate::sqlxml) matches: Declarations,
    pub(in crate::sqlxml) predicates: Vec<Term>,
}

/// An expression of a scalar type.
pub(in crate::sqlxml) enum Term {
    Boolean(bool),
    Number(f64),
    String(EcoString),
    /// Whether a path has a node that exists.
    Exists(Path),
    /// Whether the test holds for some choice of one node from each binding.
    Any(Vec<Binding>, Box<Self>),
    /// The chosen node of a binding of the nearest `Any`, as a number or a string.
    Node(usize, Type),
    Convert {
        from: Type,
        to: Type,
        operand: Box<Self>,
    },
    Not(Box<Self>),
    Logic(Connective, Box<Self>, Box<Self>),
    /// Both sides have the type.
    Compare(Comparison, Type, Box<Self>, Box<Self>),
    Negate(Box<Self>),
    Arithmetic(Operator, Box<Self>, Box<Self>),
    Call(Function, Vec<Self>),
    /// A function of a whole node-set.
    Aggregate(Function, Path),
}

pub(in crate::sqlxml) struct Binding {
    pub(in crate::sqlxml) path: Path,
    /// Whether XPath 1.0 would take the first node only, as it does outside a direct comparison.
    pub(in crate::sqlxml) standard_takes_first: bool,
}
