use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Status, output};

const EXAMPLES: &str = "\
Examples:
  xqdiff completions bash > ~/.local/share/bash-completion/completions/xqdiff
  xqdiff completions powershell >> $PROFILE";

/// Print a script that completes xqdiff's arguments in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    shell: Shell,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Status> {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "xqdiff", &mut script);
    let mut out = output::stdout();
    out.write_all(&script)?;
    out.flush()?;
    Ok(Status::Clean)
}
