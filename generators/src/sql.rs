//! Writes text into T-SQL.

use std::fmt::{self, Write};

/// Stands for an unpaired surrogate, which a Rust string cannot hold.
pub(crate) const LONE_SURROGATE: char = '\u{F8FF}';

/// A string literal, Unicode if it has to be.
pub(crate) struct Literal<'a>(pub(crate) &'a str);

impl fmt::Display for Literal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_ascii() { "'" } else { "N'" })?;
        for piece in self.0.split_inclusive('\'') {
            f.write_str(piece)?;
            if piece.ends_with('\'') {
                f.write_char('\'')?;
            }
        }
        f.write_char('\'')
    }
}

/// A string expression. Characters that an editor or a clipboard would alter are spliced in by number.
pub(crate) fn string(text: &str, unicode: bool) -> String {
    let mut sql = String::from(if unicode { "N'" } else { "'" });
    for c in text.chars() {
        match c {
            '\'' => sql.push_str("''"),
            '\0'..='\x08'
            | '\x0B'..='\x1F'
            | '\u{85}'
            | '\u{2028}'
            | '\u{FEFF}'
            | '\u{FFFE}'
            | '\u{FFFF}'
            | LONE_SURROGATE => {
                let code = if c == LONE_SURROGATE { 0xD800 } else { u32::from(c) };
                sql += &if unicode { format!("'+nchar({code})+N'") } else { format!("'+char({code})+'") };
            }
            _ => sql.push(c),
        }
    }
    sql + "'"
}

pub(crate) fn binary(bytes: impl IntoIterator<Item = u8>) -> String {
    let digit = |nibble: u8| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
    "0x".chars().chain(bytes.into_iter().flat_map(|byte| [digit(byte >> 4), digit(byte & 15)])).collect()
}
