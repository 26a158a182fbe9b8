//! The `query` family: operators, functions, FLWOR and constructors, and the T-SQL around the methods.

mod calculation;
mod grammar;
mod host;

use crate::atomic::{Kind, Quality, Type};
use crate::call::{Call, Claim, Method, Receiver};
use crate::case::Case;
use crate::document::Document;
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::table::one_of;
use crate::xquery::{GENERAL_COMPARISONS, VALUE_COMPARISONS, Writer};

pub(crate) fn case(draw: &mut Draw) -> Case {
    let document = Document::new(draw);
    let writer = &mut Writer::new(draw, &document);
    let call = choose! { writer.draw;
        26 => value(writer),
        22 => calculation::call(writer.draw),
        12 => sequence(writer),
        16 => markup(writer),
        4 => result_type(writer.draw),
        1 => case_mapping(writer.draw),
        7 => operator_on_pair(writer),
        7 => function_of_anything(writer),
        12 => grammar::call(writer.draw),
        13 => return Case::plain(Family::Query, host::script(writer)),
    };
    // Another method could have a static error of its own.
    let method = if writer.has_erred { Method::Query } else { call.method };
    Case::new(Call { receiver: Receiver::any(writer.draw), method, ..call })
}

fn value(writer: &mut Writer) -> Call {
    let kind = if writer.draw.percent(20) { Kind::Boolean } else { writer.kind() };
    let depth = writer.draw.pick(&[1, 1, 1, 2, 2, 3]);
    let body = writer.one(kind, depth).text;
    // Arithmetic on integers may give a decimal.
    let ty = if kind == Kind::Integer { Kind::Decimal } else { kind }.base().name;
    let is_sure = !writer.loosely_typed && !writer.has_erred && writer.draw.percent(70);
    let method = choose! { writer.draw; 17 => Method::Query, 2 => Method::Value("nvarchar(max)"), 1 => Method::Exist };
    Call { method, claim: Claim::Single(is_sure.then_some(ty)), ..writer.call(Family::Query, body) }
}

fn sequence(writer: &mut Writer) -> Call {
    let kind = if writer.draw.percent(15) { Kind::Untyped } else { writer.kind() };
    let body = choose! { writer.draw;
        4 => writer.many(kind, 2).text,
        6 => writer.flwor(1, Writer::echo).text,
        2 => writer.sorted().text,
        1 => format!("{}, {}", writer.one(kind, 1), writer.items(0)),
    };
    let method = choose! { writer.draw; 18 => Method::Query, 1 => Method::Value("nvarchar(max)"), 1 => Method::Exist };
    Call { method, claim: Claim::Items, ..writer.call(Family::Query, body) }
}

fn markup(writer: &mut Writer) -> Call {
    let body = choose! { writer.draw;
        7 => writer.markup(2).text,
        2 => writer.flwor(0, |writer| writer.markup(1)).text,
    };
    let method = choose! { writer.draw;
        40 => Method::Query,
        1 => Method::Exist,
        1 => Method::Value("nvarchar(max)"),
        1 => Method::Nodes("n.query('.')"),
    };
    Call { method, claim: Claim::Markup, ..writer.call(Family::Query, body) }
}

/// The type that a function gives for untyped input.
fn result_type(draw: &mut Draw) -> Call {
    let body = draw.variant(
        "«data¦distinct-values¦distinct-values¦«min¦max¦sum¦avg»¦«string¦local-name¦namespace-uri¦upper-case»¦\
         «count¦number¦string-length¦round»»(/a[1])[1] instance of \
         «xs:string¦xs:string¦xdt:untypedAtomic¦xs:«double¦decimal¦anyURI»»",
    );
    Call { claim: Claim::Single(None), ..Call::new(Family::Query, "<a>1</a>".to_owned(), body) }
}

/// Letters whose other case is longer, depends on their place, or lies in another block.
fn case_mapping(draw: &mut Draw) -> Call {
    let body = draw.variant("«upper¦upper¦lower»-case(\"«¦a¦A»«ß¦ß¦ŉ¦ﬁ¦İ¦ı¦ſ¦ÿ¦µ¦ǅ¦ς¦𐐀𐐨¦Яя»\")");
    Call { settled: true, claim: Claim::Single(Some("xs:string")), ..Call::new(Family::Query, String::new(), body) }
}

/// Any operator on any two types.
fn operator_on_pair(writer: &mut Writer) -> Call {
    let left = Type::any(writer.draw);
    let right = choose! { writer.draw; 3 => left, 1 => Kind::String.base(), 3 => Type::weighted(writer.draw) };
    let operator = choose! { writer.draw;
        3 => writer.draw.pick(GENERAL_COMPARISONS),
        3 => writer.draw.pick(VALUE_COMPARISONS),
        2 => one_of!(writer.draw, "+|-|*|div|mod"),
    };
    // The standard has arithmetic on dates too, and leaves the digits of a quotient open.
    writer.open |= matches!(operator, "div" | "mod") || operator == "-" && left.kind >= Kind::Duration;
    // Later versions of it put binary values in order.
    writer.open |= matches!(left.kind, Kind::Hex | Kind::Base64) && !matches!(operator, "=" | "!=" | "eq" | "ne");
    let (left, right) = (writer.constructed(left, Quality::Valid), writer.constructed(right, Quality::Valid));
    Call { claim: Claim::Single(None), ..writer.call(Family::Query, left.infix(operator, right).text) }
}

/// Any function, with one argument of any sort or with the wrong number of them.
fn function_of_anything(writer: &mut Writer) -> Call {
    (writer.may_err, writer.open) = (false, true);
    let (before, after) = choose! { writer.draw;
        10 => (one_of!(
            writer.draw,
            "avg|ceiling|count|data|distinct-values|empty|floor|id|local-name|local-name-from-QName|lower-case|max|min
            namespace-uri|namespace-uri-from-QName|not|number|number|number|round|string|string-length|sum|upper-case"
        ).to_owned() + "(", ""),
        4 => (writer.draw.variant(r#"«concat("a"¦concat("a"¦contains("a1"¦substring("abc"¦substring("abc", 1», "#), ""),
        2 => (one_of!(writer.draw, "concat(|contains(|expanded-QName(").to_owned(), ", \"1\""),
        1 => ("substring(".to_owned(), ", 1"),
    };
    let prefix = if writer.draw.percent(10) { "fn:" } else { "" };
    let body = choose! { writer.draw;
        12 => format!("{prefix}{before}{}{after})", writer.stranger()),
        1 => format!("{prefix}{})", before.trim_end_matches(", ")),
        1 => format!("{prefix}{before}\"a\", \"b\", \"c\"{after})"),
    };
    Call { claim: Claim::Single(None), ..writer.call(Family::Query, body) }
}
