//! Known-differences files: the differences that a project accepts, each with its reason.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;
use xqdiff_reference::{Outcome, Rule};

use crate::stored::{TomlFile, VERSION, quoted};
use crate::text::{self, FileError};
use crate::verdict::Verdict;

const NO_REASON_YET: &str = "Not yet explained.";

/// A difference or a broken law, as far as an entry can describe it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Difference<'a> {
    /// The name of the case, if it has one.
    pub case: Option<&'a str>,
    /// The switches that together make the reference answer as the target did.
    pub rules: &'a [Rule],
    /// What a campaign groups findings by where no switch explains them.
    pub signature: Option<&'a str>,
    /// The kind of difference; none for a broken law.
    pub verdict: Option<Verdict>,
    /// The script.
    pub sql: &'a str,
    /// What the target answered.
    pub answer: Option<&'a Outcome>,
}

impl Difference<'_> {
    /// Whether it is a crash or a hang. Unrelated ones can look alike, so none gets an entry unread.
    pub fn is_failure(&self) -> bool {
        self.verdict == Some(Verdict::Failed)
    }
}

/// The entries of one file. It remembers which of them have matched, on whichever thread.
#[derive(Debug, Default)]
pub struct Known {
    path: PathBuf,
    text: String,
    entries: Vec<Entry>,
}

/// One accepted difference.
#[derive(Debug)]
struct Entry {
    line: usize,
    fields: Fields,
    matched: AtomicBool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Layout {
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    #[serde(default)]
    known: Vec<Spanned<Fields>>,
}

/// Every condition that is given must hold.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Fields {
    reason: String,
    rule: Option<Spanned<String>>,
    case: Option<String>,
    signature: Option<String>,
    verdict: Option<Verdict>,
    sql_contains: Option<String>,
    answer_contains: Option<String>,
}

impl Known {
    /// Reads a file.
    pub fn read(path: &Path) -> Result<Self, FileError> {
        Self::parse(path, text::read(path)?)
    }

    /// Reads a file that [`Self::append`] may be about to create.
    pub fn read_or_new(path: &Path) -> Result<Self, FileError> {
        if path.exists() { Self::read(path) } else { Self::parse(path, format!("version = {VERSION}\n")) }
    }

    fn parse(path: &Path, text: String) -> Result<Self, FileError> {
        let file = TomlFile::new(path, &text);
        let entry = |fields: Spanned<Fields>| {
            let Fields { reason, rule, case, signature, sql_contains, answer_contains, .. } = fields.get_ref();
            let conditions = [case, signature, sql_contains, answer_contains];
            if let Some(rule) = rule {
                file.named::<Rule>(rule)?;
            } else if conditions.into_iter().flatten().all(String::is_empty) {
                let problem = "an entry needs `rule`, `case`, `signature`, `sql-contains` or `answer-contains`";
                return Err(file.invalid(&fields, problem));
            }
            if reason.trim().is_empty() {
                return Err(file.invalid(&fields, "an entry needs a reason"));
            }
            Ok(Entry { line: file.line_of(&fields), fields: fields.into_inner(), matched: AtomicBool::new(false) })
        };
        let entries = file.parse::<Layout>()?.known.into_iter().map(entry).collect::<Result<_, _>>()?;
        Ok(Self { path: path.to_owned(), text, entries })
    }

    /// The reason why a difference is accepted, if it is. One that several switches explain together
    /// needs an entry for each of them, or one entry that names no rule.
    pub fn accepts(&self, difference: &Difference) -> Option<&str> {
        let mut fitting: Vec<&Entry> = self.entries.iter().filter(|entry| entry.fits(difference)).collect();
        let is_named = |rule: &Rule| fitting.iter().any(|entry| entry.rule() == Some(rule.id()));
        if !difference.rules.iter().all(is_named) {
            fitting.retain(|entry| entry.rule().is_none());
        }
        for entry in &fitting {
            entry.matched.store(true, Ordering::Relaxed);
        }
        fitting.first().map(|entry| entry.fields.reason.as_str())
    }

    /// Whether an entry with this reason may have accepted an answer by a part that was clipped since.
    pub(crate) fn may_have_accepted(&self, reason: &str, answer: &Outcome) -> bool {
        let reads_answers = |entry: &Entry| entry.fields.reason == reason && entry.fields.answer_contains.is_some();
        mentions(answer, "…") && self.entries.iter().any(reads_answers)
    }

    /// Whether it accepts nothing.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A line that names the entries which have accepted nothing so far, if there are any.
    pub fn stale_warning(&self) -> Option<String> {
        let stale = self.entries.iter().filter(|entry| !entry.matched.load(Ordering::Relaxed));
        let lines: Vec<String> = stale.map(|entry| entry.line.to_string()).collect();
        let which = match &lines[..] {
            [] => return None,
            [line] => format!("difference on line {line}"),
            _ => format!("differences on lines {}", lines.join(", ")),
        };
        Some(format!("warning: {}: the known {which} did not occur", self.path.display()))
    }

