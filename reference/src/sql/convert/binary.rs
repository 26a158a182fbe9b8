//! To and from the binary types and `uniqueidentifier`.

use ecow::EcoVec;

use super::{is_too_short, not_modelled};
use crate::context::Context;
use crate::fault::Result;
use crate::limits::Limit;
use crate::sql::{Exact, Size, SqlError, Text, Type, Value, code_page};

const GUID_LENGTH: usize = 36;
/// The stored bytes of a GUID in the order of its text, whose first three groups are little-endian.
const GUID_ORDER: [usize; 16] = [3, 2, 1, 0, 5, 4, 7, 6, 8, 9, 10, 11, 12, 13, 14, 15];
const GUID_HYPHENS: [usize; 4] = [8, 13, 18, 23];

pub(in crate::sql) fn hex(prefix: &str, bytes: &[u8]) -> String {
    let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
    prefix.chars().chain(bytes.iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)])).collect()
}

/// The bytes of an even number of hexadecimal digits.
pub(crate) fn parse_hex(digits: &str) -> Option<Vec<u8>> {
    let nibble = |digit: &u8| char::from(*digit).to_digit(16);
    digits.as_bytes().chunks(2).map(|pair| Some((nibble(&pair[0])? << 4 | nibble(pair.get(1)?)?) as u8)).collect()
}

pub(in crate::sql) fn guid_text(bytes: &[u8]) -> String {
    let mut text = hex("", &GUID_ORDER.map(|place| bytes[place]));
    for place in GUID_HYPHENS {
        text.insert(place, '-');
    }
    text
}

/// Whatever follows the 36 characters of a GUID is ignored.
pub(super) fn parse_guid(text: &str) -> Result<Value> {
    let unbraced =
        text.strip_prefix('{').filter(|rest| rest.as_bytes().get(GUID_LENGTH) == Some(&b'}')).unwrap_or(text);
    let bytes = unbraced
        .get(..GUID_LENGTH)
        .filter(|text| text.match_indices('-').map(|(place, _)| place).eq(GUID_HYPHENS))
        .and_then(|text| parse_hex(&text.replace('-', "")))
        .ok_or(SqlError::GuidSyntax)?;
    Ok(Value::Binary(GUID_ORDER.map(|place| bytes[place]).into()))
}

/// Cuts or pads bytes on the right.
pub(super) fn fit(bytes: &[u8], size: Size) -> Value {
    let mut fitted = EcoVec::from(&bytes[..bytes.len().min(size.bound().unwrap_or(usize::MAX))]);
    if let Size::Fixed(length) = size {
        fitted.extend_from_slice(&vec![0; usize::from(length) - fitted.len()]);
    }
    Value::Binary(fitted)
}

/// Cuts or pads the bytes of a number on the left.
fn fit_number(bytes: &[u8], size: Size) -> Value {
    let length = match size {
        Size::Fixed(length) => length.into(),
        _ => bytes.len().min(size.bound().unwrap_or(usize::MAX)),
    };
    let padding = vec![0; length.saturating_sub(bytes.len())];
    Value::Binary([&padding, &bytes[bytes.len().saturating_sub(length)..]].concat().into())
}

/// The bytes of the types that are stored as one two's-complement integer.
fn integer_width(ty: Type) -> Option<usize> {
    match ty {
        Type::Bit | Type::TinyInt => Some(1),
        Type::SmallInt => Some(2),
        Type::Int | Type::SmallMoney => Some(4),
        Type::BigInt | Type::Money => Some(8),
        _ => None,
    }
}

