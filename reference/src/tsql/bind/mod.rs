//! From the syntax of one statement to its plan: names, types, and the errors of both.

mod condition;
mod definition;
mod expression;
mod method;
mod query;
mod scope;
mod source;

use ecow::EcoString;
use foldhash::HashMap;

pub(super) use definition::{resolve_type, table};

use super::ast::{self, Action, Name, Path, Variable};
use super::database::Database;
use super::error::BindError;
use super::plan::{Assignments, Condition, Expr, Kind, Query, Slot};
use super::table::TableId;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::sql::{Type, check_implicit};
use scope::Level;

/// What a statement evaluates. The rest of it is read from its syntax when it runs.
pub(super) enum Plan<'a> {
    Nothing,
    Value(Expr<'a>),
    Condition(Box<Condition<'a>>),
    Query(Query<'a>),
    Assignments(Box<Assignments<'a>>),
    /// For each column of the table, the query's column that fills it.
    Insert(TableId, Vec<Option<usize>>, Query<'a>),
}

pub(super) struct Bound<'a> {
    pub(super) plan: Plan<'a>,
    pub(super) slot_count: usize,
    /// The database's version, if the plan depends on its tables.
    pub(super) version: Option<u64>,
    pub(super) calls_methods: bool,
}

/// The variables of a batch, which take the first slots.
#[derive(Clone, Copy)]
pub(super) struct Variables<'b> {
    pub(super) by_name: &'b HashMap<EcoString, Variable>,
    pub(super) types: &'b [Type],
}

struct Binder<'a, 'b> {
    cx: &'b Context,
    database: &'b Database,
    variables: Variables<'b>,
    known_variables: usize,
    namespaces: Vec<(EcoString, EcoString)>,
    /// The selects around the expression at hand, outermost first.
    levels: Vec<Level<'a>>,
    slot_count: usize,
    reads_tables: bool,
    calls_methods: bool,
    queries_bound: usize,
}

pub(super) fn statement<'a>(
    statement: &'a ast::Statement<'a>,
    variables: Variables,
    database: &Database,
    cx: &Context,
) -> Result<Bound<'a>> {
    let mut binder = Binder {
        cx,
        database,
        variables,
        known_variables: statement.known_variables,
        namespaces: method::namespaces(&statement.namespaces, cx)?,
        levels: Vec::new(),
        slot_count: variables.types.len(),
        reads_tables: false,
        calls_methods: false,
        queries_bound: 0,
    };
    let plan = binder.action(&statement.action)?;
    let Binder { slot_count, reads_tables, calls_methods, .. } = binder;
    Ok(Bound { plan, slot_count, version: reads_tables.then_some(database.version), calls_methods })
}

