//! Arithmetic on numbers of any type.

use std::ops::{Add, Div, Mul, Rem, Sub};

use bigdecimal::RoundingMode;

use super::floating::refuse_nan;
use super::{Atomic, Decimal, Result, Type, Value, ValueError};
use crate::context::Context;
use crate::rules::Rule;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Operator {
    fn apply<F>(self, a: F, b: F) -> F
    where
        F: Add<Output = F> + Sub<Output = F> + Mul<Output = F> + Div<Output = F> + Rem<Output = F>,
    {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Modulo => a % b,
        }
    }
}

/// Two numbers, promoted to one type.
pub(super) enum Operands<'a> {
    Exact(&'a Decimal, &'a Decimal),
    Float(f32, f32),
    Double(f64, f64),
}

impl<'a> Operands<'a> {
    #[inline]
    pub(super) fn promote(a: &'a Atomic, b: &'a Atomic, cx: &Context) -> Result<Self> {
        let operands = match (&a.value, &b.value) {
            (Value::Decimal(a), Value::Decimal(b)) => Self::Exact(a, b),
            (Value::Double(_), _) | (_, Value::Double(_)) => {
                a.to_f64().zip(b.to_f64()).map(|(a, b)| Self::Double(a, b)).ok_or(ValueError::WrongType)?
            }
            _ => a.to_f32().zip(b.to_f32()).map(|(a, b)| Self::Float(a, b)).ok_or(ValueError::WrongType)?,
        };
        if a.ty != b.ty {
            cx.note(Rule::PROMOTION);
        }
        Ok(operands)
    }
}

pub(crate) fn calculate(operator: Operator, left: &Atomic, right: &Atomic, cx: &Context) -> Result<Atomic> {
    Ok(match Operands::promote(left, right, cx)? {
        Operands::Exact(a, b) => {
            let ty = if operator == Operator::Divide { Type::Decimal } else { left.ty.promoted(right.ty) };
            Atomic::new(ty, Value::Decimal(a.calculate(operator, b, cx)?))
        }
        Operands::Float(a, b) => Atomic::float(refuse_nan(operator.apply(a, b), cx)?),
        Operands::Double(a, b) => Atomic::double(refuse_nan(operator.apply(a, b), cx)?),
    })
}

/// The average of `count` numbers that add up to `total`.
pub(crate) fn mean(total: &Atomic, count: usize, cx: &Context) -> Result<Atomic> {
    match &total.value {
        Value::Decimal(total) if count > 0 => {
            Ok(Atomic::new(Type::Decimal, Value::Decimal(total.mean(count as i64, cx)?)))
        }
        _ => calculate(Operator::Divide, total, &Atomic::integer(count as i64), cx),
    }
}

impl Atomic {
    pub(crate) fn negate(&self) -> Result<Self> {
        self.map_number(|value| Ok(value.negated()), |value| -value)
    }

    pub(crate) fn floor(&self, cx: &Context) -> Result<Self> {
        self.map_number(|value| value.rounded(0, RoundingMode::Floor).fit(cx), f64::floor)
    }

    pub(crate) fn ceiling(&self, cx: &Context) -> Result<Self> {
        self.map_number(|value| value.rounded(0, RoundingMode::Ceiling).fit(cx), f64::ceil)
    }

    pub(crate) fn round(&self, cx: &Context) -> Result<Self> {
        cx.note(Rule::ROUND_HALF_UP);
        self.map_number(
            |value| {
                value.rounded(0, if *value < 0.into() { RoundingMode::HalfDown } else { RoundingMode::HalfUp }).fit(cx)
            },
            |value| {
                let rounded = if value.fract() == -0.5 { value.ceil() } else { value.round() };
                let is_negative_zero = rounded == 0.0 && rounded.is_sign_negative();
                if is_negative_zero && cx.applies(Rule::ROUND_TO_POSITIVE_ZERO) { 0.0 } else { rounded }
            },
        )
    }

    /// Applies a function whose result has the type of its argument.
    fn map_number(&self, exact: impl Fn(&Decimal) -> Result<Decimal>, floating: impl Fn(f64) -> f64) -> Result<Self> {
        match &self.value {
            Value::Decimal(value) => Ok(Self::new(self.ty.promoted(self.ty), Value::Decimal(exact(value)?))),
            Value::Float(value) => Ok(Self::float(floating(f64::from(*value)) as f32)),
            Value::Double(value) => Ok(Self::double(floating(*value))),
            _ => Err(ValueError::WrongType),
        }
    }
}
