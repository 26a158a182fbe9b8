//! Checks a case's laws on a target.

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::Event;
use xqdiff_generators::{Case, Law, LawCheck, Relation, Request};
use xqdiff_reference::{Outcome, Row};

use crate::target::{Failure, Target};
use crate::verdict::tree::same as same_tree;

/// How one law came out on one case.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Checked {
    /// The law.
    pub(crate) law: Law,
    /// Whether it held.
    pub(crate) standing: Standing,
}

/// Whether a law held.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Standing {
    /// The answers satisfy it.
    Held,
    /// They do not. Here is each script with its answer.
    Broken(Vec<(Request, Outcome)>),
    /// The target refused a script or does not support it, so the law says nothing.
    Skipped,
    /// The target gave no answer to a script.
    Failed(Failure),
}

/// Checks every law of the case.
pub(crate) fn check(case: &Case, target: &mut dyn Target) -> Vec<Checked> {
    let checks = case.laws();
    let requests: Vec<&Request> = checks.iter().flat_map(|check| &check.requests).collect();
    let mut answers = target.run_all(&requests).into_iter();
    let judged = |check: LawCheck| {
        let answers: Vec<_> = answers.by_ref().take(check.requests.len()).collect();
        let standing = match answers.into_iter().collect::<Result<Vec<_>, _>>() {
            Err(failure) => Standing::Failed(failure),
            Ok(outcomes) => match holds(check.relation, &outcomes) {
                None => Standing::Skipped,
                Some(true) => Standing::Held,
                Some(false) => Standing::Broken(check.requests.into_iter().zip(outcomes).collect()),
            },
        };
        Checked { law: check.law, standing }
    };
    checks.into_iter().map(judged).collect()
}

/// Whether the path of a path case selects something. `None` for other cases, and for a path that the target refuses.
pub fn selects_something(case: &Case, target: &mut dyn Target) -> Option<bool> {
    let outcome = target.run(&case.selection()?).ok()?;
    Some(outcome.rows().first()?.first()?.as_deref() == Some("1"))
}

/// `None` where the law says nothing.
fn holds(relation: Relation, outcomes: &[Outcome]) -> Option<bool> {
    let (Outcome::Rows(rows), others) = outcomes.split_first()? else { return None };
    if others.iter().any(|other| matches!(other, Outcome::Unsupported(_))) {
        return None;
    }
    match (relation, &rows[..]) {
        (Relation::Survives, [row]) => survives(row, others),
        _ if others.iter().any(|other| other.error().is_some()) => None,
        (Relation::SameRows, _) => Some(others.iter().all(|other| sorted(other.rows()) == sorted(rows))),
        (Relation::SameCells, [row]) => Some(row.iter().all(|cell| *cell == row[0])),
        (Relation::True, [row]) => Some(row.last().is_some_and(|cell| cell.as_deref() == Some("true"))),
        (Relation::Describes, [first, attributes @ ..]) => describes(first, attributes),
        _ => Some(false),
    }
}

/// The texts may differ, in where a namespace is declared or in the space after an instruction's
/// target, and still stand for the same value.
fn survives<'a>(row: &Row, others: &'a [Outcome]) -> Option<bool> {
    let [xml] = &row[..] else { return Some(false) };
    // Nothing tells a first character U+FEFF from a byte order mark.
    let xml = xml.as_deref().filter(|xml| !xml.starts_with('\u{FEFF}'))?;
    let may_differ = || xml.contains("xmlns") || xml.contains("<?");
    let is_same = |again: &str| again == xml || may_differ() && same_tree(xml, again);
    let cell = |other: &'a Outcome| other.rows().first()?.first()?.as_deref();
    Some(others.iter().all(|other| cell(other).is_some_and(is_same)))
}

fn sorted<T: Ord>(items: &[T]) -> Vec<&T> {
    let mut items: Vec<&T> = items.iter().collect();
    items.sort_unstable();
    items
}

fn describes(first: &Row, attributes: &[Row]) -> Option<bool> {
    let [xml, text, elements] = &first[..] else { return Some(false) };
    Some(Contents::of(xml.as_deref()?).is_some_and(|found| {
        *text == Some(found.text)
            && *elements == Some(found.elements.to_string())
            && sorted(attributes) == sorted(&found.attributes)
    }))
}

/// What quick-xml finds in a text.
#[derive(Default)]
struct Contents {
    text: String,
    elements: usize,
    attributes: Vec<Row>,
}

impl Contents {
    fn of(xml: &str) -> Option<Self> {
        // The wrapper makes a document of a fragment, and shows up an element that is never closed.
        let document = format!("<_>{xml}</_>");
        let mut reader = quick_xml::Reader::from_str(&document);
        reader.read_event().ok()?;
        let mut found = Self::default();
        loop {
            match reader.read_event().ok()? {
                Event::Eof => return Some(found),
                Event::Start(tag) | Event::Empty(tag) => {
                    found.elements += 1;
                    for attribute in tag.attributes() {
                        let attribute = attribute.ok()?;
                        if attribute.key.as_namespace_binding().is_none() {
                            let value = attribute.normalized_value(XmlVersion::Explicit1_0).ok()?;
                            found.attributes.push(vec![Some(value.into_owned())]);
                        }
                    }
                }
                Event::Text(text) => found.text += &text.xml10_content(),
                Event::CData(text) => found.text += &text.xml10_content(),
                Event::GeneralRef(name) => match name.resolve_char_ref().ok()? {
                    Some(character) => found.text.push(character),
                    None => found.text += resolve_predefined_entity(&name.xml10_content())?,
                },
                _ => {}
            }
        }
    }
}

#[cfg(test)]
mod tests;