impl<'a> Binder<'a, '_> {
    fn action(&mut self, action: &'a Action<'a>) -> Result<Plan<'a>> {
        Ok(match action {
            Action::Set(slot, value) => {
                let value = self.expression(value)?;
                Plan::Value(self.coerce(value, self.variables.types[*slot])?)
            }
            Action::Select(query) => Plan::Query(self.query(query, query::Use::Statement)?),
            Action::Assign(targets, query) => Plan::Assignments(Box::new(self.assignments(targets, query)?)),
            Action::Insert { table, columns, rows } => self.insert(table, columns, rows)?,
            Action::Print(text) => Plan::Value(self.printed(text)?),
            Action::Jump { unless: Some(condition), .. } => Plan::Condition(Box::new(self.condition(condition)?)),
            Action::CreateCollection(_, source) => Plan::Value(self.schema_source(source)?),
            Action::CreateTable(definition) => {
                definition.columns.iter().try_for_each(|column| resolve_type(&column.ty, self.database).map(drop))?;
                Plan::Nothing
            }
            _ => Plan::Nothing,
        })
    }

    /// An implicit conversion.
    fn coerce(&self, value: Expr<'a>, to: Type) -> Result<Expr<'a>> {
        check_implicit(value.ty, to, self.cx)?;
        Ok(value.converted(to))
    }

    fn new_slots(&mut self, count: usize) -> Slot {
        self.slot_count += count;
        self.slot_count - count
    }

    fn table(&mut self, path: &Path) -> Result<TableId> {
        self.reads_tables = true;
        self.database.find(path).ok_or_else(|| BindError::UnknownTable { name: path.to_string() }.into())
    }

    fn assignments(&mut self, targets: &[Slot], query: &'a ast::Query<'a>) -> Result<Assignments<'a>> {
        let mut query = self.query(query, query::Use::Statement)?;
        let select = &mut query.selects[0];
        let is_column = |output: &Expr| matches!(output.kind, Kind::Slot(_));
        if select.distinct
            || query.order.iter().any(|key| key.output < targets.len() && !is_column(&select.outputs[key.output]))
        {
            return Err(Fault::unsupported("an assignment with DISTINCT or with ORDER BY a position"));
        }
        let mut values = Vec::with_capacity(targets.len());
        for (output, &target) in select.outputs.iter_mut().zip(targets) {
            // A column stays behind, for it may be a sort key.
            let stand_in = if let Kind::Slot(slot) = output.kind { Expr::slot(slot, output.ty) } else { Expr::null() };
            values.push(self.coerce(std::mem::replace(output, stand_in), self.variables.types[target])?);
        }
        let carried: Vec<Slot> = select.from.iter().flat_map(|join| join.slots.clone()).collect();
        select.outputs.extend(carried.iter().map(|&slot| Expr::slot(slot, Type::Null)));
        Ok(Assignments { query, carried, values })
    }

    fn insert(&mut self, path: &Path, names: &[Name], rows: &'a ast::Query<'a>) -> Result<Plan<'a>> {
        let id = self.table(path)?;
        let (table, query) = (&self.database[id], self.query(rows, query::Use::Statement)?);
        self.cx.spend(table.columns.len() * (names.len() + 1))?;
        let position =
            |name: &Name| table.position(name).ok_or_else(|| BindError::UnknownColumn { name: name.to_string() });
        let filled: Vec<usize> = match names {
            [] => (0..table.columns.len()).filter(|&position| table.columns[position].identity.is_none()).collect(),
            _ => names.iter().map(position).collect::<Result<_, _>>()?,
        };
        if filled.len() != query.columns.len() {
            return Err(match (rows.is_values, query.columns.len() < filled.len()) {
                _ if names.is_empty() => BindError::ValuesDoNotMatchTable,
                (true, true) => BindError::TooFewValues,
                (true, false) => BindError::TooManyValues,
                (false, true) => BindError::TooFewItems,
                (false, false) => BindError::TooManyItems,
            }
            .into());
        }
        let mut sources = vec![None; table.columns.len()];
        for (source, position) in filled.into_iter().enumerate() {
            let column = &table.columns[position];
            if sources[position].replace(source).is_some() {
                return Err(BindError::ColumnListedTwice { name: column.name.to_string() }.into());
            } else if column.identity.is_some() {
                return Err(BindError::ExplicitIdentity { table: table.name.to_string() }.into());
            }
            check_implicit(query.columns[source].ty, column.ty, self.cx)?;
        }
        Ok(Plan::Insert(id, sources, query))
    }

    fn printed(&mut self, text: &'a ast::Expr<'a>) -> Result<Expr<'a>> {
        let text = self.expression(text)?;
        if self.queries_bound > 0 {
            return Err(BindError::SubqueryNotAllowed.into());
        } else if self.calls_methods {
            return Err(BindError::MethodNotAllowed.into());
        }
        self.coerce(text, Type::NVARCHAR_MAX.varying(Some(Type::MAX_BYTES.into())))
    }

    fn schema_source(&mut self, source: &'a ast::Expr<'a>) -> Result<Expr<'a>> {
        match self.expression(source)? {
            source if source.ty.size().is_some() || source.ty == Type::XML => Ok(source.converted(Type::XML)),
            _ => Err(BindError::BadSchemaSource.into()),
        }
    }
}
