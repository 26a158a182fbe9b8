//! Spellings of atomic values. Each can stand as it is in XML text, in an attribute and in a string literal.

use super::{HUGE, Kind, Type, calendar};
use crate::draw::{Draw, choose};
use crate::table::{one_of, table};

/// How a spelling stands to its type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quality {
    /// Every processor must accept it.
    Valid,
    /// None may, though it is close to a valid one.
    Invalid,
    /// It is at or past a limit that the standard leaves to the processor.
    Extreme,
}

impl Quality {
    pub(crate) fn any(draw: &mut Draw) -> Self {
        choose! { draw;
            6 => Self::Valid,
            3 if draw.uses("invalid values") => Self::Invalid,
            3 if draw.uses("extreme values") => Self::Extreme,
        }
    }
}

/// Spellings of each quality, for a type or for a part of one.
pub(super) struct Spellings {
    pub(super) valid: &'static [&'static str],
    pub(super) invalid: &'static [&'static str],
    pub(super) extreme: &'static [&'static str],
}

impl Spellings {
    pub(super) fn of(&self, quality: Quality) -> &'static [&'static str] {
        match quality {
            Quality::Valid => self.valid,
            Quality::Invalid => self.invalid,
            Quality::Extreme => self.extreme,
        }
    }
}

/// Strings that differ in case, by trailing space, in code point against collation order, and in UTF-16 order.
pub(crate) const TEXTS: &[&str] = table!(
    "a|b|A|B|ab|abc|aB|a b|a | a|abcde|10|9|1|true|é|É|e|ß|ÿ|ǆ|İ|σς|€|日本|😀|a😀b|𐐀|&#xFFFD;|&#xE000;
    &lt;|&amp;|&gt;|&quot;|'|]]&gt;|a&#9;b|a&#10;b|a&#13;|&#x20;| a  b |&#xA0;|%|_|"
);

const INTEGER: Spellings = Spellings {
    valid: &[],
    invalid: table!("|+|-|--1|+-1|1.0|1.|.0|1e0|1 2|- 1|0x1|1,000|1_0|１|1L|x|INF|true|&#xA0;1"),
    extreme: table!(
        "9999999999999999999999999999|-9999999999999999999999999999|10000000000000000000000000000
        -10000000000000000000000000000|9223372036854775808|18446744073709551616|9007199254740993
        000000000000000000000000000000000000000001|99999999999999999999999999999999999999"
    ),
};
const DECIMAL: Spellings = Spellings {
    valid: table!(
        "0|-0|0.0|-0.0|+0.|.5|-.5|5.|1.0|1.50|+1.5|001.100|2.5|-2.5|3.5|-1.5|0.1|0.49|0.999|-0.999|100|1000000
        0.000001|0.0000001|0.0000000001|123456.789|1234567.5|16777217|0.3333333333|1.23456789"
    ),
    invalid: table!("|.|+|-.|1e0|1E2|1..0|1.0.0|1,5|1 .5|- 1|--1|INF|NaN|$1|1.5d|0x1|１|x"),
    extreme: table!(
        "0.00000000005|0.00000000004|-0.00000000005|-0.00000000001|0.12345678905|0.99999999995|1.00000000015
        9999999999999999999999999999.9999999999|9999999999999999999999999999.99999999995|0.123456789012345678
        10000000000000000000000000000|-9999999999999999999999999999|1.000000000000000000000000000000000000000"
    ),
};
const FLOATING: Spellings = Spellings {
    valid: table!(
        "0|-0|0.0|-0.0e0|0E5|1|-1|+1|1.|.5|-.5|1.5|2.5|-2.5|-0.25|0.1|1e0|1E+2|1e-2|01.10e01|100000|999999|999999.9
        1000000|1e6|-1e6|1000001|1234567|0.000001|1e-6|-1e-6|0.0000009|1.1e-6|1e-7|1e10|1e21|1.5e-10|16777216
        16777217|1.2345678|0.33333333333333331|0.30000000000000004|123456.78901234567|INF|-INF"
    ),
    invalid: table!("|.|e1|1e|1e+|1e1.5|1 e1|1d0|1f|0x1p0|inf|Inf|Infinity|-INFINITY|nan|-NaN|1,5|--1|x"),
    extreme: table!(
        "NaN|NaN|NaN|+INF|3.4028234e38|3.4028236e38|-3.5e38|1e39|1.17549435e-38|1e-38|1.4e-45|1e-46|-1e-46|1e308
        1.7976931348623157e308|1.8e308|-1e309|2.2250738585072014e-308|4.9e-324|1e-400|-1e-400|1e28|9.9e27|-1e28
        1e-10|5e-11|-1e-11|9007199254740993|9.223372036854775807e18|999999.9999999999|999999.97|9.9999999999999995e-7"
    ),
};
const BOOLEAN: Spellings =
    Spellings { valid: table!("true|false|1|0"), invalid: table!("|TRUE|False|yes|t|2|-1|01|+1|1.0|-0"), extreme: &[] };
