//! The `sqlxml` family: tables, a mapping schema over them, and an XPath.

mod aimed;
mod domain;
mod expr;
mod faulty;
mod model;
mod predicate;
mod print;
mod smaller;
#[cfg(test)]
mod tests;

use xqdiff_reference::sqlxml::{Query, Schema, Script};

use crate::case::{Case, Subject, Variants};
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::law::{Law, LawCheck, Relation};
use crate::request::{Language, Portable, Request};
use domain::Group;
use expr::{Path, Printer};
use model::{Model, OWN_KEY};
use predicate::Writer;

/// The element that makes one document of the view, and so stands for its root.
const ROOT: &str = "view";
const ROOT_PATH: &str = "/view";

#[derive(Clone)]
struct Pieces {
    model: Model,
    path: Path,
}

struct Scenario {
    pieces: Pieces,
    script: Script,
}

pub(crate) fn case(draw: &mut Draw) -> Case {
    // Nothing that is drawn should lack a translation; the tests make sure that this hardly loops.
    std::iter::repeat_with(|| pieces(draw)).find_map(Pieces::into_case).expect("the series is endless")
}

fn pieces(draw: &mut Draw) -> Pieces {
    let depth = 1 + draw.weighted(&[9, 9, 2]);
    let (model, path) = choose! { draw;
        55 => {
            let (model, size) = (Model::draw(draw, depth), draw.weighted(&[4, 4, 2]));
            let path = Writer::new(draw, &model).query(|writer, at| writer.condition(at, size));
            (model, path)
        },
        14 => aimed::case(draw),
        8 => faulty::failing(draw),
        23 => {
            let model = Model::draw(draw, depth.min(2));
            faulty::refused(draw, model)
        },
    };
    Pieces { model, path }
}

impl Pieces {
    /// `None` if a variant has no translation.
    fn into_case(self) -> Option<Case> {
        let model = &self.model;
        let mut printer = Printer { qualified: model.namespaced.then_some(model.nodes[0].name), ..Printer::default() };
        printer.path(&self.path);
        let schema = model.schema();
        let form = match (model.xdr, model.namespaced) {
            (true, _) => Schema::Xdr,
            (_, true) => Schema::Document,
            _ => Schema::Xsd,
        };
        let mut query = Query::new(form(&schema), &printer.text);
        query.parameters.extend(printer.parameter.map(|value| ("v", value)));
        query.namespaces.extend(model.namespaced.then_some(("n", print::NAMESPACE)));
        let script = query.script(&model.data(), self.portable_ending().map(|_| ROOT)).ok()?;
        Some(Case::new(Scenario { pieces: self, script }))
    }

    /// What makes the path select, in the view, nodes whose text is the cells of the case's rows.
    fn portable_ending(&self) -> Option<&'static str> {
        let model = &self.model;
        let (first, rest) = self.path.steps.split_first()?;
        let mut at = (first.name == model.nodes[0].name && !model.namespaced).then_some(0)?;
        for step in rest {
            at = match (step.axis, step.name) {
                ("parent::", _) | (_, "..") => model.nodes[at].parent?,
                (_, name) => model.members(at).find(|&member| model.nodes[member].name == name)?,
            };
        }
        let node = &model.nodes[at];
        if let Some(field) = node.field.filter(|_| model.members(at).next().is_none()) {
            let is_respelled = ["money", "real", "binary"].iter().any(|name| field.domain.sql.contains(name));
            return (!is_respelled && field.group != Group::Money).then_some("");
        }
        let shows_key =
            model.members(at).any(|member| model.nodes[member].name == OWN_KEY && model.nodes[member].attribute);
        (shows_key && node.rows?.keyed).then_some("/@k")
    }
}

impl Subject for Scenario {
    fn family(&self) -> Family {
        Family::SqlXml
    }

    fn request(&self) -> Request {
        let portable = self.script.view.clone().zip(self.pieces.portable_ending()).map(|(xml, ending)| {
            let path = &self.pieces.path;
            let start = if path.absolute { String::new() } else { format!("{ROOT_PATH}/") };
            let mut printer = Printer { text: start, root: ROOT_PATH, ..Printer::default() };
            printer.path(path);
            Portable { language: Language::XPath1, xml, query: printer.text + ending }
        });
        Request { sql: self.script.text.clone(), portable }
    }

    fn smaller<'a>(&'a self, _: &'a str) -> Variants<'a> {
        Box::new(self.pieces.smaller().filter_map(Pieces::into_case))
    }

    fn laws(&self) -> Vec<LawCheck> {
        let check = |translated| LawCheck {
            law: Law::Translation,
            requests: vec![Request::new(&self.script.text), Request::new(translated)],
            relation: Relation::SameRows,
        };
        self.script.translated.as_ref().map(check).into_iter().collect()
    }
}
