//! A differential conformance tester for SQL Server's XML dialect.
//!
//! [`run`] tells what SQL Server would answer to a T-SQL script, and by which [`Rule`]s:
//!
//! ```
//! use xqdiff::Dialect;
//!
//! let script = "select cast('' as xml).query('xs:double(0)')";
//! let run = xqdiff::run(script, &Dialect::server());
//! assert_eq!(run.outcome.rows()[0][0].as_deref(), Some("0.0E0"));
//! assert!(run.trace.contains("cast.double-to-string.zero".parse()?));
//!
//! let standard = xqdiff::run(script, &Dialect::w3c());
//! assert_eq!(standard.outcome.rows()[0][0].as_deref(), Some("0"));
//! # Ok::<(), xqdiff::UnknownName>(())
//! ```
//!
//! To test an engine of your own under `cargo test`, implement [`Target`] and hand it to
//! [`Conformance`]. For tests of another shape, [`Generator`] and [`strategy`] give the cases.
//!
//! What this crate documents is its stable API. Hidden items, and the crates beneath it, may change
//! in any release. So may the answers and the cases of a seed, as more is learnt of SQL Server.

// For the command and the tests.
#[doc(hidden)]
pub mod built_in;
mod conformance;

pub use conformance::Conformance;
pub use xqdiff_generators::{Case, Family, Generator, Language, Portable, Request, UnknownFamily, strategy};
pub use xqdiff_harness::target::{Failure, Target};
pub use xqdiff_reference::{Basis, Dialect, Outcome, Place, Row, Rule, RuleSet, Run, ServerError, UnknownName, run};
