//! The command line: one file a subcommand, with arguments and printing only.

mod eval;
mod generate;
#[allow(dead_code)]
mod output;
#[allow(dead_code)]
mod target;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use xqdiff::Dialect;

/// Finds where an engine's XML behaviour differs from SQL Server's.
#[derive(Parser)]
#[command(version)]
struct Cli {
    /// The reference's dialect: server, documented, w3c, or without=ID,…
    #[arg(long, global = true, default_value = "server")]
    dialect: Dialect,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Eval(eval::Args),
    Gen(generate::Args),
}

/// How a job that could be done came out. One that could not be done is an `Err`, and status 2.
enum Status {
    Clean,
    /// A difference, a broken law, or an error as the answer.
    #[allow(dead_code)]
    Found,
}

pub(crate) fn main() -> ExitCode {
    let Cli { dialect, command } = Cli::parse();
    let result = match command {
        Command::Eval(args) => eval::run(&args, &dialect),
        Command::Gen(args) => generate::run(&args),
    };
    match result {
        Ok(Status::Clean) => ExitCode::SUCCESS,
        Ok(Status::Found) => ExitCode::from(1),
        Err(error) => {
            output::note(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
