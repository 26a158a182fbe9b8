//! Property-based generators of cases, and the smaller variants of a case.
//!
//! Programs should depend on the `xqdiff` crate, which re-exports the stable part of this one.

mod atomic;
mod call;
mod case;
mod document;
mod draw;
mod family;
mod generator;
mod law;
mod request;
mod shrink;
mod sql;
pub mod strategy;
mod table;
mod xquery;

// The families.
mod cast;
mod path;
mod query;
mod sqlxml;
mod typed;
mod xml;

pub use case::Case;
pub use family::{Family, UnknownFamily};
pub use generator::Generator;
pub use law::{Law, LawCheck, Relation};
pub use request::{Language, Portable, Request};
