//! Values of the built-in atomic types: lexical forms, casts, arithmetic and comparison.

mod arithmetic;
mod binary;
mod cast;
mod compare;
mod decimal;
mod duration;
mod floating;
mod moment;
mod text;
mod types;

use std::num::NonZeroU32;
use std::rc::Rc;

use ecow::EcoString;

pub(crate) use arithmetic::{Operator, calculate, mean};
pub(crate) use cast::can_cast;
pub(crate) use compare::{compare, facet_order};
pub(crate) use decimal::Decimal;
pub(crate) use text::Spacing;
pub(crate) use types::Type;

use crate::context::Context;
use crate::rules::Rule;
use crate::xml;
use duration::Duration;
use moment::Moment;

/// A type that a schema collection defines. Only that collection knows what the number means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UserType(pub(crate) NonZeroU32);

#[derive(Debug, Clone)]
pub(crate) struct Atomic {
    /// The value's type or, if that is user-defined, its nearest built-in ancestor.
    pub(crate) ty: Type,
    pub(crate) user_type: Option<UserType>,
    pub(crate) value: Value,
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    /// The string types, untyped text and URIs.
    Text(EcoString),
    Boolean(bool),
    /// Decimals and all the integer types.
    Decimal(Decimal),
    Float(f32),
    Double(f64),
    Duration(Rc<Duration>),
    Moment(Moment),
    Binary(Rc<[u8]>),
    QName(Rc<xml::Name>),
}

/// Why an operation has no value. The caller makes it an error or the empty sequence.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ValueError {
    #[error("FORG0001: the value is not valid for the type")]
    Invalid,
    #[error("FOAR0002: the value is outside the supported range")]
    OutOfRange,
    #[error("FOAR0001: division by zero")]
    DivisionByZero,
    #[error("FOCA0002: the result is not a number")]
    NotANumber,
    #[error("XPTY0004: the operation does not apply to a value of this type")]
    WrongType,
}

type Result<T> = std::result::Result<T, ValueError>;

impl Atomic {
    #[inline]
    fn new(ty: Type, value: Value) -> Self {
        Self { ty, user_type: None, value }
    }

    pub(crate) fn string(text: impl Into<EcoString>) -> Self {
        Self::new(Type::String, Value::Text(text.into()))
    }

    pub(crate) fn untyped(text: impl Into<EcoString>) -> Self {
        Self::new(Type::Untyped, Value::Text(text.into()))
    }

    pub(crate) fn boolean(value: bool) -> Self {
        Self::new(Type::Boolean, Value::Boolean(value))
    }

    pub(crate) fn integer(value: i64) -> Self {
        Self::new(Type::Integer, Value::Decimal(value.into()))
    }

    pub(crate) fn float(value: f32) -> Self {
        Self::new(Type::Float, Value::Float(value))
    }

    pub(crate) fn double(value: f64) -> Self {
        Self::new(Type::Double, Value::Double(value))
    }

    pub(crate) fn base64(bytes: &[u8]) -> Self {
        Self::new(Type::Base64Binary, Value::Binary(bytes.into()))
    }

    pub(crate) fn qname(name: xml::Name) -> Self {
        Self::new(Type::QName, Value::QName(Rc::new(name)))
    }

    /// Reads text as a value of any type but `xs:QName`, whose prefix only the caller can resolve.
    pub(crate) fn parse(text: &str, ty: Type, cx: &Context) -> Result<Self> {
        cx.note(Rule::TEXT_AS_VALIDATION);
        let text = &*ty.spacing().apply(text, cx);
        let value = match ty.primitive() {
            Type::Untyped | Type::String | Type::AnyUri => Value::Text(text::parse(text, ty, cx)?),
            Type::Boolean => Value::Boolean(match text {
                "true" | "1" => true,
                "false" | "0" => false,
                _ => return Err(ValueError::Invalid),
            }),
            Type::Decimal if ty != Type::Decimal && text.contains('.') => return Err(ValueError::Invalid),
            Type::Decimal => Value::Decimal(Decimal::parse(text)?.cast(ty, cx)?),
            Type::Float => Value::Float(floating::parse(text, cx)?),
            Type::Double => Value::Double(floating::parse(text, cx)?),
            Type::Duration => Value::Duration(Rc::new(Duration::parse(text, cx)?)),
            Type::HexBinary | Type::Base64Binary => Value::Binary(binary::parse(text, ty, cx)?.into()),
            _ if ty.is_moment() => Value::Moment(Moment::parse(text, ty, cx)?),
            _ => return Err(ValueError::WrongType),
        };
        Ok(Self::new(ty, value))
    }

    /// Reads a SQL date or time in ISO 8601. It is written back with all its fraction digits.
    pub(crate) fn parse_keeping_fraction(text: &str, ty: Type) -> Result<Self> {
        Ok(Self::new(ty, Value::Moment(Moment::parse_verbatim(text, ty)?)))
    }

    /// Reads an XQuery literal of type `xs:integer`, `xs:decimal` or `xs:double`.
    pub(crate) fn literal(text: &str, ty: Type, cx: &Context) -> Result<Self> {
        match ty {
            Type::Double => floating::parse(text, cx).map(Self::double),
            _ => Ok(Self::new(ty, Value::Decimal(Decimal::parse(text)?.fit(cx)?))),
        }
    }

    /// The canonical form.
    pub(crate) fn to_text(&self, cx: &Context) -> EcoString {
        let text = match &self.value {
            Value::Text(text) => return text.clone(),
            Value::Boolean(value) => if *value { "true" } else { "false" }.into(),
            Value::Decimal(value) => value.to_text(),
            Value::Float(value) => floating::to_text(*value, cx),
            Value::Double(value) => floating::to_text(*value, cx),
            Value::Duration(value) => ecow::eco_format!("{value}"),
            Value::Moment(value) => value.to_text(self.ty, cx),
            Value::Binary(bytes) => binary::to_text(bytes, self.ty, cx),
            Value::QName(name) if name.prefix.is_empty() => name.local.clone(),
            Value::QName(name) => ecow::eco_format!("{}:{}", name.prefix, name.local),
        };
        cx.note(Rule::CANONICAL_TEXT);
        text
    }

    pub(crate) fn as_str(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_bool(&self) -> Option<bool> {
        match self.value {
            Value::Boolean(value) => Some(value),
            _ => None,
        }
    }

    /// The nearest double, for a number of any type.
    #[inline]
    pub(crate) fn to_f64(&self) -> Option<f64> {
        match &self.value {
            Value::Decimal(value) => Some(value.to_f64()),
            Value::Float(value) => Some(f64::from(*value)),
            Value::Double(value) => Some(*value),
            _ => None,
        }
    }

    /// The nearest float, for a number of any type.
    fn to_f32(&self) -> Option<f32> {
        match &self.value {
            Value::Decimal(value) => Some(value.to_f32()),
            _ => self.to_f64().map(|value| value as f32),
        }
    }

    pub(crate) fn is_nan(&self) -> bool {
        self.floating().is_some_and(f64::is_nan)
    }

    pub(crate) fn is_infinite(&self) -> bool {
        self.floating().is_some_and(f64::is_infinite)
    }

    fn floating(&self) -> Option<f64> {
        matches!(self.ty, Type::Float | Type::Double).then(|| self.to_f64())?
    }
}

#[cfg(test)]
mod tests;
