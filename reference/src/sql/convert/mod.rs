//! CAST and CONVERT: which conversions exist, and the way to each one.

mod binary;
mod datetime_parse;
pub(super) mod datetime_text;
mod number;
mod number_parse;
mod number_text;
mod xml;

pub(crate) use binary::parse_hex;
pub(super) use binary::{guid_text, hex};
pub(crate) use xml::xml_from_text;

use super::moment::DAY;
use super::{Moment, Opaque, Scalar, Size, SqlError, Text, Type, Value, code_page};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;

#[derive(PartialEq)]
enum Allowed {
    Implicitly,
    Explicitly,
    Never,
}

fn allowed(from: Type, to: Type) -> Allowed {
    use Allowed::*;
    use Type::{Binary, Char, Date, Guid, NChar, Null, Time, Xml};
    let unless_legacy = |ty: Type, allowed| if ty.is_legacy() { Never } else { allowed };
    match (from, to) {
        (Null, _) => Implicitly,
        (Xml(Some(from)), Xml(Some(to))) if from.collection != to.collection => Explicitly,
        (Xml(_), Xml(_)) | (Char(_) | NChar(_) | Binary(_), Xml(_)) => Implicitly,
        (Xml(_), Char(_) | NChar(_) | Binary(_)) => unless_legacy(to, Explicitly),
        (Xml(_), Type::Opaque(Opaque::Variant)) | (Type::Opaque(Opaque::Variant), Xml(_)) => Never,
        (Type::Opaque(_), _) | (_, Type::Opaque(_)) => Implicitly,
        (Xml(_), _) | (_, Xml(_)) => Never,
        (Char(_) | NChar(_), Char(_) | NChar(_)) | (Binary(_), Binary(_)) | (Guid, Guid) => Implicitly,
        (Char(Size::Fixed(_) | Size::Varying(_) | Size::Max), Binary(Size::Legacy)) => Implicitly,
        _ if from.is_legacy() || to.is_legacy() => Never,
        (Char(_) | NChar(_), Binary(_)) => Explicitly,
        (Char(_) | NChar(_), _) | (_, Char(_) | NChar(_)) => Implicitly,
        (Binary(_), _) if to.is_approximate() => Never,
        (Binary(_), _) if to.is_temporal() && !to.is_day_count() => Explicitly,
        (_, Binary(_)) if from.is_temporal() => Explicitly,
        (Binary(_), _) | (_, Binary(_)) => Implicitly,
        (Date, Time(_)) | (Time(_), Date) => Never,
        _ if from.is_temporal() && to.is_temporal() => Implicitly,
        _ if from.is_number() && (to.is_number() || to.is_day_count()) => Implicitly,
        _ if from.is_day_count() && to.is_number() => Explicitly,
        _ => Never,
    }
}

/// Raises the compiler's error if there is no such CAST.
pub(crate) fn check_explicit(from: Type, to: Type) -> Result<()> {
    match allowed(from, to) {
        Allowed::Never => Err(SqlError::NoConversion { from: from.label(), to: to.label() }.into()),
        _ => Ok(()),
    }
}

/// Raises the compiler's error if an assignment or an operator cannot make the conversion.
pub(crate) fn check_implicit(from: Type, to: Type, cx: &Context) -> Result<()> {
    match allowed(from, to) {
        Allowed::Implicitly => Ok(()),
        Allowed::Explicitly if from.is_xml() && to.is_xml() => Err(SqlError::DifferentCollections.into()),
        Allowed::Explicitly if from.is_xml() && !cx.applies(Rule::XML_NEEDS_EXPLICIT_CAST) => Ok(()),
        Allowed::Explicitly => Err(SqlError::NeedsExplicitConversion { from: from.label(), to: to.label() }.into()),
        Allowed::Never => Err(SqlError::TypeClash { from: from.label(), to: to.label() }.into()),
    }
}

/// The same for the operands of an operator, whose clash names the type of higher precedence first.
pub(super) fn check_operands(left: Type, right: Type, cx: &Context) -> Result<()> {
    let common = left.common(right);
    [left, right].into_iter().try_for_each(|operand| match allowed(operand, common) {
        Allowed::Never => Err(SqlError::TypeClash { from: common.label(), to: operand.label() }.into()),
        _ => check_implicit(operand, common, cx),
    })
}

/// The work of a conversion, apart from reading a long value.
fn steps(from: Type, to: Type) -> usize {
    let is_formatted = |ty: Type| ty.is_temporal() || ty.is_approximate() || ty == Type::Guid;
    let padding = if let Some(Size::Fixed(length)) = to.size() { usize::from(length) / 16 } else { 0 };
    padding + if is_formatted(from) || is_formatted(to) { 32 } else { 2 }
}

