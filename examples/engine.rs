//! An engine under test: `cargo test --example engine`.
//!
//! In your own crate this is a file under `tests/` with `harness = false`.

use std::process::ExitCode;

use xqdiff::{Conformance, Dialect, Failure, Outcome, Request, Target};

/// Stands in for your engine. It is the reference with one rule turned off, so it has a real
/// difference for `engine.known.toml` to accept: remove its entry to see failures.
struct Engine(Dialect);

impl Target for Engine {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        if request.sql.to_lowercase().contains("schema collection") {
            return Ok(Outcome::Unsupported("typed xml".to_owned()));
        }
        Ok(xqdiff::run(&request.sql, &self.0).outcome)
    }
}

fn main() -> ExitCode {
    Conformance::new()
        .seed(7)
        .cases(200)
        .known(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/engine.known.toml"))
        .main(|| Engine("without=serialize.entitize.two-digits".parse().expect("the rule has a switch")))
}
