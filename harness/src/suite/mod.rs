//! Suites of named cases: a corpus file, a script, the fixed cases of a family, or a snapshot of
//! what a target answered to one of those.

mod files;
mod generated;
mod read;
mod write;

use xqdiff_generators::Request;
use xqdiff_reference::{Dialect, Outcome, Rule};

pub use files::{BadPath, from_paths};
pub(crate) use files::{files_below, name_within};
pub(crate) use write::answer_as_toml;

/// Cases that are kept together. It displays as the text of a corpus file.
#[derive(Debug, Clone, PartialEq)]
pub struct Suite {
    /// A relative path with forward slashes, such as `corpus/parse.toml` or `generated/cast`.
    pub name: String,
    /// Who gave the answers, in a snapshot. In a corpus file they were worked out from the rules.
    pub recorder: Option<Recorder>,
    /// The cases, each with a name of its own.
    pub entries: Vec<Entry>,
}

/// One case of a suite.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    /// What reports and tests call it.
    pub name: String,
    /// The rules that it shows.
    pub rules: Vec<Rule>,
    /// The dialect that it is about, if not the server's.
    pub dialect: Option<Dialect>,
    /// The script.
    pub request: Request,
    /// The written or recorded answer, if there is one.
    pub answer: Option<Outcome>,
}

/// The target whose answers a snapshot holds.
#[derive(Debug, Clone, PartialEq, Eq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recorder {
    /// The target as the command line names it, without the arguments of a command.
    pub target: String,
    /// The engine's own name and version.
    pub engine: Option<String>,
    /// Whether the answers are to the portable form of the cases.
    #[serde(default)]
    pub portable: bool,
}

impl Suite {
    /// The name without its folders and extension, such as `parse`.
    pub fn topic(&self) -> &str {
        let file = self.name.rsplit('/').next().unwrap_or_default();
        file.rsplit_once('.').map_or(file, |(stem, _)| stem)
    }

    /// The same scripts, with nothing said of their answers.
    #[must_use]
    pub fn without_answers(&self) -> Self {
        let entries = self.entries.iter().map(|entry| Entry { answer: None, ..entry.clone() }).collect();
        Self { name: self.name.clone(), recorder: None, entries }
    }
}

impl Entry {
    fn new(name: String, request: Request) -> Self {
        Self { name, rules: Vec::new(), dialect: None, request, answer: None }
    }
}

impl Recorder {
    pub(crate) fn is_reference(&self) -> bool {
        self.target.split(':').next() == Some("reference")
    }
}

#[cfg(test)]
mod tests {
    use xqdiff_reference::ServerError;

    use super::*;

    fn problem(cases: &str) -> String {
        Suite::parse("a.toml", &format!("version = 1\n{cases}")).unwrap_err().to_string()
    }

    #[test]
    fn whatever_is_printed_is_read_back_even_with_its_line_ends_trimmed_or_made_crlf() {
        let texts = ["", "\n", "a\r\nb\r", "'''\"\"\"\\", "'", "\0\u{1B}\u{7F}\u{85}\u{FFFF}𐌀", "---\n \t\n---\n "];
        let entries = texts.into_iter().flat_map(|text| {
            let rows = vec![vec![Some(text.to_owned()), None], vec![]];
            let error = ServerError::new(0, text);
            [Outcome::Rows(vec![]), Outcome::Error { rows, error }, Outcome::Unsupported(text.to_owned())]
                .map(|answer| Entry { answer: Some(answer), ..Entry::new(String::new(), Request::new(text)) })
        });
        let entries = entries.zip(1..).map(|(entry, number)| Entry { name: format!("case {number}"), ..entry });
        let recorder = Recorder { target: "mssql".to_owned(), engine: Some("17.0\n".to_owned()), portable: true };
        let suite = Suite { name: "a".to_owned(), recorder: Some(recorder), entries: entries.collect() };
        for line_end in ["\n", "\r\n"] {
            let text: String = suite.to_string().lines().flat_map(|line| [line.trim_end(), line_end]).collect();
            assert_eq!(Suite::parse("a", &text).unwrap(), suite);
        }
    }

    #[test]
    fn a_file_too_large_to_parse_in_memory_is_refused() {
        let problem = problem(&format!("a = {}", "[]".repeat(2_500_000)));
        assert_eq!(problem, "a.toml:2: the file is past the limit of 5000000 TOML tokens; split it");
    }

    #[test]
    fn a_bad_case_is_refused_with_its_line() {
        let case = "[[case]]\nname = 'a'\nsql = 'select 1'\n";
        for (rest, expected) in [
            ("rows = [[1]]", "a.toml:5: a cell is a string, or {} for NULL"),
            ("row = []", "a.toml:5: unknown field `row`"),
            ("rules = ['no.such']", "a.toml:5: there is no rule `no.such`"),
            ("dialect = 'w4c'", "a.toml:5: there is no dialect `w4c`"),
            ("message = 'm'", "a.toml:2: `message` needs `error`"),
            ("error = 1\nunsupported = 'u'", "a.toml:2: `unsupported` goes with neither `rows` nor `error`"),
            (case, "a.toml:5: another case is named `a` too"),
        ] {
            let problem = problem(&format!("{case}{rest}"));
            assert!(problem.starts_with(expected), "{problem}");
        }
    }
}
