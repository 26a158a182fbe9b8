//! Draws the fixed cases of a family.

use xqdiff_generators::{Family, Generator};
use xqdiff_reference::{Dialect, Outcome, RuleSet};

use super::{Entry, Suite};

const SEED: u64 = 1;
const CANDIDATES: u64 = 3000;
/// One candidate in so many is taken whatever it shows, as a plain sample of the family.
const SAMPLE_EVERY: u64 = 75;
/// Longer scripts would make the snapshots too much to review.
const LONGEST_SCRIPT: usize = 1500;

impl Suite {
    /// The name of a family's suite.
    pub(crate) fn name_for(family: Family) -> String {
        format!("generated/{family}")
    }

    /// A sample of a family from today's generators, and each further case that shows a new rule.
    pub(crate) fn draw(family: Family) -> Self {
        let generator = Generator::new(SEED, &[family]);
        let mut shown = RuleSet::default();
        let mut entries = Vec::new();
        for index in 0..CANDIDATES {
            let case = generator.case(index);
            if case.family() != family || case.request().sql.len() > LONGEST_SCRIPT {
                continue;
            }
            let run = xqdiff_reference::run(&case.request().sql, &Dialect::server());
            let is_wanted = index % SAMPLE_EVERY == 0 || run.trace.iter().any(|rule| !shown.contains(rule));
            if is_wanted && !matches!(run.outcome, Outcome::Unsupported(_)) {
                run.trace.iter().for_each(|rule| shown.insert(rule));
                entries.push(Entry::new(format!("{family}/{index}"), case.request().clone()));
            }
        }
        Self { name: Self::name_for(family), recorder: None, entries }
    }
}
