//! Statements with their names resolved, their types known and their XQuery compiled.
//!
//! Every variable, and every column of every table source, has a slot in one array of values. So a
//! correlated subquery needs nothing passed to it.

use std::mem;
use std::ops::Range;

use super::ast::{Connective, Path};
use super::functions::Function;
use super::table::TableId;
use crate::limits::recurse;
use crate::run::Column;
use crate::sql::{Comparison, Operator, Type, Value};
use crate::xquery;

pub(super) type Slot = usize;

pub(super) struct Expr<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) ty: Type,
}

pub(super) enum Kind<'a> {
    Constant(Value),
    /// A string literal, which stays in the script until a value is needed.
    Text(&'a str),
    Slot(Slot),
    Negate(Box<Expr<'a>>),
    /// Each step has the type of the result so far.
    Arithmetic(Box<Expr<'a>>, Vec<(Operator, Expr<'a>, Type)>),
    Convert {
        operand: Box<Expr<'a>>,
        style: Option<Box<Expr<'a>>>,
        is_try: bool,
    },
    Case(Box<Case<'a>>),
    Coalesce(Vec<Expr<'a>>),
    Function(&'static Function, Vec<Expr<'a>>),
    Methods(Box<Expr<'a>>, Vec<Method>),
    Subquery(Box<Query<'a>>),
}

pub(super) struct Case<'a> {
    /// Evaluated once into its slot, where the arms read it.
    pub(super) input: Option<(Slot, Expr<'a>)>,
    pub(super) arms: Vec<(Condition<'a>, Expr<'a>)>,
    pub(super) otherwise: Expr<'a>,
}

/// A call of `query`, `value`, `exist` or `nodes`.
pub(super) struct Method {
    pub(super) kind: xquery::Method,
    pub(super) query: xquery::Query,
    /// What `sql:variable` and `sql:column` read.
    pub(super) parameters: Vec<(Slot, Type)>,
    pub(super) ty: Type,
}

pub(super) struct Condition<'a>(pub(super) Test<'a>);

pub(super) enum Test<'a> {
    Not(Box<Condition<'a>>),
    Connected(Connective, Vec<Condition<'a>>),
    Compare(Expr<'a>, Connective, Vec<(Comparison, Expr<'a>)>),
    In(Expr<'a>, Box<Query<'a>>),
    /// A bit, whose NULL is UNKNOWN.
    IsSet(Expr<'a>),
    IsNull(Expr<'a>),
    Exists(Box<Query<'a>>),
    TableIsAbsent(Path<'a>),
}

pub(super) struct Query<'a> {
    pub(super) selects: Vec<Select<'a>>,
    /// Equal rows of the first so many selects count once.
    pub(super) merged: usize,
    pub(super) order: Vec<SortKey>,
    /// TOP, where it waits for the sort.
    pub(super) top: Option<Expr<'a>>,
    pub(super) columns: Vec<Column>,
}

/// `SELECT @v = …`. The values are worked out after any sort, so that each sees those before it.
pub(super) struct Assignments<'a> {
    /// Its rows end in the values of the `carried` slots.
    pub(super) query: Query<'a>,
    pub(super) carried: Vec<Slot>,
    pub(super) values: Vec<Expr<'a>>,
}

pub(super) struct SortKey {
    /// An output of the select, which may lie beyond the query's columns.
    pub(super) output: usize,
    pub(super) ty: Type,
    pub(super) is_descending: bool,
}

pub(super) struct Select<'a> {
    pub(super) from: Vec<Join<'a>>,
    pub(super) filter: Option<Box<Condition<'a>>>,
    /// If there are any, they fold all rows into one.
    pub(super) aggregates: Vec<Aggregate<'a>>,
    pub(super) outputs: Vec<Expr<'a>>,
    pub(super) distinct: bool,
    pub(super) top: Option<Box<Expr<'a>>>,
}

pub(super) struct Aggregate<'a> {
    pub(super) fold: Fold,
    pub(super) argument: Expr<'a>,
    pub(super) slot: Slot,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fold {
    Count,
    Sum,
    Min,
    Max,
}

pub(super) struct Join<'a> {
    pub(super) source: Source<'a>,
    pub(super) slots: Range<Slot>,
    pub(super) is_outer: bool,
    pub(super) on: Option<Condition<'a>>,
}

pub(super) enum Source<'a> {
    Table(TableId),
    Derived(Query<'a>),
    Nodes(Expr<'a>, Method),
}

impl Expr<'_> {
    pub(super) fn slot(slot: Slot, ty: Type) -> Self {
        Self { kind: Kind::Slot(slot), ty }
    }

    pub(super) fn null() -> Self {
        Self { kind: Kind::Constant(Value::Null), ty: Type::Null }
    }

    /// This value as another type. Whether the conversion is allowed is the caller's to check.
    pub(super) fn converted(self, ty: Type) -> Self {
        if self.ty == ty {
            self
        } else {
            Self { kind: Kind::Convert { operand: Box::new(self), style: None, is_try: false }, ty }
        }
    }
}

// Dropping a tree is a recursion like any other, and needs the same care for the stack.

impl Drop for Expr<'_> {
    fn drop(&mut self) {
        recurse(|| self.kind = Kind::Slot(0));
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
