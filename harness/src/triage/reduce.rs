//! Shrinks a case for as long as it shows the same thing.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use xqdiff_generators::Case;
use xqdiff_reference::{Outcome, Run};

use super::diagnose::{Effort, toggled};
use super::{Class, Examiner, Observation, Panic, Symptom, catch};
use crate::report::Finding;
use crate::target::{Failure, Interrupt, Settings, Target};
use crate::verdict::{Comparison, Verdict};

/// How many scripts the target is sent for one reduction, unless the user says otherwise.
pub const DEFAULT_BUDGET: u64 = 500;

/// Variants that the reference alone rules out are cheap, but not free.
const VARIANTS_PER_CALL: u64 = 40;

/// What a variant is charged beyond its calls when it restarts the target, or waits out the time-out.
const CRASH_COST: u64 = 8;
const HANG_COST: u64 = 60;

/// A user's script, made as small as the budget allowed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reduction {
    /// The smallest script and its diagnosis.
    pub finding: Finding,
    /// How many scripts the target was sent.
    pub calls: u64,
    /// Whether a larger budget might have made it smaller.
    pub exhausted: bool,
    /// What cut the reduction short, if anything did.
    pub stopped: Option<Failure>,
}

/// Why a script has nothing to reduce.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum NotReduced {
    /// There is no difference.
    #[error("the target agrees with the reference, so there is nothing to reduce")]
    Agrees,
    /// One side does not support the script.
    #[error("the {side} does not support {construct}, so there is nothing to compare")]
    Unsupported {
        /// `reference` or `target`.
        side: &'static str,
        /// What it lacks.
        construct: String,
    },
    /// The target failed once and then answered.
    #[error("the target failed on the script, but not on a second try")]
    Unsteady,
    /// The target went away, or the user stopped the run.
    #[error(transparent)]
    Stopped(#[from] Failure),
}

/// Reduces a script on which the target differs from the reference, within a budget of target calls.
pub fn reduce_script(
    sql: &str,
    settings: &Settings,
    comparison: Comparison,
    target: Box<dyn Target + '_>,
    budget: u64,
) -> Result<Reduction, NotReduced> {
    let dialect = &settings.dialect;
    let mut examiner = Examiner::new(dialect, comparison, None, Some(target));
    let case = Case::from_script(sql);
    let (expected, answer) = (examiner.expect(case.request()), examiner.ask(case.request()));
    let examination = examiner.compare(case.request(), expected, answer)?;
    let Some(observation) = examination.observation else {
        return Err(match (examination.expected.map(|run| run.outcome), examination.unsupported) {
            (Some(Outcome::Unsupported(construct)), _) => NotReduced::Unsupported { side: "reference", construct },
            (_, Some(construct)) => NotReduced::Unsupported { side: "target", construct },
            _ if examination.verdict == Verdict::Failed => NotReduced::Unsteady,
            _ => NotReduced::Agrees,
        });
    };
    let mut reducer = Reducer::new(&mut examiner, case, observation, budget.saturating_sub(1));
    // A long script can differ for several reasons at once, and any one of them will do.
    reducer.any_cause = true;
    let stopped = reducer.run(&settings.interrupt).err();
    let exhausted = reducer.is_spent();
    let finding = Finding::of_script(&reducer.finish(), dialect);
    Ok(Reduction { finding, calls: examiner.target.calls, exhausted, stopped })
}

impl Examiner<'_> {
    /// The smallest variant of the case that shows what `observation` does, thoroughly diagnosed.
    pub(crate) fn reduce(
        &mut self,
        case: Case,
        observation: Observation,
        budget: u64,
        interrupt: &Interrupt,
    ) -> Result<Observation, Failure> {
        let mut reducer = Reducer::new(self, case, observation, budget);
        // Should making a variant panic, the best so far is still a finding.
        catch(|| reducer.run(interrupt)).unwrap_or(Ok(()))?;
        Ok(reducer.finish())
    }
}

struct Reducer<'e, 'a> {
    examiner: &'e mut Examiner<'a>,
    case: Case,
    best: Observation,
    class: Class,
    /// Keep only the kind of difference, whatever explains it.
    any_cause: bool,
    /// The fault shows in a script of the case's laws, not in the case's own.
    through_laws: bool,
    calls_left: u64,
    variants_left: u64,
}

impl<'e, 'a> Reducer<'e, 'a> {
    fn new(examiner: &'e mut Examiner<'a>, case: Case, best: Observation, budget: u64) -> Self {
        let through_laws = best.request != *case.request() || matches!(best.symptom, Symptom::Law(_));
        let variants_left = budget.saturating_mul(VARIANTS_PER_CALL);
        Self {
            examiner,
            case,
            class: best.class(),
            best,
            any_cause: false,
            through_laws,
            calls_left: budget,
            variants_left,
        }
    }

