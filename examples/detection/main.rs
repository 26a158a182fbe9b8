//! The detection benchmark: how well campaigns find, shrink and name planted bugs.
//!
//! `cargo run --release --example detection` checks every bar and exits with 1 if one is missed.
//! It counts cases, not seconds, so its figures are the same on every machine.

mod faults;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use xqdiff::{Dialect, Family, Generator, Rule};
use xqdiff_harness::campaign::{Campaign, Length, Open, Plan};
use xqdiff_harness::laws::selects_something;
use xqdiff_harness::report::{Report, grouped};
use xqdiff_harness::verdict::Verdict;

use self::faults::{FAULTS, Faulty};

const SWITCH_CASES: u64 = 50_000;
const MEDIAN_CASES: u64 = 1_000;
const MOST_FINDINGS: usize = 5;
const LONGEST_SCRIPT: usize = 200;
const LONGEST_SCRIPT_WITH_SETUP: usize = 600;
const FAULT_CASES: u64 = 20_000;
const COVERAGE_CASES: u64 = 100_000;
const SOAK_CASES: u64 = 5_000_000;

/// `println!`, but a closed pipe ends the run with status 2 and no panic.
macro_rules! say {
    ($($line:tt)+) => {
        if let Err(error) = writeln!(io::stdout(), $($line)+) {
            writeln!(io::stderr(), "error: cannot write to standard output: {error}").ok();
            std::process::exit(2);
        }
    };
}

/// Measure how well campaigns find, shrink and name planted bugs
#[derive(Parser)]
struct Args {
    /// The parts to run [default: all]
    parts: Vec<Part>,

    /// Plant only the switches or faults whose names contain this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,

    /// The seeds that each switch is planted with; the other parts take the first
    #[arg(long, value_name = "S,…", value_delimiter = ',', default_value = "1,2,3")]
    seeds: Vec<u64>,

    /// Stop a switch's campaign soon after it is found, so that later findings go uncounted
    #[arg(long)]
    until_found: bool,

    /// Print the findings too
    #[arg(long)]
    show: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Turn off each switch in turn, and look for it
    Switches,
    /// Spoil the answers in ways that no switch does, and count the findings
    Faults,
    /// What 100,000 cases reach
    Coverage,
    /// Five million cases on the reference alone
    Soak,
}

