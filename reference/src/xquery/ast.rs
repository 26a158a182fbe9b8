//! The syntax tree of a query. The parser builds it; the type checker fills in what names mean.

use std::cmp::Ordering;
use std::fmt;

use ecow::EcoString;

use super::functions::{Body, Function};
use crate::atomic::{Atomic, Operator, Type};
use crate::schema::TypeId;
use crate::xml::chars::is_same;
use crate::xml::{Document, Kind, Name, NodeId};

#[derive(Debug)]
pub(super) struct Module {
    pub(super) prolog: Vec<Declaration>,
    pub(super) body: Expr,
}

#[derive(Debug)]
pub(super) enum Declaration {
    /// The empty prefix stands for the default element namespace.
    Namespace {
        prefix: EcoString,
        uri: EcoString,
    },
    FunctionNamespace(EcoString),
}

#[derive(Debug)]
pub(super) enum Expr {
    Literal(Atomic),
    Sequence(Vec<Expr>),
    ContextItem,
    /// The document node above the context item: a leading `/`.
    Root,
    /// `slot` counts the bindings in scope before this one.
    Variable {
        name: Box<Name>,
        slot: usize,
    },
    Path {
        start: Box<Expr>,
        steps: Vec<Step>,
    },
    Filter {
        base: Box<Expr>,
        predicates: Vec<Predicate>,
    },
    /// The checker turns each call into an `Apply`, a `Cast` or a `Parameter`.
    Call {
        name: Box<Name>,
        arguments: Vec<Expr>,
    },
    /// `result` is the static type of the result where that is one atomic type.
    Apply {
        function: &'static Function,
        arguments: Vec<Expr>,
        result: Type,
    },
    /// `sql:variable` or `sql:column`.
    Parameter {
        slot: usize,
        ty: Type,
    },
    Cast(Box<Cast>),
    InstanceOf(Box<(Expr, SequenceTest)>),
    Unary {
        negate: bool,
        operand: Box<Expr>,
    },
    Binary(BinaryOperator, Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    Quantified(Box<Quantified>),
    Flwor(Box<Flwor>),
    Construct(Box<Constructor>),
}

impl Expr {
    pub(super) const EMPTY: Self = Self::Sequence(Vec::new());

    /// Whether its form alone shows that it gives at most one atomic value.
    #[inline]
    pub(super) fn is_scalar(&self) -> bool {
        match self {
            Self::Apply { function, .. } => matches!(function.body, Body::Scalar(_)),
            Self::Literal(_) | Self::Parameter { .. } | Self::Cast(_) | Self::InstanceOf(_) => true,
            Self::Unary { .. } | Self::Binary(..) | Self::Quantified(_) => true,
            _ => false,
        }
    }

    /// Its step, if it is one step from the context item with no predicate.
    #[inline]
    pub(super) fn lone_step(&self) -> Option<&AxisStep> {
        let Self::Path { start, steps } = self else { return None };
        match (&**start, &steps[..]) {
            (Self::ContextItem, [Step::Axis(step)]) if step.predicates.is_empty() => Some(step),
            _ => None,
        }
    }

