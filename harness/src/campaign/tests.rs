//! Campaigns against engines with faults that are no switch.

use std::sync::atomic::{AtomicU64, Ordering};

use xqdiff_generators::{Case, Family, Request};
use xqdiff_reference::{Dialect, Outcome, Run};

use super::*;
use crate::triage::{Examiner, Symptom};
use crate::verdict::{Comparison, Verdict};

/// The reference, with a say over each answer.
struct Engine<F>(F);

impl<F: Fn(&str, Outcome) -> Result<Outcome, Failure>> Target for Engine<F> {
    fn run(&mut self, request: &Request) -> Result<Outcome, Failure> {
        self.0(&request.sql, xqdiff_reference::run(&request.sql, &Dialect::server()).outcome)
    }

    fn version(&self) -> Option<String> {
        Some("Engine <1.0>".to_owned())
    }
}

fn campaign(cases: u64) -> Campaign<'static> {
    let plan = Plan { families: vec![Family::Xml], target: Some("engine".to_owned()), ..Plan::default() };
    Campaign::new(plan, Length::Cases(cases))
}

fn run(campaign: &Campaign, engine: impl Fn(&str, Outcome) -> Result<Outcome, Failure> + Sync) -> Report {
    campaign.run(Some(&|| Ok(Box::new(Engine(&engine)))), |_| {}).unwrap()
}

fn in_cells(mut outcome: Outcome, spoil: impl Fn(&str) -> String) -> Result<Outcome, Failure> {
    if let Outcome::Rows(rows) = &mut outcome {
        rows.iter_mut().flatten().flatten().for_each(|cell| *cell = spoil(cell));
    }
    Ok(outcome)
}

fn two_faults(_: &str, right: Outcome) -> Result<Outcome, Failure> {
    in_cells(
        right,
        |cell| if cell.contains("&lt;") { cell.replace("&lt;", "&#60;") } else { cell.replace("/>", " />") },
    )
}

fn titles(report: &Report) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.title.as_str()).collect()
}

#[test]
fn a_fault_that_fails_most_cases_is_one_finding() {
    let report = run(&campaign(300), |_, right| in_cells(right, |cell| format!("{cell}x")));
    assert_eq!(titles(&report), ["wrong value"]);
    assert!(report.findings[0].count > 150 && report.findings[0].sql.len() < 30, "{}", report.findings[0]);
}

#[test]
fn two_faults_are_two_findings_however_the_campaign_is_divided() {
    let folder = tempfile::tempdir().unwrap();
    let folders = ["1", "2"].map(|name| folder.path().join(name));
    for (number, folder) in (1..).zip(&folders) {
        let (shard, jobs) = (Shard { number, count: 2 }, NonZeroUsize::new(3).unwrap());
        run(&Campaign { shard, jobs, folder: Some(folder), ..campaign(400) }, two_faults);
    }
    let mut merged = merge(&folders, &folder.path().join("all"), None).unwrap();
    merged.findings.iter_mut().for_each(|finding| finding.file = None);
    let whole = run(&campaign(400), two_faults);
    assert_eq!(merged.findings, whole.findings);
    let mut symptoms: Vec<_> = titles(&whole).iter().filter_map(|title| title.split(" with ").next()).collect();
    symptoms.sort_unstable();
    assert_eq!(symptoms, ["wrong escaping", "wrong white space"]);
}

#[test]
fn generated_known_entries_accept_every_case_of_a_finding() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("known.toml");
    let engine = |_: &str, right| in_cells(right, |cell| cell.replace("<!--", "<!--!"));
    let first = run(&campaign(300), engine);
    Known::read_or_new(&path).unwrap().append(first.differences()).unwrap();
    let known = Known::read(&path).unwrap();
    let second = run(&Campaign { known: Some(&known), ..campaign(300) }, engine);
    assert!(second.findings.is_empty() && second.known[0].count == first.findings[0].count);
    assert!(!run(&Campaign { known: Some(&known), ..campaign(300) }, two_faults).findings.is_empty());
}

#[test]
fn an_entry_can_match_a_part_of_an_answer_that_is_not_stored() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "[[known]]\nanswer-contains = 'END'\nreason = 'r'").unwrap();
    let known = Known::read(file.path()).unwrap();
    let engine = |_: &str, right| in_cells(right, |_| "x".repeat(5000) + "END");
    let report = run(&Campaign { known: Some(&known), ..campaign(20) }, engine);
    assert!(report.findings.is_empty() && !report.known.is_empty(), "{:?}", titles(&report));
}

#[test]
fn a_case_that_kills_the_target_twice_is_a_finding() {
    let report = run(&campaign(200), |sql, right| if sql.contains("CDATA") { panic!("no CDATA") } else { Ok(right) });
    let [finding] = &report.findings[..] else { panic!("{:?}", titles(&report)) };
    assert!(finding.kind == "crash" && finding.sql.contains("CDATA") && finding.sql.len() < 60, "{finding}");
    assert!(finding.to_string().contains("no CDATA") && report.count(Verdict::Failed) > 0 && report.cases == 200);
}

