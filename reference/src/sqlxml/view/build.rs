//! Binds a mapping to the tables, and lays out the nodes that their rows give.

use super::join::{self, Index, Row};
use super::{Column, Columns, NVARCHAR, Node, NodeId, Table, Tables, View, convert};
use crate::context::Context;
use crate::limits::{Limit, recurse};
use crate::outcome::ServerError;
use crate::rules::Rule;
use crate::sql::{Comparison, Type, Value};
use crate::sqlxml::error::{Error, Result};
use crate::sqlxml::mapping::{DeclarationId, Kind, Mapping, NodeType, same_name};

struct Builder<'a> {
    view: View<'a>,
    tables: Tables<'a>,
    /// For each declaration in the view, an index for each of its joins.
    indexes: Vec<Option<Vec<Index<'a>>>>,
}

impl<'a> View<'a> {
    /// The view of the `named` global elements and, with `others`, of the rest that have their tables.
    pub(in crate::sqlxml) fn build(
        mapping: &'a Mapping,
        named: &[DeclarationId],
        others: bool,
        tables: Tables<'a>,
        cx: &'a Context,
    ) -> Result<Self> {
        let mut nodes = Vec::with_capacity(32);
        nodes.push(Node { declaration: Mapping::ROOT, parent: Self::ROOT, end: 1, row: &[] });
        let view = Self { mapping, columns: vec![Columns::default(); mapping.len()], nodes, cx };
        let mut builder = Builder { view, tables, indexes: (0..mapping.len()).map(|_| None).collect() };
        for id in mapping.members(Mapping::ROOT) {
            let has_table = || mapping[id].joins.iter().all(|join| tables(join.table.parts()).is_some());
            match mapping[id].flaw.as_deref() {
                Some(flaw @ Error::Unsupported(_)) if others => return Err(flaw.clone()),
                None if named.contains(&id) || (others && has_table()) => builder.bind(id, None)?,
                _ => continue,
            }
            builder.add(id, Self::ROOT, &[])?;
        }
        builder.close(Self::ROOT);
        Ok(builder.view)
    }
}

impl<'a> Builder<'a> {
    /// Finds the tables and columns of a declaration and of all in it.
    fn bind(&mut self, id: DeclarationId, parent: Option<&Table<'a>>) -> Result<()> {
        let View { mapping, cx, .. } = self.view;
        let declaration = &mapping[id];
        if declaration.hidden && !cx.applies(Rule::MAP_HIDDEN) {
            return Ok(());
        }
        let (mut own, mut indexes) = (None, Vec::new());
        for join in &declaration.joins {
            let missing = || invalid_name(Rule::MAP_RELATION, 208, "object", &join.table.parts().join("."));
            let child = (self.tables)(join.table.parts()).ok_or_else(missing)?;
            let from = own.as_ref().or(parent);
            let keys = join.keys.iter().map(|key| Ok((column(from, &key.0)?, column(Some(&child), &key.1)?)));
            indexes.push(Index::new(child.rows, keys.collect::<Result<_>>()?, cx)?);
            own = Some(child);
        }
        let table = own.as_ref().or(parent);
        cx.spend(table.map_or(0, |table| table.columns.len()) * (1 + declaration.keys.len()) / 4)?;
        let identity = match &own {
            Some(own) if declaration.keys.is_empty() => {
                own.columns.iter().enumerate().map(|(index, &(_, ty))| Column { index, ty }).collect()
            }
            _ => declaration.keys.iter().map(|key| column(table, key)).collect::<Result<_>>()?,
        };
        self.view.columns[id] = Columns {
            field: declaration.field.as_ref().map(|field| column(table, &field.column)).transpose()?,
            filter: declaration.filter.as_ref().map(|filter| column(table, &filter.column)).transpose()?,
            identity,
        };
        self.indexes[id] = Some(indexes);
        mapping.members(id).try_for_each(|member| recurse(|| self.bind(member, table)))
    }

    /// Adds the nodes that a declaration has under one parent.
    fn add(&mut self, id: DeclarationId, parent: NodeId, parent_row: Row<'a>) -> Result<()> {
        let View { mapping, cx, .. } = self.view;
        let Some(indexes) = &self.indexes[id] else { return Ok(()) };
        if indexes.is_empty() {
            return self.add_node(id, parent, parent_row);
        }
        let mut rows = vec![parent_row];
        for index in indexes {
            let mut found = Vec::new();
            for row in rows {
                index.add_matches(row, &mut found, cx)?;
            }
            rows = found;
        }
        if !mapping[id].keys.is_empty() {
            join::sort(&mut rows, &self.view.columns[id].identity, cx)?;
        }
        let first = self.view.nodes.len();
        rows.into_iter().try_for_each(|row| self.add_node(id, parent, row))?;

        let count = self.view.nodes.len() - first;
        if mapping[id].kind == Kind::Attribute && count > 0 {
            if mapping[id].field.as_ref().is_some_and(|field| field.ty == NodeType::IdList) {
                cx.note(Rule::MAP_LIST);
                self.close(first);
            } else if count > 1 {
                let name = &mapping[id].name;
                return Err(Error::unsupported(format_args!(
                    "several rows for the attribute `{name}`, which is no list"
                )));
            }
        }
        Ok(())
    }

    fn add_node(&mut self, id: DeclarationId, parent: NodeId, row: Row<'a>) -> Result<()> {
        let View { mapping, cx, .. } = self.view;
        cx.spend(2)?;
        if !self.passes_filter(id, row)? {
            return Ok(());
        }
        if mapping.is_leaf(id) && self.view.columns[id].field.is_some_and(|column| row[column.index].is_null()) {
            cx.note(Rule::EXISTS_BY_COLUMN);
            return Ok(());
        }
        let node = self.view.nodes.len();
        Limit::SEQUENCE_LENGTH.check(node)?;
        self.view.nodes.push(Node { declaration: id, parent, end: node + 1, row });
        mapping.members(id).try_for_each(|member| recurse(|| self.add(member, node, row)))?;
        self.close(node);
        Ok(())
    }

    fn passes_filter(&self, id: DeclarationId, row: Row) -> Result<bool> {
        let View { mapping, cx, .. } = self.view;
        let Some((filter, column)) = mapping[id].filter.as_ref().zip(self.view.columns[id].filter) else {
            return Ok(true);
        };
        let Some(value) = &filter.value else { return Ok(row[column.index].is_null()) };
        let wanted = Value::text(value.clone()).of(Type::NVARCHAR_MAX);
        Ok(Comparison::Equal.holds(convert(column.of(row), NVARCHAR, cx)?, wanted, cx)? == Some(true))
    }

    fn close(&mut self, node: NodeId) {
        self.view.nodes[node].end = self.view.nodes.len();
    }
}

fn column(table: Option<&Table>, name: &str) -> Result<Column> {
    let mut columns = table.iter().flat_map(|table| &table.columns).enumerate();
    let found =
        columns.find_map(|(index, &(candidate, ty))| same_name(candidate, name).then_some(Column { index, ty }));
    found.ok_or_else(|| invalid_name(Rule::MAP_FIELD, 207, "column", name))
}

fn invalid_name(rule: Rule, number: u32, kind: &str, name: &str) -> Error {
    Error::raised(rule, ServerError::new(number, format!("Invalid {kind} name '{name}'.")))
}
