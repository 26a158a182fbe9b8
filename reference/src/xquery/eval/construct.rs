//! Constructors, and the result of `query()`.
//!
//! A constructor in content position writes straight into the enclosing tree. Only one whose node is
//! looked at, which SQL Server hardly allows, gets a tree of its own.

use ecow::EcoString;

use super::writer::{Origin, Writer};
use super::{Evaluator, Focus, Item, Node};
use crate::fault::Result;
use crate::limits::{Limit, recurse};
use crate::rules::Rule;
use crate::xml::Document;
use crate::xquery::ast::{Constructor, Expr};

/// What the smallest tree takes of the budget, which thereby bounds the memory of many.
const STEPS_PER_TREE: usize = 100;

impl<'a> Evaluator<'a> {
    /// The items of an expression as the content of a document.
    pub(in crate::xquery) fn fragment(&mut self, expr: &Expr, focus: Focus) -> Result<Document> {
        let mut writer = Writer::new(self.prolog, self.cx);
        self.write(expr, focus, &mut writer)?;
        Ok(writer.finish())
    }

    pub(super) fn construct_apart(&mut self, constructor: &Constructor, focus: Focus) -> Result<Option<Node>> {
        self.cx.spend(STEPS_PER_TREE)?;
        let mut writer = Writer::new(self.prolog, self.cx);
        match constructor {
            Constructor::Attribute(name, value) => {
                writer.lone_attribute(name, &self.joined(value, focus)?.unwrap_or_default())
            }
            Constructor::Text(value) => match self.joined(value, focus)? {
                Some(text) => writer.lone_text(&text),
                None => return Ok(None),
            },
            _ => self.construct(constructor, focus, &mut writer)?,
        }
        Ok(self.trees.adopt(writer.finish()))
    }

    fn write(&mut self, expr: &Expr, focus: Focus, writer: &mut Writer<'a>) -> Result<()> {
        self.cx.spend(1)?;
        recurse(|| match expr {
            Expr::Construct(constructor) => self.construct(constructor, focus, writer),
            Expr::Sequence(members) => members.iter().try_for_each(|member| self.write(member, focus, writer)),
            Expr::If(parts) => {
                let branch = self.branch(parts, focus)?;
                self.write(branch, focus, writer)
            }
            Expr::Flwor(flwor) => {
                self.flwor(flwor, focus, &mut |evaluator| evaluator.write(&flwor.result, focus, writer))
            }
            _ if expr.is_selection() => {
                self.nodes(expr, focus)?.into_iter().try_for_each(|node| writer.copy(self.trees, node))
            }
            _ => self.sequence(expr, focus)?.into_iter().try_for_each(|item| match item {
                Item::Node(node) => writer.copy(self.trees, node),
                Item::Atomic(value) => writer.value(&value.to_text(self.cx)),
            }),
        })
    }

    fn construct(&mut self, constructor: &Constructor, focus: Focus, writer: &mut Writer<'a>) -> Result<()> {
        match constructor {
            Constructor::Element { name, declarations, attributes, content } => {
                self.cx.note(Rule::ELEMENT_CONTENT);
                writer.start_element(name, declarations)?;
                for (name, parts) in attributes {
                    let mut value = EcoString::new();
                    for part in parts {
                        value.push_str(&self.joined(part, focus)?.unwrap_or_default());
                    }
                    writer.attribute(name, value, Origin::Query)?;
                }
                for part in content {
                    self.write(part, focus, writer)?;
                    writer.end_values();
                }
                writer.end_element()
            }
            Constructor::Attribute(name, value) => {
                writer.attribute(name, self.joined(value, focus)?.unwrap_or_default(), Origin::Query)
            }
            Constructor::Text(value) => self.joined(value, focus)?.map_or(Ok(()), |text| writer.text(&text)),
            Constructor::Comment(text) => writer.comment(text),
            Constructor::Instruction { target, data } => writer.instruction(target, data, Origin::Query),
        }
    }

    /// The values of an expression with spaces between them, unless it has none.
    fn joined(&mut self, expr: &Expr, focus: Focus) -> Result<Option<EcoString>> {
        let values = self.values(expr, focus)?;
        let mut texts = values.iter().map(|value| value.to_text(self.cx));
        let Some(mut joined) = texts.next() else { return Ok(None) };
        for text in texts {
            Limit::VALUE_SIZE.check(joined.len() + text.len())?;
            joined.push(' ');
            joined.push_str(&text);
        }
        self.cx.spend(joined.len() / 16)?;
        Ok(Some(joined))
    }
}
