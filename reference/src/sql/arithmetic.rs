//! The arithmetic operators, and `+` on strings.

use super::convert::check_operands;
use super::{Exact, Moment, Scalar, Size, SqlError, Type, Value};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

/// A product or quotient that has too many digits keeps at least these after the point.
const LEAST_SCALE: u8 = 6;

impl Operator {
    /// The type of the result, or the compiler's error.
    pub(crate) fn result_type(self, left: Type, right: Type, cx: &Context) -> Result<Type> {
        let common = match left.common(right) {
            Type::Null => Type::Int,
            common => common,
        };
        let is_defined = match common {
            Type::Bit => false,
            Type::Real | Type::Float => self != Self::Modulo,
            Type::SmallDateTime | Type::DateTime => matches!(self, Self::Add | Self::Subtract),
            Type::Char(_) | Type::NChar(_) => {
                self == Self::Add && [left, right].iter().all(|ty| ty.is_text() || *ty == Type::Null)
            }
            Type::Binary(_) => self == Self::Add,
            _ => common.is_number(),
        };
        if !is_defined || left.is_legacy() || right.is_legacy() {
            return Err(self.refusal(left, right, common, cx));
        }
        check_operands(left, right, cx)?;
        Ok(match common {
            Type::Decimal { precision, scale } => {
                let digits = |ty: Type| ty.digits().unwrap_or((precision, scale));
                self.decimal_type(digits(left), digits(right))
            }
            _ if common.size().is_some() => {
                let length = |ty: Type| ty.size().map_or(Some(1), Size::bound);
                common.varying(length(left).zip(length(right)).map(|(left, right)| left + right))
            }
            _ => common,
        })
    }

    /// The result, where `ty` is what [`Self::result_type`] gave.
    pub(crate) fn apply(self, left: Scalar, right: Scalar, ty: Type, cx: &Context) -> Result<Value> {
        let common = left.ty.common(right.ty);
        let is_ready =
            |side: Type| side.size().is_some() == ty.size().is_some() && !ty.is_approximate() && !ty.is_temporal();
        let prepare = |side: Scalar| if is_ready(side.ty) { Ok(side.value) } else { side.convert(common, None, cx) };
        let bound = ty.size().and_then(Size::bound);
        let charge = |bytes| Limit::VALUE_SIZE.check(bytes).and_then(|()| cx.spend_on_bytes(bytes));
        let result = match (prepare(left)?, prepare(right)?) {
            (Value::Exact(left), Value::Exact(right)) => self.on_exact(left, right, ty)?.map(Value::Exact),
            (Value::Float(left), Value::Float(right)) => self.on_floats(left, right, ty)?.map(Value::Float),
            (Value::Moment(left), Value::Moment(right)) => {
                let ticks = if self == Self::Add { left.ticks + right.ticks } else { left.ticks - right.ticks };
                Moment { ticks, offset: 0 }.fit(ty, cx).map(Value::Moment)
            }
            (Value::Text(left), Value::Text(right)) => {
                // Cutting to a bound reads the text up to there.
                charge(bound.map_or(0, |_| left.bytes()))?;
                Some(Value::Text(left.append(&right, cx)?.truncated(bound)))
            }
            (Value::Binary(mut left), Value::Binary(right)) => {
                charge(left.len() + right.len())?;
                left.extend_from_slice(&right);
                left.truncate(bound.unwrap_or(usize::MAX));
                Some(Value::Binary(left))
            }
            _ => Some(Value::Null),
        };
        result.ok_or_else(|| SqlError::overflow(ty).into())
    }

    fn on_exact(self, left: Exact, right: Exact, ty: Type) -> Result<Option<Exact>> {
        let scale = ty.digits().map_or(0, |(_, scale)| scale);
        let result = match self {
            Self::Add => left.add(right, scale),
            Self::Subtract => left.add(right.negated(), scale),
            Self::Multiply => left.multiply(right, scale),
            _ if right.units == 0 => return Err(SqlError::DivisionByZero.into()),
            Self::Divide => left.divide(right, scale),
            Self::Modulo => left.remainder(right, scale),
        };
        Ok(result.filter(|result| ty.holds(result.units)))
    }

    fn on_floats(self, left: f64, right: f64, ty: Type) -> Result<Option<f64>> {
        let result = match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            _ if right == 0.0 => return Err(SqlError::DivisionByZero.into()),
            Self::Divide => left / right,
            Self::Modulo => left % right,
        };
        let result = if ty == Type::Real { f64::from(result as f32) } else { result };
        Ok(result.is_finite().then_some(if result.is_subnormal() { 0.0 } else { result }))
    }

    fn decimal_type(self, (p1, s1): (u8, u8), (p2, s2): (u8, u8)) -> Type {
        let (whole, scale) = match self {
            Self::Add | Self::Subtract => ((p1 - s1).max(p2 - s2) + 1, s1.max(s2)),
            Self::Multiply => (p1 - s1 + p2 - s2 + 1, s1 + s2),
            Self::Divide => (p1 - s1 + s2, LEAST_SCALE.max(s1 + p2 + 1)),
            Self::Modulo => ((p1 - s1).min(p2 - s2), s1.max(s2)),
        };
        let room = match self {
            // A sum gives up the digit for its carry before any after the point.
            Self::Add | Self::Subtract => Type::MAX_PRECISION + 1 - whole,
            _ => Type::MAX_PRECISION.saturating_sub(whole).max(LEAST_SCALE),
        };
        Type::Decimal { precision: (whole + scale).clamp(1, Type::MAX_PRECISION), scale: scale.min(room) }
    }

    fn refusal(self, left: Type, right: Type, common: Type, cx: &Context) -> Fault {
        let operator = match self {
            Self::Add => "add",
            Self::Subtract => "subtract",
            Self::Multiply => "multiply",
            Self::Divide => "divide",
            Self::Modulo => "modulo",
        };
        if let Err(clash) = check_operands(left, right, cx) {
            clash
        } else if left.name() == right.name() || left == Type::Null || right == Type::Null {
            SqlError::InvalidOperand { operand: common.label(), operator }.into()
        } else {
            SqlError::IncompatibleOperands { left: left.label(), right: right.label(), operator }.into()
        }
    }
}

/// The type of a unary minus, or the compiler's error.
pub(crate) fn negation_type(operand: Type) -> Result<Type> {
    match operand {
        Type::Null => Ok(Type::Int),
        Type::TinyInt => Ok(Type::SmallInt),
        _ if operand.is_number() && operand != Type::Bit => Ok(operand),
        _ => Err(SqlError::InvalidOperand { operand: operand.label(), operator: "minus" }.into()),
    }
}

pub(crate) fn negate(value: Value, ty: Type) -> Result<Value> {
    match value {
        Value::Exact(exact) if ty.holds(-exact.units) => Ok(Value::Exact(exact.negated())),
        Value::Exact(_) => Err(SqlError::overflow(ty).into()),
        Value::Float(float) => Ok(Value::Float(-float)),
        _ => Ok(Value::Null),
    }
}
