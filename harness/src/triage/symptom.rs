//! What is wrong with an answer, in terms that do not depend on the case's own names and values.

use std::fmt;

use serde::{Deserialize, Serialize};
use xqdiff_generators::Law;
use xqdiff_reference::{Outcome, Row, ServerError};

use crate::verdict::Verdict;

/// The number of an error that a program raises with no number of its own.
const USER_ERROR: u32 = 50_000;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Symptom {
    Value(Mismatch),
    /// Rows where this error is right.
    Accepted(u32),
    /// This error, by [`label`], where rows are right.
    Refused(String),
    WrongError {
        expected: u32,
        given: String,
    },
    Law(Law),
    /// A crash of which nothing more is known.
    Crash,
    /// A crash with these [`words_of`] its cause.
    CrashWith(String),
    Hang,
    /// xqdiff itself panicked at this place.
    Panic(String),
}

/// How two lists of rows differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Mismatch {
    WhiteSpace,
    LetterCase,
    Escaping,
    EmptyTags,
    Notation,
    NonAscii,
    Shape,
    Null,
    Other,
}

impl Symptom {
    /// The symptom of a verdict that is a difference.
    pub(crate) fn of(verdict: Verdict, expected: &Outcome, actual: &Outcome) -> Self {
        match (expected.error(), actual.error()) {
            (Some(right), None) => Self::Accepted(right.number),
            (None, Some(given)) => Self::Refused(label(given)),
            (Some(right), Some(given)) if verdict == Verdict::WrongError => {
                Self::WrongError { expected: right.number, given: label(given) }
            }
            _ => Self::Value(Mismatch::of(expected.rows(), actual.rows())),
        }
    }

    /// The symptom of a target that broke down for this cause.
    pub(crate) fn of_crash(cause: &str) -> Self {
        Some(words_of(cause)).filter(|words| !words.is_empty()).map_or(Self::Crash, Self::CrashWith)
    }

    pub(crate) fn is_crash(&self) -> bool {
        matches!(self, Self::Crash | Self::CrashWith(_))
    }

    /// `None` where no two answers were compared.
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        match self {
            Self::Value(_) => Some(Verdict::WrongValue),
            Self::Accepted(_) => Some(Verdict::WronglyAccepted),
            Self::Refused(_) => Some(Verdict::WronglyRefused),
            Self::WrongError { .. } => Some(Verdict::WrongError),
            Self::Crash | Self::CrashWith(_) | Self::Hang => Some(Verdict::Failed),
            Self::Law(_) | Self::Panic(_) => None,
        }
    }

    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Value(_) => "wrong-value",
            Self::Accepted(_) => "wrongly-accepted",
            Self::Refused(_) => "wrongly-refused",
            Self::WrongError { .. } => "wrong-error",
            Self::Law(_) => "broken-law",
            Self::Crash | Self::CrashWith(_) => "crash",
            Self::Hang => "hang",
            Self::Panic(_) => "panic",
        }
    }

    /// Whether unrelated faults are likely to share it.
    pub(crate) fn is_vague(&self) -> bool {
        matches!(self, Self::Value(Mismatch::Shape | Mismatch::Null | Mismatch::Other) | Self::Accepted(0))
    }
}

