use std::io::{BufRead, Write};

use xqdiff::{Dialect, Request};

use super::Status;

/// Show what SQL Server would answer to a script
#[derive(clap::Args)]
pub(super) struct Args {
    /// Serve the line protocol: one JSON request a line in, one answer a line out
    #[arg(long, required = true)]
    batch: bool,
}

pub(super) fn run(_args: &Args, dialect: &Dialect) -> anyhow::Result<Status> {
    let mut out = std::io::stdout().lock();
    for line in std::io::stdin().lock().lines() {
        let request: Request = serde_json::from_str(&line?)?;
        serde_json::to_writer(&mut out, &xqdiff::run(&request.sql, dialect).outcome)?;
        writeln!(out)?;
    }
    Ok(Status::Clean)
}
