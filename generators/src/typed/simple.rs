//! Simple types, with values on both sides of each of their constraints.

use crate::atomic::{Kind, Quality, Type};
use crate::draw::{Draw, choose};
use crate::table::{one_of, table};

pub(super) struct Simple {
    /// The built-in type that it, its items or its first member derive from.
    pub(super) base: &'static Type,
    /// The content of its `simpleType`, unless it is built in.
    definition: Option<String>,
    values: Values,
}

enum Values {
    /// Those of the base type.
    Base,
    Listed {
        good: Vec<&'static str>,
        bad: Vec<&'static str>,
    },
    List,
    Union(&'static Type),
}

/// Three values in ascending order, and another spelling of the middle one.
const LADDERS: &[(Kind, [&str; 4])] = &[
    (Kind::Integer, ["-1", "0", "1", "+00"]),
    (Kind::Integer, ["9", "10", "11", "010"]),
    (Kind::Decimal, ["1.4999999999", "1.5", "1.5000000001", "1.50"]),
    (Kind::Double, ["0.09", "0.1", "INF", "1e-1"]),
    (Kind::Double, ["0.3", "0.30000000000000004", "0.31", "3.0000000000000004e-1"]),
    (Kind::Float, ["-INF", "1.0000001", "1.1", "1.00000012"]),
    (Kind::Date, ["1999-12-31Z", "2000-01-01Z", "2000-01-02Z", "2000-01-01+00:00"]),
    (
        Kind::DateTime,
        ["2000-01-01T12:00:00+01:00", "2000-01-01T12:00:00Z", "2000-01-01T12:00:00.001Z", "2000-01-01T07:00:00-05:00"],
    ),
    (Kind::Time, ["11:59:59", "12:00:00", "12:00:01", "12:00:00.0"]),
    (Kind::Year, ["1999", "2000", "2001", " 2000"]),
    (Kind::Duration, ["PT23H", "P1D", "P2D", "PT24H"]),
];

/// Values of length 1, 2 and 3.
const LENGTHS: &[(Kind, [&str; 3])] = &[
    (Kind::String, ["a", "ab", "abc"]),
    (Kind::String, [" ", " a", " a "]),
    (Kind::String, ["😀", "é😀", "&lt;&lt;é"]),
    (Kind::Uri, ["a", " ab ", "abc"]),
    (Kind::Hex, ["0a", "0a0b", "0a0b0c"]),
    (Kind::Base64, ["QQ==", "QUI=", "QUJD"]),
];

/// A base, a pattern, texts that match it and texts that do not.
const PATTERNS: &[(Kind, &str, &[&str], &[&str])] = &[
    (Kind::String, "[a-c]+", table!("a|abc"), table!("|ad|da|A| a")),
    (Kind::String, "a|bc", table!("a|bc"), table!("ac|abc")),
    (Kind::String, r"\d{2,3}", table!("12|123|１２"), table!("1|1234|1a")),
    (Kind::String, r"^a$", &["^a$"], &["a"]),
    (Kind::String, r"\i\c*", table!("a1|_-|é"), table!("1a|a b")),
    (Kind::String, r"[a-z-[aeiou]]\s?", table!("b|z "), table!("a|bb")),
    (Kind::String, r"\p{Lu}\P{Lu}", table!("Aa|É1"), table!("aa|AA")),
    (Kind::String, r"[^a].", table!("ba|b😀"), table!("ab|b|b&#10;")),
    (Kind::String, r"(\w\.)?\W", table!("a.-|_"), table!("a|ab-")),
    (Kind::Double, r".*e.*", &[], table!("1e0|1e7")),
    (Kind::Integer, r"0\d", &[], table!("01|00")),
    (Kind::Integer, r"\d{2}", table!("10|99"), table!("1|+10|01|100")),
    (Kind::Decimal, r"\d+\.\d+", table!("1.5|01.50"), table!("1|33.000|1.0")),
    (Kind::Boolean, "true|0", &["true"], table!("1|0|false")),
    (Kind::Hex, "[0-9a-f]*", table!("00|12"), table!("ff|FF")),
    (Kind::Date, ".*Z", &["2000-01-01Z"], table!("2000-01-01|2000-01-01+00:00")),
];

impl Simple {
    pub(super) fn new(draw: &mut Draw) -> Self {
        let base = built_in(draw);
        choose! { draw;
            12 => Self { base, definition: None, values: Values::Base },
            1 => Self { base, definition: Some(format!("<restriction base=\"{base}\"/>")), values: Values::Base },
            3 if draw.uses("facets") => bounded(draw),
            2 if draw.uses("facets") => measured(draw),
            3 if draw.uses("facets") => {
                let (kind, pattern, good, bad) = draw.pick(PATTERNS);
                restricted(kind, &facet("pattern", pattern), good, bad)
            },
            2 if draw.uses("facets") => assorted(draw),
            2 if draw.uses("lists") => {
                Self { base, definition: Some(format!("<list itemType=\"{base}\"/>")), values: Values::List }
            },
            3 if draw.uses("unions") => {
                let base = if draw.percent(55) { Kind::Integer.member(draw) } else { base };
                let other = draw.pick(&[Kind::String, Kind::Double, Kind::Boolean, Kind::Integer, Kind::Date]).base();
                let definition = Some(format!("<union memberTypes=\"{base} {other}\"/>"));
                Self { base, definition, values: Values::Union(other) }
            },
        }
    }

