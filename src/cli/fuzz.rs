use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use xqdiff::{Dialect, Family};
use xqdiff_harness::campaign::{Campaign, CampaignError, Length, Open, Plan, Progress, Saved, Shard};
use xqdiff_harness::report::{counted, grouped};
use xqdiff_harness::triage::DEFAULT_BUDGET;

use super::family::FamilyParser;
use super::known::KnownArgs;
use super::target::{TargetArgs, duration};
use super::{Status, output, summary};

const EXAMPLES: &str = "\
Examples:
  xqdiff fuzz
  xqdiff fuzz --target reference:w3c
  xqdiff fuzz --target 'cmd:my-engine --batch' --cases 100000 --known known.toml
  xqdiff fuzz --target mssql --time 8h --seed 7 --shard 2/4 --out night/2 --resume";

/// Without `--cases` or `--time`: a first look, on the reference alone and on a target.
const DEFAULT_TIME: Duration = Duration::from_secs(3);
const DEFAULT_CASES: u64 = 20_000;
const MAX_JOBS: usize = 1024;

/// Run generated cases, check the laws, and compare a target with the reference
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// How many cases to run, in all shards together [default: 20000 with a target]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    cases: Option<u64>,

    /// How long to run, such as 90s, 20m or 1h30m [default: 3s without a target]
    #[arg(long, value_name = "TIME", conflicts_with = "cases", value_parser = duration)]
    time: Option<Duration>,

    /// The seed; another seed gives other cases [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// How many cases run at once, each job with a target of its own [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = jobs)]
    jobs: Option<NonZeroUsize>,

    /// Run only every Nth case, from the Ith; `merge` joins the shards
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    /// Only these families
    #[arg(long, value_name = "FAMILY,…", value_delimiter = ',', value_parser = FamilyParser)]
    only: Option<Vec<Family>>,

    /// The folder for findings and reports
    #[arg(long, value_name = "DIR", default_value = "xqdiff-out")]
    out: PathBuf,

    /// Go on with the campaign in that folder; its seed, families, shard and length are the defaults
    #[arg(long)]
    resume: bool,

    /// How many scripts the target may be sent to reduce one case
    #[arg(long, value_name = "CALLS", default_value_t = DEFAULT_BUDGET)]
    budget: u64,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    known: KnownArgs,
}

pub(super) fn run(args: &Args, dialect: &Dialect) -> anyhow::Result<Status> {
    let known = args.known.read()?;
    let saved = if args.resume { Saved::read(&args.out)? } else { None };
    if args.resume && saved.is_none() {
        output::note(format_args!("There is no campaign in {} yet, so a new one starts.", args.out.display()));
    }
    let (saved, spec) = (saved.as_ref(), args.target.target.as_ref());
    let plan = Plan {
        seed: args.seed.or(saved.map(|saved| saved.seed)).unwrap_or(0),
        families: args.only.as_ref().or(saved.map(|saved| &saved.families)).cloned().unwrap_or_default(),
        dialect: dialect.clone(),
        comparison: args.target.comparison(),
        target: spec.map(ToString::to_string),
    };
    let asked = args.cases.map(Length::Cases).or(args.time.map(Length::Time)).or(saved.map(|saved| saved.length));
    let length =
        asked.unwrap_or(if spec.is_some() { Length::Cases(DEFAULT_CASES) } else { Length::Time(DEFAULT_TIME) });
    let settings = args.target.settings(dialect)?;
    let campaign = Campaign {
        shard: args.shard.or(saved.map(|saved| saved.shard)).unwrap_or(Shard::WHOLE),
        jobs: args.jobs.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN),
        budget: args.budget,
        known: (!known.is_empty()).then_some(&known),
        folder: Some(&args.out),
        resume: args.resume,
        interrupt: settings.interrupt.clone(),
        ..Campaign::new(plan, length)
    };

    let open = spec.map(|spec| || spec.open(&settings));
    let bar = ProgressBar::new(BAR_STEPS).with_style(ProgressStyle::with_template(BAR)?.progress_chars("━╸ "));
    let mut first = None;
    let report = campaign.run(open.as_ref().map(|open| open as &Open), |progress| {
        show(&bar, &campaign, progress, first.get_or_insert((progress.cases, bar.elapsed())));
    });
    bar.finish_and_clear();
    if let Err(CampaignError::Unsaved { report, .. }) = &report {
        report.findings.iter().try_for_each(|finding| output::print(format_args!("{finding}\n")))?;
    }
    summary::conclude(&report?, &args.out, &args.known, &known, "what it found is saved, and `fuzz --resume` goes on")
}

const BAR: &str = "{elapsed:>4} {bar:24.cyan} {percent:>3}%  {wide_msg}";
const BAR_STEPS: u64 = 1000;

/// The rate is taken since the first progress, because a resumed campaign does not start at zero.
fn show(bar: &ProgressBar, campaign: &Campaign, Progress { cases, findings }: Progress, first: &(u64, Duration)) {
    let done = match campaign.length {
        Length::Cases(all) => cases as f64 / campaign.shard.share(all) as f64,
        Length::Time(time) => bar.elapsed().div_duration_f64(time),
    };
    let rate = (cases - first.0) as f64 / (bar.elapsed() - first.1).as_secs_f64();
    bar.set_position((done.min(1.0) * BAR_STEPS as f64) as u64);
    let (cases, rate, findings) = (counted(cases, "case"), grouped(rate as u64), counted(findings as u64, "finding"));
    bar.set_message(format!("{cases}, {rate} a second, {findings}"));
}

fn jobs(text: &str) -> Result<NonZeroUsize, String> {
    let jobs = text.parse().ok().filter(|jobs: &NonZeroUsize| jobs.get() <= MAX_JOBS);
    jobs.ok_or_else(|| format!("expected a number from 1 to {MAX_JOBS}"))
}
