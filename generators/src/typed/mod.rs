//! The `typed` family: a schema collection, an instance that may be valid, and a query over it.

mod faults;
mod features;
mod model;
mod queries;
mod record;
mod simple;

use crate::call::{Call, Claim, Method, Receiver};
use crate::case::Case;
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::sql::Literal;
use crate::table::one_of;

/// A schema and an instance, with no namespace declared in either.
struct Sample {
    /// The schema's components, in the notation of [`expand`].
    components: String,
    /// Its top elements are all `r`, and no other name begins so.
    instance: String,
    query: Option<String>,
}

pub(crate) fn case(draw: &mut Draw) -> Case {
    let sample = choose! { draw;
        26 => record::lone_value(draw),
        26 => record::record(draw),
        10 if draw.uses("content models") => model::sample(draw),
        20 => features::sample(draw),
        14 if draw.uses("faulty schemas") => {
            return Case::plain(Family::Typed, create("", &faults::components(draw)) + "select 1");
        },
        3 => return Case::plain(Family::Typed, statements(draw)),
    };
    let qualified = draw.uses("namespaces") && draw.percent(15);
    let (target, default, prolog) = match qualified {
        true => (QUALIFIED, " xmlns=\"u\"", "declare default element namespace \"u\"; "),
        false => ("", "", ""),
    };
    let declaration = |prefix, text| if sample.instance.contains(prefix) { text } else { "" };
    let root = ["<r", default, declaration("xsi:", XSI), declaration("xs:", XS)].concat();
    let (method, claim) = choose! { draw;
        1 if sample.query.is_none() => (Method::None, Claim::Stored),
        12 if sample.query.is_some() => (Method::Query, Claim::Items),
        3 if sample.query.as_ref().is_some_and(|query| !query.contains('{')) => {
            (Method::Value("nvarchar(max)"), Claim::Single(None))
        },
        1 if sample.query.is_some() => (Method::Exist, Claim::Items),
        2 if sample.query.as_ref().is_some_and(|query| !query.contains([' ', '('])) => (Method::Nodes(one_of!(
            draw,
            "n.value('.', 'nvarchar(max)')|n.query('. instance of element(*, xs:decimal?)')|n.query('. + 1')
            n.query('..')"
        )), Claim::Nothing),
    };
    Case::new(Call {
        setup: create(target, &sample.components),
        xml_type: one_of!(draw, "xml(c)|xml(c)|xml(c)|xml(content c)|xml(document c)|xml(document c)"),
        receiver: Receiver::any(draw),
        method,
        prolog,
        claim,
        ..Call::new(Family::Typed, sample.instance.replace("<r", &root), sample.query.unwrap_or_default())
    })
}

const XS: &str = " xmlns:xs=\"http://www.w3.org/2001/XMLSchema\"";
const XSI: &str = " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\"";
const QUALIFIED: &str = " xmlns=\"u\" targetNamespace=\"u\" elementFormDefault=\"qualified\"";

/// The batch that creates the collection `c`. `attributes` are those of its `xs:schema`.
fn create(attributes: &str, components: &str) -> String {
    let schemas = expand(&["<schema", attributes, ">", components].concat());
    format!("create xml schema collection c as {}\nGO\n", Literal(&schemas))
}

/// Schemas are written here with no `xs:` in their tags. `</>` closes the innermost element, and
/// whatever is open at the end, or at `<//>`, is closed there, but for the schema at `<//>`.
fn expand(notation: &str) -> String {
    let (mut text, mut open) = (String::with_capacity(2 * notation.len() + 64), Vec::new());
    let close = |text: &mut String, open: &mut Vec<&str>, keep: usize| {
        for name in open.drain(keep.min(open.len())..).rev() {
            text.extend(["</xs:", name, ">"]);
        }
    };
    for tag in notation.split('<').skip(1).map(str::trim_end) {
        let (name, rest) = tag.split_at(tag.find([' ', '/', '>']).unwrap_or(0));
        match rest {
            "//>" => close(&mut text, &mut open, 1),
            _ if name.is_empty() => {
                let keep = open.len().saturating_sub(1);
                close(&mut text, &mut open, keep);
            }
            _ => {
                text.extend(["<xs:", name, if name == "schema" { XS } else { "" }, rest]);
                open.extend((!rest.ends_with("/>")).then_some(name));
            }
        }
    }
    close(&mut text, &mut open, 0);
    text
}

/// The statements about collections, and the ways in and out of a typed value.
fn statements(draw: &mut Draw) -> String {
    let value = one_of!(
        draw,
        "'<r>01</r>'|'<r>01</r>'|'<r>x</r>'|'<r>1</r><r>2</r>'|''|'x<r>1</r>'|'<!--c--><r>1</r>'|'<z/>'|null"
    );
    let statement = choose! { draw;
        12 => one_of!(
            draw,
            "declare @x xml(c); set @x = %; select @x|declare @u xml = %; declare @x xml(c) = @u; select @x
            declare @u xml = %; select cast(@u as xml(c))|select try_cast(% as xml(c))
            select convert(xml(document c), %, 1)
            declare @x xml(c) = %; declare @u xml = @x; select @u.query('/r[1] instance of element(r, xs:int?)')
            declare @x xml(c) = %; select cast(@x as xml).query('/r/text()')
            declare @x xml(c) = %; select @x.query('/r').query('/r/text()')
            declare @x xml(c) = %; select cast(@x as xml(document c))
            declare @x xml(document c) = %; select @x.value('/r', 'int')
            declare @x xml(c) = %; select cast(@x as varchar(max))|declare @x xml(dbo.c) = %; select @x
            declare @x xml(C) = %; select @x
            create table t (x xml(document c)); insert t values (%); select x from t"
        ).replace('%', value),
        5 => one_of!(
            draw,
            "declare @x xml(z)|declare @x xml(document)|drop xml schema collection z
            drop xml schema collection c; select 1
            create xml schema collection c as ''|create xml schema collection d as '<a/>'
            create xml schema collection d as '<a'
            create xml schema collection d as ''; select 1|create table t (x xml(c)); drop xml schema collection c"
        ).to_owned(),
        1 => "drop xml schema collection c\nGO\ndeclare @x xml(c)".to_owned(),
    };
    create("", "<element name=\"r\" type=\"xs:int\"/>") + &statement
}

#[test]
fn the_notation_closes_what_is_open() {
    let expected =
        format!("<xs:schema{XS}><xs:a k=\"1\"><xs:b/><xs:c></xs:c><xs:d></xs:d></xs:a><xs:e></xs:e></xs:schema>");
    assert_eq!(expand("<schema><a k=\"1\"><b/><c></><d><//><e>"), expected);
}
