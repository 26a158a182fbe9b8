//! Parses a fragment in one pass without recursion, and fails where and as SQL Server does.

use std::borrow::Cow;

use foldhash::fast::FixedState;
use hashbrown::HashSet;
use smallvec::SmallVec;

use super::chars::{Stops, is_same, is_space};
use super::cursor::{Cursor, QName};
use super::decode::Decoded;
use super::error::{Malformed, XmlError};
use super::namespaces::Namespaces;
use super::{Builder, Document, Kind, Source};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::rules::Rule;

const MAX_DEPTH: usize = 128;

/// Up to this many attributes, comparing each pair is quicker than hashing.
const FEW_ATTRIBUTES: usize = 8;

static IN_TEXT: Stops = Stops::SUSPECT.and(b"<&]\r");

/// What becomes of text that is all white space, where `xml:space` does not say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Whitespace {
    Strip,
    Preserve,
}

pub(crate) fn parse(source: Source, whitespace: Whitespace, cx: &Context) -> Result<Document> {
    let Decoded { text, content_start } = source.decode(cx)?;
    Limit::VALUE_SIZE.check(text.len())?;
    cx.spend(text.len() / 8)?;
    let mut parser = Parser {
        input: Cursor::new(&text, content_start, cx),
        cx,
        tree: Builder::new(),
        open: SmallVec::new(),
        namespaces: Namespaces::default(),
        declarations: Vec::new(),
        attributes: Vec::new(),
        space_kept_by: (whitespace == Whitespace::Preserve).then_some(Rule::STYLE_KEEPS_SPACE),
        in_prolog: true,
    };
    parser.fragment()?;
    Ok(parser.tree.finish())
}

/// Refuses a node that would lie too deep inside this many elements.
#[inline]
pub(crate) fn check_depth(kind: Kind, ancestors: usize, cx: &Context) -> Result<()> {
    if ancestors < MAX_DEPTH {
        return Ok(());
    }
    if cx.applies(Rule::DEPTH_LIMIT) && (kind == Kind::Element || cx.applies(Rule::LEAVES_ARE_A_LEVEL)) {
        return Err(XmlError::TooDeep.into());
    }
    Ok(Limit::XML_NESTING.check(ancestors)?)
}

struct Parser<'a> {
    input: Cursor<'a>,
    cx: &'a Context,
    tree: Builder,
    open: SmallVec<[OpenElement<'a>; 8]>,
    namespaces: Namespaces<'a>,
    /// The prefixes and URIs that the start tag being read declares.
    declarations: Vec<(&'a str, Cow<'a, str>)>,
    /// The other attributes of that tag.
    attributes: Vec<(QName<'a>, Cow<'a, str>)>,
    /// The rule that keeps white space here, if one does.
    space_kept_by: Option<Rule>,
    /// Nothing but white space, comments and instructions has come so far.
    in_prolog: bool,
}

struct OpenElement<'a> {
    /// The name as written, which the end tag must repeat.
    name: &'a str,
    outer_space_kept_by: Option<Rule>,
}

impl<'a> Parser<'a> {
    fn fragment(&mut self) -> Result<()> {
        loop {
            match self.input.rest() {
                [] if self.open.is_empty() => break,
                [] => return Err(self.input.fault(Malformed::EndOfInput)),
                [b'<', b'/', ..] if !self.in_prolog => self.end_tag()?,
                [b'<', b'?', ..] => self.instruction()?,
                [b'<', b'!', b'-', ..] => self.comment()?,
                [b'<', b'!', b'[', ..] => self.text()?,
                [b'<', b'!', ..] => return Err(self.document_type()),
                [b'<', ..] => self.start_tag()?,
                _ if !self.open.is_empty()
                    && let Some(text) = self.input.plain_text(&IN_TEXT) =>
                {
                    self.tree.text(text);
                    check_depth(Kind::Text, self.open.len(), self.cx)?;
                }
                _ => self.text()?,
            }
        }
        if self.in_prolog {
            self.cx.note(Rule::FRAGMENTS);
        }
        Ok(())
    }

    fn start_tag(&mut self) -> Result<()> {
        self.input.offset += "<".len();
        let outer_space_kept_by = self.space_kept_by;
        let (name, is_empty) = match self.plain_start_tag() {
            Some(tag) => tag,
            None => self.any_start_tag()?,
        };
        let element = OpenElement { name, outer_space_kept_by };
        if is_empty {
            self.close(&element);
        } else {
            self.open.push(element);
        }
        Ok(())
    }

    /// Adds a start tag to the tree. Gives its name as written, and whether it ends in `/>`.
    #[inline(never)]
    fn any_start_tag(&mut self) -> Result<(&'a str, bool)> {
        let start = self.input.offset;
        let name = self.input.qname()?;
        let (written, is_empty) = (self.input.since(start), self.tag_items()?);
        self.note_top_element();
        self.add_element(name).map(|()| (written, is_empty))
    }