    /// The end of a declaration of this type, from just after its other attributes. With a `name`,
    /// a type that is not built in is defined in `globals`.
    pub(super) fn declare(&self, name: Option<&str>, globals: &mut String) -> String {
        match (&self.definition, name) {
            (None, _) => format!(" type=\"{}\"/>", self.base),
            (Some(definition), None) => format!("><simpleType>{definition}</></>"),
            (Some(definition), Some(name)) => {
                *globals += &format!("<simpleType name=\"{name}\">{definition}</>");
                format!(" type=\"{name}\"/>")
            }
        }
    }

    pub(super) fn is_built_in(&self) -> bool {
        self.definition.is_none()
    }

    pub(super) fn is_union(&self) -> bool {
        matches!(self.values, Values::Union(_))
    }

    pub(super) fn value(&self, draw: &mut Draw, quality: Quality) -> String {
        match &self.values {
            Values::Base => self.base.spelling(draw, quality),
            Values::Listed { good, bad } => draw
                .pick(if quality == Quality::Valid && !good.is_empty() || bad.is_empty() { good } else { bad })
                .to_owned(),
            Values::List if draw.percent(10) => String::new(),
            Values::List => {
                [&*self.base.valid(draw), one_of!(draw, " | |  |&#10;"), &self.base.spelling(draw, quality)].concat()
            }
            Values::Union(other) => draw.pick(&[self.base, other]).spelling(draw, quality),
        }
    }
}

/// A type that an element may have.
fn built_in(draw: &mut Draw) -> &'static Type {
    match Type::weighted(draw) {
        ty if ty.kind == Kind::Untyped || matches!(ty.name, "xs:ID" | "xs:IDREF" | "xs:ENTITY") => Kind::Boolean.base(),
        ty => ty,
    }
}

fn facet(name: &str, value: &str) -> String {
    format!("<{name} value=\"{value}\"/>")
}

fn restricted(kind: Kind, facets: &str, good: &[&'static str], bad: &[&'static str]) -> Simple {
    let definition = Some(format!("<restriction base=\"{}\">{facets}</>", kind.base()));
    Simple { base: kind.base(), definition, values: Values::Listed { good: good.to_vec(), bad: bad.to_vec() } }
}

fn bounded(draw: &mut Draw) -> Simple {
    let (kind, [low, middle, high, same]) = draw.pick(LADDERS);
    let (name, good, bad): (_, &[_], &[_]) = match draw.below(5) {
        0 => ("minInclusive", &[middle, same, high], &[low]),
        1 => ("maxInclusive", &[middle, same, low], &[high]),
        2 => ("minExclusive", &[high], &[middle, same, low]),
        3 => ("maxExclusive", &[low], &[middle, same, high]),
        _ => ("enumeration", &[middle, same], &[low, high]),
    };
    restricted(kind, &facet(name, middle), good, bad)
}

fn measured(draw: &mut Draw) -> Simple {
    let (kind, [short, exact, long]) = draw.pick(LENGTHS);
    let (name, good, bad): (_, &[_], &[_]) = match draw.below(3) {
        0 => ("length", &[exact], &[short, long]),
        1 => ("minLength", &[exact, long], &[short, ""]),
        _ => ("maxLength", &[exact, short], &[long]),
    };
    restricted(kind, &facet(name, "2"), good, bad)
}

/// The other facets, and facets together.
fn assorted(draw: &mut Draw) -> Simple {
    let (kind, facets, good, bad) = draw.pick(&[
        (Kind::Decimal, r#"<totalDigits value="3"/>"#, table!("999|1.25|001.250|-0.12"), table!("1000|1.255|99.99")),
        (Kind::Decimal, r#"<fractionDigits value="1"/>"#, table!("1.5|1.50|100"), table!("1.25|0.01")),
        (
            Kind::String,
            r#"<enumeration value="a"/><enumeration value="b c"/>"#,
            table!("a|b c"),
            table!("A| a|b|b  c|"),
        ),
        (Kind::String, r#"<whiteSpace value="collapse"/><maxLength value="3"/>"#, table!(" a  b |a&#9;"), &["a b c"]),
        (Kind::String, r#"<whiteSpace value="replace"/>"#, table!(" a&#9;b|a&#13;&#10;"), &[]),
        (Kind::String, r#"<pattern value="a"/><pattern value="b"/>"#, table!("a|b"), &["ab"]),
        (Kind::Float, r#"<minInclusive value="1"/><maxInclusive value="9"/>"#, table!("1|9e0"), table!("0|INF|NaN")),
    ]);
    restricted(kind, facets, good, bad)
}
