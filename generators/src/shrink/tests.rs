use super::{Grammar, is_one_element, variants};
use crate::draw::Draw;

#[track_caller]
fn offers(grammar: Grammar, text: &str, wanted: &[&str]) {
    let offered: Vec<String> = variants(text, grammar).collect();
    for variant in wanted {
        assert!(offered.iter().any(|offer| offer == variant), "{variant} is not among {offered:#?}");
    }
}

#[test]
fn elements_are_dropped_hoisted_and_emptied() {
    let wanted = ["<b k='12'>x</b>", "<a><b>x</b><c/></a>", "<a><c/></a>", "<a/>", "<a><b k='2'>x</b><c/></a>"];
    offers(Grammar::Xml, "<a><b k='12'>x</b><c/></a>", &wanted);
}

#[test]
fn a_reference_is_one_character() {
    assert_eq!(variants("&amp;x", Grammar::Xml).collect::<Vec<_>>(), ["", "x", "&amp;"]);
}

#[test]
fn paths_lose_steps_predicates_and_operands() {
    let wanted = ["/r/a/b", "//b", "/r/a[@k = 1]/b", "/r/a[c]/b", "/r/a[@k = 1 or c]", "/r/a[1]/b"];
    offers(Grammar::XQuery, "/r/a[@k = 1 or c]/b", &wanted);
}

#[test]
fn flwor_clauses_are_dropped_and_inlined() {
    offers(Grammar::XQuery, "for $v in /a where $v/b return $v", &["for $v in /a return $v", "/a"]);
    offers(Grammar::XQuery, "let $v := 7 return $v * 2", &["7 * 2"]);
}

#[test]
fn constructors_shrink_inside_and_out() {
    offers(Grammar::XQuery, "<e k=\"{1 < 2}\">x{3, 4}</e>", &["<e>x{3, 4}</e>", "<e k=\"{1 < 2}\">x{4}</e>", "1 < 2"]);
}

#[test]
fn scripts_shrink_inside_their_literals() {
    let script = "select cast('<a k=''1''><b/></a>' as xml).query('/a[@k = ''1'']'), 2";
    let wanted = [
        "select cast('<a k=''1''/>' as xml).query('/a[@k = ''1'']'), 2",
        "select cast('<a k=''1''><b/></a>' as xml).query('/a'), 2",
        "select cast('<a k=''1''><b/></a>' as xml), 2",
        "select 2",
    ];
    offers(Grammar::Sql, script, &wanted);
}

#[test]
fn variables_are_joined_to_their_values_and_inlined() {
    offers(Grammar::Sql, "DECLARE @x xml\nSET @x = '<a/>'\nSELECT @x", &["DECLARE @x xml = '<a/>'\nSELECT @x"]);
    offers(Grammar::Sql, "declare @x xml = '<a/>'; select @X", &["select cast('<a/>' as xml)"]);
}

#[test]
fn a_declaration_goes_with_its_instances() {
    let script = "select '<s><element name=\"n\"/><t/></s>', '<r><n>1</n></r>'";
    offers(Grammar::SqlFrame, script, &["select '<s><t/></s>', '<r></r>'"]);
}

#[test]
fn a_document_is_one_element() {
    assert!(is_one_element("<a><b/>x</a>"));
    assert!(!["", "x", "<a/><b/>", "<a/>x", "<!--a-->"].into_iter().any(is_one_element));
}

#[test]
fn any_text_has_only_shorter_variants() {
    let pieces: Vec<&str> = "<a|</a>|>|/>| k=|\"|'|''|{|}|(|)|[|]|é|&|;|<!--|<?|(:|--|/*| |\n|for $v in | return |if |\
        declare @x |set @x|=|select | as |.query('|0x|1|,|/|*|::|N'|'+char(1)+'|let $v := |$v"
        .split('|')
        .collect();
    let mut draw = Draw::new(1, 0);
    for _ in 0..3000 {
        let text: String = (0..draw.below(12)).map(|_| draw.pick(&pieces)).collect();
        for grammar in [Grammar::Sql, Grammar::Xml, Grammar::XQuery] {
            assert!(variants(&text, grammar).all(|variant| variant.len() < text.len()), "{text}");
        }
    }
}

#[test]
fn deep_nesting_is_no_danger() {
    for unit in ["(", "<a>", "<a>{", "for $v in 1 return "] {
        let script = format!("select (((@x.query('{}')", unit.repeat(5000));
        assert!(variants(&script, Grammar::Sql).next().is_some());
    }
}
