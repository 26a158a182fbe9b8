//! Paths, steps and predicates.

use ecow::EcoString;

use super::Parser;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::xml::Kind;
use crate::xml::chars::leading_ncname;
use crate::xquery::ast::{Axis, AxisStep, Expr, NameTest, NodeTest, Predicate, Step};
use crate::xquery::error::StaticError;

/// Words that begin other expressions. Where that expression does not follow, the error names the word.
const LEADING_WORDS: [&str; 6] = ["for", "let", "some", "every", "if", "declare"];
/// Words that may follow a complete operand, besides the binary operators.
const FOLLOWING_WORDS: [&str; 12] = [
    "return",
    "where",
    "order",
    "stable",
    "satisfies",
    "else",
    "for",
    "let",
    "ascending",
    "descending",
    "cast",
    "instance",
];

impl Parser<'_> {
    pub(super) fn path(&mut self) -> Result<Expr> {
        let mut steps = Vec::new();
        let start = if self.sees("/") {
            if self.looking(|parser| !parser.sees("//") && parser.eat("/") && !parser.sees_step()) {
                self.advance(1);
                return Ok(Expr::Root);
            }
            steps = Vec::with_capacity(4);
            Expr::Root
        } else {
            match self.step()? {
                Step::General(primary) if !self.sees("/") => return Ok(primary),
                Step::General(primary) => primary,
                step => {
                    steps = vec![step];
                    Expr::ContextItem
                }
            }
        };
        while self.sees("/") {
            if self.eat("//") {
                steps.push(Step::Axis(AxisStep::DOUBLE_SLASH));
            } else {
                self.advance(1);
            }
            steps.push(self.later_step()?);
        }
        Ok(Expr::Path { start: Box::new(start), steps })
    }

    fn sees_step(&self) -> bool {
        matches!(self.peek(), b'*' | b'@' | b'.' | b'(' | b'$' | b'"' | b'\'' | b'<' | b'0'..=b'9')
            || !self.word().is_empty()
    }

    fn later_step(&mut self) -> Result<Step> {
        if !self.sees_step() {
            return Err(self.unexpected(|near| StaticError::StepExpected { near }));
        }
        let step = self.step()?;
        let primary = match &step {
            Step::General(Expr::Filter { base, .. }) => base,
            Step::General(primary) => primary,
            Step::Axis(_) => return Ok(step),
        };
        if !matches!(primary, Expr::ContextItem) && self.applies(Rule::GENERAL_STEP_FIRST) {
            self.report.cx.note(Rule::ERROR_CHOICE);
            return Err(self.report.refused(if matches!(primary, Expr::Call { .. }) { "/function()" } else { "/()" }));
        }
        Ok(step)
    }

    fn step(&mut self) -> Result<Step> {
        let word = self.word();
        let (axis, test) = if self.eat("..") {
            (Axis::Parent, NodeTest::ANY)
        } else if self.eat("@") {
            (Axis::Attribute, self.node_test(Kind::Attribute)?)
        } else if let Some(name) = self.plain_name(word) {
            (Axis::Child, NodeTest { kind: Some(Kind::Element), name })
        } else if let Some(axis) = self.axis(word)? {
            (axis, self.node_test(if axis == Axis::Attribute { Kind::Attribute } else { Kind::Element })?)
        } else if let Some(primary) = self.primary(word)? {
            let predicates = self.predicates()?;
            let filtered =
                if predicates.is_empty() { primary } else { Expr::Filter { base: Box::new(primary), predicates } };
            return Ok(Step::General(filtered));
        } else {
            self.refuse_stray_word(word)?;
            let test = self.node_test(Kind::Element)?;
            (if test.kind == Some(Kind::Attribute) { Axis::Attribute } else { Axis::Child }, test)
        };
        Ok(Step::Axis(AxisStep { axis, test, predicates: self.predicates()? }))
    }

    /// A shortcut for most steps: a name before a symbol that leaves no doubt that it is a name test.
    fn plain_name(&mut self, local: &str) -> Option<NameTest> {
        let is_plain = !local.is_empty()
            && matches!(self.text.as_bytes()[self.at + local.len()..], [] | [b'/' | b'[' | b']' | b')' | b',', ..]);
        is_plain.then(|| {
            self.at += local.len();
            NameTest { namespace: Some(EcoString::new()), local: Some(local.into()) }
        })
    }

    fn axis(&mut self, name: &str) -> Result<Option<Axis>> {
        if name.is_empty()
            || self.byte_at(name.len()) == b'(' && self.byte_at(name.len() + 1) != b':'
            || !self.looking(|parser| {
                parser.advance(name.len());
                parser.sees("::")
            })
        {
            return Ok(None);
        }
        if self.byte_at(name.len()) != b':' && self.applies(Rule::AXIS_IS_ONE_TOKEN) {
            return Err(self.syntax_error());
        }
        let axis = match name {
            "child" => Axis::Child,
            "attribute" => Axis::Attribute,
            "self" => Axis::Itself,
            "parent" => Axis::Parent,
            "descendant" => Axis::Descendant,
            "descendant-or-self" => Axis::DescendantOrSelf,
            "ancestor" | "ancestor-or-self" | "following" | "following-sibling" | "preceding" | "preceding-sibling" => {
                return Err(self.report.refused(name));
            }
            _ => return Err(self.report.error(StaticError::UnknownAxis { name: name.to_owned() })),
        };
        self.advance(name.len());
        self.advance(2);
        Ok(Some(axis))
    }

    /// Catches `for i in`, `if 1 = 1` and `FOR $i`, which are not name tests gone wrong.
    fn refuse_stray_word(&mut self, word: &str) -> Result<(), Fault> {
        let is_stray = !word.is_empty()
            && self.looking(|parser| {
                parser.advance(word.len());
                let begins_operand = parser.sees_step() && parser.peek_operator().is_none();
                parser.sees("$")
                    || begins_operand
                        && LEADING_WORDS.contains(&word)
                        && !FOLLOWING_WORDS.iter().any(|word| parser.sees(word))
            });
        if is_stray { Err(self.syntax_error()) } else { Ok(()) }
    }

    fn node_test(&mut self, principal: Kind) -> Result<NodeTest> {
        if let Some(name) = self.plain_name(self.word()) {
            return Ok(NodeTest { kind: Some(principal), name });
        } else if let Some(test) = self.step_kind_test()? {
            return Ok(test);
        }
        match self.name_test() {
            Some(name) => Ok(NodeTest { kind: Some(principal), name }),
            None => Err(self.probably_unexpected(|near| StaticError::NodeTestExpected { near })),
        }
    }

    pub(super) fn name_test(&mut self) -> Option<NameTest> {
        let (prefix, local, length) = self.peek_name();
        let (namespace, local, length) = if self.peek() == b'*' {
            match self.rest().strip_prefix("*:").map_or("", leading_ncname) {
                "" => (None, None, 1),
                local => (None, Some(local), 2 + local.len()),
            }
        } else if length == 0 {
            return None;
        } else if prefix.is_empty() && self.rest()[length..].starts_with(":*") {
            (Some(local), None, length + 2)
        } else {
            (Some(prefix), Some(local), length)
        };
        self.advance(length);
        Some(NameTest { namespace: namespace.map(Into::into), local: local.map(Into::into) })
    }

    #[inline(always)]
    fn predicates(&mut self) -> Result<Vec<Predicate>> {
        if self.sees("[") { self.some_predicates() } else { Ok(Vec::new()) }
    }

    fn some_predicates(&mut self) -> Result<Vec<Predicate>> {
        let mut predicates = Vec::with_capacity(2);
        while self.eat("[") {
            predicates.push(Predicate {
                condition: self.single_unless_standard()?,
                may_be_number: true,
                is_positional: true,
            });
            self.expect("]")?;
        }
        Ok(predicates)
    }
}
