//! A campaign's counts. They only ever add up, so the order of the cases does not matter.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use xqdiff_generators::{Case, Family, Law};
use xqdiff_reference::{Outcome, Rule};

use crate::laws::Standing;
use crate::triage::Examination;
use crate::verdict::Verdict;

/// A target can name any number of constructs as unsupported; those last in the alphabet are dropped.
const MAX_CONSTRUCTS: usize = 256;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) families: BTreeMap<Family, BTreeMap<Verdict, u64>>,
    pub(crate) laws: BTreeMap<Law, LawCount>,
    pub(crate) rules: BTreeMap<Rule, Spectrum>,
    /// Over all cases, whatever their rules.
    pub(crate) overall: Spectrum,
    /// By source type, then target type.
    pub(crate) casts: BTreeMap<String, BTreeMap<String, CastCount>>,
    /// Skipped cases, by the construct that one side lacks.
    pub(crate) unsupported: BTreeMap<String, u64>,
    /// Why one of the failed cases failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) failure: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct LawCount {
    pub(crate) held: u64,
    pub(crate) broken: u64,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct CastCount {
    pub(crate) compared: u64,
    pub(crate) differing: u64,
}

/// How the compared cases came out that exercised a rule.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Spectrum {
    /// Those whose right answer is rows.
    pub(crate) rows: Rate,
    /// Those whose right answer is an error.
    pub(crate) errors: Rate,
    pub(crate) differing: u64,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Rate {
    pub(crate) cases: u64,
    /// Those with a new difference that no switch explains.
    pub(crate) unexplained: u64,
}

impl Spectrum {
    pub(crate) fn cases(&self) -> u64 {
        self.rows.cases + self.errors.cases
    }
}

impl Tally {
    pub(crate) fn count_verdict(&mut self, family: Family, verdict: Verdict) {
        *self.families.entry(family).or_default().entry(verdict).or_default() += 1;
    }

    pub(crate) fn count(&mut self, case: &Case, examination: &Examination, is_known: bool) {
        let Examination { expected, verdict, unsupported, failure, laws, observation } = examination;
        self.failure.absorb(failure.clone());
        self.count_verdict(case.family(), *verdict);
        for checked in laws {
            match checked.standing {
                Standing::Held => self.laws.entry(checked.law).or_default().held += 1,
                Standing::Broken(_) => self.laws.entry(checked.law).or_default().broken += 1,
                Standing::Skipped | Standing::Failed(_) => {}
            }
        }
        let Some(expected) = expected else { return };
        if let (Outcome::Unsupported(construct), _) | (_, Some(construct)) = (&expected.outcome, unsupported) {
            *self.unsupported.entry(construct.chars().take(80).collect()).or_default() += 1;
        }
        if matches!(verdict, Verdict::Skipped | Verdict::Failed) {
            return;
        }
        let differing = u64::from(verdict.is_difference());
        let is_unexplained = !is_known && observation.as_ref().is_some_and(|it| it.explanations.is_empty());
        let mut one = Spectrum { differing, ..Spectrum::default() };
        *(if expected.outcome.error().is_some() { &mut one.errors } else { &mut one.rows }) =
            Rate { cases: 1, unexplained: differing * u64::from(is_unexplained) };
        self.overall.absorb(one);
        expected.trace.iter().for_each(|rule| self.rules.entry(rule).or_default().absorb(one));
        if let Some((from, to)) = case.cast_pair() {
            let count = self.casts.entry(from.to_owned()).or_default().entry(to.to_owned()).or_default();
            count.absorb(CastCount { compared: 1, differing });
        }
    }

    pub(crate) fn verdicts(&self) -> BTreeMap<Verdict, u64> {
        let mut sum = BTreeMap::new();
        self.families.values().for_each(|verdicts| sum.absorb(verdicts.clone()));
        sum
    }

    pub(crate) fn cases(&self) -> u64 {
        self.families.values().flat_map(BTreeMap::values).sum()
    }
}

/// Adds one count to another.
pub(crate) trait Absorb {
    fn absorb(&mut self, other: Self);
}

impl Absorb for u64 {
    fn absorb(&mut self, other: Self) {
        *self = self.saturating_add(other);
    }
}

/// Keeps the first in the alphabet, which is the same in whatever order they come.
impl Absorb for Option<String> {
    fn absorb(&mut self, other: Self) {
        *self = self.take().into_iter().chain(other).min();
    }
}

impl<K: Ord, V: Absorb + Default> Absorb for BTreeMap<K, V> {
    fn absorb(&mut self, other: Self) {
        for (key, value) in other {
            self.entry(key).or_default().absorb(value);
        }
    }
}

macro_rules! absorb_fields {
    ($($type:ty: $($field:ident),+;)+) => {$(
        impl Absorb for $type {
            fn absorb(&mut self, other: Self) {
                $(self.$field.absorb(other.$field);)+
            }
        }
    )+};
}

absorb_fields! {
    LawCount: held, broken;
    CastCount: compared, differing;
    Rate: cases, unexplained;
    Spectrum: rows, errors, differing;
}

impl Absorb for Tally {
    fn absorb(&mut self, other: Self) {
        self.families.absorb(other.families);
        self.laws.absorb(other.laws);
        self.rules.absorb(other.rules);
        self.overall.absorb(other.overall);
        self.casts.absorb(other.casts);
        self.failure.absorb(other.failure);
        self.unsupported.absorb(other.unsupported);
        while self.unsupported.len() > MAX_CONSTRUCTS {
            self.unsupported.pop_last();
        }
    }
}
