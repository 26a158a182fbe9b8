use std::fmt;

use super::{CATALOGUE, Rule};

/// A set of rules, such as the trace of a run.
///
/// ```
/// # use xqdiff_reference::{Dialect, run};
/// let trace = run("select cast('<a> </a>' as xml)", &Dialect::server()).trace;
/// assert!(trace.iter().any(|rule| rule.id() == "parse.space.dropped"));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct RuleSet([u128; CATALOGUE.len()]);

impl RuleSet {
    /// Adds a rule.
    #[inline]
    pub fn insert(&mut self, rule: Rule) {
        self.0[usize::from(rule.topic)] |= 1 << rule.position;
    }

    /// Whether the rule is in the set.
    #[inline]
    pub fn contains(&self, rule: Rule) -> bool {
        self.0[usize::from(rule.topic)] >> rule.position & 1 == 1
    }

    /// The rules, in the catalogue's order.
    pub fn iter(&self) -> impl Iterator<Item = Rule> + use<> {
        (0..).zip(self.0).flat_map(|(topic, mut bits)| {
            std::iter::from_fn(move || {
                let position = (bits != 0).then(|| bits.trailing_zeros() as u8)?;
                bits &= bits - 1;
                Some(Rule { topic, position })
            })
        })
    }
}

impl FromIterator<Rule> for RuleSet {
    fn from_iter<I: IntoIterator<Item = Rule>>(rules: I) -> Self {
        let mut set = Self::default();
        rules.into_iter().for_each(|rule| set.insert(rule));
        set
    }
}

impl fmt::Debug for RuleSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
