//! XML text in all its spellings, and with single faults.

use super::faults::{BAD_ATTRIBUTES, BAD_CONTENT, BAD_DECLARATIONS};
use crate::draw::{Draw, choose};
use crate::sql::LONE_SURROGATE;

const NAMES: &[&str] = &["a", "b", "c", "A", "x-1", "_y", "n.m", "xmlish"];
const WIDE_NAMES: &[&str] = &["é", "Δ", "名", "a·b", "Ā"];
const WORDS: &[&str] = &["x", "1", "one two", " x ", "'", ">", "]]", "]", "=", "{", "--", "?", ";", "%"];
const REFERENCES: &[&str] = &[
    "&amp;",
    "&lt;",
    "&gt;",
    "&quot;",
    "&apos;",
    "&#38;",
    "&#60;",
    "&#x3E;",
    "&#65;",
    "&#x0041;",
    "&#xe9;",
    "&#x7F;",
    "&#x85;",
    "&#xA0;",
    "&#x2028;",
    "&#xD7FF;",
    "&#xE000;",
    "&#xFFFD;",
    "&#x10000;",
    "&#x1F600;",
    "&#1114111;",
    "&amp;lt;",
    "]]&gt;",
];
const SPACES: &[&str] = &[" ", "  ", "\t", "\n", "\r", "\r\n", "\n\r", " \n ", "\r\r\n"];
const SPACE_REFERENCES: &[&str] =
    &["&#x20;", "&#32;", "&#9;", "&#x09;", "&#10;", "&#xA;", "&#13;", "&#xD;", "&#xd;&#xa;"];
/// In Windows-1252, near to it, and far from it.
const WIDE: &[&str] =
    &["é", "ÿ", "€", "™", "\u{A0}", "Ā", "ł", "∞", "Δ", "я", "日本", "\u{85}", "\u{2028}", "\u{FEFF}", "\u{FFFD}"];
const SUPPLEMENTARY: &[&str] = &["𐌀", "😀", "\u{10000}", "\u{10FFFF}"];
const URIS: &[&str] = &["u", "urn:a", "urn:b", "http://example.com/?a&amp;b"];

/// The characters that a text may hold as they are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repertoire {
    Ascii,
    Windows1252,
    Unicode,
}

pub(super) struct Markup<'a> {
    draw: &'a mut Draw,
    repertoire: Repertoire,
    text: String,
    prefixes: Vec<&'static str>,
    /// Where content may be inserted, and where attributes may.
    gaps: Vec<usize>,
    tag_ends: Vec<usize>,
}

impl<'a> Markup<'a> {
    /// A well-formed fragment whose elements nest at most `depth` deep.
    pub(super) fn new(draw: &'a mut Draw, repertoire: Repertoire, depth: usize) -> Self {
        let (prefixes, gaps, tag_ends) = Default::default();
        let mut markup = Self { draw, repertoire, text: String::new(), prefixes, gaps, tag_ends };
        if markup.draw.percent(70) {
            markup.element(depth)
        } else {
            markup.content(depth)
        }
        markup
    }

    pub(super) fn well_formed(self) -> String {
        self.text
    }

    pub(super) fn with_fault(mut self) -> String {
        let draw = self.draw;
        let gap = if self.gaps.is_empty() { 0 } else { draw.pick(&self.gaps) };
        let fits = |fault: &str| fault.is_ascii() || self.repertoire == Repertoire::Unicode;
        choose! { draw;
            10 => self.text.insert_str(gap, Some(draw.pick(BAD_CONTENT)).filter(|fault| fits(fault)).unwrap_or("<")),
            1 if self.repertoire == Repertoire::Unicode => self.text.insert(gap, LONE_SURROGATE),
            6 if !self.tag_ends.is_empty() => {
                self.text.insert_str(draw.pick(&self.tag_ends), draw.pick(BAD_ATTRIBUTES))
            },
            3 => self.text.insert_str(0, draw.pick(BAD_DECLARATIONS)),
            5 => self.text.truncate(self.text.floor_char_boundary(draw.below(self.text.len()))),
        }
        self.text
    }

    fn put(&mut self, choices: &[&str]) {
        self.text.push_str(self.draw.pick(choices));
    }

    fn optional_space(&mut self) {
        if self.draw.uses("space in tags") && self.draw.percent(12) {
            self.put(SPACES);
        }
    }

    fn content(&mut self, depth: usize) {
        for _ in 0..self.draw.below(4) {
            self.gaps.push(self.text.len());
            choose! { self.draw;
                5 if depth > 0 => self.element(depth - 1),
                4 => self.characters(None),
                3 if self.draw.uses("white space") => self.white_space(),
                1 if self.draw.uses("cdata") => {
                    self.section("<![CDATA[", &["", "x", " ", "<&>", "]]", "\r\n", "&amp;"], "]]>")
                },
                1 if self.draw.uses("comments") => {
                    self.section("<!--", &["", "x", " a-b ", "<&>", "\r\n", "&#9;"], "-->")
                },
                1 if self.draw.uses("instructions") => {
                    let target = self.draw.pick(&["<?p", "<?xml-x", "<?P.1"]);
                    self.section(target, &["", " ", " x", "  x ", "\nx", " <&>?", " a='\r'"], "?>");
                },
            }
        }
        self.gaps.push(self.text.len());
    }

