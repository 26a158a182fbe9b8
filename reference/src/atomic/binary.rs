//! `xs:hexBinary` and `xs:base64Binary`.

use base64::prelude::{BASE64_STANDARD, Engine};
use ecow::EcoString;

use super::{Result, Type, ValueError};
use crate::context::Context;
use crate::rules::Rule;

pub(super) fn parse(text: &str, ty: Type, cx: &Context) -> Result<Vec<u8>> {
    cx.note(Rule::BINARY_TEXT);
    match ty {
        Type::HexBinary => hex::decode(text).ok(),
        _ => BASE64_STANDARD.decode(text.replace(' ', "")).ok(),
    }
    .ok_or(ValueError::Invalid)
}

pub(super) fn to_text(bytes: &[u8], ty: Type, cx: &Context) -> EcoString {
    cx.note(Rule::BINARY_TEXT);
    match ty {
        Type::HexBinary => hex::encode_upper(bytes).into(),
        _ => BASE64_STANDARD.encode(bytes).into(),
    }
}
