//! Scalar expressions.

use super::lexer::Kind as TokenKind;
use super::types::TypeUse;
use super::{Parser, literal};
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::sql::{Operator, Type};
use crate::tsql::ast::{Call, Case, Conversion, Expr, Kind, Name, When, folded};
use crate::tsql::error::SyntaxError;
use crate::tsql::functions;

const ADDITIVE: [(&str, Operator); 2] = [("+", Operator::Add), ("-", Operator::Subtract)];
const MULTIPLICATIVE: [(&str, Operator); 3] =
    [("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Modulo)];
const RESERVED_FUNCTIONS: [&str; 6] = ["convert", "try_convert", "coalesce", "nullif", "left", "right"];
const DEEPEST_CASE: usize = 10;

/// Besides what the table of functions has.
const BOUND_SPECIALLY: [&str; 8] = ["coalesce", "isnull", "count", "count_big", "sum", "min", "max", "object_id"];

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<Expr<'a>> {
        let first = self.primary()?;
        self.expression_from(first)
    }

    /// The rest of an expression whose first primary has been read.
    pub(super) fn expression_from(&mut self, primary: Expr<'a>) -> Result<Expr<'a>> {
        let first = self.term_from(primary)?;
        self.chain(first, &ADDITIVE, Self::term)
    }

    fn term(&mut self) -> Result<Expr<'a>> {
        let first = self.primary()?;
        self.term_from(first)
    }

    fn term_from(&mut self, primary: Expr<'a>) -> Result<Expr<'a>> {
        let first = self.methods(primary)?;
        self.chain(first, &MULTIPLICATIVE, |p| p.primary().and_then(|primary| p.methods(primary)))
    }

    #[inline(always)]
    fn chain(
        &mut self,
        first: Expr<'a>,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Result<Expr<'a>>,
    ) -> Result<Expr<'a>> {
        let mut rest = Vec::new();
        while let Some(operator) = self.eat_one_of(operators) {
            self.check_length()?;
            rest.push((operator, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Expr(Kind::Arithmetic(Box::new(first), rest)) })
    }

    /// The calls of methods on a value. That on a column is read with the column's name.
    fn methods(&mut self, mut receiver: Expr<'a>) -> Result<Expr<'a>> {
        while self.token.is(".") && !self.peek().is("*") {
            self.advance();
            let name = self.name()?;
            let call = self.method_call(name)?;
            match &mut receiver.0 {
                Kind::Methods(_, calls) => calls.push(call),
                _ => receiver = Expr(Kind::Methods(Box::new(receiver), vec![call])),
            }
        }
        if self.token.is("at") && self.peek().is("time") {
            return Err(Fault::unsupported("AT TIME ZONE"));
        }
        Ok(receiver)
    }

    /// A query is compiled with its batch and takes memory as T-SQL does, so it counts towards the length.
    pub(super) fn method_call(&mut self, name: Name<'a>) -> Result<Call<'a>> {
        let call = self.call(name)?;
        if let Some(Expr(Kind::Text(query, _))) = call.arguments.first() {
            Limit::XQUERY_SIZE.check(query.len())?;
            self.tokens_read += query.len() / 2;
        }
        Ok(call)
    }

    fn call(&mut self, name: Name<'a>) -> Result<Call<'a>> {
        let arguments =
            self.parenthesized(|p| if p.token.is(")") { Ok(Vec::new()) } else { p.list(Self::expression) })?;
        Ok(Call { name, arguments })
    }

    pub(super) fn primary(&mut self) -> Result<Expr<'a>> {
        let token = self.token;
        Ok(Expr(match token.kind {
            TokenKind::Text => literal::text(self.advance()),
            TokenKind::Variable => Kind::Variable(self.variable(false)?),
            TokenKind::Number => Kind::Constant(literal::number(token.text).inspect(|_| _ = self.advance())?),
            TokenKind::Binary => Kind::Constant(literal::binary(self.advance().text)),
            // A sign binds as loosely as addition does.
            _ if self.eat("-") => Kind::Negate(Box::new(self.nested(Self::term)?)),
            _ if self.eat("+") => return self.nested(Self::term),
            _ if token.is("(") && self.peek().is("select") => {
                Kind::Subquery(Box::new(self.parenthesized(Self::query)?))
            }
            _ if token.is("(") => return self.parenthesized(Self::expression),
            _ if self.eat("null") => Kind::Null,
            _ if self.eat("case") => self.within_case(Self::case)?,
            TokenKind::Word if self.peek().is("(") => self.function()?,
            _ => self.column()?,
        }))
    }

    fn column(&mut self) -> Result<Kind<'a>> {
        let mut path = self.path()?;
        match path.0.pop_if(|_| self.token.is("(")) {
            Some(function) if path.0.is_empty() => Err(Fault::unsupported(format!("the function {function}"))),
            Some(method) => Ok(Kind::Methods(Box::new(Expr(Kind::Column(path))), vec![self.method_call(method)?])),
            None => Ok(Kind::Column(path)),
        }
    }

    fn function(&mut self) -> Result<Kind<'a>> {
        let name = folded(self.token.text);
        let rest: fn(&mut Self, &str) -> Result<Kind<'a>> = match name.as_str() {
            "cast" | "try_cast" => |p, name| p.parenthesized(|p| p.cast(name != "cast")),
            "convert" | "try_convert" => |p, name| p.parenthesized(|p| p.convert(name != "convert")),
            "iif" => |p, _| p.parenthesized(|p| p.within_case(Self::iif)),
            _ if !self.is_at_name() && !RESERVED_FUNCTIONS.contains(&name.as_str()) => return Err(self.unexpected()),
            // Other functions may have a syntax of their own, so they are refused before their arguments.
            _ if !BOUND_SPECIALLY.contains(&name.as_str()) && functions::find(&name).is_none() => {
                return Err(Fault::unsupported(format!("the function {}", name.to_uppercase())));
            }
            _ => Self::plain_function,
        };
        self.advance();
        rest(self, &name)
    }

    fn plain_function(&mut self, name: &str) -> Result<Kind<'a>> {
        if matches!(name, "count" | "count_big") && self.eat_pair("(", "*") {
            self.expect(")")?;
            return Ok(Kind::CountRows(if name == "count" { Type::Int } else { Type::BigInt }));
        }
        match self.call(self.previous.text.into()) {
            Err(Fault::Error(_)) if name == "trim" && self.is_at_trim_clause() => {
                Err(Fault::unsupported("TRIM with FROM"))
            }
            call => call.map(Kind::Function),
        }
    }

    /// Whether reading stopped inside `TRIM([LEADING | TRAILING | BOTH] characters FROM text)`.
    fn is_at_trim_clause(&self) -> bool {
        self.token.is("from") || ["leading", "trailing", "both"].iter().any(|side| self.previous.is(side))
    }

    fn cast(&mut self, is_try: bool) -> Result<Kind<'a>> {
        let operand = self.expression()?;
        self.expect("as")?;
        let to = self.type_name(TypeUse::Cast)?;
        Ok(Kind::Convert(Box::new(Conversion { operand, to, style: None, is_try })))
    }

    fn convert(&mut self, is_try: bool) -> Result<Kind<'a>> {
        let to = self.type_name(TypeUse::Cast)?;
        self.expect(",")?;
        let operand = self.expression()?;
        let style = self.eat(",").then(|| self.expression()).transpose()?;
        Ok(Kind::Convert(Box::new(Conversion { operand, to, style, is_try })))
    }

    fn within_case(&mut self, read: fn(&mut Self) -> Result<Case<'a>>) -> Result<Kind<'a>> {
        if self.case_depth == DEEPEST_CASE {
            return Err(SyntaxError::CaseTooDeep.into());
        }
        self.case_depth += 1;
        let case = self.nested(read)?;
        self.case_depth -= 1;
        Ok(Kind::Case(Box::new(case)))
    }

    fn case(&mut self) -> Result<Case<'a>> {
        let input = (!self.token.is("when")).then(|| self.expression()).transpose()?;
        let mut arms = Vec::new();
        while arms.is_empty() || self.token.is("when") {
            self.check_length()?;
            self.expect("when")?;
            let when =
                if input.is_some() { When::InputEquals(self.expression()?) } else { When::Holds(self.condition()?) };
            self.expect("then")?;
            arms.push((when, self.expression()?));
        }
        let otherwise = if self.eat("else") { self.expression()? } else { Expr(Kind::Null) };
        self.expect("end")?;
        Ok(Case { input, arms, otherwise })
    }

    fn iif(&mut self) -> Result<Case<'a>> {
        let when = When::Holds(self.condition()?);
        self.expect(",")?;
        let arms = vec![(when, self.expression()?)];
        self.expect(",")?;
        Ok(Case { input: None, arms, otherwise: self.expression()? })
    }
}
