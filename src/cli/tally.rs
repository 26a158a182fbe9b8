//! Counts and prints the rulings of `check` and `diff`.

use std::io::{self, Write};

use xqdiff_harness::check::{Problem, Ruling};
use xqdiff_harness::known::Known;
use xqdiff_harness::report::grouped;

use super::Status;
use super::known::KnownArgs;
use super::output::{self, BAD, BOLD, DIM, GOOD, paint};

pub(super) struct Tally<'a> {
    known: &'a Known,
    agreed: usize,
    skipped: usize,
    accepted: usize,
    pub(super) problems: Vec<Problem>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(known: &'a Known) -> Self {
        Self { known, agreed: 0, skipped: 0, accepted: 0, problems: Vec::new() }
    }

    /// Prints the problems at once, so that a run that ends early has still shown them.
    pub(super) fn add(&mut self, rulings: impl IntoIterator<Item = Ruling>) -> io::Result<()> {
        let mut out = output::stdout();
        for ruling in rulings {
            match ruling {
                Ruling::Agree => self.agreed += 1,
                Ruling::Skipped => self.skipped += 1,
                Ruling::Problem(problem) if problem.accepted_by(self.known).is_some() => self.accepted += 1,
                Ruling::Problem(problem) => {
                    write_problem(&mut out, &problem)?;
                    self.problems.push(*problem);
                }
            }
        }
        out.flush()
    }

    fn count(&self, is_counted: fn(&Problem) -> bool) -> usize {
        self.problems.iter().filter(|problem| is_counted(problem)).count()
    }

    pub(super) fn failed(&self) -> usize {
        self.count(Problem::is_failure)
    }

    fn differing(&self) -> usize {
        self.problems.len() - self.failed() - self.count(Problem::is_unrecorded)
    }

    /// The number of cases where both sides had an answer.
    pub(super) fn compared(&self) -> usize {
        self.agreed + self.accepted + self.differing()
    }

    /// Prints the totals, and updates the known differences if asked to.
    pub(super) fn conclude(&self, args: &KnownArgs) -> anyhow::Result<Status> {
        if self.compared() > 0 {
            self.known.stale_warning().into_iter().for_each(output::note);
        }
        let counts = [
            (self.agreed, "agree", GOOD),
            (self.differing(), "differ", BAD),
            (self.accepted, "known", DIM),
            (self.count(Problem::is_unrecorded), "not in the baseline", BAD),
            (self.failed(), "failed", BAD),
            (self.skipped, "skipped", DIM),
        ];
        let total: usize = counts.iter().map(|(count, ..)| count).sum();
        let parts = counts.iter().filter(|(count, ..)| *count > 0);
        let parts: Vec<_> = parts
            .map(|(count, word, style)| paint(*style, format!("{} {word}", grouped(*count as u64))).to_string())
            .collect();
        if total > 0 {
            output::print(format_args!("{}: {}\n", output::counted(total, "case"), parts.join(", ")))?;
        }
        anyhow::ensure!(self.compared() > 0, "nothing was compared");

        let accepted = args.update(self.known, self.problems.iter().filter_map(Problem::difference))?;
        Ok(if self.problems.len() > accepted { Status::Found } else { Status::Clean })
    }
}

fn write_problem(out: &mut impl Write, problem: &Problem) -> io::Result<()> {
    for (index, line) in problem.to_string().lines().enumerate() {
        let style = match line.get(..3) {
            _ if index == 0 => BOLD,
            Some("  |") => DIM,
            Some("  -") => BAD,
            Some("  +") => GOOD,
            _ => anstyle::Style::new(),
        };
        writeln!(out, "{}", paint(style, line))?;
    }
    writeln!(out)
}
