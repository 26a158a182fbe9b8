//! What a built-in function sees of its call.

use ecow::EcoString;

use super::{Evaluator, Focus, Item, Node, Sequence, Trees, Values, at_most_one, extend};
use crate::atomic::{Atomic, Type, Value};
use crate::context::Context;
use crate::fault::Result;
use crate::xquery::ast::Expr;
use crate::xquery::error::type_error;

/// Arguments are evaluated when they are asked for, each in the form that the function needs.
pub(in crate::xquery) struct Call<'c, 'a> {
    evaluator: &'c mut Evaluator<'a>,
    arguments: &'c [Expr],
    /// The static type of the result.
    pub(in crate::xquery) result: Type,
    pub(in crate::xquery) focus: Focus<'c>,
    pub(in crate::xquery) trees: &'a Trees<'a>,
    pub(in crate::xquery) cx: &'a Context,
}

impl<'c, 'a> Call<'c, 'a> {
    #[inline]
    pub(super) fn new(evaluator: &'c mut Evaluator<'a>, arguments: &'c [Expr], result: Type, focus: Focus<'c>) -> Self {
        Self { trees: evaluator.trees, cx: evaluator.cx, evaluator, arguments, result, focus }
    }

    pub(in crate::xquery) fn argument_count(&self) -> usize {
        self.arguments.len()
    }

    pub(in crate::xquery) fn count(&mut self, index: usize) -> Result<usize> {
        self.evaluator.count(&self.arguments[index], self.focus)
    }

    pub(in crate::xquery) fn truth(&mut self, index: usize) -> Result<bool> {
        self.evaluator.truth(&self.arguments[index], self.focus)
    }

    pub(in crate::xquery) fn values(&mut self, index: usize) -> Result<Values> {
        self.evaluator.values(&self.arguments[index], self.focus)
    }

    pub(in crate::xquery) fn value(&mut self, index: usize) -> Result<Option<Atomic>> {
        self.evaluator.scalar(&self.arguments[index], self.focus)
    }

    pub(in crate::xquery) fn item(&mut self, index: usize) -> Result<Option<Item>> {
        at_most_one(self.evaluator.sequence(&self.arguments[index], self.focus)?)
    }

    pub(in crate::xquery) fn node(&mut self, index: usize) -> Result<Option<Node>> {
        at_most_one(self.evaluator.nodes(&self.arguments[index], self.focus)?)
    }

    /// An empty argument counts as a string of no length.
    pub(in crate::xquery) fn text(&mut self, index: usize) -> Result<EcoString> {
        match self.value(index)?.map(|atomic| atomic.value) {
            None => Ok(EcoString::new()),
            Some(Value::Text(text)) => {
                self.cx.spend(text.len() / 16)?;
                Ok(text)
            }
            Some(_) => Err(type_error("a string")),
        }
    }

    pub(in crate::xquery) fn give(&self, out: &mut Sequence, items: impl ExactSizeIterator<Item = Item>) -> Result<()> {
        extend(out, items, self.cx)
    }
}
