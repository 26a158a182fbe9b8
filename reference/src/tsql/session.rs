//! One connection: it compiles each batch whole, then runs its statements.

use super::Output;
use super::ast::{Action, Batch, Statement};
use super::bind::{self, Bound, Plan, Variables};
use super::database::Database;
use super::error::{BindError, RunError};
use super::execute::Executor;
use super::memory::Memory;
use super::plan::{Assignments, Kind, Query, Slot};
use super::table::TableId;
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::rules::Rule;
use crate::run::ResultSet;
use crate::schema::Collection;
use crate::sql::{Type, Value};

pub(super) struct Session<'c> {
    cx: &'c Context,
    pub(super) database: Database,
    memory: Memory,
    slots: Vec<Value>,
    /// The SET options that are not as the `xml` methods need them.
    unusual_options: Vec<&'static str>,
}

impl<'c> Session<'c> {
    pub(super) fn new(cx: &'c Context) -> Self {
        Self {
            cx,
            database: Database::default(),
            memory: Memory::default(),
            slots: Vec::new(),
            unusual_options: Vec::new(),
        }
    }

    pub(super) fn run(&mut self, batch: &Batch, output: &mut Output) -> Result<()> {
        let mut types = vec![Type::Null; batch.variables.len()];
        let mut plans = Vec::with_capacity(batch.statements.len());
        for statement in &batch.statements {
            let compiled = self.compile(statement, batch, &mut types);
            if compiled.is_err() && plans.len() > 1 {
                self.cx.note(Rule::BATCH_COMPILED_WHOLE);
            }
            plans.push(compiled?);
        }
        let mut next = 0;
        while let Some(statement) = batch.statements.get(next) {
            let bound = match plans[next].take() {
                Some(bound) if bound.version.is_none_or(|version| version == self.database.version) => bound,
                _ => bind::statement(
                    statement,
                    Variables { by_name: &batch.variables, types: &types },
                    &self.database,
                    self.cx,
                )?,
            };
            self.check_options(&statement.action, &bound)?;
            self.slots.resize(bound.slot_count, Value::Null);
            next = self.execute(&statement.action, &bound.plan, output)?.unwrap_or(next + 1);
            self.slots.truncate(types.len());
        }
        self.slots.drain(..).for_each(|variable| self.memory.release(variable.bytes()));
        self.database.drop_table_variables();
        Ok(())
    }

