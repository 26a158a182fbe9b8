//! The sources of FROM.

use std::mem;
use std::rc::Rc;

use ecow::EcoString;

use super::Binder;
use super::query::{STEPS_PER_COLUMN, Use};
use super::scope::{Column, Relation};
use crate::fault::Result;
use crate::limits::recurse;
use crate::sql::Type;
use crate::tsql::ast::{self, Name, same_name};
use crate::tsql::error::BindError;
use crate::tsql::plan::{Join, Source};

impl<'a> Binder<'a, '_> {
    pub(super) fn join(&mut self, join: &'a ast::Join<'a>) -> Result<Join<'a>> {
        // Only APPLY lets a source see those to its left.
        let hidden = (!join.is_lateral).then(|| mem::take(&mut self.level().relations));
        let (source, mut columns) = self.source(&join.source)?;
        if let Some(hidden) = hidden {
            self.level().relations = hidden;
        }
        self.cx.spend(STEPS_PER_COLUMN * columns.len())?;
        let alias = join.alias.as_slice();
        let origin = match &join.source {
            ast::Source::Table(path) => &path.0,
            _ => {
                self.cx.spend(columns.len().pow(2))?;
                rename(&mut columns, &join.column_names, &alias[0])?;
                alias
            }
        };
        let slots = self.new_slots(columns.len())..self.slot_count;
        columns.iter_mut().zip(slots.clone()).for_each(|(column, slot)| column.slot = slot);
        let exposed = if alias.is_empty() { origin } else { alias };
        let relations = self.level().relations.len();
        self.cx.spend(relations)?;
        if self.level().relations.iter().any(|earlier| earlier.answers_to(exposed)) {
            let name = exposed.join(".");
            return Err(if alias.is_empty() {
                BindError::SameExposedName { name }
            } else {
                BindError::AliasUsedTwice { name }
            }
            .into());
        }
        self.level().relations.push(Relation { exposed, origin, columns });
        let on = join.on.as_ref().map(|on| self.condition(on)).transpose()?;
        Ok(Join { source, slots, is_outer: join.is_outer, on })
    }

    /// The source and its columns, which have no slots yet.
    fn source(&mut self, source: &'a ast::Source<'a>) -> Result<(Source<'a>, Vec<Column>)> {
        let column = |name, ty, node| Column { name, ty, slot: 0, node };
        Ok(match source {
            ast::Source::Table(path) => {
                let id = self.table(path)?;
                (
                    Source::Table(id),
                    self.database[id].columns.iter().map(|own| column(own.name.clone(), own.ty, None)).collect(),
                )
            }
            ast::Source::Derived(query) => {
                let (query, headings) = recurse(|| self.query_with_headings(query, Use::Derived))?;
                let columns = headings
                    .into_iter()
                    .zip(&query.columns)
                    .map(|(heading, own)| column(heading.name, own.ty, heading.node));
                let columns = columns.collect();
                (Source::Derived(query), columns)
            }
            ast::Source::Method(receiver, call) => {
                let (source, node) = self.nodes(receiver, call)?;
                (source, vec![column(EcoString::new(), Type::XML, Some(Rc::new(node)))])
            }
        })
    }
}

/// Applies the list of names after an alias, and sees that each column has a name of its own.
fn rename(columns: &mut [Column], names: &[Name], table: &str) -> Result<(), BindError> {
    match names.len() {
        0 => {}
        count if count < columns.len() => return Err(BindError::TooFewNames { table: table.into() }),
        count if count > columns.len() => return Err(BindError::TooManyNames { table: table.into() }),
        _ => columns.iter_mut().zip(names).for_each(|(column, name)| column.name = name.as_ref().into()),
    }
    for (position, Column { name, .. }) in columns.iter().enumerate() {
        if name.is_empty() {
            return Err(BindError::UnnamedColumn { position: position + 1, table: table.into() });
        } else if columns[..position].iter().any(|earlier| same_name(&earlier.name, name)) {
            return Err(BindError::ColumnNamedTwice { name: name.to_string(), table: table.into() });
        }
    }
    Ok(())
}
