//! The tables and columns that a name can mean.

use std::rc::Rc;

use ecow::EcoString;

use super::Binder;
use crate::fault::{Fault, Result};
use crate::sql::Type;
use crate::tsql::ast::{Name, Path, same_name};
use crate::tsql::error::BindError;
use crate::tsql::plan::{Aggregate, Slot};
use crate::xquery::InputType;

/// What one SELECT brings into scope.
#[derive(Default)]
pub(super) struct Level<'a> {
    pub(super) relations: Vec<Relation<'a>>,
    /// Present from the select list on, where aggregates may stand.
    pub(super) aggregates: Option<Vec<Aggregate<'a>>>,
    /// Whether the argument of an aggregate is being bound.
    pub(super) is_in_aggregate: bool,
    /// The first column that the select list uses outside an aggregate.
    pub(super) bare_column: Option<(usize, usize)>,
}

pub(super) struct Relation<'a> {
    /// The alias, or else the table's name as FROM has it.
    pub(super) exposed: &'a [Name<'a>],
    /// What XQuery's messages call it: a table's own name, or any other source's alias.
    pub(super) origin: &'a [Name<'a>],
    pub(super) columns: Vec<Column>,
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) name: EcoString,
    pub(super) ty: Type,
    pub(super) slot: Slot,
    pub(super) node: Option<Rc<NodeColumn>>,
}

/// What a column that `nodes()` made knows of where it came from.
pub(super) struct NodeColumn {
    pub(super) input: InputType,
    /// The column at the start of the chain, for messages; empty for a variable.
    pub(super) source: String,
}

/// A column, and the name of its source.
pub(super) struct Found<'a> {
    pub(super) column: Column,
    pub(super) origin: &'a [Name<'a>],
}

/// Why a name means no column.
pub(super) enum Missing {
    Table,
    Column,
}

impl Relation<'_> {
    /// Whether `t` or `dbo.t` names this source, however many parts FROM gave it.
    pub(super) fn answers_to(&self, qualifier: &[Name]) -> bool {
        let exposed = self.exposed.iter().rev().map(|part| &**part).chain(["dbo"]);
        qualifier.iter().rev().zip(exposed).all(|(asked, part)| same_name(asked, part))
    }
}

impl<'a> Binder<'a, '_> {
    pub(super) fn column(&mut self, path: &Path) -> Result<Found<'a>> {
        self.look_up(path)?.map_err(|missing| match missing {
            Missing::Table => BindError::Unbound { name: path.to_string() }.into(),
            Missing::Column => BindError::UnknownColumn { name: path.last().into() }.into(),
        })
    }

    /// Searches from the innermost SELECT outwards.
    pub(super) fn look_up(&mut self, path: &Path) -> Result<Result<Found<'a>, Missing>> {
        let (qualifier, name) = (path.qualifier(), path.last());
        let is_in_aggregate = self.levels.last().is_some_and(|level| level.is_in_aggregate);
        for (distance, level) in self.levels.iter_mut().rev().enumerate() {
            self.cx.spend(level.relations.iter().map(|relation| relation.columns.len()).sum())?;
            let mut relations =
                level.relations.iter().enumerate().filter(|(_, relation)| relation.answers_to(qualifier)).peekable();
            let has_table = relations.peek().is_some();
            let mut places = relations.flat_map(|(index, relation)| {
                let named = relation.columns.iter().enumerate().filter(|(_, column)| same_name(&column.name, name));
                named.map(move |(position, _)| (index, position))
            });
            match (places.next(), places.next()) {
                (Some(_), Some(_)) => return Err(BindError::AmbiguousColumn { name: name.into() }.into()),
                // The server would fold the rows of the outer query.
                (Some(_), None) if is_in_aggregate && distance > 0 => {
                    return Err(Fault::unsupported("an aggregate of an outer query's column"));
                }
                (Some(place), None) => return Ok(Ok(level.take(place))),
                _ if has_table && !qualifier.is_empty() => return Ok(Err(Missing::Column)),
                _ => {}
            }
        }
        Ok(Err(if qualifier.is_empty() { Missing::Column } else { Missing::Table }))
    }
}

impl<'a> Level<'a> {
    /// The column at a position of a relation, which thereby counts as used.
    pub(super) fn take(&mut self, (relation, position): (usize, usize)) -> Found<'a> {
        if self.aggregates.is_some() && !self.is_in_aggregate {
            self.bare_column.get_or_insert((relation, position));
        }
        let relation = &self.relations[relation];
        Found { column: relation.columns[position].clone(), origin: relation.origin }
    }
}

impl Found<'_> {
    pub(super) fn full_name(&self) -> String {
        format!("{}.{}", self.origin.join("."), self.column.name)
    }
}