/// Known-differences files hold these texts as signatures, so they must not change.
impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(mismatch) => f.write_str(match mismatch {
                Mismatch::WhiteSpace => "wrong white space",
                Mismatch::LetterCase => "wrong letter case",
                Mismatch::Escaping => "wrong escaping",
                Mismatch::EmptyTags => "wrong form of an empty element",
                Mismatch::Notation => "wrong notation of a number",
                Mismatch::NonAscii => "wrong characters outside ASCII",
                Mismatch::Shape => "wrong number of rows or columns",
                Mismatch::Null => "NULL on one side only",
                Mismatch::Other => "wrong value",
            }),
            Self::Accepted(0) => f.write_str("rows in place of an error"),
            Self::Accepted(number) => write!(f, "rows in place of error {number}"),
            Self::Refused(given) => write!(f, "error {given} in place of rows"),
            Self::WrongError { expected, given } if *given == expected.to_string() => {
                write!(f, "wrong text of error {expected}")
            }
            Self::WrongError { expected, given } => write!(f, "error {given} in place of error {expected}"),
            Self::Law(law) => write!(f, "the {law} law is broken"),
            Self::Crash => f.write_str("the target breaks down"),
            Self::CrashWith(words) => write!(f, "{}: {words}", Self::Crash),
            Self::Hang => f.write_str("the target does not answer in time"),
            Self::Panic(place) => write!(f, "xqdiff panics at {place}"),
        }
    }
}

/// An error's number or, where that says nothing, its words up to the first name or value.
fn label(error: &ServerError) -> String {
    if !matches!(error.number, 0 | USER_ERROR) {
        return error.number.to_string();
    }
    let words = error.message.split_whitespace().map(|word| word.trim_end_matches([':', ',', '.']));
    let plain = |word: &&str| {
        word.len() < 24 && word.starts_with(char::is_alphabetic) && word.chars().all(char::is_alphanumeric)
    };
    match words.take_while(plain).take(3).collect::<Vec<_>>().join(" ") {
        start if start.is_empty() => error.number.to_string(),
        start => format!("\"{start}\""),
    }
}

/// The first words of a crash's cause, without what varies by case: numbers, addresses and quoted input.
fn words_of(cause: &str) -> String {
    const QUOTES: [char; 3] = ['\'', '"', '`'];
    const MOST_WORDS: usize = 20;
    // A program's last words say more than its exit status.
    let cause = cause.strip_prefix("it ended (").and_then(|rest| rest.split_once("): ")).map_or(cause, |it| it.1);
    // Input has quotes of its own, so all goes from the first that is no apostrophe to the very last.
    let opening = cause.match_indices(QUOTES).find(|(at, _)| !cause[..*at].ends_with(char::is_alphabetic));
    let (before, quoted) = cause.split_at(opening.map_or(cause.len(), |(at, _)| at));
    let closing = quoted.rfind(QUOTES).filter(|&at| at > 0 && !quoted.ends_with('…'));
    let after = closing.map_or("", |at| &quoted[at..]);
    let is_address = |word: &str| word.contains(char::is_numeric) && word.chars().all(|c| c.is_ascii_hexdigit());
    let words = [before, after].into_iter().flat_map(|part| part.split(|c: char| !c.is_alphanumeric() && c != '_'));
    let words = words.filter(|word| word.starts_with(|c: char| !c.is_numeric()) && !is_address(word));
    words.take(MOST_WORDS).collect::<Vec<_>>().join(" ")
}

/// The first two cells that differ, if the rows have one shape.
pub(crate) fn differing_cells<'a>(right: &'a [Row], given: &'a [Row]) -> Option<[Option<&'a str>; 2]> {
    let same_shape = right.iter().map(Vec::len).eq(given.iter().map(Vec::len));
    let mut cells = right.iter().flatten().zip(given.iter().flatten()).filter(|_| same_shape);
    cells.find(|(right, given)| right != given).map(|(right, given)| [right.as_deref(), given.as_deref()])
}

impl Mismatch {
    fn of(right: &[Row], given: &[Row]) -> Self {
        let (right, given) = match differing_cells(right, given) {
            Some([Some(right), Some(given)]) => (right, given),
            Some(_) => return Self::Null,
            None => return Self::Shape,
        };
        let same_without = |ignored: fn(&char) -> bool| {
            right.chars().filter(|c| !ignored(c)).eq(given.chars().filter(|c| !ignored(c)))
        };
        let same_after = |normalize: fn(&str) -> String| normalize(right) == normalize(given);
        if right.is_empty() || given.is_empty() {
            Self::Other
        } else if same_without(char::is_ascii_whitespace) {
            Self::WhiteSpace
        } else if same_after(str::to_lowercase) {
            Self::LetterCase
        } else if same_after(unescape) {
            Self::Escaping
        } else if same_after(collapse_empty_elements) {
            Self::EmptyTags
        } else if same_after(normalize_numbers) {
            Self::Notation
        } else if same_without(|c| !c.is_ascii() || *c == '?') {
            Self::NonAscii
        } else {
            Self::Other
        }
    }
}

