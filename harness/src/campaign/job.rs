//! One job of a campaign: a thread with its own target, which takes work until none is left.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use xqdiff_generators::{Family, Generator, Request};

use super::bucket::{Buckets, Key};
use super::ledger::{Ledger, Part};
use super::tally::{Absorb, Tally};
use super::{Campaign, Length, Open, Shard};
use crate::target::{Failure, Target};
use crate::triage::{Examiner, Observation, catch};
use crate::verdict::Verdict;

/// A job's batches grow or shrink to take about this long, so that a slow target reports soon and a
/// fast one seldom takes the lock.
const BATCH_TIME: Duration = Duration::from_millis(100);
const MAX_BATCH: u64 = 512;

/// What the jobs share.
pub(super) struct Board(Mutex<State>);

pub(super) struct State {
    pub(super) ledger: Ledger,
    shard: Shard,
    /// The first position that no job has taken.
    next: u64,
    end: u64,
    deadline: Option<Instant>,
    /// The cases that are being reduced.
    reducing: BTreeSet<u64>,
    may_have_reductions: bool,
    /// Whether a finding may have changed since the last save.
    pub(super) has_news: bool,
    pub(super) stopped: Option<Failure>,
}

enum Work {
    Run(Range<u64>),
    Reduce(Key, u64, Box<Observation>),
}

impl Board {
    pub(super) fn new(ledger: Ledger, shard: Shard, length: Length) -> Self {
        let (end, deadline) = match length {
            Length::Cases(cases) => (shard.share(cases), None),
            Length::Time(time) => (u64::MAX, Instant::now().checked_add(time)),
        };
        let reducing = BTreeSet::new();
        let (may_have_reductions, has_news) = (true, false);
        Self(Mutex::new(State {
            ledger,
            shard,
            next: 0,
            end,
            deadline,
            reducing,
            may_have_reductions,
            has_news,
            stopped: None,
        }))
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    pub(super) fn part(&mut self) -> &mut Part {
        self.ledger.shards.get_mut(&self.shard).expect("a campaign enters its shard before it starts")
    }

    pub(super) fn stop(&mut self, why: Failure) {
        self.stopped.get_or_insert(why);
    }

    fn take_work(&mut self, batch: u64) -> Option<Work> {
        if self.stopped.is_some() {
            return None;
        }
        self.take_reduction().or_else(|| {
            let next = self.next;
            let gap = self.part().done.gap(next);
            let range = gap.start..gap.end.min(self.end).min(gap.start.saturating_add(batch));
            // However short the time, the first batch is run.
            if range.is_empty() || next > 0 && self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return None;
            }
            self.next = range.end;
            Some(Work::Run(range))
        })
    }

    fn take_reduction(&mut self) -> Option<Work> {
        if !self.may_have_reductions {
            return None;
        }
        let wanted = self.ledger.buckets.in_order().into_iter().filter(|(.., wanted)| *wanted);
        let mut examples = wanted.flat_map(|(key, bucket, _)| bucket.examples.iter().map(move |it| (key, it)));
        let found = examples.find(|(_, example)| example.reduced.is_none() && self.reducing.insert(example.index));
        self.may_have_reductions = found.is_some();
        found.map(|(key, example)| Work::Reduce(key.clone(), example.index, Box::new(example.original.clone())))
    }
}

struct Job<'a> {
    campaign: &'a Campaign<'a>,
    board: &'a Board,
    generator: Generator,
    examiner: Examiner<'a>,
}

/// Works until the campaign is done or must stop.
pub(super) fn work(campaign: &Campaign, open: Option<&Open>, board: &Board) -> Result<(), Failure> {
    let target = open.map(|open| open().map(|target| target as Box<dyn Target>)).transpose()?;
    let examiner = Examiner::new(&campaign.plan.dialect, campaign.plan.comparison, campaign.known, target);
    let mut job = Job { campaign, board, generator: campaign.plan.generator(), examiner };
    let mut batch = 1;
    loop {
        let Some(work) = board.lock().take_work(batch) else { return Ok(()) };
        if campaign.interrupt.is_raised() {
            return Err(Failure::Interrupted);
        }
        match work {
            Work::Reduce(key, index, original) => job.reduce(&key, index, *original)?,
            Work::Run(positions) => {
                let start = Instant::now();
                job.run(positions)?;
                batch = if start.elapsed() < BATCH_TIME { batch * 2 } else { batch / 2 }.clamp(1, MAX_BATCH);
            }
        }
    }
}

impl Job<'_> {
    /// Whatever was examined before a failure is entered all the same.
    fn run(&mut self, positions: Range<u64>) -> Result<(), Failure> {
        let (mut tally, mut buckets) = (Tally::default(), Buckets::default());
        let index = |position| self.campaign.shard.index(position);
        let (mut cases, mut ungenerated) = (Vec::new(), Vec::new());
        for position in positions.clone() {
            match catch(|| self.generator.case(index(position))) {
                Ok(case) => cases.push(case),
                Err(panic) => ungenerated.push((position, panic)),
            }
        }
        let mut waiting = positions.clone().filter(|position| ungenerated.iter().all(|(other, _)| other != position));
        let known = self.campaign.known;
        let result = self.examiner.examine_all(&cases, |case, examination| {
            let reason = examination.observation.as_ref().zip(known).and_then(|(it, known)| it.accepted_by(known));
            tally.count(case, &examination, reason.is_some());
            if let (Some(position), Some(observation)) = (waiting.next(), examination.observation) {
                buckets.record(index(position), observation, reason);
            }
        });
        let end = waiting.next().unwrap_or(positions.end);
        for (position, panic) in ungenerated.into_iter().filter(|(position, _)| *position < end) {
            tally.count_verdict(Family::Script, Verdict::Failed);
            buckets.record(index(position), Observation::of_panic(&Request::new(""), panic), None);
        }

        let version = self.campaign.plan.target.as_ref().and_then(|_| self.examiner.target.version());
        let mut state = self.board.lock();
        state.part().done.insert(positions.start..end);
        state.ledger.target_versions.extend(version);
        state.ledger.tally.absorb(tally);
        if state.ledger.buckets.absorb(buckets) {
            (state.has_news, state.may_have_reductions) = (true, true);
        }
        result
    }

    fn reduce(&mut self, key: &Key, index: u64, original: Observation) -> Result<(), Failure> {
        let reduced = match catch(|| self.generator.case(index)) {
            Ok(case) => self.examiner.reduce(case, original, self.campaign.budget, &self.campaign.interrupt)?,
            Err(_) => original,
        };
        let mut state = self.board.lock();
        state.reducing.remove(&index);
        // An earlier case may have taken its place meanwhile.
        if let Some(example) = state.ledger.buckets.example(key, index) {
            example.reduced = Some(reduced);
            state.has_news = true;
        }
        Ok(())
    }
}
