//! Casts between the built-in types.

use super::{Atomic, Decimal, Result, Type, Value, ValueError};
use crate::context::Context;
use crate::rules::Rule;

/// Whether some value of one type can be cast to the other.
pub(crate) fn can_cast(from: Type, to: Type, cx: &Context) -> bool {
    use Type::*;

    cx.note(Rule::CAST_MATRIX);
    let is_quantity = |ty: Type| ty.is_numeric() || ty == Boolean;
    match (from.primitive(), to.primitive()) {
        (Notation, _) | (_, Notation | AnyAtomic) => false,
        (from, QName) => matches!(from, String | QName) && !cx.applies(Rule::NO_CAST_TO_QNAME),
        (QName, to) => matches!(to, String | Untyped) && !cx.applies(Rule::NO_CAST_FROM_QNAME),
        (AnyAtomic | Untyped | String, _) | (_, Untyped | String) => true,
        (from, to) if from == to => true,
        (HexBinary, Base64Binary) | (Base64Binary, HexBinary) => true,
        (Date, Time) => false,
        (DateTime | Date, to) => to.is_moment() && !cx.applies(Rule::NO_CAST_BETWEEN_DATES),
        (from, to) => is_quantity(from) && is_quantity(to),
    }
}

impl Atomic {
    /// A cast from a string to `xs:QName` is the caller's, who knows the prefixes.
    pub(crate) fn cast(&self, to: Type, cx: &Context) -> Result<Self> {
        if !can_cast(self.ty, to, cx) {
            return Err(ValueError::WrongType);
        }
        let value = match &self.value {
            value if self.ty.derives_from(to) => value.clone(),
            _ if matches!(to, Type::String | Type::Untyped) => Value::Text(self.to_text(cx)),
            Value::Text(text) => return Self::parse(text, to, cx),
            _ if to.primitive() == Type::String => return Self::parse(&self.to_text(cx), to, cx),
            Value::Moment(moment) => Value::Moment(moment.narrowed(to)),
            Value::Binary(_) => self.value.clone(),
            Value::Boolean(truth) => {
                cx.note(Rule::BOOLEAN_CAST);
                Self::integer((*truth).into()).cast_number(to, cx)?
            }
            _ => self.cast_number(to, cx)?,
        };
        Ok(Self::new(to, value))
    }

    fn cast_number(&self, to: Type, cx: &Context) -> Result<Value> {
        let double = || self.to_f64().ok_or(ValueError::WrongType);
        let is_zero = || match &self.value {
            Value::Decimal(decimal) => decimal.is_zero(),
            _ => double() == Ok(0.0),
        };
        cx.note(if to == Type::Boolean { Rule::BOOLEAN_CAST } else { Rule::NUMERIC_CAST });
        Ok(match to {
            Type::Boolean => Value::Boolean(!is_zero() && !self.is_nan()),
            Type::Double => Value::Double(double()?),
            Type::Float => {
                let float = self.to_f32().ok_or(ValueError::WrongType)?;
                if float.is_infinite() && !self.is_infinite() {
                    cx.note(Rule::OVERFLOW_TO_INFINITY);
                } else if float == 0.0 && !is_zero() {
                    cx.note(Rule::UNDERFLOW_TO_ZERO);
                }
                Value::Float(float)
            }
            _ => {
                let exact = match &self.value {
                    Value::Decimal(decimal) => decimal.clone(),
                    _ => Decimal::from_f64(double()?)?,
                };
                let decimal = exact.cast(to, cx)?;
                if to == Type::Decimal && decimal.is_zero() && !is_zero() {
                    cx.note(Rule::UNDERFLOW_TO_ZERO);
                }
                Value::Decimal(decimal)
            }
        })
    }
}
