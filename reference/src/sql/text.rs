//! Strings, which are sequences of UTF-16 units.

use std::borrow::Cow;
use std::ops::Range;

use ecow::{EcoString, EcoVec};

use crate::context::Context;
use crate::limits::Limit;

/// Well-formed text is always held as UTF-8, which the XML parser reads in place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Text {
    WellFormed(EcoString),
    /// Text with half a surrogate pair in it.
    Broken(EcoVec<u16>),
}

impl Text {
    pub(crate) fn from_units(units: &[u16]) -> Self {
        String::from_utf16(units).map_or_else(|_| Self::Broken(units.into()), Self::from)
    }

    pub(crate) fn units(&self) -> impl Iterator<Item = u16> {
        let (text, units) = match self {
            Self::WellFormed(text) => (text.as_str(), &[][..]),
            Self::Broken(units) => ("", units.as_slice()),
        };
        text.encode_utf16().chain(units.iter().copied())
    }

    /// The text, with a stand-in for each lone surrogate.
    pub(crate) fn to_str(&self, lone_surrogate: char) -> Cow<'_, str> {
        match self {
            Self::WellFormed(text) => Cow::Borrowed(text),
            Self::Broken(_) => char::decode_utf16(self.units()).map(|c| c.unwrap_or(lone_surrogate)).collect(),
        }
    }

    /// The text, for readers to which a lone surrogate is just another wrong character.
    pub(crate) fn lossy(&self) -> Cow<'_, str> {
        self.to_str(char::REPLACEMENT_CHARACTER)
    }

    /// The length in UTF-16 units.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::WellFormed(text) if text.is_ascii() => text.len(),
            _ => self.units().count(),
        }
    }

    /// The length without trailing blanks.
    pub(crate) fn trimmed_len(&self) -> usize {
        let blanks = match self {
            Self::WellFormed(text) => text.len() - text.trim_end_matches(' ').len(),
            Self::Broken(units) => units.iter().rev().take_while(|&&unit| unit == u16::from(b' ')).count(),
        };
        self.len() - blanks
    }

    /// The bytes that the text takes here, which are never fewer than its units.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::WellFormed(text) => text.len(),
            Self::Broken(units) => 2 * units.len(),
        }
    }

    /// The units of a range, as far as there are any.
    pub(crate) fn slice(&self, range: Range<usize>) -> Self {
        let end = range.end.min(self.bytes());
        let start = range.start.min(end);
        match self {
            Self::WellFormed(text) if text.as_bytes()[..end].is_ascii() => text[start..end].into(),
            Self::WellFormed(text) if let Some(slice) = whole_characters(text, start..end) => slice.into(),
            _ => Self::from_units(&self.units().take(end).skip(start).collect::<Vec<_>>()),
        }
    }

    pub(crate) fn truncated(self, length: Option<usize>) -> Self {
        match length {
            Some(length) if self.bytes() > length => self.slice(0..length),
            _ => self,
        }
    }

    /// Appends in place if the text is not shared. Two halves that meet become one character.
    pub(crate) fn concat(self, tail: &Self) -> Self {
        match (self, tail) {
            (Self::WellFormed(mut text), Self::WellFormed(tail)) => {
                text.push_str(tail);
                Self::WellFormed(text)
            }
            (head, _) => Self::from_units(&head.units().chain(tail.units()).collect::<Vec<_>>()),
        }
    }

    /// [`Self::concat`] within the limits of a run.
    pub(crate) fn append(self, tail: &Self, cx: &Context) -> Result<Self, Limit> {
        let is_in_place = matches!((&self, tail), (Self::WellFormed(_), Self::WellFormed(_)));
        Limit::VALUE_SIZE.check(self.bytes() + tail.bytes())?;
        cx.spend_on_bytes(if is_in_place { tail.bytes() } else { 4 * (self.bytes() + tail.bytes()) })?;
        Ok(self.concat(tail))
    }

    pub(crate) fn repeat(&self, times: usize) -> Self {
        match self {
            Self::WellFormed(text) => text.as_str().repeat(times).into(),
            Self::Broken(units) => Self::from_units(&units.repeat(times)),
        }
    }
}

/// The text in a range of units, unless the range cuts a surrogate pair in two.
fn whole_characters(text: &str, units: Range<usize>) -> Option<&str> {
    let offset = |text: &str, mut units: usize| {
        for (offset, c) in text.char_indices() {
            if units == 0 {
                return Some(offset);
            }
            units = units.checked_sub(c.len_utf16())?;
        }
        Some(text.len())
    };
    let rest = &text[offset(text, units.start)?..];
    Some(&rest[..offset(rest, units.len())?])
}

impl<T: Into<EcoString>> From<T> for Text {
    fn from(text: T) -> Self {
        Self::WellFormed(text.into())
    }
}
