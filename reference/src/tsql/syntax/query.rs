//! SELECT, VALUES and table sources.

use std::mem;

use super::Parser;
use super::lexer::Kind as TokenKind;
use super::statement::ASSIGNMENTS;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::tsql::ast::{Expr, Item, Join, Kind, Name, Query, Select, Source};
use crate::tsql::error::SyntaxError;

impl<'a> Parser<'a> {
    pub(super) fn query(&mut self) -> Result<Query<'a>> {
        let case_depth = mem::take(&mut self.case_depth);
        let query = self.query_assigning(None);
        self.case_depth = case_depth;
        query
    }

    /// A query whose items may be assignments, if there is a list for their variables.
    pub(super) fn query_assigning(&mut self, targets: Option<&mut Vec<usize>>) -> Result<Query<'a>> {
        let (mut selects, mut merged, mut order) = (vec![self.select(targets)?], 0, Vec::new());
        while self.eat("union") {
            self.check_length()?;
            if !self.eat("all") {
                merged = selects.len() + 1;
            }
            if self.token.is("(") {
                return Err(Fault::unsupported("an operand of UNION in parentheses"));
            }
            selects.push(self.select(None)?);
        }
        if self.eat("order") {
            self.expect("by")?;
            order = self.list(|p| Ok((p.expression()?, p.is_descending())))?;
        }
        if self.token.is("offset") {
            return Err(self.unsupported(""));
        }
        Ok(Query { selects, merged, is_values: false, order })
    }

    pub(super) fn is_descending(&mut self) -> bool {
        !self.eat("asc") && self.eat("desc")
    }

    pub(super) fn values(&mut self) -> Result<Query<'a>> {
        self.expect("values")?;
        let row = |p: &mut Self| p.list(|p| Ok(Item::Expr(p.expression()?, None)));
        let selects = self.list(|p| Ok(Select { items: p.parenthesized(row)?, ..Select::default() }))?;
        if selects.iter().any(|row| row.items.len() != selects[0].items.len()) {
            return Err(SyntaxError::UnevenRows.into());
        }
        Ok(Query { selects, merged: 0, is_values: true, order: Vec::new() })
    }

    fn select(&mut self, mut targets: Option<&mut Vec<usize>>) -> Result<Select<'a>> {
        self.expect("select")?;
        let distinct = !self.eat("all") && self.eat("distinct");
        let top = self.eat("top").then(|| self.top().map(Box::new)).transpose()?;
        let items = self.list(|p| match &mut targets {
            Some(targets) if p.is_at_assignment() => {
                let (slot, value) = p.assignment()?;
                targets.push(slot);
                Ok(Item::Expr(value, None))
            }
            _ => p.item(),
        })?;
        if self.token.is("into") {
            return Err(self.unsupported("select"));
        }
        let from = if self.eat("from") { self.joins()? } else { Vec::new() };
        let filter = self.eat("where").then(|| self.condition().map(Box::new)).transpose()?;
        Ok(Select { distinct, top, items, from, filter })
    }

    fn top(&mut self) -> Result<Expr<'a>> {
        if self.token.kind == TokenKind::Number || self.token.is("(") { self.primary() } else { Err(self.unexpected()) }
    }

    fn is_at_assignment(&self) -> bool {
        self.token.kind == TokenKind::Variable && {
            let next = self.peek();
            ASSIGNMENTS.iter().any(|(symbol, _)| next.is(symbol))
        }
    }

    fn item(&mut self) -> Result<Item<'a>> {
        if self.eat("*") {
            return Ok(Item::Star(Vec::new()));
        }
        let mut value = self.expression()?;
        let alias = match &mut value.0 {
            Kind::Column(table) if self.eat_pair(".", "*") => return Ok(Item::Star(mem::take(&mut table.0))),
            Kind::Column(path) if path.0.len() == 1 && self.eat("=") => path.0.pop(),
            Kind::Text(name, _) if self.eat("=") => Some(mem::take(name)),
            _ => return Ok(Item::Expr(value, self.alias(true)?)),
        };
        Ok(Item::Expr(self.expression()?, alias))
    }

    fn alias(&mut self, may_be_text: bool) -> Result<Option<Name<'a>>> {
        let has_as = self.eat("as");
        if may_be_text && self.token.kind == TokenKind::Text {
            return Ok(Some(self.advance().content()));
        }
        (has_as || self.is_at_name()).then(|| self.name()).transpose()
    }

    fn joins(&mut self) -> Result<Vec<Join<'a>>> {
        let mut joins = vec![self.source()?];
        loop {
            // Each join is one more level of nested loops.
            Limit::TSQL_NESTING.check(self.depth + joins.len())?;
            let join = if self.eat(",") || self.eat_pair("cross", "join") {
                self.source()?
            } else if self.eat_pair("cross", "apply") {
                Join { is_lateral: true, ..self.source()? }
            } else if self.eat_pair("outer", "apply") {
                Join { is_lateral: true, is_outer: true, ..self.source()? }
            } else if self.eat("left") {
                self.eat("outer");
                Join { is_outer: true, ..self.conditional_join()? }
            } else if self.eat("inner") || self.token.is("join") {
                self.conditional_join()?
            } else {
                return Ok(joins);
            };
            joins.push(join);
        }
    }

    fn conditional_join(&mut self) -> Result<Join<'a>> {
        if self.token.is("loop") || self.token.is("hash") {
            return Err(Fault::unsupported("join hints"));
        }
        self.expect("join")?;
        let source = self.source()?;
        if ["join", "inner", "left", "cross", "outer"].iter().any(|word| self.token.is(word)) {
            return Err(Fault::unsupported("nested joins"));
        }
        self.expect("on")?;
        Ok(Join { on: Some(self.condition()?), ..source })
    }

    fn source(&mut self) -> Result<Join<'a>> {
        let source = if self.token.is("(") {
            Source::Derived(self.parenthesized(Self::derived_table)?)
        } else if self.token.kind == TokenKind::Variable && self.peek().is(".") {
            let receiver = Expr(Kind::Variable(self.variable(false)?));
            self.advance();
            let method = self.name()?;
            Source::Method(receiver, self.method_call(method)?)
        } else {
            let mut path = self.table_name()?;
            match path.0.pop_if(|_| self.token.is("(")) {
                Some(function) if path.0.is_empty() => {
                    return Err(Fault::unsupported(format!("the function {}", function.to_uppercase())));
                }
                Some(method) => Source::Method(Expr(Kind::Column(path)), self.method_call(method)?),
                None => Source::Table(path),
            }
        };
        let alias = self.alias(false)?;
        let column_names = if alias.is_some() { self.optional_names()? } else { Vec::new() };
        if matches!(source, Source::Table(_)) && self.eat_pair("with", "(") {
            // With one connection, no lock changes an answer.
            if !self.eat_pair("nolock", ")") {
                return Err(Fault::unsupported("table hints"));
            }
        }
        match source {
            Source::Method(..) if column_names.is_empty() => Err(SyntaxError::NodesNeedAlias.into()),
            Source::Derived(_) if alias.is_none() => Err(self.unexpected()),
            Source::Table(_) if !column_names.is_empty() => Err(Fault::unsupported("table hints")),
            _ => Ok(Join { source, alias, column_names, is_lateral: false, is_outer: false, on: None }),
        }
    }

    fn derived_table(&mut self) -> Result<Query<'a>> {
        match self.token {
            token if token.is("values") => self.values(),
            token if token.is("(") || self.is_at_name() => Err(Fault::unsupported("nested joins")),
            _ => self.query(),
        }
    }
}
