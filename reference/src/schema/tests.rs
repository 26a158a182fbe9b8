//! The matchers against independent ones, and input that is built to be slow. The corpus has the rest.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::pattern::{Pattern, PatternError};
use super::{Collection, Form, validate};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::xml::{self, Document, Source, Whitespace, XS_NAMESPACE};

fn parse(text: &str) -> Document {
    xml::parse(Source::Unicode(text), Whitespace::Strip, &Context::default()).unwrap()
}

fn compile(components: &str) -> Result<Collection> {
    let schema = format!(r#"<xs:schema xmlns:xs="{XS_NAMESPACE}">{components}</xs:schema>"#);
    Collection::compile(&parse(&schema), &Context::default())
}

fn root_with(particle: &str) -> String {
    format!(
        r#"<xs:element name="r"><xs:complexType><xs:sequence>{particle}</xs:sequence></xs:complexType></xs:element>"#
    )
}

fn is_valid(collection: &Collection, children: &str) -> bool {
    let children: String = children.chars().map(|name| format!("<{name}/>")).collect();
    validate(collection, Form::Document, &parse(&format!("<r>{children}</r>")), &Context::default()).is_ok()
}

fn matches(pattern: &str, text: &str) -> bool {
    let cx = Context::default();
    Pattern::new(pattern, &cx).unwrap().matches(text, &cx).unwrap()
}

/// A particle over one-letter elements, as XSD and as a regular expression.
fn particles() -> impl Strategy<Value = (String, String)> {
    let occurs = || {
        prop::sample::select(vec![
            ("1", "1"),
            ("1", "1"),
            ("0", "1"),
            ("0", ""),
            ("1", ""),
            ("2", "2"),
            ("2", "3"),
            ("0", "2"),
        ])
        .prop_map(|(min, max)| {
            let most = if max.is_empty() { "unbounded" } else { max };
            (format!(r#"minOccurs="{min}" maxOccurs="{most}""#), format!("{{{min},{max}}}"))
        })
    };
    let element = ("[a-c]", occurs()).prop_map(|(name, (bounds, count))| {
        (format!(r#"<xs:element name="{name}" {bounds}/>"#), format!("{name}{count}"))
    });
    element.prop_recursive(3, 6, 3, move |inner| {
        (prop::collection::vec(inner, 1..4), any::<bool>(), occurs()).prop_map(
            |(members, is_choice, (bounds, count))| {
                let (xsd, regex): (Vec<_>, Vec<_>) = members.into_iter().unzip();
                let (tag, separator) = if is_choice { ("choice", "|") } else { ("sequence", "") };
                (
                    format!("<xs:{tag} {bounds}>{}</xs:{tag}>", xsd.concat()),
                    format!("({}){count}", regex.join(separator)),
                )
            },
        )
    })
}

/// Every word of up to five letters.
fn words() -> Vec<String> {
    let longer = |words: &Vec<String>| {
        Some(words.iter().flat_map(|word| ['a', 'b', 'c'].map(|c| format!("{word}{c}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(6).flatten().collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::with_cases(150) })]

    #[test]
    fn both_matchers_agree_with_the_regex_crate((xsd, expression) in particles()) {
        let cx = Context::default();
        let regex = regex::Regex::new(&format!("^{expression}$")).unwrap();
        let pattern = Pattern::new(&expression, &cx).unwrap();
        let collection = compile(&root_with(&xsd));
        if let Err(fault) = &collection {
            prop_assert!(matches!(fault, Fault::Error(error) if [0, 6916].contains(&error.number)), "{fault:?}");
        }
        for word in words() {
            let expected = regex.is_match(&word);
            prop_assert_eq!(pattern.matches(&word, &cx), Ok(expected), "{}", word);
            if let Ok(collection) = &collection {
                prop_assert_eq!(is_valid(collection, &word), expected, "{}", word);
            }
        }
    }

    #[test]
    fn any_pattern_is_read_or_refused_within_its_text(text in r"[a\-^\[\](){}|?*,1\\dp]{0,12}") {
        if let Err(PatternError::Syntax(offset)) = Pattern::new(&text, &Context::default()) {
            prop_assert!(offset <= text.len());
        }
    }
}

#[test]
fn patterns_have_the_syntax_of_xml_schema() {
    for (pattern, yes, no) in [
        ("^a$", "^a$", "a"),
        ("[a-z-[aeiou]]+", "xyz", "xaz"),
        (r"[^\s-[1]]", "2", "1"),
        (r"\i\c*", "_a:b-1", "1a"),
        (r"\d\w", "٣é", "3_"),
        (r"\p{Lu}\P{Lu}\p{Zl}", "Aa\u{2028}", "AA\u{2028}"),
        (r"\p{IsBasicLatin}\p{IsGreek}\p{IsLatin-1Supplement}", "aβé", "aβa"),
        ("[+-]?[-.]", "--", ",."),
        (".", "😀", "\n"),
        ("a|", "", "aa"),
    ] {
        assert!(matches(pattern, yes) && !matches(pattern, no), "{pattern}");
    }
    for pattern in ["(a", "a)", "a**", "a+?", "(?:a)", "[]", "[z-a]", r"\b", r"\/", "a{2,1}", r"\p{Greek}", r"[a-\d]"] {
        assert!(matches!(Pattern::new(pattern, &Context::default()), Err(PatternError::Syntax(_))), "{pattern}");
    }
}

#[test]
fn a_pattern_neither_backtracks_nor_grows_without_bound() {
    assert!(!matches("(a*)*(a|aa)+b", &"a".repeat(20_000)));
    let refusal = Pattern::new("((a{999}){999}){999}", &Context::default()).unwrap_err();
    assert_eq!(refusal, PatternError::Limit(Limit::PATTERN_SIZE));
}

#[test]
fn occurrence_bounds_are_counted_not_written_out() {
    let particle = r#"<xs:sequence maxOccurs="2147483647">
        <xs:element name="a" minOccurs="3" maxOccurs="2000000000"/><xs:element name="b"/></xs:sequence>"#;
    let collection = compile(&root_with(particle)).unwrap();
    assert!(is_valid(&collection, &"aaab".repeat(500)));
    assert!(!is_valid(&collection, "aaabaab"));
}

#[test]
fn groups_that_double_at_each_level_are_refused() {
    let group = |level: usize| {
        let inner = format!(r#"<xs:group ref="g{}"/>"#, level + 1).repeat(2);
        format!(r#"<xs:group name="g{level}"><xs:sequence>{inner}</xs:sequence></xs:group>"#)
    };
    let last = r#"<xs:group name="g60"><xs:sequence><xs:element name="a"/></xs:sequence></xs:group>"#;
    let groups: String = (0..60).map(group).collect();
    assert_eq!(compile(&(groups + last)).unwrap_err(), Limit::CONTENT_MODEL_SIZE.into());
}

#[test]
fn a_long_chain_of_types_is_refused_in_either_order() {
    let step = |n: usize| format!(r#"<xs:simpleType name="t{n}"><xs:restriction base="t{}"/></xs:simpleType>"#, n + 1);
    let last = r#"<xs:simpleType name="t500"><xs:restriction base="xs:int"/></xs:simpleType>"#;
    for chain in [(0..500).map(step).collect::<String>(), (0..500).rev().map(step).collect()] {
        assert_eq!(compile(&(chain + last)).unwrap_err(), Limit::XSD_NESTING.into());
    }
}
