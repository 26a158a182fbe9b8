//! A finding: one cause, its smallest script, and its diagnosis.

use std::fmt;

use serde::Serialize;
use xqdiff_generators::Portable;
use xqdiff_reference::{Basis, Dialect, Outcome, Rule};

use super::group::Cause;
use super::link::ranked_rules;
use super::visible::{answer_lines, counted, escaped};
use crate::campaign::{Tally, checksum};
use crate::triage::{Observation, Symptom};

/// So many further scripts of a cause are shown, and so many of the rules that one exercises are explained.
const OTHER_SCRIPTS: usize = 4;
const RULES_EXPLAINED: usize = 3;

/// One cause of wrong answers. It displays as its script, both answers and the diagnosis.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its name, which is also that of its file.
    pub id: String,
    /// The switch that explains it, or else its symptom.
    pub title: String,
    /// `wrong-value`, `wrongly-accepted`, `wrongly-refused`, `wrong-error`, `broken-law`, `crash`, `hang` or `panic`.
    pub kind: &'static str,
    /// How many cases showed it.
    pub count: u64,
    /// The number of the first of them.
    pub first_case: u64,
    /// The fewest switches that make the reference answer as the target did; empty if none do.
    pub rules: Vec<Rule>,
    /// The rules that decided the reference's answer, the likeliest culprits first.
    pub exercised: Vec<Rule>,
    /// The assumed or disputed rules that it rests on, where the reference may be the one that is wrong.
    pub doubtful: Vec<Rule>,
    /// The smallest script that shows it.
    pub sql: String,
    /// The same for an engine without SQL.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub portable: Option<Portable>,
    /// The reference's answer; none for a broken law or a panic.
    pub expected: Option<Outcome>,
    /// The target's answer, if it gave one.
    pub actual: Option<Outcome>,
    /// Why an answer is missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    /// Other reduced scripts that were put down to the same cause.
    pub others: Vec<String>,
    /// Its file within the campaign's folder.
    pub file: Option<String>,
    /// The case that the script was reduced from, and how.
    #[serde(skip)]
    pub(super) origin: String,
    #[serde(skip)]
    pub(super) diagnosis: Vec<Remark>,
}

/// One paragraph of a diagnosis.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(super) struct Remark {
    pub(super) label: &'static str,
    pub(super) rule: Option<Rule>,
    pub(super) text: String,
    pub(super) source: Option<&'static str>,
}

impl Remark {
    fn new(label: &'static str, text: impl Into<String>) -> Self {
        Self { label, rule: None, text: text.into(), source: None }
    }

    fn of_rule(label: &'static str, rule: Rule) -> Self {
        Self {
            label,
            rule: Some(rule),
            text: format!("({}) {}", rule.basis(), rule.statement()),
            source: rule.source(),
        }
    }
}

impl Finding {
    pub(super) fn of_cause(cause: &Cause, dialect: &Dialect, tally: &Tally) -> Self {
        let best = cause.samples[0];
        let mut others: Vec<String> = Vec::new();
        for sql in cause.samples.iter().filter(|sample| sample.is_reduced).map(|sample| &sample.shown.request.sql) {
            if others.len() < OTHER_SCRIPTS && *sql != best.shown.request.sql && !others.contains(sql) {
                others.push(sql.clone());
            }
        }
        let length = best.shown.request.sql.chars().count();
        let how = match best.is_reduced {
            true if length < best.original_length => {
                format!("reduced from {} to {length} characters", best.original_length)
            }
            true => "which does not get smaller".to_owned(),
            false => "not reduced".to_owned(),
        };
        Self {
            count: cause.count(),
            first_case: cause.first_case(),
            others,
            origin: format!("case {}, {how}", best.index),
            ..Self::new(best.shown, cause, dialect, tally)
        }
    }

    pub(crate) fn of_script(observation: &Observation, dialect: &Dialect) -> Self {
        let switches = observation.explanations.first().cloned().unwrap_or_default();
        let cause = Cause { own_switches: switches.clone(), switches, ..Cause::default() };
        Self::new(observation, &cause, dialect, &Tally::default())
    }

    fn new(shown: &Observation, cause: &Cause, dialect: &Dialect, tally: &Tally) -> Self {
        let Cause { switches, own_switches, suspect, .. } = cause;
        let suspect = suspect.filter(|rule| shown.trace.contains(rule));
        let exercised = ranked_rules(shown, suspect, tally);
        // Other rules decide what the script comes to, but a switch accounts for the whole difference.
        let rests_on = if switches.is_empty() { &exercised } else { switches };
        let is_varied = !cause.samples.is_empty() && cause.typical_symptom() != Some(&shown.symptom);
        let title = match (switches.is_empty(), is_varied, suspect) {
            (false, ..) => ids(own_switches, " + "),
            (_, false, _) => shown.signature(suspect),
            (.., Some(rule)) => format!("various wrong answers with {rule}"),
            (.., None) => format!("{}, and the like", shown.symptom),
        };
        let mut finding = Self {
            id: file_stem(&title),
            title: escaped(&title),
            kind: shown.symptom.kind(),
            count: 1,
            first_case: 0,
            rules: switches.to_vec(),
            doubtful: rests_on.iter().copied().filter(|&rule| is_doubtful(rule)).collect(),
            exercised,
            sql: shown.request.sql.clone(),
            portable: shown.request.portable.clone(),
            expected: shown.expected.clone(),
            actual: shown.actual.clone(),
            failure: shown.failure.clone(),
            others: Vec::new(),
            file: None,
            origin: String::new(),
            diagnosis: Vec::new(),
        };
        finding.diagnosis = finding.diagnose(shown, dialect);
        finding
    }

