use xqdiff::Dialect;
use xqdiff_harness::baseline::Baseline;
use xqdiff_harness::check::{Answers, Judge, Ruling};
use xqdiff_harness::verdict::Comparison;

use super::Status;
use super::baselines::BaselineArgs;
use super::known::KnownArgs;
use super::output::{self, BAD, GOOD, counted, paint};
use super::tally::Tally;

const EXAMPLES: &str = "\
Examples:
  xqdiff diff sql2019 sql2022 --messages    what an upgrade changes
  xqdiff diff reference sql2022             where a server departs from the reference";

/// Show the answers that differ between two baselines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The first baseline, by its name or its folder
    old: String,

    /// The second baseline
    new: String,

    /// Compare the texts of errors as well as their numbers
    #[arg(long)]
    messages: bool,

    #[command(flatten)]
    baselines: BaselineArgs,

    #[command(flatten)]
    known: KnownArgs,
}

pub(super) fn run(args: &Args, dialect: &Dialect) -> anyhow::Result<Status> {
    let known = args.known.read()?;
    let (old, new) = (args.baselines.recorded(&args.old)?, args.baselines.recorded(&args.new)?);
    let headings = (format!("- {}", heading(&args.old, &old)), format!("+ {}", heading(&args.new, &new)));
    output::print(format_args!("{}\n{}\n\n", paint(BAD, headings.0), paint(GOOD, headings.1)))?;

    let judge = Judge { dialect: dialect.clone(), comparison: Comparison { messages: args.messages, portable: false } };
    let mut tally = Tally::new(&known);
    let mut shared = 0;
    for snapshot in new.snapshots() {
        let Some(answers) = Answers::of_snapshot(snapshot) else { continue };
        let mut rulings = judge.against_snapshot(&answers, old.snapshot(&snapshot.name));
        rulings.retain(|ruling| !matches!(ruling, Ruling::Problem(problem) if problem.is_unrecorded()));
        shared += rulings.len();
        tally.add(rulings)?;
    }
    for (name, baseline) in [(&args.old, &old), (&args.new, &new)] {
        let alone = baseline.snapshots().map(|snapshot| snapshot.entries.len()).sum::<usize>() - shared;
        if alone > 0 {
            output::print(format_args!("Only in {name}: {}\n", counted(alone, "case")))?;
        }
    }
    tally.conclude(&args.known)
}

fn heading(name: &str, baseline: &Baseline) -> String {
    match baseline.snapshots().find_map(|snapshot| snapshot.recorder.as_ref()?.engine.as_ref()) {
        Some(engine) => format!("{name} ({engine})"),
        None => name.to_owned(),
    }
}
