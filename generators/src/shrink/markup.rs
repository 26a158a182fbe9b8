//! Reads XML, and XQuery's direct constructors, leniently: what is not a tag is text.

use super::expression::{run, through};
use super::moves::{Moves, Sort, Span};
use super::xquery;

pub(super) fn read(moves: &mut Moves) {
    Reader { moves, at: 0, query_depth: None }.content();
}

/// Reads the constructor that begins at `start`, and gives its end.
pub(super) fn constructor(moves: &mut Moves, start: usize, depth: usize) -> usize {
    let mut reader = Reader { moves, at: start, query_depth: Some(depth) };
    reader.content();
    reader.at
}

/// Whether the text is one element and nothing else.
pub(crate) fn is_one_element(text: &str) -> bool {
    let items = Reader { moves: &mut Moves::new(text), at: 0, query_depth: None }.content();
    items.len() == 1 && text.starts_with('<') && text[1..].starts_with(is_name)
}

fn is_name(c: char) -> bool {
    c.is_alphanumeric() || "_-.:·".contains(c)
}

struct StartTag<'a> {
    span: Span,
    name: &'a str,
    /// What the element is called in a schema or its instance: its `name` attribute, else its local name.
    key: &'a str,
    /// The items of the enclosing content that come before it.
    siblings: Vec<Span>,
}

struct Reader<'m, 'a> {
    moves: &'m mut Moves<'a>,
    at: usize,
    /// How deep the query is nested, if this is a constructor.
    query_depth: Option<usize>,
}

impl<'a> Reader<'_, 'a> {
    fn rest(&self) -> &'a str {
        &self.moves.text[self.at..]
    }

    /// Gives the top-level items. A constructor has one.
    fn content(&mut self) -> Vec<Span> {
        let (mut open, mut items) = (Vec::<StartTag>::new(), Vec::new());
        while !self.rest().is_empty() && (self.query_depth.is_none() || !open.is_empty() || items.is_empty()) {
            let (mut start, rest) = (self.at, self.rest());
            let sections = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
            if let Some((opening, closing)) = sections.into_iter().find(|(opening, _)| rest.starts_with(opening)) {
                self.at += through(rest, opening.len(), closing);
                let body = &self.moves.text[start + opening.len()..self.at];
                let start = start + opening.len();
                self.moves.shorten(start..start + body.strip_suffix(closing).unwrap_or(body).len());
            } else if let Some(tag) = open.pop_if(|tag| is_end_tag(rest, tag.name)) {
                self.at += through(rest, 0, ">");
                self.moves.optional(&items);
                self.element(&tag, start..self.at);
                (start, items) = (tag.span.start, tag.siblings);
            } else if let Some(mut tag) = self.start_tag() {
                if !self.moves.text[tag.span.clone()].ends_with("/>") {
                    tag.siblings = std::mem::take(&mut items);
                    open.push(tag);
                    continue;
                }
                self.element(&tag, self.at..self.at);
            } else {
                self.text('<');
            }
            items.push(start..self.at);
        }
        for mut tag in open.into_iter().rev() {
            self.moves.optional(&items);
            self.moves.replace(tag.span.clone(), "");
            tag.siblings.push(tag.span.start..self.at);
            items = tag.siblings;
        }
        if self.query_depth.is_none() {
            self.moves.optional(&items);
        }
        items
    }

    /// Reads one enclosed expression, or at least one character and on up to `end`.
    fn text(&mut self, end: char) {
        let (start, rest) = (self.at, self.rest());
        match self.query_depth {
            Some(_) if rest.starts_with("{{") => self.at += 2,
            Some(depth) if rest.starts_with('{') => self.at = xquery::enclosed(self.moves, start + 1, depth + 1),
            _ => {
                let first = rest.ceil_char_boundary(1);
                self.at += first + run(&rest[first..], |c| c != end && (c != '{' || self.query_depth.is_none()));
                self.moves.shorten(start..self.at);
            }
        }
    }

    /// Reads as much of a start tag as is well-formed.
    fn start_tag(&mut self) -> Option<StartTag<'a>> {
        let (start, after) = (self.at, self.rest().strip_prefix('<')?);
        let name = Some(&after[..run(after, is_name)]).filter(|name| !name.is_empty())?;
        self.at += 1 + name.len();
        let (mut key, mut attributes) = (local(name), Vec::new());
        while let Some((name, value, span)) = self.attribute() {
            key = if name == "name" { value } else { key };
            self.moves.named(local(name), span.clone());
            attributes.push(span);
        }
        self.moves.optional(&attributes);
        let space = self.at..self.at + run(self.rest(), char::is_whitespace);
        if let Some(end) = ["/>", ">"].iter().find(|end| self.moves.text[space.end..].starts_with(**end)) {
            self.at = space.end + end.len();
            self.moves.replace(space, "");
        }
        Some(StartTag { span: start..self.at, name, key, siblings: Vec::new() })
    }

    fn attribute(&mut self) -> Option<(&'a str, &'a str, Span)> {
        let (start, rest) = (self.at, self.rest().trim_start());
        let (name, rest) = rest.split_at(run(rest, is_name));
        let rest = rest.trim_start().strip_prefix('=')?.trim_start();
        let quote = rest.chars().next().filter(|c| "\"'".contains(*c))?;
        let value = self.moves.text.len() - rest.len() + 1;
        self.moves.replace(start..value, &format!(" {name}={quote}"));
        self.at = value;
        while !self.rest().is_empty() && !self.rest().starts_with(quote) {
            self.text(quote);
        }
        let value = &self.moves.text[value..self.at];
        self.at += self.rest().len().min(1);
        Some((name, value, start..self.at))
    }

    fn element(&mut self, tag: &StartTag, end_tag: Span) {
        let whole = tag.span.start..end_tag.end;
        let name = tag.span.start + 1..tag.span.start + 1 + tag.name.len();
        self.moves.part(Sort::Element, whole.clone());
        self.moves.named(tag.key, whole);
        if end_tag.is_empty() {
            return self.moves.replace(name, "a");
        }
        self.moves.rewrite([(name, "a"), (end_tag.clone(), "</a>")]);
        self.moves.rewrite([(tag.span.clone(), ""), (end_tag.clone(), "")]);
        if self.moves.text[tag.span.clone()].ends_with('>') {
            self.moves.replace(tag.span.end - 1..end_tag.end, "/>");
        }
    }
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

fn is_end_tag(text: &str, name: &str) -> bool {
    let rest = text.strip_prefix("</").and_then(|rest| rest.strip_prefix(name));
    rest.is_some_and(|rest| rest.trim_start().starts_with('>'))
}
