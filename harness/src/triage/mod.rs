//! What is done with one case: judge it, diagnose it, and reduce it.
//!
//! Everything here depends only on the case and the target's answers, never on other cases. That
//! is why a campaign finds the same however it is divided.

mod diagnose;
mod guard;
mod reduce;
mod symptom;

use serde::{Deserialize, Serialize};
use xqdiff_generators::{Case, Law, Request};
use xqdiff_reference::{Dialect, Outcome, Rule, Run};

pub(crate) use self::diagnose::Explanation;
use self::diagnose::{Effort, Inquiry};
pub(crate) use self::guard::{Guarded, Panic, catch};
pub use self::reduce::{DEFAULT_BUDGET, NotReduced, Reduction, reduce_script};
pub(crate) use self::symptom::{Symptom, differing_cells};
use crate::known::{Difference, Known};
use crate::laws::{self, Checked, Standing};
use crate::target::{Failure, Target};
use crate::verdict::{Comparison, Verdict};

/// Something wrong that one script showed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Observation {
    pub(crate) symptom: Symptom,
    /// The smallest sets of switches that each give the target's answer.
    pub(crate) explanations: Vec<Explanation>,
    pub(crate) request: Request,
    pub(crate) expected: Option<Outcome>,
    pub(crate) actual: Option<Outcome>,
    /// Why an answer is missing.
    pub(crate) failure: Option<String>,
    /// The rules that decided the reference's answer.
    pub(crate) trace: Vec<Rule>,
}

/// What the observations of one fault are expected to share, and what reduction keeps.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Class {
    Explained(Vec<Explanation>, Option<Verdict>),
    Unexplained(Symptom),
}

impl Observation {
    fn new(symptom: Symptom, request: &Request, expected: Option<&Run>) -> Self {
        Self {
            symptom,
            explanations: Vec::new(),
            request: request.clone(),
            expected: expected.map(|run| run.outcome.clone()),
            actual: None,
            failure: None,
            trace: expected.map(|run| run.trace.iter().collect()).unwrap_or_default(),
        }
    }

    pub(crate) fn of_panic(request: &Request, panic: Panic) -> Self {
        Self { failure: Some(panic.message), ..Self::new(Symptom::Panic(panic.place), request, None) }
    }

    pub(crate) fn class(&self) -> Class {
        if self.explanations.is_empty() {
            Class::Unexplained(self.symptom.clone())
        } else {
            Class::Explained(self.explanations.clone(), self.symptom.verdict())
        }
    }

    /// Its symptom as a known-differences file names it, narrowed to the cases that exercise a rule.
    pub(crate) fn signature(&self, rule: Option<Rule>) -> String {
        rule.map_or_else(|| self.symptom.to_string(), |rule| format!("{} with {rule}", self.symptom))
    }

    pub(crate) fn difference<'a>(&'a self, rules: &'a [Rule], signature: Option<&'a str>) -> Difference<'a> {
        let (sql, answer) = (&self.request.sql, self.actual.as_ref());
        Difference { case: None, rules, signature, verdict: self.symptom.verdict(), sql, answer }
    }

    /// The reason why it is accepted, if it is.
    pub(crate) fn accepted_by<'k>(&self, known: &'k Known) -> Option<&'k str> {
        let by_switches = |switches: &Explanation| known.accepts(&self.difference(switches, None));
        let by_signature = |rule| known.accepts(&self.difference(&[], Some(&self.signature(rule))));
        let mut narrowings = [None].into_iter().chain(self.trace.iter().copied().map(Some));
        self.explanations.iter().find_map(by_switches).or_else(|| narrowings.find_map(by_signature))
    }
}

/// The fewest switches that make the reference give a target's answer to a script; none if no switches do.
pub(crate) fn diagnose(sql: &str, answer: &Outcome, dialect: &Dialect, comparison: Comparison) -> Vec<Rule> {
    let (examiner, request) = (Examiner::new(dialect, comparison, None, None), Request::new(sql));
    let explained = |expected| examiner.explain(&request, &expected, answer, Effort::Thorough).into_iter().next();
    examiner.expect(&request).ok().and_then(explained).unwrap_or_default()
}