impl Scalar {
    /// The value as CONVERT gives it, or CAST where there is no style. The conversion must have
    /// passed [`check_explicit`]. Validating typed `xml` is left to whoever has the collection.
    pub(crate) fn convert(self, to: Type, style: Option<i32>, cx: &Context) -> Result<Value> {
        let Self { value, ty: from } = self;
        cx.spend(steps(from, to))?;
        match (value, to) {
            (Value::Null, _) => Ok(Value::Null),
            (value, _) if from == to => Ok(value),
            (_, Type::Opaque(_)) => Err(not_modelled(from, to)),
            (value @ Value::Xml(..), Type::Xml(_)) => Ok(value),
            (Value::Xml(instance, _), _) => xml::serialize(&instance.document, to, style, cx),
            (value, Type::Xml(_)) => xml::parse(&value, from, style, cx),
            (value, Type::Char(_) | Type::NChar(_)) => {
                to_text(value, from, to, style, cx).map(|text| fit_text(text, to, cx))
            }
            (value, Type::Binary(size)) => binary::from_value(value, from, size, style, cx),
            (Value::Text(text), _) => {
                cx.spend_on_bytes(text.bytes())?;
                match to {
                    Type::Guid => binary::parse_guid(&text.lossy()),
                    _ if to.is_temporal() => {
                        datetime_parse::parse(&text.lossy(), from, to, style, cx).map(Value::Moment)
                    }
                    _ => number_parse::parse(&text.lossy(), from, to, cx),
                }
            }
            (Value::Binary(bytes), _) => binary::to_value(&bytes, from, to),
            (Value::Moment(moment), _) if to.is_temporal() => {
                let out_of_range = SqlError::DateOutOfRange { from: from.name(), to: to.name() };
                Ok(Value::Moment(moment.fit(to, cx).ok_or(out_of_range)?))
            }
            (Value::Moment(moment), _) => {
                let days = moment.ticks as f64 / DAY as f64;
                number::from_float(if to.is_integer() { days.round() } else { days }, from, to)
            }
            (Value::Exact(exact), _) if to.is_number() => number::from_exact(exact, from, to),
            (Value::Float(float), _) if to.is_number() => number::from_float(float, from, to),
            (Value::Exact(exact), _) => from_days(exact.to_float(), to, cx),
            (Value::Float(float), _) => from_days(float, to, cx),
        }
    }
}

fn to_text(value: Value, from: Type, to: Type, style: Option<i32>, cx: &Context) -> Result<Text> {
    Ok(match value {
        Value::Text(text) if from.is_national() && !to.is_national() => {
            cx.spend_on_bytes(text.bytes())?;
            code_page::narrow(text)
        }
        Value::Text(text) => {
            // Cutting reads the text as far as the bound.
            cx.spend_on_bytes(to.size().and_then(Size::bound).unwrap_or(0).min(text.bytes()))?;
            text
        }
        Value::Exact(exact) => number_text::from_exact(exact, from, to, style, cx)?.into(),
        Value::Float(float) => number_text::from_float(float, from, to, style, cx)?.into(),
        Value::Moment(moment) => datetime_text::styled(moment, from, style, cx)?.into(),
        Value::Binary(bytes) => binary::to_text(&bytes, from, to, style, cx)?,
        Value::Null | Value::Xml(..) => return Err(not_modelled(from, to)),
    })
}

/// Cuts or pads text to the length of its type.
fn fit_text(text: Text, to: Type, cx: &Context) -> Value {
    let bound = to.size().and_then(Size::bound);
    let bytes = text.bytes();
    let text = text.truncated(bound);
    if text.bytes() != bytes {
        cx.note(Rule::TEXT_IS_TRUNCATED);
    }
    Value::Text(match to.size() {
        Some(Size::Fixed(length)) => {
            let padding = " ".repeat(usize::from(length) - text.len());
            text.concat(&padding.into())
        }
        _ => text,
    })
}

fn from_days(days: f64, to: Type, cx: &Context) -> Result<Value> {
    // The bound keeps the ticks from overflowing; the type's own range is narrower.
    let ticks = (days.abs() < 1e7).then(|| days.floor() as i64 * DAY + ((days - days.floor()) * DAY as f64) as i64);
    let moment = ticks.and_then(|ticks| Moment { ticks, offset: 0 }.fit(to, cx));
    Ok(Value::Moment(moment.ok_or(SqlError::overflow(to))?))
}

/// Whether a character or binary type is too short for so many units.
fn is_too_short(ty: Type, length: usize) -> bool {
    ty.size().and_then(Size::bound).is_some_and(|bound| bound < length)
}

fn not_modelled(from: Type, to: Type) -> Fault {
    Fault::unsupported(format!("conversion from {} to {}", from.name(), to.name()))
}
