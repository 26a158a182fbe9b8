//! Campaigns: many generated cases on one target, with what they find saved as it comes.

mod bucket;
mod folder;
mod job;
mod ledger;
mod plan;
mod tally;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use self::bucket::{Bucket, Key, prevalence};
use self::folder::Folder;
use self::job::Board;
pub(crate) use self::ledger::Ledger;
use self::ledger::Part;
pub use self::plan::{BadShard, Length, Plan, Shard};
pub(crate) use self::tally::{Rate, Spectrum, Tally};
use crate::known::Known;
use crate::report::Report;
use crate::target::{Failure, Interrupt, Target};
use crate::text::FileError;
use crate::triage::DEFAULT_BUDGET;

/// How often progress is told, and news are saved.
const TICK: Duration = Duration::from_millis(100);
/// How often the counts are saved when there is no news.
const CHECKPOINT: Duration = Duration::from_secs(2);
/// Enough for the reference's nesting limits in a debug build.
const STACK_SIZE: usize = 32 << 20;

/// Opens a target. Each job calls it once, on its own thread.
pub type Open<'a> = dyn Fn() -> Result<Box<dyn Target + 'a>, Failure> + Sync + 'a;

/// A campaign that is ready to run.
pub struct Campaign<'a> {
    /// Which cases, and how they are judged.
    pub plan: Plan,
    /// When to end.
    pub length: Length,
    /// The part of the cases to run.
    pub shard: Shard,
    /// How many threads run cases, each with a target of its own.
    pub jobs: NonZeroUsize,
    /// The target calls that one reduction may make.
    pub budget: u64,
    /// The differences that are accepted.
    pub known: Option<&'a Known>,
    /// Where findings and reports go; with none, nothing is written.
    pub folder: Option<&'a Path>,
    /// Go on from the campaign in the folder, if there is one.
    pub resume: bool,
    /// Stops the campaign early, with everything saved.
    pub interrupt: Interrupt,
}

/// How far a running campaign has come.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    /// The cases that this shard has run, those before a resumption included.
    pub cases: u64,
    /// The findings that have been saved.
    pub findings: usize,
}

/// What a saved campaign was asked to do, for a command that resumes it.
#[derive(Debug, Clone)]
pub struct Saved {
    /// Its seed.
    pub seed: u64,
    /// Its families.
    pub families: Vec<xqdiff_generators::Family>,
    /// Its shard.
    pub shard: Shard,
    /// Its length.
    pub length: Length,
}

/// Why a campaign cannot be run, saved or merged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum CampaignError {
    #[error(transparent)]
    File(#[from] FileError),
    /// The target could not be opened, so nothing was run or written.
    #[error(transparent)]
    Target(Failure),
    /// The folder could not be written, so the report is all there is of the latest findings.
    #[error("{cause}")]
    Unsaved { cause: FileError, report: Box<Report> },
    #[error("another campaign is running in {}; choose another folder with --out", .0.display())]
    Busy(PathBuf),
    #[error("{} is not part of a campaign that xqdiff can read; move it, or choose another folder", .0.display())]
    Foreign(PathBuf),
    #[error("there is no campaign in {}", .0.display())]
    Missing(PathBuf),
    #[error("cannot resume the campaign in {}: it has {conflict}", folder.display())]
    CannotResume { folder: PathBuf, conflict: String },
    #[error("cannot merge the campaign in {}: {conflict}", folder.display())]
    CannotMerge { folder: PathBuf, conflict: String },
    #[error("cannot start a job: {0}")]
    Thread(std::io::Error),
}

impl Saved {
    /// Reads the campaign in a folder, if there is one.
    pub fn read(folder: &Path) -> Result<Option<Self>, CampaignError> {
        Ok(folder::load(folder)?.and_then(|Ledger { plan, shards, .. }| {
            let (&shard, part) = shards.first_key_value()?;
            Some(Self { seed: plan.seed, families: plan.families, shard, length: part.length })
        }))
    }
}

impl<'a> Campaign<'a> {
    /// The whole of a campaign, on one job, with nothing written.
    pub fn new(plan: Plan, length: Length) -> Self {
        Self {
            plan,
            length,
            shard: Shard::WHOLE,
            jobs: NonZeroUsize::MIN,
            budget: DEFAULT_BUDGET,
            known: None,
            folder: None,
            resume: false,
            interrupt: Interrupt::default(),
        }
    }

    /// Runs it on a target, or with none on the reference alone. An interrupt, or a target that goes
    /// away, is no error: the report says that the campaign is unfinished.
    pub fn run(&self, open: Option<&Open>, mut progress: impl FnMut(Progress)) -> Result<Report, CampaignError> {
        let folder = self.folder.map(Folder::claim).transpose()?;
        let (ledger, is_new) = self.first_ledger()?;
        let cases_before = ledger.tally.cases();
        let board = Board::new(ledger, self.shard, self.length);
        let seconds_before = board.lock().part().seconds;
        let mut recorder =
            Recorder { known: self.known, folder, must_retire: is_new, start: Instant::now(), seconds_before };

        thread::scope(|scope| {
            // No message is ever sent: the channel closes when the last job ends.
            let (alive, jobs) = mpsc::channel::<()>();
            let spawn = |_| {
                let (alive, board) = (alive.clone(), &board);
                let job = move || {
                    let _alive = alive;
                    job::work(self, open, board).unwrap_or_else(|failure| board.lock().stop(failure));
                };
                thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, job).map(drop)
            };
            let spawned = (0..self.jobs.get()).try_for_each(spawn).map_err(CampaignError::Thread);
            drop(alive);
            let watched = spawned.and_then(|()| recorder.watch(&board, &jobs, &mut progress));
            watched.inspect_err(|_| board.lock().stop(Failure::Interrupted))
        })?;