    /// Whether its form alone shows that it gives nodes.
    #[inline]
    pub(super) fn is_selection(&self) -> bool {
        match self {
            Self::Root => true,
            Self::Path { steps, .. } => matches!(steps.last(), Some(Step::Axis(_))),
            Self::Filter { base, .. } => base.is_selection(),
            _ => false,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum BinaryOperator {
    Or,
    And,
    /// `=` and its kin.
    General(Relation),
    /// `eq` and its kin.
    Value(Relation),
    /// `is`, `<<` and `>>`: true when the left node has this place relative to the right one.
    Node(Ordering),
    Arithmetic(Operator),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Relation {
    pub(super) fn needs_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    /// `None` is how NaN, and unequal values of an unordered type, compare.
    pub(super) fn holds(self, ordering: Option<Ordering>) -> bool {
        ordering.map_or(
            self == Self::NotEqual,
            match self {
                Self::Equal => Ordering::is_eq,
                Self::NotEqual => Ordering::is_ne,
                Self::Less => Ordering::is_lt,
                Self::LessOrEqual => Ordering::is_le,
                Self::Greater => Ordering::is_gt,
                Self::GreaterOrEqual => Ordering::is_ge,
            },
        )
    }
}

impl BinaryOperator {
    /// Each operator with its spelling. A symbol comes before those that begin it.
    pub(super) const SPELLINGS: [(&str, Self); 22] = [
        ("or", Self::Or),
        ("and", Self::And),
        ("<<", Self::Node(Ordering::Less)),
        (">>", Self::Node(Ordering::Greater)),
        ("is", Self::Node(Ordering::Equal)),
        ("=", Self::General(Relation::Equal)),
        ("!=", Self::General(Relation::NotEqual)),
        ("<=", Self::General(Relation::LessOrEqual)),
        ("<", Self::General(Relation::Less)),
        (">=", Self::General(Relation::GreaterOrEqual)),
        (">", Self::General(Relation::Greater)),
        ("eq", Self::Value(Relation::Equal)),
        ("ne", Self::Value(Relation::NotEqual)),
        ("lt", Self::Value(Relation::Less)),
        ("le", Self::Value(Relation::LessOrEqual)),
        ("gt", Self::Value(Relation::Greater)),
        ("ge", Self::Value(Relation::GreaterOrEqual)),
        ("+", Self::Arithmetic(Operator::Add)),
        ("-", Self::Arithmetic(Operator::Subtract)),
        ("*", Self::Arithmetic(Operator::Multiply)),
        ("div", Self::Arithmetic(Operator::Divide)),
        ("mod", Self::Arithmetic(Operator::Modulo)),
    ];

    pub(super) fn spelling(self) -> &'static str {
        Self::SPELLINGS.iter().find(|(_, operator)| *operator == self).map_or("", |(spelling, _)| spelling)
    }
}

impl fmt::Display for BinaryOperator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spelling())
    }
}

#[derive(Debug)]
pub(super) enum Step {
    Axis(AxisStep),
    /// Any other expression, evaluated once for each node.
    General(Expr),
}

#[derive(Debug)]
pub(super) struct AxisStep {
    pub(super) axis: Axis,
    pub(super) test: NodeTest,
    pub(super) predicates: Vec<Predicate>,
}

impl AxisStep {
    /// The step that `//` stands for.
    pub(super) const DOUBLE_SLASH: Self =
        Self { axis: Axis::DescendantOrSelf, test: NodeTest::ANY, predicates: Vec::new() };

    pub(super) fn is_double_slash(&self) -> bool {
        self.axis == Axis::DescendantOrSelf && self.test == NodeTest::ANY && self.predicates.is_empty()
    }

    pub(super) fn is_positional(&self) -> bool {
        self.predicates.iter().any(|predicate| predicate.is_positional)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Axis {
    Child,
    Attribute,
    Itself,
    Parent,
    Descendant,
    DescendantOrSelf,
}

#[derive(Debug)]
pub(super) struct Predicate {
    pub(super) condition: Expr,
    /// Whether it could depend on the position or size of the focus. The checker finds out.
    pub(super) is_positional: bool,
    pub(super) may_be_number: bool,
}

impl Predicate {
    pub(super) fn literal_position(&self) -> Option<f64> {
        match &self.condition {
            Expr::Literal(value) => value.to_f64(),
            _ => None,
        }
    }

    pub(super) fn is_last(&self) -> bool {
        matches!(&self.condition, Expr::Apply { function, .. } if function.name == "last")
    }
}

/// A name test is a test for the axis's principal kind; `node()` has no kind.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct NodeTest {
    pub(super) kind: Option<Kind>,
    pub(super) name: NameTest,
}

impl NodeTest {
    pub(super) const ANY: Self = Self { kind: None, name: NameTest::ANY };

    pub(super) fn of_kind(kind: Kind) -> Self {
        Self { kind: Some(kind), name: NameTest::ANY }
    }

    #[inline(always)]
    pub(super) fn matches(&self, document: &Document, node: NodeId) -> bool {
        let Some(kind) = self.kind else { return true };
        document.kind(node) == kind && self.name.matches(document.name(node))
    }
}

/// A name in which either part may be `*`, held as `None`.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct NameTest {
    /// The prefix as parsed, which the checker replaces by its URI.
    pub(super) namespace: Option<EcoString>,
    pub(super) local: Option<EcoString>,
}

impl NameTest {
    pub(super) const ANY: Self = Self { namespace: None, local: None };

