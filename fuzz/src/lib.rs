//! What the fuzz targets share. An input is a few texts with NUL between them.

use xqdiff_reference::{Dialect, Outcome, run};

pub const SEPARATOR: char = '\0';

/// The texts of an input. Those that it lacks are empty.
pub fn parts<const N: usize>(input: &str) -> [&str; N] {
    let mut parts = input.splitn(N, SEPARATOR);
    std::array::from_fn(|_| parts.next().unwrap_or_default())
}

pub fn quoted(text: &str) -> String {
    format!("N'{}'", text.replace('\'', "''"))
}

/// Runs a script with the switches on and with them off, and gives the server's answer.
pub fn answer(script: &str) -> Outcome {
    thread_local!(static STANDARD: Dialect = Dialect::w3c());
    STANDARD.with(|standard| run(script, standard));
    run(script, &Dialect::server()).outcome
}