#[test]
fn crashes_are_told_apart_up_to_a_cap_however_the_campaign_is_divided() {
    let engine =
        |sql: &str, _| Err(Failure::Broke(format!("fault {} at {}", "x".repeat(sql.len() % 12 + 1), sql.len())));
    let folder = tempfile::tempdir().unwrap();
    let folders = ["1", "2"].map(|name| folder.path().join(name));
    for (number, folder) in (1..).zip(&folders) {
        let (shard, jobs) = (Shard { number, count: 2 }, NonZeroUsize::new(3).unwrap());
        run(&Campaign { shard, jobs, folder: Some(folder), ..campaign(100) }, engine);
    }
    let mut merged = merge(&folders, &folder.path().join("all"), None).unwrap();
    merged.findings.iter_mut().for_each(|finding| finding.file = None);
    let whole = run(&campaign(100), engine);
    assert_eq!(merged.findings, whole.findings);
    assert_eq!(
        (whole.findings.len(), whole.findings.iter().map(|it| it.count).sum()),
        (9, 100),
        "{:?}",
        titles(&whole)
    );
}

#[test]
fn one_lost_answer_is_a_failed_case_and_no_finding() {
    let calls = AtomicU64::new(0);
    let first_is_lost =
        |_: &str, right| if calls.fetch_add(1, Ordering::Relaxed) == 0 { Err(Failure::TimedOut) } else { Ok(right) };
    let report = run(&campaign(20), first_is_lost);
    assert_eq!((report.count(Verdict::Failed), report.findings.len(), report.shortcoming()), (1, 0, None));
}

#[test]
fn a_target_that_stays_away_leaves_a_campaign_that_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let campaign = Campaign { folder: Some(folder.path()), resume: true, ..campaign(200) };
    let calls = AtomicU64::new(0);
    let cut_short = run(&campaign, |sql, right| match calls.fetch_add(1, Ordering::Relaxed) {
        ..150 => two_faults(sql, right),
        _ => Err(Failure::Unreachable("gone".to_owned())),
    });
    assert!(cut_short.shortcoming().unwrap().contains("gone") && cut_short.cases < 200);
    assert!(folder.path().join(cut_short.findings[0].file.as_ref().unwrap()).exists());
    let resumed = run(&campaign, two_faults);
    let unbroken = run(&Campaign { resume: false, ..campaign }, two_faults);
    assert_eq!((resumed.cases, resumed.shortcoming(), resumed.findings), (200, None, unbroken.findings));
}

#[test]
fn a_target_that_supports_nothing_has_not_passed() {
    let report = run(&campaign(20), |_, _| Ok(Outcome::Unsupported("all".to_owned())));
    assert!(report.shortcoming().unwrap().starts_with("nothing was compared"));
}

#[test]
fn a_panic_in_the_reference_is_observed_and_reduced() {
    fn fragile(sql: &str, dialect: &Dialect) -> Run {
        assert!(!sql.contains("<b"), "no b");
        xqdiff_reference::run(sql, dialect)
    }
    let dialect = Dialect::server();
    let mut examiner = Examiner::new(&dialect, Comparison::default(), None, None);
    examiner.reference = fragile;
    let (case, mut observed) = (Case::from_script("select 1, cast('<a>text<b/></a>' as xml)"), None);
    examiner.examine_all(std::slice::from_ref(&case), |_, examination| observed = examination.observation).unwrap();
    let reduced = examiner.reduce(case, observed.unwrap(), DEFAULT_BUDGET, &Interrupt::default()).unwrap();
    assert!(matches!(&reduced.symptom, Symptom::Panic(place) if place.contains("tests.rs")));
    assert!(reduced.failure.as_deref() == Some("no b") && !reduced.request.sql.contains("text"), "{reduced:?}");
}

#[test]
fn a_targets_text_stays_text_in_every_file() {
    const HOSTILE: &str = "</td><script>alert(1)</script>]]>\u{1B}\u{FFFF}*/\r\ndrop table t";
    let report = run(&campaign(20), |_, right| in_cells(right, |_| HOSTILE.to_owned()));
    let html = report.html();
    assert!(
        !html.contains("<script") && !html.contains("<1.0>") && html.contains("&lt;script") && html.contains("U+001B")
    );

    let junit = report.junit();
    let parsed =
        xqdiff_reference::run(&format!("select cast('{}' as xml)", junit.replace('\'', "''")), &Dialect::server());
    assert!(matches!(parsed.outcome, Outcome::Rows(_)) && !junit.contains('\u{FFFF}'), "{:?}", parsed.outcome);
    assert!(junit.contains("Engine &lt;1.0&gt;"));

    let finding = &report.findings[0];
    let file = finding.annotated_script();
    assert_eq!(crate::report::Finding::script_in(&file), finding.sql);
    assert_eq!(Some(xqdiff_reference::run(&file, &Dialect::server()).outcome), finding.expected);
}
