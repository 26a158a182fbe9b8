//! Running a script, and all that comes of it.

use ecow::EcoString;

use crate::context::Context;
use crate::outcome::Outcome;
use crate::rules::{Dialect, RuleSet};
use crate::{sql, tsql};

/// What the reference made of a script.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// The answer.
    pub outcome: Outcome,
    /// The rules that decided it.
    pub trace: RuleSet,
    /// Where reading the T-SQL stopped, at a syntax error or at an unsupported construct.
    pub place: Option<Place>,
    /// How the outcome's rows divide into result sets.
    #[doc(hidden)]
    pub result_sets: Vec<ResultSet>,
}

/// A position in a script.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line in the whole script, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
}

#[doc(hidden)]
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ResultSet {
    pub row_count: usize,
    pub columns: Vec<Column>,
    /// Whether SQL Server may return the rows in another order.
    pub order_is_open: bool,
}

#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Column {
    pub(crate) name: EcoString,
    pub(crate) ty: sql::Type,
}

impl Column {
    /// Empty if the column has no name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type without its arguments, such as `nvarchar`.
    pub fn type_name(&self) -> &'static str {
        self.ty.name()
    }

    /// The type with its arguments, such as `nvarchar(max)`.
    pub fn declared_type(&self) -> String {
        self.ty.to_string()
    }
}

impl Place {
    fn of(offset: usize, script: &str) -> Self {
        let before = &script[..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Self { line: before.matches('\n').count() + 1, column: line.chars().count() + 1 }
    }
}

/// Runs a T-SQL script against an empty database.
///
/// ```
/// # use xqdiff_reference::{Dialect, Outcome, run};
/// let run = run("select 1 as a\nfor xml path", &Dialect::server());
/// assert_eq!(run.outcome, Outcome::Unsupported("FOR XML".to_owned()));
/// assert_eq!(run.place.map(|place| place.line), Some(2));
/// ```
pub fn run(script: &str, dialect: &Dialect) -> Run {
    let script = script.strip_prefix('\u{FEFF}').unwrap_or(script);
    let cx = Context::new(dialect);
    let mut output = tsql::Output::default();
    let outcome = match tsql::run(script, &mut output, &cx) {
        Ok(()) => Outcome::Rows(output.rows),
        Err(fault) => fault.after(output.rows),
    };
    let place = output.unreadable_at.map(|offset| Place::of(offset, script));
    Run { outcome, trace: cx.trace(), place, result_sets: output.result_sets }
}

/// The parts of a script between its `GO` lines, which a client sends one by one.
#[doc(hidden)]
pub fn batches(script: &str) -> Vec<&str> {
    tsql::batches(script)
}
