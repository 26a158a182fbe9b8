//! From text to a syntax tree.
//!
//! XQuery has no reserved words, and `<` may open a constructor, so there is no separate lexer: the
//! parser asks for the token that it needs. Outside constructors it always stands on a token, with
//! white space and comments already skipped.

mod constructor;
mod expression;
mod path;
mod primary;
mod prolog;
mod sequence_type;
mod token;

use super::ast::Module;
use super::error::{QueryError, Reporter, StaticError};
use crate::fault::{Fault, Result};
use crate::limits::{Limit, recurse};
use crate::rules::Rule;

struct Parser<'a> {
    text: &'a str,
    at: usize,
    /// Of the tree so far. A chain of operators or bindings deepens it without recursion.
    depth: usize,
    /// Where a comment began that ran to the end of the text.
    open_comment: Option<usize>,
    report: Reporter<'a>,
}

pub(super) fn parse(text: &str, report: Reporter) -> Result<Module> {
    Limit::XQUERY_SIZE.check(text.len())?;
    let normalized = text.contains('\r').then(|| text.replace("\r\n", "\n").replace('\r', "\n"));
    let mut parser =
        Parser { text: normalized.as_deref().unwrap_or(text), at: 0, depth: 0, open_comment: None, report };
    let mut module = parser.module();
    if let Some(start) = parser.open_comment {
        module = Err(report.error(StaticError::UnterminatedComment { line: parser.line_of(start) }));
    }
    module.inspect_err(|_| report.cx.note(Rule::SYNTAX_ERROR))
}

impl Parser<'_> {
    fn module(&mut self) -> Result<Module> {
        self.skip_trivia();
        if self.rest().is_empty() {
            return Err(QueryError::Blank.into());
        }
        let prolog = self.prolog()?;
        let body = self.expression()?;
        if !self.rest().is_empty() {
            return Err(self.probably_unexpected(|found| StaticError::TrailingToken { found }));
        }
        Ok(Module { prolog, body })
    }

    /// Parses something one level further down the tree.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        self.deepen()?;
        let parsed = recurse(|| parse(self));
        self.depth = depth;
        parsed
    }

    fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        Ok(Limit::XQUERY_NESTING.check(self.depth)?)
    }

    fn applies(&self, rule: Rule) -> bool {
        self.report.cx.applies(rule)
    }

    /// An error about the next token, unless that is no token at all.
    #[cold]
    fn unexpected(&self, error: impl FnOnce(String) -> StaticError) -> Fault {
        match self.next_token() {
            Ok(token) => self.report.error(error(token.to_owned())),
            Err(fault) => fault,
        }
    }

    #[cold]
    fn probably_unexpected(&self, error: impl FnOnce(String) -> StaticError) -> Fault {
        self.report.cx.note(Rule::ERROR_CHOICE);
        self.unexpected(error)
    }

    #[cold]
    fn syntax_error(&self) -> Fault {
        self.unexpected(|near| StaticError::Syntax { near })
    }

    /// Takes a token whose absence is error 2205.
    fn require(&mut self, token: &'static str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(|_| StaticError::Missing { token })) }
    }

    /// Takes a token whose absence is error 9303.
    fn expect(&mut self, token: &'static str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(|near| StaticError::Expected { near, token })) }
    }

    /// Fails with error 9335 if one of these phrases comes next.
    fn refuse(&mut self, phrases: &[&str]) -> Result<()> {
        match phrases.iter().find(|phrase| self.eat_phrase(phrase)) {
            Some(phrase) => Err(self.report.refused(phrase)),
            None => Ok(()),
        }
    }

    fn line_of(&self, offset: usize) -> usize {
        1 + self.text[..offset].matches('\n').count()
    }
}
