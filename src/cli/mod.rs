//! The command line: one file a subcommand, with arguments and printing only.

mod baselines;
mod batch;
mod check;
mod completions;
mod diff;
mod eval;
mod family;
mod fuzz;
mod generate;
mod known;
mod merge;
mod output;
mod reduce;
mod rules;
mod sqlxml;
mod summary;
mod tally;
mod target;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use xqdiff::Dialect;

const EXAMPLES: &str = "\
Examples:
  xqdiff fuzz --target reference:w3c    where a standard engine departs from SQL Server
  xqdiff check --target 'cmd:./engine'  the corpus, on an engine of your own
  xqdiff eval --explain query.sql       what SQL Server would answer, and why

Exit status: 0 all is well; 1 a difference, or an error as the answer; 2 the job could not be done.";

/// Finds where an engine's XML behaviour differs from SQL Server's.
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
struct Cli {
    /// The reference's dialect: server, documented, w3c, or without=ID,…
    #[arg(long, global = true, default_value = "server", display_order = 100)]
    dialect: Dialect,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Fuzz(fuzz::Args),
    Reduce(reduce::Args),
    Merge(merge::Args),
    Check(check::Args),
    Diff(diff::Args),
    Eval(eval::Args),
    Sqlxml(sqlxml::Args),
    Gen(generate::Args),
    Rules(rules::Args),
    Completions(completions::Args),
}

/// How a job that could be done came out. One that could not be done is an `Err`, and status 2.
enum Status {
    Clean,
    /// A difference, a broken law, or an error as the answer.
    Found,
}

pub(crate) fn main() -> ExitCode {
    let result = match Cli::try_parse() {
        Ok(cli) => run(cli),
        Err(mistake) if mistake.use_stderr() => mistake.exit(),
        // Left to clap, help that could not be written would count as a success.
        Err(help) => help.print().map(|()| Status::Clean).map_err(|error| output::name_stdout(error).into()),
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

fn run(Cli { dialect, command }: Cli) -> anyhow::Result<Status> {
    match command {
        Command::Fuzz(args) => fuzz::run(&args, &dialect),
        Command::Reduce(args) => reduce::run(&args, &dialect),
        Command::Merge(args) => merge::run(&args),
        Command::Check(args) => check::run(&args, &dialect),
        Command::Diff(args) => diff::run(&args, &dialect),
        Command::Eval(args) => eval::run(&args, &dialect),
        Command::Sqlxml(args) => sqlxml::run(&args, &dialect),
        Command::Gen(args) => generate::run(&args),
        Command::Rules(args) => rules::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}
