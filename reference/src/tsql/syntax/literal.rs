//! The values and types of literals.

use std::borrow::Cow;

use super::lexer::Token;
use crate::fault::Result;
use crate::sql::{Exact, Scalar, Size, Type, Value, code_page, parse_hex};
use crate::tsql::ast::Kind;
use crate::tsql::error::SyntaxError;

/// A literal too long for a declared length has the length `max`.
fn sized(family: Type, length: usize) -> Type {
    family.varying(Some(length).filter(|&length| length <= family.longest().into()))
}

pub(super) fn text(token: Token<'_>) -> Kind<'_> {
    let mut text = token.content();
    let family = if token.is_national() { Type::NChar(Size::Max) } else { Type::Char(Size::Max) };
    // A backslash before a line end continues the literal on the next line.
    if memchr::memchr(b'\\', text.as_bytes()).is_some() && (text.contains("\\\n") || text.contains("\\\r\n")) {
        text = text.replace("\\\r\n", "").replace("\\\n", "").into();
    }
    let length = if text.is_ascii() {
        text.len()
    } else {
        if !token.is_national() && !text.chars().all(code_page::contains) {
            text = Cow::Owned(code_page::narrow(text.as_ref().into()).lossy().into_owned());
        }
        text.encode_utf16().take(usize::from(Type::MAX_BYTES) + 1).count()
    };
    Kind::Text(text, sized(family, length))
}

pub(super) fn binary(literal: &str) -> Scalar {
    let digits = &literal["0x".len()..];
    let bytes = if digits.len().is_multiple_of(2) { parse_hex(digits) } else { parse_hex(&format!("0{digits}")) };
    let bytes = bytes.unwrap_or_default();
    Value::Binary(bytes.as_slice().into()).of(sized(Type::Binary(Size::Max), bytes.len()))
}

pub(super) fn number(literal: &str) -> Result<Scalar> {
    if let Ok(integer) = literal.parse::<i32>() {
        return Ok(Value::integer(integer).of(Type::Int));
    }
    if literal.contains(['e', 'E']) {
        // An exponent may lack its digits.
        let float =
            literal.trim_end_matches(['e', 'E', '+', '-']).parse::<f64>().ok().filter(|float| float.is_finite());
        let float = float.ok_or_else(|| SyntaxError::FloatOutOfRange { text: literal.into() })?;
        return Ok(Value::Float(if float.is_subnormal() { 0.0 } else { float }).of(Type::Float));
    }
    let digits = literal.trim_start_matches(['$', '0']);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let ty = match u8::try_from(whole.len() + fraction.len()) {
        _ if literal.starts_with('$') => Some(Type::Money),
        Ok(precision @ ..=Type::MAX_PRECISION) => {
            Some(Type::Decimal { precision: precision.max(1), scale: fraction.len() as u8 })
        }
        _ => None,
    };
    let scalar = ty.and_then(|ty| {
        let exact = Exact::from_digits(false, whole, fraction, ty.digits()?.1)?;
        ty.holds(exact.units).then(|| Value::Exact(exact).of(ty))
    });
    scalar.ok_or_else(|| SyntaxError::NumberOutOfRange { text: literal.into() }.into())
}
