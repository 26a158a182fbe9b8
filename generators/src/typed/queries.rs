//! Queries whose answers, or whose errors, turn on what the schema says of a node.

use super::simple::Simple;
use crate::atomic::{Kind, Quality, Type};
use crate::draw::{Draw, choose};
use crate::table::one_of;
use crate::xquery::{GENERAL_COMPARISONS, VALUE_COMPARISONS};

/// A declared element or attribute of simple type.
pub(super) struct Target<'a> {
    /// The path to all such nodes, and one that is more likely to be statically single.
    pub(super) path: &'a str,
    pub(super) single: &'a str,
    pub(super) name: &'a str,
    pub(super) simple: &'a Simple,
    /// The name of its type, if the schema defines that.
    pub(super) type_name: Option<&'a str>,
}

pub(super) fn about(draw: &mut Draw, target: &Target) -> String {
    let &Target { path, single, name, simple, type_name } = target;
    let base = simple.base;
    let one = if draw.percent(88) { single } else { path };
    let related = choose! { draw;
        3 => base.name,
        2 => base.kind.member(draw).name,
        1 => Kind::Decimal.base().name,
        1 => Type::weighted(draw).name,
        6 if type_name.is_some() => type_name.unwrap_or_default(),
    };
    let operators = draw.pick(&[GENERAL_COMPARISONS, VALUE_COMPARISONS]);
    let (operator, value) = (draw.pick(operators), simple.value(draw, Quality::Valid));
    // Most queries suit the type, and a share do not.
    let is_careless = draw.percent(15);
    let suits = |fits: bool| is_careless || fits && !simple.is_union();
    let (is_number, is_string) = (base.kind.is_number(), base.kind == Kind::String);
    choose! { draw;
        3 => format!("data({path})"),
        12 if simple.is_union() => format!("data({one}) instance of {}", draw.pick(&[base.name, base.name, related])),
        3 => one.to_owned(),
        4 if suits(base.kind.is_ordered()) => format!("{one} {operator} {base}(\"{value}\")"),
        2 if suits(is_number) => format!("{one} {operator} {}", one_of!(draw, "1|2.5|1e0|xdt:untypedAtomic(\"1\")")),
        2 if suits(is_string) => format!("{one} {operator} \"a\""),
        1 => format!("count({path}[. = {base}(\"{value}\")])"),
        5 if suits(is_number) => format!("{one} {}", one_of!(draw, "+ 1|+ 1|* 0.5|div 3|- 1e0|mod 2")),
        3 => format!("data({one}) instance of {related}{}", one_of!(draw, "|?")),
        1 => format!("data({path})[1] instance of {related}"),
        2 => match path.contains('@') {
            true => format!("{one} instance of attribute({}, {related})", draw.pick(&[name, "*"])),
            false => format!("{one} instance of element({}, {related}?)", draw.pick(&[name, "*"])),
        },
        3 => format!("{one} cast as {}?", if draw.percent(50) { related } else { "xs:string" }),
        6 if type_name.is_some() => {
            let quality = Quality::any(draw);
            let text = simple.value(draw, quality);
            let operand = choose! { draw;
                1 => format!("\"{text}\""),
                2 => format!("string(\"{text}\")"),
                2 => format!("{base}(\"{value}\")"),
            };
            format!("{operand} cast as {}?", type_name.unwrap_or_default())
        },
        4 if suits(is_number) => format!("{}({path})", one_of!(draw, "sum|sum|avg|min|max|distinct-values|count")),
        3 => format!("{}({one})", one_of!(draw, "string|string|number|not|empty|local-name")),
        1 if suits(is_number) => format!("{}({one})", one_of!(draw, "round|floor|ceiling")),
        3 if suits(is_string) => format!("{}({one})", one_of!(draw, "string-length|upper-case|max")),
        1 => format!("count(data({path}))"),
        1 if suits(base.kind <= Kind::Decimal) => format!("/r[data({one})]"),
        3 if suits(base.kind == Kind::Boolean) => format!("if (data({one})) then 1 else 0"),
        1 if suits(base.kind.is_ordered()) => {
            format!("for $v in {path} stable order by $v descending return string($v)")
        },
        2 => one_of!(draw, "<e>{%}</e>|<e>{data(%)}</e>|<e k=\"{%}\"/>|text {%}").replace('%', path),
        1 => format!("{path}/text()"),
        2 => [path, one_of!(draw, "/node()|/*|/@*|/z|/..|/self::*|/parent::z|/../z|//.")].concat(),
        1 => format!("data(({path}/..)[1])"),
        3 => one_of!(
            draw,
            "data(/r)|data(/r[1])|data(.)|string(/r[1])|/r = 1|/r/z|/r/@z|/z|//z|/r/text()|data(/r/*)|data(//@*)
            data(//*)|sum(/r/*)
            (/r/*)[1] + 1|(//a)[1] + 1|//a + 1|/r/node()|count(//node())|/*:r/*:a"
        ).to_owned(),
    }
}
