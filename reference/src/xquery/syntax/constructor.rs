//! Direct and computed constructors. Inside a direct one, white space and `(:` are text.

use ecow::EcoString;

use super::Parser;
use super::prolog::collapse;
use crate::atomic::Atomic;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::xml::Name;
use crate::xml::chars::is_space;
use crate::xquery::ast::{Constructor, Expr, Spelled};
use crate::xquery::error::StaticError;

fn construct(constructor: Constructor) -> Expr {
    Expr::Construct(Box::new(constructor))
}

/// Literal text on its way into content or an attribute value.
#[derive(Default)]
struct Run {
    text: EcoString,
    /// Whether it is more than white space typed between markup.
    is_significant: bool,
}

impl Run {
    fn push_significant(&mut self, text: &str) {
        self.text.push_str(text);
        self.is_significant = true;
    }

    fn push_char(&mut self, character: char) {
        self.push_significant(character.encode_utf8(&mut [0; 4]));
    }

    fn flush(&mut self, parts: &mut Vec<Expr>) {
        let Self { text, is_significant } = std::mem::take(self);
        if is_significant {
            parts.push(Expr::Literal(Atomic::string(text)));
        }
    }
}

impl<'a> Parser<'a> {
    /// `None` if the keyword turns out to be a name test.
    pub(super) fn computed_constructor(&mut self, keyword: &str) -> Result<Option<Expr>> {
        let is_named = matches!(keyword, "element" | "attribute" | "processing-instruction");
        let mut name = None;
        let body = self.looking(|parser| {
            parser.advance(keyword.len());
            name = if is_named { parser.name() } else { None };
            parser.eat("{").then_some(parser.at)
        });
        let Some(body) = body else {
            return Ok(None);
        };
        self.at = body;
        let lacking = |error| Err(self.report.outside_subset(&format!("{keyword} {{…}}"), error));
        let constructor = match (keyword, name) {
            ("comment", _) => return lacking(StaticError::ComputedComment),
            ("processing-instruction", _) => return lacking(StaticError::ComputedInstruction),
            ("text", _) => Constructor::Text(self.single_unless_standard()?),
            (_, None) => return lacking(StaticError::ComputedName),
            ("attribute", Some(name)) if declared_prefix(&name).is_some() => {
                return Err(self.report.error(StaticError::ComputedXmlns));
            }
            ("attribute", Some(name)) => Constructor::Attribute(name, self.optional_content()?),
            (_, Some(name)) => {
                let content = vec![self.optional_content()?];
                Constructor::Element { name, declarations: Vec::new(), attributes: Vec::new(), content }
            }
        };
        self.require("}")?;
        Ok(Some(construct(constructor)))
    }

    fn optional_content(&mut self) -> Result<Expr> {
        if self.sees("}") { Ok(Expr::EMPTY) } else { self.expression() }
    }

    pub(super) fn direct_constructor(&mut self) -> Result<Expr> {
        if self.rest().starts_with("<!") && !self.rest().starts_with("<!--") {
            return Err(match &self.rest()[2..] {
                markup if markup.starts_with('[') => self.syntax_error(),
                markup if markup.starts_with("DOCTYPE") => self.report.likely(StaticError::DocumentType),
                _ => self.report.likely(StaticError::UnknownMarkup),
            });
        }
        Ok(construct(if self.eat_raw("<!--") {
            self.comment()?
        } else if self.eat_raw("<?") {
            self.instruction()?
        } else {
            self.nested(Self::element)?
        }))
    }

    fn comment(&mut self) -> Result<Constructor> {
        let line = |parser: &Self| parser.line_of(parser.at);
        let text = self
            .until("--")
            .ok_or_else(|| self.report.likely(StaticError::UnterminatedComment { line: line(self) }))?;
        if !self.eat_raw(">") {
            return Err(self.report.error(StaticError::DashesInComment));
        }
        Ok(Constructor::Comment(text.into()))
    }

    fn instruction(&mut self) -> Result<Constructor> {
        let target = self.word();
        if target.is_empty() {
            return Err(self.bad_tag_name());
        }
        if target.eq_ignore_ascii_case("xml") {
            return Err(self.report.error(StaticError::XmlInstruction));
        }
        self.at += target.len();
        let is_separated = self.skip_space();
        match self.until("?>") {
            Some(data) if is_separated || data.is_empty() => {
                Ok(Constructor::Instruction { target: target.into(), data: data.into() })
            }
            _ => Err(self.report.error(StaticError::UnterminatedInstruction)),
        }
    }

