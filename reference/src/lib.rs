//! A reference implementation of SQL Server's XML dialect: a T-SQL script goes in, its outcome
//! comes out. The crate does no I/O and keeps no global state.
//!
//! Programs should depend on the `xqdiff` crate, which re-exports the stable part of this one.

mod context;
mod fault;
mod limits;
mod outcome;
mod rules;
mod run;

// The layers, lowest first.
mod xml;

mod atomic;

mod schema;

mod xquery;

mod sql;

#[doc(hidden)]
pub mod sqlxml;

mod tsql;

pub use outcome::{Outcome, Row, ServerError};
pub use rules::{Basis, Dialect, Rule, RuleSet, UnknownName};
pub use run::{Column, Place, ResultSet, Run, batches, run};
