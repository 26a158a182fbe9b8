//! The report as one HTML page with no scripts and nothing to fetch. The template escapes all text.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::value::Serde;
use minijinja::{Environment, Value, context};
use serde::Serialize;
use xqdiff_reference::{Outcome, Rule};

use super::link::edit;
use super::visible::{counted, grouped, is_invisible};
use super::{Finding, Report};
use crate::triage::differing_cells;
use crate::verdict::Verdict;

/// A stretch of text, and the CSS class that says how to show it.
#[derive(Serialize)]
struct Piece {
    class: &'static str,
    text: String,
}

impl Report {
    pub(crate) fn html(&self) -> String {
        let mut environment = Environment::new();
        environment.add_filter("grouped", grouped);
        environment.add_filter("counted", counted);
        environment.add_filter("percent", percent);
        environment.add_filter("sign", sign);
        let page = context! {
            report => Serde(self),
            verdict => self.verdict(),
            shortcoming => self.shortcoming(),
            selection => self.selection.as_str(),
            compared => self.compared(),
            totals => verdict_counts(&self.verdicts),
            findings => self.findings.iter().map(finding).collect::<Vec<_>>(),
            families => self.families.iter().map(|(family, it)| context!(name => family.name(), ..verdict_counts(it))).collect::<Vec<_>>(),
            laws => self.laws.iter().map(|(law, it)| context!(name => law.name(), statement => law.statement(), checked => it.checked, broken => it.broken)).collect::<Vec<_>>(),
            topics => self.topics(),
            casts => self.cast_matrix(),
            style => Value::from_safe_string(include_str!("report.css").to_owned()),
        };
        let rendered = environment.render_named_str("report.html", include_str!("report.html"), page);
        rendered.expect("the template is fixed, and tests render every part of it")
    }

    /// The catalogue by the first word of each id, with the cases that exercised each rule.
    fn topics(&self) -> Vec<Value> {
        let blamed: BTreeSet<Rule> = self.findings.iter().flat_map(|finding| finding.rules.clone()).collect();
        let mut topics = BTreeMap::<&str, Vec<Value>>::new();
        for rule in Rule::all() {
            let spectrum = self.tally.rules.get(&rule).copied().unwrap_or_default();
            topics.entry(rule.id().split('.').next().unwrap_or_default()).or_default().push(context! {
                id => rule.id(),
                statement => rule.statement(),
                basis => rule.basis().to_string(),
                cases => spectrum.cases(),
                differing => spectrum.differing,
                blamed => blamed.contains(&rule),
            });
        }
        topics.into_iter().map(|(name, rules)| context!(name, rules)).collect()
    }

    fn cast_matrix(&self) -> Value {
        let casts = &self.tally.casts;
        let columns: BTreeSet<&str> = casts.values().flat_map(BTreeMap::keys).map(String::as_str).collect();
        // The XML Schema types come before SQL's.
        let mut columns: Vec<&str> = columns.into_iter().collect();
        columns.sort_by_key(|name| (!name.contains(':'), name.rsplit(':').next().map(str::to_lowercase)));
        let mut rows: Vec<_> = casts.iter().collect();
        rows.sort_by_key(|(name, _)| columns.iter().position(|column| column == name));
        let row = |(name, counts): (&String, &BTreeMap<_, _>)| {
            let cells: Vec<_> = columns.iter().map(|column| counts.get(*column).copied()).collect();
            context!(name => name.as_str(), cells => Serde(cells))
        };
        let rows: Vec<Value> = rows.into_iter().map(row).collect();
        context!(rows, columns => Serde(columns))
    }
}

fn verdict_counts(verdicts: &BTreeMap<Verdict, u64>) -> Value {
    let count =
        |wanted: fn(Verdict) -> bool| verdicts.iter().filter(|(it, _)| wanted(**it)).map(|(_, n)| n).sum::<u64>();
    context! {
        cases => count(|_| true),
        agree => count(|it| it == Verdict::Agree),
        differ => count(Verdict::is_difference),
        skipped => count(|it| it == Verdict::Skipped),
        failed => count(|it| it == Verdict::Failed),
    }
}

/// Rounded down, so that only all of them is 100%.
fn percent(part: u64, whole: u64) -> String {
    match (u128::from(part) * 1000).checked_div(whole.into()) {
        None => "–".to_owned(),
        Some(1000) => "100%".to_owned(),
        Some(tenths) => format!("{}.{}%", tenths / 10, tenths % 10),
    }
}

/// What stands for an invisible character.
fn sign(character: char) -> String {
    match character {
        '\t' => "TAB".to_owned(),
        '\n' => "LF".to_owned(),
        '\r' => "CR".to_owned(),
        _ => format!("U+{:04X}", u32::from(character)),
    }
}

fn finding(finding: &Finding) -> Value {
    let sides = finding.expected.as_ref().zip(finding.actual.as_ref());
    let cells = sides.and_then(|(expected, actual)| differing_cells(expected.rows(), actual.rows()));
    let differing = cells.and_then(|[right, given]| right.zip(given));
    context! {
        origin => finding.origin.as_str(),
        diagnosis => Serde(&finding.diagnosis),
        script => Serde(script(&finding.sql)),
        others => Serde(finding.others.iter().map(|sql| script(sql)).collect::<Vec<_>>()),
        expected => finding.expected.as_ref().map(|it| answer(it, differing)),
        actual => finding.actual.as_ref().map(|it| answer(it, differing.map(|(right, given)| (given, right)))),
        it => Serde(finding),
    }
}

/// `differing` is a cell of this answer and its counterpart, whose difference is to be marked.
fn answer(outcome: &Outcome, differing: Option<(&str, &str)>) -> Value {
    let cell = |cell: &Option<String>| match (cell.as_deref(), differing) {
        (None, _) => vec![Piece { class: "word", text: "NULL".to_owned() }],
        (Some(""), _) => vec![Piece { class: "word", text: "empty string".to_owned() }],
        (Some(text), Some((own, other))) if std::ptr::eq(text, own) => {
            let changed = edit(own, other).0;
            let start = changed.as_ptr().addr() - own.as_ptr().addr();
            let parts = [(&own[..start], ""), (changed, "changed"), (&own[start + changed.len()..], "")];
            parts.into_iter().flat_map(|(part, class)| pieces(part, class, true)).collect()
        }
        (Some(text), _) => pieces(text, "", true),
    };
    let rows: Vec<Vec<_>> = outcome.rows().iter().map(|row| row.iter().map(cell).collect()).collect();
    let error =
        outcome.error().map(|it| context!(number => it.number, message => Serde(pieces(&it.message, "", false))));
    let unsupported = if let Outcome::Unsupported(construct) = outcome { Some(construct.as_str()) } else { None };
    context!(rows => Serde(rows), error, unsupported)
}

/// A script keeps its line breaks.
fn script(sql: &str) -> Vec<Piece> {
    let mut pieces = pieces(sql, "", false);
    pieces.iter_mut().filter(|piece| piece.text == "\n").for_each(|piece| piece.class = "");
    pieces
}

/// Splits off each invisible character, and if asked each space, for the page to draw a sign for.
fn pieces(text: &str, class: &'static str, spaces: bool) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for character in text.chars() {
        let class = match character {
            ' ' if spaces => {
                if class.is_empty() {
                    "space"
                } else {
                    "space changed"
                }
            }
            _ if is_invisible(character) => "unseen",
            _ => class,
        };
        match pieces.last_mut() {
            Some(last) if last.class == class && matches!(class, "" | "changed") => last.text.push(character),
            _ => pieces.push(Piece { class, text: character.to_string() }),
        }
    }
    pieces
}