    fn is_spent(&self) -> bool {
        self.calls_left == 0 || self.variants_left == 0
    }

    /// After a success the search goes on from the same position among the new variants, since the
    /// bolder ones have just failed. It ends with a whole pass in which none serves.
    fn run(&mut self, interrupt: &Interrupt) -> Result<(), Failure> {
        let (hasher, mut tried) = (RandomState::new(), HashSet::new());
        let mut start = 0;
        'pass: loop {
            let current = self.case.clone();
            for (position, variant) in current.smaller().enumerate().skip(start) {
                if interrupt.is_raised() {
                    return Err(Failure::Interrupted);
                }
                if self.is_spent() {
                    return Ok(());
                }
                if tried.insert(hasher.hash_one(&variant.request().sql)) && self.serves(&variant)? {
                    (self.case, start) = (variant, position);
                    continue 'pass;
                }
            }
            if std::mem::take(&mut start) == 0 {
                return Ok(());
            }
        }
    }

    /// Tries a variant, and keeps its observation if it shows the same thing.
    fn serves(&mut self, variant: &Case) -> Result<bool, Failure> {
        self.variants_left -= 1;
        let request = variant.request();
        let expected = self.examiner.expect(request);
        let promising =
            if self.through_laws { !variant.laws().is_empty() } else { self.is_promising(variant, &expected) };
        if !promising {
            return Ok(false);
        }
        let calls = self.examiner.target.calls;
        let answer = if self.through_laws || expected.is_err() { None } else { self.examiner.ask(request) };
        let mut examination = self.examiner.compare(request, expected, answer)?;
        if self.through_laws {
            self.examiner.check_laws(variant, &mut examination)?;
        }
        let surcharge = match examination.observation.as_ref().map(|observation| &observation.symptom) {
            Some(symptom) if symptom.is_crash() => CRASH_COST,
            Some(Symptom::Hang) => HANG_COST,
            _ => 0,
        };
        if !self.examiner.alone {
            self.calls_left = self.calls_left.saturating_sub(self.examiner.target.calls - calls + surcharge);
        }
        let Some(observation) = examination.observation.filter(|observation| self.is_alike(observation)) else {
            return Ok(false);
        };
        self.best = observation;
        Ok(true)
    }

    /// Whether the variant is worth a call, as far as the reference can tell. This also keeps from
    /// the target whatever the reference does not understand.
    fn is_promising(&self, variant: &Case, expected: &Result<Run, Panic>) -> bool {
        let (Ok(expected), Some(before)) = (expected, &self.best.expected) else {
            return expected.is_err() && self.best.expected.is_none();
        };
        if self.examiner.comparison.for_target(&self.examiner.target).portable
            && self.best.request.portable.is_some()
            && variant.request().portable.is_none()
        {
            return false;
        }
        // A script of one word or none shows a reader nothing, even if the target gets that wrong too.
        if variant.request().sql.split_whitespace().nth(1).is_none() {
            return false;
        }
        match self.best.explanations.first() {
            Some(switches) if !self.any_cause => {
                let dialect = toggled(self.examiner.dialect, switches);
                let predicted = catch(|| (self.examiner.reference)(&variant.request().sql, &dialect).outcome);
                predicted.is_ok_and(|it| Some(self.examiner.judge(expected, &Ok(it))) == self.best.symptom.verdict())
            }
            _ if matches!(expected.outcome, Outcome::Unsupported(_)) => matches!(before, Outcome::Unsupported(_)),
            _ => match (before.error(), expected.outcome.error()) {
                (Some(before), Some(now)) => before.number == now.number,
                (None, Some(_)) => false,
                (_, None) => before.error().is_none() || self.best.symptom.verdict() == Some(Verdict::Failed),
            },
        }
    }

    fn is_alike(&self, observation: &Observation) -> bool {
        match (&self.best.symptom, &observation.symptom) {
            (Symptom::Value(_), Symptom::Value(_)) if self.any_cause => true,
            (before, now) if self.any_cause => before == now,
            _ => observation.class() == self.class && self.examiner.reason_to_accept(observation).is_none(),
        }
    }

    fn finish(self) -> Observation {
        let Self { examiner, mut best, .. } = self;
        if let (Ok(expected), Some(_), Some(actual)) = (examiner.expect(&best.request), &best.expected, &best.actual)
            && best.explanations.first().is_none_or(|switches| switches.len() > 1)
        {
            best.explanations = examiner.explain(&best.request, &expected, actual, Effort::Thorough);
        }
        best
    }
}
