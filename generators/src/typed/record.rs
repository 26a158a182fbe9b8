//! Instances whose values have simple types: one alone, or several in a record with attributes.

use super::Sample;
use super::queries::{self, Target};
use super::simple::Simple;
use crate::atomic::Quality;
use crate::draw::{Draw, choose};
use crate::table::one_of;

pub(super) fn lone_value(draw: &mut Draw) -> Sample {
    let (simple, quality) = (Simple::new(draw), Quality::any(draw));
    let (mut globals, name) = (String::new(), draw.percent(50).then_some("t"));
    let declaration = simple.declare(name, &mut globals);
    let mut instance = ["<r>", &simple.value(draw, quality), "</r>"].concat();
    if draw.percent(12) {
        instance.extend(["<r>", &simple.value(draw, Quality::Valid), "</r>"]);
    }
    let target = Target {
        path: "/r",
        single: "/r[1]",
        name: "r",
        simple: &simple,
        type_name: name.filter(|_| !simple.is_built_in()),
    };
    let query = (quality == Quality::Valid && draw.percent(70)).then(|| queries::about(draw, &target));
    Sample { components: ["<element name=\"r\"", &declaration, &globals].concat(), instance, query }
}

/// The one thing that may be wrong with a record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flaw {
    None,
    Value,
    TooFew,
    TooMany,
    Stranger,
    Nil,
}

/// An element or attribute of a record.
struct Field {
    name: &'static str,
    simple: Simple,
    declaration: String,
    /// As it stands in the instance.
    occurrences: String,
}

pub(super) fn record(draw: &mut Draw) -> Sample {
    let flaw = choose! { draw;
        7 => Flaw::None,
        2 => draw.pick(&[Flaw::TooFew, Flaw::TooMany, Flaw::Stranger]),
        1 => draw.pick(&[Flaw::Value, Flaw::Nil]),
    };
    let compositor = one_of!(draw, "sequence|sequence|sequence|choice|all");
    let (elements, attributes) = draw.pick(&[(1, 0), (2, 0), (2, 0), (1, 1), (1, 1), (0, 1), (0, 2), (2, 1), (3, 0)]);
    let (flawed, mut globals) = (draw.below(elements + attributes), String::new());
    let flaw_of = |index| if index == flawed { flaw } else { Flaw::None };
    let mut fields = Vec::new();
    for (index, name) in ["a", "b", "c"][..elements].iter().enumerate() {
        fields.push(element(draw, name, compositor != "all", flaw_of(index), &mut globals));
    }
    for (index, name) in ["k", "j"][..attributes].iter().enumerate() {
        fields.push(attribute(draw, name, flaw_of(elements + index), &mut globals));
    }
    let (children, attributes) = fields.split_at(elements);

    let mixed = draw.uses("mixed content") && draw.percent(10);
    let mut components = ["<element name=\"r\"><complexType", if mixed { " mixed=\"true\">" } else { ">" }].concat();
    if !children.is_empty() {
        components.extend(
            ["<", compositor, ">"].into_iter().chain(children.iter().map(|field| &*field.declaration)).chain(["</>"]),
        );
    }
    components.extend(attributes.iter().map(|field| &*field.declaration).chain(["<//>", &globals]));

    let mut content: Vec<&str> = children.iter().map(|field| &*field.occurrences).collect();
    match compositor {
        "choice" if !content.is_empty() && flaw != Flaw::TooMany => content = vec![draw.pick(&content)],
        "all" if draw.percent(50) => content.reverse(),
        _ => {}
    }
    if mixed || draw.percent(8) {
        content
            .insert(draw.below(content.len() + 1), if mixed { "x" } else { one_of!(draw, " |&#32;|<!--c-->|<?i d?>") });
    }
    let tag = attributes.iter().map(|field| &*field.occurrences);
    let instance = ["<r"].into_iter().chain(tag).chain([">"]).chain(content).chain(["</r>"]).collect();

    let query = (flaw == Flaw::None && draw.percent(80)).then(|| {
        let index = draw.below(fields.len());
        let Field { name, simple, .. } = &fields[index];
        let (at, position) = if index < elements { ("", one_of!(draw, "|[1]|[1]")) } else { ("@", "") };
        let (path, single) = (format!("/r/{at}{name}"), format!("/r[1]/{at}{name}{position}"));
        queries::about(draw, &Target { path: &path, single: &single, name, simple, type_name: None })
    });
    Sample { components, instance, query }
}