    /// Takes the text up to a terminator, and the terminator.
    fn until(&mut self, terminator: &str) -> Option<&'a str> {
        let (text, _) = self.rest().split_once(terminator)?;
        self.at += text.len() + terminator.len();
        Some(text)
    }

    fn bad_tag_name(&self) -> Fault {
        match self.rest().chars().next() {
            Some(character) => self.report.error(StaticError::TagNameStart { character }),
            None => self.syntax_error(),
        }
    }

    fn tag_name(&mut self) -> Result<Name> {
        let name = self.raw_name().ok_or_else(|| self.bad_tag_name())?;
        match self.rest().chars().next() {
            Some(character) if !is_space(character) && !matches!(character, '/' | '>') => {
                Err(self.report.likely(StaticError::TagNameCharacter { character }))
            }
            _ => Ok(name),
        }
    }

    fn element(&mut self) -> Result<Constructor> {
        let start = self.at;
        self.at += 1;
        let name = self.tag_name()?;
        let (mut declarations, mut attributes) = (Vec::new(), Vec::new());
        while self.skip_space()
            && let Some(attribute) = self.raw_name()
        {
            let (value, is_literal) = self.attribute_value()?;
            match (declared_prefix(&attribute), value.as_slice()) {
                (None, _) => attributes.push((attribute, value)),
                (Some(prefix), []) => declarations.push((prefix.into(), EcoString::new())),
                (Some(prefix), [Expr::Literal(uri)]) if is_literal => {
                    declarations.push((prefix.into(), collapse(uri.as_str().unwrap_or_default())));
                }
                _ => return Err(self.report.error(StaticError::ComputedNamespace)),
            }
        }
        let content = if self.eat_raw("/>") {
            Vec::new()
        } else {
            self.require_raw(">")?;
            self.content(&name, start)?
        };
        Ok(Constructor::Element { name, declarations, attributes, content })
    }

    fn require_raw(&mut self, token: &'static str) -> Result<()> {
        if self.eat_raw(token) { Ok(()) } else { Err(self.report.likely(StaticError::Missing { token })) }
    }

    /// The parts of an attribute's value, from the `=`, and whether it has no enclosed expression.
    fn attribute_value(&mut self) -> Result<(Vec<Expr>, bool)> {
        self.skip_space();
        self.require_raw("=")?;
        self.skip_space();
        if !self.sees_string() {
            return Err(self.report.likely(StaticError::StringLiteralExpected));
        }
        let (start, quote) = (self.at, char::from(self.peek()));
        self.at += 1;
        let (mut parts, mut run, mut is_literal) = (Vec::new(), Run::default(), true);
        loop {
            if self.escape(&mut run)? {
                continue;
            }
            let Some(character) = self.rest().chars().next() else {
                return Err(self.report.error(StaticError::UnterminatedString { line: self.line_of(start) }));
            };
            self.at += character.len_utf8();
            match character {
                '{' => {
                    run.flush(&mut parts);
                    parts.push(self.enclosed()?);
                    is_literal = false;
                }
                '<' => return Err(self.report.likely(StaticError::Syntax { near: "<".to_owned() })),
                '\n' => run.push_char(' '),
                '\t' if !self.applies(Rule::ATTRIBUTE_KEEPS_TAB) => run.push_char(' '),
                _ if character == quote && !self.eat_raw(&self.text[start..=start]) => break,
                _ => run.push_char(character),
            }
        }
        run.flush(&mut parts);
        if parts.len() > 1 && self.applies(Rule::NO_ATTRIBUTE_MIXING) {
            return Err(self.report.error(StaticError::MixedAttribute));
        }
        Ok((parts, is_literal))
    }

    /// An element's content and end tag. `start` is where its start tag began.
    fn content(&mut self, name: &Name, start: usize) -> Result<Vec<Expr>> {
        let (mut parts, mut run) = (Vec::new(), Run::default());
        loop {
            let Some(length) = self.rest().find(['<', '{', '}', '&']) else {
                return Err(self.report.likely(match (Spelled(name).to_string(), name.prefix.is_empty()) {
                    (name, true) => StaticError::EndTagExpected { name },
                    (name, false) => StaticError::PrefixedEndTagExpected { name },
                }));
            };
            let text = &self.rest()[..length];
            run.text.push_str(text);
            run.is_significant |= !text.chars().all(is_space);
            self.at += length;
            if self.escape(&mut run)? {
                continue;
            }
            if self.eat_raw("<![CDATA[") {
                run.push_significant(
                    self.until("]]>").ok_or_else(|| self.report.error(StaticError::UnterminatedCdata))?,
                );
                continue;
            }
            if !run.is_significant && !run.text.is_empty() {
                self.report.cx.note(Rule::BOUNDARY_SPACE);
            }
            run.flush(&mut parts);
            if self.eat_raw("</") {
                return self.end_tag(name, start).map(|()| parts);
            }
            parts.push(if self.eat_raw("{") { self.enclosed()? } else { self.direct_constructor()? });
        }
    }

    fn end_tag(&mut self, name: &Name, start: usize) -> Result<()> {
        let end = self.tag_name()?;
        if end != *name {
            let are_prefixed = (!end.prefix.is_empty(), !name.prefix.is_empty());
            let (line, end, start) = (self.line_of(start), Spelled(&end).to_string(), Spelled(name).to_string());
            return Err(self.report.likely(match are_prefixed {
                (false, false) => StaticError::WrongEndTag { end, start, line },
                (true, false) => StaticError::WrongPrefixedEndTag { end, start, line },
                (false, true) => StaticError::WrongEndTagOfPrefixed { end, start, line },
                (true, true) => StaticError::WrongPrefixedEndTagOfPrefixed { end, start, line },
            }));
        }
        self.skip_space();
        self.require_raw(">")
    }

    /// Takes a reference or a doubled brace, if one comes next.
    fn escape(&mut self, run: &mut Run) -> Result<bool> {
        match (self.peek(), self.byte_at(1)) {
            (b'&', _) => run.push_char(self.reference()?),
            (brace @ b'{', b'{') | (brace @ b'}', b'}') => {
                run.push_char(brace.into());
                self.at += 2;
            }
            (b'}', _) => return Err(self.report.error(StaticError::LoneBrace)),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// An enclosed expression, after its `{`.
    fn enclosed(&mut self) -> Result<Expr> {
        self.skip_trivia();
        let expression = self.expression()?;
        if self.eat_raw("}") { Ok(expression) } else { Err(self.unexpected(|_| StaticError::Missing { token: "}" })) }
    }
}

/// The prefix that an attribute of this name would declare.
fn declared_prefix(attribute: &Name) -> Option<&str> {
    match (attribute.prefix.as_str(), attribute.local.as_str()) {
        ("", "xmlns") => Some(""),
        ("xmlns", prefix) => Some(prefix),
        _ => None,
    }
}
