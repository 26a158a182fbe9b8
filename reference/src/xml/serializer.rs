//! Writes a tree as text, without recursion.

use std::fmt::Write;

use super::chars::{Stops, is_space};
use super::{Document, Kind, NodeId};
use crate::context::Context;
use crate::fault::Result;
use crate::limits::Limit;
use crate::rules::Rule;

/// The bytes that begin a character beyond U+FFFF, which is a surrogate pair to SQL Server.
const PAIR_LEADS: &[u8] = b"\xF0\xF1\xF2\xF3\xF4";
static IN_TEXT: Stops = Stops::NONE.and(b"&<>\r").and(PAIR_LEADS);
static IN_ATTRIBUTE: Stops = Stops::NONE.and(b"&<>\r\"\t\n").and(PAIR_LEADS);

/// Who gets the text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    /// A client, as an `xml` column.
    Client,
    /// A string or binary type.
    Cast,
    /// A string or binary type, with style 1.
    CastUnprotected,
}

/// Fails only past a limit: shared names and escapes can make the text far larger than the tree.
pub(crate) fn serialize(document: &Document, destination: Destination, cx: &Context) -> Result<String> {
    let estimate = document.text.len() + document.values.len() + 8 * document.node_count();
    let mut writer = Writer { out: String::with_capacity(estimate), document, destination, cx };
    let mut open = NodeId::ROOT;
    for node in document.descendants(NodeId::ROOT) {
        writer.end_tags(open, document.parent(node).unwrap_or(NodeId::ROOT))?;
        open = writer.node(node)?;
    }
    writer.end_tags(open, NodeId::ROOT)?;
    cx.spend_on_bytes(writer.out.len())?;
    Ok(writer.out)
}

struct Writer<'a> {
    out: String,
    document: &'a Document,
    destination: Destination,
    cx: &'a Context,
}

impl Writer<'_> {
    /// Writes a node, or the start tag of one with content, and returns what is then open.
    fn node(&mut self, node: NodeId) -> Result<NodeId> {
        let document = self.document;
        match document.kind(node) {
            Kind::Element => {
                if self.start_tag(node)? {
                    return Ok(node);
                }
            }
            Kind::Comment => self.out.extend(["<!--", document.string_value(node), "-->"]),
            Kind::Instruction => {
                let data = document.string_value(node);
                let is_parsed = !document.nodes[node.index()].is_constructed_instruction();
                let has_space = !data.is_empty() || is_parsed && self.cx.applies(Rule::SPACE_AFTER_TARGET);
                let space = if has_space { " " } else { "" };
                self.out.extend(["<?", &document.name(node).local, space, data, "?>"]);
            }
            _ => self.text(document.string_value(node))?,
        }
        self.check_size()?;
        Ok(document.parent(node).unwrap_or(NodeId::ROOT))
    }

    /// Tells whether the element has content.
    fn start_tag(&mut self, element: NodeId) -> Result<bool> {
        let document = self.document;
        self.out.push('<');
        self.name(element)?;
        let mut nodes_written = 1;
        for item in document.tag_items(element) {
            self.out.push_str(match document.kind(item) {
                Kind::Declaration if document.name(item).local.is_empty() => " xmlns",
                Kind::Declaration => " xmlns:",
                _ => " ",
            });
            self.name(item)?;
            self.out.push_str("=\"");
            self.escaped(document.string_value(item), &IN_ATTRIBUTE)?;
            self.out.push('"');
            nodes_written += 1;
        }
        let has_content = document.subtree(element).len() > nodes_written;
        if !has_content {
            self.cx.note(Rule::EMPTY_ELEMENT);
            self.out.push('/');
        }
        self.out.push('>');
        Ok(has_content)
    }

    /// Closes `open` and its ancestors below `parent`.
    #[inline]
    fn end_tags(&mut self, mut open: NodeId, parent: NodeId) -> Result<()> {
        while open != parent {
            self.out.push_str("</");
            self.name(open)?;
            self.out.push('>');
            open = self.document.parent(open).unwrap_or(parent);
        }
        Ok(())
    }

    #[inline]
    fn name(&mut self, node: NodeId) -> Result<()> {
        let name = self.document.name(node);
        if !name.prefix.is_empty() {
            self.out.push_str(&name.prefix);
            self.out.push(':');
        }
        self.out.push_str(&name.local);
        self.check_size()
    }

    fn text(&mut self, text: &str) -> Result<()> {
        let is_blank = text.bytes().all(|byte| is_space(byte.into()));
        match text.bytes().last() {
            Some(last) if is_blank && self.protects(text) => {
                self.out.push_str(&text[..text.len() - 1]);
                self.space_reference(last);
                Ok(())
            }
            _ => self.escaped(text, &IN_TEXT),
        }
    }

    /// Whether the last character of this white space must be a reference.
    fn protects(&self, blank: &str) -> bool {
        if blank.contains('\r') {
            self.cx.note(Rule::CR_PROTECTS);
            false
        } else if self.destination == Destination::CastUnprotected {
            self.cx.note(Rule::STYLE_LIFTS_PROTECTION);
            false
        } else {
            self.cx.applies(Rule::SPACE_PROTECTED)
        }
    }

    #[inline]
    fn escaped(&mut self, mut text: &str, stops: &Stops) -> Result<()> {
        loop {
            let (plain, rest) = text.split_at(stops.span(text.as_bytes()));
            self.out.push_str(plain);
            let mut rest = rest.chars();
            let Some(special) = rest.next() else { return Ok(()) };
            self.special(special);
            self.check_size()?;
            text = rest.as_str();
        }
    }

    fn special(&mut self, c: char) {
        let entity = match c {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '"' => "&quot;",
            '\t' | '\n' | '\r' => {
                self.cx.note(Rule::NORMALIZED_ESCAPED);
                return self.space_reference(c as u8);
            }
            _ => return self.surrogate_pair(c),
        };
        self.cx.note(Rule::MARKUP_ESCAPED);
        self.out.push_str(entity);
    }

    fn space_reference(&mut self, space: u8) {
        let digits = if space < 0x10 && self.cx.applies(Rule::TWO_DIGIT_REFERENCES) { 2 } else { 1 };
        self.reference(space.into(), digits);
    }

    fn surrogate_pair(&mut self, c: char) {
        if self.destination == Destination::Client {
            self.cx.note(Rule::CLIENT_KEEPS_PAIRS);
        } else if self.cx.applies(Rule::PAIRS_ESCAPED) {
            return self.reference(c, 8);
        }
        self.out.push(c);
    }

    fn reference(&mut self, c: char, digits: usize) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.out, "&#x{:0digits$X};", u32::from(c));
    }

    #[inline]
    fn check_size(&self) -> Result<()> {
        Ok(Limit::VALUE_SIZE.check(self.out.len())?)
    }
}