    /// The same for most tags, in which there is nothing to resolve, rewrite or refuse.
    #[inline]
    fn plain_start_tag(&mut self) -> Option<(&'a str, bool)> {
        if !self.namespaces.is_empty() || self.open.len() + 1 >= MAX_DEPTH {
            return None;
        }
        let tag = self.input.plain_tag()?;
        self.note_top_element();
        let element = self.tree.intern("", tag.name, "");
        self.tree.start_element(element);
        for (name, value) in tag.attributes() {
            let attribute = self.tree.intern("", name, "");
            self.tree.attribute(attribute, value);
        }
        Some((tag.name, tag.is_empty))
    }

    #[inline]
    fn note_top_element(&mut self) {
        if self.open.is_empty() && !std::mem::take(&mut self.in_prolog) {
            self.cx.note(Rule::FRAGMENTS);
        }
    }

    /// Reads the rest of a start tag, and tells whether it ends in `/>`.
    fn tag_items(&mut self) -> Result<bool> {
        self.declarations.clear();
        self.attributes.clear();
        loop {
            let separated = self.input.skip_space();
            if self.input.eat(">") {
                return Ok(false);
            } else if self.input.eat("/") {
                return self.input.expect(">", Malformed::TagEndExpected).map(|()| true);
            } else if !separated && self.has_tag_items() {
                return Err(self.input.unexpected(Malformed::SpaceExpected));
            }
            let name = self.input.qname()?;
            let value = self.input.attribute_value()?;
            match name {
                QName { prefix: "", local: "xmlns" } => self.add_declaration("", value),
                QName { prefix: "xmlns", local } => self.add_declaration(local, value),
                _ => self.attributes.push((name, value)),
            }
        }
    }

    fn has_tag_items(&self) -> bool {
        !self.attributes.is_empty() || !self.declarations.is_empty()
    }

    fn add_declaration(&mut self, prefix: &'a str, uri: Cow<'a, str>) {
        if !self.attributes.is_empty() {
            self.cx.note(Rule::DECLARATIONS_FIRST);
        }
        self.declarations.push((prefix, uri));
    }

    /// Checks the start tag that was just read, and adds it to the tree.
    fn add_element(&mut self, name: QName<'a>) -> Result<()> {
        let (cx, input, depth) = (self.cx, &self.input, self.open.len());
        let refuse = |error| {
            cx.note(Rule::START_TAG_CHECKS);
            input.fault_behind(error)
        };
        for (prefix, uri) in &self.declarations {
            self.namespaces.declare(prefix, uri.clone(), depth).map_err(refuse)?;
        }
        let resolve = |prefix| -> Result<&str> {
            let uri = self.namespaces.resolve(prefix).map_err(refuse)?;
            // A URI is written once but hashed for each name in it.
            cx.spend_on_bytes(uri.len())?;
            Ok(uri)
        };

        let element = self.tree.intern(name.prefix, name.local, resolve(name.prefix)?);
        self.tree.start_element(element);
        for (prefix, uri) in &self.declarations {
            self.tree.declaration(prefix, uri);
        }
        let mut seen = SeenNames::default();
        for (name, value) in &self.attributes {
            let uri = if name.prefix.is_empty() { "" } else { resolve(name.prefix)? };
            if !seen.insert((name.local, uri)) {
                return Err(refuse(Malformed::DuplicateAttribute));
            }
            if name.prefix == "xml" && name.local == "space" {
                self.space_kept_by = xml_space(value, self.space_kept_by, cx)?;
            }
            let attribute = self.tree.intern(name.prefix, name.local, uri);
            self.tree.attribute(attribute, value);
        }

        check_depth(Kind::Element, depth, cx)?;
        if self.has_tag_items() { check_depth(Kind::Attribute, depth + 1, cx) } else { Ok(()) }
    }

    fn end_tag(&mut self) -> Result<()> {
        self.input.offset += "</".len();
        if self.open.last().is_some_and(|element| self.input.eat_end_tag(element.name))
            && let Some(element) = self.open.pop()
        {
            self.close(&element);
            return Ok(());
        }
        let start = self.input.offset;
        self.input.qname()?;
        let name = self.input.since(start);
        self.input.skip_space();
        self.input.expect(">", Malformed::TagEndExpected)?;
        let element = self.open.pop().filter(|element| is_same(element.name, name));
        self.close(&element.ok_or_else(|| self.input.fault_behind(Malformed::EndTagMismatch))?);
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, element: &OpenElement) {
        self.tree.end_element();
        self.namespaces.leave(self.open.len());
        self.space_kept_by = element.outer_space_kept_by;
    }

    /// Reads one text node: literal text, references and CDATA sections, up to other markup.
    fn text(&mut self) -> Result<()> {
        let mut after_space = self.input;
        after_space.skip_space();
        match after_space.rest() {
            [b'<', b'!', b'[', ..] | [b'&', ..] => {
                if self.marked_text()? && self.space_kept_by.is_none() {
                    self.cx.note(Rule::SPACE_MARKED);
                }
            }
            [] | [b'<', ..] => return self.white_space(after_space),
            _ => self.characters(|_| {})?,
        }
        if self.open.is_empty() {
            self.in_prolog = false;
            self.cx.note(Rule::FRAGMENTS);
        }
        check_depth(Kind::Text, self.open.len(), self.cx)
    }

