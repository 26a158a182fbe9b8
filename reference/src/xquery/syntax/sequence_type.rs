//! Kind tests, and the types after `cast as` and `instance of`.

use super::Parser;
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::chars::{is_ncname, is_space};
use crate::xml::{Kind, Name};
use crate::xquery::ast::{AnnotationTest, ItemTest, NameTest, NodeTest, SequenceTest};
use crate::xquery::error::StaticError;

/// Whether the word, before a parenthesis, begins a kind test and not a call.
pub(super) fn is_kind_keyword(word: &str) -> bool {
    matches!(
        word,
        "node"
            | "text"
            | "comment"
            | "processing-instruction"
            | "element"
            | "attribute"
            | "document-node"
            | "schema-element"
            | "schema-attribute"
    )
}

impl<'a> Parser<'a> {
    pub(super) fn type_name(&mut self) -> Result<Name> {
        self.name().ok_or_else(|| self.unexpected(|found| StaticError::TypeExpected { found }))
    }

    pub(super) fn sequence_type(&mut self) -> Result<SequenceTest> {
        let is_empty = self.eat_phrase("empty ( )")
            || self.sees("empty-sequence") && !self.applies(Rule::DRAFT_NAMES) && self.eat_phrase("empty-sequence ( )");
        if is_empty {
            return Ok(SequenceTest { item: ItemTest::Nothing, allows_empty: true, allows_many: false });
        }
        let item = if self.eat_phrase("item ( )") {
            ItemTest::Any
        } else if let Some(keyword) = self.kind_keyword() {
            let (test, annotation) = self.kind_test(keyword)?;
            ItemTest::Node(test, annotation)
        } else {
            ItemTest::Atomic(self.type_name()?.into())
        };
        let indicator = ["?", "*", "+"].into_iter().find(|indicator| self.eat(indicator));
        let (allows_empty, allows_many) = (matches!(indicator, Some("?" | "*")), matches!(indicator, Some("*" | "+")));
        Ok(SequenceTest { item, allows_empty, allows_many })
    }

    pub(super) fn step_kind_test(&mut self) -> Result<Option<NodeTest>> {
        let Some(keyword) = self.kind_keyword() else {
            return Ok(None);
        };
        if matches!(keyword, "element" | "attribute" | "document-node") && self.applies(Rule::STEP_KIND_TESTS) {
            return Err(self.report.refused(&format!("{keyword}()")));
        }
        match self.kind_test(keyword)? {
            (test, None) => Ok(Some(test)),
            _ => Err(self.report.refused(&format!("{keyword}()"))),
        }
    }

    /// Takes the keyword and opening parenthesis of a kind test.
    fn kind_keyword(&mut self) -> Option<&'a str> {
        let word = self.word();
        let found = is_kind_keyword(word) && self.looking(|parser| parser.eat(word) && parser.sees("("));
        (found && self.eat(word) && self.eat("(")).then_some(word)
    }

    fn kind_test(&mut self, keyword: &str) -> Result<(NodeTest, Option<AnnotationTest>)> {
        let (test, annotation) = match keyword {
            "node" => (NodeTest::ANY, None),
            "text" => (NodeTest::of_kind(Kind::Text), None),
            "comment" => (NodeTest::of_kind(Kind::Comment), None),
            "document-node" if self.sees(")") => (NodeTest::of_kind(Kind::Document), None),
            "processing-instruction" => (self.instruction_test()?, None),
            "element" => self.named_kind_test(Kind::Element)?,
            "attribute" => self.named_kind_test(Kind::Attribute)?,
            _ => return Err(self.report.refused(&format!("{keyword}()"))),
        };
        self.require(")")?;
        Ok((test, annotation))
    }

    fn instruction_test(&mut self) -> Result<NodeTest> {
        let bare = self.word();
        let local = if self.sees(")") {
            None
        } else if !bare.is_empty() && !self.applies(Rule::STEP_KIND_TESTS) {
            self.advance(bare.len());
            Some(bare.into())
        } else {
            let literal = self.string_literal()?;
            let target = literal.trim_matches(is_space);
            if !is_ncname(target) {
                return Err(self.report.likely(StaticError::Syntax { near: literal.to_string() }));
            }
            Some(target.into())
        };
        Ok(NodeTest { kind: Some(Kind::Instruction), name: NameTest { namespace: None, local } })
    }

    fn named_kind_test(&mut self, kind: Kind) -> Result<(NodeTest, Option<AnnotationTest>)> {
        let Some(name) = self.name_test() else {
            return Ok((NodeTest::of_kind(kind), None));
        };
        let mut annotation = None;
        if self.eat(",") {
            let name = self.type_name()?;
            if kind == Kind::Element && !self.eat("?") {
                return Err(self.report.outside_subset("element(name, type)", StaticError::TypeWithoutQuestionMark));
            }
            annotation = Some(AnnotationTest { name, ty: None });
        }
        Ok((NodeTest { kind: Some(kind), name }, annotation))
    }
}
