//! Properties of the parser and the serializer, and the places of faults. The rules are shown one
//! by one in the corpus.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::context::Context;
use crate::fault::{Fault, Result};

fn round_trip(source: Source, whitespace: Whitespace) -> Result<String> {
    let cx = Context::default();
    serialize(&parse(source, whitespace, &cx)?, Destination::Cast, &cx)
}

#[track_caller]
fn assert_fault(source: Source, number: u32, line: usize, character: usize) {
    let Err(Fault::Error(error)) = round_trip(source, Whitespace::Strip) else { panic!("{source:?} is accepted") };
    let place = format!("XML parsing: line {line}, character {character}, ");
    assert!(error.number == number && error.message.starts_with(&place), "{source:?} gives {error}");
}

#[test]
fn each_fault_has_its_number_and_character() {
    for (text, number, character) in [
        ("<doc>", 9400, 5),
        ("<doc k='v", 9400, 9),
        ("<doc k", 9414, 6),
        ("<doc k=", 9413, 7),
        ("<doc/", 9412, 5),
        ("<doc></doc", 9412, 10),
        ("<doc k='1'm='2'/>", 9410, 11),
        ("<doc k='1<'/>", 9415, 10),
        ("&quo", 9411, 4),
        ("& ", 9421, 2),
        ("&nbsp;", 9448, 6),
        ("&#xG;", 9416, 4),
        ("&#X41;", 9417, 3),
        ("&#xFFFE;", 9420, 8),
        ("&#99999999999;", 9420, 14),
        ("é𐌀\u{B}", 9420, 3),
        ("<!--\u{FFFE}-->", 9420, 5),
        ("<!-- --> </doc>", 9455, 11),
        ("<doc/></doc>", 9436, 12),
        ("<9/>", 9455, 2),
        ("<p:/>", 9455, 4),
        ("<p:q:r/>", 9456, 5),
        ("ab]]>", 9454, 3),
        ("<![CDATE[]]>", 9423, 8),
        ("<!-x", 9424, 4),
        ("<!--a--->", 9412, 8),
        ("<!ENTITY", 9422, 3),
        ("<?go?x?>", 9451, 5),
        ("<?a:b?>", 9457, 4),
        ("<d/><?xml version='1.0'?>", 9438, 10),
        ("<?Xml?>", 9439, 6),
        ("<?xml?>", 9441, 7),
        ("<?xml encoding='utf-16'?>", 9441, 15),
        ("<?xml version='1.1'?>", 9441, 19),
        ("<?xml version='1.0' encoding='utf8'?>", 9401, 37),
        ("<d xmlns:xmlns='u'/>", 9465, 20),
        ("<d xmlns:xml='u'/>", 9464, 18),
        ("<q:d k='' k='' xmlns:p=''/>", 9460, 27),
        ("<q:d k='' k=''/>", 9459, 16),
        ("<d k='' k='' q:k=''/>", 9437, 21),
        ("<d xmlns:p='u'/><p:d/>", 9459, 22),
    ] {
        assert_fault(Source::Unicode(text), number, 1, character);
    }
}

#[test]
fn every_kind_of_line_end_is_one_break_and_a_mark_is_no_character() {
    assert_fault(Source::Unicode("a\nb\r\nc\rd<>"), 9455, 4, 3);
    assert_fault(Source::Unicode("\u{FEFF}<>"), 9455, 1, 2);
}

#[test]
fn bytes_that_are_no_character_are_illegal_wherever_they_stand() {
    assert_fault(Source::Binary(b"<d\xFF/>"), 9420, 1, 3);
    assert_fault(Source::Binary(b"\xFF\xFEa\0\0\xD8b\0"), 9420, 1, 2);
    assert_fault(Source::CodePage("<?xml version='1.0' encoding='us-ascii'?>é"), 9420, 1, 42);
}

#[test]
fn a_duplicate_is_found_among_many_attributes() {
    let attributes: String = (0..50).map(|n| format!(" k{n:02}=''")).collect();
    assert!(round_trip(Source::Unicode(&format!("<d{attributes}/>")), Whitespace::Strip).is_ok());
    for repeated in ["k00", "k49"] {
        assert_fault(Source::Unicode(&format!("<d{attributes} {repeated}=''/>")), 9437, 1, 361);
    }
}

#[test]
fn an_inner_declaration_ends_with_its_element() {
    let text = "<p:a xmlns:p='outer'><p:b xmlns:p='inner'/><p:c/></p:a>";
    let document = parse(Source::Unicode(text), Whitespace::Strip, &Context::default()).unwrap();
    let uris: Vec<_> = document.descendants(NodeId::ROOT).map(|node| document.name(node).uri.as_str()).collect();
    assert_eq!(uris, ["outer", "inner", "outer"]);
}

#[test]
fn one_name_keeps_each_of_many_prefixes() {
    let text: String = (0..30_000).map(|n| format!(r#"<p{n}:a xmlns:p{n}="u"/>"#)).collect();
    assert!(round_trip(Source::Unicode(&text), Whitespace::Strip) == Ok(text));
}

#[test]
fn names_share_a_long_uri() {
    let text = format!("<a xmlns='{}'><b/></a>", "u".repeat(1000));
    let document = parse(Source::Unicode(&text), Whitespace::Strip, &Context::default()).unwrap();
    let uris: Vec<_> = document.descendants(NodeId::ROOT).map(|node| document.name(node).uri.as_ptr()).collect();
    assert_eq!(uris, [uris[0]; 2]);
}

fn markup_soup() -> impl Strategy<Value = String> {
    let pieces = "<d>|</d>|<e/>|<e k='|'/>|<p:e xmlns:p='u'/>|<!--|-->|<?go |?>|<![CDATA[|]]>|&#13;|&#32;|&lt;|\"|>| \
        |\t|\r|\n|é|\u{FF21}|𐌀|<?xml version='1.0'| encoding='utf-8'";
    let pieces: Vec<_> = pieces.split('|').collect();
    prop::collection::vec(prop::sample::select(pieces), 0..7).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn what_is_serialized_parses_to_the_same_value(text in markup_soup()) {
        if let Ok(first) = round_trip(Source::Unicode(&text), Whitespace::Preserve) {
            prop_assert_eq!(round_trip(Source::Unicode(&first), Whitespace::Strip), Ok(first.clone()));
        }
    }

    #[test]
    fn utf16_bytes_give_what_their_characters_give(text in markup_soup()) {
        let bytes: Vec<u8> = [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect();
        let direct = round_trip(Source::Unicode(&text), Whitespace::Strip);
        prop_assert_eq!(round_trip(Source::Binary(&bytes), Whitespace::Strip), direct);
    }
}
