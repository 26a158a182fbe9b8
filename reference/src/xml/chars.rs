//! The character classes of XML 1.0, fifth edition. Names here have no colon.

#[inline]
pub(crate) const fn is_xml_char(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

#[inline]
pub(crate) const fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

#[inline]
pub(crate) const fn is_name_start(c: char) -> bool {
    matches!(c,
        'a'..='z' | 'A'..='Z' | '_'
        | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}'
        | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}'
        | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
}

#[inline]
pub(crate) const fn is_name_char(c: char) -> bool {
    is_name_start(c) || matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

pub(crate) fn is_ncname(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

/// The name that `text` begins with, which may be empty.
#[inline]
pub(crate) fn leading_ncname(text: &str) -> &str {
    let ascii = Stops::AFTER_ASCII_NAME.span(text.as_bytes());
    match text.as_bytes().split_at(ascii) {
        ([b'A'..=b'z', ..], [] | [0..=0x7F, ..]) => &text[..ascii],
        _ if !text.starts_with(is_name_start) => "",
        _ => &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())],
    }
}

/// Equality of names. The length or the first byte settles most cases, without a call of `memcmp`.
#[inline(always)]
pub(crate) fn is_same(a: &str, b: &str) -> bool {
    a.len() == b.len() && a.as_bytes().first() == b.as_bytes().first() && (a.len() < 2 || a == b)
}

/// The bytes at which a scan over UTF-8 stops, as a table for the hot loops.
pub(super) struct Stops([bool; 256]);

impl Stops {
    pub(super) const NONE: Self = Self([false; 256]);

    /// Every byte that is not, by itself, a character of a name.
    pub(super) const AFTER_ASCII_NAME: Self = {
        let mut stops = [true; 256];
        let mut byte = 0u8;
        while byte.is_ascii() {
            stops[byte as usize] = !is_name_char(byte as char);
            byte += 1;
        }
        Self(stops)
    };

    /// Every byte that may begin an illegal character: the controls, and the first of U+FFFE and U+FFFF.
    pub(super) const SUSPECT: Self = {
        let mut stops = Self::NONE.and(b"\xEF");
        let mut byte = 0u8;
        while byte < b' ' {
            stops.0[byte as usize] = !is_xml_char(byte as char);
            byte += 1;
        }
        stops
    };

    pub(super) const fn and(mut self, mut bytes: &[u8]) -> Self {
        while let [byte, rest @ ..] = bytes {
            self.0[*byte as usize] = true;
            bytes = rest;
        }
        self
    }

    /// How many bytes come before the first stop.
    #[inline]
    pub(super) fn span(&self, bytes: &[u8]) -> usize {
        bytes.iter().position(|&byte| self.0[usize::from(byte)]).unwrap_or(bytes.len())
    }
}
