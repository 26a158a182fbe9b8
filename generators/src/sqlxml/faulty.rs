//! Cases whose answer is an error: one that SQLXML raises itself, or one that the server must raise.

use super::domain::{EXTREME_FLOATS, Group, INTEGERS, KEY, Reach, WORDS};
use super::expr::{Expr, Path, Step};
use super::model::{Field, Model, Node, OWN_KEY, any_domain};
use super::predicate::Writer;
use crate::draw::{Draw, choose};

const OTHER_AXES: &[&str] = &[
    "ancestor::",
    "ancestor-or-self::",
    "descendant::",
    "descendant-or-self::",
    "following::",
    "following-sibling::",
    "preceding::",
    "preceding-sibling::",
    ".//",
];

/// Declarations that SQLXML refuses.
const FLAWS: &[&str] = &[
    r#" sql:relation="Z""#,
    r#" sql:relationship="Z""#,
    r#" sql:mapped="no""#,
    r#" sql:limit-value="1""#,
    r#" sql:is-constant="1""#,
    r#" type="ID" sql:prefix="x" fixed="1""#,
    r#" type="ID" sql:datatype="image""#,
];

/// One comparison over one table with no NULL, so that no plan can avoid an operation that fails.
pub(super) fn failing(draw: &mut Draw) -> (Model, Path) {
    use Group::*;
    let a = || Expr::relative([Step::new("@", "a")]);
    let (domain, groups, operand) = choose! { draw;
        3 => (&WORDS, &[Untyped, Text, Number][..], a()),
        3 => (&INTEGERS, &[Untyped, Number, Money][..], choose! { draw;
            2 => Expr::binary(Expr::Token(draw.pick(&["1", "0"])), "div", Expr::binary(a(), "-", Expr::Token("1"))),
            1 => Expr::binary(a(), "div", Expr::Token("0")),
            1 => Expr::binary(a(), "div", a()),
        }),
        3 => (&EXTREME_FLOATS, &[Untyped, Number][..], Expr::binary(a(), draw.pick(&["*", "*", "+"]), a())),
        4 => (any_domain(draw), &[Untyped, Boolean, Number, Money, Text, Date, Time][..], a()),
    };
    let model = Model::flat(draw, domain, groups);
    let mut writer = Writer::new(draw, &model);
    let other = choose! { writer.draw;
        3 => writer.number_near(&model.nodes[2]),
        1 if matches!(operand, Expr::Path(_)) => writer.string_near(&model.nodes[2]),
    };
    let path = Path::filtered(model.nodes[0].name, writer.compare((operand, other)));
    (model, path)
}

/// A query that SQLXML refuses for one reason, or a mapping that it refuses.
pub(super) fn refused(draw: &mut Draw, mut model: Model) -> (Model, Path) {
    let (top, xdr) = (usize::from(model.nodes[0].constant), model.xdr);
    let mut add_attribute = |name, field, extra| {
        model.add(Node { name, parent: Some(top), attribute: true, field, extra, ..Node::default() })
    };
    let mut typed_key = |group: Group, prefix| {
        let field = Field { group, type_name: group.names(xdr)[0], prefix, ..Field::plain(OWN_KEY, &KEY) };
        add_attribute("q", Some(field), "")
    };
    let (special, is_flawed) = choose! { draw;
        26 => (None, false),
        2 => (Some(typed_key(Group::List, "")), false),
        2 => (Some(typed_key(Group::Id, draw.pick(&["1", "-", "0."]))), false),
        2 if !xdr => {
            add_attribute("q", None, draw.pick(FLAWS));
            (None, true)
        },
    };
    let wraps = !is_flawed && special.is_none() && model.nodes[top].field.is_none() && draw.percent(8);
    let wrapper = wraps.then(|| model.add(Node { name: "W", parent: Some(top), constant: true, ..Node::default() }));
    let mut writer = Writer::new(draw, &model);
    writer.reckless = writer.draw.percent(30);
    let path = writer.query(|writer, at| match (special, wrapper) {
        _ if is_flawed => writer.condition(at, 0),
        (Some(node), _) => {
            let sides = (writer.path(at, node, 0), writer.number_near(&model.nodes[node]));
            writer.compare(sides)
        }
        (_, Some(constant)) => {
            let path = writer.path(at, constant, 0);
            with_predicate(path, writer.condition(constant, 0))
        }
        _ => refused_predicate(writer, at),
    });
    (model, path)
}

