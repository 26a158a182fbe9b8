//! Between `xml` and the character and binary types.

use super::{binary, fit_text, is_too_short, not_modelled};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::rules::Rule;
use crate::sql::{SqlError, Text, Type, Value, code_page};
use crate::xml::{self, Destination, Document, Source, Whitespace, XmlError};

const BYTE_ORDER_MARK: [u8; 2] = [0xFF, 0xFE];

pub(super) fn parse(value: &Value, from: Type, style: Option<i32>, cx: &Context) -> Result<Value> {
    match value {
        Value::Text(text) => xml_from_text(&text.to_str(xml::UNDECODABLE), from, style, cx),
        Value::Binary(bytes) => parse_source(Source::Binary(bytes), style, cx),
        _ => Err(not_modelled(from, Type::XML)),
    }
}

/// CONVERT to untyped `xml`, of text that is not yet a value.
pub(crate) fn xml_from_text(text: &str, from: Type, style: Option<i32>, cx: &Context) -> Result<Value> {
    parse_source(if from.is_national() { Source::Unicode(text) } else { Source::CodePage(text) }, style, cx)
}

fn parse_source(source: Source, style: Option<i32>, cx: &Context) -> Result<Value> {
    let whitespace = match style {
        None | Some(0 | 2) => Whitespace::Strip,
        Some(1 | 3) => Whitespace::Preserve,
        Some(style) if cx.applies(Rule::UNKNOWN_STYLE_TO_XML) => return Err(SqlError::BadStyleToXml { style }.into()),
        Some(_) => Whitespace::Strip,
    };
    match xml::parse(source, whitespace, cx) {
        // Styles 2 and 3 would process the DTD.
        Err(Fault::Error(error)) if error.number == XmlError::Doctype.number() && matches!(style, Some(2 | 3)) => {
            Err(Fault::unsupported("DTDs"))
        }
        parsed => parsed.map(Value::untyped_xml),
    }
}

pub(super) fn serialize(document: &Document, to: Type, style: Option<i32>, cx: &Context) -> Result<Value> {
    let destination = match style {
        None | Some(0) => Destination::Cast,
        Some(1) => Destination::CastUnprotected,
        Some(style) if cx.applies(Rule::UNKNOWN_STYLE_FROM_XML) => {
            return Err(SqlError::BadStyleFromXml { style }.into());
        }
        Some(_) => Destination::Cast,
    };
    let markup = xml::serialize(document, destination, cx)?;
    Limit::VALUE_SIZE.check(markup.len())?;
    cx.spend_on_bytes(markup.len())?;
    let check_room = |length| {
        if is_too_short(to, length) {
            cx.note(Rule::XML_IS_NEVER_TRUNCATED);
            return Err(SqlError::TargetTooSmall);
        }
        Ok(())
    };
    if let Type::Binary(size) = to {
        cx.note(Rule::XML_AS_BINARY);
        let bytes: Vec<u8> =
            BYTE_ORDER_MARK.into_iter().chain(markup.encode_utf16().flat_map(u16::to_le_bytes)).collect();
        check_room(bytes.len())?;
        return Ok(binary::fit(&bytes, size));
    }
    let text = Text::from(if to.is_national() || markup.is_ascii() { markup } else { to_code_page(&markup, cx)? });
    check_room(text.len())?;
    Ok(fit_text(text, to, cx))
}

fn to_code_page(markup: &str, cx: &Context) -> Result<String, SqlError> {
    cx.note(Rule::XML_IN_CODE_PAGE);
    let fit = |c| code_page::best_fit(c).filter(|&fitted| fitted == c || cx.applies(Rule::XML_BEST_FIT));
    markup.chars().map(fit).collect::<Option<_>>().ok_or(SqlError::NotInCodePage)
}
