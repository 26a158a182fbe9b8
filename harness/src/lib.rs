//! Runs cases on targets and judges the answers: baselines, campaigns and their reports.
//!
//! Programs should depend on the `xqdiff` crate, which re-exports the stable part of this one.

pub mod target;

pub mod verdict;

pub mod laws;

pub mod baseline;
pub mod check;
pub mod known;
mod stored;
pub mod suite;
pub mod text;

pub mod campaign;
pub mod report;
pub mod triage;
