//! SQL Server's own types and values: conversion, arithmetic, comparison and the default collation.

mod arithmetic;
pub(crate) mod code_page;
pub(crate) mod collation;
mod compare;
mod convert;
mod error;
mod exact;
pub(crate) mod keywords;
mod moment;
mod text;
mod types;
mod value;

pub(crate) use arithmetic::{Operator, negate, negation_type};
pub(crate) use compare::{Comparison, Identity, order};
pub(crate) use convert::{check_explicit, check_implicit, parse_hex, xml_from_text};
pub(crate) use error::SqlError;
pub(crate) use exact::Exact;
pub(crate) use moment::Moment;
pub(crate) use text::Text;
pub(crate) use types::{Opaque, Size, Type, Typing};
pub(crate) use value::{Instance, Scalar, Value};
