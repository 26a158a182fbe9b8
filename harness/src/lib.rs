//! Runs cases on targets and judges the answers: baselines, campaigns and their reports.
//!
//! Programs should depend on the `xqdiff` crate, which re-exports the stable part of this one.

pub mod baseline;
pub mod campaign;
pub mod check;
pub mod known;
pub mod laws;
pub mod report;
mod stored;
pub mod suite;
pub mod target;
pub mod text;
pub mod triage;
pub mod verdict;
