//! Finds the fewest switches that make the reference answer as a target did.

use std::collections::BTreeSet;

use xqdiff_reference::{Dialect, Rule, Run};

/// Switches that together explain an answer, in the catalogue's order.
pub(crate) type Explanation = Vec<Rule>;

/// How hard to look.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For every case that differs, so it must cost little more than the case did.
    Quick,
    /// For a reduced case.
    Thorough,
}

impl Effort {
    /// How many combinations of several switches are tried.
    fn combinations(self) -> usize {
        match self {
            Self::Quick => 16,
            Self::Thorough => 1000,
        }
    }
}

/// One script whose answer is to be explained.
pub(crate) struct Inquiry<'a> {
    pub(crate) dialect: &'a Dialect,
    /// The reference's run of the script in `dialect`.
    pub(crate) expected: &'a Run,
    /// Runs the script in another dialect; `None` if that panics.
    pub(crate) run: &'a dyn Fn(&Dialect) -> Option<Run>,
    /// Whether a run has the target's answer.
    pub(crate) fits: &'a dyn Fn(&Run) -> bool,
}

pub(crate) fn toggled(dialect: &Dialect, switches: &[Rule]) -> Dialect {
    switches.iter().fold(dialect.clone(), |dialect, &rule| dialect.toggled(rule))
}

impl Inquiry<'_> {
    /// The smallest explanations, which are all of one size. Empty if there is none.
    pub(crate) fn explanations(&self, effort: Effort) -> Vec<Explanation> {
        let found = self.search(effort);
        if found.is_empty() { self.by_whole_dialect().into_iter().collect() } else { found }
    }

    /// Breadth first. Only a switch that a run consulted can change that run, so a set of switches
    /// grows by those in its own trace.
    fn search(&self, effort: Effort) -> Vec<Explanation> {
        let relevant = |rule: &Rule| effort == Effort::Thorough || self.expected.trace.contains(*rule);
        let singles = Rule::all().filter(relevant).filter(|rule| rule.has_switch());
        let mut level: Vec<Explanation> = singles.map(|rule| vec![rule]).collect();
        let mut left = effort.combinations();
        while !level.is_empty() {
            let (mut found, mut next) = (Vec::new(), BTreeSet::new());
            for switches in level {
                let Some(run) = (self.run)(&toggled(self.dialect, &switches)) else { continue };
                if (self.fits)(&run) {
                    found.push(switches);
                } else if run.outcome != self.expected.outcome || run.trace != self.expected.trace {
                    let further = run.trace.iter().filter(|rule| rule.has_switch() && !switches.contains(rule));
                    next.extend(further.map(|rule| with(&switches, rule)));
                }
            }
            if !found.is_empty() {
                return found;
            }
            level = next.into_iter().take(left).collect();
            left -= level.len();
        }
        Vec::new()
    }

    /// An engine that follows the standards can differ by more switches at once than the search
    /// reaches. If a named dialect has its answer, this drops the switches that are not needed.
    fn by_whole_dialect(&self) -> Option<Explanation> {
        let fits = |dialect: &Dialect| (self.run)(dialect).filter(self.fits);
        let named = [Dialect::w3c(), Dialect::documented(), Dialect::server()];
        named.iter().filter(|other| *other != self.dialect).find_map(|other| {
            let consulted = fits(other)?.trace;
            let all: Explanation =
                Rule::all().filter(|&rule| other.applies(rule) != self.dialect.applies(rule)).collect();
            let traced: Explanation = all.iter().copied().filter(|&rule| consulted.contains(rule)).collect();
            // A switch that is turned off can act without entering the trace.
            let mut switches = if fits(&toggled(self.dialect, &traced)).is_some() { traced } else { all };
            for position in (0..switches.len()).rev() {
                let rule = switches.remove(position);
                if fits(&toggled(self.dialect, &switches)).is_none() {
                    switches.insert(position, rule);
                }
            }
            Some(switches)
        })
    }
}

fn with(switches: &[Rule], rule: Rule) -> Explanation {
    let mut grown = [switches, &[rule]].concat();
    grown.sort_unstable();
    grown
}
