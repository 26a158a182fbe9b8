//! How a case of a suite came out, and how that reads.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use similar::TextDiff;
use xqdiff_reference::{Outcome, Rule};

use crate::known::{Difference, Known};
use crate::report::{escaped, is_doubtful};
use crate::suite::{Entry, answer_as_toml};
use crate::target::Failure;
use crate::verdict::Verdict;

/// How one case came out.
#[derive(Debug)]
pub enum Ruling {
    /// It got the expected answer.
    Agree,
    /// There was nothing to compare, since one side does not support it.
    Skipped,
    /// It needs attention.
    Problem(Box<Problem>),
}

/// A case that needs attention. It displays as a heading, the script, and a diff from the expected
/// answer, whose lines begin with `-` and `+`.
#[derive(Debug)]
pub struct Problem {
    suite: String,
    case: String,
    sql: String,
    kind: Kind,
}

#[derive(Debug)]
pub(super) enum Kind {
    Differs { standard: Standard, verdict: Verdict, expected: Outcome, actual: Outcome, causes: Vec<Rule> },
    RulesAbsent(Vec<Rule>),
    Failed(Failure),
    Unrecorded(Outcome),
    Dropped,
}

/// Where an expected answer comes from.
#[derive(Debug, Clone, Copy)]
pub(super) enum Standard {
    Written,
    Baseline,
    Reference,
}

impl Ruling {
    pub(super) fn problem(suite: &str, entry: &Entry, kind: Kind) -> Self {
        let (suite, case, sql) = (suite.to_owned(), entry.name.clone(), entry.request.sql.clone());
        Self::Problem(Box::new(Problem { suite, case, sql, kind }))
    }
}

impl Problem {
    /// Whether the target gave no answer.
    pub fn is_failure(&self) -> bool {
        matches!(self.kind, Kind::Failed(_))
    }

    /// Whether the baseline merely lacks this case.
    pub fn is_unrecorded(&self) -> bool {
        matches!(self.kind, Kind::Unrecorded(_))
    }

    /// Whether recording the baseline again would make it go away.
    pub fn is_about_baseline(&self) -> bool {
        matches!(self.kind, Kind::Differs { standard: Standard::Baseline, .. } | Kind::Unrecorded(_) | Kind::Dropped)
    }

    /// The reason why it is accepted, if it is.
    pub fn accepted_by<'k>(&self, known: &'k Known) -> Option<&'k str> {
        known.accepts(&self.difference()?)
    }

    /// What a known-differences file sees of it; nothing if it is no fault of the target's.
    pub fn difference(&self) -> Option<Difference<'_>> {
        let case = Difference { case: Some(&self.case), sql: &self.sql, ..Difference::default() };
        match &self.kind {
            Kind::Differs { verdict, actual, causes, .. } => {
                Some(Difference { rules: causes, verdict: Some(*verdict), answer: Some(actual), ..case })
            }
            Kind::Failed(_) => Some(Difference { verdict: Some(Verdict::Failed), ..case }),
            Kind::RulesAbsent(_) | Kind::Unrecorded(_) | Kind::Dropped => None,
        }
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { suite, case, sql, kind } = self;
        f.write_str(case)?;
        if suite != case {
            write!(f, " ({suite})")?;
        }
        match kind {
            Kind::Differs { standard, verdict, .. } => writeln!(f, ": {verdict}, against {standard}")?,
            Kind::RulesAbsent(_) => writeln!(f, ": it does not show every rule that it names")?,
            Kind::Failed(failure) => writeln!(f, ": {failure}")?,
            Kind::Unrecorded(_) => writeln!(f, ": the baseline has no answer to this script")?,
            Kind::Dropped => writeln!(f, ": only the baseline still has this case")?,
        }
        sql.trim().lines().try_for_each(|line| writeln!(f, "  | {}", escaped(line)))?;
        match kind {
            Kind::Differs { expected, actual, causes, .. } => {
                write_diff(f, &answer_as_toml(expected).to_string(), &answer_as_toml(actual).to_string())?;
                causes.iter().try_for_each(|&rule| write_rule(f, "rule", rule))
            }
            Kind::RulesAbsent(rules) => rules.iter().try_for_each(|&rule| write_rule(f, "not in the trace:", rule)),
            Kind::Unrecorded(answer) => write_diff(f, "", &answer_as_toml(answer).to_string()),
            Kind::Failed(_) | Kind::Dropped => Ok(()),
        }
    }
}

impl Display for Standard {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Written => "the written answer",
            Self::Baseline => "the baseline",
            Self::Reference => "the reference",
        })
    }
}

fn write_rule(f: &mut Formatter<'_>, label: &str, rule: Rule) -> fmt::Result {
    let basis = if is_doubtful(rule) { format!(" ({})", rule.basis()) } else { String::new() };
    writeln!(f, "  {label} {rule}{basis}: {}", rule.statement())
}

fn write_diff(f: &mut Formatter<'_>, expected: &str, actual: &str) -> fmt::Result {
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(expected, actual);
    for (index, group) in diff.grouped_ops(3).iter().enumerate() {
        if index > 0 {
            writeln!(f, "    …")?;
        }
        for change in group.iter().flat_map(|operation| diff.iter_changes(operation)) {
            write!(f, "  {} {}", change.tag(), change.value())?;
        }
    }
    Ok(())
}
