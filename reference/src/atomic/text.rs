//! The string types, and the white-space facet that every type has.

use std::borrow::Cow;

use ecow::EcoString;

use super::{Result, Type, ValueError};
use crate::context::Context;
use crate::rules::Rule;
use crate::xml::chars::{is_name_char, is_name_start, is_ncname, is_space};

const LONGEST_URI: usize = 4000;

/// The `whiteSpace` facet, from the weakest to the strongest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spacing {
    Preserve,
    Replace,
    Collapse,
}

impl Spacing {
    #[inline]
    pub(crate) fn apply<'a>(self, text: &'a str, cx: &Context) -> Cow<'a, str> {
        if self == Self::Preserve || text.bytes().all(|byte| byte > b' ') {
            return Cow::Borrowed(text);
        }
        let normal = match self {
            Self::Collapse => text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "),
            _ => text.replace(is_space, " "),
        };
        if normal != text {
            cx.note(Rule::WHITESPACE_FACET);
        }
        Cow::Owned(normal)
    }
}

pub(super) fn parse(text: &str, ty: Type, cx: &Context) -> Result<EcoString> {
    let is_name_token = || !text.is_empty() && text.chars().all(|c| c == ':' || is_name_char(c));
    let valid = match ty {
        Type::Language => is_language(text),
        Type::NmToken => is_name_token(),
        Type::Name => is_name_token() && text.starts_with(|c| c == ':' || is_name_start(c)),
        Type::NcName | Type::Id | Type::IdRef | Type::Entity => is_ncname(text),
        Type::AnyUri if text.encode_utf16().nth(LONGEST_URI).is_some() && cx.applies(Rule::URI_LENGTH) => {
            return Err(ValueError::OutOfRange);
        }
        _ => true,
    };
    if valid { Ok(text.into()) } else { Err(ValueError::Invalid) }
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(position, tag)| {
        let allowed = |byte: u8| byte.is_ascii_alphabetic() || position > 0 && byte.is_ascii_digit();
        (1..=8).contains(&tag.len()) && tag.bytes().all(allowed)
    })
}

/// Splits a leading `+` or `-` off a number, and tells whether it was `-`.
pub(super) fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// Splits text after its leading digits, of which there may be none.
pub(super) fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}
