use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anyhow::{bail, ensure};
use serde::Serialize;
use xqdiff::{Dialect, Outcome, Place, Request, Run};
use xqdiff_harness::report::Finding;
use xqdiff_harness::suite::Entry;
use xqdiff_harness::text;

use super::output::{self, BAD, BOLD, DIM, paint};
use super::rules::{Described, describe};
use super::{Status, batch};

const EXAMPLES: &str = "\
Examples:
  xqdiff eval query.sql
  xqdiff eval --explain -e \"select cast('' as xml).query('1e6')\"
  xqdiff eval --as-case xqdiff-out/findings/NAME.sql >> mine.toml
  xqdiff gen --cases 100 | xqdiff eval --batch";

/// Show what SQL Server would answer to a script
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The script, in UTF-8, UTF-16 or else Windows-1252; standard input if it is left out or `-`
    file: Option<PathBuf>,

    /// The script itself, in place of a file
    #[arg(short, long, value_name = "SQL", conflicts_with = "file", allow_hyphen_values = true)]
    execute: Option<String>,

    /// Add the rules that decided the answer, and what a standard engine would answer instead
    #[arg(long)]
    explain: bool,

    /// Print the answer as a line of the line protocol
    #[arg(long)]
    json: bool,

    /// Print the script and its answer as a corpus case, named after its file; made for findings
    #[arg(long, requires = "file", conflicts_with_all = ["explain", "json"])]
    as_case: bool,

    /// Serve the line protocol: one JSON request a line in, one answer a line out
    #[arg(long, conflicts_with_all = ["file", "execute", "explain", "as_case"])]
    batch: bool,
}

/// The answer with `--json --explain`.
#[derive(Serialize)]
struct Explained<'a> {
    #[serde(flatten)]
    outcome: &'a Outcome,
    rules: Vec<Described>,
    #[serde(skip_serializing_if = "Option::is_none")]
    w3c: Option<Outcome>,
}

pub(super) fn run(args: &Args, dialect: &Dialect) -> anyhow::Result<Status> {
    let mut out = output::stdout();
    if args.batch {
        batch::serve(io::stdin().lock(), &mut out, dialect)?;
        return Ok(Status::Clean);
    }
    let script = read_script(args)?;
    if let Some(file) = args.file.as_ref().filter(|_| args.as_case) {
        return print_case(file, &script, dialect);
    }
    let run = xqdiff::run(&script, dialect);
    if args.json {
        write_json(&mut out, &script, &run, args.explain)?;
    } else {
        write_outcome(&mut out, &run.outcome, "")?;
        if args.explain && !matches!(run.outcome, Outcome::Unsupported(_)) {
            explain(&mut out, &script, &run)?;
        }
    }
    out.flush()?;
    let place = run.place.map(|place| show_place(args, &script, place));
    match (run.outcome, place) {
        (Outcome::Rows(_), _) => Ok(Status::Clean),
        (Outcome::Unsupported(construct), place) => {
            bail!("unsupported: {construct}{}", place.map(|place| format!(", at {place}")).unwrap_or_default())
        }
        (_, place) => {
            if let Some(place) = place {
                output::note(format_args!("The error is at {place}"));
            }
            Ok(Status::Found)
        }
    }
}

/// The line and column, and below them that line of the script with a mark.
fn show_place(args: &Args, script: &str, Place { line, column, .. }: Place) -> String {
    let text = script.split('\n').nth(line - 1).unwrap_or_default().trim_end_matches('\r');
    let offset = text.char_indices().nth(column - 1).map_or(text.len(), |(offset, _)| offset);
    let snippet = Snippet::source(text).line_start(line).path(args.file.as_ref().map(|file| file.to_string_lossy()));
    let marked =
        Group::with_level(Level::ERROR).element(snippet.annotation(AnnotationKind::Primary.span(offset..offset)));
    format!("line {line}, column {column}:\n{}", Renderer::plain().render(&[marked]))
}

