//! A differential conformance tester for SQL Server's XML dialect.

#[doc(hidden)]
pub mod built_in;

pub use xqdiff_generators::{Case, Family, Generator, Language, Portable, Request, UnknownFamily, strategy};
pub use xqdiff_harness::target::{Failure, Target};
pub use xqdiff_reference::{Basis, Dialect, Outcome, Place, Row, Rule, RuleSet, Run, ServerError, UnknownName, run};
