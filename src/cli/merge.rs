use std::path::PathBuf;

use xqdiff_harness::campaign;

use super::known::KnownArgs;
use super::{Status, summary};

/// Join the shards of a campaign into one report
#[derive(clap::Args)]
#[command(after_help = "Examples:
  xqdiff merge night/1 night/2 night/3 night/4 --out night/all
  xqdiff merge xqdiff-out --out triaged --known known.toml")]
pub(super) struct Args {
    /// The folders that `fuzz --shard` wrote
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// The folder for the joined findings and reports
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    #[command(flatten)]
    known: KnownArgs,
}

pub(super) fn run(args: &Args) -> anyhow::Result<Status> {
    let known = args.known.read()?;
    let report = campaign::merge(&args.folders, &args.out, args.known.is_given().then_some(&known))?;
    summary::conclude(&report, &args.out, &args.known, &known, "run each shard to its end, and merge again")
}
