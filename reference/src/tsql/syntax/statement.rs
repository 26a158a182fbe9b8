//! Statements. Blocks and IF become a flat list with jumps.

use super::Parser;
use super::lexer::Kind;
use super::types::TypeUse;
use crate::fault::{Fault, Result};
use crate::sql::Operator;
use crate::tsql::ast::{self, Action, Expr, Path, Statement, TypeName};
use crate::tsql::error::SyntaxError;

pub(super) const ASSIGNMENTS: [(&str, Option<Operator>); 6] = [
    ("=", None),
    ("+=", Some(Operator::Add)),
    ("-=", Some(Operator::Subtract)),
    ("*=", Some(Operator::Multiply)),
    ("/=", Some(Operator::Divide)),
    ("%=", Some(Operator::Modulo)),
];

/// The options that the `xml` methods depend on, each with the setting that they need.
const METHOD_OPTIONS: [(&str, bool); 6] = [
    ("ANSI_NULLS", true),
    ("QUOTED_IDENTIFIER", true),
    ("CONCAT_NULL_YIELDS_NULL", true),
    ("ANSI_WARNINGS", true),
    ("ANSI_PADDING", true),
    ("NUMERIC_ROUNDABORT", false),
];

/// Options that change no answer up to the first error. ANSI_WARNINGS overrides ARITHABORT.
const IDLE_OPTIONS: [&str; 4] = ["NOCOUNT", "XACT_ABORT", "ARITHABORT", "ARITHIGNORE"];

type Rest<'a> = fn(&mut Parser<'a>) -> Result<()>;