pub(super) fn from_value(value: Value, from: Type, size: Size, style: Option<i32>, cx: &Context) -> Result<Value> {
    let bytes = match (value, integer_width(from)) {
        (value @ Value::Binary(_), _) if size.bound().is_none() => return Ok(value),
        (Value::Binary(bytes), _) => return Ok(fit(&bytes, size)),
        (Value::Exact(exact), Some(width)) => return Ok(fit_number(&exact.units.to_be_bytes()[16 - width..], size)),
        (Value::Exact(exact), None) => return Ok(fit_number(&decimal_bytes(exact, from), size)),
        (Value::Float(float), _) if from == Type::Real => return Ok(fit_number(&(float as f32).to_be_bytes(), size)),
        (Value::Float(float), _) => return Ok(fit_number(&float.to_be_bytes(), size)),
        (Value::Text(text), _) => from_text(&text, from, style)?,
        _ => return Err(not_modelled(from, Type::Binary(size))),
    };
    Limit::VALUE_SIZE.check(bytes.len())?;
    cx.spend_on_bytes(bytes.len())?;
    Ok(fit(&bytes, size))
}

/// The precision, the scale, a zero, the sign, and the magnitude in as few little-endian words as hold it.
fn decimal_bytes(exact: Exact, ty: Type) -> Vec<u8> {
    let (precision, magnitude) = (ty.digits().map_or(0, |(precision, _)| precision), exact.units.unsigned_abs());
    let words = (u128::BITS - magnitude.leading_zeros()).div_ceil(32).max(1) as usize;
    [&[precision, exact.scale, 0, (exact.units >= 0).into()], &magnitude.to_le_bytes()[..4 * words]].concat()
}

fn from_text(text: &Text, from: Type, style: Option<i32>) -> Result<Vec<u8>, SqlError> {
    let bytes = match style.unwrap_or(0) {
        0 if from.is_national() => Some(text.units().flat_map(u16::to_le_bytes).collect()),
        0 => Some(code_page::encode(text)),
        1 => text
            .lossy()
            .split_at_checked(2)
            .filter(|(mark, _)| mark.eq_ignore_ascii_case("0x"))
            .and_then(|(_, digits)| parse_hex(digits)),
        2 => parse_hex(&text.lossy()),
        style => return Err(SqlError::BadBinaryStyle { style, from: from.family(), to: "varbinary" }),
    };
    bytes.ok_or(SqlError::Unconvertible { from: from.family(), to: "varbinary" })
}

pub(super) fn to_text(bytes: &[u8], from: Type, to: Type, style: Option<i32>, cx: &Context) -> Result<Text> {
    if from == Type::Guid {
        return match to {
            _ if !is_too_short(to, GUID_LENGTH) => Ok(guid_text(bytes).into()),
            Type::NChar(_) => Err(SqlError::overflow(to).into()),
            _ => Err(SqlError::GuidTooLong.into()),
        };
    }
    cx.spend_on_bytes(bytes.len())?;
    let whole_bytes_in_hex = |prefix: &str| {
        let room = to.size().and_then(Size::bound).map_or(bytes.len(), |bound| bound.saturating_sub(prefix.len()) / 2);
        hex(prefix, &bytes[..room.min(bytes.len())]).into()
    };
    let text: Text = match style.unwrap_or(0) {
        0 if to.is_national() => {
            let unit = |pair: &[u8]| u16::from_le_bytes([pair[0], pair.get(1).copied().unwrap_or(0)]);
            Text::from_units(&bytes.chunks(2).map(unit).collect::<Vec<_>>())
        }
        0 => code_page::decode(bytes),
        1 => whole_bytes_in_hex("0x"),
        2 => whole_bytes_in_hex(""),
        style => return Err(SqlError::BadBinaryStyle { style, from: from.family(), to: to.family() }.into()),
    };
    Limit::VALUE_SIZE.check(text.bytes())?;
    Ok(text)
}

pub(super) fn to_value(bytes: &[u8], from: Type, to: Type) -> Result<Value> {
    if to == Type::Guid {
        return Ok(fit(bytes, Size::Fixed(16)));
    }
    let (width, (_, scale)) = integer_width(to).zip(to.digits()).ok_or_else(|| not_modelled(from, to))?;
    let last = &bytes[bytes.len().saturating_sub(width)..];
    let unsigned = last.iter().fold(0, |units, &byte| units << 8 | i128::from(byte));
    let units = match to {
        Type::Bit => (unsigned != 0).into(),
        _ if to.holds(unsigned) => unsigned,
        _ => unsigned - (1 << (8 * width)),
    };
    Ok(Value::Exact(Exact { units, scale }))
}
