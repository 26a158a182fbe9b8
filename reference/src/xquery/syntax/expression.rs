//! Comma lists, FLWOR, quantifiers, conditionals and operators.

use super::Parser;
use crate::atomic::Operator;
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::Name;
use crate::xquery::ast::{BinaryOperator, Binding, Cast, Expr, Flwor, Quantified, SortKey};
use crate::xquery::error::StaticError;

const REFUSED_OPERATORS: [&str; 7] = ["to", "idiv", "union", "intersect", "except", "treat as", "castable as"];
const COMPARISON: u8 = 3;

/// For each byte, where among the spellings the first that begins with it stands; else their end.
const FIRST_OPERATOR: [u8; 256] = {
    let mut index = BinaryOperator::SPELLINGS.len();
    let mut first = [index as u8; 256];
    while index > 0 {
        index -= 1;
        first[BinaryOperator::SPELLINGS[index].0.as_bytes()[0] as usize] = index as u8;
    }
    first
};

fn precedence(operator: BinaryOperator) -> u8 {
    match operator {
        BinaryOperator::Or => 1,
        BinaryOperator::And => 2,
        BinaryOperator::General(_) | BinaryOperator::Value(_) | BinaryOperator::Node(_) => COMPARISON,
        BinaryOperator::Arithmetic(Operator::Add | Operator::Subtract) => 4,
        BinaryOperator::Arithmetic(_) => 5,
    }
}

