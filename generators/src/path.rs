//! The `path` family: a path with predicates, aimed at a node of its document.

use crate::call::{Call, Claim, Method, Receiver};
use crate::case::Case;
use crate::document::{Document, NodeKind};
use crate::draw::{Draw, choose};
use crate::family::Family;
use crate::table::one_of;
use crate::xquery::Writer;

pub(crate) fn case(draw: &mut Draw) -> Case {
    let document = Document::new(draw);
    let mut writer = Writer::new(draw, &document);
    let wants_elements = writer.draw.percent(60);
    let wanted = document.select(|node| node.parent > 0 && (node.kind == NodeKind::Element || !wants_elements));
    let depth = writer.draw.pick(&[0, 1, 1, 2]);
    let nodes = writer.nodes(wanted, depth);
    let misstep = writer.misstep();
    let condition = (misstep.is_none() && writer.draw.percent(65)).then(|| {
        let depth = writer.draw.pick(&[0, 0, 1]);
        writer.filter(&nodes, depth)
    });
    let has_attributes = nodes.reach & document.attributes != 0;
    let path = nodes.expr().text + misstep.unwrap_or_default();
    let whole = condition.as_ref().map_or_else(|| path.clone(), |condition| format!("{path}[{condition}]"));
    let draw = &mut *writer.draw;
    let (method, body) = choose! { draw;
        12 if !has_attributes => (Method::Query, whole),
        1 if !writer.has_erred => (Method::Query, whole),
        12 if has_attributes => (Method::Query, format!("data({whole})")),
        2 => (Method::Query, format!("count({whole})")),
        2 => (Method::Exist, whole),
        2 => (Method::Value("nvarchar(max)"), format!("({whole})[{}]", one_of!(draw, "1|1|last()"))),
        1 if !writer.has_erred => (Method::Value("nvarchar(max)"), whole),
        2 => (Method::Nodes(one_of!(draw, "n.value('.', 'nvarchar(9)')|n.query('..')
            n.query('local-name(.)')")), whole),
    };
    // With a number for a condition, as a static error may be in another dialect, `not` would not be its opposite.
    let claim = match condition {
        Some(condition) if writer.has_erred => Claim::Path { path: format!("{path}[{condition}]"), condition: None },
        condition => Claim::Path { path, condition },
    };
    let receiver = Receiver::any(writer.draw);
    Case::new(Call { receiver, method, claim, ..writer.call(Family::Path, body) })
}
