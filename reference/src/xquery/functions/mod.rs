//! The built-in functions, each declared with its signature in one table.

mod aggregate;
mod node;
mod number;
mod sequence;
mod standard;
mod string;

pub(super) use standard::{is_standard_call, takes_collation};

use std::fmt;

use super::eval::{Call, Sequence};
use crate::atomic::{Atomic, Type};
use crate::fault::Result;

#[derive(Debug)]
pub(super) struct Function {
    pub(super) name: &'static str,
    pub(super) parameters: &'static [Accepts],
    pub(super) arity: Arity,
    pub(super) returns: Returns,
    pub(super) body: Body,
}

/// What an argument must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Accepts {
    /// `item()*`
    Items,
    /// `item()?`
    Item,
    /// `node()?`
    Node,
    /// `node()?`, which is atomized.
    NodeValue,
    /// Something with a truth value.
    Condition,
    /// `xdt:anyAtomicType*`
    Values,
    /// `xs:string?`
    Text,
    /// `xs:string?`, where the standard takes any value.
    TextOnly,
    /// `xs:decimal?`
    Position,
    /// `numeric?`
    Number,
    /// `numeric*`
    Numbers,
    /// Values of one type that has an order.
    Ordered,
    /// `xs:QName?`
    QName,
    /// `xs:IDREF*`
    IdRefs,
}

/// How the number of arguments may differ from that of the parameters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Arity {
    Exact,
    LastOptional,
    LastRepeats,
    /// The context item stands for a missing argument.
    ContextIfMissing,
}

/// The static type of a result. From `Values` on, it follows the first argument.
#[derive(Debug, Clone, Copy)]
pub(super) enum Returns {
    One(Type),
    Optional(Type),
    /// The position or size of the focus.
    Count,
    Uri,
    Elements,
    Values,
    Distinct,
    Rounded,
    Sum,
    Average,
    Extreme,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Body {
    Scalar(fn(&mut Call) -> Result<Option<Atomic>>),
    Sequence(fn(&mut Call, &mut Sequence) -> Result<()>),
}

macro_rules! functions {
    ($($name:literal ($($parameter:ident),*) $arity:ident -> $returns:ident $(($ty:ident))? = $kind:ident $body:path;)*) => {
        pub(super) fn named(name: &str) -> Option<&'static Function> {
            match name {
                $($name => Some(&Function {
                    name: $name,
                    parameters: &[$(Accepts::$parameter),*],
                    arity: Arity::$arity,
                    returns: Returns::$returns $((Type::$ty))?,
                    body: Body::$kind($body),
                }),)*
                _ => None,
            }
        }
    };
}

functions! {
    "true" () Exact -> One(Boolean) = Scalar sequence::always;
    "false" () Exact -> One(Boolean) = Scalar sequence::never;
    "not" (Condition) Exact -> One(Boolean) = Scalar sequence::not;
    "position" () Exact -> Count = Scalar sequence::position;
    "last" () Exact -> Count = Scalar sequence::last;
    "empty" (Items) Exact -> One(Boolean) = Scalar sequence::empty;
    "count" (Items) Exact -> One(Integer) = Scalar sequence::count;
    "data" (Values) Exact -> Values = Sequence sequence::data;
    "distinct-values" (Ordered) Exact -> Distinct = Sequence sequence::distinct_values;

    "sum" (Numbers) Exact -> Sum = Scalar aggregate::sum;
    "avg" (Numbers) Exact -> Average = Scalar aggregate::avg;
    "min" (Ordered) Exact -> Extreme = Scalar aggregate::min;
    "max" (Ordered) Exact -> Extreme = Scalar aggregate::max;

    "ceiling" (Number) Exact -> Rounded = Scalar number::ceiling;
    "floor" (Number) Exact -> Rounded = Scalar number::floor;
    "round" (Number) Exact -> Rounded = Scalar number::round;
    "number" (NodeValue) ContextIfMissing -> Optional(Double) = Scalar number::number;

    "string" (Item) ContextIfMissing -> One(String) = Scalar string::string;
    "concat" (TextOnly, TextOnly) LastRepeats -> One(String) = Scalar string::concat;
    "contains" (Text, Text) Exact -> Optional(Boolean) = Scalar string::contains;
    "substring" (Text, Position, Position) LastOptional -> Optional(String) = Scalar string::substring;
    "string-length" (Text) ContextIfMissing -> One(Integer) = Scalar string::length;
    "upper-case" (Text) Exact -> One(String) = Scalar string::upper_case;
    "lower-case" (Text) Exact -> One(String) = Scalar string::lower_case;

    "local-name" (Node) ContextIfMissing -> One(String) = Scalar node::local_name;
    "namespace-uri" (Node) ContextIfMissing -> Uri = Scalar node::namespace_uri;
    "id" (IdRefs) Exact -> Elements = Sequence node::id;
    "expanded-QName" (Text, Text) Exact -> Optional(QName) = Scalar node::expanded_qname;
    "local-name-from-QName" (QName) Exact -> Optional(NcName) = Scalar node::local_name_from_qname;
    "namespace-uri-from-QName" (QName) Exact -> Optional(String) = Scalar node::namespace_uri_from_qname;
}

impl Function {
    /// The fewest and the most arguments that it takes.
    pub(super) fn argument_counts(&self) -> (usize, usize) {
        let count = self.parameters.len();
        match self.arity {
            Arity::Exact => (count, count),
            Arity::LastOptional | Arity::ContextIfMissing => (count - 1, count),
            Arity::LastRepeats => (count, usize::MAX),
        }
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}()", self.name)
    }
}