/// How one case came out.
pub(crate) struct Examination {
    /// `None` if the reference panicked.
    pub(crate) expected: Option<Run>,
    /// With the reference alone, a case that it supports and that breaks no law agrees.
    pub(crate) verdict: Verdict,
    /// What the target does not support.
    pub(crate) unsupported: Option<String>,
    /// Why the target gave no answer.
    pub(crate) failure: Option<String>,
    pub(crate) laws: Vec<Checked>,
    pub(crate) observation: Option<Observation>,
}

/// Judges cases against one open target.
pub(crate) struct Examiner<'a> {
    pub(crate) reference: fn(&str, &Dialect) -> Run,
    dialect: &'a Dialect,
    comparison: Comparison,
    known: Option<&'a Known>,
    /// Without a target this is the reference, for the laws.
    pub(crate) target: Guarded<'a>,
    alone: bool,
}

impl<'a> Examiner<'a> {
    pub(crate) fn new(
        dialect: &'a Dialect,
        comparison: Comparison,
        known: Option<&'a Known>,
        target: Option<Box<dyn Target + 'a>>,
    ) -> Self {
        let alone = target.is_none();
        let target = Guarded::new(target.unwrap_or_else(|| Box::new(dialect.clone())));
        Self { reference: xqdiff_reference::run, dialect, comparison, known, target, alone }
    }

    /// Examines the cases in order and hands over each. A failure that ends the run stops it.
    pub(crate) fn examine_all(
        &mut self,
        cases: &[Case],
        mut examined: impl FnMut(&Case, Examination),
    ) -> Result<(), Failure> {
        let requests: Vec<&Request> = cases.iter().map(Case::request).filter(|_| !self.alone).collect();
        let mut answers = self.target.run_all(&requests).into_iter();
        for case in cases {
            let mut examination = self.compare(case.request(), self.expect(case.request()), answers.next())?;
            self.check_laws(case, &mut examination)?;
            examined(case, examination);
        }
        Ok(())
    }