impl<'a> Parser<'a> {
    pub(super) fn statement(&mut self) -> Result<()> {
        self.check_length()?;
        let by_first_word: [(&str, Rest<'a>); 11] = [
            (";", |_| Ok(())),
            ("declare", |p| p.list(Self::declaration).map(drop)),
            ("set", Self::set),
            ("insert", Self::insert),
            ("create", Self::create),
            ("drop", Self::drop_object),
            ("if", |p| p.nested(Self::branches)),
            ("begin", |p| p.nested(Self::block)),
            ("print", |p| p.expression().map(|text| p.emit(Action::Print(text)))),
            ("raiserror", |p| p.parenthesized(Self::raise)),
            ("use", |p| p.name().map(drop)),
        ];
        match self.eat_one_of(&by_first_word) {
            Some(rest) => rest(self)?,
            None if self.token.is("select") => self.select_statement()?,
            None if self.token.is("with") => self.with_namespaces()?,
            None => return Err(self.not_a_statement()),
        }
        self.known_variables = self.batch.variables.len();
        Ok(())
    }

    pub(super) fn emit(&mut self, action: Action<'a>) {
        let known_variables = self.known_variables;
        self.batch.statements.push(Statement { action, known_variables, namespaces: Vec::new() });
    }

    fn not_a_statement(&self) -> Fault {
        const UNRESERVED_STARTS: [&str; 7] = ["throw", "offset", "output", "enable", "disable", "send", "receive"];
        if UNRESERVED_STARTS.iter().any(|word| self.token.is(word)) {
            self.unsupported("")
        } else if self.token.is("(") && self.peek().is("select") {
            Fault::unsupported("a statement in parentheses")
        } else if self.is_at_name() && self.peek().is(":") {
            Fault::unsupported("labels")
        } else if self.is_at_name() && self.tokens_read == 0 {
            Fault::unsupported(format!("a call of the procedure `{}`", self.token.text))
        } else {
            self.unexpected()
        }
    }

    fn declaration(&mut self) -> Result<()> {
        let mut ahead = self.lexer;
        let next = ahead.next_token();
        let is_table = next.is("table") || (next.is("as") && ahead.next_token().is("table"));
        if self.token.kind == Kind::Word && next.is("cursor") {
            return Err(Fault::unsupported("CURSOR"));
        }
        let name = self.token.text;
        let slot = self.declare_variable(is_table)?;
        self.eat("as");
        if self.eat("table") {
            let definition = self.table_definition(Path(vec![name.into()]))?;
            self.emit(Action::DeclareTable(definition));
            return Ok(());
        }
        let ty = self.type_name(TypeUse::Declaration(slot + 1))?;
        if matches!(ty, TypeName::Plain(ty) if ty.is_legacy()) {
            return Err(SyntaxError::LegacyVariable.into());
        }
        self.emit(Action::Declare(slot, ty));
        if self.eat("=") {
            let value = self.expression()?;
            self.emit(Action::Set(slot, value));
        }
        Ok(())
    }

    fn set(&mut self) -> Result<()> {
        if self.token.kind != Kind::Variable {
            return self.set_options();
        }
        let (slot, value) = self.assignment()?;
        self.emit(Action::Set(slot, value));
        Ok(())
    }

    pub(super) fn assignment(&mut self) -> Result<(usize, Expr<'a>)> {
        let slot = self.variable(false)?;
        if self.eat(".") {
            return Err(match self.name()? {
                method if method == "modify" || method.eq_ignore_ascii_case("write") => {
                    Fault::unsupported(format!("{method}()"))
                }
                method => SyntaxError::NotAMutator { method: method.into() }.into(),
            });
        }
        let operator = self.eat_one_of(&ASSIGNMENTS).ok_or_else(|| self.unexpected())?;
        let value = self.expression()?;
        let Some(operator) = operator else { return Ok((slot, value)) };
        Ok((slot, Expr(ast::Kind::Arithmetic(Box::new(Expr(ast::Kind::Variable(slot))), vec![(operator, value)]))))
    }

    fn set_options(&mut self) -> Result<()> {
        if self.eat_pair("language", "us_english")
            || self.eat_pair("language", "english")
            || self.eat_pair("dateformat", "mdy")
        {
            return Ok(());
        }
        let options = self.list(|p| {
            let option = METHOD_OPTIONS.into_iter().find(|(name, _)| p.eat(name));
            if option.is_some() || IDLE_OPTIONS.iter().any(|name| p.eat(name)) {
                Ok(option)
            } else {
                Err(p.unsupported("set"))
            }
        })?;
        let is_on = self.token.is("on");
        for (name, usual) in options.into_iter().flatten() {
            if name == "QUOTED_IDENTIFIER" {
                self.lexer.double_quotes_are_text = !is_on;
            }
            self.emit(Action::SetOption { name, is_usual: is_on == usual });
        }
        self.expect(if is_on { "on" } else { "off" })
    }

    fn raise(&mut self) -> Result<()> {
        // An argument is a literal or a variable, so a method call is a syntax error.
        if self.token.kind == Kind::Variable && self.peek().is(".") {
            self.variable(false)?;
            return Err(self.unexpected());
        }
        let (ast::Kind::Text(message, _), true) = (&self.expression()?.0, self.eat(",")) else {
            return Err(Fault::unsupported("RAISERROR without a literal message"));
        };
        let severity: u8 = self.integer()?;
        self.expect(",")?;
        self.integer::<u8>()?;
        match severity {
            _ if message.replace("%%", "").contains('%') || self.token.is(",") => {
                return Err(Fault::unsupported("RAISERROR with arguments"));
            }
            0..=10 => {}
            11..=18 => self.emit(Action::Raise(message.replace("%%", "%"))),
            _ => return Err(Fault::unsupported("RAISERROR with a fatal severity")),
        }
        Ok(())
    }

    fn insert(&mut self) -> Result<()> {
        const MOST_ROWS: usize = 1000;
        self.eat("into");
        let table = self.table_name()?;
        let columns = self.optional_names()?;
        let rows = match self.token {
            token if token.is("values") => self.values()?,
            token if token.is("select") => self.query()?,
            token if token.is("(") => self.parenthesized(Self::query)?,
            _ => return Err(self.not_a_statement()),
        };
        if rows.is_values && rows.selects.len() > MOST_ROWS {
            return Err(SyntaxError::TooManyRows.into());
        }
        self.emit(Action::Insert { table, columns, rows });
        Ok(())
    }

    fn select_statement(&mut self) -> Result<()> {
        let mut targets = Vec::new();
        let query = self.query_assigning(Some(&mut targets))?;
        if targets.is_empty() {
            self.emit(Action::Select(query));
        } else if query.selects.len() == 1 && query.selects[0].items.len() == targets.len() {
            self.emit(Action::Assign(targets, query));
        } else {
            return Err(SyntaxError::AssignmentAmongColumns.into());
        }
        Ok(())
    }

    fn with_namespaces(&mut self) -> Result<()> {
        if !self.peek().is("xmlnamespaces") {
            return Err(Fault::unsupported("common table expressions and options after WITH"));
        }
        if self.needs_semicolon() {
            return Err(SyntaxError::WithNeedsSemicolon.into());
        }
        self.eat_pair("with", "xmlnamespaces");
        let binding = |p: &mut Self| {
            if p.eat("default") {
                return Ok((None, p.expect_kind(Kind::Text)?.content()));
            }
            let uri = p.expect_kind(Kind::Text)?.content();
            p.expect("as")?;
            Ok((Some(p.name()?), uri))
        };
        let namespaces = self.parenthesized(|p| p.list(binding))?;
        match self.token {
            token if token.is(",") => return Err(Fault::unsupported("common table expressions")),
            _ if self.eat("insert") => self.insert()?,
            _ => self.select_statement()?,
        }
        if let Some(statement) = self.batch.statements.last_mut() {
            statement.namespaces = namespaces;
        }
        Ok(())
    }

    /// Whether a statement has come just before, which WITH might seem to continue.
    fn needs_semicolon(&self) -> bool {
        let is_after_condition =
            matches!(self.batch.statements.last(), Some(Statement { action: Action::Jump { .. }, .. }));
        self.tokens_read > 0 && !is_after_condition && ![";", "begin", "end"].iter().any(|word| self.previous.is(word))
    }

    fn branches(&mut self) -> Result<()> {
        let condition = self.condition()?;
        let mut jump = self.batch.statements.len();
        self.emit(Action::Jump { to: 0, unless: Some(Box::new(condition)) });
        self.branch()?;
        if self.eat("else") {
            let past_else = self.batch.statements.len();
            self.emit(Action::Jump { to: 0, unless: None });
            self.land(jump);
            self.branch()?;
            jump = past_else;
        }
        self.land(jump);
        Ok(())
    }

    fn branch(&mut self) -> Result<()> {
        if self.token.is(";") {
            return Err(self.unexpected());
        }
        self.statement()?;
        self.eat(";");
        Ok(())
    }

    /// Makes the jump at this index lead to the next statement.
    fn land(&mut self, jump: usize) {
        let next = self.batch.statements.len();
        if let Action::Jump { to, .. } = &mut self.batch.statements[jump].action {
            *to = next;
        }
    }

    fn block(&mut self) -> Result<()> {
        if ["try", "tran", "transaction", "distributed"].iter().any(|word| self.token.is(word)) {
            return Err(self.unsupported("begin"));
        }
        self.statement()?;
        while !self.eat("end") {
            self.statement()?;
        }
        Ok(())
    }
}