fn main() -> anyhow::Result<ExitCode> {
    let args = Args::parse();
    let wanted = |part| args.parts.is_empty() || args.parts.contains(&part);
    let mut met = true;
    if wanted(Part::Switches) {
        met &= switches(&args)?;
    }
    if wanted(Part::Faults) {
        met &= faults(&args)?;
    }
    if wanted(Part::Coverage) {
        met &= coverage(args.seeds[0])?;
    }
    if wanted(Part::Soak) {
        met &= soak(args.seeds[0])?;
    }
    Ok(if met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn campaign(seed: u64, cases: u64, planted: Option<&Open>) -> anyhow::Result<Report> {
    let plan = Plan { seed, target: planted.map(|_| "planted".to_owned()), ..Plan::default() };
    let jobs = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    Ok(Campaign { jobs, ..Campaign::new(plan, Length::Cases(cases)) }.run(planted, |_| {})?)
}

fn show(report: &Report) {
    report.findings.iter().for_each(|finding| say!("{finding}"));
}

fn bar(met: bool, figure: impl std::fmt::Display) -> bool {
    say!("{} {figure}", if met { "ok    " } else { "MISSED" });
    met
}

/// One switch, planted with one seed.
struct Trial {
    /// The cases up to the first that was diagnosed as the switch, and the script that it came to.
    found: Option<(u64, String)>,
    findings: usize,
}

impl Trial {
    fn run(rule: Rule, seed: u64, args: &Args) -> anyhow::Result<Self> {
        let mut cases = if args.until_found { 500 } else { SWITCH_CASES };
        loop {
            let report = campaign(seed, cases, Some(&|| Ok(Box::new(Dialect::server().toggled(rule)))))?;
            let diagnosed = report.findings.iter().find(|finding| finding.rules == [rule]);
            let found = diagnosed.map(|finding| (finding.first_case + 1, finding.sql.clone()));
            let trial = Self { found, findings: report.findings.len() };
            if trial.is_short() || cases == SWITCH_CASES {
                if args.show {
                    show(&report);
                }
                return Ok(trial);
            }
            cases = (cases * 5).min(SWITCH_CASES);
        }
    }

    fn cases(&self) -> Option<u64> {
        self.found.as_ref().map(|(cases, _)| *cases)
    }

    fn length(&self) -> Option<usize> {
        self.found.as_ref().map(|(_, sql)| sql.chars().count())
    }

    fn is_short(&self) -> bool {
        self.found.as_ref().is_some_and(|(_, sql)| {
            let needs_setup =
                ["create table", "schema collection", "xsd:schema"].iter().any(|it| sql.to_lowercase().contains(it));
            sql.chars().count() <= if needs_setup { LONGEST_SCRIPT_WITH_SETUP } else { LONGEST_SCRIPT }
        })
    }
}

fn switches(args: &Args) -> anyhow::Result<bool> {
    let switches: Vec<Rule> = Rule::all().filter(|rule| rule.has_switch() && rule.id().contains(&args.only)).collect();
    anyhow::ensure!(!switches.is_empty(), "no switch has `{}` in its id", args.only);
    say!("{:48}{:>24}{:>12}{:>18}", "switch", "cases to find it", "findings", "characters");
    let mut trials = Vec::new();
    for &rule in &switches {
        let run = |&seed: &u64| Trial::run(rule, seed, args);
        let own: Vec<Trial> = args.seeds.iter().map(run).collect::<Result<_, _>>()?;
        let column = |figure: fn(&Trial) -> Option<u64>| {
            own.iter()
                .map(|trial| figure(trial).map_or("-".to_owned(), |n| n.to_string()))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let is_met = own.iter().all(|trial| trial.is_short() && trial.findings <= MOST_FINDINGS);
        say!(
            "{rule:48}{:>24}{:>12}{:>18}{}",
            column(Trial::cases),
            column(|trial| Some(trial.findings as u64)),
            column(|trial| trial.length().map(|length| length as u64)),
            if is_met { "" } else { "  MISSED" }
        );
        trials.extend(own);
    }

    let (all, found) = (trials.len(), trials.iter().filter_map(Trial::cases).count());
    // A switch that was not found counts as later than any that was.
    let (median, latest) = median_and_most(trials.iter().map(|trial| trial.cases().unwrap_or(SWITCH_CASES + 1)));
    let (_, findings) = median_and_most(trials.iter().map(|trial| trial.findings));
    let (length, longest) = median_and_most(trials.iter().filter_map(Trial::length));
    let short = trials.iter().filter(|trial| trial.is_short()).count();
    say!("\n{} switches, each planted with {} seeds", switches.len(), args.seeds.len());
    Ok(bar(found == all, format_args!("{found} of {all} found and diagnosed within {} cases", grouped(SWITCH_CASES)))
        & bar(median < MEDIAN_CASES, format_args!("cases to find one: median {median}, most {}", grouped(latest)))
        & bar(findings <= MOST_FINDINGS, format_args!("findings in one campaign: at most {findings}"))
        & bar(
            short == all,
            format_args!("{short} of {all} scripts short enough: median {length}, longest {longest} characters"),
        ))
}

fn median_and_most<T: Ord + Copy + Default>(values: impl Iterator<Item = T>) -> (T, T) {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    (values.get(values.len() / 2).copied().unwrap_or_default(), values.last().copied().unwrap_or_default())
}

fn faults(args: &Args) -> anyhow::Result<bool> {
    say!("\n{:48}{:>24}{:>12}{:>18}", "fault", "cases that fail", "findings", "characters");
    let (mut counts, mut lengths) = (Vec::new(), Vec::new());
    for (name, fault) in FAULTS.iter().filter(|(name, _)| name.contains(&args.only)) {
        let report = campaign(args.seeds[0], FAULT_CASES, Some(&|| Ok(Box::new(Faulty(*fault)))))?;
        let failing: u64 = report.findings.iter().map(|finding| finding.count).sum();
        let shortest = report.findings.iter().map(|finding| finding.sql.chars().count()).min().unwrap_or_default();
        say!("{name:48}{failing:>24}{:>12}{shortest:>18}", report.findings.len());
        if args.show {
            show(&report);
        }
        counts.push(report.findings.len());
        lengths.push(shortest);
    }
    let found = counts.iter().filter(|count| **count > 0).count();
    let ((median, most), (_, longest)) =
        (median_and_most(counts.iter().copied()), median_and_most(lengths.into_iter()));
    say!("");
    Ok(bar(
        found > 0 && found == counts.len(),
        format_args!("{found} of {} found within {} cases", counts.len(), grouped(FAULT_CASES)),
    ) & bar(most <= MOST_FINDINGS, format_args!("findings in one campaign: median {median}, most {most}"))
        & bar(longest <= LONGEST_SCRIPT, format_args!("the shortest script: at most {longest} characters")))
}

fn coverage(seed: u64) -> anyhow::Result<bool> {
    let report = campaign(seed, COVERAGE_CASES, None)?;
    let generator = Generator::new(seed, &[]);
    let paths = (0..COVERAGE_CASES).map(|index| generator.case(index)).filter(|case| case.family() == Family::Path);
    let selections: Vec<bool> = paths.filter_map(|case| selects_something(&case, &mut Dialect::server())).collect();

    let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole as f64;
    let (exercised, total) = (report.coverage.exercised, report.coverage.total);
    let rules = percent(exercised, total);
    let unsupported = percent(report.count(Verdict::Skipped) as usize, report.cases as usize);
    let selecting = percent(selections.iter().filter(|selects| **selects).count(), selections.len());
    say!("\n{} cases of seed {seed}", grouped(report.cases));
    let met = bar(rules >= 98.0, format_args!("{rules:.1}% of the rules exercised: {exercised} of {total}"))
        & bar(unsupported < 1.0, format_args!("{unsupported:.2}% of the cases unsupported"))
        & bar(selecting >= 70.0, format_args!("{selecting:.1}% of the valid path cases select something"));
    report.coverage.missed.iter().for_each(|rule| say!("       not exercised: {rule}"));
    Ok(met)
}

fn soak(seed: u64) -> anyhow::Result<bool> {
    let report = campaign(seed, SOAK_CASES, None)?;
    let (checks, broken) = report.laws.values().fold((0, 0), |sum, law| (sum.0 + law.checked, sum.1 + law.broken));
    let panics: u64 = report.findings.iter().filter(|finding| finding.kind == "panic").map(|it| it.count).sum();
    say!("\n{} cases of seed {seed} on the reference alone", grouped(report.cases));
    show(&report);
    Ok(bar(checks > 0 && broken == 0, format_args!("{broken} of {} law checks broken", grouped(checks)))
        & bar(panics == 0, format_args!("{panics} panics")))
}
