//! Queries: their sources, columns and order.

use std::rc::Rc;

use ecow::EcoString;

use super::Binder;
use super::scope::{Column, Level, NodeColumn};
use crate::fault::{Fault, Result};
use crate::limits::recurse;
use crate::rules::Rule;
use crate::run;
use crate::sql::{SqlError, Type};
use crate::tsql::ast::{self, Item, Name, same_name};
use crate::tsql::error::BindError;
use crate::tsql::plan::{Expr, Kind, Query, Select, SortKey};

const MOST_COLUMNS: usize = 4096;
/// `*` makes a plan larger than its text, so each column is charged for its memory.
pub(super) const STEPS_PER_COLUMN: usize = 8;

/// Where a query stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Statement,
    Scalar,
    Exists,
    Derived,
}

/// What a select list says of a column, besides its value.
pub(super) struct Heading {
    pub(super) name: EcoString,
    pub(super) node: Option<Rc<NodeColumn>>,
}

impl<'a> Binder<'a, '_> {
    pub(super) fn query(&mut self, query: &'a ast::Query<'a>, usage: Use) -> Result<Query<'a>> {
        recurse(|| self.query_with_headings(query, usage)).map(|(query, _)| query)
    }

    pub(super) fn query_with_headings(
        &mut self,
        query: &'a ast::Query<'a>,
        usage: Use,
    ) -> Result<(Query<'a>, Vec<Heading>)> {
        self.queries_bound += 1;
        let is_single = query.selects.len() == 1;
        if usage != Use::Statement && !query.order.is_empty() && !(is_single && query.selects[0].top.is_some()) {
            return Err(BindError::OrderInSubquery.into());
        }
        // A column of `nodes()` may pass through a query that does nothing with it.
        let passes_nodes = is_single && matches!(usage, Use::Derived | Use::Exists);
        let (mut first, headings) = self.select(&query.selects[0], passes_nodes)?;
        let order = self.sort_keys(&query.order, &mut first, &headings, is_single)?;
        self.close_level(&mut first)?;
        let top = if is_single && !order.is_empty() { first.top.take().map(|top| *top) } else { None };
        let mut selects = vec![first];
        for select in &query.selects[1..] {
            let (mut select, _) = self.select(select, false)?;
            self.close_level(&mut select)?;
            if select.outputs.len() != headings.len() {
                return Err(BindError::UnevenUnion.into());
            }
            selects.push(select);
        }
        let mut plan = Query { selects, merged: query.merged, order, top, columns: Vec::with_capacity(headings.len()) };
        for (position, Heading { name, .. }) in headings.iter().enumerate() {
            let ty = self.column_type(&mut plan, position, usage)?;
            plan.columns.push(run::Column { name: name.clone(), ty });
        }
        for key in &mut plan.order {
            key.ty = self.sortable(plan.selects[0].outputs[key.output].ty)?;
        }
        if usage == Use::Scalar && headings.len() > 1 {
            return Err(BindError::WideSubquery.into());
        }
        Ok((plan, headings))
    }

    fn column_type(&self, query: &mut Query<'a>, position: usize, usage: Use) -> Result<Type> {
        let ty = match &mut query.selects[..] {
            [select] => select.outputs[position].ty,
            selects => self.unify(selects.iter_mut().map(|select| &mut select.outputs[position]).collect(), "UNION")?,
        };
        if ty.is_xml() || ty.is_legacy() {
            if query.selects.iter().any(|select| select.distinct) {
                self.cx.note(Rule::XML_IS_NOT_COMPARABLE);
                return Err(BindError::NotDistinct { ty: ty.name() }.into());
            } else if query.merged > 0 {
                self.cx.note(Rule::XML_IS_NOT_COMPARABLE);
                return Err(BindError::NotUnionOperand { ty: ty.name() }.into());
            }
        }
        Ok(if ty == Type::Null && usage != Use::Statement { Type::Int } else { ty })
    }

    fn sortable(&self, ty: Type) -> Result<Type> {
        match ty {
            Type::Xml(_) => {
                self.cx.note(Rule::XML_IS_NOT_COMPARABLE);
                Err(SqlError::XmlNotComparable.into())
            }
            _ if ty.is_legacy() => Err(BindError::LegacyNotSortable.into()),
            _ => Ok(ty),
        }
    }

    /// Leaves the select's level open for ORDER BY.
    fn select(&mut self, select: &'a ast::Select<'a>, passes_nodes: bool) -> Result<(Select<'a>, Vec<Heading>)> {
        let top = select.top.as_ref().map(|top| self.row_count(top)).transpose()?;
        self.levels.push(Level::default());
        let from = select.from.iter().map(|join| self.join(join)).collect::<Result<_>>()?;
        let filter = select.filter.as_ref().map(|filter| self.condition(filter).map(Box::new)).transpose()?;
        self.level().aggregates = Some(Vec::new());
        let (mut outputs, mut headings) =
            (Vec::with_capacity(select.items.len()), Vec::with_capacity(select.items.len()));
        for item in &select.items {
            let (columns, alias) = match item {
                Item::Star(qualifier) => (self.star(qualifier)?, None),
                Item::Expr(ast::Expr(ast::Kind::Column(path)), alias) => {
                    (vec![self.column(path)?.column], alias.as_deref())
                }
                Item::Expr(value, alias) => {
                    outputs.push(self.expression(value)?);
                    headings.push(Heading { name: alias.as_deref().unwrap_or_default().into(), node: None });
                    (Vec::new(), None)
                }
            };
            for column in columns {
                outputs.push(if passes_nodes { Expr::slot(column.slot, column.ty) } else { self.value_of(&column)? });
                headings.push(Heading { name: alias.map_or(column.name, EcoString::from), node: column.node });
            }
            if outputs.len() > MOST_COLUMNS {
                return Err(BindError::TooManyColumns.into());
            }
        }
        Ok((Select { from, filter, aggregates: Vec::new(), outputs, distinct: select.distinct, top }, headings))
    }

    pub(super) fn level(&mut self) -> &mut Level<'a> {
        self.levels.last_mut().expect("a select is being bound")
    }

    fn close_level(&mut self, select: &mut Select<'a>) -> Result<()> {
        let mut level = self.levels.pop().unwrap_or_default();
        select.aggregates = level.aggregates.take().unwrap_or_default();
        match level.bare_column {
            Some(place) if !select.aggregates.is_empty() => {
                Err(BindError::NotAggregated { column: level.take(place).full_name() }.into())
            }
            _ => Ok(()),
        }
    }

    fn row_count(&mut self, top: &'a ast::Expr<'a>) -> Result<Box<Expr<'a>>> {
        match self.expression(top)? {
            count if count.ty.is_integer() || matches!(count.ty, Type::Decimal { scale: 0, .. }) => {
                Ok(Box::new(count.converted(Type::BigInt)))
            }
            _ => Err(BindError::TopNotInteger.into()),
        }
    }

    fn star(&mut self, qualifier: &[Name]) -> Result<Vec<Column>> {
        let (level, mut columns) = (self.level(), Vec::new());
        for relation in 0..level.relations.len() {
            if level.relations[relation].answers_to(qualifier) {
                let positions = 0..level.relations[relation].columns.len();
                columns.extend(positions.map(|position| level.take((relation, position)).column));
            }
        }
        self.cx.spend(STEPS_PER_COLUMN * columns.len())?;
        match qualifier {
            _ if !columns.is_empty() => Ok(columns),
            [] => Err(BindError::StarWithoutTable.into()),
            _ => Err(BindError::UnknownPrefix { prefix: qualifier.join(".") }.into()),
        }
    }

    /// A key that is not in the select list becomes a further output.
    fn sort_keys(
        &mut self,
        order: &'a [(ast::Expr<'a>, bool)],
        select: &mut Select<'a>,
        headings: &[Heading],
        is_single: bool,
    ) -> Result<Vec<SortKey>> {
        let mut keys = Vec::new();
        for (key, is_descending) in order {
            self.cx.spend(headings.len())?;
            let output = match self.listed_output(key, keys.len() + 1, select, headings)? {
                Some(output) => output,
                None if !is_single => return Err(BindError::OrderOutsideUnion.into()),
                None if select.distinct && matches!(key.0, ast::Kind::Column(_)) => {
                    return Err(BindError::OrderOutsideDistinct.into());
                }
                None if select.distinct => return Err(Fault::unsupported("ORDER BY an expression with DISTINCT")),
                None => {
                    select.outputs.push(self.expression(key)?);
                    select.outputs.len() - 1
                }
            };
            keys.push(SortKey { output, ty: Type::Null, is_descending: *is_descending });
        }
        Ok(keys)
    }

    /// The column of the select list that a key names by position, by alias or as the same column.
    fn listed_output(
        &mut self,
        key: &ast::Expr,
        position: usize,
        select: &Select,
        headings: &[Heading],
    ) -> Result<Option<usize>> {
        match &key.0 {
            ast::Kind::Constant(scalar) if let (Type::Int, Some(position)) = (scalar.ty, scalar.value.as_integer()) => {
                let output = usize::try_from(position - 1).ok().filter(|&output| output < headings.len());
                Ok(Some(output.ok_or(BindError::OrderPosition { position })?))
            }
            ast::Kind::Null | ast::Kind::Constant(_) | ast::Kind::Text(..) => {
                Err(BindError::ConstantOrder { position }.into())
            }
            ast::Kind::Column(path) => {
                let mut named = (0..headings.len()).filter(|&output| same_name(&headings[output].name, path.last()));
                match (named.next(), named.next()) {
                    (Some(_), Some(_)) if path.0.len() == 1 => {
                        Err(BindError::AmbiguousColumn { name: path.to_string() }.into())
                    }
                    (Some(output), _) if path.0.len() == 1 => Ok(Some(output)),
                    _ => {
                        let slot = self.column(path)?.column.slot;
                        Ok(select
                            .outputs
                            .iter()
                            .position(|output| matches!(output.kind, Kind::Slot(own) if own == slot)))
                    }
                }
            }
            _ => Ok(None),
        }
    }
}
