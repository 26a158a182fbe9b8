//! The `cast` family: casts among the atomic types, and conversions to and from SQL's.

mod sql_types;

use crate::atomic::{Kind, Quality, Type};
use crate::call::{Call, Claim, Method, Receiver};
use crate::case::Case;
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::table::one_of;
pub(crate) use sql_types::SqlType;

pub(crate) fn case(draw: &mut Draw) -> Case {
    let call = choose! { draw;
        30 => from_text(draw),
        24 => between_types(draw),
        8 => from_literal(draw),
        5 => misused(draw),
        16 => to_sql(draw),
        6 => from_sql(draw),
        10 if draw.uses("sql conversions") => return Case::plain(Family::Cast, sql_types::conversion(draw)),
        2 => return Case::plain(Family::Cast, long_text(draw)),
    };
    Case::new(Call { receiver: Receiver::any(draw), ..call })
}

/// `operand` must bind tighter than `cast as`.
fn cast(draw: &mut Draw, operand: &str, source: &'static Type, target: &'static Type, document: String) -> Call {
    let body = if draw.percent(70) { format!("{target}({operand})") } else { format!("{operand} cast as {target}?") };
    let claim = Claim::Cast { source: Some(source.name), target: target.name };
    Call { settled: true, claim, ..Call::new(Family::Cast, document, body) }
}

/// Text is cast at compile time if it is a literal, and else at run time.
fn from_text(draw: &mut Draw) -> Call {
    let (target, quality) = (Type::weighted(draw), Quality::any(draw));
    let text = target.spelling(draw, quality);
    let (operand, source, document) = choose! { draw;
        4 => (format!("\"{text}\""), Kind::String, String::new()),
        2 => (format!("string(\"{text}\")"), Kind::String, String::new()),
        3 => (one_of!(draw, ".|/a[1]|(/a/text())[1]").to_owned(), Kind::Untyped, format!("<a>{text}</a>")),
        1 => ("(//@k)[1]".to_owned(), Kind::Untyped, format!("<a k=\"{text}\"/>")),
    };
    let call = cast(draw, &operand, source.base(), target, document);
    Call { settled: quality != Quality::Extreme, ..call }
}

fn between_types(draw: &mut Draw) -> Call {
    let (source, target) = if draw.percent(35) { (Type::any(draw), Type::any(draw)) } else { castable_pair(draw) };
    // A literal that is out of range would be a second error beside a cast that is not allowed.
    let is_allowed = source.kind.casts_to(target.kind) && (source.kind < Kind::DateTime || target.kind.is_text());
    let quality = if is_allowed && draw.percent(25) { Quality::Extreme } else { Quality::Valid };
    let text = match (source.kind, target.kind) {
        (from, Kind::Integer) if from.is_number() && source == from.base() && draw.percent(50) => {
            format!("{}{}", target.near_bound(draw), if from == Kind::Integer { "" } else { one_of!(draw, "|.5|.9") })
        }
        (from, _) if from.is_text() && draw.percent(70) => target.spelling(draw, quality),
        _ => source.spelling(draw, quality),
    };
    let call = cast(draw, &format!("{source}(\"{text}\")"), source, target, String::new());
    Call { settled: quality == Quality::Valid && is_exact(source.kind, target.kind), ..call }
}

fn castable_pair(draw: &mut Draw) -> (&'static Type, &'static Type) {
    let source = Type::weighted(draw);
    loop {
        let target = Type::weighted(draw);
        if source.kind.casts_to(target.kind) {
            return (source, target);
        }
    }
}

/// How many digits of a floating-point number a decimal keeps is up to the processor.
fn is_exact(source: Kind, target: Kind) -> bool {
    !matches!((source, target), (Kind::Float | Kind::Double, Kind::Decimal | Kind::Integer))
}

fn from_literal(draw: &mut Draw) -> Call {
    let kind = draw.pick(&[Kind::Integer, Kind::Decimal, Kind::Double]);
    let quality = if draw.percent(25) { Quality::Extreme } else { Quality::Valid };
    let literal = crate::xquery::number_literal(draw, kind, quality);
    if draw.percent(35) {
        let claim = Claim::Cast { source: None, target: kind.base().name };
        return Call { settled: quality == Quality::Valid, claim, ..Call::new(Family::Cast, String::new(), literal) };
    }
    let target = draw.pick(&[Kind::Integer, Kind::Decimal, Kind::Float, Kind::Double, Kind::Boolean, Kind::String]);
    let target = target.member(draw);
    let call = cast(draw, &literal, kind.base(), target, String::new());
    Call { settled: quality == Quality::Valid && is_exact(kind, target.kind), ..call }
}