    pub(super) fn exactly(name: &Name) -> Self {
        Self { namespace: Some(name.uri.clone()), local: Some(name.local.clone()) }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.namespace.is_some() && self.local.is_some()
    }

    #[inline(always)]
    pub(super) fn matches(&self, name: &Name) -> bool {
        self.local.as_ref().is_none_or(|local| is_same(local, &name.local))
            && self.namespace.as_ref().is_none_or(|uri| is_same(uri, &name.uri))
    }

    /// The names that pass both tests, if there are any.
    pub(super) fn intersection(&self, other: &Self) -> Option<Self> {
        let part = |ours: &Option<EcoString>, theirs: &Option<EcoString>| match (ours, theirs) {
            (Some(ours), Some(theirs)) if ours != theirs => None,
            _ => Some(ours.as_ref().or(theirs.as_ref()).cloned()),
        };
        Some(Self { namespace: part(&self.namespace, &other.namespace)?, local: part(&self.local, &other.local)? })
    }
}

/// An atomic type: a built-in one, or one that a schema derives from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct AtomicType {
    pub(super) built_in: Type,
    pub(super) derived: Option<TypeId>,
}

impl From<Type> for AtomicType {
    fn from(built_in: Type) -> Self {
        Self { built_in, derived: None }
    }
}

/// The name of an atomic type, and the type that the checker finds for it.
#[derive(Debug)]
pub(super) struct TypeName {
    pub(super) name: Name,
    pub(super) ty: AtomicType,
}

impl From<Name> for TypeName {
    fn from(name: Name) -> Self {
        Self { name, ty: Type::AnyAtomic.into() }
    }
}

#[derive(Debug)]
pub(super) struct Cast {
    pub(super) operand: Expr,
    pub(super) target: TypeName,
    pub(super) allows_empty: bool,
}

/// What stands after `instance of`.
#[derive(Debug)]
pub(super) struct SequenceTest {
    pub(super) item: ItemTest,
    pub(super) allows_empty: bool,
    pub(super) allows_many: bool,
}

#[derive(Debug)]
pub(super) enum ItemTest {
    /// `empty()`, which no item passes.
    Nothing,
    Any,
    Atomic(TypeName),
    Node(NodeTest, Option<AnnotationTest>),
}

/// The type in `element(name, type)` or `attribute(name, type)`.
#[derive(Debug)]
pub(super) struct AnnotationTest {
    pub(super) name: Name,
    /// Filled in by the checker; `None` is the type of untyped nodes.
    pub(super) ty: Option<TypeId>,
}

#[derive(Debug)]
pub(super) struct Binding {
    /// `for`, `some` and `every` bind each item in turn; `let` binds them all.
    pub(super) iterates: bool,
    pub(super) name: Name,
    pub(super) declared: Option<SequenceTest>,
    pub(super) value: Expr,
}

#[derive(Debug)]
pub(super) struct Quantified {
    pub(super) every: bool,
    pub(super) bindings: Vec<Binding>,
    pub(super) test: Expr,
}

#[derive(Debug)]
pub(super) struct Flwor {
    pub(super) bindings: Vec<Binding>,
    pub(super) condition: Option<Expr>,
    pub(super) order: Vec<SortKey>,
    pub(super) result: Expr,
}

#[derive(Debug)]
pub(super) struct SortKey {
    pub(super) key: Expr,
    pub(super) descending: bool,
}

/// In content and attribute values, literal text is a string literal among the enclosed expressions.
#[derive(Debug)]
pub(super) enum Constructor {
    Element {
        name: Name,
        declarations: Vec<(EcoString, EcoString)>,
        attributes: Vec<(Name, Vec<Expr>)>,
        content: Vec<Expr>,
    },
    Attribute(Name, Expr),
    Text(Expr),
    Comment(EcoString),
    Instruction {
        target: EcoString,
        data: EcoString,
    },
}

/// Shows a name as the query spells it.
pub(super) struct Spelled<'a>(pub(super) &'a Name);

impl fmt::Display for Spelled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.prefix.as_str() {
            "" => f.write_str(&self.0.local),
            prefix => write!(f, "{prefix}:{}", self.0.local),
        }
    }
}