/// Resolves the references that can be resolved, and leaves the rest.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let resolved = piece.split_once(';').and_then(|(name, rest)| {
            quick_xml::escape::unescape(&format!("&{name};")).ok().map(|character| character.into_owned() + rest)
        });
        plain += &resolved.unwrap_or_else(|| format!("&{piece}"));
    }
    plain
}

/// Writes `<a></a>` as `<a/>`, and drops the names of other end tags likewise.
fn collapse_empty_elements(text: &str) -> String {
    let mut collapsed = String::new();
    for tag in text.split_inclusive('>') {
        if tag.starts_with("</") && collapsed.pop().is_some() {
            collapsed += "/>";
        } else {
            collapsed += tag;
        }
    }
    collapsed
}

fn normalize_numbers(text: &str) -> String {
    let normalized = |piece: &str| {
        let word = piece.trim_end_matches([' ', '<', '>', '"']);
        word.parse::<f64>().map_or_else(|_| piece.to_owned(), |number| format!("{number}{}", &piece[word.len()..]))
    };
    text.split_inclusive([' ', '<', '>', '"']).map(normalized).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mismatch_is_named_by_what_would_undo_it() {
        let mismatch =
            |right: &str, given: &str| Mismatch::of(&[vec![Some(right.to_owned())]], &[vec![Some(given.to_owned())]]);
        assert_eq!(mismatch("<a/>", "<a />"), Mismatch::WhiteSpace);
        assert_eq!(mismatch("1.0E6", "1.0e6"), Mismatch::LetterCase);
        assert_eq!(mismatch("a&#x0D;&amp; b", "a&#13;& b"), Mismatch::Escaping);
        assert_eq!(mismatch("<a><b k=\"1\"/></a>", "<a><b k=\"1\"></b></a>"), Mismatch::EmptyTags);
        assert_eq!(mismatch("<a>0.0E0 INF</a>", "<a>0 Infinity</a>"), Mismatch::Notation);
        assert_eq!(mismatch("a𝄞", "a??"), Mismatch::NonAscii);
        assert_eq!(mismatch("1", "2"), Mismatch::Other);
        assert_eq!(Mismatch::of(&[vec![None]], &[vec![Some(String::new())]]), Mismatch::Null);
        assert_eq!(Mismatch::of(&[vec![None]], &[]), Mismatch::Shape);
    }

    #[test]
    fn a_crash_is_told_by_the_words_that_do_not_vary() {
        assert_eq!(words_of("it ended (exit status: 1): fault in to_utf8 at 0x7f3a, ab12cd"), "fault in to_utf8 at");
        assert_eq!(words_of("it ended (signal: 11 (SIGSEGV))"), "it ended signal SIGSEGV");
        assert_eq!(words_of("can't read 'select '<a b=\"c\"/>'' at -1.5"), "can t read at");
        assert_eq!(words_of("bad script \"select 'a', b…"), "bad script");
        assert_eq!(Symptom::of_crash("42"), Symptom::Crash);
    }

    #[test]
    fn an_error_without_a_number_is_told_by_its_first_words() {
        assert_eq!(label(&ServerError::new(2389, "XQuery")), "2389");
        assert_eq!(label(&ServerError::new(0, "unknown function 'f' at 7")), "\"unknown function\"");
        assert_eq!(label(&ServerError::new(USER_ERROR, "17")), "50000");
    }
}
