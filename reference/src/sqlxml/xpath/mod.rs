//! XPath 1.0: its syntax, and the typed tree that evaluation and translation share.

mod check;
mod function;
mod parser;
mod syntax;
mod typed;

pub(super) use check::check;
pub(super) use function::Function;
pub(super) use parser::parse;
pub(super) use syntax::{Axis, Connective};
pub(super) use typed::{Binding, Path, Plan, Start, Term, Type};
