//! Search conditions.

use super::Parser;
use crate::fault::{Fault, Result};
use crate::sql::Comparison;
use crate::tsql::ast::{Condition, Connective, Expr, Test};
use crate::tsql::error::SyntaxError;

const COMPARISONS: [(&str, Comparison); 9] = [
    ("=", Comparison::Equal),
    ("<>", Comparison::NotEqual),
    ("!=", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::LessOrEqual),
    ("!>", Comparison::LessOrEqual),
    (">", Comparison::Greater),
    (">=", Comparison::GreaterOrEqual),
    ("!<", Comparison::GreaterOrEqual),
];

/// What a parenthesis in a condition turns out to hold: `(a = 1)` or the start of `(a) = 1`.
enum Either<'a> {
    Condition(Condition<'a>),
    Scalar(Expr<'a>),
}

impl<'a> Parser<'a> {
    pub(super) fn condition(&mut self) -> Result<Condition<'a>> {
        let read = self.disjunction()?;
        self.require_condition(read)
    }

    fn require_condition(&self, read: Either<'a>) -> Result<Condition<'a>> {
        match read {
            Either::Condition(condition) => Ok(condition),
            Either::Scalar(_) => Err(self.not_a_condition()),
        }
    }

    fn not_a_condition(&self) -> Fault {
        self.unreadable()
            .unwrap_or_else(|| SyntaxError::NotACondition { token: self.offender().content().into() }.into())
    }

    fn disjunction(&mut self) -> Result<Either<'a>> {
        self.connected("or", Connective::Or, |p| p.connected("and", Connective::And, Self::negation))
    }

    fn connected(
        &mut self,
        word: &str,
        connective: Connective,
        operand: fn(&mut Self) -> Result<Either<'a>>,
    ) -> Result<Either<'a>> {
        let first = operand(self)?;
        if !self.token.is(word) {
            return Ok(first);
        }
        let mut operands = vec![self.require_condition(first)?];
        while self.eat(word) {
            self.check_length()?;
            let next = operand(self)?;
            operands.push(self.require_condition(next)?);
        }
        Ok(Either::Condition(Condition(Test::Connected(connective, operands))))
    }

    fn negation(&mut self) -> Result<Either<'a>> {
        if self.eat("not") {
            let operand = self.nested(Self::negation)?;
            return Ok(Either::Condition(Condition(Test::Not(Box::new(self.require_condition(operand)?)))));
        }
        if self.eat("exists") {
            return Ok(Either::Condition(Condition(Test::Exists(self.parenthesized(Self::query)?))));
        }
        let left = if self.token.is("(") && !self.peek().is("select") {
            match self.parenthesized(Self::disjunction)? {
                Either::Scalar(primary) => self.expression_from(primary)?,
                condition => return Ok(condition),
            }
        } else {
            self.expression()?
        };
        self.predicate(left)
    }

    fn predicate(&mut self, left: Expr<'a>) -> Result<Either<'a>> {
        let has_is = self.eat("is");
        let is_negated = self.eat("not");
        let test = if has_is {
            self.expect("null")?;
            Test::IsNull(left)
        } else if self.eat("between") {
            let low = (Comparison::GreaterOrEqual, self.expression()?);
            self.expect("and")?;
            Test::Compare(left, Connective::And, vec![low, (Comparison::LessOrEqual, self.expression()?)])
        } else if self.eat("in") {
            self.parenthesized(|p| p.membership(left))?
        } else if self.eat("like") {
            let mut operands = vec![left, self.expression()?];
            operands.extend(self.eat("escape").then(|| self.expression()).transpose()?);
            Test::Like(operands)
        } else if is_negated {
            return Err(self.unexpected());
        } else if let Some(comparison) = self.eat_one_of(&COMPARISONS) {
            Test::Compare(left, Connective::And, vec![(comparison, self.expression()?)])
        } else {
            return Ok(Either::Scalar(left));
        };
        Ok(Either::Condition(Condition(if is_negated { Test::Not(Box::new(Condition(test))) } else { test })))
    }

    fn membership(&mut self, left: Expr<'a>) -> Result<Test<'a>> {
        if self.token.is("select") {
            return Ok(Test::In(left, self.query()?));
        }
        Ok(Test::Compare(left, Connective::Or, self.list(|p| Ok((Comparison::Equal, p.expression()?)))?))
    }
}
