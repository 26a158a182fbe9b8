//! Tokens: symbols, words, names, and the references inside literals.

use ecow::EcoString;

use super::Parser;
use crate::fault::Result;
use crate::xml::Name;
use crate::xml::chars::{is_name_char, is_name_start, is_xml_char, leading_ncname};
use crate::xquery::error::StaticError;

const LONG_SYMBOLS: [&str; 11] = ["<!", "<=", "<<", ">=", ">>", "!=", ":=", "::", "//", "..", "</"];

impl<'a> Parser<'a> {
    #[inline]
    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The name without a colon that comes next, which may be empty.
    #[inline]
    pub(super) fn word(&self) -> &'a str {
        if self.peek() < b'A' { "" } else { leading_ncname(self.rest()) }
    }

    /// The next byte; zero at the end.
    pub(super) fn peek(&self) -> u8 {
        self.byte_at(0)
    }

    pub(super) fn byte_at(&self, distance: usize) -> u8 {
        self.text.as_bytes().get(self.at + distance).copied().unwrap_or(0)
    }

    /// Steps over a token of this length and the trivia after it.
    #[inline]
    pub(super) fn advance(&mut self, length: usize) {
        self.at += length;
        self.skip_trivia();
    }

    pub(super) fn skip_space(&mut self) -> bool {
        let start = self.at;
        while matches!(self.peek(), b' ' | b'\t' | b'\n') {
            self.at += 1;
        }
        self.at > start
    }

    #[inline]
    pub(super) fn skip_trivia(&mut self) {
        self.skip_space();
        while self.peek() == b'(' && self.byte_at(1) == b':' {
            self.skip_comment();
            self.skip_space();
        }
    }

    #[cold]
    fn skip_comment(&mut self) {
        let (start, mut open) = (self.at, 0_usize);
        while self.at < self.text.len() {
            match (self.peek(), self.byte_at(1)) {
                (b'(', b':') => (open, self.at) = (open + 1, self.at + 2),
                (b':', b')') => (open, self.at) = (open - 1, self.at + 2),
                _ => self.at += 1,
            }
            if open == 0 {
                return;
            }
        }
        self.open_comment = Some(start);
    }

    /// Whether a symbol, or a whole word, comes next.
    #[inline(always)]
    pub(super) fn sees(&self, token: &str) -> bool {
        token.bytes().enumerate().all(|(distance, byte)| self.byte_at(distance) == byte)
            && !(token.as_bytes()[0].is_ascii_alphabetic() && self.name_goes_on(token.len()))
    }

    fn name_goes_on(&self, distance: usize) -> bool {
        self.rest()[distance..].starts_with(is_name_char)
    }

    #[inline(always)]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = self.sees(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    /// Takes exactly this text and nothing after it, for use inside constructors.
    #[inline]
    pub(super) fn eat_raw(&mut self, text: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(text.as_bytes());
        if found {
            self.at += text.len();
        }
        found
    }

    /// Takes all the tokens of a phrase, which spaces separate, or none.
    #[inline(always)]
    pub(super) fn eat_phrase(&mut self, phrase: &str) -> bool {
        [self.peek(), self.byte_at(1)] == phrase.as_bytes()[..2] && self.eat_all(phrase)
    }

    fn eat_all(&mut self, phrase: &str) -> bool {
        let start = (self.at, self.open_comment);
        let found = phrase.split(' ').all(|token| self.eat(token));
        if !found {
            (self.at, self.open_comment) = start;
        }
        found
    }

    /// Looks ahead without moving.
    pub(super) fn looking<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> T {
        let start = (self.at, self.open_comment);
        let seen = look(self);
        (self.at, self.open_comment) = start;
        seen
    }

    /// The prefix and local part of the name that comes next, and its length; zero if none does.
    pub(super) fn peek_name(&self) -> (&'a str, &'a str, usize) {
        let first = self.word();
        match (self.byte_at(first.len()) == b':').then(|| leading_ncname(&self.rest()[first.len() + 1..])) {
            Some(local) if !first.is_empty() && !local.is_empty() => (first, local, first.len() + 1 + local.len()),
            _ => ("", first, first.len()),
        }
    }

    /// Takes a qualified name and nothing after it.
    pub(super) fn raw_name(&mut self) -> Option<Name> {
        let (prefix, local, length) = self.peek_name();
        self.at += length;
        (length > 0).then(|| Name { prefix: prefix.into(), local: local.into(), uri: EcoString::new() })
    }

    pub(super) fn name(&mut self) -> Option<Name> {
        self.raw_name().inspect(|_| self.skip_trivia())
    }

    pub(super) fn sees_string(&self) -> bool {
        matches!(self.peek(), b'"' | b'\'')
    }

    pub(super) fn string_literal(&mut self) -> Result<EcoString> {
        if !self.sees_string() {
            return Err(self.unexpected(|near| StaticError::LiteralExpected { near }));
        }
        let (start, quote) = (self.at, char::from(self.peek()));
        self.at += 1;
        let mut value = EcoString::new();
        loop {
            let Some(length) = self.rest().find([quote, '&']) else {
                return Err(self.report.error(StaticError::UnterminatedString { line: self.line_of(start) }));
            };
            value.push_str(&self.rest()[..length]);
            self.at += length;
            if self.peek() == b'&' {
                value.push(self.reference()?);
            } else if self.byte_at(1) == self.peek() {
                value.push(quote);
                self.at += 2;
            } else {
                self.advance(1);
                return Ok(value);
            }
        }
    }

    /// Takes an entity or character reference, from its `&`.
    pub(super) fn reference(&mut self) -> Result<char> {
        let rest = &self.rest()[1..];
        let length = rest.find(|c| c != '#' && !is_name_char(c)).unwrap_or(rest.len());
        let body = &rest[..length];
        let resolved = match (rest[length..].chars().next(), body) {
            (Some(';'), "lt") => Ok('<'),
            (Some(';'), "gt") => Ok('>'),
            (Some(';'), "amp") => Ok('&'),
            (Some(';'), "quot") => Ok('"'),
            (Some(';'), "apos") => Ok('\''),
            (Some(';'), _) if body.starts_with('#') => character(&body[1..]).ok_or(StaticError::BadCharacterReference),
            (Some(character), _) if character != ';' && !body.is_empty() => {
                Err(StaticError::EntityCharacter { character })
            }
            _ => Err(StaticError::BadEntity),
        };
        let character = resolved.map_err(|error| self.report.error(error))?;
        self.at += length + 2;
        Ok(character)
    }

    /// The next token as error messages quote it.
    pub(super) fn next_token(&self) -> Result<&'a str> {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else {
            return Ok("<eof>");
        };
        let length = match first {
            '"' | '\'' => {
                let unterminated =
                    || self.report.error(StaticError::UnterminatedString { line: self.line_of(self.at) });
                return rest[1..].split_once(first).map(|(content, _)| content).ok_or_else(unterminated);
            }
            '0'..='9' => rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len()),
            _ if is_name_start(first) => self.peek_name().2,
            _ if LONG_SYMBOLS.iter().any(|symbol| rest.starts_with(symbol)) => 2,
            _ if first.is_ascii_graphic() => 1,
            _ => return Err(self.report.error(StaticError::SourceCharacter { code: first.into() })),
        };
        Ok(&rest[..length])
    }
}

/// The character of a reference, given what stands between `&#` and `;`.
fn character(number: &str) -> Option<char> {
    let code = match number.strip_prefix('x') {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => number.parse(),
    };
    char::from_u32(code.ok()?).filter(|&c| is_xml_char(c))
}
