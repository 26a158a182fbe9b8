//! Comparison of values.

use std::cmp::Ordering;

use super::convert::check_operands;
use super::{Scalar, SqlError, Type, Value, collation};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// Raises the compiler's error if the two types cannot be compared.
    pub(crate) fn check(self, left: Type, right: Type, cx: &Context) -> Result<()> {
        let is_xml_or_null = |ty: Type| ty.is_xml() || ty == Type::Null;
        let is_large = |ty: Type| ty.is_xml() || ty.is_legacy();
        let is_time = |ty| matches!(ty, Type::Time(_));
        let clashes = |a: Type, b: Type| {
            (is_large(a) && (b.size().is_some() || b.is_xml())) || (is_time(a) && b.is_temporal() && !is_time(b))
        };
        if is_xml_or_null(left) && is_xml_or_null(right) && left.common(right).is_xml() {
            cx.note(Rule::XML_IS_NOT_COMPARABLE);
            return Err(SqlError::XmlNotComparable.into());
        }
        if clashes(left, right) || clashes(right, left) {
            let operator = self.name();
            return Err(SqlError::IncompatibleOperands { left: left.label(), right: right.label(), operator }.into());
        }
        check_operands(left, right, cx)
    }

    /// Whether the comparison is true; `None` is SQL's UNKNOWN.
    pub(crate) fn holds(self, left: Scalar, right: Scalar, cx: &Context) -> Result<Option<bool>> {
        let common = left.ty.common(right.ty);
        // Exact numbers and strings compare as they are, so that neither overflows nor is cut.
        let is_ready =
            |ty: Type| (ty.digits().is_some() && common.digits().is_some()) || (ty.is_text() && common.is_text());
        let prepare = |side: Scalar| if is_ready(side.ty) { Ok(side.value) } else { side.convert(common, None, cx) };
        let (left, right) = (prepare(left)?, prepare(right)?);
        if left.is_null() || right.is_null() {
            return Ok(None);
        }
        let ordering = match order(&left, &right, common, cx) {
            // More characters are known to differ than are known to come before one another.
            Err(_) if common.is_text() && matches!(self, Self::Equal | Self::NotEqual) => {
                return Ok(Some((Identity::of(&left, cx)? == Identity::of(&right, cx)?) == (self == Self::Equal)));
            }
            ordering => ordering?,
        };
        Ok(Some(match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Equal => "equal to",
            Self::NotEqual => "not equal to",
            Self::Less => "less than",
            Self::LessOrEqual => "less than or equal to",
            Self::Greater => "greater than",
            Self::GreaterOrEqual => "greater than or equal to",
        }
    }
}

/// What values of one type have in common exactly if they compare as equal.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    Null,
    Number(i128),
    Bytes(Vec<u8>),
}

impl Identity {
    pub(crate) fn of(value: &Value, cx: &Context) -> Result<Self> {
        cx.spend_on_bytes(16 + value.bytes())?;
        Ok(match value {
            Value::Null => Self::Null,
            Value::Exact(exact) => Self::Number(exact.units),
            // Adding zero takes the sign from a negative zero.
            Value::Float(float) => Self::Number((float + 0.0).to_bits().into()),
            Value::Moment(moment) => Self::Number(moment.to_utc().ticks.into()),
            Value::Text(text) => {
                Self::Bytes(String::from_iter(collation::search_key(text, cx)?).trim_end_matches(' ').into())
            }
            Value::Binary(bytes) => Self::Bytes(without_trailing_zeros(bytes).into()),
            Value::Xml(..) => return Err(SqlError::XmlNotComparable.into()),
        })
    }
}

/// The order of two values of one type, with NULL first.
pub(crate) fn order(left: &Value, right: &Value, ty: Type, cx: &Context) -> Result<Ordering> {
    Ok(match (left, right) {
        (Value::Null, _) | (_, Value::Null) => right.is_null().cmp(&left.is_null()),
        (Value::Exact(left), Value::Exact(right)) => left.compare(*right),
        (Value::Float(left), Value::Float(right)) => left.partial_cmp(right).unwrap_or(Ordering::Equal),
        (Value::Moment(left), Value::Moment(right)) => left.to_utc().ticks.cmp(&right.to_utc().ticks),
        (Value::Text(left), Value::Text(right)) => collation::compare(left, right, ty.is_national(), cx)?,
        (Value::Binary(left), Value::Binary(right)) if ty == Type::Guid => {
            let groups = [10..16, 8..10, 6..8, 4..6, 0..4];
            groups.clone().map(|group| left.get(group)).cmp(&groups.map(|group| right.get(group)))
        }
        (Value::Binary(left), Value::Binary(right)) => {
            cx.spend_on_bytes(left.len() + right.len())?;
            without_trailing_zeros(left).cmp(without_trailing_zeros(right))
        }
        _ => return Err(Fault::unsupported(format!("comparison of {}", ty.name()))),
    })
}

fn without_trailing_zeros(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}
