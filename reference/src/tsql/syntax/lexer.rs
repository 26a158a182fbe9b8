//! Tokens, which borrow from the script and are made one at a time.

use std::borrow::Cow;

use memchr::{memchr, memchr2};

pub(super) const LONGEST_NAME: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword or a plain identifier.
    Word,
    /// An identifier in brackets or double quotes.
    Delimited,
    Variable,
    Text,
    Number,
    Binary,
    Symbol,
    /// A line that ends a batch.
    Go,
    End,
    UnclosedQuote,
    UnclosedComment,
    NameTooLong,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    /// As written, with any delimiters.
    pub(super) text: &'a str,
    pub(super) start: usize,
    has_doubled_quotes: bool,
}

impl<'a> Token<'a> {
    /// Whether this is the given keyword or symbol.
    #[inline]
    pub(super) fn is(self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub(super) fn end(self) -> usize {
        self.start + self.text.len()
    }

    pub(super) fn ends_batch(self) -> bool {
        matches!(self.kind, Kind::Go | Kind::End)
    }

    pub(super) fn is_national(self) -> bool {
        self.text.starts_with(['N', 'n'])
    }

    /// What a string or identifier stands for, and the text of any other token.
    pub(super) fn content(self) -> Cow<'a, str> {
        let opening = 1 + usize::from(self.is_national());
        match self.kind {
            Kind::UnclosedQuote => self.text[opening..].into(),
            Kind::Text | Kind::Delimited => {
                let (inner, quote) = self.text[opening..].split_at(self.text.len() - opening - 1);
                if self.has_doubled_quotes { inner.replace(&quote.repeat(2), quote).into() } else { inner.into() }
            }
            _ => self.text.into(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    script: &'a str,
    position: usize,
    /// `SET QUOTED_IDENTIFIER OFF`.
    pub(super) double_quotes_are_text: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(script: &'a str) -> Self {
        Self { script, position: 0, double_quotes_are_text: false }
    }

    pub(super) fn next_token(&mut self) -> Token<'a> {
        // A shortcut for punctuation, which is half of all tokens.
        let start = self.position + usize::from(self.rest().first() == Some(&b' '));
        if let [b'(' | b')' | b',' | b';' | b'=', ..] | [b'.', b'A'..=b'z', ..] = self.script.as_bytes()[start..] {
            self.position = start + 1;
            return Token { kind: Kind::Symbol, text: &self.script[start..=start], start, has_doubled_quotes: false };
        }
        self.position = start;
        self.any_token()
    }

    #[inline(never)]
    fn any_token(&mut self) -> Token<'a> {
        let comments_are_closed = self.skip_blanks_and_comments();
        let (start, mut has_doubled_quotes) = (self.position, false);
        let mut quoted =
            |lexer: &mut Self, opening, closing, kind| lexer.quoted(opening, closing, kind, &mut has_doubled_quotes);
        let mut kind = match self.rest() {
            [] => Kind::End,
            _ if !comments_are_closed => self.take(self.rest().len(), Kind::UnclosedComment),
            [b'\'', ..] => quoted(self, 1, b'\'', Kind::Text),
            [b'N' | b'n', b'\'', ..] => quoted(self, 2, b'\'', Kind::Text),
            [b'"', ..] if self.double_quotes_are_text => quoted(self, 1, b'"', Kind::Text),
            [b'"', ..] => quoted(self, 1, b'"', Kind::Delimited),
            [b'[', ..] => quoted(self, 1, b']', Kind::Delimited),
            [b'0', b'x' | b'X', rest @ ..] => self.take(2 + count(rest, u8::is_ascii_hexdigit), Kind::Binary),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] | [b'$', b'0'..=b'9' | b'.', ..] => self.number(),
            [b'@', ..] => self.word(Kind::Variable),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'#', ..] => self.word(Kind::Word),
            [b'<' | b'>' | b'!' | b'+' | b'-' | b'*' | b'/' | b'%', b'=', ..]
            | [b'<' | b'!', b'>', ..]
            | [b'!', b'<', ..]
            | [b'|', b'|', ..]
            | [b':', b':', ..] => self.take(2, Kind::Symbol),
            [0..=0x7F, ..] => self.take(1, Kind::Symbol),
            _ if self.script[start..].starts_with(char::is_alphabetic) => self.word(Kind::Word),
            _ => self.take(self.script.ceil_char_boundary(start + 1) - start, Kind::Symbol),
        };
        let text = &self.script[start..self.position];
        let delimiters = if kind == Kind::Delimited { 2 } else { 0 };
        if matches!(kind, Kind::Word | Kind::Delimited | Kind::Variable) && text.len() > LONGEST_NAME + delimiters {
            kind = if text.chars().count() > LONGEST_NAME + delimiters { Kind::NameTooLong } else { kind };
        } else if text.eq_ignore_ascii_case("go") && self.has_line_to_itself(start) {
            kind = Kind::Go;
        }
        Token { kind, text, start, has_doubled_quotes }
    }

    #[inline]
    fn rest(&self) -> &'a [u8] {
        &self.script.as_bytes()[self.position..]
    }

    fn take(&mut self, length: usize, kind: Kind) -> Kind {
        self.position += length;
        kind
    }

    /// Stops with `false` before a comment that has no end.
    fn skip_blanks_and_comments(&mut self) -> bool {
        loop {
            self.position += match self.rest() {
                [1..=b' ', ..] => 1,
                rest @ [b'-', b'-', ..] => memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                rest @ [b'/', b'*', ..] => match block_comment_length(rest) {
                    Some(length) => length,
                    None => return false,
                },
                [0x80..=0xFF, ..] => match self.script[self.position..].chars().next() {
                    Some(blank) if blank.is_whitespace() => blank.len_utf8(),
                    _ => return true,
                },
                _ => return true,
            };
        }
    }

    fn quoted(&mut self, opening: usize, closing: u8, kind: Kind, has_doubled_quotes: &mut bool) -> Kind {
        self.position += opening;
        while let Some(length) = memchr(closing, self.rest()) {
            self.position += length + 1;
            if self.rest().first() != Some(&closing) {
                return kind;
            }
            self.position += 1;
            *has_doubled_quotes = true;
        }
        self.take(self.rest().len(), Kind::UnclosedQuote)
    }

    fn word(&mut self, kind: Kind) -> Kind {
        let is_plain = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'@';
        self.position += self.rest().iter().position(|byte| !is_plain(byte)).unwrap_or(self.rest().len());
        if matches!(self.rest(), [] | [b' ' | b'(' | b')' | b'.' | b',' | b';', ..]) {
            return kind;
        }
        let rest = &self.script[self.position..];
        let is_in_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '@' | '#' | '$');
        self.take(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()), kind)
    }

    fn number(&mut self) -> Kind {
        let is_money = self.skip_one_of(b"$");
        self.position += count(self.rest(), u8::is_ascii_digit);
        if self.skip_one_of(b".") {
            self.position += count(self.rest(), u8::is_ascii_digit);
        }
        if !is_money && self.skip_one_of(b"eE") {
            self.skip_one_of(b"+-");
            self.position += count(self.rest(), u8::is_ascii_digit);
        }
        Kind::Number
    }

    fn skip_one_of(&mut self, bytes: &[u8]) -> bool {
        let found = self.rest().first().is_some_and(|byte| bytes.contains(byte));
        self.position += usize::from(found);
        found
    }

    /// Whether only blanks come before the word just read, and only a count or a comment after it.
    fn has_line_to_itself(&self, start: usize) -> bool {
        let before = self.script[..start].trim_end_matches([' ', '\t']);
        let after = self.script[self.position..].trim_start_matches(|c| matches!(c, ' ' | '\t' | '0'..='9'));
        (before.is_empty() || before.ends_with(['\n', '\r']))
            && matches!(after.as_bytes(), [] | [b'\n' | b'\r', ..] | [b'-', b'-', ..] | [b'/', b'*', ..])
    }
}

