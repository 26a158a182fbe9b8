//! The targets, over real pipes and sockets.
//!
//! A test reaches only a server that it started on loopback, or the one that `XQDIFF_MSSQL` names.

#[cfg(unix)]
mod command;
#[cfg(feature = "mssql")]
mod mssql;
#[cfg(feature = "mssql")]
mod tds;

use xqdiff_generators::Request;
use xqdiff_harness::target::{Failure, Target};
use xqdiff_reference::Outcome;

fn run(target: &mut dyn Target, script: &str) -> Result<Outcome, Failure> {
    target.run(&Request::new(script))
}

/// Rows of one cell each.
fn rows(cells: &[&str]) -> Result<Outcome, Failure> {
    Ok(Outcome::Rows(cells.iter().map(|cell| vec![Some((*cell).to_owned())]).collect()))
}

#[track_caller]
fn assert_fails<T>(result: Result<T, Failure>, message: &str) {
    let failure = result.err().expect("a failure").to_string();
    assert!(failure.contains(message), "{message:?} is not in {failure:?}");
}
