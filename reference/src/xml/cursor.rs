//! The lexical level of XML: names, references, quoted values and delimited text.

use std::borrow::Cow;

use super::chars::{Stops, is_name_char, is_name_start, is_same, is_space, is_xml_char};
use super::decode::UNDECODABLE;
use super::error::Malformed;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;

static IN_ATTRIBUTE: Stops = Stops::SUSPECT.and(b"\"'<&\t\n\r");
static IN_DELIMITED: Stops = Stops::SUSPECT.and(b"-?]\r");

/// A name as it is written. An absent prefix is empty.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct QName<'a> {
    pub(super) prefix: &'a str,
    pub(super) local: &'a str,
}

/// A start tag with ASCII names and no namespaces, whose few attributes differ and need no rewriting.
pub(super) struct PlainTag<'a> {
    pub(super) name: &'a str,
    pub(super) is_empty: bool,
    attributes: [(&'a str, &'a str); 4],
    count: usize,
}

impl<'a> PlainTag<'a> {
    pub(super) fn attributes(&self) -> &[(&'a str, &'a str)] {
        &self.attributes[..self.count]
    }
}

#[inline(always)]
fn split_ascii_name(text: &str) -> Option<(&str, &str)> {
    let is_name = text.as_bytes().first().is_some_and(u8::is_ascii_alphabetic);
    is_name.then(|| text.split_at(Stops::AFTER_ASCII_NAME.span(text.as_bytes())))
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    pub(super) offset: usize,
    cx: &'a Context,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, offset: usize, cx: &'a Context) -> Self {
        Self { text, offset, cx }
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.offset..]
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.offset).copied()
    }

    fn peek_char(&self) -> Option<char> {
        self.text[self.offset..].chars().next()
    }

    #[inline]
    pub(super) fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.offset]
    }

    #[inline]
    pub(super) fn eat(&mut self, literal: &str) -> bool {
        let found = self.rest().starts_with(literal.as_bytes());
        if found {
            self.offset += literal.len();
        }
        found
    }

    /// Passes the rest of a start tag, if it is a plain one.
    #[inline(always)]
    pub(super) fn plain_tag(&mut self) -> Option<PlainTag<'a>> {
        let (name, mut rest) = split_ascii_name(&self.text[self.offset..])?;
        let mut tag = PlainTag { name, is_empty: false, attributes: Default::default(), count: 0 };
        while let [b' ', ..] = rest.as_bytes() {
            let attribute = &rest[1..];
            let (name, after_name) = split_ascii_name(attribute)?;
            let quoted = after_name.strip_prefix("=\"")?;
            let (value, after_value) = quoted.split_at(IN_ATTRIBUTE.span(quoted.as_bytes()));
            if name == "xmlns" || tag.attributes().iter().any(|(earlier, _)| is_same(earlier, name)) {
                return None;
            }
            *tag.attributes.get_mut(tag.count)? = (name, value);
            tag.count += 1;
            rest = after_value.strip_prefix("\"")?;
        }
        let after_tag;
        (tag.is_empty, after_tag) = match rest.as_bytes() {
            [b'>', after @ ..] => (false, after),
            [b'/', b'>', after @ ..] => (true, after),
            _ => return None,
        };
        self.offset = self.text.len() - after_tag.len();
        Some(tag)
    }

    /// Passes a name and `>`, if just those are next.
    #[inline]
    pub(super) fn eat_end_tag(&mut self, name: &str) -> bool {
        let found = self.rest().get(name.len()) == Some(&b'>') && name.bytes().zip(self.rest()).all(|(a, b)| a == *b);
        if found {
            self.offset += name.len() + 1;
        }
        found
    }

    /// Passes text that begins with no white space and reaches a tag without any of the `stops`.
    #[inline]
    pub(super) fn plain_text(&mut self, stops: &Stops) -> Option<&'a str> {
        let (start, rest) = (self.offset, self.rest());
        match rest.split_at(stops.span(rest)) {
            (text @ [first, ..], [b'<', next, ..]) if *first > b' ' && *next != b'!' => self.offset += text.len(),
            _ => return None,
        }
        Some(self.since(start))
    }

    /// Passes an ASCII literal, or fails at the first character that departs from it.
    #[inline]
    pub(super) fn expect(&mut self, literal: &str, otherwise: Malformed) -> Result<()> {
        for byte in literal.bytes() {
            if self.peek() != Some(byte) {
                return Err(self.fault(otherwise));
            }
            self.offset += 1;
        }
        Ok(())
    }

    /// Whether there was any white space to skip.
    #[inline]
    pub(super) fn skip_space(&mut self) -> bool {
        let start = self.offset;
        while self.peek().is_some_and(|byte| is_space(byte.into())) {
            self.offset += 1;
        }
        self.offset > start
    }

    #[inline]
    pub(super) fn skip_to(&mut self, stops: &Stops) {
        self.offset += stops.span(self.rest());
    }

    /// Passes the next character, which must be legal.
    pub(super) fn skip_char(&mut self) -> Result<()> {
        let legal = self.peek_char().filter(|&c| is_xml_char(c));
        self.offset += legal.ok_or_else(|| self.unexpected(Malformed::IllegalCharacter))?.len_utf8();
        Ok(())
    }

    /// Passes CR LF or a lone CR, if one is next.
    pub(super) fn eat_carriage_return(&mut self) -> bool {
        self.eat("\r\n") || self.eat("\r")
    }

    /// An error at the next character or, where the input has run out, at the last.
    #[cold]
    pub(super) fn fault(&self, error: Malformed) -> Fault {
        let offender = self.peek_char();
        let error = if offender == Some(UNDECODABLE) { Malformed::IllegalCharacter } else { error };
        error.after(&self.text[..self.offset + offender.map_or(0, char::len_utf8)], self.cx)
    }

    /// Like [`Self::fault`], where the end of the input is an error of its own.
    #[cold]
    pub(super) fn unexpected(&self, error: Malformed) -> Fault {
        self.fault(if self.peek().is_some() { error } else { Malformed::EndOfInput })
    }

    /// An error at the character that was passed last.
    #[cold]
    pub(super) fn fault_behind(&self, error: Malformed) -> Fault {
        error.after(self.since(0), self.cx)
    }

    /// A name without a colon.
    #[inline]
    pub(super) fn name(&mut self, otherwise: Malformed) -> Result<&'a str> {
        let start = self.offset;
        if self.peek().is_some_and(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
            self.skip_to(&Stops::AFTER_ASCII_NAME);
        } else if !self.peek_char().is_some_and(is_name_start) {
            return Err(self.unexpected(otherwise));
        }
        if self.peek().is_some_and(|byte| !byte.is_ascii()) {
            self.skip_unicode_name();
        }
        Ok(self.since(start))
    }

    #[cold]
    fn skip_unicode_name(&mut self) {
        while let Some(c) = self.peek_char().filter(|&c| is_name_char(c)) {
            if !c.is_ascii() && (!c.is_alphabetic() || c.len_utf16() == 2) {
                self.cx.note(Rule::FIFTH_EDITION_NAMES);
            }
            self.offset += c.len_utf8();
        }
    }

    #[inline]
    pub(super) fn qname(&mut self) -> Result<QName<'a>> {
        let first = self.name(Malformed::IllegalQualifiedName)?;
        if !self.eat(":") {
            return Ok(QName { prefix: "", local: first });
        }
        let local = self.name(Malformed::IllegalQualifiedName)?;
        match self.peek() {
            Some(b':') => Err(self.fault(Malformed::SecondColon)),
            _ => Ok(QName { prefix: first, local }),
        }
    }

    /// The character that the reference at the cursor stands for.
    pub(super) fn reference(&mut self) -> Result<char> {
        self.cx.note(Rule::REFERENCES);
        let meaning = if self.eat("&#x") {
            self.code_point(16, Malformed::HexDigitExpected)?.ok_or(Malformed::IllegalCharacter)
        } else if self.eat("&#") {
            self.code_point(10, Malformed::DigitExpected)?.ok_or(Malformed::IllegalCharacter)
        } else {
            self.offset += 1;
            match self.name(Malformed::IllegalName)? {
                "amp" => Ok('&'),
                "lt" => Ok('<'),
                "gt" => Ok('>'),
                "quot" => Ok('"'),
                "apos" => Ok('\''),
                _ => Err(Malformed::UndeclaredEntity),
            }
        };
        self.expect(";", Malformed::SemicolonExpected)?;
        meaning.map_err(|error| self.fault_behind(error))
    }

    /// Digits, and the character with that number if XML has one.
    fn code_point(&mut self, radix: u32, otherwise: Malformed) -> Result<Option<char>> {
        let start = self.offset;
        self.offset += self.rest().iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count();
        if self.offset == start {
            return Err(self.unexpected(otherwise));
        }
        Ok(u32::from_str_radix(self.since(start), radix).ok().and_then(char::from_u32).filter(|&c| is_xml_char(c)))
    }

    /// Passes `=`, the white space around it and an opening quote, which it returns.
    #[inline]
    pub(super) fn open_value(&mut self) -> Result<u8> {
        self.skip_space();
        self.expect("=", Malformed::EqualExpected)?;
        self.skip_space();
        let quote = self.peek().filter(|byte| matches!(byte, b'"' | b'\''));
        let quote = quote.ok_or_else(|| self.fault(Malformed::QuoteExpected))?;
        self.offset += 1;
        Ok(quote)
    }

    /// What follows an attribute's name: its value, normalized.
    #[inline]
    pub(super) fn attribute_value(&mut self) -> Result<Cow<'a, str>> {
        let quote = self.open_value()?;
        let mut value = Rewritten::starting_at(self.offset);
        loop {
            self.skip_to(&IN_ATTRIBUTE);
            let literal = self.since(value.literal_start);
            match self.peek() {
                Some(byte) if byte == quote => {
                    self.offset += 1;
                    return Ok(value.finish(literal));
                }
                Some(b'<') => return Err(self.fault(Malformed::LessThanInValue)),
                Some(b'&') => value.push(literal, self.reference()?, self.offset),
                _ if self.eat_carriage_return() || self.eat("\n") || self.eat("\t") => {
                    self.cx.note(Rule::ATTRIBUTE_NORMALIZATION);
                    value.push(literal, ' ', self.offset);
                }
                _ => self.skip_char()?,
            }
        }
    }

    /// The text of a comment, instruction or CDATA section, up to `end`, which is passed too.
    pub(super) fn delimited(&mut self, end: &str, unfinished: Malformed) -> Result<Cow<'a, str>> {
        let mut text = Rewritten::starting_at(self.offset);
        loop {
            self.skip_to(&IN_DELIMITED);
            let literal = self.since(text.literal_start);
            if self.eat(end) {
                return Ok(text.finish(literal));
            } else if self.eat_carriage_return() {
                self.cx.note(Rule::LINE_ENDS);
                text.push(literal, '\n', self.offset);
            } else if self.peek().is_some() {
                self.skip_char()?;
            } else {
                return Err(self.fault(unfinished));
            }
        }
    }
}

/// A stretch of the input that is copied only if something in it must be replaced.
struct Rewritten {
    head: String,
    /// Where the input that is not yet in `head` begins.
    literal_start: usize,
}

impl Rewritten {
    fn starting_at(literal_start: usize) -> Self {
        Self { head: String::new(), literal_start }
    }

    fn push(&mut self, literal: &str, replacement: char, resume_at: usize) {
        self.head.push_str(literal);
        self.head.push(replacement);
        self.literal_start = resume_at;
    }

    #[inline]
    fn finish(self, literal: &str) -> Cow<'_, str> {
        if self.head.is_empty() { Cow::Borrowed(literal) } else { Cow::Owned(self.head + literal) }
    }
}