fn refused_predicate(writer: &mut Writer, at: usize) -> Expr {
    let model = writer.model;
    let somewhere = |writer: &mut Writer| {
        let node = writer.node(at, |_| true).unwrap_or(at);
        writer.path(at, node, 0)
    };
    let small = |writer: &mut Writer| Expr::Token(writer.draw.pick(&["0", "1", "1", "2", "3"]));
    let sides = choose! { writer.draw;
        2 => return Expr::Path(Path { absolute: true, steps: Vec::new() }),
        1 => return if writer.draw.percent(60) { small(writer) } else { writer.number(at, 1) },
        1 => return with_predicate(somewhere(writer), small(writer)),
        3 => {
            let name = writer.node(at, |node| !node.attribute).map_or("T", |id| model.nodes[id].name);
            let path = Expr::relative([Step::new(writer.draw.pick(OTHER_AXES), name)]);
            return if writer.reckless { with_predicate(path, small(writer)) } else { path };
        },
        2 => return Expr::relative([Step::new(writer.draw.pick(&["", "@"]), "*")]),
        2 => return Expr::call("not", Expr::relative([Step::new(writer.draw.pick(&["", "@", "self::"]), "zz")])),
        2 => return Expr::relative(model.lineage(at).map(|_| Step::new("", "..")).collect::<Vec<_>>()),
        2 => return Expr::call("not", Expr::call("lang", Expr::String("en".to_owned()))),
        2 => {
            let complex = writer.node(at, |node| node.field.is_none()).unwrap_or(at);
            (writer.path(at, complex, 0), writer.string(at, 0))
        },
        2 => (Expr::binary(writer.summand(at, 1), "mod", Expr::Token(writer.draw.pick(&["2", "3", "0.5"]))), small(writer)),
        2 => {
            let union = Expr::binary(somewhere(writer), "|", somewhere(writer));
            if !writer.reckless {
                return union;
            }
            (Expr::call(writer.draw.pick(&["count", "string"]), union), small(writer))
        },
        3 => choose! { writer.draw;
            2 => (Expr::call("count", somewhere(writer)), small(writer)),
            1 => (Expr::Token("position()"), if writer.draw.percent(50) { Expr::Token("last()") } else { small(writer) }),
            1 => {
                let function = writer.draw.pick(&["name", "local-name", "namespace-uri"]);
                (Expr::call(function, somewhere(writer)), Expr::String(model.nodes[at].name.to_owned()))
            },
        },
        3 => {
            let argument = match writer.value(at, Reach::Arithmetic, 0) {
                Some((path, _)) if writer.draw.percent(30) => Expr::call("sum", path),
                _ => Expr::call(writer.draw.pick(&["floor", "ceiling", "round"]), writer.summand(at, 1)),
            };
            (argument, small(writer))
        },
        4 => {
            let text = |writer: &mut Writer| writer.string(at, 0);
            let (name, arguments) = choose! { writer.draw;
                2 => return Expr::Call(writer.draw.pick(&["starts-with", "contains"]), vec![text(writer), text(writer)]),
                3 => (writer.draw.pick(&["concat", "substring-before", "substring-after"]), vec![text(writer), text(writer)]),
                1 => ("substring", vec![text(writer), writer.number(at, 0)]),
                1 => ("substring", vec![text(writer), writer.number(at, 0), small(writer)]),
                1 => ("normalize-space", vec![text(writer)]),
                1 => ("translate", vec![text(writer), text(writer), text(writer)]),
                1 => return Expr::binary(Expr::call("string-length", text(writer)), ">", small(writer)),
            };
            return Expr::binary(Expr::Call(name, arguments), writer.draw.pick(&["=", "!="]), text(writer));
        },
    };
    writer.compare(sides)
}

/// Adds a predicate to a path's last step, spelling out an abbreviation, which cannot have one.
fn with_predicate(mut path: Expr, predicate: Expr) -> Expr {
    if let Expr::Path(Path { steps, .. }) = &mut path
        && let Some(last) = steps.last_mut()
    {
        match last.name {
            "." => *last = Step::new("self::", "node()"),
            ".." => *last = Step::new("parent::", "node()"),
            _ => {}
        }
        last.predicates.push(predicate);
    }
    path
}
