//! Cases in which the rows and the query are drawn for each other, since they would seldom meet by chance.

use super::domain::{BLANKS, Group, REALS};
use super::expr::{Expr, Path, Step};
use super::model::{Model, NULL, OWN_KEY, PARENT_KEY};
use super::predicate::Writer;
use crate::draw::{Draw, choose};

pub(super) fn case(draw: &mut Draw) -> (Model, Path) {
    choose! { draw;
        3 => empty_rows(draw),
        3 => siblings(draw),
        4 => conversion(draw),
    }
}

/// An existence test of related rows whose mapped columns are mostly NULL.
fn empty_rows(draw: &mut Draw) -> (Model, Path) {
    let mut model = Model::draw(draw, 2);
    if let Some(key) = model.nodes.iter().position(|node| node.table == 1 && node.name == OWN_KEY) {
        model = model.without(key);
    }
    let values = model.tables[1].columns[3..].iter_mut().flat_map(|column| &mut column.values);
    values.filter(|_| draw.percent(75)).for_each(|value| *value = NULL);
    let path = Writer::new(draw, &model).query(|writer, at| {
        let rows = writer.node(at, |node| node.table == 1 && node.rows.is_some());
        writer.existence(at, rows.unwrap_or(at), 0)
    });
    (model, path)
}

/// A set of several nodes where one value is wanted.
fn siblings(draw: &mut Draw) -> (Model, Path) {
    let mut model = Model::draw(draw, 2);
    model.tables[1].columns.iter_mut().filter(|it| it.name == PARENT_KEY).for_each(|it| it.values.fill("1"));
    let path = Writer::new(draw, &model)
        .query(|writer, at| writer.compare_computed(at, 0, true).unwrap_or_else(|| writer.condition(at, 0)));
    (model, path)
}

/// One conversion, of values at its edge.
fn conversion(draw: &mut Draw) -> (Model, Path) {
    let is_text = draw.percent(35);
    let model = match is_text {
        true => Model::flat(draw, &BLANKS, &[Group::Untyped, Group::Text]),
        false => Model::flat(draw, &REALS, &[Group::Untyped, Group::Number]),
    };
    let mut writer = Writer::new(draw, &model);
    let (a, node) = (Expr::relative([Step::new("@", "a")]), &model.nodes[2]);
    let predicate = choose! { writer.draw;
        1 if is_text => Expr::call(writer.draw.pick(&["boolean", "not"]), Expr::call("string", a)),
        3 if !is_text => {
            let sides = (a, writer.number_near(node));
            writer.compare(sides)
        },
        2 if !is_text => {
            let digits = writer.draw.pick(&["4", "0", "10", "0.5", "1234567"]);
            writer.compare((Expr::call("string", Expr::Token(digits)), Expr::String(digits.to_owned())))
        },
    };
    let path = Path::filtered(model.nodes[0].name, predicate);
    (model, path)
}
