//! From nodes to scalars, and from one scalar type to another.

use super::{Evaluator, Value};
use crate::fault::Fault;
use crate::rules::Rule;
use crate::sql::{self, Scalar, SqlError, Text};
use crate::sqlxml::error::{Error, Result};
use crate::sqlxml::mapping::{DeclarationId, NodeType};
use crate::sqlxml::view::{NVARCHAR, NodeId, convert, first_type};
use crate::sqlxml::xpath::Type;
use crate::xml::chars::is_space;

impl Evaluator<'_> {
    /// Raises the error that the server's compiler would, which needs no row.
    pub(super) fn check_convertible(self, declaration: DeclarationId, to: Type) -> Result<()> {
        let field = self.view.mapping[declaration].field.as_ref();
        let Some((field, column)) = field.zip(self.view.column_type(declaration)) else { return Ok(()) };
        let (second, rule) = match (to, field.ty) {
            (Type::Number, _) => (sql::Type::Float, Rule::COLUMN_TO_NUMBER),
            (_, NodeType::Number) => (NVARCHAR, Rule::NUMERIC_NODE_TO_STRING),
            _ => (NVARCHAR, Rule::COLUMN_TO_STRING),
        };
        let first = first_type(field.ty, column);
        match sql::check_explicit(column, first).and_then(|()| sql::check_explicit(first, second)) {
            Err(fault) if self.cx.applies(rule) => Err(fault.into()),
            _ => Ok(()),
        }
    }

    pub(super) fn node_string(self, node: NodeId) -> Result<Text> {
        let (view, cx) = (self.view, self.cx);
        if let Some((field, column)) = view.declaration(node).field.as_ref().zip(view.column(node)) {
            match field.ty {
                NodeType::Number if cx.applies(Rule::NUMERIC_NODE_TO_STRING) => {
                    return self.scientific(self.node_number(node)?);
                }
                NodeType::Boolean if cx.applies(Rule::BOOLEAN_NODE_TO_STRING) => {
                    return Ok(word(view.typed(field, column)?.value.as_integer() != Some(0)));
                }
                NodeType::Untyped | NodeType::Money | NodeType::String if cx.applies(Rule::COLUMN_TO_STRING) => {
                    return self.to_text(view.typed(field, column)?);
                }
                // What remains has the same conversion in predicates as in the view.
                _ => {}
            }
        }
        Ok(view.text(node)?.into())
    }

    pub(super) fn node_number(self, node: NodeId) -> Result<f64> {
        let text = match self.view.declaration(node).field.as_ref().zip(self.view.column(node)) {
            Some((field, _)) if field.ty.is_string() => self.node_string(node)?,
            Some((field, column)) => {
                let scalar = if field.ty == NodeType::Number { column } else { self.view.typed(field, column)? };
                match scalar.value {
                    sql::Value::Text(text) => return self.parse(text, scalar.ty),
                    _ if self.cx.applies(Rule::COLUMN_TO_NUMBER) => return Ok(self.to_float(scalar)?),
                    _ => self.view.text(node)?.into(),
                }
            }
            None => self.view.text(node)?.into(),
        };
        self.parse(text, NVARCHAR)
    }

    pub(super) fn convert(self, value: Value, to: Type) -> Result<Value> {
        let cx = self.cx;
        Ok(match (value, to) {
            (Value::Boolean(boolean), Type::Number | Type::String) => {
                cx.note(Rule::XPATH_FROM_BOOLEAN);
                if to == Type::Number { Value::Number(boolean.into()) } else { Value::String(word(boolean)) }
            }
            (Value::Number(number), Type::Boolean) => {
                cx.note(Rule::XPATH_NUMBER_TO_BOOLEAN);
                Value::Boolean(number != 0.0 && !number.is_nan())
            }
            (Value::Number(number), Type::String) if cx.applies(Rule::XPATH_NUMBER_TO_STRING) => {
                Value::String(self.scientific(number)?)
            }
            (Value::Number(number), Type::String) => Value::String(standard_string(number)),
            (Value::String(text), Type::Boolean) => {
                let is_blank = text.units().all(|unit| unit == u16::from(b' '));
                cx.spend_on_bytes(text.bytes())?;
                Value::Boolean(!is_blank || (text.bytes() > 0 && !cx.applies(Rule::XPATH_STRING_TO_BOOLEAN)))
            }
            (Value::String(text), Type::Number) => Value::Number(self.parse(text, NVARCHAR)?),
            (same, _) => same,
        })
    }

    /// A string of this SQL type as a number.
    pub(super) fn parse(self, text: Text, ty: sql::Type) -> Result<f64> {
        let standard = standard_number(&text.lossy());
        let has_exponent = text.lossy().split_once(['e', 'E']).is_some_and(|(it, _)| standard_number(it).is_some());
        let leniency = if has_exponent { Rule::XPATH_STRING_EXPONENT } else { Rule::XPATH_STRING_TO_NUMBER };
        let converted =
            sql::check_explicit(ty, sql::Type::Float).and_then(|()| self.to_float(sql::Value::Text(text).of(ty)));
        match (converted, standard) {
            (Err(fault @ Fault::Unsupported(_)), _) => Err(fault.into()),
            (Ok(_), Some(number)) => self.in_range(number),
            (Err(_), Some(number)) if number.is_infinite() => self.in_range(number),
            (Ok(number), None) if self.cx.applies(leniency) => Ok(number),
            (Err(_), Some(number)) if !self.cx.applies(Rule::XPATH_STRING_TO_NUMBER) => self.in_range(number),
            _ if !self.cx.applies(Rule::NO_NAN_FROM_TEXT) => Ok(f64::NAN),
            (Err(fault), _) => Err(Error::raised(Rule::NO_NAN_FROM_TEXT, fault)),
            (Ok(_), _) => {
                Err(Error::raised(Rule::NO_NAN_FROM_TEXT, SqlError::Unconvertible { from: ty.family(), to: "float" }))
            }
        }
    }

    /// Holds a number to the range of `float(53)`.
    pub(super) fn in_range(self, number: f64) -> Result<f64> {
        if !(number.is_infinite() || number.is_subnormal()) || !self.cx.applies(Rule::NO_INFINITY) {
            Ok(number)
        } else if number.is_finite() {
            Ok(0.0)
        } else {
            Err(Error::raised(Rule::NO_INFINITY, SqlError::overflow(sql::Type::Float)))
        }
    }

    fn scientific(self, number: f64) -> Result<Text> {
        match number.is_finite() {
            true => self.to_text(sql::Value::Float(number).of(sql::Type::Float)),
            false => Ok(standard_string(number)),
        }
    }

    fn to_text(self, scalar: Scalar) -> Result<Text> {
        match convert(scalar, NVARCHAR, self.cx)?.value {
            sql::Value::Text(text) => Ok(text),
            _ => Ok("".into()),
        }
    }

    fn to_float(self, scalar: Scalar) -> Result<f64, Fault> {
        match convert(scalar, sql::Type::Float, self.cx)?.value {
            sql::Value::Float(number) => Ok(number),
            _ => Ok(f64::NAN),
        }
    }
}

fn word(boolean: bool) -> Text {
    if boolean { "true" } else { "false" }.into()
}

/// The number in a string by the syntax of XPath 1.0.
fn standard_number(text: &str) -> Option<f64> {
    let text = text.trim_matches(is_space);
    let is_plain = text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.parse().ok().filter(|_| is_plain)
}

fn standard_string(number: f64) -> Text {
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        // Adding zero takes the sign off a negative zero.
        _ => (number + 0.0).to_string().into(),
    }
}
