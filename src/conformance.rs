//! The corpus and a seeded campaign as the tests of an engine.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use libtest_mimic::{Arguments, Completion, Failed, Trial};
use xqdiff_harness::campaign::{Campaign, Length, Plan};
use xqdiff_harness::check::{Judge, Ruling};
use xqdiff_harness::known::Known;
use xqdiff_harness::suite::Entry;
use xqdiff_harness::text::FileError;
use xqdiff_harness::verdict::Verdict;

use crate::{Dialect, Family, Target, built_in};

/// Makes a test of each corpus case, and one of a seeded campaign for each family.
///
/// Call it from the `main` of a test that has `harness = false` in `Cargo.toml`. A test whose cases
/// the engine does not support is ignored.
///
/// ```
/// use xqdiff::{Conformance, Failure, Family, Outcome, Request, Target};
///
/// struct Engine;
///
/// impl Target for Engine {
///     fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
///         Ok(match request.sql.as_str() {
///             "select 1" => Outcome::Rows(vec![vec![Some("1".to_owned())]]),
///             _ => Outcome::Unsupported("not yet".to_owned()),
///         })
///     }
/// }
///
/// fn main() -> std::process::ExitCode {
///     Conformance::new().families(&[Family::Xml]).cases(100).main(|| Engine)
/// }
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Conformance {
    judge: Judge,
    seed: u64,
    cases: u64,
    families: Vec<Family>,
    known: Option<PathBuf>,
}

impl Default for Conformance {
    fn default() -> Self {
        Self::new()
    }
}

impl Conformance {
    /// The whole corpus, and 1,000 cases of each family from seed 0.
    pub fn new() -> Self {
        Self { judge: Judge::default(), seed: 0, cases: 1000, families: Family::ALL.to_vec(), known: None }
    }

    /// Sets the seed of the campaigns.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of cases in each family's campaign.
    pub fn cases(self, cases: u64) -> Self {
        Self { cases, ..self }
    }

    /// Sets the families that get a campaign. With none, only the corpus runs.
    pub fn families(self, families: &[Family]) -> Self {
        Self { families: families.to_vec(), ..self }
    }

    /// Accepts the differences that a known-differences file lists.
    pub fn known(self, path: impl Into<PathBuf>) -> Self {
        Self { known: Some(path.into()), ..self }
    }

    /// Sets the dialect that the engine is meant to speak.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.judge.dialect = dialect;
        self
    }

    /// Sets whether the texts of errors must match as well as their numbers.
    pub fn messages(mut self, must_match: bool) -> Self {
        self.judge.comparison.messages = must_match;
        self
    }

    /// Runs the tests that the command line selects, each on a new engine from `open`.
    pub fn main<T: Target + 'static>(self, open: impl Fn() -> T + Send + Sync + 'static) -> ExitCode {
        self.run(&Arguments::from_args(), Box::new(move || Box::new(open()))).unwrap_or_else(|error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        })
    }

    fn run(self, arguments: &Arguments, open: Open) -> Result<ExitCode, FileError> {
        let known = self.known.as_deref().map(Known::read).transpose()?.unwrap_or_default();
        let tests = Arc::new(Tests { settings: self, known, open });
        let conclusion = libtest_mimic::run(arguments, tests.trials()?);
        if !arguments.list && conclusion.num_filtered_out == 0 {
            tests.known.stale_warning().inspect(|warning| eprintln!("{warning}"));
        }
        Ok(conclusion.exit_code())
    }
}

type Open = Box<dyn Fn() -> Box<dyn Target> + Send + Sync>;

/// What the tests share.
struct Tests {
    settings: Conformance,
    known: Known,
    open: Open,
}

impl Tests {
    fn trials(self: &Arc<Self>) -> Result<Vec<Trial>, FileError> {
        let mut trials = Vec::new();
        for suite in built_in::corpus()? {
            for entry in suite.entries.iter().filter(|entry| entry.suits(&self.settings.judge.dialect)) {
                let name = format!("{}::{}", suite.topic(), entry.name);
                let (tests, file, entry) = (self.clone(), suite.name.clone(), entry.clone());
                trials.push(Trial::ignorable_test(name, move || tests.case(&file, &entry)));
            }
        }
        for &family in &self.settings.families {
            let tests = self.clone();
            trials.push(Trial::ignorable_test(format!("campaign::{family}"), move || tests.campaign(family)));
        }
        Ok(trials)
    }

    fn case(&self, file: &str, entry: &Entry) -> Result<Completion, Failed> {
        let mut target = (self.open)();
        let result = target.run(&entry.request);
        match self.settings.judge.for_portable(target.is_portable()).case(file, entry, &result) {
            Ruling::Agree => Ok(Completion::Completed),
            Ruling::Skipped => Ok(Completion::ignored_with("unsupported")),
            Ruling::Problem(problem) => match problem.accepted_by(&self.known) {
                Some(reason) => Ok(Completion::ignored_with(format_args!("known: {reason}"))),
                None => Err(problem.into()),
            },
        }
    }

    fn campaign(&self, family: Family) -> Result<Completion, Failed> {
        let Conformance { judge: Judge { dialect, comparison }, seed, cases, .. } = self.settings.clone();
        let plan = Plan { seed, families: vec![family], dialect, comparison, target: Some("your engine".to_owned()) };
        let campaign = Campaign { known: Some(&self.known), ..Campaign::new(plan, Length::Cases(cases)) };
        let report = campaign.run(Some(&|| Ok((self.open)())), |_| {})?;
        if !report.findings.is_empty() {
            let findings: Vec<String> = report.findings.iter().map(ToString::to_string).collect();
            return Err(format!("{}\n\n{}", report.verdict(), findings.join("\n")).into());
        }
        match report.shortcoming() {
            None => Ok(Completion::Completed),
            Some(_) if report.count(Verdict::Skipped) == cases => Ok(Completion::ignored_with("unsupported")),
            Some(shortcoming) => Err(shortcoming.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Failure, Outcome, Request};

    struct Constant(Result<Outcome, Failure>);

    impl Target for Constant {
        fn run(&mut self, _: &Request) -> Result<Outcome, Failure> {
            self.0.clone()
        }
    }

    /// How one corpus case and one campaign end on an engine.
    fn endings<T: Target + 'static>(open: fn() -> T) -> [String; 2] {
        let settings = Conformance::new().cases(100);
        let tests = Tests { settings, known: Known::default(), open: Box::new(move || Box::new(open())) };
        let corpus = built_in::corpus().unwrap();
        let entry = corpus.iter().flat_map(|suite| &suite.entries).find(|it| it.name == "parse.space.dropped").unwrap();
        [tests.case("parse", entry), tests.campaign(Family::Xml)].map(|ending| match ending {
            Ok(Completion::Completed) => "passed".to_owned(),
            Ok(_) => "ignored".to_owned(),
            Err(failed) => failed.message().unwrap().to_owned(),
        })
    }

    #[test]
    fn only_an_engine_that_answers_rightly_passes() {
        assert_eq!(endings(Dialect::server), ["passed"; 2]);
        assert_eq!(endings(|| Constant(Ok(Outcome::Unsupported("all".to_owned())))), ["ignored"; 2]);
        for ending in endings(|| Constant(Err(Failure::Unreachable("no route".to_owned())))) {
            assert!(ending.contains("no route"), "{ending}");
        }
        for ending in endings(|| "without=parse.space.dropped".parse::<Dialect>().unwrap()) {
            assert!(ending.contains("Text that is all white space is dropped."), "{ending}");
        }
    }
}
