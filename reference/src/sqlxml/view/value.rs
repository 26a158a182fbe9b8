//! A node's value: its column after the conversion of its schema type, and its text in the view.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{NodeId, View};
use crate::context::Context;
use crate::fault::Result;
use crate::limits::Limit;
use crate::rules::Rule;
use crate::sql::{self, Scalar, Size, Text, Type, Value};
use crate::sqlxml::mapping::{Field, NodeType};

const STRING_LENGTH: u16 = 4000;
pub(in crate::sqlxml) const NVARCHAR: Type = Type::NChar(Size::Varying(STRING_LENGTH));
const ISO_STYLE: i32 = 126;
const DATE_LENGTH: usize = 10;
const TIME_LENGTH: usize = 24;

/// CONVERT as SQLXML writes it, which has style 126 if it is to a string.
pub(in crate::sqlxml) fn convert(scalar: Scalar, to: Type, cx: &Context) -> Result<Scalar> {
    sql::check_explicit(scalar.ty, to)?;
    Ok(scalar.convert(to, (to == NVARCHAR).then_some(ISO_STYLE), cx)?.of(to))
}

/// The SQL type that a schema type turns a column of this type into.
pub(in crate::sqlxml) fn first_type(ty: NodeType, column: Type) -> Type {
    match ty {
        NodeType::Untyped => column,
        NodeType::Boolean => Type::Bit,
        NodeType::Number => Type::Float,
        NodeType::Money => Type::Money,
        NodeType::String | NodeType::Id | NodeType::IdList | NodeType::Date | NodeType::Time => NVARCHAR,
    }
}

impl View<'_> {
    /// A column after the conversion in the type tables.
    pub(in crate::sqlxml) fn typed(&self, field: &Field, column: Scalar) -> Result<Scalar> {
        if field.ty == NodeType::Untyped {
            return Ok(column);
        }
        let to = first_type(field.ty, column.ty);
        let text = match convert(column, to, self.cx)?.value {
            Value::Text(text) => text,
            other => return Ok(other.of(to)),
        };
        let text = match field.ty {
            NodeType::Date => text.slice(0..DATE_LENGTH),
            NodeType::Time => {
                let is_t = |unit| unit == u16::from(b'T') || unit == u16::from(b't');
                let start = text.units().position(is_t).map_or(0, |place| place + 1);
                text.slice(start..start + TIME_LENGTH)
            }
            _ if field.prefix.is_empty() => text,
            _ => Text::from(field.prefix.clone()).concat(&text).truncated(Some(STRING_LENGTH.into())),
        };
        Ok(Value::Text(text).of(to))
    }

    /// The node's value as the server returns it, if it has one.
    pub(super) fn output(&self, node: NodeId) -> Result<Option<Scalar>> {
        let Some((field, column)) = self.declaration(node).field.as_ref().zip(self.column(node)) else {
            return Ok(None);
        };
        self.cx.note(Rule::OUTPUT_BY_TYPE);
        if field.ty.shapes_output() { self.typed(field, column).map(Some) } else { Ok(Some(column)) }
    }

    /// The node's string value in XPath 1.0: all its text in the document.
    pub(in crate::sqlxml) fn text(&self, node: NodeId) -> Result<String> {
        let is_attribute = self.is_attribute(node);
        let is_shown = |&part: &NodeId| part == node || self.declaration(node).hidden || !self.declaration(part).hidden;
        let mut text = String::new();
        self.cx.spend(self.subtree(node).len())?;
        for part in self.subtree(node).filter(|&part| self.is_attribute(part) == is_attribute).filter(is_shown) {
            if is_attribute && part != node {
                text.push(' ');
            }
            match self.output(part)? {
                Some(Scalar { value: Value::Xml(instance, root), .. }) if !is_attribute => {
                    text += instance.document.string_value(root);
                }
                Some(scalar) if text.is_empty() => text = self.spell(scalar)?,
                Some(scalar) => text += &self.spell(scalar)?,
                None => {}
            }
            Limit::VALUE_SIZE.check(text.len())?;
        }
        self.cx.spend_on_bytes(text.len())?;
        Ok(text)
    }

    pub(super) fn spell(&self, Scalar { value, ty }: Scalar) -> Result<String> {
        let value = match value {
            Value::Binary(bytes) if ty != Type::Guid => return Ok(BASE64_STANDARD.encode(bytes)),
            // By way of its shortest digits, so that 0.2 does not become 0.20000000298023224.
            Value::Float(real) if ty == Type::Real => Value::Float((real as f32).to_string().parse().unwrap_or(real)),
            other => other,
        };
        let mut text = value.cell(ty, self.cx)?.unwrap_or_default();
        if ty.is_money() {
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        Ok(text)
    }
}