fn count(bytes: &[u8], test: fn(&u8) -> bool) -> usize {
    bytes.iter().take_while(|byte| test(byte)).count()
}

/// Block comments nest.
fn block_comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut length, mut open) = (2, 1usize);
    while open > 0 {
        length += memchr2(b'/', b'*', &bytes[length..])?;
        (length, open) = match bytes[length..] {
            [b'/', b'*', ..] => (length + 2, open + 1),
            [b'*', b'/', ..] => (length + 2, open - 1),
            _ => (length + 1, open),
        };
    }
    Some(length)
}

/// The parts of a script between its `GO` lines, without those that are blank.
pub(crate) fn batches(script: &str) -> Vec<&str> {
    let (mut lexer, mut batches, mut start) = (Lexer::new(script), Vec::new(), 0);
    while start < script.len() {
        let token = lexer.next_token();
        if token.ends_batch() {
            batches.push(&script[start..token.start]);
            start = token.end();
        }
    }
    batches.retain(|batch| !batch.trim().is_empty());
    batches
}

/// Whether a string, a delimited name or a block comment is still open at the end of the text.
pub(in crate::tsql) fn ends_inside_token(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let mut kinds = std::iter::repeat_with(|| lexer.next_token().kind).take_while(|&kind| kind != Kind::End);
    kinds.any(|kind| matches!(kind, Kind::UnclosedQuote | Kind::UnclosedComment))
}
