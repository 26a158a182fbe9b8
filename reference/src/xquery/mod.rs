//! SQL Server's XQuery: syntax, then static types, then evaluation.
//!
//! The evaluator is a standard, dynamically typed one. Nearly all that SQL Server refuses is refused
//! by the type checker, each refusal behind its switch.

mod ast;
mod error;
mod eval;
mod functions;
mod namespaces;
mod syntax;
mod typing;

use std::rc::Rc;

use ecow::EcoString;

use crate::atomic::{Atomic, Type};
use crate::context::Context;
use crate::fault::Result;
use crate::schema::{Annotations, Collection, Form};
use crate::xml::{Document, NodeId};
use ast::Expr;
use error::Reporter;
use eval::{Evaluator, Trees};
use namespaces::Namespaces;
use typing::StaticType;

/// A method of the `xml` type that takes a query.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Method {
    Query,
    Value,
    Exist,
    Nodes,
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Query => "query()",
            Self::Value => "value()",
            Self::Exist => "exist()",
            Self::Nodes => "nodes()",
        }
    }
}

/// What is known at compile time of the value that a method is called on.
#[derive(Clone)]
pub(crate) struct InputType {
    schema: Option<(Rc<Collection>, Form)>,
    /// For a row of `nodes()`, the type of its node.
    row: Option<Rc<StaticType>>,
}

impl InputType {
    pub(crate) fn untyped() -> Self {
        Self { schema: None, row: None }
    }

    pub(crate) fn typed(collection: Rc<Collection>, form: Form) -> Self {
        Self { schema: Some((collection, form)), row: None }
    }

    fn collection(&self) -> Option<&Collection> {
        self.schema.as_ref().map(|(collection, _)| &**collection)
    }
}

/// Where in a script a query stands.
pub(crate) struct Site<'a> {
    pub(crate) method: Method,
    /// The table and column that errors name, as in `t.x`; empty for a variable or an expression.
    pub(crate) source: &'a str,
    /// The prefixes and URIs of WITH XMLNAMESPACES. The default namespace has the empty prefix.
    pub(crate) namespaces: &'a [(EcoString, EcoString)],
    pub(crate) input: &'a InputType,
}

/// What `sql:variable` or `sql:column` refers to.
pub(crate) enum Parameter {
    /// `slot` is its index in [`Input::parameters`].
    Atomic {
        slot: usize,
        ty: Type,
    },
    Xml,
    /// A value of this SQL type, which XQuery has no type for.
    Refused(String),
}

/// The script around a query. It raises its own errors for names that it does not know.
pub(crate) trait Host {
    fn variable(&mut self, name: &str) -> Result<Parameter>;
    fn column(&mut self, name: &str) -> Result<Parameter>;
}

/// The value that a query runs on.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) document: &'a Document,
    pub(crate) annotations: Option<&'a Annotations>,
    /// The context item.
    pub(crate) node: NodeId,
    pub(crate) parameters: &'a [Option<Atomic>],
}

/// A query that has passed static typing.
pub(crate) struct Query {
    body: Expr,
    prolog: Namespaces,
    /// The collection of the input and, for `nodes()`, the type of each result.
    output: InputType,
}

pub(crate) fn compile(text: &str, site: &Site, host: &mut dyn Host, cx: &Context) -> Result<Query> {
    let report = Reporter { site, cx };
    let mut module = syntax::parse(text, report)?;
    let prolog = Namespaces::of_prolog(module.prolog, report)?;
    let result = typing::check(&mut module.body, prolog.clone(), host, report)?;
    let row = (site.method == Method::Nodes).then(|| Rc::new(result.one()));
    Ok(Query { body: module.body, prolog, output: InputType { schema: site.input.schema.clone(), row } })
}

impl Query {
    pub(crate) fn query(&self, input: &Input, cx: &Context) -> Result<Document> {
        self.run(input, cx, |evaluator, focus| evaluator.fragment(&self.body, focus))
    }

    /// The one item, atomized, which the caller converts to the SQL type.
    pub(crate) fn value(&self, input: &Input, cx: &Context) -> Result<Option<Atomic>> {
        self.run(input, cx, |evaluator, focus| evaluator.scalar(&self.body, focus))
    }

    pub(crate) fn exist(&self, input: &Input, cx: &Context) -> Result<bool> {
        Ok(self.run(input, cx, |evaluator, focus| evaluator.count(&self.body, focus))? > 0)
    }

    pub(crate) fn nodes(&self, input: &Input, cx: &Context) -> Result<Vec<NodeId>> {
        self.run(input, cx, |evaluator, focus| evaluator.input_nodes(&self.body, focus))
    }

    /// The type of the column that `nodes()` makes.
    pub(crate) fn row_type(&self) -> InputType {
        self.output.clone()
    }

    fn run<T>(
        &self,
        input: &Input,
        cx: &Context,
        job: impl FnOnce(&mut Evaluator, eval::Focus) -> Result<T>,
    ) -> Result<T> {
        let trees = Trees::new(input, self.output.collection());
        let mut evaluator = Evaluator::new(&trees, input.parameters, &self.prolog, cx);
        job(&mut evaluator, eval::Focus::on(&Trees::input_node(input.node).into()))
    }
}