/// Casts that SQL Server refuses for their form, their operand or their target.
fn misused(draw: &mut Draw) -> Call {
    let ty = Type::weighted(draw);
    let value = ty.valid(draw);
    let absent = one_of!(
        draw,
        "xs:QName|xs:QName|xs:QName|xs:QName|xs:NOTATION|xs:IDREFS|xs:NMTOKENS|xs:ENTITIES|xs:anyType|xs:anySimpleType
        xdt:anyAtomicType|xdt:untyped|xs:untypedAtomic|xs:untypedAtomic|xdt:dayTimeDuration|xdt:yearMonthDuration|xs:Int
        int|z:int"
    );
    let body = choose! { draw;
        2 => format!("\"{value}\" cast as {ty}{}", one_of!(draw, "||| ?|*|+")),
        2 => format!("{} cast as {ty}?", one_of!(draw, "/a|//a|/a/text()|(1, 2)|()|/z|<a>1</a>")),
        2 => format!("{ty}({})", one_of!(draw, "/a|//a|(1, 2)|()|/z||1, 2|<a>1</a>")),
        2 => format!("{absent}(\"a\")"),
        2 => format!("\"a\" cast as {absent}?"),
        1 => format!("{}(expanded-QName(\"\", \"a\"))", one_of!(draw, "xs:string|xs:token|xdt:untypedAtomic|xs:int
            string")),
    };
    Call::new(Family::Cast, format!("<a>{value}</a>"), body)
}

/// `value()` writes the item as text and converts that.
fn to_sql(draw: &mut Draw) -> Call {
    let target = SqlType::any(draw);
    let source = if draw.percent(75) { draw.pick(target.kinds).member(draw) } else { Type::weighted(draw) };
    let quality = Quality::any(draw);
    let (document, body) = choose! { draw;
        8 => (format!("<a>{}</a>", target.text(draw)), one_of!(draw, ".|.|/a[1]|(/a/text())[1]").to_owned()),
        3 => (format!("<a>{}</a>", source.spelling(draw, quality)), ".".to_owned()),
        8 => (String::new(), format!("{source}(\"{}\")", source.valid(draw))),
        1 => ("<a/>".to_owned(), one_of!(draw, ".|/z[1]|()|/a|true()|count(/a)").to_owned()),
    };
    let name = choose! { draw;
        30 => target.name(draw),
        1 if body != "/a" && body != "()" => one_of!(draw, "xml|text|ntext|image|sql_variant|hierarchyid|nothing|int x|
            varchar(0)|varchar(8001)|decimal(39)|decimal(2,3)"),
    };
    Call { method: Method::Value(name), ..Call::new(Family::Cast, document, body) }
}

/// `sql:variable()` gives each SQL type an XQuery type.
fn from_sql(draw: &mut Draw) -> Call {
    let source = SqlType::any(draw);
    let value = choose! { draw;
        12 => source.literal(draw),
        1 => "null",
        3 if source.name(draw).contains("char") => one_of!(draw, "nchar(1)|nchar(13)|nchar(65535)|nchar(55296)"),
    };
    let related = draw.pick(source.kinds).member(draw);
    let body = choose! { draw;
        5 => "sql:variable(\"@v\")".to_owned(),
        1 => "<e k=\"{sql:variable(\"@v\")}\"/>".to_owned(),
        2 => format!("sql:variable(\"@v\") instance of {related}"),
        2 => format!("{}(sql:variable(\"@v\"))", if draw.percent(70) { related } else { Type::weighted(draw) }),
        1 => format!("sql:variable(\"@v\") {} {related}(\"{}\")", one_of!(draw, "=|<|ge|+"), related.valid(draw)),
    };
    let setup = format!("declare @v {} = {value}; ", source.name(draw));
    Call { setup, claim: Claim::Single(None), ..Call::new(Family::Cast, String::new(), body) }
}

/// Text within one character of 4000, where several limits lie.
fn long_text(draw: &mut Draw) -> String {
    let query = one_of!(
        draw,
        "string-length(string(xs:anyURI(.)))|empty(xs:anyURI(.))|contains(., .)|contains(., .)
        string-length(concat(., .))"
    );
    let length = draw.pick(&[3999, 4000, 4001, 4001]);
    format!("select cast(replicate('a', {length}) as xml).query('{query}')")
}
