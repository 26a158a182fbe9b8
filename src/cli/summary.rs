//! How `fuzz` and `merge` end: the report on standard output, and the exit status.

use std::io::{self, Write};
use std::path::Path;

use anyhow::bail;
use xqdiff_harness::known::Known;
use xqdiff_harness::report::{Report, counted, grouped};
use xqdiff_harness::verdict::Verdict;

use super::Status;
use super::known::KnownArgs;
use super::output::{self, BAD, BOLD, DIM, DOUBTFUL, GOOD, paint};

/// Further findings get one line each.
const FINDINGS_IN_FULL: usize = 10;

/// `remedy` tells how an unfinished campaign is finished.
pub(super) fn conclude(
    report: &Report,
    folder: &Path,
    args: &KnownArgs,
    known: &Known,
    remedy: &str,
) -> anyhow::Result<Status> {
    let mut out = output::stdout();
    write_findings(&mut out, report)?;
    out.flush()?;
    if report.shortcoming().is_none() {
        known.stale_warning().into_iter().for_each(output::note);
    }
    write_figures(&mut out, report, folder)?;
    out.flush()?;
    if let Some(shortcoming) = report.shortcoming() {
        let advice = if report.unfinished.is_some() { format!("; {remedy}") } else { String::new() };
        bail!("{shortcoming}{advice}");
    }
    let accepted = args.update(known, report.differences())?;
    Ok(if report.differences().count() > accepted { Status::Found } else { Status::Clean })
}

fn write_findings(out: &mut impl Write, report: &Report) -> io::Result<()> {
    for (position, finding) in report.findings.iter().enumerate() {
        let caution = if finding.is_doubtful() { " (rests on an assumed or disputed rule)" } else { "" };
        writeln!(out, "{}{}", paint(BAD.bold(), finding.headline()), paint(DOUBTFUL, caution))?;
        if position < FINDINGS_IN_FULL {
            finding.script_lines().try_for_each(|line| writeln!(out, "    {line}"))?;
            finding.answer_lines().iter().try_for_each(|line| writeln!(out, "    {}", paint(DIM, clipped(line))))?;
        }
        if position < FINDINGS_IN_FULL || position + 1 == report.findings.len() {
            writeln!(out)?;
        }
    }
    Ok(())
}

fn write_figures(out: &mut impl Write, report: &Report, folder: &Path) -> io::Result<()> {
    let mut line = |label: &str, text: String| writeln!(out, "{} {text}", paint(BOLD, format_args!("{label:8}")));
    match (&report.target, &report.target_version) {
        (Some(target), Some(version)) => line("Target", format!("{target} ({version})"))?,
        (Some(target), None) => line("Target", target.clone())?,
        (None, _) => line("Target", "none: the reference alone, checked by its laws".to_owned())?,
    }
    let rate = grouped((report.cases as f64 / report.seconds.max(0.001)) as u64);
    line(
        "Cases",
        format!("{} of seed {} in {:.1} s, {rate} a second", grouped(report.cases), report.seed, report.seconds),
    )?;

    let agree = report.count(Verdict::Agree);
    let counts = [
        (agree, if report.target.is_some() { "agree" } else { "answered" }),
        (report.compared() - agree, "differ"),
        (report.count(Verdict::Skipped), "skipped"),
        (report.count(Verdict::Failed), "failed"),
    ];
    let counts =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, name)| format!("{} {name}", grouped(*count)));
    line("", counts.collect::<Vec<_>>().join(", "))?;
    if !report.known.is_empty() {
        line("Known", format!("{} of these cases", grouped(report.known.iter().map(|known| known.count).sum())))?;
    }
    if let Some(failure) = &report.failure {
        line("Failed", format!("for example, {}", clipped(failure)))?;
    }

    let (checked, broken) = report.laws.values().fold((0, 0), |sum, law| (sum.0 + law.checked, sum.1 + law.broken));
    let laws = counted(report.laws.len() as u64, "law");
    line("Laws", format!("{} of {laws}, {} broken", counted(checked, "check"), grouped(broken)))?;
    line("Rules", format!("{} of {} exercised", report.coverage.exercised, report.coverage.total))?;
    line("Report", folder.join("report.html").display().to_string())?;

    let is_whole = report.shortcoming().is_none() && report.count(Verdict::Failed) == 0;
    let tone = if !report.findings.is_empty() {
        BAD
    } else if is_whole {
        GOOD
    } else {
        DOUBTFUL
    };
    writeln!(out, "\n{}", paint(tone.bold(), format_args!("{}.", report.verdict())))
}

fn clipped(line: &str) -> String {
    const WIDTH: usize = 200;
    line.char_indices().nth(WIDTH).map_or_else(|| line.to_owned(), |(end, _)| format!("{}…", &line[..end]))
}
