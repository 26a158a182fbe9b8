//! Reads XML Schema's regular expressions, which have no anchors but can subtract classes.

use std::rc::Rc;

use super::class::Class;
use crate::context::Context;
use crate::limits::{Limit, recurse};

/// About what it costs to look up a Unicode property.
const PROPERTY_STEPS: usize = 2000;

#[derive(Debug)]
pub(super) enum Expression {
    /// With the steps that one test of a character costs.
    Class(Rc<Class>, usize),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat {
        body: Box<Expression>,
        min: u32,
        max: Option<u32>,
    },
}

#[derive(Debug, PartialEq, Eq)]
pub(in crate::schema) enum PatternError {
    /// With the number of characters that were read.
    Syntax(usize),
    Limit(Limit),
}

impl From<Limit> for PatternError {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

type Result<T> = std::result::Result<T, PatternError>;

pub(super) fn parse(text: &str, cx: &Context) -> Result<Expression> {
    Limit::PATTERN_SIZE.check(text.len())?;
    let mut parser = Parser { text, rest: text, depth: 0, cx };
    let expression = parser.choice()?;
    if parser.rest.is_empty() { Ok(expression) } else { Err(parser.error()) }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
    cx: &'a Context,
}

impl Parser<'_> {
    fn choice(&mut self) -> Result<Expression> {
        let mut branches = Vec::new();
        loop {
            let mut pieces = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                pieces.push(self.piece()?);
            }
            branches.push(Expression::Sequence(pieces));
            if !self.eat("|") {
                return Ok(Expression::Choice(branches));
            }
        }
    }

    fn piece(&mut self) -> Result<Expression> {
        let atom = self.atom()?;
        let (min, max) = if self.eat("?") {
            (0, Some(1))
        } else if self.eat("*") {
            (0, None)
        } else if self.eat("+") {
            (1, None)
        } else if self.eat("{") {
            self.quantity()?
        } else {
            return Ok(atom);
        };
        Ok(Expression::Repeat { body: Box::new(atom), min, max })
    }

    fn quantity(&mut self) -> Result<(u32, Option<u32>)> {
        let min = self.number().ok_or_else(|| self.error())?;
        let max = if self.eat(",") { self.number() } else { Some(min) };
        if max.is_none_or(|max| min <= max) && self.eat("}") { Ok((min, max)) } else { Err(self.error()) }
    }

    fn number(&mut self) -> Option<u32> {
        let digits;
        (digits, self.rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(u32::MAX))
    }

    fn atom(&mut self) -> Result<Expression> {
        let before = self.rest.len();
        let class = match self.next()? {
            '(' => return self.nested(Self::choice, ")"),
            '[' => self.nested(Self::group, "]")?,
            '.' => Class::ANY,
            '\\' => self.escape()?,
            '?' | '*' | '+' | ']' => return Err(self.error()),
            c => Class::Range(c..=c),
        };
        Ok(Expression::Class(Rc::new(class), (before - self.rest.len()) / 16))
    }

    fn nested<T>(&mut self, inner: fn(&mut Self) -> Result<T>, close: &str) -> Result<T> {
        self.depth += 1;
        Limit::XSD_NESTING.check(self.depth)?;
        let parsed = recurse(|| inner(self))?;
        self.depth -= 1;
        if self.eat(close) { Ok(parsed) } else { Err(self.error()) }
    }

    /// What stands between square brackets.
    fn group(&mut self) -> Result<Class> {
        let negated = self.eat("^");
        let mut items = vec![self.range()?];
        while !self.rest.starts_with(']') && !self.rest.starts_with("-[") {
            items.push(self.range()?);
        }
        let class = Class::Union(items).negated_if(negated);
        Ok(if self.eat("-[") { Class::Difference(Box::new([class, self.nested(Self::group, "]")?])) } else { class })
    }

    fn range(&mut self) -> Result<Class> {
        let first = self.group_item()?;
        let Class::Range(from) = &first else { return Ok(first) };
        if from.start() != from.end() || self.rest.starts_with("-[") || self.rest.starts_with("-]") || !self.eat("-") {
            return Ok(first);
        }
        match self.group_item()? {
            Class::Range(to) if to.start() == to.end() && from.start() <= to.end() => {
                Ok(Class::Range(*from.start()..=*to.end()))
            }
            _ => Err(self.error()),
        }
    }

    fn group_item(&mut self) -> Result<Class> {
        match self.next()? {
            '\\' => self.escape(),
            '[' | ']' => Err(self.error()),
            c => Ok(Class::Range(c..=c)),
        }
    }

    fn escape(&mut self) -> Result<Class> {
        let letter = self.next()?;
        let only = |c| Some(Class::Range(c..=c));
        let class = match letter {
            'n' => only('\n'),
            'r' => only('\r'),
            't' => only('\t'),
            'p' | 'P' => self.property()?,
            _ if r"\|.?*+(){}-[]^".contains(letter) => only(letter),
            _ => Class::escape(letter.to_ascii_lowercase()),
        };
        class.map(|class| class.negated_if(letter.is_ascii_uppercase())).ok_or_else(|| self.error())
    }

    fn property(&mut self) -> Result<Option<Class>> {
        self.cx.spend(PROPERTY_STEPS)?;
        let Some((name, rest)) = self.rest.strip_prefix('{').and_then(|rest| rest.split_once('}')) else {
            return Ok(None);
        };
        self.rest = rest;
        Ok(Class::property(name))
    }

    fn next(&mut self) -> Result<char> {
        let c = self.rest.chars().next().ok_or_else(|| self.error())?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).inspect(|rest| self.rest = rest).is_some()
    }

    fn error(&self) -> PatternError {
        PatternError::Syntax(self.text[..self.text.len() - self.rest.len()].chars().count())
    }
}
