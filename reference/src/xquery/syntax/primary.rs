//! Literals, variables, parentheses and function calls.

use ecow::EcoString;

use super::Parser;
use super::sequence_type::is_kind_keyword;
use crate::atomic::{Atomic, Type};
use crate::fault::Result;
use crate::xml::Name;
use crate::xquery::ast::Expr;
use crate::xquery::error::StaticError;

impl Parser<'_> {
    /// A primary expression, or `None` before a node test. `word` is the one that comes next.
    pub(super) fn primary(&mut self, word: &str) -> Result<Option<Expr>> {
        Ok(Some(match self.peek() {
            b'*' => return Ok(None),
            b'"' | b'\'' => Expr::Literal(Atomic::string(self.string_literal()?)),
            b'.' if !self.byte_at(1).is_ascii_digit() => {
                self.advance(1);
                Expr::ContextItem
            }
            b'.' | b'0'..=b'9' => self.number()?,
            b'$' => Expr::Variable { name: Box::new(self.variable_name()?), slot: 0 },
            b'(' => self.parenthesized()?,
            b'<' => {
                let constructor = self.direct_constructor()?;
                self.skip_trivia();
                constructor
            }
            _ => return self.named_primary(word),
        }))
    }

    fn number(&mut self) -> Result<Expr> {
        let start = self.at;
        let mut ty = Type::Integer;
        self.skip_digits();
        if self.eat_raw(".") {
            ty = Type::Decimal;
            self.skip_digits();
        }
        if self.eat_raw("e") || self.eat_raw("E") {
            ty = Type::Double;
            self.at += usize::from(matches!(self.peek(), b'+' | b'-'));
            self.skip_digits();
        }
        let runs_on = self.peek() == b'.' || !self.word().is_empty();
        match Atomic::literal(&self.text[start..self.at], ty, self.report.cx) {
            Ok(_) if runs_on => Err(self.report.likely(StaticError::BadNumber)),
            Ok(value) => {
                self.skip_trivia();
                Ok(Expr::Literal(value))
            }
            Err(_) => Err(self.report.error(StaticError::BadNumber)),
        }
    }

    fn skip_digits(&mut self) {
        while self.peek().is_ascii_digit() {
            self.at += 1;
        }
    }

    fn parenthesized(&mut self) -> Result<Expr> {
        self.advance(1);
        let inner = if self.sees(")") { Expr::EMPTY } else { self.expression()? };
        self.require(")")?;
        Ok(inner)
    }

    fn named_primary(&mut self, word: &str) -> Result<Option<Expr>> {
        let is_bare = self.byte_at(word.len()) == b'(';
        let (prefix, local, length) = if is_bare { ("", word, word.len()) } else { self.peek_name() };
        if length == 0 {
            return Err(self.syntax_error());
        }
        let next = self.looking(|parser| {
            parser.advance(length);
            parser.peek()
        });
        match (prefix, local, next) {
            ("", "validate" | "ordered" | "unordered" | "document", b'{') | ("", "typeswitch", b'(') => {
                Err(self.report.refused(local))
            }
            ("", "validate", b'l' | b's')
                if self.eat_phrase("validate lax {") || self.eat_phrase("validate strict {") =>
            {
                Err(self.report.refused(local))
            }
            ("", "if" | "item" | "empty-sequence", b'(') => Err(self.syntax_error()),
            ("", _, b'(') if is_kind_keyword(local) => Ok(None),
            (_, _, b'(') => {
                self.advance(length);
                self.call(Name { prefix: prefix.into(), local: local.into(), uri: EcoString::new() }).map(Some)
            }
            ("", "element" | "attribute" | "text" | "comment" | "processing-instruction", _) => {
                self.computed_constructor(local)
            }
            _ => Ok(None),
        }
    }

    /// From the opening parenthesis.
    #[inline]
    fn call(&mut self, name: Name) -> Result<Expr> {
        self.advance(1);
        let mut arguments = if self.sees(")") { Vec::new() } else { Vec::with_capacity(2) };
        while if arguments.is_empty() { !self.sees(")") } else { self.eat(",") } {
            arguments.push(self.single()?);
        }
        self.require(")")?;
        Ok(Expr::Call { name: Box::new(name), arguments })
    }
}
