//! `sql:relationship`: the joins that lead from a parent's row to a node's rows.

use super::markup::Element;
use super::{Join, Language, Outline, TableName, names};
use crate::context::Context;
use crate::rules::Rule;
use crate::sqlxml::error::Result;

/// The joins of a node's relationships, named or inline, starting from the table of its parent.
pub(super) fn joins<'a, L: Language<'a>>(
    schema: &'a Element,
    outline: &Outline<'a>,
    parent: Option<&TableName>,
    cx: &Context,
) -> Result<Vec<Join>> {
    let mut joins: Vec<Join> = Vec::new();
    for &site in &outline.sites {
        let named = site.attribute(L::ANNOTATIONS, "relationship").unwrap_or_default().split_ascii_whitespace();
        for relationship in named.map(|name| find::<L>(schema, site, name, cx)).chain(L::relationships(site).map(Ok)) {
            let from = joins.last().map(|join| &join.table).or(parent);
            joins.push(join::<L>(relationship?, site, from, cx)?);
        }
        if !joins.is_empty() {
            break;
        }
    }
    if joins.len() > 1 {
        cx.note(Rule::MAP_CHAIN);
    }
    Ok(joins)
}

fn find<'a, L: Language<'a>>(schema: &'a Element, site: &Element, name: &str, cx: &Context) -> Result<&'a Element> {
    cx.spend(schema.children.len() + L::relationships(schema).count())?;
    let mut namesakes = L::relationships(schema).filter(|relationship| relationship.plain("name") == Some(name));
    match (namesakes.next(), namesakes.next()) {
        (Some(relationship), None) => Ok(relationship),
        (_, Some(second)) => Err(second.malformed(format_args!("the relationship `{name}` is declared twice"))),
        _ => Err(site.malformed(format_args!("there is no relationship `{name}`"))),
    }
}

fn join<'a, L: Language<'a>>(
    relationship: &Element,
    site: &Element,
    from: Option<&TableName>,
    cx: &Context,
) -> Result<Join> {
    cx.note(Rule::MAP_JOIN);
    let [parent, parent_key, child, child_key] = L::RELATIONSHIP;
    let bad = |attribute| relationship.malformed(format_args!("`{attribute}` does not hold a SQL name"));
    let table = |attribute| TableName::parse(relationship.required(attribute)?).ok_or_else(|| bad(attribute));
    let columns = |attribute| names::columns(relationship.required(attribute)?).ok_or_else(|| bad(attribute));

    let from =
        from.ok_or_else(|| site.refusal(Rule::MAP_NEEDS_JOIN, "a relationship has no parent row to start from"))?;
    if relationship.plain(parent).is_some() {
        let parent = table(parent)?;
        if !parent.matches(from) {
            let problem = format_args!("a relationship starts from {parent}, not from {from}");
            return Err(site.refusal(Rule::MAP_NEEDS_JOIN, problem));
        }
    }
    let (parent_keys, child_keys) = (columns(parent_key)?, columns(child_key)?);
    cx.spend(8 * parent_keys.len())?;
    if parent_keys.len() != child_keys.len() {
        return Err(relationship.malformed(format_args!("`{parent_key}` and `{child_key}` differ in length")));
    }
    Ok(Join { table: table(child)?, keys: parent_keys.into_iter().zip(child_keys).collect() })
}
