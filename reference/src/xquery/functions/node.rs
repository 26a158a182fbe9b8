//! Functions on nodes and their names.

use ecow::EcoString;
use foldhash::fast::FixedState;
use hashbrown::HashSet;

use crate::atomic::{Atomic, Type, Value, ValueError};
use crate::fault::Result;
use crate::rules::Rule;
use crate::xml::chars::{is_ncname, is_space};
use crate::xml::{Kind, Name};
use crate::xquery::error::{standard_error, type_error};
use crate::xquery::eval::{Call, Item, Sequence, Values, recover};

pub(super) fn local_name(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(Some(Atomic::string(name_of_node(call)?.local)))
}

pub(super) fn namespace_uri(call: &mut Call) -> Result<Option<Atomic>> {
    let uri = name_of_node(call)?.uri;
    Ok(Some(uri_value(uri, call)))
}

fn name_of_node(call: &mut Call) -> Result<Name> {
    Ok(call.node(0)?.map(|node| call.trees.document(node).name(node.id).clone()).unwrap_or_default())
}

fn uri_value(uri: EcoString, call: &Call) -> Atomic {
    let ty = if call.cx.applies(Rule::NAMESPACE_URI_STRING) { Type::String } else { Type::AnyUri };
    Atomic { ty, ..Atomic::string(uri) }
}

pub(super) fn expanded_qname(call: &mut Call) -> Result<Option<Atomic>> {
    let (uri, local) = (call.text(0)?, call.text(1)?);
    let name = is_ncname(&local).then(|| Atomic::qname(Name { prefix: EcoString::new(), local, uri }));
    recover(name.ok_or(ValueError::Invalid), call.cx)
}

pub(super) fn local_name_from_qname(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(qname(call)?.map(|name| Atomic { ty: Type::NcName, ..Atomic::string(name.local) }))
}

pub(super) fn namespace_uri_from_qname(call: &mut Call) -> Result<Option<Atomic>> {
    Ok(qname(call)?.map(|name| uri_value(name.uri, call)))
}

fn qname(call: &mut Call) -> Result<Option<Name>> {
    match call.value(0)?.map(|atomic| atomic.value) {
        None => Ok(None),
        Some(Value::QName(name)) => Ok(Some(Name::clone(&name))),
        Some(_) => Err(type_error("a QName")),
    }
}

/// The elements that have one of the IDs, as their content or as that of an attribute.
pub(super) fn id(call: &mut Call, out: &mut Sequence) -> Result<()> {
    let references = call.values(0)?;
    let mut wanted: HashSet<&str, FixedState> = HashSet::default();
    for reference in &references {
        wanted.extend(reference.as_str().ok_or_else(|| type_error("an IDREF"))?.split(is_space));
    }
    let root = match call.focus.item {
        Item::Node(node) => node.document_node(),
        Item::Atomic(_) => None,
    };
    let root = root.ok_or_else(|| standard_error("FODC0001: the context item is in no document"))?;
    let (document, mut found) = (call.trees.document(root), Vec::new());
    call.cx.spend(document.node_count())?;
    for node in document.subtree(root.id).map(|id| root.with_id(id)).filter(|&node| call.trees.has_simple_type(node)) {
        let mut values = Values::new();
        call.trees.atomize(node, &mut values, call.cx)?;
        if matches!(&values[..], [value] if value.ty == Type::Id && value.as_str().is_some_and(|id| wanted.remove(id)))
        {
            found.extend(if document.kind(node.id) == Kind::Attribute { call.trees.parent(node) } else { Some(node) });
        }
    }
    found.dedup();
    call.give(out, found.into_iter().map(Item::Node))
}
