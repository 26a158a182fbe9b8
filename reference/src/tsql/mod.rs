//! The script language. Each batch is parsed, bound to plans as a whole, and then executed.

mod ast;
mod bind;
mod database;
mod error;
mod execute;
mod functions;
mod memory;
mod plan;
mod session;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use syntax::batches;
pub use view::Script;

use crate::context::Context;
use crate::fault::{Fault, Result};
use crate::limits::Limit;
use crate::outcome::Row;
use crate::rules::Rule;
use crate::run::ResultSet;
use database::Database;
use session::Session;
use syntax::Parser;

/// What a script has produced, which outlasts its first error.
#[derive(Default)]
pub(crate) struct Output {
    pub(crate) rows: Vec<Row>,
    pub(crate) result_sets: Vec<ResultSet>,
    /// The offset at which the parser gave up.
    pub(crate) unreadable_at: Option<usize>,
}

pub(crate) fn run(script: &str, output: &mut Output, cx: &Context) -> Result<()> {
    Limit::SCRIPT_SIZE.check(script.len())?;
    cx.allow_work_for(script);
    let ended = match view::split(script) {
        Some((before, directive)) => {
            run_batches(before, output, cx).and_then(|database| view::evaluate(&directive, &database, output, cx))
        }
        None => run_batches(script, output, cx).map(drop),
    };
    if matches!(&ended, Err(Fault::Error(error)) if error::is_assumed(error.number)) {
        cx.note(Rule::SCRIPT_ERROR_CHOICE);
    }
    ended
}

fn run_batches(script: &str, output: &mut Output, cx: &Context) -> Result<Database> {
    let mut parser = Parser::new(script);
    let mut session = Session::new(cx);
    while !parser.is_at_end() {
        let batch = parser.batch().inspect_err(|_| output.unreadable_at = Some(parser.offset()))?;
        session.run(&batch, output)?;
    }
    Ok(session.database)
}