impl Parser<'_> {
    /// One expression or a comma list.
    pub(super) fn expression(&mut self) -> Result<Expr> {
        let first = self.single()?;
        self.comma_list(first)
    }

    /// The same, in the places where the server takes no bare comma list.
    pub(super) fn single_unless_standard(&mut self) -> Result<Expr> {
        let first = self.single()?;
        if self.sees(",") && !self.applies(Rule::NO_BARE_COMMA) { self.comma_list(first) } else { Ok(first) }
    }

    #[inline]
    fn comma_list(&mut self, first: Expr) -> Result<Expr> {
        if !self.sees(",") {
            return Ok(first);
        }
        let mut members = vec![first];
        while self.eat(",") {
            members.push(self.single()?);
        }
        Ok(Expr::Sequence(members))
    }

    pub(super) fn single(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            if parser.sees_binding("for") || parser.sees_binding("let") {
                parser.flwor()
            } else if parser.sees_binding("some") || parser.sees_binding("every") {
                parser.quantified()
            } else if parser.eat_phrase("if (") {
                parser.conditional()
            } else {
                parser.binary(0)
            }
        })
    }

    #[inline(always)]
    fn sees_binding(&mut self, keyword: &str) -> bool {
        self.sees(keyword) && self.looking(|parser| parser.eat(keyword) && parser.sees("$"))
    }

    #[inline(never)]
    fn conditional(&mut self) -> Result<Expr> {
        let test = self.expression()?;
        self.require(")")?;
        self.expect("then")?;
        let then = self.single()?;
        self.expect("else")?;
        Ok(Expr::If(Box::new([test, then, self.single()?])))
    }

    #[inline(never)]
    fn quantified(&mut self) -> Result<Expr> {
        let every = !self.eat("some") && self.eat("every");
        let mut bindings = Vec::new();
        self.bindings(&mut bindings, true, |parser| parser.expect("in"))?;
        self.expect("satisfies")?;
        Ok(Expr::Quantified(Box::new(Quantified { every, bindings, test: self.single()? })))
    }

    #[inline(never)]
    fn flwor(&mut self) -> Result<Expr> {
        let mut bindings = Vec::new();
        loop {
            if self.eat("for") {
                self.bindings(&mut bindings, true, |parser| parser.require("in"))?;
            } else if self.eat("let") {
                self.bindings(&mut bindings, false, |parser| parser.require(":="))?;
            } else {
                break;
            }
        }
        let condition = self.eat("where").then(|| self.single()).transpose()?;
        let order = self.order_by()?;
        if condition.is_none() && order.is_empty() && !self.sees("return") {
            return Err(self.unexpected(|near| StaticError::ClauseExpected { near }));
        }
        self.expect("return")?;
        Ok(Expr::Flwor(Box::new(Flwor { bindings, condition, order, result: self.single()? })))
    }

    fn bindings(&mut self, into: &mut Vec<Binding>, iterates: bool, link: fn(&mut Self) -> Result<()>) -> Result<()> {
        loop {
            self.deepen()?;
            let name = self.variable_name()?;
            if self.sees("as") && self.applies(Rule::NO_TYPE_ASSERTION) {
                return Err(self.report.refused("as"));
            }
            let declared = self.eat("as").then(|| self.sequence_type()).transpose()?;
            self.refuse(&["at"])?;
            link(self)?;
            into.push(Binding { iterates, name, declared, value: self.single()? });
            if !self.eat(",") {
                return Ok(());
            }
        }
    }

    pub(super) fn variable_name(&mut self) -> Result<Name> {
        let name = if self.eat("$") { self.name() } else { None };
        match name {
            None => Err(self.report.likely(StaticError::VariableExpected)),
            Some(name) if !name.prefix.is_empty() && self.applies(Rule::NO_VARIABLE_PREFIX) => {
                Err(self.report.error(StaticError::PrefixedVariable))
            }
            Some(name) => Ok(name),
        }
    }

    fn order_by(&mut self) -> Result<Vec<SortKey>> {
        let mut keys = Vec::new();
        let mut more = self.eat_phrase("order by") || self.eat_phrase("stable order by");
        while more {
            let key = self.single()?;
            keys.push(SortKey { key, descending: !self.eat("ascending") && self.eat("descending") });
            self.refuse(&["empty greatest", "empty least", "collation"])?;
            more = self.eat(",");
        }
        Ok(keys)
    }

    /// Operators that bind more tightly than `floor`.
    #[inline]
    fn binary(&mut self, floor: u8) -> Result<Expr> {
        let operand = self.unary();
        if operand.is_err() || self.is_at_closer() {
            return operand;
        }
        self.operators_after(operand?, floor)
    }

    #[inline(never)]
    fn operators_after(&mut self, operand: Expr, floor: u8) -> Result<Expr> {
        let mut left = self.type_operators(operand)?;
        let mut compared = false;
        while let Some((spelling, operator)) = self.peek_operator() {
            let level = precedence(operator);
            if level <= floor {
                break;
            }
            if level == COMPARISON && std::mem::replace(&mut compared, true) {
                return Err(self.probably_unexpected(|near| StaticError::Syntax { near }));
            }
            self.advance(spelling.len());
            self.deepen()?;
            left = Expr::Binary(operator, Box::new([left, self.nested(|parser| parser.binary(level))?]));
        }
        Ok(left)
    }

    /// A shortcut: most operands end at one of these, and need no search for an operator.
    #[inline]
    fn is_at_closer(&self) -> bool {
        matches!(self.peek(), b']' | b')' | b',' | b'}' | 0)
    }

    pub(super) fn peek_operator(&self) -> Option<(&'static str, BinaryOperator)> {
        let next = self.peek();
        if self.is_at_closer() {
            return None;
        }
        let first = FIRST_OPERATOR[usize::from(next)];
        let mut candidates = BinaryOperator::SPELLINGS[usize::from(first)..].iter().copied();
        candidates.find(|(spelling, _)| spelling.as_bytes()[0] == next && self.sees(spelling))
    }

    /// `cast as` and `instance of`, and the operators of their rank that the server refuses.
    fn type_operators(&mut self, mut operand: Expr) -> Result<Expr> {
        if !self.peek().is_ascii_alphabetic() && !self.sees("|") {
            return Ok(operand);
        }
        if self.eat_phrase("cast as") {
            let target = self.type_name()?.into();
            let allows_empty = self.eat("?");
            if !allows_empty && self.applies(Rule::CAST_QUESTION_MARK) {
                return Err(self.report.error(StaticError::CastWithoutQuestionMark));
            }
            operand = Expr::Cast(Box::new(Cast { operand, target, allows_empty }));
        }
        if self.eat_phrase("instance of") {
            operand = Expr::InstanceOf(Box::new((operand, self.sequence_type()?)));
        }
        if self.sees("|") {
            return Err(self.report.refused("union"));
        }
        self.refuse(&REFUSED_OPERATORS)?;
        Ok(operand)
    }

    fn unary(&mut self) -> Result<Expr> {
        let negate = self.eat("-");
        if negate || self.eat("+") {
            return Ok(Expr::Unary { negate, operand: Box::new(self.nested(Self::unary)?) });
        }
        self.path()
    }
}
