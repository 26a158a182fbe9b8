//! SQLXML queries over the tables that a script has made.

use std::borrow::Cow;

use ecow::EcoString;

use super::ast::Path;
use super::database::Database;
use super::{Output, run_batches, syntax};
use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::rules::Dialect;
use crate::run::{Column, ResultSet};
use crate::sqlxml::{Directive, Error, Query, Table};

/// A query as a case: a script that the reference and a server can both answer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Script {
    /// The script that fills the tables, then the query as comments, then its translation.
    pub text: String,
    /// The whole view as one document, if it was asked for and can be written.
    pub view: Option<String>,
    /// The script as a server reads it, unless SQLXML refuses the query and there is no translation.
    pub translated: Option<String>,
}

impl Query<'_> {
    /// The XML of the selected nodes, one a line. `data` is a script that creates and fills the tables.
    pub fn evaluate(&self, data: &str, dialect: &Dialect) -> Result<String, Error> {
        let cx = Context::new(dialect);
        let compiled = self.compile(&cx)?;
        let database = load(data, &cx)?;
        compiled.select(&|name| table(&database, name), &cx)?.xml()
    }

    /// The query as a case. With a name for a `root` element, the view is written too.
    pub fn script(&self, data: &str, root: Option<&str>) -> Result<Script, Error> {
        let cx = Context::new(&Dialect::server());
        let compiled = self.compile(&cx);
        let (statement, is_translation) = Directive::statement(&compiled, &cx)?;
        let view = root.zip(compiled.as_ref().ok()).and_then(|(root, compiled)| {
            let database = load(data, &cx).ok()?;
            compiled.document(root, &|name| table(&database, name), &cx).ok()
        });
        let line_end = if data.ends_with('\n') { "" } else { "\n" };
        Ok(Script {
            text: [data, line_end, &Directive::write(self), &statement].concat(),
            view,
            translated: is_translation.then(|| [data, line_end, &statement].concat()),
        })
    }
}

/// The T-SQL before a directive, and the directive, if the script has one.
pub(super) fn split(script: &str) -> Option<(&str, Directive<'_>)> {
    // Most scripts have no mark, which both of these tell much sooner than `find`.
    memchr::memchr(b'-', script.as_bytes())?;
    let (before, rest) = script.split_at(script.contains(Directive::MARK).then(|| script.find(Directive::MARK))??);
    let begins_line = before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| c == '\n' || c == '\r');
    (begins_line && !syntax::ends_inside_token(before)).then(|| (before, Directive::read(rest)))
}

/// Gives the rows that the directive's translation must give, without running that.
pub(super) fn evaluate(directive: &Directive, database: &Database, output: &mut Output, cx: &Context) -> Result<()> {
    let mut answer = || {
        let compiled = directive.query()?.compile(cx);
        directive.check_statement(&compiled, cx)?;
        let (compiled, tables) = (compiled?, |name: &_| table(database, name));
        let selection = compiled.select(&tables, cx)?;
        let rows = selection.rows()?;
        output.result_sets.push(ResultSet {
            row_count: rows.len(),
            columns: selection.column_types().into_iter().map(|ty| Column { name: EcoString::new(), ty }).collect(),
            order_is_open: rows.len() > 1 && !selection.is_ordered(),
        });
        output.rows.extend(rows);
        Ok(())
    };
    answer().map_err(|error| {
        if let Error::Refused { rule, .. } = error {
            cx.note(rule);
        }
        error.into()
    })
}

fn load(data: &str, cx: &Context) -> Result<Database, Error> {
    Limit::SCRIPT_SIZE.check(data.len())?;
    cx.allow_work_for(data);
    let mut output = Output::default();
    run_batches(data, &mut output, cx).map_err(|fault| {
        let line = output.unreadable_at.map(|offset| data[..offset].matches('\n').count() + 1);
        Error::Data { line, problem: describe(fault) }
    })
}

fn describe(fault: Fault) -> String {
    match fault {
        Fault::Error(error) => error.to_string(),
        Fault::Unsupported(construct) => Error::Unsupported(construct.to_string()).to_string(),
    }
}

fn table<'a>(database: &'a Database, name: &[EcoString]) -> Option<Table<'a>> {
    let table = &database[database.find(&Path(name.iter().map(|part| Cow::Borrowed(part.as_str())).collect()))?];
    let columns = table.columns.iter().map(|column| (column.name.as_str(), column.ty)).collect();
    Some(Table { columns, rows: &table.rows })
}