const HEX: Spellings = Spellings {
    valid: table!("|00|FF|ff|0aB1|0000|DEADBEEF|414243|fbff"),
    invalid: table!("0|FFF|0G|0x00|00 01|-1|é"),
    extreme: &[],
};
const BASE64: Spellings = Spellings {
    valid: table!("|AA==|QQ==|QUI=|QUJD|QUJDRA==|+/8=|QU JD|Q Q = =|QUJD&#10;RA==|////"),
    invalid: table!("Q|QQ|QQ=|QUI|QR==|QUJ=|=|====|QQ==QQ==|Q===|QU-_|QUJD="),
    extreme: &[],
};
const URI: Spellings = Spellings {
    valid: table!("|a|urn:a|http://example.com/a?b=c&amp;d#e|../a|#a|A%20b|a b|é"),
    invalid: &[],
    extreme: table!("%|%zz|a#b#c|:|http://[|\\|a  b"),
};
const LANGUAGE: Spellings = Spellings {
    valid: table!("en|EN|en-US|x-a1|abcdefgh|de-CH-1996"),
    invalid: table!("|abcdefghi|en_US|en-|-en|1a|en-123456789|e n|é"),
    extreme: &[],
};
const NAME: Spellings = Spellings {
    valid: table!("a|A1|_a|a-b.c|é|名|a·b"),
    invalid: table!("|1a|-a|.a|a b|a/b|·a|a&amp;"),
    extreme: table!("a:b|:a|a:|a:b:c|𐐀"),
};
const NAME_TOKEN: Spellings =
    Spellings { valid: table!("a|1|-.|a:b|é·"), invalid: table!("|a b|a,b|a/"), extreme: &["𐐀"] };
const DURATION: Spellings = Spellings {
    valid: table!(
        "P1Y|P1M|P1D|PT1H|PT1M|PT1S|P0Y|PT0S|-PT0S|-P1D|P12M|P13M|PT24H|PT60M|PT60S|PT90M|PT3600S|P30D|P365D
        P1Y2M3DT4H5M6.7S|-P1Y2M3DT4H5M6S|P0Y0M0DT0H0M0.0S|P01Y|PT1.500S|PT0.001S|P1YT1S"
    ),
    invalid: table!("|P|PT|P1DT|1Y|P1|+P1Y|P-1Y|P1S|PT1Y|P1M1Y|P1.5Y|PT1.5M|P1W|p1y|P1Y1Y|P 1Y|PT1,5S"),
    extreme: table!(
        "P9999M|P10000M|P9999D|P10000D|PT9999H|PT10000H|PT10000M|PT9999.999S|PT10000S|P2147483647Y|P2147483648Y
        -P2147483648Y|PT0.0004S|PT0.0005S|PT0.9999S|-PT0.0015S|PT1.2345S|PT59.9995S|PT1.S|PT.5S"
    ),
};

impl Type {
    /// A spelling of that quality, or a valid one if the type has none such.
    pub(crate) fn spelling(&self, draw: &mut Draw, quality: Quality) -> String {
        let text = self.bare_spelling(draw, quality);
        if draw.uses("padded values") && draw.percent(10) {
            return [one_of!(draw, "| |&#9;|&#10; "), &text, one_of!(draw, "| |  |&#13;")].concat();
        }
        text
    }

    pub(crate) fn valid(&self, draw: &mut Draw) -> String {
        self.bare_spelling(draw, Quality::Valid)
    }