    /// Adds entries for those of these differences that are not accepted yet to the end of the file,
    /// and tells how many. Each names the most general cause that is known; the rest of the file stays.
    pub fn append<'a>(&self, differences: impl IntoIterator<Item = Difference<'a>>) -> Result<usize, FileError> {
        let mut added: Vec<String> = Vec::new();
        for difference in differences.into_iter().filter(|difference| self.accepts(difference).is_none()) {
            let is_new = |rule: &&Rule| {
                !self.entries.iter().any(|entry| entry.rule() == Some(rule.id()) && entry.fits(&difference))
            };
            let conditions = match difference {
                Difference { rules: [_, ..], .. } => {
                    difference.rules.iter().filter(is_new).map(|rule| ("rule", rule.id())).collect()
                }
                Difference { signature: Some(signature), .. } => vec![("signature", signature)],
                Difference { case: Some(case), .. } => vec![("case", case)],
                _ => vec![("sql-contains", difference.sql)],
            };
            for (key, value) in conditions {
                let entry = format!("\n[[known]]\n{key} = {}\nreason = \"{NO_REASON_YET}\"\n", quoted(value));
                if !added.contains(&entry) {
                    added.push(entry);
                }
            }
        }
        let line_end = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let extended = self.text.clone() + &added.concat().replace('\n', line_end);
        // TOML does not let an array that is written `known = […]` go on as tables.
        if Self::parse(&self.path, extended.clone()).is_err() {
            return Err(FileError::write(&self.path)(io::Error::other("write its entries as [[known]] tables")));
        }
        text::write_atomic(&self.path, extended)?;
        Ok(added.len())
    }
}

impl Entry {
    fn rule(&self) -> Option<&str> {
        self.fields.rule.as_ref().map(|rule| rule.get_ref().as_str())
    }

    fn fits(&self, difference: &Difference) -> bool {
        let Fields { case, signature, verdict, sql_contains, answer_contains, .. } = &self.fields;
        self.rule().is_none_or(|id| difference.rules.iter().any(|rule| rule.id() == id))
            && case.as_deref().is_none_or(|case| difference.case == Some(case))
            && signature.as_deref().is_none_or(|signature| difference.signature == Some(signature))
            && verdict.is_none_or(|verdict| difference.verdict == Some(verdict))
            && sql_contains.as_deref().is_none_or(|part| difference.sql.contains(part))
            && answer_contains.as_deref().is_none_or(|part| difference.answer.is_some_and(|it| mentions(it, part)))
    }
}

fn mentions(answer: &Outcome, part: &str) -> bool {
    answer.rows().iter().flatten().flatten().any(|cell| cell.contains(part))
        || answer.error().is_some_and(|error| error.to_string().contains(part))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn known(text: &str) -> Result<Known, FileError> {
        Known::parse("known.toml".as_ref(), text.to_owned())
    }

    fn rules() -> [Rule; 2] {
        ["parse.space.dropped", "serialize.whitespace.protect"].map(|id| id.parse().unwrap())
    }

    #[test]
    fn a_difference_with_two_causes_needs_both_accepted() {
        let known = known("[[known]]\nrule = 'parse.space.dropped'\nreason = 'We keep it.'").unwrap();
        assert_eq!(known.accepts(&Difference { rules: &rules(), ..Default::default() }), None);
        assert_eq!(known.accepts(&Difference::default()), None);
        assert_eq!(known.stale_warning().unwrap(), "warning: known.toml: the known difference on line 1 did not occur");
        assert_eq!(known.accepts(&Difference { rules: &rules()[..1], ..Default::default() }), Some("We keep it."));
        assert_eq!(known.stale_warning(), None);
    }

    #[test]
    fn every_condition_must_hold() {
        let text = "[[known]]\nsql-contains = 'round('\nanswer-contains = '-0'\nverdict = 'wrong-value'\nreason = 'r'";
        let known = known(text).unwrap();
        let [negative, positive] = ["-0", "0"].map(|cell| Outcome::Rows(vec![vec![Some(cell.to_owned())]]));
        let verdict = Some(Verdict::WrongValue);
        let fitting = Difference { sql: "round(-0.1e0)", answer: Some(&negative), verdict, ..Default::default() };
        assert!(known.accepts(&fitting).is_some());
        assert!(known.accepts(&Difference { sql: "floor(-0e0)", ..fitting }).is_none());
        assert!(known.accepts(&Difference { answer: Some(&positive), ..fitting }).is_none());
        assert!(known.accepts(&Difference { verdict: Some(Verdict::WrongError), ..fitting }).is_none());
    }

    #[test]
    fn a_bad_entry_is_refused_with_its_line() {
        let problem = |text| known(text).unwrap_err().to_string();
        assert!(problem("\n[[known]]\nreason = 'all'").starts_with("known.toml:2: an entry needs `rule`"));
        assert!(problem("[[known]]\nreason = 'r'\nrule = 'no.such'").starts_with("known.toml:3: there is no rule"));
        assert!(problem("[[known]]\nreason = 'r'\nrules = []").starts_with("known.toml:3: unknown field `rules`"));
        assert!(problem("version = 2\nfuture = 1").starts_with("known.toml: version 2 is newer"));
    }

    #[test]
    fn a_file_that_an_entry_would_spoil_is_left_alone() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "known = []").unwrap();
        let appended = Known::read(file.path()).unwrap().append([Difference { case: Some("a"), ..Default::default() }]);
        assert!(appended.unwrap_err().to_string().ends_with("as [[known]] tables"));
        assert_eq!(text::read(file.path()).unwrap(), "known = []");
    }

    #[test]
    fn generated_entries_accept_what_they_were_made_from() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("known.toml");
        let rules = rules();
        let differences = [
            Difference { rules: &rules, ..Default::default() },
            Difference { rules: &rules[1..], ..Default::default() },
            Difference { signature: Some("law \"x\""), ..Default::default() },
            Difference { case: Some("a.case"), ..Default::default() },
        ];
        assert_eq!(Known::read_or_new(&path).unwrap().append(differences).unwrap(), 4);
        let known = Known::read(&path).unwrap();
        assert!(differences.iter().all(|difference| known.accepts(difference) == Some(NO_REASON_YET)));
        assert_eq!(known.append(differences).unwrap(), 0);
    }
}
