//! The functions of XPath 1.0 that SQLXML refuses, for the dialects that do not.

use super::Type;
use crate::rules::Rule;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::sqlxml) enum Function {
    Last,
    Position,
    Count,
    LocalName,
    NamespaceUri,
    Name,
    Concat,
    StartsWith,
    Contains,
    SubstringBefore,
    SubstringAfter,
    Substring,
    StringLength,
    NormalizeSpace,
    Translate,
    Lang,
    Sum,
    Floor,
    Ceiling,
    Round,
}

pub(super) struct Signature {
    pub(super) function: Function,
    pub(super) refused_by: Rule,
    pub(super) result: Type,
    pub(super) parameters: Parameters,
}

#[derive(Clone, Copy)]
pub(super) enum Parameters {
    Exactly(&'static [Type]),
    /// One node-set.
    Nodes,
    /// One node-set, or else the context node.
    NodesOrContext,
    /// One string, or else the context node.
    StringOrContext,
    /// Two or more strings.
    Strings,
    /// A string, a start and perhaps a length.
    Range,
}

impl Signature {
    pub(super) fn of(name: &str) -> Option<Self> {
        use {Function::*, Parameters::*, Type::*};
        let (nodes, strings, numbers) = (Rule::NO_NODE_FUNCTIONS, Rule::NO_STRING_FUNCTIONS, Rule::NO_NUMBER_FUNCTIONS);
        let (function, refused_by, result, parameters) = match name {
            "last" => (Last, nodes, Number, Exactly(&[])),
            "position" => (Position, nodes, Number, Exactly(&[])),
            "count" => (Count, nodes, Number, Nodes),
            "local-name" => (LocalName, nodes, String, NodesOrContext),
            "namespace-uri" => (NamespaceUri, nodes, String, NodesOrContext),
            "name" => (Name, nodes, String, NodesOrContext),
            "concat" => (Concat, strings, String, Strings),
            "starts-with" => (StartsWith, strings, Boolean, Exactly(&[String, String])),
            "contains" => (Contains, strings, Boolean, Exactly(&[String, String])),
            "substring-before" => (SubstringBefore, strings, String, Exactly(&[String, String])),
            "substring-after" => (SubstringAfter, strings, String, Exactly(&[String, String])),
            "substring" => (Substring, strings, String, Range),
            "string-length" => (StringLength, strings, Number, StringOrContext),
            "normalize-space" => (NormalizeSpace, strings, String, StringOrContext),
            "translate" => (Translate, strings, String, Exactly(&[String, String, String])),
            "lang" => (Lang, Rule::NO_LANG, Boolean, Exactly(&[String])),
            "sum" => (Sum, numbers, Number, Nodes),
            "floor" => (Floor, numbers, Number, Exactly(&[Number])),
            "ceiling" => (Ceiling, numbers, Number, Exactly(&[Number])),
            "round" => (Round, numbers, Number, Exactly(&[Number])),
            _ => return None,
        };
        Some(Self { function, refused_by, result, parameters })
    }
}