    fn section(&mut self, open: &str, bodies: &[&str], close: &str) {
        self.text.push_str(open);
        self.put(bodies);
        if self.repertoire == Repertoire::Unicode && self.draw.percent(10) {
            self.put(&[" é", " Δ", " 😀"]);
        }
        self.text.push_str(close);
    }

    fn white_space(&mut self) {
        for _ in 0..self.draw.within(1..=2) {
            let spelling = if self.draw.percent(65) { SPACES } else { SPACE_REFERENCES };
            self.put(spelling);
        }
    }

    /// Text, or with a `quote` the value of an attribute.
    fn characters(&mut self, quote: Option<&str>) {
        for _ in 0..self.draw.within(1..=3) {
            let unicode = self.repertoire == Repertoire::Unicode;
            let piece = choose! { self.draw;
                5 => self.draw.pick(WORDS),
                1 => "\"",
                4 if self.draw.uses("references") => self.draw.pick(REFERENCES),
                2 if self.draw.uses("white space") => self.draw.pick(SPACES),
                3 if self.draw.uses("white space") => self.draw.pick(SPACE_REFERENCES),
                2 if self.repertoire == Repertoire::Windows1252 => self.draw.pick(&WIDE[..5]),
                3 if unicode && self.draw.uses("wide characters") => self.draw.pick(WIDE),
                2 if unicode && self.draw.uses("surrogate pairs") => self.draw.pick(SUPPLEMENTARY),
            };
            let ends_cdata = piece == ">" && self.text.ends_with("]]");
            self.text.push_str(if ends_cdata || quote == Some(piece) { "y" } else { piece });
        }
    }

    fn name(&mut self, local: &str) -> String {
        if self.prefixes.is_empty() || self.draw.percent(50) {
            return local.to_owned();
        }
        format!("{}:{local}", self.draw.pick(&self.prefixes))
    }

    fn element(&mut self, depth: usize) {
        let outer_prefixes = self.prefixes.len();
        let mut attributes = self.declarations();
        let wide = self.repertoire == Repertoire::Unicode && self.draw.uses("wide characters") && self.draw.percent(15);
        let local = self.draw.pick(if wide { WIDE_NAMES } else { NAMES });
        let name = self.name(local);
        for local in ["k", "b", "K"] {
            if self.draw.uses("attributes") && self.draw.percent(30) {
                attributes.insert(self.draw.below(attributes.len() + 1), (self.name(local), None));
            }
        }
        self.text.extend(["<", &name]);
        for (name, value) in attributes {
            self.attribute(&name, value);
        }
        self.tag_ends.push(self.text.len());
        self.optional_space();
        if self.draw.percent(20) {
            self.text.push_str("/>");
        } else {
            self.text.push('>');
            self.content(depth);
            self.text.extend(["</", &name]);
            self.optional_space();
            self.text.push('>');
        }
        self.prefixes.truncate(outer_prefixes);
    }

    /// The attributes that mean something to the parser.
    fn declarations(&mut self) -> Vec<(String, Option<&'static str>)> {
        let mut attributes = Vec::new();
        if self.draw.uses("namespaces") {
            for prefix in ["q", "p"] {
                if self.draw.percent(12) {
                    self.prefixes.push(prefix);
                    attributes.push((format!("xmlns:{prefix}"), Some(self.draw.pick(URIS))));
                }
            }
            if self.draw.percent(12) {
                attributes.push(("xmlns".to_owned(), Some(self.draw.pick(&["", "u", "urn:a"]))));
            }
        }
        if self.draw.uses("xml attributes") && self.draw.percent(15) {
            let (name, value) = self.draw.pick(&[
                ("xml:space", "preserve"),
                ("xml:space", "preserve"),
                ("xml:space", "default"),
                ("xml:lang", "en"),
                ("xmlns:xml", "http://www.w3.org/XML/1998/namespace"),
            ]);
            attributes.push((name.to_owned(), Some(value)));
        }
        attributes
    }

    fn attribute(&mut self, name: &str, value: Option<&str>) {
        let quote = self.draw.pick(&["\"", "\"", "\"", "'"]);
        self.optional_space();
        self.text.extend([" ", name]);
        self.optional_space();
        self.text.push('=');
        self.optional_space();
        self.text.push_str(quote);
        match value {
            Some(value) => self.text.push_str(value),
            None if self.draw.percent(10) => {}
            None => self.characters(Some(quote)),
        }
        self.text.push_str(quote);
    }
}