    /// A statement on a table that does not exist yet is compiled only when its turn comes.
    fn compile<'a>(
        &mut self,
        statement: &'a Statement,
        batch: &Batch,
        types: &mut [Type],
    ) -> Result<Option<Bound<'a>>> {
        match &statement.action {
            Action::Declare(slot, ty) => types[*slot] = bind::resolve_type(ty, &self.database)?,
            Action::DeclareTable(table) => {
                self.database.create_table(&table.name, bind::table(table, &self.database, self.cx)?)?
            }
            _ => {}
        }
        let unknown_table = BindError::UnknownTable { name: String::new() }.number();
        match bind::statement(statement, Variables { by_name: &batch.variables, types }, &self.database, self.cx) {
            Err(Fault::Error(error)) if error.number == unknown_table => Ok(None),
            bound => bound.map(Some),
        }
    }

    /// Beyond failing the methods, these options change SQL in ways that are not modelled.
    fn check_options(&self, action: &Action, bound: &Bound) -> Result<()> {
        if bound.calls_methods && !self.unusual_options.is_empty() {
            self.cx.note(Rule::METHODS_NEED_OPTIONS);
            let statement = if matches!(action, Action::Insert { .. }) { "INSERT" } else { "SELECT" };
            return Err(RunError::WrongOptions { statement, options: self.unusual_options.join(", ") }.into());
        }
        let Some(option) = self.unusual_options.iter().find(|&&option| option != "QUOTED_IDENTIFIER") else {
            return Ok(());
        };
        match &bound.plan {
            Plan::Nothing if !matches!(action, Action::CreateTable(_)) => Ok(()),
            Plan::Value(value) if matches!(&value.kind, Kind::Convert { operand, .. } if matches!(operand.kind, Kind::Text(_))) => {
                Ok(())
            }
            _ => Err(Fault::unsupported(format!("a changed setting of {option}"))),
        }
    }

    fn executor(&mut self) -> Executor<'_> {
        Executor { cx: self.cx, database: &self.database, memory: &self.memory, slots: &mut self.slots }
    }

    /// Returns the index of the next statement, if that is not the one that follows.
    fn execute(&mut self, action: &Action, plan: &Plan, output: &mut Output) -> Result<Option<usize>> {
        match (action, plan) {
            (Action::Set(variable, _), Plan::Value(value)) => self.executor().assign(*variable, value)?,
            (Action::Select(_), Plan::Query(query)) => self.select(query, output)?,
            (Action::Assign(variables, _), Plan::Assignments(assignments)) => self.assign(variables, assignments)?,
            (_, Plan::Insert(table, sources, query)) => self.insert(*table, sources, query)?,
            (Action::Print(_), Plan::Value(text)) => drop(self.executor().value(text)?),
            (Action::Raise(message), _) => return Err(RunError::Raised { message: message.clone() }.into()),
            (Action::Jump { to, .. }, Plan::Condition(unless)) => {
                return Ok((!self.executor().holds(unless)?).then_some(*to));
            }
            (Action::Jump { to, .. }, _) => return Ok(Some(*to)),
            (Action::SetOption { name, is_usual }, _) => {
                self.unusual_options.retain(|option| option != name);
                self.unusual_options.extend((!is_usual).then_some(name));
            }
            (Action::CreateSchema(name), _) => self.database.create_schema(name)?,
            (Action::CreateTable(table), _) => {
                self.database.create_table(&table.name, bind::table(table, &self.database, self.cx)?)?
            }
            (Action::DropTable { name, if_exists }, _) if !if_exists || self.database.find(name).is_some() => {
                self.database.drop_table(name)?
            }
            (Action::CreateCollection(name, _), Plan::Value(source)) => {
                let Value::Xml(schemas, _) = self.executor().value(source)? else {
                    return Err(BindError::BadSchemaSource.into());
                };
                self.database.create_collection(name, || Collection::compile(&schemas.document, self.cx))?;
            }
            (Action::DropCollection(name), _) => {
                self.cx.spend(self.database.next_table_id().0)?;
                self.database.drop_collection(name)?;
            }
            _ => {}
        }
        Ok(None)
    }

    fn select(&mut self, query: &Query, output: &mut Output) -> Result<()> {
        let first = output.rows.len();
        let ended = self.executor().all_rows(query, |executor, row| {
            let mut cells = Vec::with_capacity(row.len());
            for (value, column) in row.iter().zip(&query.columns) {
                cells.push(value.cell(column.ty, executor.cx)?);
            }
            executor.memory.keep(cells.iter().map(|cell| cell.as_ref().map_or(0, String::capacity)))?;
            output.rows.push(cells);
            Ok(())
        });
        self.memory.keep(query.columns.iter().map(|column| column.name.len()))?;
        let row_count = output.rows.len() - first;
        let order_is_open = row_count > 1 && ended != Ok(false);
        output.result_sets.push(ResultSet { row_count, columns: query.columns.clone(), order_is_open });
        ended.map(drop)
    }

    fn assign(&mut self, variables: &[Slot], Assignments { query, carried, values }: &Assignments) -> Result<()> {
        let mut rows = 0;
        let order_is_open = self.executor().all_rows(query, |executor, row| {
            rows += 1;
            for (&slot, value) in carried.iter().rev().zip(row.iter().rev()) {
                executor.slots[slot] = value.clone();
            }
            variables.iter().zip(values).try_for_each(|(&variable, value)| executor.assign(variable, value))
        })?;
        if order_is_open && rows > 1 {
            self.cx.note(Rule::ROW_ORDER);
        }
        Ok(())
    }

    fn insert(&mut self, id: TableId, sources: &[Option<usize>], query: &Query) -> Result<()> {
        // The query may read the table, so it is run to its end first.
        let mut rows = Vec::new();
        self.executor().all_rows(query, |executor, given| {
            let table = &executor.database[id];
            executor.cx.spend(sources.len())?;
            let mut row = Vec::with_capacity(sources.len());
            for (column, source) in table.columns.iter().zip(sources) {
                let scalar = match *source {
                    Some(source) => given[source].clone().of(query.columns[source].ty),
                    None => column.implied_value(table.rows.len() + rows.len()),
                };
                executor.cx.spend_on_bytes(scalar.value.bytes())?;
                table.check_room(column, &scalar.value)?;
                row.push(executor.convert(scalar, column.ty)?);
            }
            // Each key holds a copy of its columns.
            (0..=table.keys.len()).try_for_each(|_| executor.memory.keep(row.iter().map(Value::bytes)))?;
            rows.push(row);
            Ok(())
        })?;
        let first = self.database[id].rows.len();
        rows.into_iter().try_for_each(|row| self.database[id].insert(row, self.cx))?;
        self.database[id].check_references(first, &self.database, self.cx)
    }
}