    /// Reads text that has a reference or a CDATA section, and tells whether it is all white space.
    fn marked_text(&mut self) -> Result<bool> {
        let mut is_blank = true;
        self.characters(|piece| is_blank = is_blank && piece.chars().all(is_space))?;
        Ok(is_blank)
    }

    /// Keeps or drops the literal white space that lies before `end`.
    fn white_space(&mut self, end: Cursor<'a>) -> Result<()> {
        let is_kept = match self.space_kept_by {
            Some(rule) => {
                self.cx.note(rule);
                true
            }
            None => !self.cx.applies(Rule::SPACE_DROPPED),
        };
        if !is_kept || self.open.is_empty() && !self.cx.applies(Rule::TOP_LEVEL_SPACE) {
            self.input = end;
            return Ok(());
        }
        self.characters(|_| {})?;
        check_depth(Kind::Text, self.open.len(), self.cx)
    }

    /// Adds characters to the tree up to the next markup, showing each piece to `inspect`.
    fn characters(&mut self, mut inspect: impl FnMut(&str)) -> Result<()> {
        let Self { input, tree, cx, .. } = self;
        let mut add = |piece: &str| {
            inspect(piece);
            tree.text(piece);
        };
        loop {
            let start = input.offset;
            match input.rest() {
                [b'<', b'!', b'[', ..] => {
                    cx.note(Rule::CDATA_IS_TEXT);
                    input.expect("<![CDATA[", Malformed::Cdata)?;
                    add(&input.delimited("]]>", Malformed::Cdata)?);
                }
                [] | [b'<', ..] => return Ok(()),
                [b'&', ..] => add(input.reference()?.encode_utf8(&mut [0; 4])),
                [b']', b']', b'>', ..] => return Err(input.fault(Malformed::CdataEndInText)),
                [b'\r', ..] => {
                    cx.note(Rule::LINE_ENDS);
                    input.eat_carriage_return();
                    add("\n");
                }
                _ => {
                    input.skip_to(&IN_TEXT);
                    if input.offset == start {
                        input.skip_char()?;
                    }
                    add(input.since(start));
                }
            }
        }
    }

    fn comment(&mut self) -> Result<()> {
        self.input.expect("<!--", Malformed::Comment)?;
        let text = self.input.delimited("--", Malformed::Comment)?;
        self.input.expect(">", Malformed::TagEndExpected)?;
        self.tree.comment(&text);
        check_depth(Kind::Comment, self.open.len(), self.cx)
    }

    fn instruction(&mut self) -> Result<()> {
        self.input.offset += "<?".len();
        let target = self.input.name(Malformed::IllegalName)?;
        let error = match target {
            _ if self.input.peek() == Some(b':') => Malformed::ColonInName,
            "xml" => Malformed::LateDeclaration,
            _ if target.eq_ignore_ascii_case("xml") => Malformed::ReservedTarget,
            _ if !self.input.skip_space() && !self.input.rest().starts_with(b"?>") => Malformed::Instruction,
            _ => {
                self.cx.note(Rule::INSTRUCTIONS_KEPT);
                let data = self.input.delimited("?>", Malformed::Instruction)?;
                self.tree.instruction(target, &data);
                return check_depth(Kind::Instruction, self.open.len(), self.cx);
            }
        };
        Err(self.input.fault(error))
    }

    /// The error for a `<!` that begins neither a comment nor a CDATA section.
    #[cold]
    fn document_type(&mut self) -> Fault {
        self.input.offset += "<!".len();
        if self.in_prolog && self.input.eat("DOCTYPE") {
            self.cx.note(Rule::NO_DTD);
            return XmlError::Doctype.into();
        }
        self.input.fault(Malformed::Markup)
    }
}

/// The rule that keeps white space inside an element with this `xml:space`.
fn xml_space(value: &str, outer: Option<Rule>, cx: &Context) -> Result<Option<Rule>> {
    match value {
        "preserve" => Ok(Some(Rule::SPACE_PRESERVED)),
        "default" => Ok(None),
        _ if cx.applies(Rule::XML_SPACE_CHECKED) => Err(XmlError::BadXmlSpace { value: value.to_owned() }.into()),
        _ => Ok(outer),
    }
}

/// The local names and URIs of one start tag's attributes.
#[derive(Default)]
struct SeenNames<'a> {
    first: SmallVec<[(&'a str, &'a str); FEW_ATTRIBUTES]>,
    others: HashSet<(&'a str, &'a str), FixedState>,
}

impl<'a> SeenNames<'a> {
    /// Whether the name is new.
    #[inline]
    fn insert(&mut self, name: (&'a str, &'a str)) -> bool {
        if self.first.contains(&name) {
            false
        } else if self.first.len() < FEW_ATTRIBUTES {
            self.first.push(name);
            true
        } else {
            self.others.insert(name)
        }
    }
}
