//! Each case of the corpus as a test of the reference, and each suite against its snapshot.
//! After a change of behaviour, `cargo insta review` or `xqdiff check --update` renews the snapshots.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use xqdiff::{Rule, built_in};
use xqdiff_harness::baseline::Baseline;
use xqdiff_harness::check::{Answers, Ruling};
use xqdiff_harness::suite::{Entry, Suite};

const BASELINE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots/reference");

fn main() -> anyhow::Result<ExitCode> {
    let corpus = built_in::corpus()?;
    let baseline = Baseline::read_to_replace(BASELINE.as_ref())?;
    let suites = [corpus.clone(), Baseline::generated_suites(&[&baseline])].concat();
    let orphans = baseline.orphans(&suites);

    let mut trials: Vec<Trial> =
        corpus.iter().flat_map(|suite| suite.entries.iter().map(|entry| case(suite, entry))).collect();
    trials.extend(suites.into_iter().map(snapshot));
    trials.push(Trial::test("no_snapshot_is_orphaned", move || no_snapshot_is_orphaned(&orphans)));
    trials.push(Trial::test("every_rule_is_shown_by_a_case", move || every_rule_is_shown(&corpus)));
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn case(suite: &Suite, entry: &Entry) -> Trial {
    let (file, entry) = (suite.name.clone(), entry.clone());
    Trial::test(format!("{}::{}", suite.topic(), entry.name), move || match entry.verify(&file) {
        Ruling::Agree => Ok(()),
        Ruling::Skipped => Err("a case of the corpus needs `rows`, `error` or `unsupported`".into()),
        Ruling::Problem(problem) => Err(problem.into()),
    })
}

fn snapshot(suite: Suite) -> Trial {
    Trial::test(format!("snapshot::{}", suite.name), move || {
        let (folder, name) = suite.name.split_once('/').ok_or("a built-in suite lies in a folder")?;
        insta::with_settings!({
            snapshot_path => Path::new(BASELINE).join(folder),
            prepend_module_to_snapshot => false,
            omit_expression => true,
        }, {
            insta::assert_snapshot!(name, Answers::of_reference(&suite).snapshot());
        });
        Ok(())
    })
}

fn no_snapshot_is_orphaned(orphans: &[PathBuf]) -> Result<(), Failed> {
    if orphans.is_empty() { Ok(()) } else { Err(format!("no suite has these snapshots: {orphans:#?}").into()) }
}

fn every_rule_is_shown(corpus: &[Suite]) -> Result<(), Failed> {
    let shown: Vec<&Rule> = corpus.iter().flat_map(|suite| &suite.entries).flat_map(|entry| &entry.rules).collect();
    let absent: Vec<Rule> = Rule::all().filter(|rule| !shown.contains(&rule)).collect();
    if absent.is_empty() { Ok(()) } else { Err(format!("no case names these rules: {absent:#?}").into()) }
}
