//! From one numeric type to another.

use crate::fault::Result;
use crate::sql::exact::Rounding;
use crate::sql::{Exact, SqlError, Type, Value};

pub(super) fn from_exact(exact: Exact, from: Type, to: Type) -> Result<Value> {
    let Some((_, scale)) = to.digits() else { return from_float(exact.to_float(), from, to) };
    if to == Type::Bit {
        return Ok(Value::integer(exact.units != 0));
    }
    let rounding = if to.is_integer() && !from.is_money() { Rounding::Truncate } else { Rounding::HalfAwayFromZero };
    if let Some(converted) = exact.rescale(scale, rounding).filter(|converted| to.holds(converted.units)) {
        return Ok(Value::Exact(converted));
    }
    let name = to.name();
    let error = match (from, to) {
        (_, Type::Decimal { .. }) | (Type::Decimal { .. }, Type::Money | Type::SmallMoney) => {
            SqlError::Overflow { from: from.name(), to: name }
        }
        (Type::SmallInt | Type::Int, _) | (Type::Money, Type::SmallInt) => {
            SqlError::IntegerOverflow { to: name, value: exact.units }
        }
        (Type::Money, Type::TinyInt) => SqlError::FloatOverflow { to: name, value: exact.to_float() },
        (Type::Money, _) => SqlError::MoneyTooLarge { to: name },
        _ => SqlError::overflow(to),
    };
    Err(error.into())
}

pub(super) fn from_float(float: f64, from: Type, to: Type) -> Result<Value> {
    let converted = match (to, to.digits()) {
        (Type::Bit, _) => Some(Value::integer(float != 0.0)),
        (Type::Real, _) => Some(f64::from(float as f32)).filter(|real| real.is_finite()).map(Value::Float),
        (_, None) => Some(Value::Float(float)),
        (_, Some((_, scale))) => Exact::from_float(if to.is_integer() { float.trunc() } else { float }, scale)
            .filter(|exact| to.holds(exact.units))
            .map(Value::Exact),
    };
    converted.ok_or_else(|| {
        match to {
            Type::Decimal { .. } => SqlError::Overflow { from: from.name(), to: to.name() },
            Type::BigInt => SqlError::overflow(to),
            _ => SqlError::FloatOverflow { to: to.name(), value: float },
        }
        .into()
    })
}