    fn diagnose(&self, shown: &Observation, dialect: &Dialect) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for &rule in &self.rules {
            remarks.push(Remark::of_rule("Rule", rule));
            remarks.extend(match (dialect.applies(rule), rule.w3c_behaviour(), rule.documented_behaviour()) {
                (false, ..) => {
                    Some(Remark::new("Instead", "The target follows this rule, which the dialect turns off."))
                }
                (_, Some(w3c), _) => {
                    Some(Remark::new("Instead", format!("The target follows the W3C standards. {w3c}")))
                }
                (.., docs) => {
                    docs.map(|docs| Remark::new("Instead", format!("The target follows Microsoft's pages. {docs}")))
                }
            });
        }
        for other in shown.explanations.iter().filter(|other| **other != self.rules) {
            remarks.push(Remark::new("Or", format!("Switching {} gives the same answer.", ids(other, " and "))));
        }
        match &shown.symptom {
            Symptom::Law(law) => remarks.push(Remark::new("Law", law.statement())),
            Symptom::Panic(_) => remarks.push(Remark::new("Cause", "This is a bug in xqdiff, not in the target.")),
            _ => {}
        }
        if self.rules.is_empty() {
            let (first, rest) = self.exercised.split_at(self.exercised.len().min(RULES_EXPLAINED));
            remarks.extend(first.iter().map(|&rule| Remark::of_rule("Exercises", rule)));
            remarks.extend((!rest.is_empty()).then(|| Remark::new("Also", ids(rest, ", "))));
        }
        if self.is_doubtful() {
            let rules: Vec<_> = self.doubtful.iter().map(|rule| format!("{rule} is {}", rule.basis())).collect();
            remarks.push(Remark::new(
                "Caution",
                format!("The reference may be the one that is wrong: {}.", rules.join(", ")),
            ));
        }
        remarks
    }

    /// Whether it is a difference that rests on an assumed or disputed rule.
    pub fn is_doubtful(&self) -> bool {
        !self.doubtful.is_empty() && self.expected.is_some() && self.actual.is_some()
    }

    /// The script with everything else about the finding in comments before it.
    pub fn annotated_script(&self) -> String {
        let comments: String = [self.headline(), String::new()]
            .into_iter()
            .chain(self.details())
            .map(|line| format!("-- {line}").trim_end().to_owned() + "\n")
            .collect();
        format!("{comments}\n{}\n", self.sql)
    }

    /// The script in a finding's file, without the comments before it. Any other text is given back whole.
    pub fn script_in(file: &str) -> &str {
        let comments: usize = file.split_inclusive('\n').take_while(|line| line.starts_with("--")).map(str::len).sum();
        let (header, rest) = file.split_at(comments);
        let unframed = |end| rest.strip_prefix(end).map(|script| script.strip_suffix(end).unwrap_or(script));
        unframed("\n")
            .or(unframed("\r\n"))
            .filter(|_| ["-- Actual: ", "-- Failure: "].iter().any(|it| header.contains(it)))
            .unwrap_or(file)
    }

    /// Its title, its kind and its count, on one line.
    pub fn headline(&self) -> String {
        let kind = self.kind.replace('-', " ");
        match self.origin.as_str() {
            "" => format!("{}: {kind}", self.title),
            _ if self.rules.is_empty() => format!("{}, in {}", self.title, counted(self.count, "case")),
            _ => format!("{}: {kind}, in {}", self.title, counted(self.count, "case")),
        }
    }

    /// The script as lines that are safe to print.
    pub fn script_lines(&self) -> impl Iterator<Item = String> {
        self.sql.split('\n').map(escaped)
    }

    /// Both answers, as labelled lines that are safe to print.
    pub fn answer_lines(&self) -> Vec<String> {
        let answers = [("Expected", &self.expected), ("Actual", &self.actual)];
        let answers = answers.into_iter().filter_map(|(label, answer)| Some((label, answer_lines(answer.as_ref()?))));
        let failure = self.failure.iter().map(|failure| ("Failure", vec![escaped(failure)]));
        answers.chain(failure).flat_map(|(label, lines)| labelled(label, lines)).collect()
    }

    pub(super) fn details(&self) -> Vec<String> {
        let mut lines = self.answer_lines();
        for Remark { label, rule, text, source } in &self.diagnosis {
            let text = rule.map_or_else(|| text.clone(), |rule| format!("{rule} {text}"));
            lines.extend(labelled(label, wrapped(&text).into_iter().chain(source.map(str::to_owned))));
        }
        lines.extend(labelled("From", (!self.origin.is_empty()).then(|| self.origin.clone())));
        lines
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.headline())?;
        self.script_lines().chain(self.details()).try_for_each(|line| writeln!(f, "    {line}"))
    }
}

/// Whether a rule is assumed or disputed, so that the reference may be wrong about it.
pub fn is_doubtful(rule: Rule) -> bool {
    matches!(rule.basis(), Basis::Assumed | Basis::Disputed)
}

fn ids(rules: &[Rule], separator: &str) -> String {
    rules.iter().map(|rule| rule.id()).collect::<Vec<_>>().join(separator)
}

fn labelled(label: &str, lines: impl IntoIterator<Item = String>) -> Vec<String> {
    let labels = [format!("{label}:")].into_iter().chain(std::iter::repeat(String::new()));
    labels.zip(lines).map(|(label, line)| format!("{label:11}{line}")).collect()
}

fn wrapped(text: &str) -> Vec<String> {
    const WIDTH: usize = 86;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A name that is safe on every file system, whatever a target put into the title.
fn file_stem(title: &str) -> String {
    const LONGEST: usize = 90;
    let words = title.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').filter(|word| !word.is_empty());
    let stem = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    if stem.len() <= LONGEST { stem } else { format!("{}-{}", &stem[..LONGEST], checksum(title)) }
}
