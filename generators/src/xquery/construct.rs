//! Constructors.

use super::{Expr, Writer};
use crate::atomic::{Kind, TEXTS};
use crate::document::NodeKind;
use crate::draw::choose;
use crate::table::one_of;

const NAMESPACES: &[(&str, &str)] = &[
    ("e", " xmlns=\"v\""),
    ("e", " xmlns=\"\""),
    ("e", " xmlns=\"u\""),
    ("e", " xmlns:c=\"v\""),
    ("c:e", " xmlns:c=\"v\""),
    ("c:e", " xmlns:c=\"u\" c:j=\"1\""),
    ("p:e", " xmlns:p=\"v\""),
    ("e", " xmlns:p1=\"v\""),
    ("xs:e", ""),
    ("e", " xsi:j=\"1\""),
    ("e", " xml:lang=\"en\""),
];

impl Writer<'_> {
    /// New nodes, or copies of the document's, that can stand in an element or in a result.
    pub(crate) fn markup(&mut self, depth: usize) -> Expr {
        let inner = depth.saturating_sub(1);
        choose! { self.draw;
            12 => self.element(depth).into(),
            3 => format!("element {} {{{}}}", one_of!(self.draw, "e|e|E.1|text"), self.enclosed(inner, true)).into(),
            2 => format!("text {{{}}}", self.atomized(inner)).into(),
            1 => one_of!(self.draw, "<!--c-->|<!-- {1} &lt; -->|<!---->|<?i?>|<?i  {d} ?>|<?xml-i &?>").into(),
            3 => self.copies(inner),
            2 if depth > 0 => self.list(|writer| writer.markup(0)),
            2 if depth > 0 => self.conditional(inner, |writer| writer.markup(inner)),
        }
    }

    fn copies(&mut self, depth: usize) -> Expr {
        let wanted = self.document.select(|node| node.kind != NodeKind::Attribute);
        let nodes = self.nodes(wanted, depth);
        self.open |= nodes.reach & self.document.attributes != 0;
        nodes.expr()
    }

    pub(crate) fn element(&mut self, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        let declares = self.draw.uses("namespaces") && self.draw.percent(20);
        let (name, declarations) = if declares { self.draw.pick(NAMESPACES) } else { (one_of!(self.draw, "e|f"), "") };
        // The paths inside may now mean other nodes than they were aimed at.
        self.open |= declares && self.reads_document;
        let mut text = ["<", name, declarations].concat();
        for attribute in [" k=", " j="] {
            if self.draw.percent(22) {
                text.extend([attribute, &self.attribute_value(inner)]);
            }
        }
        let pieces = self.draw.pick(&[0, 1, 1, 1, 2, 2, 3]);
        if pieces == 0 && self.draw.percent(70) {
            return text + "/>";
        }
        text.push('>');
        for index in 0..pieces {
            choose! { self.draw;
                9 => text.extend(["{", &self.enclosed(inner, index == 0), "}"]),
                3 => text.push_str(self.draw.pick(TEXTS)),
                3 => text.push_str(one_of!(self.draw, " | |  |\t| x |&#32;|&#10;")),
                1 => text.push_str(one_of!(self.draw, "{{|}}|{{1}}|\"|(: c :)|<![CDATA[<&{]]>|<![CDATA[ ]]>|<!--c-->
                    <?i d?>")),
                2 if depth > 0 => text.push_str(&self.element(inner)),
            }
        }
        text.extend(["</", name, ">"]);
        text
    }

    fn attribute_value(&mut self, depth: usize) -> String {
        if self.errs(40) {
            return one_of!(self.draw, r#""x{1}"|"{1}x"|"{1}{2}"|" {1}"|"{1, .}"|"{<f/>}"|"<"|"{"|"}"|1"#).to_owned();
        }
        choose! { self.draw;
            5 => format!("\"{{{}}}\"", self.atomized(depth)),
            3 => format!("\"{}\"", self.draw.pick(TEXTS)),
            3 => self.draw.pick(&["\"a\tb\"", "\"a\tb\"", "\"a\nb\"", "\"{{}}\"", "\"a\"\"b\"", "'a\"''b'"]).to_owned(),
        }
    }

    /// The content of an attribute or a text node.
    fn atomized(&mut self, depth: usize) -> Expr {
        let kind = self.kind();
        choose! { self.draw;
            4 => self.operand(kind, depth),
            3 => self.items(depth),
            1 => one_of!(self.draw, r#"()|""|("", "")|" ""#).into(),
        }
    }

    /// What stands between braces in an element. An attribute is in order only if it comes `first`.
    fn enclosed(&mut self, depth: usize, first: bool) -> String {
        let has_attributes = self.document.attributes != 0;
        let is_attribute = self.draw.uses("attributes") && self.draw.percent(if first { 22 } else { 12 });
        self.open |= is_attribute;
        choose! { self.draw;
            2 if is_attribute => format!("attribute {} {{{}}}", one_of!(self.draw, "k|t|t
                xml:lang"), self.atomized(depth)),
            1 if is_attribute && has_attributes => self.nodes(self.document.attributes, 0).expr().text,
            6 if !is_attribute => self.atomized(depth).text,
            2 if !is_attribute && !self.variables.is_empty() => self.echo().text,
            1 if !is_attribute => format!("{}, {}", self.one(Kind::Integer, 0), self.one(Kind::String, 0)),
            3 if !is_attribute => self.copies(depth).text,
            2 if !is_attribute && depth > 0 => self.markup(depth - 1).text,
        }
    }
}
