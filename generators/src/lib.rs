//! Property-based generators of cases, and the smaller variants of a case.
//!
//! Programs should depend on the `xqdiff` crate, which re-exports the stable part of this one.

mod request;

pub use request::{Language, Portable, Request};