fn read_script(args: &Args) -> anyhow::Result<String> {
    if let Some(script) = &args.execute {
        return Ok(script.clone());
    }
    ensure!(args.file.is_some() || !io::stdin().is_terminal(), "give a script: a FILE, -e SQL, or `-` to type one");
    if let Some(file) = args.file.as_ref().filter(|file| !file.exists() && file.to_string_lossy().contains(' ')) {
        bail!("there is no file `{}`; to give the script itself, put -e before it", file.display());
    }
    Ok(text::read_or_stdin(args.file.as_deref().unwrap_or(Path::new("-")))?)
}

fn print_case(file: &Path, script: &str, dialect: &Dialect) -> anyhow::Result<Status> {
    let (name, sql) = (file.file_stem().unwrap_or_default().to_string_lossy().into_owned(), Finding::script_in(script));
    let run = xqdiff::run(sql, dialect);
    if let Outcome::Unsupported(construct) = &run.outcome {
        bail!("unsupported: {construct}");
    }
    // A finding that a switch explains is named after it.
    let rules = name.parse().into_iter().filter(|rule| run.trace.contains(*rule)).collect();
    let dialect = (*dialect != Dialect::server()).then(|| dialect.clone());
    let entry = Entry { name, rules, dialect, request: Request::new(sql), answer: Some(run.outcome) };
    output::print(format_args!("\n{entry}"))?;
    Ok(Status::Clean)
}

/// The answer in another dialect, if it has one and that differs.
fn other_answer(script: &str, run: &Run, dialect: &Dialect) -> Option<Outcome> {
    let other = xqdiff::run(script, dialect).outcome;
    (other != run.outcome && !matches!(other, Outcome::Unsupported(_))).then_some(other)
}

fn write_json(out: &mut impl Write, script: &str, run: &Run, explain: bool) -> io::Result<()> {
    if explain {
        let rules = run.trace.iter().map(Described::from).collect();
        let w3c = other_answer(script, run, &Dialect::w3c());
        serde_json::to_writer(&mut *out, &Explained { outcome: &run.outcome, rules, w3c })?;
    } else {
        serde_json::to_writer(&mut *out, &run.outcome)?;
    }
    writeln!(out)
}

/// A row to a line with tabs between its cells, and then the error.
fn write_outcome(out: &mut impl Write, outcome: &Outcome, indent: &str) -> io::Result<()> {
    for row in outcome.rows() {
        for (index, cell) in row.iter().enumerate() {
            let separator = if index == 0 { indent } else { "\t" };
            match cell {
                Some(text) => write!(out, "{separator}{text}")?,
                None => write!(out, "{separator}{}", paint(DIM, "NULL"))?,
            }
        }
        writeln!(out)?;
    }
    outcome.error().map_or(Ok(()), |error| writeln!(out, "{indent}{}", paint(BAD, error)))
}

fn explain(out: &mut impl Write, script: &str, run: &Run) -> io::Result<()> {
    let others = [
        ("A standard engine would answer:", Dialect::w3c()),
        ("By Microsoft's pages it would be:", Dialect::documented()),
    ];
    for (heading, dialect) in others {
        if let Some(other) = other_answer(script, run, &dialect) {
            writeln!(out, "\n{}", paint(BOLD, heading))?;
            if other == Outcome::Rows(Vec::new()) {
                writeln!(out, "    no rows")?;
            }
            write_outcome(out, &other, "    ")?;
        }
    }
    // The departures from the standards and the pages come first, since they are what surprises.
    let mut rules: Vec<_> = run.trace.iter().collect();
    rules.sort_by_key(|rule| !rule.has_switch());
    let heading =
        if rules.is_empty() { "No rule of the catalogue was needed." } else { "Rules that decided the answer:" };
    writeln!(out, "\n{}", paint(BOLD, heading))?;
    rules.into_iter().try_for_each(|rule| writeln!(out).and_then(|()| describe(out, rule)))
}
