//! A differential conformance tester for SQL Server's XML dialect.

pub use xqdiff_generators::{Language, Portable, Request};
pub use xqdiff_harness::target::{Failure, Target};
pub use xqdiff_reference::{Basis, Dialect, Outcome, Row, Rule, RuleSet, Run, ServerError, UnknownName, run};