        let mut state = board.lock();
        match state.stopped.clone() {
            Some(failure) if state.ledger.tally.cases() == cases_before => return Err(CampaignError::Target(failure)),
            stopped => state.part().unfinished = stopped.map(|failure| failure.to_string()),
        }
        drop(state);
        recorder.save(&board)
    }

    /// The ledger to go on from, and whether it is a new one.
    fn first_ledger(&self) -> Result<(Ledger, bool), CampaignError> {
        let identity = self.plan.identity();
        let folder = self.folder.filter(|_| self.resume);
        let saved = folder.map(folder::load).transpose()?.flatten();
        if let (Some(folder), Some(saved)) = (folder, &saved) {
            let other_shard = saved.shards.keys().find(|shard| **shard != self.shard);
            let conflict = other_shard.map(|other| match saved.shards.len() {
                1 => format!("shard {other}, not {}", self.shard),
                _ => "been merged; resume each shard in its own folder, and merge again".to_owned(),
            });
            if let Some(conflict) = saved.plan.conflict(&identity).or(conflict) {
                return Err(CampaignError::CannotResume { folder: folder.to_owned(), conflict });
            }
        }
        let is_new = saved.is_none();
        let mut ledger = saved.unwrap_or_else(|| Ledger::new(identity));
        let (done, seconds) =
            ledger.shards.remove(&self.shard).map(|part| (part.done, part.seconds)).unwrap_or_default();
        let unfinished = Some("it is still running, or was killed".to_owned());
        ledger.shards.insert(self.shard, Part { length: self.length, done, seconds, unfinished });
        Ok((ledger, is_new))
    }
}

/// Saves a running campaign, from the thread that started it.
struct Recorder<'a> {
    known: Option<&'a Known>,
    folder: Option<Folder>,
    /// The folder's old campaign stays until the new one has something to save.
    must_retire: bool,
    start: Instant,
    seconds_before: f64,
}

impl Recorder<'_> {
    fn watch(
        &mut self,
        board: &Board,
        jobs: &mpsc::Receiver<()>,
        progress: &mut impl FnMut(Progress),
    ) -> Result<(), CampaignError> {
        let (mut findings, mut saved_at, mut rest) = (0, None::<Instant>, Duration::ZERO);
        while jobs.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            let (cases, has_news) = {
                let state = board.lock();
                (state.ledger.tally.cases(), state.has_news)
            };
            let pause = if has_news { rest.min(CHECKPOINT) } else { rest.max(CHECKPOINT) };
            if cases > 0 && self.folder.is_some() && saved_at.is_none_or(|at| at.elapsed() >= pause) {
                let start = Instant::now();
                findings = self.save(board)?.findings.len();
                // Saving gets a small share of the time, however slow the disk or large the report.
                (saved_at, rest) = (Some(Instant::now()), start.elapsed() * 8);
            }
            progress(Progress { cases, findings });
        }
        Ok(())
    }

    fn save(&mut self, board: &Board) -> Result<Report, CampaignError> {
        let ledger = {
            let mut state = board.lock();
            state.has_news = false;
            state.part().seconds = self.seconds_before + self.start.elapsed().as_secs_f64();
            state.ledger.clone()
        };
        // Without a file nothing is accepted, whatever was before a resumption.
        let mut report = Report::new(&ledger, Some(self.known.unwrap_or(&Known::default())));
        if let Some(folder) = &self.folder {
            if std::mem::take(&mut self.must_retire) {
                folder.retire()?;
            }
            if let Err(cause) = folder.save(&ledger, &mut report) {
                return Err(CampaignError::Unsaved { cause, report: Box::new(report) });
            }
        }
        Ok(report)
    }
}

/// Joins the shards of one campaign into the folder `out`, with the findings that it would have had undivided.
pub fn merge(folders: &[PathBuf], out: &Path, known: Option<&Known>) -> Result<Report, CampaignError> {
    let mut merged: Option<Ledger> = None;
    // A pattern such as `night/*` also matches an earlier merge, which adds nothing to its own shards.
    let is_out = |folder: &Path| folder.canonicalize().is_ok_and(|own| out.canonicalize().is_ok_and(|out| own == out));
    let mut folders: Vec<_> = folders.iter().collect();
    folders.sort_by_cached_key(|folder| is_out(folder));
    for folder in folders {
        let ledger = folder::load(folder)?.ok_or_else(|| CampaignError::Missing(folder.clone()))?;
        match &mut merged {
            None => merged = Some(ledger),
            Some(merged) if is_out(folder) && ledger.shards.keys().all(|it| merged.shards.contains_key(it)) => {}
            Some(merged) => {
                merged
                    .absorb(ledger)
                    .map_err(|conflict| CampaignError::CannotMerge { folder: folder.clone(), conflict })?;
            }
        }
    }
    let ledger = merged.ok_or_else(|| CampaignError::Missing(out.to_owned()))?;
    let mut report = Report::new(&ledger, known);
    report.require_all_shards();
    let folder = Folder::claim(out)?;
    folder.retire()?;
    folder.save(&ledger, &mut report)?;
    Ok(report)
}

/// FNV-1a. Unlike the standard library's hashes, it is the same in every release.
pub(crate) fn checksum(text: &str) -> String {
    let hash = text.bytes().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("{hash:08x}")
}
