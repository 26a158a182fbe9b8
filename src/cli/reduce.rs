use std::path::PathBuf;

use anyhow::Context;
use xqdiff::Dialect;
use xqdiff_harness::report::{counted, grouped};
use xqdiff_harness::text;
use xqdiff_harness::triage::{NotReduced, reduce_script};

use super::target::TargetArgs;
use super::{Status, output};

/// Shrink a script on which a target differs from the reference, and name the rule
#[derive(clap::Args)]
#[command(after_help = "Examples:
  xqdiff reduce report.sql --target reference:w3c
  xqdiff reduce report.sql --target mssql > small.sql")]
pub(super) struct Args {
    /// The script; `-` is standard input
    file: PathBuf,

    /// How many scripts the target may be sent
    #[arg(long, value_name = "CALLS", default_value_t = 5000)]
    budget: u64,

    #[command(flatten)]
    target: TargetArgs,
}

pub(super) fn run(args: &Args, dialect: &Dialect) -> anyhow::Result<Status> {
    let spec = args.target.target.as_ref().context("name the engine that answers differently with --target")?;
    let script = text::read_or_stdin(&args.file)?;
    let settings = args.target.settings(dialect)?;
    let reduction =
        match reduce_script(&script, &settings, args.target.comparison(), spec.open(&settings)?, args.budget) {
            Err(agrees @ NotReduced::Agrees) => {
                output::note(format_args!("{}: {agrees}", args.file.display()));
                return Ok(Status::Clean);
            }
            other => other.with_context(|| args.file.display().to_string())?,
        };
    output::print(reduction.finding.annotated_script())?;
    let [before, after] = [&script, &reduction.finding.sql].map(|sql| grouped(sql.chars().count() as u64));
    let advice = if reduction.exhausted { " A larger --budget may make it smaller." } else { "" };
    output::note(format_args!(
        "Reduced from {before} to {after} characters in {}.{advice}",
        counted(reduction.calls, "target call")
    ));
    reduction.stopped.map_or(Ok(Status::Found), |failure| Err(failure).context("the reduction was cut short"))
}
