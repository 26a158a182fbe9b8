//! The parser, by recursive descent. It resolves variables too, as SQL Server's does.

mod condition;
mod definition;
mod expression;
mod lexer;
mod literal;
mod query;
mod statement;
mod types;

use std::mem;

pub(crate) use lexer::batches;
pub(super) use lexer::ends_inside_token;
pub(super) use types::parse_type;

use super::ast::{Batch, Name, Path, Variable, folded, same_name};
use super::error::SyntaxError;
use crate::fault::{Fault, Result};
use crate::limits::{Limit, recurse};
use crate::sql::keywords;
use lexer::{Kind, LONGEST_NAME, Lexer, Token};

/// A name has at most a server, a database, a schema, a table, a column and a method.
const MOST_NAME_PARTS: usize = 6;

pub(super) struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    previous: Token<'a>,
    /// What has been read of the current batch.
    batch: Batch<'a>,
    tokens_read: usize,
    /// A variable can be used only after the statement that declares it.
    known_variables: usize,
    depth: usize,
    case_depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(script: &'a str) -> Self {
        let mut lexer = Lexer::new(script);
        let (token, previous) = (lexer.next_token(), Lexer::new("").next_token());
        let batch = Batch::default();
        Self { lexer, token, previous, batch, tokens_read: 0, known_variables: 0, depth: 0, case_depth: 0 }
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.token.kind == Kind::End
    }

    /// Where the parser stands: after an error, at the token that it names.
    pub(super) fn offset(&self) -> usize {
        self.offender().start
    }

    /// Reads up to the next `GO`, or to the end.
    pub(super) fn batch(&mut self) -> Result<Batch<'a>> {
        (self.tokens_read, self.known_variables) = (0, 0);
        while !self.token.ends_batch() {
            self.statement()?;
        }
        if self.advance().kind == Kind::Go && self.token.kind == Kind::Number {
            return Err(Fault::unsupported("GO with a count"));
        }
        Ok(mem::take(&mut self.batch))
    }

    fn advance(&mut self) -> Token<'a> {
        self.tokens_read += 1;
        self.previous = mem::replace(&mut self.token, self.lexer.next_token());
        self.previous
    }

    fn peek(&self) -> Token<'a> {
        { self.lexer }.next_token()
    }

    #[inline]
    fn eat(&mut self, word: &str) -> bool {
        let found = self.token.is(word);
        if found {
            self.advance();
        }
        found
    }

    /// Takes both words or neither.
    fn eat_pair(&mut self, first: &str, second: &str) -> bool {
        self.token.is(first) && self.peek().is(second) && self.eat(first) && self.eat(second)
    }

    #[inline]
    fn eat_one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(word, _)| self.eat(word)).map(|&(_, meaning)| meaning)
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn expect_kind(&mut self, kind: Kind) -> Result<Token<'a>> {
        if self.token.kind == kind { Ok(self.advance()) } else { Err(self.unexpected()) }
    }

    /// One or more items with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            self.check_length()?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesized<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let inner = self.nested(inner)?;
        self.expect(")")?;
        Ok(inner)
    }

    /// Every recursion of the grammar passes through here.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        Limit::TSQL_NESTING.check(self.depth)?;
        self.check_length()?;
        let inner = recurse(|| inner(self));
        self.depth -= 1;
        inner
    }

    fn check_length(&self) -> Result<(), Limit> {
        Limit::BATCH_LENGTH.check(self.tokens_read)
    }

    fn is_at_name(&self) -> bool {
        self.token.kind == Kind::Delimited || (self.token.kind == Kind::Word && !keywords::is_reserved(self.token.text))
    }

    fn name(&mut self) -> Result<Name<'a>> {
        if self.is_at_name() { Ok(self.advance().content()) } else { Err(self.unexpected()) }
    }

    /// Names in parentheses, if there are any.
    fn optional_names(&mut self) -> Result<Vec<Name<'a>>> {
        if self.token.is("(") && !self.peek().is("select") {
            self.parenthesized(|p| p.list(Self::name))
        } else {
            Ok(Vec::new())
        }
    }

    /// Stops before `.*`.
    fn path(&mut self) -> Result<Path<'a>> {
        let mut parts = vec![self.name()?];
        while parts.len() < MOST_NAME_PARTS && self.token.is(".") && !self.peek().is("*") {
            self.advance();
            parts.push(if self.token.is(".") { Name::default() } else { self.name()? });
        }
        let path = Path(parts);
        let is_system_schema = |part: &Name| same_name(part, "sys") || same_name(part, "information_schema");
        if path.qualifier().iter().any(is_system_schema) || same_name(path.last(), "sysobjects") {
            return Err(Fault::unsupported(format!("the system object {path}")));
        }
        Ok(path)
    }

    fn declare_variable(&mut self, is_table: bool) -> Result<usize> {
        let slot = self.batch.variables.len();
        if self.batch.variables.insert(folded(self.token.text), Variable { slot, is_table }).is_some() {
            return Err(SyntaxError::VariableDeclaredTwice { name: self.token.text.into() }.into());
        }
        self.expect_kind(Kind::Variable).map(|_| slot)
    }

    /// The slot of the variable at hand, which must be a table or a scalar as asked.
    fn variable(&mut self, is_table: bool) -> Result<usize> {
        let name = self.token.text;
        match self.batch.variables.get(&folded(name)).copied() {
            Some(variable) if variable.slot < self.known_variables && variable.is_table == is_table => {
                self.advance();
                Ok(variable.slot)
            }
            _ if name.starts_with("@@") => Err(Fault::unsupported(name.to_uppercase())),
            _ if is_table => Err(SyntaxError::UndeclaredTable { name: name.into() }.into()),
            _ => Err(SyntaxError::UndeclaredVariable { name: name.into() }.into()),
        }
    }

    /// If the batch ends too early, SQL Server blames its last token.
    fn offender(&self) -> Token<'a> {
        if self.token.ends_batch() { self.previous } else { self.token }
    }

    /// Why the token at hand cannot be read: it is an error, or T-SQL that the reference lacks.
    #[cold]
    fn unexpected(&self) -> Fault {
        self.unreadable().unwrap_or_else(|| match self.token {
            token if keywords::is_reserved(token.text) => {
                SyntaxError::NearKeyword { keyword: token.text.into() }.into()
            }
            _ => SyntaxError::Near { token: self.offender().content().into() }.into(),
        })
    }

    /// The fault of a token that no rule of the grammar takes.
    fn unreadable(&self) -> Option<Fault> {
        let token = self.token;
        let start = |text: &str| text.chars().take(LONGEST_NAME).collect();
        Some(match token.kind {
            Kind::UnclosedQuote => SyntaxError::UnclosedQuote { rest: start(&token.content()) }.into(),
            Kind::UnclosedComment => SyntaxError::UnclosedComment.into(),
            Kind::NameTooLong => SyntaxError::NameTooLong { start: start(token.text) }.into(),
            Kind::Symbol if ["&", "|", "^", "~", "||", "::", "{", "$"].contains(&token.text) => {
                Fault::unsupported(format!("the operator {}", token.text))
            }
            Kind::Symbol if token.is(":") => Fault::unsupported("labels and sqlcmd commands"),
            Kind::Word if keywords::is_unmodelled(token.text) => self.unsupported(""),
            _ => return None,
        })
    }

    /// Names the construct that begins with `before` and the word at hand.
    #[cold]
    fn unsupported(&self, before: &str) -> Fault {
        const FIRST_OF_TWO: [&str; 6] = ["primary", "for", "group", "right", "full", "xml"];
        let next = self.peek();
        let has_second = next.kind == Kind::Word && FIRST_OF_TWO.iter().any(|word| self.token.is(word));
        let words = format!("{before} {} {}", self.token.text, if has_second { next.text } else { "" });
        if self.token.kind == Kind::Word { Fault::unsupported(words.trim().to_uppercase()) } else { self.unexpected() }
    }
}

/// A dotted name, such as the argument of `sql:column`.
pub(super) fn parse_path(text: &str) -> Option<Path<'_>> {
    let (mut lexer, mut parts) = (Lexer::new(text), Vec::new());
    while parts.len() < MOST_NAME_PARTS {
        let mut token = lexer.next_token();
        if matches!(token.kind, Kind::Word | Kind::Delimited | Kind::Variable | Kind::Go) {
            parts.push(token.content());
            token = lexer.next_token();
        } else {
            parts.push(Name::default());
        }
        if !token.is(".") {
            return (token.kind == Kind::End).then_some(Path(parts));
        }
    }
    None
}