    fn bare_spelling(&self, draw: &mut Draw, quality: Quality) -> String {
        let spellings = match (self.kind, quality) {
            (Kind::Integer, Quality::Valid) => return self.integer(draw),
            (Kind::Integer, Quality::Invalid) if draw.percent(50) => match self.bounds {
                (least, _) if least > -HUGE && draw.percent(50) => return (least - 1).to_string(),
                (_, greatest) if greatest < HUGE => return (greatest + 1).to_string(),
                _ => INTEGER,
            },
            (Kind::Integer, _) => INTEGER,
            (Kind::Decimal, Quality::Valid) if draw.percent(35) => return decimal(draw, 6, 10),
            (Kind::Decimal, Quality::Extreme) if draw.percent(30) => return decimal(draw, 29, 13),
            (Kind::Decimal, _) => DECIMAL,
            (Kind::Float | Kind::Double, Quality::Valid) if draw.percent(35) => return floating(draw),
            (Kind::Float | Kind::Double, _) => FLOATING,
            (Kind::Boolean, _) => BOOLEAN,
            (Kind::Hex, _) => HEX,
            (Kind::Base64, _) => BASE64,
            (Kind::Uri, _) => URI,
            (Kind::Duration, _) => DURATION,
            (Kind::String | Kind::Untyped, _) => match self.name {
                "xs:language" => LANGUAGE,
                "xs:NMTOKEN" => NAME_TOKEN,
                "xs:Name" | "xs:NCName" | "xs:ID" | "xs:IDREF" | "xs:ENTITY" => NAME,
                _ => return draw.pick(TEXTS).to_owned(),
            },
            (kind, _) => return calendar::spelling(draw, kind, quality),
        };
        draw.pick(Some(spellings.of(quality)).filter(|texts| !texts.is_empty()).unwrap_or(spellings.valid)).to_owned()
    }

    /// A bound of this integer type or a neighbour of one, which may lie outside the type.
    pub(crate) fn near_bound(&self, draw: &mut Draw) -> i128 {
        // The standard promises 18 digits.
        let bound = |bound: i128| if bound.abs() == HUGE { bound / 10_i128.pow(11) } else { bound };
        bound(draw.pick(&[self.bounds.0, self.bounds.1])) + draw.pick(&[-1, 0, 0, 1])
    }

    fn integer(&self, draw: &mut Draw) -> String {
        let value = choose! { draw;
            4 => self.near_bound(draw),
            4 => draw.pick(&[0, 1, -1, 2, 7, -7, 10, 42, 100, 999_999, 1_000_000]),
            2 => ((1 << draw.pick(&[7, 8, 15, 16, 24, 31, 32, 53])) + draw.pick(&[-1, 0, 1])) * draw.pick(&[1, -1]),
        };
        let value = value.clamp(self.bounds.0, self.bounds.1);
        let sign = choose! { draw;
            12 => if value < 0 { "-" } else { "" },
            1 if value >= 0 && self.bounds.1 > 0 => "+",
            3 if value == 0 && self.bounds.0 < 0 => "-",
        };
        format!("{sign}{}{}", if draw.percent(10) { "00" } else { "" }, value.abs())
    }
}

/// Digits that are rich in the runs of 0 and 9 and the 5s that rounding turns on.
fn digits(draw: &mut Draw, count: usize) -> String {
    let alphabet = draw.pick(&["0123456789", "0123456789", "0001", "9995", "05"]).as_bytes();
    (0..count).map(|_| char::from(draw.pick(alphabet))).collect()
}

fn decimal(draw: &mut Draw, whole: usize, places: usize) -> String {
    let (whole, places) = (draw.within(1..=whole), draw.within(1..=places));
    [one_of!(draw, "||-"), &digits(draw, whole), ".", &digits(draw, places)].concat()
}

fn floating(draw: &mut Draw) -> String {
    let places = draw.pick(&[1, 2, 5, 6, 7, 8, 13, 14, 15, 16]);
    let (lead, exponent) = (one_of!(draw, "1|1|3|9|-1|-9"), one_of!(draw, "0|0|1|-1|3|5|6|7|-5|-6|-7|15|20|-20|30"));
    [lead, ".", &digits(draw, places), one_of!(draw, "e|E"), exponent].concat()
}
