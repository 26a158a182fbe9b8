//! Constructors.

use super::Checker;
use super::types::{Content, NodeType, Occurrence, StaticType};
use crate::fault::Result;
use crate::xml::{Kind, Name};
use crate::xquery::ast::{Constructor, Expr, NameTest, Spelled};
use crate::xquery::error::StaticError;

impl Checker<'_> {
    pub(super) fn constructor(&mut self, constructor: &mut Constructor) -> Result<StaticType> {
        let constructed = |kind, name| StaticType::node(NodeType { kind, name, content: Content::Constructed });
        Ok(match constructor {
            Constructor::Element { name, declarations, attributes, content } => {
                let outer = self.namespaces.depth();
                for (prefix, uri) in declarations {
                    self.namespaces.declare(prefix, uri, outer, self.report)?;
                }
                self.resolve(name)?;
                self.attributes(attributes)?;
                for part in content {
                    let ty = self.check(part)?;
                    self.require_printable(&ty)?;
                }
                self.namespaces.truncate(outer);
                constructed(Kind::Element, NameTest::exactly(name))
            }
            Constructor::Attribute(name, value) => {
                self.resolve_without_default(name)?;
                self.text(value)?;
                constructed(Kind::Attribute, NameTest::exactly(name))
            }
            Constructor::Text(value) => {
                let occurrence = self.text(value)?;
                constructed(Kind::Text, NameTest::ANY).times(occurrence.at_most_one())
            }
            Constructor::Comment(_) => constructed(Kind::Comment, NameTest::ANY),
            Constructor::Instruction { .. } => constructed(Kind::Instruction, NameTest::ANY),
        })
    }

    fn attributes(&mut self, attributes: &mut [(Name, Vec<Expr>)]) -> Result<()> {
        for index in 0..attributes.len() {
            let (earlier, [(name, value), ..]) = attributes.split_at_mut(index) else { break };
            self.resolve_without_default(name)?;
            self.cx.spend(index)?;
            if earlier.iter().any(|(other, _)| other.is(&name.uri, &name.local)) {
                return Err(self.report.likely(match (Spelled(name).to_string(), name.prefix.is_empty()) {
                    (name, true) => StaticError::RepeatedAttribute { name },
                    (name, false) => StaticError::RepeatedPrefixedAttribute { name },
                }));
            }
            for part in value {
                self.text(part)?;
            }
        }
        Ok(())
    }

    /// An expression whose values are joined into text.
    fn text(&mut self, expr: &mut Expr) -> Result<Occurrence> {
        let ty = self.atomized(expr)?;
        self.require_printable(&ty)?;
        Ok(ty.occurrence)
    }
}
