use std::io::{self, Write};

use serde::Serialize;
use xqdiff::{Basis, Rule, built_in};
use xqdiff_harness::report::is_doubtful;

use super::Status;
use super::output::{self, BOLD, DIM, DOUBTFUL, paint};

const EXAMPLES: &str = "\
Examples:
  xqdiff rules                         every rule, one a line
  xqdiff rules serialize               those whose id begins with `serialize.`
  xqdiff rules parse.space.dropped     one rule, with its source and an example";

/// List the rules that the reference follows
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A rule's id, or the first parts of several
    id: Option<String>,

    /// Print an array of {id, statement, basis, source, switch}
    #[arg(long)]
    json: bool,
}

/// A rule as `--json` prints it.
#[derive(Serialize)]
pub(super) struct Described {
    id: &'static str,
    statement: &'static str,
    basis: Basis,
    source: Option<&'static str>,
    switch: bool,
}

impl From<Rule> for Described {
    fn from(rule: Rule) -> Self {
        let (id, statement, basis, source) = (rule.id(), rule.statement(), rule.basis(), rule.source());
        Self { id, statement, basis, source, switch: rule.has_switch() }
    }
}

pub(super) fn run(args: &Args) -> anyhow::Result<Status> {
    let rules = args.id.as_deref().map_or_else(|| Ok(Rule::all().collect()), select)?;
    let mut out = output::stdout();
    match rules[..] {
        _ if args.json => {
            serde_json::to_writer_pretty(&mut out, &Vec::from_iter(rules.into_iter().map(Described::from)))?;
            writeln!(out)?;
        }
        [rule] => {
            describe(&mut out, rule)?;
            let corpus = built_in::corpus()?;
            let examples = corpus.iter().flat_map(|suite| &suite.entries).filter(|case| case.rules.contains(&rule));
            if let Some(example) = examples.min_by_key(|case| (case.dialect.is_some(), case.request.sql.len())) {
                write!(out, "\n{example}")?;
            }
        }
        _ => list(&mut out, &rules)?,
    }
    out.flush()?;
    Ok(Status::Clean)
}

fn select(id: &str) -> Result<Vec<Rule>, xqdiff::UnknownName> {
    id.parse().map(|rule| vec![rule]).or_else(|unknown| {
        let start = format!("{}.", id.trim_end_matches('.'));
        let below: Vec<Rule> = Rule::all().filter(|rule| rule.id().starts_with(&start)).collect();
        if below.is_empty() { Err(unknown) } else { Ok(below) }
    })
}

fn list(out: &mut impl Write, rules: &[Rule]) -> io::Result<()> {
    let width = rules.iter().map(|rule| rule.id().len()).max().unwrap_or(0);
    rules.iter().try_for_each(|&rule| {
        let (id, basis) = (format!("{rule:width$}"), format!("{:10}", rule.basis()));
        let switch = if rule.has_switch() { "switch" } else { "" };
        writeln!(out, "{}  {}  {switch:6}  {}", paint(BOLD, id), paint(style_of(rule), basis), rule.statement())
    })
}

/// Writes all that the catalogue says of a rule.
pub(super) fn describe(out: &mut impl Write, rule: Rule) -> io::Result<()> {
    writeln!(out, "{} ({})\n    {}", paint(BOLD, rule), paint(style_of(rule), rule.basis()), rule.statement())?;
    let details =
        [("W3C", rule.w3c_behaviour()), ("Microsoft's pages", rule.documented_behaviour()), ("Source", rule.source())];
    details.into_iter().try_for_each(|(label, text)| match text {
        Some(text) => writeln!(out, "    {} {text}", paint(DIM, format_args!("{label}:"))),
        None => Ok(()),
    })
}

fn style_of(rule: Rule) -> anstyle::Style {
    if is_doubtful(rule) { DOUBTFUL } else { DIM }
}
