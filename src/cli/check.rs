use std::path::PathBuf;

use anyhow::{bail, ensure};
use xqdiff::{Dialect, Target, built_in};
use xqdiff_harness::baseline::Baseline;
use xqdiff_harness::check::{self, Answers, Judge, Problem};
use xqdiff_harness::suite::{self, Suite};
use xqdiff_harness::target::{Settings, TargetSpec};

use super::Status;
use super::baselines::{BaselineArgs, REFERENCE};
use super::known::KnownArgs;
use super::output::{self, counted};
use super::tally::Tally;
use super::target::TargetArgs;

const EXAMPLES: &str = "\
Examples:
  xqdiff check                                             the reference, against its baseline
  xqdiff check --target 'cmd:./engine' --known known.toml  your engine, against the reference
  xqdiff check --target mssql --baseline sql2022 --update  record a server's answers
  xqdiff check --baseline sql2022                          the reference against them, offline
  xqdiff check queries/ --update                           record the answers to your own scripts";

/// Run the corpus and a fixed generated suite, or your own files, against a baseline
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Corpus files (.toml), scripts (.sql) and folders of them, in place of the built-in cases
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The recorded answers to check against, or to update
    #[arg(long, value_name = "NAME", default_value = REFERENCE)]
    baseline: String,

    /// Record the answers as the baseline. Answers written in corpus files are never changed
    #[arg(long, conflicts_with = "update_known")]
    update: bool,

    /// While updating, draw the generated suite anew instead of keeping its scripts
    #[arg(long, requires = "update", conflicts_with = "paths")]
    redraw: bool,

    #[command(flatten)]
    baselines: BaselineArgs,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    known: KnownArgs,
}

/// The engine that is checked.
enum Engine {
    /// The reference, which runs each case in that case's dialect.
    Reference,
    Other {
        spec: TargetSpec,
        target: Box<dyn Target>,
        settings: Box<Settings>,
    },
}

pub(super) fn run(args: &Args, dialect: &Dialect) -> anyhow::Result<Status> {
    // Where the reference is the target, `--dialect` is what is checked and not what is expected.
    let (spec, dialect) = match args.target.target.clone() {
        None | Some(TargetSpec::Reference(None)) => (TargetSpec::Reference(Some(dialect.clone())), Dialect::server()),
        Some(spec) => (spec, dialect.clone()),
    };
    let is_reference = spec == TargetSpec::Reference(Some(Dialect::server())) && dialect == Dialect::server();
    let is_named = args.baseline != REFERENCE;
    ensure!(
        is_reference || is_named || !args.update,
        "the baseline `{REFERENCE}` holds the reference's own answers; name another with --baseline NAME"
    );

    let known = args.known.read()?;
    let baseline = if is_named && !args.update {
        args.baselines.recorded(&args.baseline)
    } else {
        args.baselines.named(&args.baseline, args.update)
    }?;
    // A forgotten or mistaken `--target` must not cost the only run on a real server.
    let other_target = baseline.other_target(&spec).filter(|_| is_named);
    if let Some(target) = other_target.filter(|_| args.update) {
        let folder = baseline.folder().display();
        bail!(
            "{folder} holds the answers of `{target}`, and only a --target of that kind updates them; \
             choose another name with --baseline, or delete the folder"
        );
    }
    let suites = suites(args, &baseline)?;
    let is_whole = args.paths.is_empty() && (args.update || is_reference && !is_named);
    let orphans = if is_whole { baseline.orphans(&suites) } else { Vec::new() };
    let mut engine =
        if is_reference { Engine::Reference } else { Engine::open(spec, args.target.settings(&dialect)?)? };

    let judge = Judge { dialect, comparison: args.target.comparison() };
    let mut tally = Tally::new(&known);
    let mut snapshots = Vec::new();
    for suite in &suites {
        let answers = engine.answer(suite)?;
        let recorded = baseline.snapshot(&suite.name);
        let snapshot = args.update.then(|| answers.snapshot());
        tally.add(match (is_named, args.update) {
            (true, true) => check::failures(&answers),
            (true, false) => judge.against_snapshot(&answers, recorded),
            (false, _) if is_reference => judge.reference_itself(&answers, snapshot.as_ref().or(recorded)),
            (false, _) => judge.against_reference(&answers),
        })?;
        snapshots.extend(snapshot);
    }
    if args.update {
        return update(&baseline, &snapshots, &orphans, &tally);
    }

    for orphan in &orphans {
        output::print(format_args!("{}: this snapshot belongs to no suite\n\n", orphan.display()))?;
    }
    let status = tally.conclude(&args.known);
    let is_outdated = !orphans.is_empty() || tally.problems.iter().any(Problem::is_about_baseline);
    if is_outdated && other_target.is_none() {
        output::note("If the baseline should hold these answers, record them with --update.");
    }
    if orphans.is_empty() { status } else { status.and(Ok(Status::Found)) }
}

fn suites(args: &Args, baseline: &Baseline) -> anyhow::Result<Vec<Suite>> {
    if !args.paths.is_empty() {
        return Ok(suite::from_paths(&args.paths)?);
    }
    if args.baseline != REFERENCE && !args.update {
        return Ok(baseline.snapshots().map(Suite::without_answers).collect());
    }
    let reference = args.baselines.named(REFERENCE, args.update)?;
    let kept: &[&Baseline] = if args.redraw { &[] } else { &[&reference, baseline] };
    Ok([built_in::corpus()?, Baseline::generated_suites(kept)].concat())
}

fn update(baseline: &Baseline, snapshots: &[Suite], orphans: &[PathBuf], tally: &Tally) -> anyhow::Result<Status> {
    let folder = baseline.folder().display();
    ensure!(tally.failed() == 0, "{} got no answer, so {folder} is left as it was", counted(tally.failed(), "case"));
    ensure!(tally.compared() > 0, "the target answered no case, so {folder} is left as it was");
    let changed = baseline.update(snapshots, orphans)?;
    let answers = snapshots.iter().map(|snapshot| snapshot.entries.len()).sum();
    output::print(format_args!(
        "{} recorded in {folder}; {} changed\n",
        counted(answers, "answer"),
        counted(changed, "file")
    ))?;
    if tally.problems.is_empty() {
        return Ok(Status::Clean);
    }
    output::note(format_args!(
        "{} must be mended by hand: --update never changes a corpus file.",
        counted(tally.problems.len(), "case")
    ));
    Ok(Status::Found)
}

impl Engine {
    fn open(spec: TargetSpec, settings: Settings) -> anyhow::Result<Self> {
        Ok(Self::Other { target: spec.open(&settings)?, spec, settings: Box::new(settings) })
    }

    fn answer<'a>(&mut self, suite: &'a Suite) -> anyhow::Result<Answers<'a>> {
        Ok(match self {
            Self::Reference => Answers::of_reference(suite),
            Self::Other { spec, target, settings } => {
                Answers::of_target(suite, spec, target.as_mut(), &settings.dialect, &settings.interrupt)?
            }
        })
    }
}