/// `default` or `fixed`, now and then, and the value if it is `fixed`.
fn constraint(draw: &mut Draw, simple: &Simple) -> (String, Option<String>) {
    if !draw.uses("defaults") || draw.percent(78) {
        return (String::new(), None);
    }
    let (name, value) = (one_of!(draw, "default|fixed"), simple.value(draw, Quality::Valid));
    (format!(" {name}=\"{value}\""), (name == "fixed").then_some(value))
}

fn value(draw: &mut Draw, simple: &Simple, fixed: Option<&str>, flaw: Flaw) -> String {
    match (fixed, flaw) {
        (Some(fixed), Flaw::None) => fixed.to_owned(),
        (None, Flaw::Value) => simple.value(draw, Quality::Invalid),
        _ => simple.value(draw, Quality::Valid),
    }
}

fn element(draw: &mut Draw, name: &'static str, may_repeat: bool, flaw: Flaw, globals: &mut String) -> Field {
    let simple = Simple::new(draw);
    let (occurs, least, most) = choose! { draw;
        6 => ("", 1, 1),
        2 => (" minOccurs=\"0\"", 0, 1),
        2 if may_repeat => (" maxOccurs=\"unbounded\"", 1, 3),
        1 if may_repeat => (" minOccurs=\"0\" maxOccurs=\"2\"", 0, 2),
        1 if may_repeat => (" minOccurs=\"2\" maxOccurs=\"2\"", 2, 2),
    };
    let nillable = draw.uses("nil") && draw.percent(20);
    let (constraint, fixed) = constraint(draw, &simple);
    let mut occurrences = String::new();
    let count: usize = match flaw {
        Flaw::TooFew => least.max(1) - 1,
        Flaw::TooMany => most + 1,
        _ => draw.within(least..=most).max(draw.below(2)),
    };
    for _ in 0..count {
        let (nil, content) = choose! { draw;
            4 if flaw != Flaw::Nil => ("", value(draw, &simple, fixed.as_deref(), flaw)),
            4 if flaw != Flaw::Nil && !constraint.is_empty() => ("", String::new()),
            4 if flaw == Flaw::Nil || nillable && fixed.is_none() => {
                (one_of!(draw, r#" xsi:nil="true"| xsi:nil="1""#), String::new())
            },
            2 if flaw == Flaw::Nil => {
                let nil = one_of!(draw, r#" xsi:nil="true"| xsi:nil="false"| xsi:nil="x""#);
                (nil, simple.value(draw, Quality::Valid))
            },
        };
        occurrences.extend(["<", name, nil, ">", &content, "</", name, ">"]);
    }
    if flaw == Flaw::Stranger {
        occurrences.insert_str(
            draw.pick(&[0, occurrences.len()]),
            one_of!(draw, "<z/>|<z/>|x|<a><z/></a>|<a z=\"1\"/>|<a xmlns=\"v\"/>"),
        );
    }
    let type_name = format!("{name}t");
    let ty = simple.declare(draw.percent(30).then_some(&type_name), globals);
    let rest = [if nillable { " nillable=\"true\"" } else { "" }, &constraint, &ty].concat();
    let declaration = if draw.percent(12) {
        *globals += &format!("<element name=\"{name}\"{rest}");
        format!("<element ref=\"{name}\"{occurs}/>")
    } else {
        format!("<element name=\"{name}\"{occurs}{rest}")
    };
    Field { name, simple, declaration, occurrences }
}

fn attribute(draw: &mut Draw, name: &'static str, flaw: Flaw, globals: &mut String) -> Field {
    let simple = Simple::new(draw);
    let (constraint, fixed) = constraint(draw, &simple);
    let required = constraint.is_empty() && (flaw == Flaw::TooFew || draw.percent(30));
    let usage = if required {
        " use=\"required\""
    } else if flaw == Flaw::TooMany && constraint.is_empty() {
        " use=\"prohibited\""
    } else {
        ""
    };
    let is_absent = flaw == Flaw::TooFew
        || !required && flaw == Flaw::None && draw.percent(if constraint.is_empty() { 15 } else { 60 });
    let mut occurrences =
        if is_absent { String::new() } else { format!(" {name}=\"{}\"", value(draw, &simple, fixed.as_deref(), flaw)) };
    if flaw == Flaw::Stranger {
        occurrences.push_str(one_of!(draw, r#" z="1"| z="1"| xml:lang="en"| xsi:z="1"| xsi:schemaLocation="u v""#));
    }
    let declaration = format!("<attribute name=\"{name}\"{usage}{constraint}{}", simple.declare(None, globals));
    Field { name, simple, declaration, occurrences }
}