    pub(crate) fn reason_to_accept(&self, observation: &Observation) -> Option<&'a str> {
        observation.accepted_by(self.known?)
    }

    fn expect(&self, request: &Request) -> Result<Run, Panic> {
        catch(|| (self.reference)(&request.sql, self.dialect))
    }

    fn ask(&mut self, request: &Request) -> Option<Result<Outcome, Failure>> {
        (!self.alone).then(|| self.target.run(request))
    }

    fn judge(&self, expected: &Run, answer: &Result<Outcome, Failure>) -> Verdict {
        self.comparison.for_target(&self.target).judge(expected, answer)
    }

    fn compare(
        &mut self,
        request: &Request,
        expected: Result<Run, Panic>,
        answer: Option<Result<Outcome, Failure>>,
    ) -> Result<Examination, Failure> {
        let mut examination = Examination {
            expected: None,
            verdict: Verdict::Failed,
            unsupported: None,
            failure: None,
            laws: Vec::new(),
            observation: None,
        };
        let expected = match expected {
            Ok(run) => run,
            Err(panic) => {
                return Ok(Examination { observation: Some(Observation::of_panic(request, panic)), ..examination });
            }
        };
        examination.verdict = match &answer {
            Some(answer) => self.judge(&expected, answer),
            None if matches!(expected.outcome, Outcome::Unsupported(_)) => Verdict::Skipped,
            None => Verdict::Agree,
        };
        match answer {
            Some(Err(failure)) => {
                examination.failure = Some(failure.to_string());
                examination.observation = self.fails_again(request, Some(&expected), failure)?;
            }
            Some(Ok(Outcome::Unsupported(construct))) => examination.unsupported = Some(construct),
            Some(Ok(actual)) if examination.verdict.is_difference() => {
                let symptom = Symptom::of(examination.verdict, &expected.outcome, &actual);
                let explanations = self.explain(request, &expected, &actual, Effort::Quick);
                let observation = Observation::new(symptom, request, Some(&expected));
                examination.observation = Some(Observation { explanations, actual: Some(actual), ..observation });
            }
            _ => {}
        }
        Ok(Examination { expected: Some(expected), ..examination })
    }

    /// One failure may be the network's or the machine's. A second on the same script is the script's.
    fn fails_again(
        &mut self,
        request: &Request,
        expected: Option<&Run>,
        first: Failure,
    ) -> Result<Option<Observation>, Failure> {
        let second = if first.ends_run() { Some(first) } else { self.target.run(request).err() };
        let symptom = match &second {
            None => return Ok(None),
            Some(Failure::TimedOut) => Symptom::Hang,
            Some(Failure::Broke(cause)) => Symptom::of_crash(cause),
            Some(end) => return Err(end.clone()),
        };
        let failure = second.map(|failure| failure.to_string());
        Ok(Some(Observation { failure, ..Observation::new(symptom, request, expected) }))
    }

    fn explain(&self, request: &Request, expected: &Run, actual: &Outcome, effort: Effort) -> Vec<Explanation> {
        let actual = Ok(actual.clone());
        let run = |dialect: &Dialect| catch(|| (self.reference)(&request.sql, dialect)).ok();
        let fits = |run: &Run| self.judge(run, &actual) == Verdict::Agree;
        Inquiry { dialect: self.dialect, expected, run: &run, fits: &fits }.explanations(effort)
    }

    /// A case that already differs or fails has shown what it can, so its laws are left out.
    fn check_laws(&mut self, case: &Case, examination: &mut Examination) -> Result<(), Failure> {
        if !matches!(examination.verdict, Verdict::Agree | Verdict::Skipped) {
            return Ok(());
        }
        examination.laws = laws::check(case, &mut self.target);
        // The T-SQL has SQLXML's behaviour in every dialect, so only that can be held to it.
        examination.laws.retain(|checked| checked.law != Law::Translation || *self.dialect == Dialect::server());
        for Checked { law, standing } in &examination.laws {
            let observation = match standing {
                Standing::Failed(failure) if failure.ends_run() => return Err(failure.clone()),
                _ if examination.observation.is_some() => continue,
                Standing::Broken(answers) => Some(self.broken_law(*law, answers)?),
                Standing::Failed(_) => self.failed_law(case, *law)?,
                Standing::Held | Standing::Skipped => continue,
            };
            examination.observation = observation;
        }
        Ok(())
    }

    /// Where one of the law's scripts differs from the reference, that difference is the fault.
    fn broken_law(&mut self, law: Law, answers: &[(Request, Outcome)]) -> Result<Observation, Failure> {
        let mut trace = Vec::new();
        for (request, answer) in answers {
            let examination = self.compare(request, self.expect(request), Some(Ok(answer.clone())))?;
            if let Some(observation) = examination.observation {
                return Ok(observation);
            }
            trace.extend(examination.expected.iter().flat_map(|run| run.trace.iter()));
        }
        trace.sort_unstable();
        trace.dedup();
        let scripts: Vec<&str> = answers.iter().map(|(request, _)| request.sql.as_str()).collect();
        let rows = answers.iter().flat_map(|(_, answer)| answer.rows()).cloned().collect();
        let actual = match answers.iter().find_map(|(_, answer)| answer.error()) {
            Some(error) => Outcome::Error { rows, error: error.clone() },
            None => Outcome::Rows(rows),
        };
        let observation = Observation::new(Symptom::Law(law), &Request::new(scripts.join("\nGO\n")), None);
        Ok(Observation { actual: Some(actual), trace, ..observation })
    }

    /// Looks for the script of the law that the target failed on.
    fn failed_law(&mut self, case: &Case, law: Law) -> Result<Option<Observation>, Failure> {
        for request in case.laws().iter().filter(|check| check.law == law).flat_map(|check| &check.requests) {
            let (expected, answer) = (self.expect(request), self.ask(request));
            let failure = answer.and_then(Result::err);
            let observation = match (expected, failure) {
                (Err(panic), _) => Some(Observation::of_panic(request, panic)),
                (Ok(expected), Some(failure)) => self.fails_again(request, Some(&expected), failure)?,
                (Ok(_), None) => None,
            };
            if observation.is_some() {
                return Ok(observation);
            }
        }
        Ok(None)
    }
}
