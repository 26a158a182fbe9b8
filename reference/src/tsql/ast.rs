//! The syntax tree of a batch. Chains of operators, joins and statements are lists, so the tree
//! is only as deep as the script's brackets.

use std::borrow::Cow;
use std::{fmt, mem};

use ecow::EcoString;
use foldhash::HashMap;

use crate::limits::recurse;
use crate::sql::{Comparison, Operator, Scalar, Type};

/// An identifier without its delimiters.
pub(super) type Name<'a> = Cow<'a, str>;

/// The form in which names that differ only in case are equal.
pub(super) fn folded(name: &str) -> EcoString {
    match name.bytes().any(|byte| byte.is_ascii_uppercase() || !byte.is_ascii()) {
        true => name.to_lowercase().into(),
        false => name.into(),
    }
}

pub(super) fn same_name(left: &str, right: &str) -> bool {
    left.eq_ignore_ascii_case(right) || (!left.is_ascii() && folded(left) == folded(right))
}

/// A dotted name of one or more parts.
#[derive(Clone)]
pub(super) struct Path<'a>(pub(super) Vec<Name<'a>>);

impl Path<'_> {
    pub(super) fn last(&self) -> &str {
        self.0.last().map_or("", |name| name)
    }

    pub(super) fn qualifier(&self) -> &[Name<'_>] {
        &self.0[..self.0.len() - 1]
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("."))
    }
}

#[derive(Default)]
pub(super) struct Batch<'a> {
    pub(super) statements: Vec<Statement<'a>>,
    /// By folded name.
    pub(super) variables: HashMap<EcoString, Variable>,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    /// Variables are numbered in the order of their declarations.
    pub(super) slot: usize,
    pub(super) is_table: bool,
}

pub(super) struct Statement<'a> {
    pub(super) action: Action<'a>,
    /// How many variables were declared before it.
    pub(super) known_variables: usize,
    /// The prefixes and URIs of WITH XMLNAMESPACES; DEFAULT has no prefix.
    pub(super) namespaces: Vec<(Option<Name<'a>>, Cow<'a, str>)>,
}

