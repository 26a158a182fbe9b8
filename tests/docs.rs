//! The pages that are generated from the catalogue are current.
//! `UPDATE_EXPECT=1 cargo test --test docs` writes them again.

use std::collections::BTreeMap;
use std::fmt::{self, Formatter};

use expect_test::expect_file;
use xqdiff::{Basis, Dialect, Outcome, Rule, built_in};
use xqdiff_harness::suite::Entry;

const NOTICE: &str = "<!-- Generated from reference/src/rules by `UPDATE_EXPECT=1 cargo test --test docs`. -->";

const RULES_INTRODUCTION: &str = "\
Each rule is one decision of the reference. `xqdiff rules ID` shows a rule with an example, and `xqdiff eval --explain`
lists those that decided an answer. A rule that says what the W3C standards or Microsoft's pages have instead has a
*switch*: `--dialect without=ID` turns it off, and the dialects `w3c` and `documented` turn off all of their kind.";

const ERRATA_INTRODUCTION: &str = "\
Where Microsoft's pages and SQL Server disagree. By default the reference follows the server, and with
`--dialect documented` it follows the pages. The answers shown here are the reference's; what is known of the server
comes from the linked recordings, not from a run of this project.";

#[test]
fn the_page_of_rules_is_current() {
    expect_file!["../docs/rules.md"].assert_eq(&fmt::from_fn(rules_page).to_string());
}

#[test]
fn the_page_of_errata_is_current() {
    expect_file!["../docs/errata.md"].assert_eq(&fmt::from_fn(errata_page).to_string());
}

fn rules_page(f: &mut Formatter) -> fmt::Result {
    writeln!(f, "# Rules\n\n{NOTICE}\n\n{RULES_INTRODUCTION}\n\n| Basis | Meaning | Rules |\n|---|---|--:|")?;
    for (basis, meaning) in [
        (Basis::Documented, "Microsoft's documentation states it."),
        (Basis::Observed, "A server was seen to do it."),
        (Basis::Disputed, "The sources disagree."),
        (Basis::Assumed, "No source says; it is the likeliest behaviour."),
    ] {
        writeln!(f, "| {basis} | {meaning} | {} |", Rule::all().filter(|rule| rule.basis() == basis).count())?;
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for rule in Rule::all() {
        groups.entry(rule.id().split('.').next().unwrap()).or_default().push(rule);
    }
    for (group, rules) in groups {
        writeln!(f, "\n## {group}\n\n| Rule | Statement | Basis |\n|---|---|---|")?;
        for rule in rules {
            let others = [("W3C", rule.w3c_behaviour()), ("Microsoft's pages", rule.documented_behaviour())];
            let others = others.into_iter().filter_map(|(label, text)| Some(format!("<br>*{label}:* {}", text?)));
            let statement = rule.statement().to_owned() + &others.collect::<String>();
            writeln!(f, "| `{rule}` | {} | {} |", statement.replace('|', r"\|"), basis(rule))?;
        }
    }
    Ok(())
}

fn errata_page(f: &mut Formatter) -> fmt::Result {
    let corpus = built_in::corpus().unwrap();
    let cases: Vec<&Entry> = corpus.iter().flat_map(|suite| &suite.entries).collect();
    writeln!(f, "# Errata\n\n{NOTICE}\n\n{ERRATA_INTRODUCTION}")?;
    for (rule, pages) in Rule::all().filter_map(|rule| Some((rule, rule.documented_behaviour()?))) {
        writeln!(
            f,
            "\n## `{rule}`\n\n- **The server** ({}): {}\n- **The pages:** {pages}",
            basis(rule),
            rule.statement()
        )?;
        let dialects = [Dialect::server(), Dialect::server().toggled(rule)];
        let examples = cases.iter().filter(|case| case.rules.contains(&rule)).map(|case| case.request.sql.trim());
        let answered = examples.map(|sql| (sql, dialects.each_ref().map(|it| one_line(&xqdiff::run(sql, it).outcome))));
        let shortest = answered.filter(|(_, [server, pages])| server != pages).min_by_key(|(sql, _)| sql.len());
        if let Some((sql, [server, pages])) = shortest {
            writeln!(f, "\n```sql\n{sql}\n-- server: {server}\n-- pages:  {pages}\n```")?;
        }
    }
    writeln!(f, "\n## Disputed\n\nHere the sources contradict each other, so a finding that rests on one says so.\n")?;
    let mut disputed = Rule::all().filter(|rule| rule.basis() == Basis::Disputed);
    disputed.try_for_each(|rule| writeln!(f, "- `{rule}` ({}): {}", basis(rule), rule.statement()))
}

fn basis(rule: Rule) -> String {
    rule.source().map_or_else(|| rule.basis().to_string(), |source| format!("[{}]({source})", rule.basis()))
}

fn one_line(outcome: &Outcome) -> String {
    let cells =
        |row: &xqdiff::Row| Vec::from_iter(row.iter().map(|cell| cell.as_deref().unwrap_or("NULL"))).join(" | ");
    let text = match outcome {
        Outcome::Error { error, .. } => error.to_string(),
        Outcome::Unsupported(construct) => format!("(not modelled: {construct})"),
        _ => Vec::from_iter(outcome.rows().iter().map(cells)).join("; "),
    };
    if text.is_empty() { "(nothing)".to_owned() } else { text.replace('\n', r"\n") }
}
