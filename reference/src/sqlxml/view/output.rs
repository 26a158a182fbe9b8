//! The selected nodes, as XML and as the rows that the translation gives.

use std::fmt::Write;

use super::{NodeId, View, first_type};
use crate::limits::{Limit, recurse};
use crate::outcome::Row;
use crate::sql::{self, Type, Value};
use crate::sqlxml::error::Result;
use crate::sqlxml::mapping::{DeclarationId, Kind, Mapping};

/// The prefix that SQLXML makes up for the target namespace.
const PREFIX: &str = "y0";

/// What a query selects.
pub(crate) struct Selection<'a> {
    view: View<'a>,
    nodes: Vec<NodeId>,
    /// The declaration that gives the result set its columns.
    shape: DeclarationId,
}

impl<'a> Selection<'a> {
    pub(in crate::sqlxml) fn new(view: View<'a>, mut nodes: Vec<NodeId>, declarations: &[DeclarationId]) -> Self {
        nodes.retain(|&node| !view.declaration(node).hidden);
        Self { view, nodes, shape: declarations.first().copied().unwrap_or(Mapping::ROOT) }
    }

    /// Each node on a line: an element with all that is in it, an attribute as its value.
    pub(crate) fn xml(&self) -> Result<String> {
        let mut xml = String::new();
        for &node in &self.nodes {
            self.view.write(node, false, &mut xml)?;
            xml.push('\n');
        }
        Ok(xml)
    }

    /// A row for each node: a leaf's value, or else what identifies its row, or else 1.
    pub(crate) fn rows(&self) -> Result<Vec<Row>> {
        let View { mapping, cx, ref columns, .. } = self.view;
        if let Some((field, column)) = mapping[self.shape].field.as_ref().zip(self.view.column_type(self.shape))
            && mapping.is_leaf(self.shape)
            && field.ty.shapes_output()
        {
            sql::check_explicit(column, first_type(field.ty, column))?;
        }
        let row = |&node: &NodeId| -> Result<Row> {
            let id = self.view.declaration_id(node);
            if self.view.subtree(node).len() > 1 && self.view.is_attribute(node) {
                return Ok(vec![Some(self.view.text(node)?)]);
            } else if mapping.is_leaf(id)
                && let Some(scalar) = self.view.output(node)?
            {
                return Ok(vec![scalar.value.cell(scalar.ty, cx)?]);
            }
            match &columns[mapping.row_owner(id)].identity[..] {
                [] => Ok(vec![Some("1".to_owned())]),
                keys => keys.iter().map(|key| Ok(self.view.nodes[node].row[key.index].cell(key.ty, cx)?)).collect(),
            }
        };
        self.nodes.iter().map(row).collect()
    }

    /// The types of the cells in those rows.
    pub(crate) fn column_types(&self) -> Vec<Type> {
        let mapping = self.view.mapping;
        let leaf = mapping[self.shape].field.as_ref().filter(|_| mapping.is_leaf(self.shape));
        match (
            leaf.zip(self.view.column_type(self.shape)),
            &self.view.columns[mapping.row_owner(self.shape)].identity[..],
        ) {
            (Some((field, column)), _) if field.ty.shapes_output() => vec![first_type(field.ty, column)],
            (Some((_, column)), _) => vec![column],
            (None, []) => vec![Type::Int],
            (None, keys) => keys.iter().map(|key| key.ty).collect(),
        }
    }

    /// Whether key fields fix the order of the rows.
    pub(crate) fn is_ordered(&self) -> bool {
        let mapping = self.view.mapping;
        std::iter::successors(Some(self.shape), |&id| (id != Mapping::ROOT).then(|| mapping[id].parent))
            .all(|id| mapping[id].joins.is_empty() || !mapping[id].keys.is_empty())
    }
}

impl View<'_> {
    /// Writes a node. `prefix_bound` tells whether an element around it declares the target namespace.
    pub(in crate::sqlxml) fn write(&self, node: NodeId, mut prefix_bound: bool, xml: &mut String) -> Result<()> {
        let shown = || self.members(node).filter(|&member| !self.declaration(member).hidden);
        match self.declaration(node).kind {
            Kind::Root => return shown().try_for_each(|element| self.write(element, false, xml)),
            Kind::Attribute => {
                escape(&self.text(node)?, false, xml);
                return Ok(Limit::VALUE_SIZE.check(xml.len())?);
            }
            Kind::Element => {}
        }
        let attributes = || shown().take_while(|&member| self.is_attribute(member));
        xml.push('<');
        self.write_name(node, xml);
        if !prefix_bound && attributes().chain([node]).any(|named| self.declaration(named).qualified) {
            xml.extend([" xmlns:", PREFIX]);
            write_value(&self.mapping.target_namespace, xml);
            prefix_bound = true;
        }
        for attribute in attributes() {
            xml.push(' ');
            self.write_name(attribute, xml);
            write_value(&self.text(attribute)?, xml);
            Limit::VALUE_SIZE.check(xml.len())?;
        }
        xml.push('>');
        let content_start = xml.len();
        match self.output(node)? {
            Some(markup) if matches!(markup.value, Value::Xml(..)) => *xml += &self.spell(markup)?,
            Some(scalar) => escape(&self.spell(scalar)?, false, xml),
            None => {}
        }
        for child in shown().filter(|&member| !self.is_attribute(member)) {
            recurse(|| self.write(child, prefix_bound, xml))?;
        }
        if xml.len() == content_start {
            xml.insert(content_start - 1, '/');
        } else {
            xml.push_str("</");
            self.write_name(node, xml);
            xml.push('>');
        }
        Ok(Limit::VALUE_SIZE.check(xml.len())?)
    }

    /// Writes the node's name as the document has it.
    pub(in crate::sqlxml) fn write_name(&self, node: NodeId, xml: &mut String) {
        let declaration = self.declaration(node);
        if declaration.qualified {
            xml.extend([PREFIX, ":"]);
        }
        xml.push_str(&declaration.name);
    }
}

fn write_value(value: &str, xml: &mut String) {
    xml.push_str("=\"");
    escape(value, true, xml);
    xml.push('"');
}

/// Like FOR XML, this writes a reference for a control character that XML does not allow.
fn escape(text: &str, in_attribute: bool, xml: &mut String) {
    for c in text.chars() {
        match c {
            '&' => xml.push_str("&amp;"),
            '<' => xml.push_str("&lt;"),
            '>' => xml.push_str("&gt;"),
            '"' if in_attribute => xml.push_str("&quot;"),
            '\t' | '\n' if !in_attribute => xml.push(c),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => {
                // Writing to a `String` cannot fail.
                let _ = write!(xml, "&#x{:02X};", u32::from(c));
            }
            _ => xml.push(c),
        }
    }
}
