//! Compares XML fragments as trees, with a parser that is not the reference's.

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{LocalName, NamespaceResolver, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use super::digits::Floats;

/// Whether both are well-formed and differ only in what a serializer is free to choose: escapes,
/// quotes, empty-element tags, the order of attributes, prefixes and where they are declared.
pub(crate) fn same(left: &str, right: &str) -> bool {
    same_but_for_digits(left, right, Floats::default())
}

/// The same, where the digits of floats are free too.
pub(super) fn same_but_for_digits(left: &str, right: &str, floats: Floats) -> bool {
    let (Some(left), Some(right)) = (pieces(left), pieces(right)) else { return false };
    let same_attribute = |(a, b): (&(Name, String), &(Name, String))| a.0 == b.0 && floats.same_text(&a.1, &b.1);
    let same_piece = |pair: (&Piece, &Piece)| match pair {
        (Piece::Text(a), Piece::Text(b)) => floats.same_text(a, b),
        (Piece::Start(name, a), Piece::Start(other, b)) => {
            name == other && a.len() == b.len() && a.iter().zip(b).all(same_attribute)
        }
        (a, b) => a == b,
    };
    left.len() == right.len() && left.iter().zip(&right).all(same_piece)
}

#[derive(PartialEq)]
enum Piece {
    Start(Name, Vec<(Name, String)>),
    End,
    Text(String),
    Comment(String),
    Instruction { target: String, data: String },
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Name {
    namespace: String,
    local: String,
}

fn pieces(xml: &str) -> Option<Vec<Piece>> {
    let mut reader = NsReader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut pieces = Vec::new();
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) => pieces.push(start(&tag, reader.resolver())?),
            Event::End(_) => pieces.push(Piece::End),
            Event::Text(text) => push_text(&mut pieces, &text.xml10_content()),
            Event::CData(text) => push_text(&mut pieces, &text.xml10_content()),
            Event::GeneralRef(reference) => match reference.resolve_char_ref().ok()? {
                Some(character) => push_text(&mut pieces, character.encode_utf8(&mut [0; 4])),
                None => push_text(&mut pieces, resolve_xml_entity(&reference)?),
            },
            Event::Comment(text) => pieces.push(Piece::Comment(text.xml10_content().into_owned())),
            Event::PI(instruction) => pieces.push(Piece::Instruction {
                target: instruction.target().to_owned(),
                data: instruction.content().trim_ascii_start().to_owned(),
            }),
            Event::Decl(_) => {}
            Event::Empty(_) | Event::DocType(_) => return None,
            Event::Eof => return Some(pieces),
        }
    }
}

fn start(tag: &BytesStart, resolver: &NamespaceResolver) -> Option<Piece> {
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute.ok()?;
        if attribute.key.as_namespace_binding().is_none() {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
            attributes.push((name(resolver.resolve_attribute(attribute.key))?, value.into_owned()));
        }
    }
    attributes.sort();
    Some(Piece::Start(name(resolver.resolve_element(tag.name()))?, attributes))
}

fn name((namespace, local): (ResolveResult, LocalName)) -> Option<Name> {
    let namespace = match namespace {
        ResolveResult::Bound(namespace) => quick_xml::escape::unescape(namespace.into_inner()).ok()?.into_owned(),
        ResolveResult::Unbound => String::new(),
        ResolveResult::Unknown(_) => return None,
    };
    Some(Name { namespace, local: local.into_inner().to_owned() })
}

fn push_text(pieces: &mut Vec<Piece>, more: &str) {
    match pieces.last_mut() {
        Some(Piece::Text(text)) => text.push_str(more),
        _ if more.is_empty() => {}
        _ => pieces.push(Piece::Text(more.to_owned())),
    }
}

#[cfg(test)]
mod tests {
    use super::same;

    #[test]
    fn what_a_serializer_may_choose_is_no_difference() {
        for (left, right) in [
            ("<a/>", "<a></a>"),
            (r#"<a x="1" y="&quot;"/>"#, r#"<a y='"' x='1' />"#),
            ("a&gt;b&#x0D;&#x20;", "a>b&#13; "),
            ("<a>x<![CDATA[<]]>y</a>", "<a>x&lt;y</a>"),
            (r#"<p:a xmlns:p="u"><p:b/></p:a>"#, r#"<a xmlns="u" xmlns:q="v"><b xmlns="u"/></a>"#),
            ("<?go ?>", "<?go?>"),
            ("&#x0001F600;", "😀"),
        ] {
            assert!(same(left, right), "{left} and {right}");
        }
    }

    #[test]
    fn anything_else_is() {
        for (left, right) in [
            ("<a/><b/>", "<a><b/></a>"),
            ("<a> </a>", "<a/>"),
            ("1 2", "1  2"),
            ("&#xD;", "\r"),
            (r#"<a x="&#xA;"/>"#, "<a x=\"\n\"/>"),
            (r#"<a xmlns="u"/>"#, "<a/>"),
            (r#"<a xmlns:p="u" p:x="1"/>"#, r#"<a xmlns="u" x="1"/>"#),
            ("<!--a-->", "<!--b-->"),
            ("<a>", "<a/>"),
            ("&nbsp;", "&nbsp;"),
            ("<p:a/>", "<q:a/>"),
        ] {
            assert!(!same(left, right), "{left} and {right}");
        }
    }
}
