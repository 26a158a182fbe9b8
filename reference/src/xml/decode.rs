//! From a SQL value to the characters that the parser reads.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::declaration::Declaration;
use super::error::Malformed;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;

/// Stands for bytes that are no character. XML forbids it, so the parser stops there.
pub(crate) const UNDECODABLE: char = '\u{FFFF}';

/// A SQL value that is being converted to `xml`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Source<'a> {
    /// An `nvarchar`, with [`UNDECODABLE`] in place of each lone surrogate.
    Unicode(&'a str),
    /// A `varchar`, as its characters in Windows-1252.
    CodePage(&'a str),
    Binary(&'a [u8]),
}

/// The characters of a source, without a byte order mark.
pub(super) struct Decoded<'a> {
    pub(super) text: Cow<'a, str>,
    /// The offset after the XML declaration.
    pub(super) content_start: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Charset {
    Ascii,
    /// ISO 8859-1 itself, which `encoding_rs` would take for Windows-1252.
    Latin1,
    Other(&'static Encoding),
}

/// What is known of the encoding before the declaration is read.
#[derive(Clone, Copy)]
enum Detected {
    Utf16,
    MarkedUtf8,
    /// One byte a unit; the declaration may name another encoding than this.
    Presumed(&'static Encoding),
}

impl<'a> Source<'a> {
    pub(super) fn decode(self, cx: &Context) -> Result<Decoded<'a>> {
        let (text, detected) = self.detect(cx)?;
        let Declaration { length, encoding } = Declaration::read(&text, cx)?;
        let Some(label) = encoding else {
            if matches!((self, detected), (Self::Binary(_), Detected::Presumed(_))) {
                cx.note(Rule::BINARY_IS_UTF8);
            }
            return Ok(Decoded { text, content_start: length });
        };
        cx.note(Rule::ENCODING_FITS_SOURCE);
        let refuse = |error: Malformed| error.after(&text[..length], cx);
        let declared = Charset::named(label)?.ok_or_else(|| refuse(Malformed::UnknownEncoding))?;
        let text = match detected {
            Detected::Utf16 if declared.is_utf16() => text,
            Detected::MarkedUtf8 if declared == Charset::Other(UTF_8) => text,
            Detected::Presumed(presumed) if !declared.is_utf16() => {
                cx.note(Rule::DECLARED_ENCODING);
                if declared == Charset::Other(presumed) || text.is_ascii() { text } else { self.read_as(declared) }
            }
            _ => return Err(refuse(Malformed::EncodingConflict)),
        };
        Ok(Decoded { text, content_start: length })
    }

    fn detect(self, cx: &Context) -> Result<(Cow<'a, str>, Detected)> {
        let marked = |text, detected| {
            cx.note(Rule::BYTE_ORDER_MARK);
            (text, detected)
        };
        let read = |encoding, bytes| Charset::Other(encoding).decode(bytes);
        Ok(match self {
            Self::Unicode(text) => match text.strip_prefix('\u{FEFF}') {
                Some(text) => marked(text.into(), Detected::Utf16),
                None => (text.into(), Detected::Utf16),
            },
            Self::CodePage(text) => match text.strip_prefix("\u{EF}\u{BB}\u{BF}") {
                Some(text) => marked(Self::CodePage(text).read_as(Charset::Other(UTF_8)), Detected::MarkedUtf8),
                None if text.starts_with("\u{FF}\u{FE}") || text.starts_with("\u{FE}\u{FF}") => {
                    return Err(Fault::unsupported("XML in a varchar that begins with a UTF-16 byte order mark"));
                }
                None => (text.into(), Detected::Presumed(WINDOWS_1252)),
            },
            Self::Binary(bytes) => match bytes {
                [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
                    return Err(ucs4());
                }
                [0xEF, 0xBB, 0xBF, rest @ ..] => marked(read(UTF_8, rest), Detected::MarkedUtf8),
                [0xFF, 0xFE, rest @ ..] => marked(read(UTF_16LE, rest), Detected::Utf16),
                [0xFE, 0xFF, rest @ ..] => marked(read(UTF_16BE, rest), Detected::Utf16),
                [b'<', 0, ..] if cx.applies(Rule::UNMARKED_UTF16) => (read(UTF_16LE, bytes), Detected::Utf16),
                [0, b'<', ..] if cx.applies(Rule::UNMARKED_UTF16) => (read(UTF_16BE, bytes), Detected::Utf16),
                _ => (read(UTF_8, bytes), Detected::Presumed(UTF_8)),
            },
        })
    }

    /// The bytes of the source, read in an encoding other than the presumed one.
    fn read_as(self, charset: Charset) -> Cow<'a, str> {
        match self {
            Self::Binary(bytes) => charset.decode(bytes),
            Self::CodePage(text) | Self::Unicode(text) => {
                charset.decode(&WINDOWS_1252.encode(text).0).into_owned().into()
            }
        }
    }
}

impl Charset {
    fn named(label: &str) -> Result<Option<Self>> {
        Ok(match label.to_ascii_lowercase().as_str() {
            "utf-8" => Some(Self::Other(UTF_8)),
            "us-ascii" | "ascii" => Some(Self::Ascii),
            "iso-8859-1" | "iso_8859-1" | "latin1" => Some(Self::Latin1),
            "ucs-4" | "iso-10646-ucs-4" | "utf-32" => return Err(ucs4()),
            // Browsers forgive more than XML does: `utf8`, and padding around a name.
            label if label.trim() != label => None,
            label => Encoding::for_label_no_replacement(label.as_bytes())
                .filter(|&encoding| encoding != UTF_8 && encoding.is_ascii_compatible() || is_utf16(encoding))
                .map(Self::Other),
        })
    }

    fn is_utf16(self) -> bool {
        matches!(self, Self::Other(encoding) if is_utf16(encoding))
    }

    /// The characters up to the first bytes that are none, and then [`UNDECODABLE`].
    fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let encoding = match self {
            Self::Ascii => return bytes.iter().map(|&b| if b.is_ascii() { b.into() } else { UNDECODABLE }).collect(),
            Self::Latin1 => return encoding_rs::mem::decode_latin1(bytes),
            Self::Other(encoding) => encoding,
        };
        encoding.decode_without_bom_handling_and_without_replacement(bytes).unwrap_or_else(|| {
            let mut decoder = encoding.new_decoder_without_bom_handling();
            let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
            let mut text = String::with_capacity(room.unwrap_or_default());
            // It is known to stop at a fault, and what it wrote before is all that matters.
            let _ = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
            text.push(UNDECODABLE);
            text.into()
        })
    }
}

fn is_utf16(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

fn ucs4() -> Fault {
    Fault::unsupported("XML encoded as UCS-4")
}