pub(super) enum Action<'a> {
    Declare(usize, TypeName<'a>),
    DeclareTable(Box<TableDefinition<'a>>),
    Set(usize, Expr<'a>),
    Select(Query<'a>),
    /// A SELECT whose items are assigned to these variables.
    Assign(Vec<usize>, Query<'a>),
    Insert {
        table: Path<'a>,
        columns: Vec<Name<'a>>,
        rows: Query<'a>,
    },
    Print(Expr<'a>),
    /// RAISERROR with a severity that makes it an error.
    Raise(String),
    /// IF and ELSE: go on at the statement with this index, unless the condition is true.
    Jump {
        to: usize,
        unless: Option<Box<Condition<'a>>>,
    },
    /// One of the options that the `xml` methods depend on, and whether it now suits them.
    SetOption {
        name: &'static str,
        is_usual: bool,
    },
    CreateSchema(Name<'a>),
    CreateTable(Box<TableDefinition<'a>>),
    DropTable {
        name: Path<'a>,
        if_exists: bool,
    },
    CreateCollection(Path<'a>, Expr<'a>),
    DropCollection(Path<'a>),
}

pub(super) enum TypeName<'a> {
    Plain(Type),
    TypedXml { collection: Path<'a>, document: bool },
}

pub(super) struct TableDefinition<'a> {
    pub(super) name: Path<'a>,
    pub(super) columns: Vec<ColumnDefinition<'a>>,
    pub(super) constraints: Vec<(Constraint<'a>, Vec<Name<'a>>)>,
}

pub(super) struct ColumnDefinition<'a> {
    pub(super) name: Name<'a>,
    pub(super) ty: TypeName<'a>,
    pub(super) nullable: bool,
    /// The seed and the increment.
    pub(super) identity: Option<(i64, i64)>,
    pub(super) default: Option<Expr<'a>>,
}

pub(super) enum Constraint<'a> {
    PrimaryKey,
    Unique,
    /// Without columns, to the primary key.
    References(Path<'a>, Vec<Name<'a>>),
}

/// One SELECT or a union of several. VALUES is the union of its rows.
#[derive(Default)]
pub(super) struct Query<'a> {
    pub(super) selects: Vec<Select<'a>>,
    /// How many selects come before the end of the last UNION that has no ALL.
    pub(super) merged: usize,
    pub(super) is_values: bool,
    /// Each key, and whether it is descending.
    pub(super) order: Vec<(Expr<'a>, bool)>,
}

#[derive(Default)]
pub(super) struct Select<'a> {
    pub(super) distinct: bool,
    pub(super) top: Option<Box<Expr<'a>>>,
    pub(super) items: Vec<Item<'a>>,
    pub(super) from: Vec<Join<'a>>,
    pub(super) filter: Option<Box<Condition<'a>>>,
}

pub(super) enum Item<'a> {
    /// `*`, with the table before it if there is one.
    Star(Vec<Name<'a>>),
    Expr(Expr<'a>, Option<Name<'a>>),
}

/// A table source, and how it is joined to those before it.
pub(super) struct Join<'a> {
    pub(super) source: Source<'a>,
    pub(super) alias: Option<Name<'a>>,
    pub(super) column_names: Vec<Name<'a>>,
    /// APPLY, whose source sees the columns to its left.
    pub(super) is_lateral: bool,
    pub(super) is_outer: bool,
    pub(super) on: Option<Condition<'a>>,
}

pub(super) enum Source<'a> {
    Table(Path<'a>),
    Derived(Query<'a>),
    Method(Expr<'a>, Call<'a>),
}

pub(super) struct Expr<'a>(pub(super) Kind<'a>);

pub(super) enum Kind<'a> {
    Null,
    Constant(Scalar),
    Text(Cow<'a, str>, Type),
    Variable(usize),
    Column(Path<'a>),
    Negate(Box<Expr<'a>>),
    Arithmetic(Box<Expr<'a>>, Vec<(Operator, Expr<'a>)>),
    Convert(Box<Conversion<'a>>),
    Case(Box<Case<'a>>),
    Function(Call<'a>),
    CountRows(Type),
    Methods(Box<Expr<'a>>, Vec<Call<'a>>),
    Subquery(Box<Query<'a>>),
}

pub(super) struct Call<'a> {
    pub(super) name: Name<'a>,
    pub(super) arguments: Vec<Expr<'a>>,
}

pub(super) struct Conversion<'a> {
    pub(super) operand: Expr<'a>,
    pub(super) to: TypeName<'a>,
    pub(super) style: Option<Expr<'a>>,
    pub(super) is_try: bool,
}

pub(super) struct Case<'a> {
    pub(super) input: Option<Expr<'a>>,
    pub(super) arms: Vec<(When<'a>, Expr<'a>)>,
    pub(super) otherwise: Expr<'a>,
}

pub(super) enum When<'a> {
    Holds(Condition<'a>),
    InputEquals(Expr<'a>),
}

pub(super) struct Condition<'a>(pub(super) Test<'a>);

pub(super) enum Test<'a> {
    Not(Box<Condition<'a>>),
    Connected(Connective, Vec<Condition<'a>>),
    /// One value against one or more others: a comparison, BETWEEN or IN.
    Compare(Expr<'a>, Connective, Vec<(Comparison, Expr<'a>)>),
    In(Expr<'a>, Query<'a>),
    /// The text, the pattern and perhaps the escape character.
    Like(Vec<Expr<'a>>),
    IsNull(Expr<'a>),
    Exists(Query<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
}

// Dropping a tree is a recursion like any other, and needs the same care for the stack.

impl Drop for Expr<'_> {
    fn drop(&mut self) {
        if !matches!(self.0, Kind::Null | Kind::Constant(_) | Kind::Text(..) | Kind::Variable(_)) {
            recurse(|| self.0 = Kind::Null);
        }
    }
}

impl Drop for Condition<'_> {
    fn drop(&mut self) {
        recurse(|| self.0 = Test::Connected(Connective::And, Vec::new()));
    }
}

impl Drop for Query<'_> {
    fn drop(&mut self) {
        recurse(|| drop(mem::take(&mut self.selects)));
    }
}
